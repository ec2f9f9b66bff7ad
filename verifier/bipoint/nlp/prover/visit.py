"""One cell of the tree: its leaf, its split, or a stop."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from flint import fmpq

from bipoint.driver.goal import DEFAULT_MAX_DEPTH, Branch, Cut, Stop, Task
from bipoint.files.certificate_text import leaf_line
from bipoint.lp.highs import SolverError
from bipoint.nlp.landscape.ascent import climb
from bipoint.nlp.landscape.objective import weight_at
from bipoint.nlp.landscape.point import exact_witness, solve_point
from bipoint.nlp.landscape.tables import Floats, tables_for
from bipoint.nlp.prover.decide import Split, decide
from bipoint.nlp.prover.hint import Hint
from bipoint.nlp.prover.region import Region
from bipoint.nlp.prover.splitting import exact_halving, opening_plane, plane_at, widest_plane
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import Claim, Leaf

Relaxation = Literal["polynomial", "interval"]
ALL_OF_B = fmpq(0), fmpq(1)
# Floating point cannot tell the corners of a narrower cell apart.
_NARROWEST = 1e-14
# The LPs cannot resolve a smaller gap to the bound. Such cells are only split, which soon meets the depth
# limit; trying to close them would pave the neighbourhood with tiny interval leaves.
_RESOLUTION = 1e-9
# A part is designed with more room than this, so such a gap suggests a peak that the design missed. A climb
# finds it at once, where splits would creep along its foot. Not every depth climbs, in case the gap is meant.
_SUSPECT_GAP, _CLIMB_EVERY = 5e-5, 3


@dataclass(frozen=True)
class Target:
    """What a tree is to prove. With a `b_range` (low, high) that is for low ≤ b ≤ high alone."""

    claim: Claim
    relaxation: Relaxation = "polynomial"
    max_depth: int = DEFAULT_MAX_DEPTH
    b_range: tuple[fmpq, fmpq] | None = None

    @property
    def path_to_root(self) -> tuple[tuple[Cut, int], ...]:
        """The steps from the whole domain to the range of b. They are no lines of the tree."""
        ends = zip(self.b_range or ALL_OF_B, (1, 0), strict=True)
        m = self.claim.program.m
        return tuple((plane_at(m, 1, int(b.p), int(b.q)), side) for b, side in ends if 0 < b < 1)

    @property
    def refutable(self) -> bool:
        return not (self.claim.in_blend or self.b_range)


def visit(goal: Target, task: Task, cell: Cell) -> str | Branch | Stop:
    outcome = _outcome(goal, task, cell)
    if isinstance(outcome, Split):
        return Branch(outcome.plane, outcome.hint.packed())
    return outcome if isinstance(outcome, Stop) else leaf_line(outcome)


def _outcome(goal: Target, task: Task, cell: Cell) -> Leaf | Split | Stop:
    hint = Hint.unpacked(task.hint)
    if plane := opening_plane(cell):
        return Split(plane, hint)
    region = Region(tables_for(goal.claim), cell, goal.path_to_root + task.path)
    point, value = region.centre[1:], None
    outcome: Leaf | Split | None = None
    if cell.bounded and (region.high - region.low)[1:].min() < _NARROWEST:
        outcome = Split(exact_halving(cell), hint)
    else:
        with suppress(SolverError):
            centre = solve_point(
                region.tables, point, hint.edges if len(hint.edges) else None, region.distinct
            )
            value = weight_at(goal.claim.weight, point[0]) * centre.value
            gap = float(goal.claim.bound) / weight_at(goal.claim.weight, point[0]) - centre.value
            if gap < 0 and (stop := refutation(goal, task.address, point)):
                return stop
            if goal.claim.in_blend and gap < _SUSPECT_GAP and cell.depth % _CLIMB_EVERY == 0:
                _, peak = climb(region.tables, point, radius=0.02, tolerance=1e-6, b_range=goal.b_range)
                if stop := refutation(goal, task.address, peak):
                    return stop
            if gap >= _RESOLUTION:
                outcome = decide(goal.claim, region, centre, hint, goal.relaxation == "polynomial")
    outcome = outcome or Split(widest_plane(region), hint)
    if isinstance(outcome, Split) and cell.depth >= goal.max_depth:
        return Stop(task.address, tuple(point.tolist()), value=value)
    return outcome


def refutation(goal: Target, address: str, point: Sequence[float] | Floats) -> Stop | None:
    """A stop for a point where V seems to exceed the bound, if that holds up."""
    if not goal.refutable:
        # This refutes no bound, so an estimate serves.
        value = weight_at(goal.claim.weight, point[0]) * solve_point(tables_for(goal.claim), point).value
        excess = value - float(goal.claim.bound)
        return (
            Stop(address, tuple(map(float, point)), excess=excess, value=value)
            if excess > _RESOLUTION
            else None
        )
    for places in (9, 13):
        witness, ratio = exact_witness(goal.claim.program, point, places)
        ratio *= goal.claim.weight_at(witness.point[0])
        if ratio > goal.claim.bound:
            return Stop(address, tuple(map(float, point)), witness, ratio)
    return None


def place_of(stop: Stop) -> str:
    """The stop's point in words."""
    b, *gamma = (f"{value:.6g}" for value in stop.point)
    return f"b = {b}" + (f", gamma = {','.join(gamma)}" if gamma else "")
