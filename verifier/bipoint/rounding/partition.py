"""Primary and secondary stars, and the partition of F1 and F2 into A_t, B_t and C_t.

A facility that lies in both F1 and F2 counts once in each. It is its own primary centre, so its two copies
land in A_1 and B_1.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from flint import fmpq

from bipoint.model.costs import classes
from bipoint.model.sets import A, B, C, set_of
from bipoint.rounding.bipoint_solution import BiPoint, filled
from bipoint.rounding.instance import Floats, Instance
from bipoint.rounding.neighbours import nearest


@dataclass(frozen=True)
class Partition:
    """`sets[set_of(kind, t)]` lists the facilities of a set.

    `primary`, `secondary` and `ratio` are σ_B, σ_C and g, by facility of F1. With C empty, so is `secondary`.
    """

    sets: list[list[int]]
    primary: dict[int, int]
    secondary: dict[int, int]
    ratio: dict[int, float]

    @property
    def m(self) -> int:
        return len(self.sets) // 3

    @property
    def sizes(self) -> list[int]:
        return [len(facilities) for facilities in self.sets]

    @property
    def gamma(self) -> tuple[float, ...] | None:
        """γ_A2 … γ_Am, or None if C is empty."""
        unit = sum(self.sizes[C::3])
        return tuple(size / unit for size in self.sizes[A::3][1:]) if unit else None


@dataclass(frozen=True)
class Backups:
    """What no breakpoints affect: B and C, and the `primary`, `secondary` and `ratio` of a `Partition`."""

    all_b: list[int]
    all_c: list[int]
    primary: dict[int, int]
    secondary: dict[int, int]
    ratio: dict[int, float]

    def shared_labels(self) -> tuple[dict[int, float], ...]:
        """The h of each facility of A, of B and of C, which all the parts of a blend share.

        F1 hands its ratios to B from the least up, and to C from the greatest down. So the label of σ_B(i) is
        at most g(i), and that of σ_C(i) at least g(i).
        """
        rising = sorted(self.ratio, key=self.ratio.__getitem__)
        of_b = self._handed(rising, self.primary, self.all_b)
        return self.ratio, of_b, self._handed(reversed(rising), self.secondary, self.all_c)

    def _handed(self, leaves: Iterable[int], centre_of: dict[int, int], pool: list[int]) -> dict[int, float]:
        """Each leaf labels its centre, or failing that the first facility with no label. The rest get 0."""
        labels: dict[int, float] = {}
        unlabelled = (facility for facility in pool if facility not in labels)
        for leaf in islice(leaves, len(pool)):
            labels[next(unlabelled) if centre_of[leaf] in labels else centre_of[leaf]] = self.ratio[leaf]
        return {facility: labels.get(facility, 0.0) for facility in pool}


def find_backups(instance: Instance, bipoint: BiPoint) -> Backups:
    f1 = bipoint.f1
    primary, near = _stars(instance, f1, bipoint.f2)
    all_b = filled(primary.values(), len(f1), bipoint.f2)
    all_c = sorted(set(bipoint.f2) - set(all_b))
    secondary, far = _stars(instance, f1, all_c) if all_c else ({}, np.full(len(f1), np.inf))
    # With 0/0 both backups are free and every band's bounds hold; it counts as 0.
    ratios = np.divide(near, far, out=np.zeros(len(f1)), where=far > 0)
    return Backups(all_b, all_c, primary, secondary, dict(zip(f1, ratios.tolist(), strict=True)))


def build_partition(instance: Instance, bipoint: BiPoint, g: Sequence[fmpq]) -> Partition:
    """The paper's partition, for one set of breakpoints."""
    backups = find_backups(instance, bipoint)
    a_sets = _by_band(backups.ratio, g)
    b_sets = _deal(backups.all_b, a_sets, backups.primary)
    c_sets = _deal(backups.all_c, a_sets[::-1], backups.secondary)[::-1]
    return _partition(backups, a_sets, b_sets, c_sets)


def part_partition(backups: Backups, g: Sequence[fmpq]) -> Partition:
    """The partition of one part of a blend: each facility goes to the band that holds its shared label."""
    return _partition(backups, *(_by_band(labels, g) for labels in backups.shared_labels()))


def _partition(backups: Backups, *kinds: list[list[int]]) -> Partition:
    sets = [facilities for band in zip(*kinds, strict=True) for facilities in band]
    return Partition(sets, backups.primary, backups.secondary, backups.ratio)


def _by_band(labels: dict[int, float], g: Sequence[fmpq]) -> list[list[int]]:
    """A label on a breakpoint goes to the lower band."""
    bands = np.searchsorted([float(value) for value in g], list(labels.values()))
    return [np.compress(bands == band, list(labels)).tolist() for band in range(len(g) + 1)]


def _stars(instance: Instance, leaves: list[int], centres: list[int]) -> tuple[dict[int, int], Floats]:
    (positions,), (gaps,) = nearest(instance, leaves, centres)
    return {leaf: centres[position] for leaf, position in zip(leaves, positions, strict=True)}, gaps


def _deal(pool: list[int], bands: list[list[int]], centre_of: dict[int, int]) -> list[list[int]]:
    """Give each band in turn the centres of its leaves, padded to its size. The last takes what is left."""
    left, dealt = set(pool), []
    for leaves in bands[:-1]:
        needed = left & {centre_of.get(leaf) for leaf in leaves}
        dealt.append(filled(needed, len(leaves), sorted(left)))
        left.difference_update(dealt[-1])
    return [*dealt, sorted(left)]


def client_classes(instance: Instance, partition: Partition) -> list[int]:
    """Each client's class, as a position in `classes(m)`. A tie goes to the lowest set."""
    m = partition.m
    position = {client_class: index for index, client_class in enumerate(classes(m))}

    def nearest_sets(*kinds: int) -> list[tuple[int, int]]:
        homes = [
            (facility, (kind, t))
            for kind in kinds
            for t in range(1, m + 1)
            for facility in partition.sets[set_of(kind, t)]
        ]
        return [homes[index][1] for index in instance.assignment([facility for facility, _ in homes])]

    pairs = zip(nearest_sets(A), nearest_sets(B, C), strict=True)
    return [position[kind, x, y] for (_, x), (kind, y) in pairs]


def class_distances(instance: Instance, bipoint: BiPoint, partition: Partition) -> Floats:
    """The instance's values of the NLP's variables D, in the order of `model.costs`."""
    totals = np.zeros((len(classes(partition.m)), 2))
    np.add.at(totals, client_classes(instance, partition), weighted_distances(instance, bipoint))
    return totals.ravel()


def weighted_distances(instance: Instance, bipoint: BiPoint) -> Floats:
    """What each client adds to D_1 and to D_2."""
    distances = np.column_stack([instance.connection(bipoint.f1), instance.connection(bipoint.f2)])
    return instance.weights[:, None] * distances
