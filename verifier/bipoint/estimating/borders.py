"""Better borders between the ranges of b, and between a range and the NLP. Every figure is an estimate.

At each border, the side with the higher value hands some b to the other side, for as long as that lowers
the higher of their two values. The schemes' greatest value never rises by this. The NLP's proofs are the
cheaper ones, so it gives up b only while its value is above that of all schemes. Then it does so even if its
value does not fall at once, since its peak may lie several steps away.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from flint import fmpq

from bipoint.estimating.schemes import nlp_maxima
from bipoint.model.schemes import Coin, SchemeRange
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.schemes.descent import (
    GRID,
    NEGLIGIBLE,
    STEPS,
    coins_of,
    is_valid,
    least_large_coin,
    peaks_below,
    places_of,
)
from bipoint.schemes.survey import Place


@dataclass(frozen=True)
class Side:
    """A range with its highest `value`, and the `places` of its peaks. The NLP's ranges have no places."""

    setting: SchemeRange
    value: float
    places: tuple[Place, ...] = ()


class Borders:
    """The `sides` cover every b, in order. They are the ranges of schemes, and the NLP's gaps between them.

    The first and the last side are the NLP's even if they are empty, so that it can take b near 0 or 1.
    """

    def __init__(self, ranges: Sequence[Side], nlp_g: tuple[fmpq, ...], search: MaximumSearch) -> None:
        self._search, self.sides = search, list[Side]()
        reached = fmpq(0)
        for side in ranges:
            if not self.sides or reached < side.setting.low:
                self.sides.append(self._nlp_side(SchemeRange(reached, side.setting.low, nlp_g)))
            self.sides.append(side)
            reached = side.setting.high
        self.sides.append(self._nlp_side(SchemeRange(reached, fmpq(1), nlp_g)))

    def tuned(self) -> list[Side]:
        """The ranges of schemes, in their order, once no step of any border helps."""
        for step in STEPS:
            while [left for left in range(len(self.sides) - 1) if self._move(left, fmpq(step, GRID))]:
                pass
        return [side for side in self.sides if side.setting.schemes]

    def _move(self, left: int, step: fmpq) -> bool:
        """Move the border after the side number `left` into the higher side, if that helps."""
        pair = self.sides[left : left + 2]
        giver, taker = (0, 1) if pair[0].value > pair[1].value else (1, 0)
        top = max(side.value for side in self.sides if side.setting.schemes)
        nlp_gives = not pair[giver].setting.schemes
        if nlp_gives and pair[giver].value <= top:
            return False
        low, border, high = pair[0].setting.low, pair[0].setting.high, pair[1].setting.high
        border = min(max(fmpq(((border + step * (giver - taker)) * GRID).ceil(), GRID), low), high)
        settings = replace(pair[0].setting, high=border), _starting_at(pair[1].setting, border)
        bar, moved = inf if nlp_gives else pair[giver].value - NEGLIGIBLE, {}
        for place in (giver, taker):
            limit = min(bar, top + NEGLIGIBLE) if settings[place].schemes else bar
            if (side := self._side_below(limit, settings[place], pair[place].places, border)) is None:
                return False
            moved[place] = side
        self.sides[left : left + 2] = moved[0], moved[1]
        return True

    def _side_below(
        self, bar: float, setting: SchemeRange, places: Sequence[Place], border: fmpq
    ) -> Side | None:
        """None if the range is not valid, or its value reaches `bar`."""
        if not setting.schemes:
            return side if (side := self._nlp_side(setting)).value < bar else None
        if setting.low == setting.high or not is_valid(setting):
            return None
        # A peak may lie on the new border, where no earlier climb could go.
        starts = [*places, *((float(border), prices) for _, prices in places[:1])]
        self._search.heading = "moving the borders: "
        (peaks,) = self._search.each(partial(peaks_below, bar, starts), [setting], f"b = {float(border):g}")
        if not peaks:
            return None
        found = places_of(peaks)
        return Side(setting, peaks[0].value, (*found, *places[len(found) :]))

    def _nlp_side(self, gap: SchemeRange) -> Side:
        return Side(gap, nlp_maxima(self._search, [gap])[gap][0] if gap.low < gap.high else -inf)


def _starting_at(setting: SchemeRange, low: fmpq) -> SchemeRange:
    """The largest coin follows 1 − low if it lay on that edge, or would otherwise fall below it."""
    largest, edge = max(coins_of(setting), default=None), least_large_coin(low)
    if largest is None or not 1 - setting.low <= largest <= max(edge, least_large_coin(setting.low)):
        return replace(setting, low=low)
    schemes = tuple(Coin(edge) if scheme == Coin(largest) else scheme for scheme in setting.schemes)
    return replace(setting, low=low, schemes=schemes)
