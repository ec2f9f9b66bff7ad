"""Better breakpoints and coins for one range of b, by a pattern search. Every figure is an estimate.

The value is the highest of several peaks, and has cliffs: just below 1 − b, a coin cannot keep within k. So
no slopes are used. A *poll* tries a step along each number, or else along each pair, and judges it by climbs
from the known peaks. When the least step fails, a survey looks for peaks that these have missed. Only a
survey can make a design the best, and the first to be surveyed is the user's own.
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
from bipoint.schemes.survey import Place, RangeSurvey, distinct
from bipoint.schemes.tables import tables_for

# The breakpoints and then the coins, as exact text.
Design = tuple[str, ...]

# A number that moves becomes a whole multiple of 1/_GRID. The steps are in those units.
_GRID, _STEPS = 1000, (40, 20, 10, 5, 2)
# Climbs can end this far short of a peak, so a smaller gain is none.
_NEGLIGIBLE = 1e-5
_MOST_SURVEYS, _MOST_PEAKS = 6, 3
# A climb that is this far below the highest after these steps is given up.
_HOPELESS, _FIRST_STEPS = 0.003, 4
_DEAR_COINS = 1e4


@dataclass
class Descent:
    """All that the search of one range carries from one step to the next, and so what a checkpoint holds.

    `here` has the height `value` at the highest of its `peaks`. Each survey adds to the `blockers`, which are
    tried ever after, since a peak may vanish and come back. `poll` counts two for each of the steps.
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


def design_of(own: SchemeRange) -> Design:
    coins = (scheme.x for scheme in own.schemes if isinstance(scheme, Coin))
    return tuple(map(format_rational, (*own.g, *coins)))


def redesigned(own: SchemeRange, design: Design) -> SchemeRange:
    numbers = map(parse_rational, design)
    g = tuple(next(numbers) for _ in own.g)
    schemes = tuple(Coin(next(numbers)) if isinstance(scheme, Coin) else scheme for scheme in own.schemes)
    return replace(own, g=g, schemes=schemes)


def advance(own: SchemeRange, state: Descent, search: RangeSurvey, starts: int) -> None:
    """One poll or one survey."""
    if state.surveys and state.poll < 2 * len(_STEPS):
        _poll(own, state, search)
    elif state.surveys and state.here == state.best:
        state.settled = True
    else:
        _survey(own, state, search, starts)


def _survey(own: SchemeRange, state: Descent, search: RangeSurvey, starts: int) -> None:
    here = redesigned(own, state.here)
    peaks = search.explore(here, starts, search.follow(here, state.peaks))
    height = peaks[0].value
    confirmed = state.surveys > 0 and height < state.value + 2 * _NEGLIGIBLE
    state.surveys += 1
    state.blockers = [*_places(peaks), *state.blockers]
    if height < state.best_value:
        state.best, state.best_value = state.here, height
    else:
        # The best design may have this peak too, unknown to its own survey.
        peaks = search.follow(redesigned(own, state.best), _places(peaks))
        state.best_value = max([state.best_value, *(peak.value for peak in peaks)])
    if state.best == design_of(own):
        state.before = state.best_value
    # If the survey has found a higher peak, the descent begins again, with that peak in view.
    state.here, state.value, state.peaks = state.best, state.best_value, _places(peaks)
    state.poll, state.settled = 0, confirmed


def _poll(own: SchemeRange, state: Descent, search: RangeSurvey) -> None:
    level, paired = divmod(state.poll, 2)
    designs = [*dict.fromkeys(_neighbours(own, state.here, _STEPS[level], bool(paired)))]
    designs = [design for design in designs if design != state.here and _is_valid(redesigned(own, design))]
    judge = partial(_peaks_below, state.value - _NEGLIGIBLE, [*state.peaks, *state.blockers])
    outcomes = search.each(judge, [redesigned(own, design) for design in designs], "trying steps")
    better = [(peaks, design) for peaks, design in zip(outcomes, designs, strict=True) if peaks]
    if better:
        peaks, state.here = min(better, key=lambda found: found[0][0].value)
        state.value, state.peaks, state.poll = peaks[0].value, _places(peaks), 2 * level
    else:
        state.poll += 1


def _neighbours(own: SchemeRange, design: Design, step: int, paired: bool) -> Iterator[Design]:
    """The other numbers are rounded too: upwards, which keeps a coin off its cliff."""
    ticks = [int((parse_rational(number) * _GRID).ceil()) for number in design]
    moves: list[dict[int, int]] = [
        {axis: ticks[axis] + sign * step for axis, sign in zip(axes, signs, strict=True)}
        for axes in combinations(range(len(ticks)), 1 + paired)
        for signs in product((-1, 1), repeat=1 + paired)
    ]
    # Below the cliff the value need not depend on the coins at all, so each may leap to its top.
    top, coins = int(((1 - own.low) * _GRID).ceil()), range(len(own.g), len(ticks))
    if not paired and all(ticks[axis] != top for axis in coins):
        moves += [{axis: top} for axis in coins]
    for move in moves:
        yield tuple(format_rational(fmpq(move.get(axis, tick), _GRID)) for axis, tick in enumerate(ticks))


def _is_valid(own: SchemeRange) -> bool:
    coins = sorted(scheme.x for scheme in own.schemes if isinstance(scheme, Coin))
    return all(low < high for numbers in (own.g, coins) for low, high in pairwise([0, *numbers, 1]))


def _places(peaks: list[PointValue]) -> list[Place]:
    return [(peak.b, peak.prices) for peak in peaks[:_MOST_PEAKS]]


def _peaks_below(bar: float, places: list[Place], own: SchemeRange) -> list[PointValue]:
    """The peaks above the places, or none if one of them reaches `bar`."""
    landscape, low, high = Landscape(tables_for(own)), float(own.low), float(own.high)
    coins = np.array([isinstance(scheme, Coin) for scheme in own.schemes])
    cliff = typical_prices(own) * _DEAR_COINS**coins
    peaks: list[PointValue] = []
    for b, prices in [*places, (low, cliff), (high, cliff)]:
        peak = landscape.climb(landscape.at(b, prices), low, high, steps=_FIRST_STEPS)
        if peak.value < bar and (not peaks or peak.value > peaks[0].value - _HOPELESS):
            peak = landscape.climb(peak, low, high)
        if peak.value >= bar:
            return []
        peaks = distinct([*peaks, peak])
    return peaks
