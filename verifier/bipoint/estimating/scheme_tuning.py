"""`tune --schemes`: from one scheme file to a better one.

Each range is tuned by itself first. Then the borders move, and the ranges that they have changed are tuned
again. If the surveys of those ranges find a higher value than the file had before, the borders go back.
"""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from bipoint.climbing import Reporter
from bipoint.estimating.borders import Borders, Side
from bipoint.estimating.schemes import (
    Uncovered,
    bound_to_try,
    is_higher,
    nlp_maxima,
    ranges_of,
    uncovered,
    verify_command,
)
from bipoint.files.arguments import file_argument
from bipoint.files.atomic import write_text
from bipoint.files.display import readable
from bipoint.files.resumable import resumable
from bipoint.files.scheme_files import Plan, bundled_scheme_files, plan_text, range_name, scheme_name
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import SchemeRange
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.schemes.descent import NEGLIGIBLE, Descent, advance, design_of, redesigned, try_on_best
from bipoint.schemes.instance import why_no_known_bound
from bipoint.schemes.survey import RangeSurvey, usual_starts
from bipoint.workers import Workers

# The borders move at most so many times.
_MOST_ROUNDS = 3


@dataclass(frozen=True)
class TunedRange:
    """Estimates of the value, now and `before`. None says that somewhere no mixture keeps within k.

    `ends_before` are the least and the greatest b that the range had before. `knots` are the inner ones. If
    the value was still rising where the search had to stop, `no_known_bound` says why.
    """

    low: str
    high: str
    g: tuple[str, ...]
    schemes: tuple[str, ...]
    value: float | None
    before: float | None
    ends_before: tuple[str, str]
    knots: tuple[str, ...]
    routes: bool
    no_known_bound: str | None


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
    """What the checkpoint holds. Each step draws its random numbers afresh, from the seed and its place.

    The borders have moved in so many `rounds`, and `earlier` holds the ranges from before the last of them.
    """

    ranges: list[Descent]
    failed_solves: int = 0
    rounds: int = 0
    earlier: list[Descent] = field(default_factory=list)


def tune_schemes(
    plan: Plan, path: Path, workers: Workers, starts: int | None, seed: int, progress: Reporter
) -> SchemesTuning:
    fresh = SchemesTuningState([Descent(design_of(given), design_of(given)) for given in plan.ranges])
    with resumable(path, [plan_text(plan), starts, seed], fresh, [Descent]) as saved:
        state, another_round = saved.state, True
        while another_round:
            for given, descent in zip(plan.ranges, state.ranges, strict=True):
                descent.complete(given)
                while not descent.done:
                    heading = f"{_summary(given, descent)}: "
                    survey = RangeSurvey(workers, (seed, descent.surveys), progress, heading)
                    advance(given, descent, survey, starts or usual_starts(given))
                    state.failed_solves += survey.dropped
                    saved.save(state, f"the search has reached {_summary(given, descent)}")
            if state.earlier and _is_worse_than_earlier(plan, state, RangeSurvey(workers, seed, progress)):
                state.ranges = state.earlier
                break
            another_round = _move_borders(plan, state, MaximumSearch(workers, seed, progress))
        tuned = replace(plan, ranges=_best_ranges(plan, state))
        search, survey = MaximumSearch(workers, seed, progress), RangeSurvey(workers, seed, progress)
        nlp = uncovered(nlp_maxima(search, ranges_of(tuned)))
        ranges = tuple(_tuned_range(*pair, survey) for pair in zip(plan.ranges, state.ranges, strict=True))
        write_text(path, plan_text(tuned))
    value = _finite(_highest(state.ranges))
    bound = None if any(result.no_known_bound for result in ranges) else bound_to_try(value, nlp)
    return SchemesTuning(
        value=value,
        before=_finite(max(descent.before for descent in state.ranges)),
        path=path,
        bound_to_try=bound,
        verify=verify_command(path, bound),
        ranges=ranges,
        nlp=nlp,
        nlp_is_higher=is_higher(nlp, value),
        settled=all(descent.settled for descent in state.ranges),
        failed_solves=state.failed_solves + search.dropped + survey.dropped,
    )


def _is_worse_than_earlier(plan: Plan, state: SchemesTuningState, survey: RangeSurvey) -> bool:
    """The earlier ranges may have the newly found peaks too, so those are tried on them first."""
    for given, earlier, later in zip(plan.ranges, state.earlier, state.ranges, strict=True):
        if earlier.best != later.best:
            try_on_best(given, earlier, survey, later.peaks)
            later.before = earlier.before
    state.failed_solves += survey.dropped
    return _highest(state.ranges) > _highest(state.earlier) + 2 * NEGLIGIBLE


def _move_borders(plan: Plan, state: SchemesTuningState, search: MaximumSearch) -> bool:
    """Whether some ranges have changed, and must be tuned again."""
    if state.rounds == _MOST_ROUNDS:
        return False
    sides = [
        Side(setting, descent.best_value, tuple(descent.places))
        for setting, descent in zip(_best_ranges(plan, state), state.ranges, strict=True)
    ]
    moved = Borders(sides, plan.nlp_g, search).tuned()
    state.failed_solves += search.dropped
    if [side.setting for side in moved] == [side.setting for side in sides]:
        return False
    state.earlier, state.ranges = state.ranges, [*map(_restarted, state.ranges, moved)]
    state.rounds += 1
    return True


def _restarted(descent: Descent, side: Side) -> Descent:
    """A range whose border has moved begins again with a survey, which also climbs from its known peaks."""
    if (design := design_of(side.setting)) == descent.best:
        return descent
    return Descent(design, design, descent.before, peaks=list(side.places), blockers=descent.blockers)


def _best_ranges(plan: Plan, state: SchemesTuningState) -> tuple[SchemeRange, ...]:
    return tuple(map(redesigned, plan.ranges, (descent.best for descent in state.ranges)))


def _highest(descents: list[Descent]) -> float:
    return max(descent.best_value for descent in descents)


def _summary(given: SchemeRange, descent: Descent) -> str:
    about = f", about {descent.value:.6f}" if descent.value < math.inf else ""
    return range_name(redesigned(given, descent.here)) + about


def _finite(value: float) -> float | None:
    return value if value < math.inf else None


def _tuned_range(given: SchemeRange, descent: Descent, survey: RangeSurvey) -> TunedRange:
    setting = redesigned(given, descent.best)
    peaks = survey.follow(setting, descent.peaks[:1])
    return TunedRange(
        low=format_rational(setting.low),
        high=format_rational(setting.high),
        g=tuple(map(format_rational, setting.g)),
        schemes=tuple(map(scheme_name, setting.schemes)),
        value=_finite(descent.best_value),
        before=_finite(descent.before),
        ends_before=(format_rational(given.low), format_rational(given.high)),
        knots=tuple(map(format_rational, setting.knots[1:-1])),
        routes=setting.routes,
        no_known_bound=why_no_known_bound(setting, peaks[0]) if peaks else None,
    )
