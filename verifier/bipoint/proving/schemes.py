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
from bipoint.model.schemes import Forced, SchemeRange
from bipoint.model.sets import A, B, family_of, set_of
from bipoint.nlp.prover import goal as nlp
from bipoint.nlp.prover.visit import place_of
from bipoint.proof.certificate import SchemesClaim
from bipoint.proof.mixture import MAX_PRICE_CORNERS
from bipoint.proving.result import VerifyResult
from bipoint.schemes import goal as schemes


class SchemesJob(Job[VerifyResult]):
    claim: SchemesClaim
    search_version, unit = 100 * schemes.SEARCH_VERSION + nlp.SEARCH_VERSION, "range"

    def __init__(
        self,
        source: FilePath,
        bound: fmpq,
        relaxation: nlp.Relaxation,
        max_depth: int,
        b: tuple[fmpq | int, fmpq | int] = (0, 1),
    ) -> None:
        self.source, self.relaxation, self.max_depth = source, relaxation, max_depth
        self.claim, self.inputs = load_schemes(source).claim(bound, *b), {"the scheme file": source}
        self.goals = [self._goal(setting) for setting in self.claim.ranges]

    def _goal(self, setting: SchemeRange) -> AnyGoal:
        claim = self.claim.on(setting)
        if claim.kind == "range":
            return schemes.SchemesGoal(claim, self.max_depth)
        return nlp.NlpGoal(claim, self.relaxation, self.max_depth, (setting.low, setting.high))

    def identity(self) -> list[str]:
        """The ranges are left out, so that mending one keeps the work on the others."""
        return [
            f"relaxation {self.relaxation}",
            f"kind {self.claim.kind}",
            f"bound {format_rational(self.claim.bound)}",
        ]

    def tree_names(self) -> list[str]:
        return list(map(range_name, self.claim.ranges))

    def name_words(self, claim: SchemesClaim) -> list[str]:
        ends = [end.replace("/", "_") for end in _only_b(claim) or ()]
        return [claim.kind, f"m{bands_of(claim)}", *(["b{}-to-{}".format(*ends)] if ends else [])]

    def result(self, **outcome: Any) -> VerifyResult:
        ranges = tuple(map(range_fields, self.claim.ranges))
        return VerifyResult(ranges=ranges, c=self.claim.c, only_b=_only_b(self.claim), **outcome)

    def advice(self, halt: Halt) -> dict[str, Any]:
        setting, stop = self.claim.ranges[halt.tree - 1], halt.stop
        place = _place(setting, stop.point) if setting.schemes else place_of(stop)
        value = None if stop.value is None or isinf(stop.value) else stop.value
        name = shlex.quote(file_argument(self.source, bundled_scheme_files()))
        if stop.excess is None and setting.schemes and len(stop.address) < self.max_depth:
            fault = f"a cell would pass the limit of {MAX_PRICE_CORNERS:,} corners near {place}"
            remedy = "Try a larger bound, or fewer schemes"
        elif stop.excess is None:
            fault = f"the depth limit of {self.max_depth} was reached near {place}"
            remedy = "Try a larger bound or --max-depth"
        elif not setting.schemes:
            fault = f"the paper's NLP has an estimated value of {value:.6f} at {place}"
            remedy = "Cover that b with a range of schemes, or give the NLP more bands in a line 'nlp'"
        elif value is None:
            fault = f"no mixture of the schemes keeps within k and bounds every client's cost at {place}"
            remedy = (
                f"Add the scheme {scheme_name(_lacking(setting, stop.point[0]))}, or leave that b to the NLP"
            )
        else:
            close = ", which is too close to the bound," * (stop.excess <= 0)
            fault = f"the schemes have an estimated value of {value:.6f}{close} at {place}"
            some_b = " --b {},{}".format(*ends) if (ends := _only_b(self.claim)) else ""
            remedy = (
                f"`bipoint worst --schemes {name}{some_b}` estimates the least bound, and `tune` lowers it"
            )
        reason = (
            f"for {range_name(setting)}, {fault}. That refutes no rounding factor. {remedy}. "
            f"At this bound, the work on each range that stays the same is kept in {halt.checkpoint}"
        )
        return {"reason": reason, "part": halt.tree, "point": stop.point, "value": value}


def _only_b(claim: SchemesClaim) -> tuple[str, str] | None:
    ends = format_rational(claim.ranges[0].low), format_rational(claim.ranges[-1].high)
    return ends if claim.kind == "partial-schemes" else None


def _lacking(setting: SchemeRange, b: float) -> Forced:
    """All of A keeps within k and bounds every cost, unless b = 1. So does all of B, unless b = 0."""
    all_a, all_b = (Forced(family_of(set_of(kind, t + 1) for t in range(setting.m))) for kind in (A, B))
    return all_b if b == 1 or all_a in setting.schemes else all_a


def _place(setting: SchemeRange, point: tuple[float, ...]) -> str:
    b, *prices = point
    named = (
        f"{price:.4g} for {scheme_name(scheme)}"
        for scheme, price in zip(setting.schemes, prices, strict=True)
    )
    return f"b = {b:.6g}, with the prices {', '.join(named)}"
