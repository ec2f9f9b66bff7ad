"""What the rays ask of the mixture at one end of a cell's b.

Rule 6 of the format ties the two ends together, through the term D. But two small programs are solved much
faster than one large one. So the first end leaves some room, and the second is fitted to it exactly.
"""

from dataclasses import dataclass

import numpy as np

from bipoint.lp.highs import Floats
from bipoint.model.schemes import STATIONS
from bipoint.schemes.solver import Entries, Indices
from bipoint.schemes.tables import Tables

# Every ray keeps this share of the priced weights to spare, so that the weights can be rounded.
_FOR_ROUNDING = 2e-5


@dataclass(frozen=True)
class RayTests:
    """Test i asks that Σ λ·(y·count + `on_weights[i]`·y + `offsets[i]`) ≤ 0 on the ray number `rays[i]`.

    The sum is over the schemes, with their prices λ and weights y. The first tests are one for each ray.
    """

    tables: Tables
    b: float
    rays: Indices
    on_weights: Floats
    offsets: Floats

    def excess(self, x: Floats) -> Floats:
        """The bracket, for each test and scheme."""
        counts = self.tables.counts_by_scheme(x)[self.rays]
        return counts + self.on_weights * x[: self.tables.count] + self.offsets

    def rows(self, tests: Indices, prices: Floats) -> tuple[Entries, Floats]:
        """These tests, each at its own prices, and their upper limits."""
        rays, width = self.rays[tests], self.tables.ray_counts[0].size
        values = self.tables.ray_counts[rays]
        values[:, 0] += self.on_weights[tests]
        priced = (values * prices[:, None]).reshape(-1, width)
        limits = -(self.offsets[tests] * prices).sum(axis=1)
        return Entries(self.tables.ray_columns[rays].reshape(-1, width), priced), limits


def exactly_at(tables: Tables, b: float) -> RayTests:
    """Every ray keeps within its k."""
    on_weights = np.repeat(-tables.ray_k.at(b)[:, None], tables.count, axis=1)
    return RayTests(tables, b, np.arange(len(on_weights)), on_weights, 0 * on_weights)


def with_room(tables: Tables, b: float, room: float = 0) -> RayTests:
    """Besides what rounding needs, each ray whose k grows with b keeps `room` to spare."""
    exact = exactly_at(tables, b)
    spare = (_FOR_ROUNDING + room * tables.ray_k.slope[:, None]) * tables.roomy(b)
    return RayTests(tables, b, exact.rays, exact.on_weights + spare, exact.offsets)


def fitted(tables: Tables, b: float, other_b: float, other: Floats) -> RayTests:
    """All of rule 6, given the mixture `other` at the other end."""
    here, bent = with_room(tables, b), np.flatnonzero(tables.ray_k.slope)
    there = with_room(tables, other_b).excess(other)[bent]
    growth = (b - other_b) * tables.ray_k.slope[bent, None]
    rays, on_weights, offsets = [here.rays], [here.on_weights], [here.offsets]
    # The stations are symmetric, so it does not matter which end is the lower.
    for near, far, bend in (station for station in STATIONS if station[2]):
        rays.append(bent)
        on_weights.append(here.on_weights[bent] + bend * growth / near)
        offsets.append((far * there - bend * growth * other[: tables.count]) / near)
    return RayTests(tables, b, np.concatenate(rays), np.vstack(on_weights), np.vstack(offsets))
