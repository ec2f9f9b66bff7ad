"""A pandas table in the Python functions, read as its CSV would be. Nothing here imports pandas."""

import re
import sys
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, NamedTuple, cast

import numpy as np

from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.entries import Row, Sheet, tidy
from bipoint.rounding.formats.long_table import looks_long
from bipoint.rounding.formats.reading import read_table
from bipoint.rounding.formats.request import Column, Columns, Loaded, Request
from bipoint.rounding.formats.table import Table
from bipoint.rounding.instance import Floats, checked_weights
from bipoint.rounding.result import Reading

_BY_POSITION = "the weights have no labels but 0, 1, 2 …, which the table lacks, so they are taken in order"


class Labels(NamedTuple):
    """Each facility's position among the table's rows or columns, and its label there."""

    positions: Sequence[int]
    labels: Sequence[Hashable]

    def of(self, positions: Sequence[Any]) -> tuple[Hashable, ...]:
        label = dict(zip(self.positions, self.labels, strict=True))
        return tuple(label[position] for position in positions)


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
    request = Request.of(format, columns=columns, names=names, weights=title)
    if _titles_decide(table, frame, request):
        request = replace(request, format="auto")
    try:
        loaded = read_table(table, request)
    except InputError as error:
        raise InputError(_for_python(str(error), format)) from None
    instance, reading = loaded.instance, loaded.reading
    notes = [_for_python(note, reading.format) for note in loaded.notes]
    place = {table.label(column): column for column in table.used}
    values = cast(_Values, table.sheet).columns
    if reading.format in ("long", "edges"):
        label = {_text(value): value for end in reading.columns[:2] for value in values[place[end]].tolist()}
        clients = [label.get(str(name), name) for name in instance.client_names]
        facilities = [label.get(str(name), name) for name in instance.facility_names]
        labels, keys = Labels(range(len(facilities)), facilities), [clients]
    else:
        clients = values[place.get(reading.names or "", 0)].tolist()
        labels, keys = Labels(range(len(clients)), clients), [frame.index.tolist(), clients]
    if reading.format == "distances":
        positions = [place[name] - 1 for name in reading.columns]
        labels = Labels(positions, frame.columns[positions].tolist())
    if weights is not None and title is None:
        if is_pandas(weights, "Series") and weights.index.name == reading.names:
            keys.reverse()
        instance = replace(instance, weights=checked_weights(_matched(weights, keys, notes), clients))
        if reading.weights:
            notes.append(f"column {quoted(reading.weights)} is ignored, since the weights are given")
            reading = replace(reading, ignored=(*reading.ignored, reading.weights))
        reading = replace(reading, weights="weights")
    return Loaded(instance, _with_index_named(reading), notes=tuple(notes)), labels


def _titles_decide(table: Table, frame: Any, request: Request) -> bool:
    """Whether the titles say more than the function's name: that rows are pairs, or which are coordinates."""
    if request.format != "points":
        return request.format == "distances" and looks_long(table, replace(request, format="auto"))
    titled = {column: table.title(column) for column in table.used if column}
    placed = titles.coordinates(titled)
    # Real numbers beside the coordinates are coordinates too, as in an array; whole ones count or identify.
    extra = [at for at, title in titled.items() if at not in placed and not titles.is_weight(title)]
    reals = any(frame.dtypes.iloc[at - 1].kind == "f" and not table.is_whole(at) for at in extra)
    plain = "client" not in map(str.casefold, titled.values()) and not titles.in_degrees(titled.values())
    return len(placed) > 1 and bool(extra) and plain and not reals


def _with_index_named(reading: Reading) -> Reading:
    ignored = tuple(name for name in reading.ignored if name != "column 1")
    return replace(reading, names="index" if reading.names == "column 1" else reading.names, ignored=ignored)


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


class _Cells(Sequence[str]):
    """A row's cells, written out only on demand: most of a large table is never looked at as text."""

    def __init__(self, columns: list[np.ndarray], row: int) -> None:
        self.columns, self.row = columns, row

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, column: Any) -> Any:
        return _text(self.columns[column][self.row])


@dataclass(frozen=True, kw_only=True)
class _Values(Sheet):
    """Numbers come straight from the columns, with no way through text."""

    columns: list[np.ndarray]

    def numbers(self, rows: Sequence[Row], columns: Sequence[int]) -> Floats:
        if all(self.columns[column].dtype.kind in "biuf" for column in columns):
            return np.array([self.columns[column] for column in columns], dtype=np.float64).T
        return super().numbers(rows, columns)


def _table_of(frame: Any, with_index: bool) -> Table:
    """Column 0 is the index, and the rows are on the lines from 2 up."""
    index = frame.index.astype(object).to_numpy()
    columns = [index, *(_array_of(column) for _, column in frame.items())]
    header, seen = [""], Counter([""])
    for title in map(_text, frame.columns):
        header.append(f"{title}.{seen[title]}" if seen[title] else title)
        seen[title] += 1
    body = [Row(row + 2, cast(list[str], _Cells(columns, row))) for row in range(len(frame))]
    table = Table(_Values(body, ",", columns=columns), Row(1, header), body, list(range(len(columns))))
    return table if with_index and table.can_name_rows(0) else replace(table, used=table.used[1:])


def _array_of(column: Any) -> np.ndarray:
    """A duration counts in its own unit, and a date stays a date."""
    if column.dtype.kind == "m":
        return np.where(column.isna(), np.nan, column.to_numpy().astype(np.float64))
    return (column.astype(object) if column.dtype.kind == "M" else column).to_numpy()


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return tidy(" ".join(map(_text, value)))
    if isinstance(value, Integral | np.bool_):
        return str(int(value))
    if sys.modules["pandas"].isna(value) is True:
        return ""
    return repr(float(value)) if isinstance(value, Real) else tidy(str(value))


def _for_python(message: str, format: str) -> str:
    """A message with keywords for its flags. It keeps the remedies that a table in memory can take."""
    suspicion, _, offered = message.partition(". Give ")
    remedies = []
    for remedy in filter(None, offered.split("; or ")):
        remedy = remedy.replace(f"--format {format} ", "").replace("--format latlon ", "latlon=True, ")
        remedy = re.sub(r"--(columns|names|weights) (\S+)", r"\1='\2',", remedy)
        remedy = re.sub(r"--skip \S+", "and drop the row,", remedy)
        if "--" not in remedy and "=" in remedy:
            remedies.append(re.sub(r", (if|to|for) ", r" \1 ", remedy, count=1))
    suspicion = re.sub(r"--(columns|names|weights)\b", r"\1", suspicion)
    suspicion = re.sub(r"\bline ([0-9]+)", lambda line: f"row {int(line[1]) - 2}", suspicion)
    return f"{suspicion}. Give {'; or '.join(remedies)}" if remedies else suspicion
