"""The value of a scheme file: on each of its ranges, and of the paper's NLP on every other b."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq

from bipoint.climbing import Reporter, silent
from bipoint.files.chain_files import load_program
from bipoint.files.display import readable
from bipoint.files.scheme_files import Plan, range_name
from bipoint.model.numbers import format_rational
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.schemes.instance import RangeWorstCase, SchemeShare, SchemesInstance, described
from bipoint.schemes.survey import RangeSurvey, usual_starts
from bipoint.workers import Workers

# Closer to the value than this, a proof by schemes grows costly, and so does one by the NLP.
_ROOM, _NLP_ROOM = 2e-3, 2e-4
_NLP_STARTS_PER_BAND = 8


@dataclass(frozen=True)
class Uncovered:
    """The highest peak that was found of the paper's NLP, at the breakpoints `g`, outside all ranges."""

    g: tuple[str, ...]
    value: float
    b: float
    gamma: tuple[float, ...]


@readable
@dataclass(frozen=True)
class SchemesWorstCase:
    """Estimates. The fields up to `instance` are those of the highest of the `ranges`.

    `value` and `bound_to_try` are None if somewhere no mixture keeps within k. `nlp` is None if the ranges
    cover every b. If `nlp_is_higher`, then `verify` needs more than `value`; `bound_to_try` allows for that.
    """

    value: float | None
    b: float
    schemes: tuple[str, ...]
    prices: tuple[float, ...]
    binding: tuple[SchemeShare, ...]
    instance: SchemesInstance | None
    ranges: tuple[RangeWorstCase, ...]
    nlp: Uncovered | None
    nlp_is_higher: bool
    bound_to_try: str | None
    failed_solves: int


def worst_of_schemes(
    plan: Plan, workers: Workers, starts: int | None = None, seed: int = 0, progress: Reporter = silent
) -> SchemesWorstCase:
    """`starts` is the number of climbs in each range."""
    ranges, dropped = [], 0
    for own in plan.ranges:
        search = RangeSurvey(workers, seed, progress, f"{range_name(own)}: ")
        ranges.append(described(own, search.explore(own, starts or usual_starts(own))[0]))
        dropped += search.dropped
    nlp, failed = uncovered(plan, workers, seed, progress)
    top = max(ranges, key=lambda own: own.value or math.inf)
    return SchemesWorstCase(
        value=top.value,
        b=top.b,
        schemes=top.schemes,
        prices=top.prices,
        binding=top.binding,
        instance=top.instance,
        ranges=tuple(ranges),
        nlp=nlp,
        nlp_is_higher=is_higher(nlp, top.value),
        bound_to_try=bound_to_try(top.value, nlp),
        failed_solves=dropped + failed,
    )


def uncovered(plan: Plan, workers: Workers, seed: int, progress: Reporter) -> tuple[Uncovered | None, int]:
    """With the number of climbs that were dropped."""
    program, search = load_program(plan.nlp_g), MaximumSearch(workers, seed, progress)
    maxima = []
    for gap in _gaps(plan):
        search.b_range, search.heading = gap, "the NLP outside the ranges: "
        maxima += search.explore(program, _NLP_STARTS_PER_BAND * program.m)
    if not maxima:
        return None, 0
    value, point = max(maxima, key=lambda maximum: maximum[0])
    b, *gamma = point.tolist()
    return Uncovered(tuple(map(format_rational, plan.nlp_g)), value, b, tuple(gamma)), search.dropped


def _gaps(plan: Plan) -> Iterable[tuple[fmpq, fmpq]]:
    """They are the same for every bound."""
    return ((own.low, own.high) for own in plan.claim(fmpq(1)).ranges if not own.schemes)


def is_higher(nlp: Uncovered | None, value: float | None) -> bool:
    return nlp is not None and value is not None and nlp.value > value


def bound_to_try(value: float | None, nlp: Uncovered | None) -> str | None:
    """Of four decimals."""
    if value is None:
        return None
    least = max(value + _ROOM, nlp.value + _NLP_ROOM if nlp else 0)
    return format_rational(fmpq(math.ceil(least * 10**4), 10**4))
