"""Fixing a coin scheme's biases two at a time, so that the count K never rises and the bound Φ rises little.

K_u is the slope of K in the bias u. The harm of a pair is max(0, −Φ_uv), where Φ_uv is a second derivative
(Definition 5.2). Lemma 5.3 bounds the rise of Φ in one step, and Lemma 5.5 in all of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bipoint.rounding.instance import Floats, Indices
from bipoint.rounding.theorem.multilinear import Multilinear

# A bias that ends a step this close to 0 or 1 has missed it only by rounding.
_SNAP = 1e-14


@dataclass(frozen=True)
class Step:
    """The `biases` after a step on `pair`, which had this `harm`, and their `bound` Φ."""

    pair: tuple[int, int]
    harm: float
    biases: Floats
    bound: float


def fractional(biases: Floats) -> Indices:
    return np.flatnonzero((biases > 0) & (biases < 1))


def pair_steps(cost: Multilinear, count: Multilinear, biases: Floats) -> Iterator[Step]:
    """Each step fixes at least one bias. They end when at most one of either sign of slope is fractional."""
    while True:
        loose, slopes = fractional(biases), count.slopes(biases)
        harms = np.maximum(-cost.curvatures(biases), 0)
        groups = loose[slopes[loose] > 0], loose[slopes[loose] <= 0]
        offers = [_least_harmful(group, cost.pairs, harms) for group in groups if len(group) > 1]
        if not offers:
            return
        harm, (u, v) = min(offers)
        # With slopes of one sign the two move in opposite directions, so K_uv ≥ 0 can only lower K
        # (Lemma 5.3).
        direction = np.array([slopes[v], -slopes[u]] if slopes[u] or slopes[v] else [1.0, 0.0])
        direction /= np.abs(direction).max()
        ends = [_moved(biases, [u, v], sign * direction) for sign in (1, -1)]
        step = min((Step((u, v), harm, end, cost.value(end)) for end in ends), key=lambda step: step.bound)
        yield step
        biases = step.biases


def _least_harmful(group: Indices, pairs: Indices, harms: Floats) -> tuple[float, tuple[int, int]]:
    """The least harm within `group`, and its pair. Only `pairs` can have any, so no others are listed."""
    harmful = np.flatnonzero((harms > 0) & np.isin(pairs, group).all(axis=0))
    within = pairs[:, harmful]
    if len(harmful) == len(group) * (len(group) - 1) // 2:
        least = harms[harmful].argmin()
        return float(harms[harmful[least]]), (int(within[0, least]), int(within[1, least]))
    # Some pair is harmless, so the bias that is in the fewest harmful pairs is in a harmless one too.
    u = group[np.bincount(within.ravel(), minlength=group[-1] + 1)[group].argmin()]
    partners = within[:, (within == u).any(axis=0)]
    return 0.0, (int(u), int(group[~np.isin(group, [u, *partners.ravel()])][0]))


def _moved(biases: Floats, pair: list[int], direction: Floats) -> Floats:
    """Move the pair along `direction` until one of the two is 0 or 1."""
    moving = direction != 0
    room = np.where(direction > 0, 1 - biases[pair], biases[pair])
    ends = biases[pair] + direction * (room[moving] / np.abs(direction[moving])).min()
    moved = biases.copy()
    moved[pair] = np.where(np.abs(ends - ends.round()) < _SNAP, ends.round(), ends)
    return moved
