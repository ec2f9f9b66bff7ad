"""A bound on the NLP of one partition: one tree, or else a refutation."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from flint import fmpq

from bipoint.driver.goal import Stop
from bipoint.driver.job import Halt, Job
from bipoint.files.certificate_text import round_down, version_for, witness_lines
from bipoint.files.chain_files import ChainSet
from bipoint.files.typed import weight_text
from bipoint.model.numbers import format_rational
from bipoint.nlp.prover.goal import SEARCH_VERSION, NlpGoal
from bipoint.nlp.prover.visit import place_of
from bipoint.proof.certificate import Claim
from bipoint.proving.result import VerifyResult


class PartitionJob(Job[VerifyResult]):
    claim: Claim
    search_version = SEARCH_VERSION

    def __init__(self, goal: NlpGoal, chains: ChainSet = "all") -> None:
        self.claim, self.goals, self.inputs = goal.claim, [goal], {"the chain file": chains}

    def identity(self) -> list[str]:
        return self.goals[0].identity()

    def name_words(self, claim: Claim) -> list[str]:
        return [
            f"m{claim.program.m}",
            *["weighted"] * bool(claim.weight),
            *["lower"] * (claim.kind == "lower"),
        ]

    def result(self, **outcome: Any) -> VerifyResult:
        g = tuple(map(format_rational, self.claim.program.g))
        return VerifyResult(g=g, weight=weight_text(self.claim.weight), **outcome)

    def advice(self, halt: Halt) -> dict[str, Any]:
        reason = (
            "the bound is too close to call, or g too extreme for the LPs: the depth limit of "
            f"{self.goals[0].max_depth} was reached near {place_of(halt.stop)}; the work so far is kept in "
            f"{halt.checkpoint}: a larger --max-depth resumes it"
        )
        return {"reason": reason}

    def proof(self, trees: Sequence[Iterable[str]]) -> tuple[Claim, Iterable[str]]:
        (lines,) = trees
        return replace(self.claim, version=version_for(lines, self.claim.program.m)), lines

    def refutation(self, stop: Stop) -> tuple[Claim, Iterable[str]] | None:
        if stop.witness is None or stop.ratio is None or stop.ratio <= self.claim.bound:
            return None
        bound = _decimal_between(self.claim.bound, stop.ratio)
        return replace(self.claim, kind="lower", bound=bound), witness_lines(stop.witness)


def _decimal_between(bound: fmpq, ratio: fmpq) -> fmpq:
    """The decimal with the fewest places, but at least four, that is above `bound` and at most `ratio`."""
    return next(value for places in count(4) if (value := round_down(ratio, places)) > bound)
