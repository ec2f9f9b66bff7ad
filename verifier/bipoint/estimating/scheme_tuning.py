"""`tune --schemes`: from one scheme file to a better one."""

import math
import shlex
from dataclasses import dataclass, replace
from pathlib import Path

from bipoint.climbing import Reporter
from bipoint.estimating.schemes import Uncovered, bound_to_try, is_higher, uncovered
from bipoint.files.arguments import file_argument
from bipoint.files.atomic import write_text
from bipoint.files.display import readable
from bipoint.files.resumable import resumable
from bipoint.files.scheme_files import Plan, bundled_scheme_files, plan_text, range_name, scheme_name
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import SchemeRange
from bipoint.schemes.descent import Descent, advance, design_of, redesigned
from bipoint.schemes.survey import RangeSurvey, usual_starts
from bipoint.workers import Workers


@dataclass(frozen=True)
class TunedRange:
    """Estimates of the value, now and `before`. None says that somewhere no mixture keeps within k."""

    low: str
    high: str
    g: tuple[str, ...]
    schemes: tuple[str, ...]
    value: float | None
    before: float | None


@readable
@dataclass(frozen=True)
class SchemesTuning:
    """`value` and `before` are the highest of the `ranges`', and the command `verify` proves `bound_to_try`.

    All that rests on estimates. The result stands for its file wherever schemes are asked for. `settled` says
    that in each range the last survey found no new peak. The other fields are as for `worst`.
    """

    value: float | None
    before: float | None
    path: Path
    bound_to_try: str | None
    verify: str | None
    ranges: tuple[TunedRange, ...]
    nlp: Uncovered | None
    nlp_is_higher: bool
    settled: bool
    failed_solves: int

    def __fspath__(self) -> str:
        return file_argument(self.path, bundled_scheme_files())


@dataclass
class SchemesTuningState:
    """What the checkpoint holds. Each step draws its random numbers afresh, from the seed and its place."""

    ranges: list[Descent]
    failed_solves: int = 0


def tune_schemes(
    plan: Plan, path: Path, workers: Workers, starts: int | None, seed: int, progress: Reporter
) -> SchemesTuning:
    fresh = SchemesTuningState([Descent(design_of(own), design_of(own)) for own in plan.ranges])
    with resumable(path, [plan_text(plan), starts, seed], fresh, [Descent]) as saved:
        state = saved.state
        for own, descent in zip(plan.ranges, state.ranges, strict=True):
            while not descent.done:
                search = RangeSurvey(
                    workers, (seed, descent.surveys), progress, f"{_summary(own, descent)}: "
                )
                advance(own, descent, search, starts or usual_starts(own))
                state.failed_solves += search.dropped
                saved.save(state, f"the search has reached {_summary(own, descent)}")
        nlp, failed = uncovered(plan, workers, seed, progress)
        tuned = [redesigned(own, found.best) for own, found in zip(plan.ranges, state.ranges, strict=True)]
        write_text(path, plan_text(replace(plan, ranges=tuple(tuned))))
    value = _finite(max(descent.best_value for descent in state.ranges))
    bound, name = bound_to_try(value, nlp), file_argument(path, bundled_scheme_files())
    return SchemesTuning(
        value=value,
        before=_finite(max(descent.before for descent in state.ranges)),
        path=path,
        bound_to_try=bound,
        verify=bound and shlex.join(["bipoint", "verify", "--schemes", name, "--bound", bound]),
        ranges=tuple(map(_tuned_range, tuned, state.ranges)),
        nlp=nlp,
        nlp_is_higher=is_higher(nlp, value),
        settled=all(descent.settled for descent in state.ranges),
        failed_solves=state.failed_solves + failed,
    )


def _summary(own: SchemeRange, descent: Descent) -> str:
    return range_name(own) + (f", about {descent.value:.6f}" if descent.value < math.inf else "")


def _finite(value: float) -> float | None:
    return value if value < math.inf else None


def _tuned_range(own: SchemeRange, descent: Descent) -> TunedRange:
    low, high, *g = map(format_rational, (own.low, own.high, *own.g))
    schemes = tuple(map(scheme_name, own.schemes))
    return TunedRange(low, high, tuple(g), schemes, _finite(descent.best_value), _finite(descent.before))
