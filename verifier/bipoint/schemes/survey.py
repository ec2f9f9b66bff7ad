"""The global search for the peaks of one range of b.

Peaks hide at extreme prices, where a scheme that cannot keep within k drops out of the mixture. No slope
leads there from the ordinary peak, and their foothills lie below it. So the starts fall into *tiers* of
prices, in many patterns, and each gets a few steps before any is judged. Then the search hops from the
highest peaks, by moving some prices far up or down.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby

import numpy as np

from bipoint.climbing import Climber
from bipoint.lp.highs import Floats, SolverError
from bipoint.model.schemes import Coin, SchemeRange
from bipoint.schemes.cone import typical_prices
from bipoint.schemes.point import MOST_STEPS, Landscape, PointValue, within_reach
from bipoint.schemes.tables import tables_for

# A b, and a price for each scheme.
Place = tuple[float, Floats]

_STARTS_PER_SCHEME = 12
# The climbs race in heats of so many steps. After each heat, the highest third of them go on to the next.
_HEATS = (3, 8, MOST_STEPS)
# The prices of one tier are 10^d times those of the tier below, where d is drawn between these two numbers.
_DECADES = (1.0, 5.0)
# `climb_from_sample` starts from the highest of so many random points.
_SAMPLE = 12
# Its calls take these pairs of standard deviations in turn. The first of a pair is that of the logarithm of
# each price, and the second is that of a rise which the logarithms of all coins' prices share.
_SPREADS = ((0.1, 0.1), (0.4, 2.5), (0.4, 0.4), (1.0, 2.5))
# At each b of a curve, climbs start from the typical prices, and from the prices of so many peaks.
_PEAKS_IN_A_CURVE = 2


def climb_from_sample(setting: SchemeRange, number: int, seed: int = 0) -> PointValue:
    """One climb, from the highest of a few random points. The same `number` and `seed` give the same."""
    random, landscape = np.random.default_rng([seed, number]), Landscape(tables_for(setting))
    low, high = float(setting.low), float(setting.high)
    each, together = _SPREADS[number % len(_SPREADS)]
    coins = np.array([isinstance(scheme, Coin) for scheme in setting.schemes])
    logarithms = (
        random.normal(0, each, (_SAMPLE, len(coins))) + abs(random.normal(0, together, (_SAMPLE, 1))) * coins
    )
    # Peaks often lie at an end of the range, so the ends are drawn more often.
    places = np.clip(low + (high - low) * random.uniform(-0.25, 1.25, _SAMPLE), low, high)
    sample = map(landscape.at, places.tolist(), typical_prices(setting) * np.exp(logarithms))
    return landscape.climb(max(sample, key=lambda point: point.value), low, high)


def usual_starts(setting: SchemeRange) -> int:
    return _STARTS_PER_SCHEME * len(setting.schemes)


def distinct(points: Iterable[PointValue], apart: float = 1e-5) -> list[PointValue]:
    """Highest first. Peaks lie on long flat ridges, so heights tell them apart better than places do."""
    kept: list[PointValue] = []
    for point in sorted(points, key=lambda point: -point.value):
        if not kept or point.value < kept[-1].value - apart:
            kept.append(point)
    return kept


def places_within(setting: SchemeRange, places: Iterable[Place]) -> list[Place]:
    """A place that a moved border has left outside the range comes to lie on that border."""
    return [(min(max(b, float(setting.low)), float(setting.high)), prices) for b, prices in places]


class RangeSurvey(Climber):
    """`explore` and `follow` return distinct peaks, the highest first."""

    def explore(
        self, setting: SchemeRange, starts: int, known: Sequence[PointValue] = ()
    ) -> list[PointValue]:
        """Two thirds of the starts are fresh, and the rest are hops."""
        hops, typical = starts // 3, typical_prices(setting)
        fresh = [
            self._start(setting, typical * self.random.lognormal(0, 0.25, len(typical)), tiers)
            for tiers in self._patterns(setting, starts - hops)
        ]
        peaks = distinct([*known, *self._race(setting, fresh, "searching the prices")])
        if not peaks:
            raise SolverError
        if hops and peaks[0].value < np.inf:
            beside = [self._hop(setting, peaks[hop % min(len(peaks), 3)]) for hop in range(hops)]
            peaks = distinct([*peaks, *self._race(setting, beside, "searching near the top")])
        return peaks

    def follow(self, setting: SchemeRange, places: Sequence[Place]) -> list[PointValue]:
        """The peaks that lie above these places, such as those of a range with other coins."""
        starts = [[place] for place in places]
        return distinct(
            filter(None, self.each(partial(_climb, setting, MOST_STEPS), starts, "following peaks"))
        )

    def at_each_b(
        self, setting: SchemeRange, grid: Sequence[float], peaks: Sequence[PointValue]
    ) -> list[PointValue]:
        """The highest point found with b held at each value of the `grid`, unless all its climbs fail."""
        prices = [typical_prices(setting), *(peak.prices for peak in peaks[:_PEAKS_IN_A_CURVE])]
        starts = [(b, start) for b in grid for start in prices]
        ends = filter(None, self.each(partial(_climb_in_prices, setting), starts, "drawing the curve"))
        return [distinct(at_b)[0] for _, at_b in groupby(ends, key=lambda point: point.b)]

    def _patterns(self, setting: SchemeRange, count: int) -> list[Floats]:
        """A pattern gives each scheme's tier.

        The first patterns raise no scheme, all coins, one scheme, or all but one. The rest are random.
        """
        coins = np.array([isinstance(scheme, Coin) for scheme in setting.schemes], float)
        alone = np.eye(len(coins))
        fixed = [0 * coins, coins, 0 * coins, coins, *alone, *(1 - alone), 1 - coins, 0 * coins][:count]
        drawn = (self.random.integers(2 + i % 2, size=len(coins)) for i in range(count - len(fixed)))
        return [*fixed, *(tiers.astype(float) for tiers in drawn)]

    def _start(self, setting: SchemeRange, prices: Floats, tiers: Floats) -> list[Place]:
        """A scheme's failure to keep within k is worst at an end of the range, and may show only there."""
        low, high = float(setting.low), float(setting.high)
        places = (low, self.random.uniform(low, high), high)
        return [(b, prices * 10 ** (tiers * self.random.uniform(*_DECADES))) for b in places]

    def _hop(self, setting: SchemeRange, peak: PointValue) -> list[Place]:
        """Move one or two prices by a tier, or else all of them a little."""
        count = len(peak.prices)
        tiers, moved = np.zeros(count), self.random.permutation(count)[: self.random.integers(3)]
        tiers[moved] = self.random.choice([-0.5, 0.5], len(moved))
        noise = self.random.lognormal(0, 0.1 if len(moved) else 0.3, count)
        return self._start(setting, peak.prices * noise, tiers)

    def _race(self, setting: SchemeRange, starts: Sequence[Sequence[Place]], task: str) -> list[PointValue]:
        """A climb that fails in a later heat keeps the height that it had reached."""
        first, *later = _HEATS
        reached = distinct(filter(None, self.each(partial(_climb, setting, first), starts, task)))
        for heat, steps in enumerate(later, start=1):
            leaders = reached[: max(len(starts) // 3**heat, 2)]
            places = [[(point.b, point.prices)] for point in leaders]
            ends = self.each(partial(_climb, setting, steps), places, task)
            reached = distinct(end or point for end, point in zip(ends, leaders, strict=True))
        return reached


def _climb(setting: SchemeRange, steps: int, places: Sequence[Place]) -> PointValue:
    """The climb starts from the highest of the places."""
    landscape, low, high = Landscape(tables_for(setting)), float(setting.low), float(setting.high)
    starts = (landscape.at(b, within_reach(prices)) for b, prices in places_within(setting, places))
    return landscape.climb(max(starts, key=lambda point: point.value), low, high, steps=steps)


def _climb_in_prices(setting: SchemeRange, place: Place) -> PointValue:
    landscape, (b, prices) = Landscape(tables_for(setting)), place
    return landscape.climb(landscape.at(b, prices), b, b)
