"""Where the leaves of a tree lie: their cells cut by the views, in floating point."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bipoint.model.sets import Form, dot
from bipoint.proof.cell import Cell
from bipoint.proof.stream import Lines
from bipoint.report.partition.slices import View
from bipoint.report.tree import LEAF_KINDS, Census, Leaf

Polygon = list[tuple[float, float]]
# What is left of each view, by its index, and the indices of the points that are left.
_Region = tuple[dict[int, Polygon], list[int]]


class Section(NamedTuple):
    """What a view shows of one leaf's cell."""

    kind: str
    polygon: Polygon


@dataclass
class PlaneCensus(Census):
    """`sections` runs beside the views, and `holding` maps a point's index to the leaf that it lies in.

    `groups` counts the terms of polynomial leaves by the number of sets that they fill: 1 for an edge.
    """

    sections: list[list[Section]] = field(default_factory=list)
    groups: Counter[int] = field(default_factory=Counter)
    holding: dict[int, Leaf] = field(default_factory=dict)


def cell_of(leaf: Leaf, m: int) -> Cell:
    cell = Cell.root(m)
    for plane, side in leaf.path:
        cell = cell.split(plane)[side]
    return cell


def busiest_leaf(lines: Lines, m: int) -> Leaf | None:
    """The leaf reached by always taking the side with more leaves, or None if the tree breaks off."""
    census = Census()
    # Each finished subtree whose sibling is still being read, as its depth, its size and its busiest leaf.
    finished: list[tuple[int, int, Leaf]] = []
    for leaf, _ in census.walk(lines, Cell.root(m), LEAF_KINDS, None, lambda *_: None):
        depth, size = leaf.depth, 1
        while finished and finished[-1][0] == depth:
            _, other_size, other = finished.pop()
            depth, size, leaf = depth - 1, size + other_size, other if other_size >= size else leaf
        finished.append((depth, size, leaf))
    return finished[0][2] if census.complete else None


def take_census(
    lines: Lines,
    views: Sequence[View],
    points: Sequence[Sequence[float]],
    line: int | None = None,
    *,
    kinds: Sequence[str] = LEAF_KINDS,
    walls: Sequence[Form] = (),
) -> PlaneCensus:
    """Read the tree as far as it can be read. `line` asks for the leaf on that line.

    Leaves are of the `kinds` named, and the root is the part of each view where all `walls` are ≥ 0.
    """

    def narrow(region: _Region, plane: Form, side: int) -> _Region:
        parts = {i: _clip(polygon, views[i].restrict(plane), side) for i, polygon in region[0].items()}
        inside = [i for i in region[1] if (dot(plane, (1, *points[i])) >= 0) == side]
        return {i: part for i, part in parts.items() if part}, inside

    census, m = PlaneCensus(line, sections=[[] for _ in views]), len(views[0].through)
    root = dict(enumerate(map(_frame, views))), list(range(len(points)))
    for wall in walls:
        root = narrow(root, wall, 1)
    for leaf, (polygons, inside) in census.walk(lines, Cell.root(m), kinds, root, narrow):
        for index, polygon in polygons.items():
            census.sections[index].append(Section(leaf.kind, polygon))
        census.holding.update(dict.fromkeys(inside, leaf))
        if leaf.kind == "polynomial":
            census.groups.update(len(term.split()) - m - 2 for term in leaf.text.split(";")[1:])
    return census


def _frame(view: View) -> Polygon:
    (left, right), (bottom, top) = view.spans
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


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
