"""A pandas table in the Python functions, read as its CSV would be. Nothing here imports pandas."""

import sys
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, cast

import numpy as np

from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.entries import Row, Sheet, tidy
from bipoint.rounding.formats.long_table import looks_long
from bipoint.rounding.formats.reading import read_table
from bipoint.rounding.formats.request import Column, Columns, Flags, Loaded, Request
from bipoint.rounding.formats.roles import stated_roles
from bipoint.rounding.formats.table import Table
from bipoint.rounding.instance import Floats, checked_weights

_BY_POSITION = "the weights have no labels but 0, 1, 2 …, which the table lacks, so they are taken in order"
# In place of a format, for a table that may be `long` or may be `distances`.
_EITHER = "either"
# Each facility's label, by its position among the table's rows or columns.
Labels = dict[int, Hashable]


class _Keywords(Request):
    """The request of a Python function, whose name settles the format."""

    dashes = ""

    def typed(self, flags: Flags) -> str:
        if "columns" not in flags:
            return ""
        words = ["latlon=True"] if flags.get("format") == "latlon" else []
        words += [f"{name}={one!r}" for name, one in flags.items() if name not in ("format", "skip")]
        return ", ".join([*words, "and drop the row"] if "skip" in flags else words)


def is_pandas(value: object, kind: str = "DataFrame") -> bool:
    """Whoever holds a pandas object has imported pandas."""
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def read_frame(
    frame: Any, format: str, columns: Columns | None, names: Column | None, weights: Any
) -> tuple[Loaded, Labels]:
    """`format` is `distances`, `points` or `latlon`. `weights` is a title, or the weights themselves."""
    require(frame.size > 0, "the table is empty")
    table = _table_of(frame, with_index=names is None)
    title = weights if isinstance(weights, Column) else _title_of(weights, frame)
    request = _Keywords.of(format, columns=columns, names=names, weights=title, header=True)
    format = _format_of(table, frame, request)
    loaded = _either_way(table, request) if format == _EITHER else _read_as(format, table, request)
    instance, reading, _, warned = loaded
    place, values, notes = {table.label(at): at for at in table.used}, table.arrays, list(warned)
    read = [place[name] for name in reading.columns]
    if reading.format in ("long", "edges"):
        label = {_text(value): value for end in read[:2] for value in values[end].tolist()}
        clients = [label.get(str(name), name) for name in instance.client_names]
        labels = {at: label.get(str(name), name) for at, name in enumerate(instance.facility_names)}
        keys, read = [clients], read[2:]
    else:
        clients, facilities = values[place.get(reading.names or "", 0)].tolist(), frame.columns.tolist()
        labels, keys = dict(enumerate(clients)), [frame.index.tolist(), clients]
        if reading.format == "distances":
            labels = {at - 1: facilities[at - 1] for at in read}
    if table.durations.intersection(read):
        reading = replace(reading, distance=f"{reading.distance}, in s")
        if bare := [at for at in read if at not in table.durations]:
            notes.append(f"{table.describe(*bare)} holds bare numbers, which are taken as seconds")
    if weights is not None and title is None:
        if is_pandas(weights, "Series") and weights.index.name == reading.names:
            keys.reverse()
        instance = replace(instance, weights=checked_weights(_matched(weights, keys, notes), clients))
        if reading.weights:
            notes.append(f"column {quoted(reading.weights)} is ignored, since the weights are given")
            reading = replace(reading, ignored=(*reading.ignored, reading.weights))
        reading = replace(reading, weights="weights")
    ignored = tuple(name for name in reading.ignored if name != "column 1")
    names = "index" if reading.names == "column 1" else reading.names
    return Loaded(instance, replace(reading, names=names, ignored=ignored), notes=tuple(notes)), labels


def _format_of(table: Table, frame: Any, request: Request) -> str:
    """`auto` where the titles say more than the function's name: that rows are pairs, or what places them."""
    if request.format == "distances":
        if looks_long(table, replace(request, format="auto")):
            return "auto"
        # Facilities may be called source and site, but then their distances do not pair up as names do.
        ends = stated_roles(table, request).values[:-1]
        origin, target = map(table.title, ends) if len(ends) == 2 else ("", "")
        named = titles.is_client(origin) and titles.is_facility(target) and len(target) > 1
        if not (named and table.pairs_up(*ends)):
            return "distances"
        # No facility is called `client`.
        return "long" if titles.is_name(origin) else _EITHER
    titled = {column: table.title(column) for column in table.used if column}
    placed = titles.coordinates(titled)
    # Real numbers beside the coordinates are coordinates too, as in an array; whole ones count or identify.
    extra = [at for at, title in titled.items() if at not in placed and not titles.is_weight(title)]
    reals = any(frame.dtypes.iloc[at - 1].kind == "f" and not table.is_whole(at) for at in extra)
    plain = "client" not in map(str.casefold, titled.values()) and not titles.in_degrees(titled.values())
    decide = request.format == "points" and len(placed) > 1 and extra and plain and not reals
    return "auto" if decide else request.format


def _read_as(format: str, table: Table, request: Request) -> Loaded:
    return read_table(table, replace(request, format=format))


def _either_way(table: Table, request: Request) -> Loaded:
    """Under titles like source and site, numbers may name clients and facilities, or be distances."""
    try:
        wide = _read_as("distances", table, request)
    except InputError:
        return _read_as("long", table, request)
    pair = "a client, a facility and their distance"
    try:
        loaded = _read_as("long", table, request)
        note = f"each row is read as {pair}; if the three columns are facilities, give them other titles"
    except InputError as error:
        loaded, note = wide, f"each column is read as a facility, since a row cannot be {pair}: {error}"
    return loaded._replace(notes=(*loaded.notes, note))


def _title_of(weights: Any, frame: Any) -> str | None:
    """The title of the table's own column, where that is given as the weights."""
    if not is_pandas(weights, "Series") or weights.name not in frame or titles.is_position(str(weights.name)):
        return None
    return _text(weights.name) if weights.equals(frame[weights.name]) else None


def _matched(weights: Any, keys: list[list[Hashable]], notes: list[str]) -> Any:
    """The weights in the clients' order. `keys` holds each list of labels that the clients go by."""
    if not (isinstance(weights, Mapping) or is_pandas(weights, "Series")):
        return weights
    given = list(weights.keys())
    by_label, in_order = dict(weights.items()), [weight for _, weight in weights.items()]
    if given == keys[0]:
        return in_order
    if repeated := [label for label, count in Counter(given).items() if count > 1]:
        raise InputError(f"there is more than one weight for client {quoted(str(repeated[0]))}")
    for labels in keys:
        if all(label in by_label for label in labels):
            return [by_label[label] for label in labels]
    missing = next(label for label in keys[-1] if label not in by_label)
    require(given == list(range(len(keys[0]))), f"there is no weight for client {quoted(str(missing))}")
    notes.append(_BY_POSITION)
    return in_order


class _Cells:
    """A row's cells, written out only on demand: most of a large table is never looked at as text."""

    def __init__(self, columns: list[np.ndarray], row: int) -> None:
        self.columns, self.row = columns, row

    def __getitem__(self, column: int) -> str:
        return _text(self.columns[column][self.row])


@dataclass(frozen=True, kw_only=True)
class _Frame(Table):
    """Numbers come straight from the `arrays`, with no way through text. `durations` are in seconds there."""

    arrays: list[np.ndarray]
    durations: set[int]

    def numbers(self, values: Sequence[int], weights: int | None) -> Floats:
        arrays = [self.arrays[column] for column in (*values, weights) if column is not None]
        numeric = all(array.dtype.kind in "biuf" for array in arrays)
        return np.array(arrays, dtype=np.float64).T if numeric else super().numbers(values, weights)

    def is_whole(self, column: int) -> bool:
        """A duration is never a count or a code."""
        return column not in self.durations and super().is_whole(column)


def _table_of(frame: Any, with_index: bool) -> _Frame:
    """Column 0 is the index, and rows are counted from 0."""
    # A date stays a date.
    columns = (c.astype(object) if c.dtype.kind == "M" else c.infer_objects() for _, c in frame.items())
    arrays = [frame.index.astype(object).to_numpy(), *(column.to_numpy() for column in columns)]
    durations = {at for at, array in enumerate(arrays) if array.dtype.kind == "m"}
    arrays = [array / np.timedelta64(1, "s") if at in durations else array for at, array in enumerate(arrays)]
    header, given, seen = [""], set(map(_text, frame.columns)), Counter([""])
    for title in map(_text, frame.columns):
        while seen[title] and f"{title}.{seen[title]}" in given:
            seen[title] += 1
        header.append(f"{title}.{seen[title]}" if seen[title] else title)
        seen[title] += 1
    body = [Row(row, cast(list[str], _Cells(arrays, row)), called="row") for row in range(len(frame))]
    used = list(range(len(arrays)))
    table = _Frame(Sheet(body, ","), Row(1, header), body, used, arrays=arrays, durations=durations)
    return table if with_index and table.can_name_rows(0) else replace(table, used=used[1:])


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return tidy(" ".join(map(_text, value)))
    if isinstance(value, Integral | np.bool_):
        return str(int(value))
    if sys.modules["pandas"].isna(value) is True:
        return ""
    return repr(float(value)) if isinstance(value, Real) else tidy(str(value))
