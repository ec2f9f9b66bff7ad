"""Instances made of populations, each with one exact value of g(i), and what breakpoints can do to them.

Breakpoints sort the populations into consecutive groups. With r groups the instance is one of layer r + 1:
group j is band j + 1, and A1 and B1 are empty, so B1 counts as open. Lemma 10.3 has the argument.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat
from numpy.typing import NDArray

from bipoint.model.costs import bipoint_cost, classes, detour_at, star_rounding_cost
from bipoint.model.errors import require
from bipoint.model.sets import A, B, C, dot, family_of, regime_at, set_of, size

Integers = NDArray[np.int64]
# How many populations each group holds, from the lowest g(i) up.
Grouping = tuple[int, ...]

_MOST_INTEGER = 1 << 62
_TOO_LONG = "the numbers are too long for 64-bit integers"


def groupings(count: int) -> Iterator[Grouping]:
    for cuts in product((False, True), repeat=count - 1):
        ends = [0, *(index for index, cut in enumerate(cuts, 1) if cut), count]
        yield tuple(end - start for start, end in pairwise(ends))


@dataclass(frozen=True)
class Populations:
    """Population j has g(i) = `levels[j]` throughout, and `sizes[j]` times as many facilities as C."""

    b: fmpq
    levels: tuple[fmpq, ...]
    sizes: tuple[fmpq, ...]

    def __post_init__(self) -> None:
        increasing = all(low < high for low, high in pairwise((fmpq(0), *self.levels)))
        require(increasing and self.levels[-1] == 1, "the levels must increase from above 0 to 1")
        require(len(self.levels) == len(self.sizes), "each population needs one level and one size")
        require(0 < self.b < 1 and min(self.sizes) > 0, "b or a size lies outside its range")

    @property
    def finest(self) -> Grouping:
        return (1,) * len(self.levels)

    def point(self, grouping: Grouping) -> tuple[fmpq, ...]:
        ends = pairwise(accumulate(grouping, initial=0))
        return self.b, *(sum(self.sizes[start:end], fmpq(0)) for start, end in ends)

    def box(self, grouping: Grouping) -> tuple[tuple[fmpq, ...], tuple[fmpq, ...]]:
        """The range of the breakpoint below each group: from the level before it to its own first."""
        starts = list(accumulate(grouping[:-1], initial=0))
        return tuple((fmpq(0), *self.levels)[j] for j in starts), tuple(self.levels[j] for j in starts)


class Algorithms(NamedTuple):
    """The valid families that hold B1. Edge i leads from family `before[i]` to family `after[i]`."""

    families: Integers
    before: NDArray[np.intp]
    after: NDArray[np.intp]


def _holds_all(families: Integers, kind: int, bands: range) -> NDArray[np.bool_]:
    mask = family_of(set_of(kind, t) for t in bands)
    return families & mask == mask


@cache
def algorithms(m: int) -> Algorithms:
    """As `all_edges`, in arrays: six populations have half a million edges."""
    families = np.arange(1 << set_of(B, 1), 8**m, 4, dtype=np.int64)
    for t in range(2, m + 1):
        backups = ((A, range(t, t + 1)), (B, range(1, t + 1)), (C, range(t, m + 1)))
        families = families[np.any([_holds_all(families, *backup) for backup in backups], axis=0)]
    added = range(set_of(C, 1), 3 * m)
    before = [np.flatnonzero(families >> index & 1 == 0) for index in added]
    ends = [families[starts] | 1 << index for index, starts in zip(added, before, strict=True)]
    return Algorithms(families, np.concatenate(before), np.searchsorted(families, np.concatenate(ends)))


def occupied_classes(point: Sequence[fmpq | float]) -> list[bool]:
    """Whether each class may hold clients, at a point whose every γ is positive."""
    regime = regime_at((1, *point))
    return [x > 1 and y >= (2 if kind == B else regime) for kind, x, y in classes(len(point))]


class Clients(NamedTuple):
    """Clients of the class (`kind`, `x`, `y`) of a grouped program, whose factor f is taken at `level`."""

    kind: int
    x: int
    y: int
    level: fmpq

    def price(self, families: Integers, d1: int, d2: int) -> Integers:
        """What they pay under each family, rounded down."""
        kind, x, y, level = self
        factors = (detour_at(level, kind, x, y, u) for u in (0, 1))
        backed, bare = (d1 + int(((d1 + d2) * factor).floor()) for factor in factors)
        far = np.where(_holds_all(families, B, range(1, x + 1)), backed, bare)
        near = np.where(families >> set_of(A, x) & 1, d1, far)
        return np.where(families >> set_of(kind, y) & 1, d2, near)


def clients_by_group(populations: Populations, grouping: Grouping) -> list[Clients]:
    """The grouped program's classes. Those of C take their group's highest level, those of B its lowest."""
    lows, highs = populations.box(grouping)
    levels = {C: (*lows, fmpq(1)), B: (fmpq(1), *highs)}
    return [Clients(kind, x, y, levels[kind][x - 1]) for kind, x, y in classes(len(grouping) + 1)]


def clients_by_population(populations: Populations, grouping: Grouping) -> list[Clients]:
    """Where a grouping puts the classes of the finest one. Each keeps the level of its own population."""
    home = [1, *(group for group, count in enumerate(grouping, 2) for _ in range(count))]
    finest = clients_by_group(populations, populations.finest)
    return [Clients(kind, home[x - 1], home[y - 1], level) for kind, x, y, level in finest]


class Fillings(NamedTuple):
    """The algorithms at a point. Each goes `used` / `needed` of the way from `before` to `after`."""

    before: NDArray[np.intp]
    after: NDArray[np.intp]
    used: Integers
    needed: Integers


def fillings(point: Sequence[fmpq]) -> Fillings:
    """`point` is b and the sizes of the groups. The indices are into the families of `algorithms`."""
    m, regime = len(point), regime_at((1, *point))
    families, before, after = algorithms(m)
    whole = [int(entry) for entry in fmpq_mat([[1, *point]]).numer_denom()[0].entries()]
    require(3 * sum(whole) < _MOST_INTEGER, _TOO_LONG)
    rooms = np.full_like(families, sum(whole[1:]))
    for index in range(3 * m):
        rooms -= (families >> index & 1) * dot(size(index, m, regime), whole)
    partly, full = (rooms[before] > 0) & (rooms[after] < 0), np.flatnonzero(rooms == 0)
    before, after = before[partly], after[partly]
    needed = np.concatenate([rooms[before] - rooms[after], np.ones_like(full)])
    before, after = np.concatenate([before, full]), np.concatenate([after, full])
    return Fillings(before, after, rooms[before], needed)


def grouped_ratio(populations: Populations, grouping: Grouping, distances: Sequence[int]) -> fmpq:
    """An exact lower bound on the cost of SR and of every algorithm, over the bi-point cost.

    `distances` has D_1 and D_2 for each class of the grouped program.
    """
    occupied = occupied_classes(populations.point(grouping))
    return _ratio(populations.point(grouping), clients_by_group(populations, grouping), occupied, distances)


def true_ratio(populations: Populations, grouping: Grouping, distances: Sequence[int]) -> fmpq:
    """As `grouped_ratio`, with each client priced at its own level, as a part of a blend prices it.

    `distances` has the classes of the finest grouping, so the same ones serve for every grouping.
    """
    occupied = occupied_classes(populations.point(populations.finest))
    clients = clients_by_population(populations, grouping)
    return _ratio(populations.point(grouping), clients, occupied, distances)


def _ratio(
    point: Sequence[fmpq], clients: Sequence[Clients], occupied: Sequence[bool], distances: Sequence[int]
) -> fmpq:
    """All arithmetic is in integers, and every cost is rounded down."""
    require(len(distances) == 2 * len(clients), f"there must be {2 * len(clients)} distances")
    totals = sum(distances[0::2]), sum(distances[1::2])
    require(min(distances) >= 0 and 0 < totals[0] >= totals[1], "the distances are not feasible")
    families, (before, after, used, needed) = algorithms(len(point)).families, fillings(point)
    # No factor f exceeds 1/level.
    dearest = sum(totals) * (1 + 1 / min(some.level for some in clients if some.level > 0))
    require(dearest * int(needed.max()) < _MOST_INTEGER, _TOO_LONG)

    prices = np.zeros_like(families)
    for some, allowed, d1, d2 in zip(clients, occupied, distances[0::2], distances[1::2], strict=True):
        require(allowed or d1 == d2 == 0, "clients use an empty set")
        if d1 or d2:
            prices += some.price(families, d1, d2)
    costs = ((needed - used) * prices[before] + used * prices[after]) // needed
    star = dot(star_rounding_cost(point[0]), totals)
    return min(fmpq(int(costs.min())), star) / dot(bipoint_cost(point[0]), totals)
