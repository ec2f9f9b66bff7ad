"""The schemes' value at one point, a b and a price for each scheme, and climbs from there."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bipoint.lp.highs import Floats, SolverError
from bipoint.schemes.program import CellProgram, Start
from bipoint.schemes.rays import exactly_at
from bipoint.schemes.tables import Tables
from bipoint.workers import stop_if_closed

# A climb keeps to a trust region: a step changes each price by at most the share `radius` of itself, and b by
# at most _B_PER_SHARE·radius. The radius starts at _RADIUS, and never passes _LARGEST_RADIUS.
_RADIUS, _LARGEST_RADIUS, _B_PER_SHARE = 0.2, 0.6, 0.1
MOST_STEPS = 60
# A steady mixture is the one that holds best throughout a trust region of this radius.
_NUDGE = 0.01
# With a greater ratio between two prices, the lesser would drown in the solver's tolerance.
_WIDEST_RATIO = 1e6
# The value still rises if it gains more than _RISE where a gap between the prices is made ten times as wide.
_RISE = 1e-4


@dataclass(frozen=True)
class PointValue:
    """The best mixture `x`, and the hardest instance: a mass for each client's row and for each ray.

    The value is infinite, and the arrays are empty, if no mixture keeps within k.
    """

    b: float
    prices: Floats
    value: float
    x: Floats
    client_masses: Floats
    ray_masses: Floats


def within_reach(prices: Floats) -> Floats:
    """Narrow the widest gaps between the prices as far as the solver needs. Close ones keep their ratios."""
    order = np.argsort(prices, kind="stable")
    gaps = np.diff(np.log(np.maximum(prices[order], np.finfo(float).tiny)))
    # Entry i of `widths` is how wide each other gap may be, if the i narrowest gaps stay as they are.
    ranked = np.sort(gaps)
    widths = (np.log(_WIDEST_RATIO) - (np.cumsum(ranked) - ranked)) / np.arange(len(gaps), 0, -1)
    return np.exp(np.cumsum([0, *np.minimum(gaps, widths.max(initial=0))]))[np.argsort(order)]


class Landscape:
    """Each solve starts from the basis of the last."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._start: Start | None = None

    def at(self, b: float, prices: Floats) -> PointValue:
        """The prices are scaled so that the least positive and the greatest have the product 1."""
        tables, prices = self.tables, prices / np.sqrt(prices[prices > 0].min() * prices.max())
        if (best := self._program(b, prices).solve()) is None:
            return PointValue(b, prices, np.inf, *[np.zeros(0)] * 3)
        self._start = best.start
        return PointValue(
            b, prices, best.value, best.x, best.unpriced_masses[: len(tables.clients)], best.masses
        )

    def climb(
        self, start: PointValue, low: float, high: float, tolerance: float = 1e-6, steps: int = MOST_STEPS
    ) -> PointValue:
        """To a local maximum with low ≤ b ≤ high, by linear programs in a trust region."""
        here, radius = start, _RADIUS
        for _ in range(steps):
            stop_if_closed()
            if here.value == np.inf or (step := self._step(here, low, high, radius)) is None:
                break
            promise, there = step
            if promise < tolerance:
                break
            gain = there.value - here.value
            here = there if gain > 0 else here
            if not promise / 4 < gain < 3 * promise / 4:
                radius = min(2 * radius, _LARGEST_RADIUS) if gain > promise / 2 else radius / 3
        return here

    def steady_mixture(self, peak: PointValue, low: float, high: float) -> Floats:
        """A peak has many best mixtures. This one holds as the point moves, and so uses all that binds."""
        with suppress(SolverError):
            if best := self._linearised(peak, low, high, _NUDGE)[0].optimum():
                return best.x[: self.tables.width]
        return peak.x

    def rising_prices(self, peak: PointValue) -> list[int]:
        """The schemes whose prices would have gone on rising, and the value with them, but for their limit.

        There are none if the climb has ended at a true peak, or where the value has levelled off.
        """
        if peak.value == np.inf or peak.prices.max() < peak.prices.min() * _WIDEST_RATIO / 10:
            return []
        for least in np.unique(peak.prices)[:0:-1]:
            dear = peak.prices >= least
            with suppress(SolverError):
                if self.at(peak.b, peak.prices * 10.0**dear).value > peak.value + _RISE:
                    return np.flatnonzero(dear).tolist()
        return []

    def _program(self, b: float, prices: Floats) -> CellProgram:
        return CellProgram(exactly_at(self.tables, b), prices[None], self._start)

    def _step(
        self, here: PointValue, low: float, high: float, radius: float
    ) -> tuple[float, PointValue] | None:
        """The rise that the best step promises, and where it leads."""
        program, ends = self._linearised(here, low, high, radius)
        if (best := program.optimum()) is None:
            return None
        *shares, move = (program.foreign_masses(best).reshape(ends.shape) * ends).sum(axis=0)
        prices = here.prices * (1 + np.array(shares))
        there = self.at(min(max(here.b + float(move), low), high), within_reach(prices))
        return float(best.x[self.tables.width :].sum()) - here.value, there

    def _linearised(
        self, here: PointValue, low: float, high: float, radius: float
    ) -> tuple[CellProgram, Floats]:
        """The program of the best step, and the least and the greatest step in each price and in b.

        The adversary's program is bilinear in the masses and the point. Linearising it adds to the objective
        the greatest of step·slope for each coordinate, and the multipliers of those terms are the step.
        """
        tables, count = self.tables, self.tables.count
        by_column = tables.counts_by_column(here.ray_masses)
        by_column[:count] -= here.ray_masses @ tables.ray_k.at(here.b)
        slopes = np.zeros((count + 1, tables.width + 1))
        slopes[tables.owner, np.arange(tables.width)] = by_column * here.prices[tables.owner]
        slopes[-1, :count] = -(here.ray_masses @ tables.ray_k.slope) * here.prices
        slopes[-1, -1] = -here.client_masses @ tables.allowed.slope[: len(tables.clients)]
        reach = np.append(np.full(tables.count, radius), radius * _B_PER_SHARE)
        ends = np.array([-reach, reach])
        ends[:, -1] = np.clip(ends[:, -1], low - here.b, high - here.b)
        program, steps = self._program(here.b, here.prices), len(reach)
        program.solver.add_columns(np.ones(steps), np.full(steps, -np.inf), np.full(steps, np.inf))
        program.add_foreign(np.vstack([np.hstack([end[:, None] * slopes, -np.eye(steps)]) for end in ends]))
        return program, ends
