"""The tree of one range of b, as the driver sees it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bipoint.driver.goal import DEFAULT_MAX_DEPTH, Branch, Cut, Goal, Stop, Task
from bipoint.files.scheme_files import range_lines
from bipoint.lp.highs import Floats, SolverError
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import RangeClaim
from bipoint.proof.mixture import PriceCell, check_mixture
from bipoint.proof.scheme_reader import HALVE_B, parse_cut, parse_mixture
from bipoint.schemes.cone import Cone, typical_prices
from bipoint.schemes.cuts import best_cut, widest_ratio
from bipoint.schemes.decide import Visit
from bipoint.schemes.point import PointValue
from bipoint.schemes.survey import climb_from_sample

SEARCH_VERSION = 2
_CLIMBS = 12


@dataclass(frozen=True)
class SchemesGoal(Goal[PriceCell]):
    """A stop's point is b, and then the prices."""

    claim: RangeClaim
    max_depth: int = DEFAULT_MAX_DEPTH

    def identity(self) -> list[str]:
        return ["kind schemes", f"bound {format_rational(self.claim.bound)}", *range_lines(self.claim.range)]

    def root(self) -> PriceCell:
        return PriceCell.root(self.claim.range)

    def split_line(self, cut: Cut) -> str:
        return super().split_line(cut) if cut else HALVE_B

    def cut_of(self, cell: PriceCell, line: str) -> Cut:
        return parse_cut(line, cell)

    def audit_leaf(self, cell: PriceCell, line: str) -> None:
        check_mixture(self.claim, cell, *parse_mixture(line))

    @property
    def climbs(self) -> int:
        return _CLIMBS

    @property
    def climbs_ahead(self) -> int:
        return 2

    def hunt(self, number: int) -> Stop | None:
        with suppress(SolverError):
            if (peak := climb_from_sample(self.claim.range, number)).value > float(self.claim.bound):
                return self._stop_at("", peak)
        return None

    def visit(self, task: Task, cell: PriceCell) -> str | Branch | Stop:
        cone = Cone(np.array(cell.cone.corners, float), typical_prices(self.claim.range))
        with np.errstate(all="ignore"):
            try:
                outcome = Visit(self.claim, cell, cone, task.hint).decide()
            except SolverError:
                outcome = Branch(best_cut(cone, cell.cone.depth))
        if isinstance(outcome, PointValue):
            return self._stop_at(task.address, outcome)
        if isinstance(outcome, str):
            return outcome
        if cell.cone.depth >= self.max_depth or (cut := _allowed_cut(cell, cone, outcome.cut)) is None:
            return Stop(task.address, _point(float(cell.low + cell.high) / 2, cone.centre))
        return Branch(cut, outcome.hint)

    def _stop_at(self, address: str, peak: PointValue) -> Stop:
        excess = peak.value - float(self.claim.bound)
        return Stop(address, _point(peak.b, peak.prices), excess=excess, value=peak.value)


def _allowed_cut(cell: PriceCell, cone: Cone, wanted: Cut) -> Cut | None:
    """The wanted cut, or else a plainer one. None if both would pass the limit on corners."""
    corners = len(cell.cone.corners)
    if not wanted or not cell.cone.crosses(wanted):
        return ()
    # A cut makes at most one new corner for each pair of corners that it parts.
    if corners + corners**2 // 4 <= cell.cone.most_corners:
        return wanted
    for cut in filter(None, (wanted, widest_ratio(cone))):
        with suppress(InputError):
            cell.split(cut)
            return cut
    return None


def _point(b: float, prices: Floats) -> tuple[float, ...]:
    return b, *(prices / prices[0]).tolist()
