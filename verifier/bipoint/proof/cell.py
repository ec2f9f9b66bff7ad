"""Cells: convex cones with a point at the origin, kept as lists of integer corners.

A cell is the set of non-negative sums of its corners, so a linear form is non-negative on it exactly if it is
so at every corner. For the NLP, a corner (z, z·b, z·γ_A2 …) is a vertex of a piece of the domain
[0,1] × [0,∞)^(m−1) if z > 0, and a direction in which that piece is unbounded if z = 0. For a layer the
coordinates after z are breakpoints, and for schemes all m + 1 coordinates are prices.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import gcd

from flint import fmpq

from bipoint.model.errors import require
from bipoint.model.sets import Form, dot, overflow, regime_at

MAX_DEPTH = 200
MAX_CORNERS = 500
Corner = tuple[int, ...]


@dataclass(frozen=True)
class Cell:
    """`walls[i]` has a bit for each plane through `corners[i]`: m+1 for the root's, then one for each cut."""

    corners: tuple[Corner, ...]
    walls: tuple[int, ...]
    depth: int
    most_corners: int = MAX_CORNERS

    @staticmethod
    def root(m: int) -> "Cell":
        """A simplex: the vertices b = 0 and b = 1 at γ = 0, and the γ axes. A wall faces each corner."""
        corners = tuple(tuple(int(j == i or (i, j) == (1, 0)) for j in range(m + 1)) for i in range(m + 1))
        return Cell(corners, tuple((2 << m) - 1 - (1 << i) for i in range(m + 1)), 0)

    @staticmethod
    def between(m: int, low: fmpq, high: fmpq) -> "Cell":
        """The part of the domain where low ≤ b ≤ high."""
        cell = Cell.root(m)
        for b, side in ((low, 1), (high, 0)):
            cell = cell.split((-int(b.p), int(b.q)) + (0,) * (m - 1))[side] if 0 < b < 1 else cell
        return cell

    @property
    def m(self) -> int:
        return len(self.corners[0]) - 1

    @property
    def bounded(self) -> bool:
        return all(corner[0] > 0 for corner in self.corners)

    def values(self, form: Form) -> list[int]:
        return [dot(form, corner) for corner in self.corners]

    def extent(self, axis: int) -> tuple[fmpq, fmpq]:
        """The least and the greatest value, over the vertices, of b (axis 1) or γ_At (axis t)."""
        values = [fmpq(corner[axis], corner[0]) for corner in self.corners if corner[0]]
        return min(values), max(values)

    def crosses(self, plane: Form) -> bool:
        values = self.values(plane)
        return min(values) < 0 < max(values)

    def regime(self) -> int:
        crossed = any(self.crosses(overflow(t, self.m)) for t in range(2, self.m + 1))
        require(not crossed, "the leaf's cell spans more than one regime")
        return regime_at([sum(column) for column in zip(*self.corners, strict=True)])

    def face(self, i: int, j: int) -> Iterator[int]:
        """The corners of the smallest face that holds corners i and j."""
        shared = self.walls[i] & self.walls[j]
        return (k for k, walls in enumerate(self.walls) if walls & shared == shared)

    def next_depth(self) -> int:
        require(self.depth < MAX_DEPTH, f"the tree is deeper than the limit of {MAX_DEPTH}")
        return self.depth + 1

    def split(self, plane: Form) -> tuple["Cell", "Cell"]:
        """The parts where plane ≤ 0 and plane ≥ 0: a step of the double description method (Lemma 4.2)."""
        require(self.crosses(plane), "the plane does not pass through the interior of its cell")
        values, new_wall = self.values(plane), 1 << self.m + self.next_depth()
        below, above = ([i for i, value in enumerate(values) if sign * value > 0] for sign in (-1, 1))
        on_plane = [(self.corners[i], self.walls[i] | new_wall) for i, at in enumerate(values) if at == 0]
        # A plane can cross millions of edges, and `_part` needs only so many to refuse the cell.
        for i, j, shared in islice(self._edges(below, above), self.most_corners):
            ends = zip(self.corners[i], self.corners[j], strict=True)
            crossing = [values[j] * low - values[i] * high for low, high in ends]
            divisor = gcd(*crossing)
            on_plane.append((tuple(entry // divisor for entry in crossing), shared | new_wall))
        return self._part(below, on_plane), self._part(above, on_plane)

    def _edges(self, some: list[int], others: list[int]) -> Iterator[tuple[int, int, int]]:
        """The pairs of one of each list whose smallest face holds no third corner, and their shared walls."""
        walls, needed = self.walls, self.m - 1
        for i in some:
            # Every corner of an edge's face shares with corner i the m − 1 or more walls of that edge.
            near = [wall for wall in walls if (wall & walls[i]).bit_count() >= needed]
            for j in others:
                shared = walls[i] & walls[j]
                if shared.bit_count() >= needed and sum(wall & shared == shared for wall in near) == 2:
                    yield i, j, shared

    def _part(self, kept: list[int], on_plane: list[tuple[Corner, int]]) -> "Cell":
        off_plane, most = [(self.corners[i], self.walls[i]) for i in kept], self.most_corners
        require(len(off_plane + on_plane) <= most, f"a cell has more than {most} corners")
        corners, walls = zip(*sorted(off_plane + on_plane), strict=True)
        return Cell(corners, walls, self.depth + 1, most)
