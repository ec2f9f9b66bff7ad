"""The global search behind `worst` and `tune`.

Half of the climbs start beside the highest maxima so far, since from m=4 on the highest can have a basin that
only one random start in fifty reaches.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from flint import fmpq

from bipoint.climbing import Climber, Reporter
from bipoint.lp.highs import SolverError
from bipoint.model.program import Program
from bipoint.nlp.landscape.ascent import Maximum, breakpoint_slopes, climb, distinct, random_starts
from bipoint.nlp.landscape.tables import Floats, tables_of
from bipoint.proof.certificate import Weight
from bipoint.workers import Workers

Range = tuple[fmpq, fmpq]

# A climb that starts near a maximum must not leap out of its basin, which can be narrow.
_NEAR = 0.01


class MaximumSearch(Climber):
    """Finds local maxima of V, times `weight` if given. Each method returns distinct ones, best first."""

    def __init__(self, workers: Workers, seed: int, progress: Reporter, weight: Weight | None = None) -> None:
        super().__init__(workers, seed, progress)
        self.weight = weight
        # If set, the climbs keep b within it.
        self.b_range: Range | None = None

    def explore(self, program: Program, starts: int, known: Sequence[Maximum] = ()) -> list[Maximum]:
        """Climb from `starts` new points: half drawn afresh, the rest beside the highest maxima so far."""
        hops = starts // 4
        fresh = random_starts(program.m, starts - 2 * hops, int(self.random.integers(1 << 32)))
        if self.weight:
            # Random starts keep away from b = 0, where V is least but a weight may be greatest.
            fresh.append(np.array([0.01, *fresh[0][1:]]))
        maxima = distinct([*known, *self._climb(program, fresh, 0.1, "searching the domain")])
        for _ in range(2):
            beside = [self._beside(maxima[hop % min(len(maxima), 2 * program.m)][1]) for hop in range(hops)]
            maxima = distinct([*maxima, *self._climb(program, beside, _NEAR, "searching near the top")])
        return maxima

    def follow(self, program: Program, maxima: Sequence[Maximum]) -> list[Maximum]:
        """Where the maxima of a program with nearby breakpoints have moved to."""
        return distinct(self._climb(program, [point for _, point in maxima], _NEAR, "following the maxima"))

    def slopes(self, program: Program, maxima: Sequence[Maximum]) -> Floats:
        """The gradient in g of each maximum's height, one to a row."""
        points = [point for _, point in maxima]
        return np.array(list(self.workers.map(partial(_slopes, program, self.weight), points)))

    def _beside(self, point: Floats) -> Floats:
        """High maxima share a ridge, along which b and the sum of the γ change little."""
        shift = self.random.normal(0, 0.07, len(point)) * np.maximum(point, 1)
        shift[0] = 0
        if len(point) > 2:
            shift[1:] -= 0.7 * shift[1:].mean()
        return point + shift

    def _climb(self, program: Program, starts: Sequence[Floats], radius: float, task: str) -> list[Maximum]:
        ends = self.each(partial(_climb, program, self.weight, self.b_range, radius), starts, task)
        reached = [maximum for maximum in ends if maximum]
        if starts and not reached:
            raise SolverError
        return reached


def _climb(
    program: Program, weight: Weight | None, b_range: Range | None, radius: float, start: Floats
) -> Maximum:
    return climb(tables_of(program), start, radius, weight=weight, b_range=b_range)


def _slopes(program: Program, weight: Weight | None, maximum: Floats) -> Floats:
    return breakpoint_slopes(tables_of(program), maximum, weight)
