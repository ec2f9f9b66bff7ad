"""A bound for a blend: one tree of the NLP for each part."""

from dataclasses import replace
from typing import Any

from flint import fmpq

from bipoint.driver.job import Halt, Job
from bipoint.files.blend_files import Design
from bipoint.files.typed import FilePath, part_fields
from bipoint.model.numbers import format_rational
from bipoint.nlp.prover.goal import SEARCH_VERSION, NlpGoal, Relaxation
from bipoint.proof.certificate import BlendClaim
from bipoint.proving.blend_advice import Setback
from bipoint.proving.result import VerifyResult


class BlendJob(Job[VerifyResult]):
    claim: BlendClaim
    # Set once a part could not be proved.
    setback: Setback | None = None
    search_version, unit, in_turn = SEARCH_VERSION, "part", True

    def __init__(
        self, source: FilePath, design: Design, bound: fmpq, relaxation: Relaxation, max_depth: int
    ) -> None:
        self.source, self.relaxation, self.max_depth = source, relaxation, max_depth
        self.design = design
        self.claim, self.inputs = self.design.claim(bound), {"the blend file": source}
        self.goals = [NlpGoal(part.claim, relaxation, max_depth) for part in self.claim.parts]

    def identity(self) -> list[str]:
        """A repair changes the weights and allowances, so they are left out."""
        parts = (" ".join(["g", *map(format_rational, part.g)]) for part in self.claim.parts)
        return [
            f"relaxation {self.relaxation}",
            "kind blend",
            f"bound {format_rational(self.claim.bound)}",
            *parts,
        ]

    def name_words(self, claim: BlendClaim) -> list[str]:
        return ["blend", f"m{claim.m}"]

    def tree_names(self) -> list[str]:
        return [*map(str, self.design.numbers)]

    def result(self, **outcome: Any) -> VerifyResult:
        return VerifyResult(parts=tuple(map(part_fields, self.claim.parts)), **outcome)

    def advice(self, halt: Halt) -> dict[str, Any]:
        if self.repeatable:
            # Whether a later part has closed by now is a matter of timing, so there the file has the word.
            recorded = [k + 1 for k in self.design.fixed_shares(self.claim.bound) if k >= halt.tree]
            halt = replace(halt, closed=(*range(1, halt.tree), *recorded))
        self.setback = Setback(self.source, self.design, self.claim.bound, self.max_depth, halt)
        return self.setback.advice()
