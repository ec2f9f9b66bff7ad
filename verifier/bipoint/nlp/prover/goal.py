"""A tree of the NLP, as the driver sees it."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bipoint.driver.goal import Branch, Cut, Goal, Stop, Task
from bipoint.files.certificate_text import header_lines
from bipoint.lp.highs import SolverError
from bipoint.model.errors import require
from bipoint.nlp.landscape.ascent import climb, random_starts
from bipoint.nlp.landscape.tables import tables_for
from bipoint.nlp.prover.visit import ALL_OF_B, Target, refutation, visit
from bipoint.nlp.prover.visit import Relaxation as Relaxation
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import VERSIONS
from bipoint.proof.checker import check_leaf
from bipoint.proof.reader import parse_leaf
from bipoint.proof.scheme_reader import parse_cut
from bipoint.proof.witness import witness_ratio

SEARCH_VERSION = 2
# The design of a blend has climbed each part many times already.
_HUNT_SHARE_IN_A_BLEND = 1 / 40
_STARTS_PER_AXIS = 4


@dataclass(frozen=True)
class NlpGoal(Target, Goal[Cell]):
    def identity(self) -> list[str]:
        # The certificate's own first line is left out, so that a checkpoint outlives that format's version.
        return [
            f"relaxation {self.relaxation}",
            *header_lines(self.claim)[1:],
            *map(str, self.claim.allowances or ()),
            *(["range {} {}".format(*self.b_range)] if self.b_range else []),
        ]

    def root(self) -> Cell:
        return Cell.between(self.claim.program.m, *self.b_range or ALL_OF_B)

    def cut_of(self, cell: Cell, line: str) -> Cut:
        return parse_cut(line, cell)

    def visit(self, task: Task, cell: Cell) -> str | Branch | Stop:
        with np.errstate(all="ignore"):
            return visit(self, task, cell)

    def audit_leaf(self, cell: Cell, line: str) -> None:
        check_leaf(self.claim, cell, parse_leaf(line, cell.m, max(VERSIONS), self.claim.in_blend))

    def audit_stop(self, stop: Stop) -> None:
        if stop.witness is not None:
            claim = self.claim
            ratio = witness_ratio(claim.program, stop.witness) * claim.weight_at(stop.witness.point[0])
            holds = self.refutable and stop.ratio is not None and claim.bound < stop.ratio <= ratio
            require(holds, "the ratio is wrong")

    @property
    def climbs(self) -> int:
        return _STARTS_PER_AXIS * (self.claim.program.m - 1) + 1

    @property
    def climbs_ahead(self) -> int:
        return 0 if self.claim.in_blend else 1

    @property
    def hunt_share(self) -> float:
        return _HUNT_SHARE_IN_A_BLEND if self.claim.in_blend else super().hunt_share

    def hunt(self, number: int) -> Stop | None:
        """A false bound is mostly refuted by a climb long before the tree would get there."""
        claim = self.claim
        with suppress(SolverError):
            start = random_starts(claim.program.m, number + 1, seed=0)[number]
            value, point = climb(tables_for(claim), start, weight=claim.weight, b_range=self.b_range)
            if value > float(claim.bound):
                return refutation(self, "", point)
        return None
