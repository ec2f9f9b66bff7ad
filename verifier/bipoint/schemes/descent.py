"""Better breakpoints, coins and knots for one range of b, by a pattern search. Every figure is an estimate.

The value is the highest of several peaks. It also has cliffs: a coin just below 1 − b cannot keep within k,
and a route changes when a knot passes a threshold. So no slopes are used. A *poll* tries a step along each
number, or else along pairs of numbers, and judges it by climbs from the known peaks. When the least step
fails, a survey looks for peaks that these climbs have missed. Only a survey can make a design the best, and
the first design to be surveyed is the user's.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations, pairwise, product

import numpy as np
from flint import fmpq

from bipoint.model.numbers import format_rational, parse_rational
from bipoint.model.schemes import Coin, SchemeRange
from bipoint.schemes.cone import typical_prices
from bipoint.schemes.point import Landscape, PointValue
from bipoint.schemes.survey import Place, RangeSurvey, distinct, places_within
from bipoint.schemes.tables import tables_for

# A range's breakpoints, its coins, its inner knots, and its least and greatest b, as exact text.
Design = tuple[str, ...]

# A number that moves becomes a whole multiple of 1/GRID. The steps are in those units, the longest first.
GRID, STEPS = 1000, (40, 20, 10, 5, 2)
# A climb can end this far short of its peak, so a design whose value falls by less has gained nothing.
NEGLIGIBLE = 1e-5
_MOST_SURVEYS, _MOST_PEAKS = 6, 3
# A climb is given up if, after _FIRST_STEPS steps, it is more than _HOPELESS below the highest peak so far.
_HOPELESS, _FIRST_STEPS = 0.003, 4
# A coin that cannot keep within k shows itself where the coins' prices are this many times the typical ones.
_DEAR_COINS = 1e4


@dataclass
class Descent:
    """All that the search of one range carries from one step to the next, and so what a checkpoint holds.

    The design `here` has the height `value` at the highest of its `peaks`. Each survey adds its peaks to the
    `blockers`, which are tried ever after, since a peak may vanish and come back. `poll` is the number of the
    next poll: each length of step has one poll along single numbers, and then one along pairs.
    """

    here: Design
    best: Design
    before: float = np.inf
    best_value: float = np.inf
    value: float = np.inf
    peaks: list[Place] = field(default_factory=list)
    blockers: list[Place] = field(default_factory=list)
    poll: int = 0
    surveys: int = 0
    settled: bool = False

    @property
    def done(self) -> bool:
        return self.settled or self.surveys == _MOST_SURVEYS

    @property
    def places(self) -> list[Place]:
        return [*self.peaks, *self.blockers]

    def complete(self, setting: SchemeRange) -> None:
        """Older checkpoints list only breakpoints and coins. The rest of a design is then the user's."""
        if rest := design_of(setting)[len(self.best) :]:
            self.here, self.best = self.here + rest, self.best + rest
            self.poll, self.settled = 0, False


def coins_of(setting: SchemeRange) -> list[fmpq]:
    return [scheme.x for scheme in setting.schemes if isinstance(scheme, Coin)]


def design_of(setting: SchemeRange) -> Design:
    numbers = (*setting.g, *coins_of(setting), *setting.knots[1:-1], setting.low, setting.high)
    return tuple(map(format_rational, numbers))


def redesigned(setting: SchemeRange, design: Design) -> SchemeRange:
    numbers = map(parse_rational, design)
    g = tuple(next(numbers) for _ in setting.g)
    schemes = tuple(Coin(next(numbers)) if isinstance(scheme, Coin) else scheme for scheme in setting.schemes)
    *knots, low, high = numbers
    return replace(setting, low=low, high=high, g=g, schemes=schemes, knots=(fmpq(0), *knots, fmpq(1)))


def is_valid(setting: SchemeRange) -> bool:
    lists = setting.g, sorted(coins_of(setting)), setting.knots[1:-1]
    return all(low < high for numbers in lists for low, high in pairwise([0, *numbers, 1]))


def least_large_coin(low: fmpq) -> fmpq:
    """The least coin on the grid that keeps within k for every b from `low` on. It is 1 − low, rounded up."""
    return fmpq(((1 - low) * GRID).ceil(), GRID)


def advance(setting: SchemeRange, state: Descent, search: RangeSurvey, starts: int) -> None:
    """Make one poll or one survey. `setting` is the range as the user gave it."""
    if state.surveys and state.poll < 2 * len(STEPS):
        _poll(setting, state, search)
    elif state.surveys and state.here == state.best:
        state.settled = True
    else:
        _survey(setting, state, search, starts)


def _survey(setting: SchemeRange, state: Descent, search: RangeSurvey, starts: int) -> None:
    here = redesigned(setting, state.here)
    peaks = search.explore(here, starts, search.follow(here, state.peaks))
    height = peaks[0].value
    confirmed = state.surveys > 0 and height < state.value + 2 * NEGLIGIBLE
    state.surveys += 1
    state.blockers = [*places_of(peaks), *state.blockers]
    if height < state.best_value:
        state.best = state.here
        _record(setting, state, height)
    else:
        # The best design may have this peak too, although its survey did not find it.
        peaks = try_on_best(setting, state, search, places_of(peaks))
    # If the survey has found a higher peak, the descent begins again, with that peak in view.
    state.here, state.value, state.peaks = state.best, state.best_value, places_of(peaks)
    state.poll, state.settled = 0, confirmed


def try_on_best(
    setting: SchemeRange, state: Descent, search: RangeSurvey, places: list[Place]
) -> list[PointValue]:
    """Climb from the places in the best design, and raise its value if a peak found there is higher."""
    peaks = search.follow(redesigned(setting, state.best), places)
    _record(setting, state, max([state.best_value, *(peak.value for peak in peaks)]))
    return peaks


def _record(setting: SchemeRange, state: Descent, best_value: float) -> None:
    state.best_value = best_value
    if state.best == design_of(setting):
        state.before = best_value


def _poll(setting: SchemeRange, state: Descent, search: RangeSurvey) -> None:
    level, paired = divmod(state.poll, 2)
    here = redesigned(setting, state.here)
    near = (redesigned(setting, design) for design in _neighbours(here, STEPS[level], bool(paired)))
    trials = [trial for trial in dict.fromkeys(near) if trial != here and is_valid(trial)]
    judge = partial(peaks_below, state.value - NEGLIGIBLE, state.places)
    outcomes = search.each(judge, trials, "trying steps")
    if better := [(peaks, trial) for peaks, trial in zip(outcomes, trials, strict=True) if peaks]:
        peaks, trial = min(better, key=lambda found: found[0][0].value)
        state.here, state.value, state.peaks = design_of(trial), peaks[0].value, places_of(peaks)
        state.poll = 2 * level
    else:
        state.poll += 1


def _neighbours(here: SchemeRange, step: int, paired: bool) -> Iterator[Design]:
    """The borders stay. The other numbers are rounded up to the grid, so that no coin falls below 1 − b."""
    *numbers, low, high = design_of(here)
    ticks = [int((parse_rational(number) * GRID).ceil()) for number in numbers]
    coins = range(len(here.g), len(here.g) + len(coins_of(here)))
    groups = _pairs(len(here.g), coins.stop, len(ticks)) if paired else combinations(range(len(ticks)), 1)
    moves: list[dict[int, int]] = [
        {axis: ticks[axis] + sign * step for axis, sign in zip(axes, signs, strict=True)}
        for axes in groups
        for signs in product((-1, 1), repeat=len(axes))
    ]
    # The largest coin is best at exactly 1 − b for the range's least b. While every coin is smaller, the
    # value need not change with a coin, and then no short step leads to that best one. So a coin may jump.
    target = int((least_large_coin(here.low) * GRID).ceil())
    if not paired and all(ticks[axis] != target for axis in coins):
        moves += [{axis: target} for axis in coins]
    for move in moves:
        moved = (format_rational(fmpq(move.get(axis, tick), GRID)) for axis, tick in enumerate(ticks))
        yield *moved, low, high


def _pairs(first_coin: int, first_knot: int, count: int) -> Iterator[tuple[int, ...]]:
    """The places in a design of the numbers that move together.

    A knot moves only with a breakpoint, which sets the q at which routes change, or with the knot beside it.
    """
    for one, other in combinations(range(count), 2):
        if other < first_knot or one < first_coin or first_knot <= one == other - 1:
            yield one, other


def places_of(peaks: list[PointValue]) -> list[Place]:
    return [(peak.b, peak.prices) for peak in peaks[:_MOST_PEAKS]]


def peaks_below(bar: float, places: list[Place], setting: SchemeRange) -> list[PointValue]:
    """The peaks to which climbs from the places lead, the highest first, or none if one reaches `bar`."""
    landscape, low, high = Landscape(tables_for(setting)), float(setting.low), float(setting.high)
    coins = np.array([isinstance(scheme, Coin) for scheme in setting.schemes])
    dear = typical_prices(setting) * _DEAR_COINS**coins
    peaks: list[PointValue] = []
    for b, prices in [*places_within(setting, places), (low, dear), (high, dear)]:
        # A climb only rises, so one that starts at the bar need not be made.
        if (peak := landscape.at(b, prices)).value < bar:
            peak = landscape.climb(peak, low, high, steps=_FIRST_STEPS)
        if peak.value < bar and (not peaks or peak.value > peaks[0].value - _HOPELESS):
            peak = landscape.climb(peak, low, high)
        if peak.value >= bar:
            return []
        peaks = distinct([*peaks, peak])
    return peaks
