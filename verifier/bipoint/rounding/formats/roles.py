"""Which columns of a table hold its values, its names and its weights."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bipoint.model.errors import quoted, require
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.entries import is_number, is_whole
from bipoint.rounding.formats.request import Flags, Request
from bipoint.rounding.formats.table import Table
from bipoint.rounding.instance import Instance
from bipoint.rounding.result import Reading


@dataclass(frozen=True)
class Roles:
    """`format` is `auto` while undecided. `placed` lists the columns whose titles make them coordinates."""

    table: Table
    format: str
    values: list[int]
    names: int | None
    weights: int | None
    placed: Sequence[int] = ()

    @property
    def titles(self) -> list[str]:
        return [self.table.title(column) for column in self.values]

    @property
    def ignored(self) -> list[int]:
        taken = {*self.values, self.names, self.weights}
        return [column for column in self.table.used if column not in taken]

    @property
    def is_titled_as_distances(self) -> bool:
        table, names = self.table, self.names
        return names is not None and (
            table.title(names).casefold() == "client" or set(table.cells(names)) == set(self.titles)
        )

    def flags(self, values: Sequence[int]) -> Flags:
        """The flags that read just these columns, and keep the format and the weights."""
        flags: Flags = {"columns": self.table.spelled(values)}
        if self.format != "points" or titles.in_degrees(self.titles):
            flags = {"format": self.format} | flags
        return flags if self.weights is None else flags | {"weights": self.table.spelled([self.weights])}

    def reading(self, instance: Instance) -> Reading:
        label = self.table.label
        return Reading.of(
            self.format,
            instance,
            columns=tuple(map(label, self.values)),
            names=None if self.names is None else label(self.names),
            weights=None if self.weights is None else label(self.weights),
            ignored=tuple(map(label, self.ignored)),
            header=self.table.header.line if self.table.header else None,
        )


def stated_roles(table: Table, request: Request) -> Roles:
    """The columns that the flags name, and without `--columns` the first whose title says weight."""
    values = [at for name in request.columns or () for at in table.find(name, f"{request.dashes}columns")]
    names = _one(table, request.names, f"{request.dashes}names")
    weights = _one(table, request.weights, f"{request.dashes}weights")
    seen: set[int] = set()
    for column in (column for column in (*values, names, weights) if column is not None):
        require(column not in seen, f"{table.describe(column)} is given twice")
        seen.add(column)
    titled = [at for at in table.used if at not in seen and titles.is_weight(table.title(at))]
    if weights is None and request.columns is None and titled:
        weights = titled[0]
    return Roles(table, request.format, values, names, weights)


def _one(table: Table, name: str | None, flag: str) -> int | None:
    column, *others = [None] if name is None else table.find(name, flag)
    require(not others, f"{flag} takes one column, not {quoted(str(name))}")
    return column


def wide_roles(table: Table, request: Request) -> Roles:
    """The roles in a table with a row for each client. What the flags leave open, the titles settle."""
    roles, format = stated_roles(table, request), request.format
    values = roles.values or [at for at in roles.ignored if not _is_aside(table, at)]
    others = {at: table.title(at) for at in values if not titles.is_name(table.title(at))}
    placed = titles.coordinates(others) if format in ("auto", "points", "latlon") else []
    if len(placed) < min(2, len(others)) and not request.is_explicit:
        placed = []
    if (names := roles.names) is None:
        names = _name_column(table, [at for at in roles.ignored if at not in placed], bool(placed), request)
        if names is not None and request.columns is not None and not table.can_name_rows(names):
            names = None
    roles = replace(roles, values=[at for at in values if at != names], names=names, placed=placed)
    require(bool(roles.values), "the file has no column of coordinates or distances")
    if format == "auto" and titles.in_degrees(roles.titles):
        format = "latlon"
    elif format == "auto" and request.columns is None and roles.is_titled_as_distances:
        return replace(roles, format="auto" if all(map(titles.is_axis, roles.titles)) else "distances")
    elif format == "auto" and (placed or request.columns):
        format = "points"
    if placed and request.columns is None:
        values = [
            at for at in roles.values if at in placed or (request.format == "points" and _alike(roles, at))
        ]
        roles = replace(roles, values=values)
    return replace(roles, format=format)


def is_row_number(table: Table, column: int) -> bool:
    title = table.title(column)
    indexes = titles.is_index(title) and (bool(title) or column == table.used[0])
    return table.header is not None and indexes and table.is_whole(column)


def _is_aside(table: Table, column: int) -> bool:
    """Whether a column is certain to hold neither a coordinate nor a distance."""
    wordy = table.is_text(column) and not titles.is_position(table.title(column))
    return wordy or titles.is_weight(table.title(column)) or is_row_number(table, column)


def _alike(roles: Roles, column: int) -> bool:
    """Whether a column is written like the titled coordinates, and unlike a count or an identifier."""
    table, title = roles.table, roles.table.title(column)
    if titles.is_name(title) or titles.is_id(title) or not all(map(is_number, table.cells(column))):
        return False
    follows = column > roles.placed[0] or len(title) == 1
    return not table.is_whole(column) or (follows and all(map(table.is_whole, roles.placed)))


def _name_column(table: Table, free: Sequence[int], placed: bool, request: Request) -> int | None:
    """`placed` says that titles mark the coordinates, so that any other column is free to name the rows."""
    if table.header is None:
        return next((at for at in free if table.is_text(at) and table.can_name_rows(at)), None)
    counters = [at for at in free if is_row_number(table, at)]
    others = [at for at in free if at not in counters]
    first = [at for at in others[:1] if at == next(at for at in table.used if at not in counters)]
    titled = [at for at in others if titles.is_name(table.title(at))]
    leading = [at for at in first if _heads_names(table, at, others[1:], placed)]
    if placed:
        ids = [at for at in others if titles.is_id(table.title(at))]
        # Further right, codes differ from counts in having one width.
        codes = [at for at in others if len(set(map(len, table.cells(at)))) == 1]
        spare = first if request.columns or request.format == "points" else first + codes
        ids += [at for at in spare if len(table.title(at)) > 1 and not _is_aside(table, at)]
    else:
        ids = [at for at in first if titles.is_id(table.title(at)) and request.columns is None]
    numbered = [at for at in ids if table.is_whole(at) and table.can_name_rows(at)]
    # A name that repeats in the first column is an error; further right it marks a class of rows.
    candidates = (*titled, *leading, *numbered, *counters)
    return next((at for at in candidates if table.can_name_rows(at) or at == table.used[0]), None)


def _heads_names(table: Table, column: int, rest: Sequence[int], placed: bool) -> bool:
    """Whether a first column holds text, or the same names as the titles of the other columns."""
    title, cells = table.title(column), table.cells(column)
    texts = [cell for cell in cells if not is_whole(cell)]
    if texts and not any(map(is_number, texts)) and not titles.is_position(title):
        # One word among many numbers is more likely a missing value.
        return placed or titles.is_id(title) or 2 * len(texts) > len(cells)
    return set(cells) == {table.title(at) for at in rest}
