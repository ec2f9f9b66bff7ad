"""The value of a scheme file: on each of its ranges, and of the paper's NLP on every other b."""

import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from bipoint.climbing import Curve, Reporter, silent
from bipoint.estimating.curves import nlp_curve, schemes_curve
from bipoint.files.arguments import file_argument
from bipoint.files.chain_files import load_program
from bipoint.files.display import readable
from bipoint.files.scheme_files import Plan, bundled_scheme_files, load_schemes, range_name
from bipoint.files.typed import FilePath, Numbers, interval_of_b
from bipoint.model.errors import require
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import SchemeRange
from bipoint.nlp.landscape.ascent import Maximum
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.schemes.instance import RangeWorstCase, SchemeShare, SchemesInstance, described
from bipoint.schemes.survey import RangeSurvey, usual_starts
from bipoint.workers import Workers

# A proof grows costly as its bound nears the value. So the suggested bound lies at least _MARGIN above the
# schemes' value, and at least _NLP_MARGIN above the NLP's, whose proofs are cheaper.
_MARGIN, _NLP_MARGIN = 2e-3, 2e-4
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

    `value` is None if somewhere no mixture keeps within k. `bound_to_try` is None then too, and also if a
    range has `no_known_bound`. Otherwise the command `verify` should prove it, for the b in `only_b` if that
    is not None. `nlp` is None if the ranges cover every b. If `nlp_is_higher`, then a proof needs more than
    `value`; `bound_to_try` allows for that. If they were asked for, `curves` hold the value against b.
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
    verify: str | None = None
    only_b: tuple[str, str] | None = None
    curves: tuple[Curve, ...] = ()


def ranges_of(plan: Plan, low: fmpq | int = 0, high: fmpq | int = 1) -> tuple[SchemeRange, ...]:
    """The ranges that a proof for low ≤ b ≤ high has, whatever its bound. The NLP's have no schemes."""
    return plan.claim(fmpq(1), low, high).ranges


def load_ranges(source: FilePath, b: Numbers | None) -> tuple[SchemeRange, ...]:
    plan = load_schemes(source)
    ranges = ranges_of(plan, *interval_of_b((0, 1) if b is None else b))
    require(any(setting.schemes for setting in ranges), f"b meets no range of schemes: {covered(plan)}")
    return ranges


def covered(plan: Plan) -> str:
    return f"the file has {' and '.join(map(range_name, plan.ranges))}, and leaves the rest to the NLP"


def worst_of_schemes(
    source: FilePath,
    ranges: Sequence[SchemeRange],
    workers: Workers,
    starts: int | None = None,
    seed: int = 0,
    progress: Reporter = silent,
    with_curves: bool = False,
) -> SchemesWorstCase:
    """`ranges` were read from `source`. `starts` is the number of climbs in each range that has schemes."""
    found, curves, dropped = [], [], 0
    for setting in (setting for setting in ranges if setting.schemes):
        survey = RangeSurvey(workers, seed, progress, f"{range_name(setting)}: ")
        highest, *_ = peaks = survey.explore(setting, starts or usual_starts(setting))
        if with_curves:
            curve, highest = schemes_curve(survey, setting, peaks)
            curves.append(curve)
        found.append(described(setting, highest))
        dropped += survey.dropped
    search = MaximumSearch(workers, seed, progress)
    maxima = nlp_maxima(search, ranges)
    if with_curves:
        curves += [
            nlp_curve(search, load_program(gap.g), gap.low, gap.high, peak) for gap, peak in maxima.items()
        ]
    top, nlp = max(found, key=lambda peak: peak.value or math.inf), uncovered(maxima)
    bound = None if any(peak.no_known_bound for peak in found) else bound_to_try(top.value, nlp)
    ends = format_rational(ranges[0].low), format_rational(ranges[-1].high)
    only_b = None if ends == ("0", "1") else ends
    return SchemesWorstCase(
        value=top.value,
        b=top.b,
        schemes=top.schemes,
        prices=top.prices,
        binding=top.binding,
        instance=top.instance,
        ranges=tuple(found),
        nlp=nlp,
        nlp_is_higher=is_higher(nlp, top.value),
        bound_to_try=bound,
        failed_solves=dropped + search.dropped,
        verify=verify_command(source, bound, only_b),
        only_b=only_b,
        curves=tuple(sorted(curves, key=lambda curve: curve.b[:1])),
    )


def nlp_maxima(search: MaximumSearch, ranges: Sequence[SchemeRange]) -> dict[SchemeRange, Maximum]:
    """The highest point found in each of the ranges that have no schemes."""
    maxima = {}
    for gap in (setting for setting in ranges if not setting.schemes):
        search.b_range, search.heading = (gap.low, gap.high), "the NLP outside the ranges: "
        maxima[gap] = search.explore(load_program(gap.g), _NLP_STARTS_PER_BAND * gap.m)[0]
    return maxima


def uncovered(maxima: dict[SchemeRange, Maximum]) -> Uncovered | None:
    if not maxima:
        return None
    gap = max(maxima, key=lambda gap: maxima[gap][0])
    value, point = maxima[gap]
    b, *gamma = point.tolist()
    return Uncovered(tuple(map(format_rational, gap.g)), value, b, tuple(gamma))


def is_higher(nlp: Uncovered | None, value: float | None) -> bool:
    return nlp is not None and value is not None and nlp.value > value


def bound_to_try(value: float | None, nlp: Uncovered | None) -> str | None:
    """The bound is rounded up to four decimals."""
    if value is None:
        return None
    least = max(value + _MARGIN, nlp.value + _NLP_MARGIN if nlp else 0)
    return format_rational(fmpq(math.ceil(least * 10**4), 10**4))


def verify_command(source: FilePath, bound: str | None, only_b: tuple[str, str] | None = None) -> str | None:
    if bound is None:
        return None
    name, some_b = file_argument(source, bundled_scheme_files()), ["--b", ",".join(only_b)] if only_b else []
    return shlex.join(["bipoint", "verify", "--schemes", name, "--bound", bound, *some_b])
