"""One quick pass over a certificate's tree, for what the page shows of it.

The checker's walk builds every cell exactly. This one only cuts a few polygons in floating point, and
remembers the way to the few leaves that the page names.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from bipoint.model.errors import InputError, require
from bipoint.model.sets import Form, dot
from bipoint.proof.cell import MAX_DEPTH, Cell
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines, integers
from bipoint.report.partition.slices import View

LEAF_KINDS = ("polynomial", "interval")
Polygon = list[tuple[float, float]]
# Each split on the way down from the root, with 0 for its side ≤ 0 and 1 for its side ≥ 0.
Route = tuple[tuple[Form, int], ...]


class Section(NamedTuple):
    """What a view shows of one leaf's cell."""

    kind: str
    polygon: Polygon


class PlacedLeaf(NamedTuple):
    line: int
    kind: str
    route: Route

    def cell(self, m: int) -> Cell:
        cell = Cell.root(m)
        for plane, side in self.route:
            cell = cell.split(plane)[side]
        return cell


@dataclass
class Census:
    """`sections` runs beside the views, and `holding` maps a point's index to the leaf that it lies in.

    `groups` counts the terms of polynomial leaves by the number of sets that they fill: 1 for an edge.
    """

    sections: list[list[Section]]
    counts: Counter[str] = field(default_factory=Counter)
    groups: Counter[int] = field(default_factory=Counter)
    holding: dict[int, PlacedLeaf] = field(default_factory=dict)
    deepest: PlacedLeaf | None = None
    at_line: PlacedLeaf | None = None
    complete: bool = False


class _Node(NamedTuple):
    route: Route
    polygons: dict[int, Polygon]
    points: list[int]


def after_header(file: BinaryIO) -> Lines:
    """The lines of a certificate from its first tree on, for one more pass."""
    file.seek(0)
    lines = Lines(file)
    read_claim(lines)
    return lines


def busiest_leaf(lines: Lines, m: int) -> PlacedLeaf:
    """Read one tree, and give the leaf reached by always taking the side with more leaves."""

    def read(route: Route) -> tuple[int, PlacedLeaf]:
        text = lines.take()
        if not text.startswith("split"):
            return 1, PlacedLeaf(lines.number, leaf_kind(text, LEAF_KINDS), route)
        plane = _plane(text, m, route)
        (below, first), (above, second) = (read((*route, (plane, side))) for side in (0, 1))
        return below + above, first if below >= above else second

    return read(())[1]


def _plane(text: str, m: int, route: Route) -> Form:
    require(len(route) < MAX_DEPTH, "too deep")
    return integers(text, "split", m + 1)


def leaf_kind(text: str, kinds: Sequence[str]) -> str:
    kind = text.split(None, 1)[0]
    require(kind in kinds, "not a leaf")
    return kind


def take_census(
    lines: Lines,
    views: Sequence[View],
    points: Sequence[Sequence[float]],
    line: int | None = None,
    *,
    kinds: Sequence[str] = LEAF_KINDS,
    walls: Sequence[Form] = (),
) -> Census:
    """Read the tree as far as it can be read. `line` asks for the leaf on that line.

    Leaves are of the `kinds` named, and the root is the part of each view where all `walls` are ≥ 0.
    """
    census, m = Census([[] for _ in views]), len(views[0].through)
    frames = {index: _frame(view) for index, view in enumerate(views)}
    root = _Node((), frames, list(range(len(points))))
    for wall in walls:
        root = _child(root, wall, 1, views, points)._replace(route=())
    waiting = [root]
    try:
        while waiting:
            node, text = waiting.pop(), lines.take()
            if text.startswith("split"):
                plane = _plane(text, m, node.route)
                waiting += [_child(node, plane, side, views, points) for side in (1, 0)]
            else:
                kind, terms = leaf_kind(text, kinds), text.split(";")[1:]
                _record(census, node, PlacedLeaf(lines.number, kind, node.route), line)
                if kind == "polynomial":
                    census.groups.update(len(term.split()) - m - 2 for term in terms)
    except InputError:
        # Saying what is wrong with the file is the checker's part.
        return census
    census.complete = True
    return census


def _record(census: Census, node: _Node, leaf: PlacedLeaf, line: int | None) -> None:
    census.counts[leaf.kind] += 1
    for index, polygon in node.polygons.items():
        census.sections[index].append(Section(leaf.kind, polygon))
    census.holding.update(dict.fromkeys(node.points, leaf))
    if census.deepest is None or len(leaf.route) > len(census.deepest.route):
        census.deepest = leaf
    if leaf.line == line:
        census.at_line = leaf


def _frame(view: View) -> Polygon:
    (left, right), (bottom, top) = view.spans
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _child(
    node: _Node, plane: Form, side: int, views: Sequence[View], points: Sequence[Sequence[float]]
) -> _Node:
    parts = {i: _clip(polygon, views[i].restrict(plane), side) for i, polygon in node.polygons.items()}
    inside = [i for i in node.points if (dot(plane, (1, *points[i])) >= 0) == side]
    return _Node((*node.route, (plane, side)), {i: part for i, part in parts.items() if part}, inside)


def _clip(polygon: Polygon, line: tuple[float, float, float], side: int) -> Polygon:
    """The part of a convex polygon on one side of a line. A view inside the plane belongs to side 1."""
    values = [(2 * side - 1) * (line[0] + line[1] * x + line[2] * y) for x, y in polygon]
    if max(values) <= 0:
        return polygon if side and not any(values) else []
    kept = []
    for i, ((x, y), value) in enumerate(zip(polygon, values, strict=True)):
        (last_x, last_y), last = polygon[i - 1], values[i - 1]
        if last * value < 0:
            share = last / (last - value)
            kept.append((last_x + share * (x - last_x), last_y + share * (y - last_y)))
        if value >= 0:
            kept.append((x, y))
    return kept
