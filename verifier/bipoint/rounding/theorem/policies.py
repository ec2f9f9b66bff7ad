"""A scheme's cost bound Φ and count K on an instance, and the policy that makes Φ least within k.

These are the formulas of `model/schemes.py` for all clients at once, with a bias for each facility of F1.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self, SupportsFloat

import numpy as np

from bipoint.model.schemes import Coin, Forced, Scheme, SchemeRange
from bipoint.model.sets import B, C
from bipoint.rounding.instance import Floats, Indices
from bipoint.rounding.theorem.geometry import Geometry
from bipoint.rounding.theorem.multilinear import Multilinear, factors, monomials, totals

# Counts are sums of floats, and two that differ by less than this are taken as equal.
COUNT_TOLERANCE = 1e-9
# Coefficients, a column of the policy, and the biases that are factors.
Term = tuple[Floats | int, int, list[Indices]]


@dataclass(frozen=True)
class Expansion:
    """A sum of terms. Each is a coefficient, times one entry of a policy, times a monomial in the biases.

    A policy has a row for each facility of F2, which holds 1, c_1 and c_2. `entries` counts through its rows.
    """

    coefficients: Floats
    entries: Indices
    columns: Indices

    @classmethod
    def of(cls, facilities: Indices, terms: Iterable[Term]) -> Self:
        """The arrays of a term have one value for each of `facilities`, which are rows of the policy."""
        length = len(facilities)
        return cls.joined(
            cls(
                np.full(length, coefficient, float),
                3 * facilities + column,
                monomials(*biases, length=length),
            )
            for coefficient, column, biases in terms
        )

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        fields = ((part.coefficients, part.entries, part.columns) for part in parts)
        return cls(*map(np.hstack, zip(*fields, strict=True)))

    def in_chances(self, biases: Floats, facilities: int) -> Floats:
        """The coefficient of each entry of a policy, at these biases."""
        values = self.coefficients * factors(self.columns, biases).prod(axis=0)
        return totals(self.entries, values, 3 * facilities).reshape(facilities, 3)

    def in_biases(self, chances: Floats) -> Multilinear:
        return Multilinear(self.coefficients * chances.ravel()[self.entries], self.columns)


@dataclass(frozen=True)
class Policy:
    """A scheme with its `chances`. `biases` are those that it gives F1, and `bound` is Φ at these biases."""

    scheme: Scheme
    chances: Floats
    biases: Floats
    bound: float
    cost: Expansion
    count: Expansion


def best_policy(geometry: Geometry, setting: SchemeRange, scheme: Scheme, k: int) -> Policy | None:
    """The policy of least Φ whose count is at most k, or None if no policy has such a count."""
    if isinstance(scheme, Coin):
        cost, count = _coin_cost(geometry), _coin_count(geometry)
    else:
        cost, count = _forced_cost(geometry, setting, scheme), _forced_count(geometry, setting, scheme)
    biases = _by_set(setting, lambda index: scheme.count(index)[0])[geometry.f1_sets]
    costs, counts = (terms.in_chances(biases, len(geometry.f2_sets)) for terms in (cost, count))
    chances = _knapsack(costs, counts, k)
    if chances is None:
        return None
    return Policy(scheme, chances, biases, float((costs * chances).sum()), cost, count)


def _knapsack(costs: Floats, counts: Floats, k: int) -> Floats | None:
    """Raise the chances that cost least for what they take off the count, until the count is k.

    This is `BEST-POLICY`, which Theorem 8.3 shows to give the least Φ.
    """
    excess, items = counts[:, 0].sum() - k, np.flatnonzero(counts < 0)
    items = items[np.argsort(costs.flat[items] / -counts.flat[items], kind="stable")]
    gains = -counts.flat[items]
    if gains.sum() < excess - COUNT_TOLERANCE:
        return None
    chances = np.zeros(costs.shape)
    chances[:, 0] = 1
    chances.flat[items] = np.clip((excess - (gains.cumsum() - gains)) / gains, 0, 1)
    return chances


def _coin_cost(geometry: Geometry) -> Expansion:
    """A client's facility of F2 closes with the chance c_1·p_u + c_2·(1 − p_u)·p_v, by its neighbour u or v.

    The client then pays e more if its facility of F1 is open, and else the radius of that neighbour. The
    three ranks need no cases, as `monomials` knows when that facility of F1 is u or v. Multiplied out, this
    is the first table of Lemma 2.8.
    """
    weights, i1 = geometry.weights, geometry.i1
    (u, v), (r1, r2) = geometry.neighbours[:, geometry.i2], weights * geometry.radii[:, geometry.i2]
    d, d2, e = weights * geometry.lesser, weights * geometry.d2, weights * geometry.extra
    if_open: list[Term] = [(d2, 0, []), (d - d2, 0, [i1])]
    by_first = [(r1, 1, [u]), (e - r1, 1, [u, i1])]
    by_second = [(r2, 2, [v]), (-r2, 2, [u, v]), (e - r2, 2, [v, i1]), (r2 - e, 2, [u, v, i1])]
    return Expansion.of(geometry.i2, [*if_open, *by_first, *by_second])


def _coin_count(geometry: Geometry) -> Expansion:
    """The count K(p) of Definition 5.2."""
    u, v = geometry.neighbours
    return _count(geometry, [(-1, 1, [u]), (-1, 2, [v]), (1, 2, [u, v])])


def _forced_cost(geometry: Geometry, setting: SchemeRange, scheme: Forced) -> Expansion:
    """The bound of Lemma 2.6. `detours` is what the shorter route of Lemma 2.5 adds to d_2."""

    def by_class(factor: Callable[..., SupportsFloat], sets: Indices) -> Floats:
        bands = range(1, setting.m + 1)
        table = np.array([[float(factor(setting.g, kind, t)) for t in bands] for kind in (B, C)])
        return table[geometry.f2_sets[geometry.i2] % 3 - B, sets // 3]

    d1, d2, sets = geometry.d1, geometry.d2, geometry.f1_sets[geometry.i1]
    first, r1 = geometry.neighbours[0, geometry.i2], geometry.radii[0, geometry.i2]
    detours = d1 + by_class(scheme.detour, sets) * np.where(geometry.i1 == first, r1, d1 + d2) - d2
    if setting.routes:
        detours = np.minimum(detours, by_class(scheme.reach, geometry.f1_sets[first]) * r1)
    held = (scheme.family >> sets & 1).astype(bool)
    if_open, added = np.where(held, geometry.lesser, d2), np.where(held, geometry.extra, detours)
    return Expansion.of(geometry.i2, [(geometry.weights * if_open, 0, []), (geometry.weights * added, 1, [])])


def _forced_count(geometry: Geometry, setting: SchemeRange, scheme: Forced) -> Expansion:
    """The count K of Lemma 2.4."""
    return _count(geometry, [(-_by_set(setting, scheme.chances)[geometry.f2_sets], 1, [])])


def _count(geometry: Geometry, closing: list[Term]) -> Expansion:
    """All of F2 less what is `closing`, and the biases of F1, which borrow the 1 of a policy's first row."""
    f1, f2 = np.arange(len(geometry.f1_sets)), np.arange(len(geometry.f2_sets))
    of_f1 = Expansion.of(np.zeros_like(f1), [(1, 0, [f1])])
    return Expansion.joined([of_f1, Expansion.of(f2, [(1, 0, []), *closing])])


def _by_set(setting: SchemeRange, value: Callable[[int], SupportsFloat]) -> Floats:
    return np.array([float(value(index)) for index in range(3 * setting.m)])
