"""A bound by schemes: one tree for each range of b, of the schemes' search or of the NLP."""

import shlex
from math import isinf
from typing import Any

from flint import fmpq

from bipoint.driver.goal import AnyGoal
from bipoint.driver.job import Halt, Job
from bipoint.files.arguments import file_argument
from bipoint.files.scheme_files import (
    bands_of,
    bundled_scheme_files,
    load_schemes,
    range_fields,
    range_name,
    scheme_name,
)
from bipoint.files.typed import FilePath
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import SchemeRange
from bipoint.nlp.prover import goal as nlp
from bipoint.nlp.prover.visit import place_of
from bipoint.proof.certificate import SchemesClaim
from bipoint.proof.mixture import MAX_PRICE_CORNERS
from bipoint.proving.result import VerifyResult
from bipoint.schemes import goal as schemes


class SchemesJob(Job[VerifyResult]):
    claim: SchemesClaim
    search_version, unit = 100 * schemes.SEARCH_VERSION + nlp.SEARCH_VERSION, "range"

    def __init__(self, source: FilePath, bound: fmpq, relaxation: nlp.Relaxation, max_depth: int) -> None:
        self.source, self.relaxation, self.max_depth = source, relaxation, max_depth
        self.claim, self.inputs = load_schemes(source).claim(bound), {"the scheme file": source}
        self.goals = [self._goal(own) for own in self.claim.ranges]

    def _goal(self, own: SchemeRange) -> AnyGoal:
        claim = self.claim.on(own)
        if claim.kind == "range":
            return schemes.SchemesGoal(claim, self.max_depth)
        return nlp.NlpGoal(claim, self.relaxation, self.max_depth, (own.low, own.high))

    def identity(self) -> list[str]:
        """The ranges are left out, so that mending one keeps the work on the others."""
        return [f"relaxation {self.relaxation}", "kind schemes", f"bound {format_rational(self.claim.bound)}"]

    def name_words(self, claim: SchemesClaim) -> list[str]:
        return ["schemes", f"m{bands_of(claim)}"]

    def result(self, **outcome: Any) -> VerifyResult:
        return VerifyResult(ranges=tuple(map(range_fields, self.claim.ranges)), c=self.claim.c, **outcome)

    def advice(self, halt: Halt) -> dict[str, Any]:
        own, stop = self.claim.ranges[halt.tree - 1], halt.stop
        place = _place(own, stop.point) if own.schemes else place_of(stop)
        value = None if stop.value is None or isinf(stop.value) else stop.value
        name = shlex.quote(file_argument(self.source, bundled_scheme_files()))
        if stop.excess is None:
            limits = f"the depth limit of {self.max_depth}"
            limits += f", or that of {MAX_PRICE_CORNERS:,} corners," if own.schemes else ""
            fault = f"{limits} was reached near {place}"
            remedy = "Try a larger bound or --max-depth" + (", or fewer schemes" if own.schemes else "")
        elif not own.schemes:
            fault = f"the paper's NLP has an estimated value of {value:.6f} at {place}"
            remedy = "Cover that b with a range of schemes, or give the NLP more bands in a line 'nlp'"
        elif value is None:
            fault = f"no mixture of the schemes keeps within k and bounds every client's cost at {place}"
            remedy = "Add a scheme that opens fewer facilities, such as all of A"
        else:
            close = ", which is too close to the bound," * (stop.excess <= 0)
            fault = f"the schemes have an estimated value of {value:.6f}{close} at {place}"
            remedy = f"`bipoint worst --schemes {name}` estimates the least bound, and `tune` lowers it"
        reason = (
            f"for {range_name(own)}, {fault}. That refutes no rounding factor. {remedy}. "
            f"At this bound, the work on each range that stays the same is kept in {halt.checkpoint}"
        )
        return {"reason": reason, "part": halt.tree, "point": stop.point, "value": value}


def _place(own: SchemeRange, point: tuple[float, ...]) -> str:
    b, *prices = point
    named = (
        f"{price:.4g} for {scheme_name(scheme)}" for scheme, price in zip(own.schemes, prices, strict=True)
    )
    return f"b = {b:.6g}, with the prices {', '.join(named)}"
