"""What becomes of one cell: a leaf, a cut, or a point where the search must stop.

The *gap* of a cell is the bound less the value at the centre of its cone. The *loss* is what it costs, on top
of that value, to serve the whole cone and the whole range of b with one mixture.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import TypeGuard

import numpy as np

from bipoint.driver.goal import Branch, Cut
from bipoint.model.errors import InputError
from bipoint.proof.certificate import RangeClaim
from bipoint.proof.mixture import PriceCell, check_mixture
from bipoint.proof.scheme_reader import parse_mixture
from bipoint.schemes.caps import Caps, capped, caps_for
from bipoint.schemes.cone import Cone
from bipoint.schemes.cuts import best_cut
from bipoint.schemes.hint import Hint, unpacked
from bipoint.schemes.integers import leaves
from bipoint.schemes.point import Landscape, PointValue
from bipoint.schemes.program import CellProgram, Solution, Start
from bipoint.schemes.rays import RayTests, fitted, with_room
from bipoint.schemes.tables import tables_for

_HALVE_B = ()
# The first end of b leaves this room, times the square of the cell's width in b.
_ROOM = 0.6
# If the second end cannot be fitted, the first spends this share of what it has left on more room.
_SHARE_FOR_ROOM = 0.8
# b is halved if the room costs this share of the gap, and this share of what the cone's width costs.
_SHARE_OF_GAP, _SHARE_OF_LOSS = 0.5, 0.3
# If a centre fails in a narrower range of b, only the room that a leaf needs for rounding is lacking.
_NARROWEST_B = 1e-4
# So thin a gap suggests the foot of a peak above the bound, along which cuts would creep. A climb finds it.
_SUSPECT_GAP, _CLIMB_EVERY = 2e-4, 4
# The best mixture for a whole cone may give some schemes no weight. If the centre can do without them too,
# and still keep this share of its gap, then their prices do not matter, and the cut is among the others.
_LEAN_SHARE = 0.4
_THRIFT = 1e-3

Outcome = str | Branch | PointValue


class Visit:
    """One cell. Its two ends of b are solved in turn, first the one that was harder in its parent."""

    def __init__(self, claim: RangeClaim, cell: PriceCell, cone: Cone, hint: tuple[int, ...]) -> None:
        self.claim, self.cell, self.cone, self.bound = claim, cell, cone, float(claim.bound)
        self.tables = tables_for(claim.range)
        self.hint, self.ends = unpacked(hint, self.tables), (float(cell.low), float(cell.high))
        self.room = _ROOM * float(cell.high - cell.low) ** 2
        self.caps: Caps = {}

    def decide(self) -> Outcome:
        """A point that is returned has a value above the bound, or too close to it."""
        end = self.hint.end
        tests = with_room(self.tables, self.ends[end], self.room)
        # Half of all cells are leaves, and one with no caps does not need the solution at its centre.
        start = None if self.hint.capped else self.hint.corners
        whole = self._at_corners(tests, start) if start else None
        if self._holds(whole):
            return self._other_end(1 - end, whole, self.hint.centre)
        centre = self._at_centre(tests, self.hint.centre, {})
        if not self._holds(centre):
            return self._after_failing_centre(end)
        self.caps = caps_for(self.cone, centre, self.bound)
        if self.caps or not start:
            whole = self._at_corners(tests, self.hint.corners or centre.start)
        if not self._holds(whole):
            return self._branch(end, tests, centre, whole)
        return self._other_end(1 - end, whole, centre.start)

    def _other_end(self, end: int, first: Solution, centre_start: Start | None) -> Outcome:
        b, first_b = self.ends[end], self.ends[1 - end]
        second = self._at_corners(fitted(self.tables, b, first_b, first.x), first.start)
        if self._holds(second) and (line := self._leaf(end, second, first)):
            return line
        tests = with_room(self.tables, b, self.room)
        whole = self._at_corners(tests, self._start_of(second, first))
        if self._holds(whole) and (cost := self._cost_of_room(first, first_b)) > 0:
            room = self.room * (1 + _SHARE_FOR_ROOM * (self.bound - first.value) / cost)
            roomier = self._at_corners(with_room(self.tables, first_b, room), first.start)
            if self._holds(roomier):
                second = self._at_corners(fitted(self.tables, b, first_b, roomier.x), whole.start)
                if self._holds(second) and (line := self._leaf(end, second, roomier)):
                    return line
        centre = self._at_centre(tests, centre_start, {})
        if not self._holds(centre):
            return self._after_failing_centre(end)
        if self._holds(whole) and not self._holds(second):
            return Branch(_HALVE_B, Hint(end, bool(self.caps), centre.start, whole.start).packed())
        return self._branch(end, tests, centre, whole)

    def _start_of(self, second: Solution | None, first: Solution) -> Start:
        """The second end's start serves if it has none of the tests that only a fitted end has."""
        plain = second and second.start.tests.max(initial=0) < len(self.tables.rays)
        return second.start if second and plain else first.start

    def _holds(self, solution: Solution | None) -> TypeGuard[Solution]:
        return solution is not None and solution.value <= self.bound

    def _at_centre(
        self, tests: RayTests, start: Start | None, caps: Caps, banned: Collection[int] = ()
    ) -> Solution | None:
        return CellProgram(tests, capped(self.cone.centre, caps)[None], start, caps, banned, _THRIFT).solve()

    def _at_corners(self, tests: RayTests, start: Start) -> Solution | None:
        corners = capped(self.cone.corners, self.caps)
        return CellProgram(tests, corners, start, self.caps, thrift=_THRIFT).solve()

    def _leaf(self, end: int, here: Solution, there: Solution) -> str | None:
        mixtures = np.array([there.x, here.x] if end else [here.x, there.x])
        for line in leaves(self.tables, self.ends, mixtures, self.caps, self.bound):
            # Some conditions hold only with equality, so floating point cannot vouch for a leaf.
            with suppress(InputError):
                check_mixture(self.claim, self.cell, *parse_mixture(line))
                return line
        return None

    def _cost_of_room(self, solution: Solution, b: float) -> float:
        """By how much the room raises the solution's value, to first order."""
        priced = self.tables.roomy(b) @ (solution.weights * capped(self.cone.centre, self.caps))
        return float(self.room * solution.masses @ (self.tables.ray_k.slope * priced))

    def _after_failing_centre(self, end: int) -> Outcome:
        peak = self._peak()
        hopeless = peak.value > self.bound or self.ends[1] - self.ends[0] < _NARROWEST_B
        return peak if hopeless else Branch(_HALVE_B, replace(self.hint, end=end).packed())

    def _branch(self, end: int, tests: RayTests, centre: Solution, whole: Solution | None) -> Outcome:
        gap, depth = self.bound - centre.value, self.cell.cone.depth
        if gap < _SUSPECT_GAP and depth % _CLIMB_EVERY == 0 and (peak := self._peak()).value > self.bound:
            return peak
        hint = Hint(end, bool(self.caps), centre.start, whole.start if whole else None).packed()
        by_width, by_cone = (
            self._cost_of_room(centre, tests.b),
            whole.value - centre.value if whole else np.inf,
        )
        if by_width > max(_SHARE_OF_GAP * (gap + by_width), _SHARE_OF_LOSS * by_cone):
            return Branch(_HALVE_B, hint)
        return Branch(self._cut(tests, centre, whole), hint)

    def _cut(self, tests: RayTests, centre: Solution, whole: Solution | None) -> Cut:
        gap = self.bound - centre.value
        if whole and (centre.used & ~whole.used).any():
            # The caps' loss counts, or cuts could creep for ever towards a leaf that just fails.
            lean = self._at_centre(tests, centre.start, self.caps, np.flatnonzero(~whole.used))
            centre = lean if lean and self.bound - lean.value > _LEAN_SHARE * gap else centre
        return best_cut(self.cone, self.cell.cone.depth, centre, whole, self.caps) or _HALVE_B

    def _peak(self) -> PointValue:
        landscape, (low, high) = Landscape(self.tables), self.ends
        starts = (landscape.at(b, self.cone.centre) for b in (low, (low + high) / 2, high))
        start = max(starts, key=lambda point: point.value)
        return landscape.climb(start, float(self.claim.range.low), float(self.claim.range.high))
