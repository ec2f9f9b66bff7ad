"""Where each part of a blend comes closest to its allowances, and the least bound that `verify` could prove.

`verify` adds what a bound leaves above the allowances' sum to each part, in proportion to its slack. So the
least bound follows from each part's *shortfall*: what must be added to all its allowances to make them hold.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from bipoint.climbing import Reporter, silent
from bipoint.files.blend_design import Design
from bipoint.files.display import readable
from bipoint.lp.highs import Floats, SolverError
from bipoint.model.numbers import format_rational
from bipoint.nlp.blending.peaks import Survey, survey
from bipoint.nlp.blending.sites import site_at
from bipoint.nlp.landscape.ascent import climb, distinct
from bipoint.nlp.landscape.instance import Binding, Instance, binding_at, labelled
from bipoint.nlp.landscape.point import solve_point
from bipoint.nlp.landscape.rows import fixed_row
from bipoint.nlp.landscape.tables import Tables, whole_graph
from bipoint.workers import Workers

STARTS_PER_BAND = 16
_ROUNDS, _TOLERANCE = 4, 1e-7
_NEWTON_STEPS, _SETTLED = 20, 1e-10


@dataclass(frozen=True)
class TightestPoint:
    """A part's allowances hold once `shortfall` is added to each; if it is negative, they have room.

    They are then tight at (`b`, `gamma`), on an `instance` of bi-point cost 1. `value` is the cost there over
    what the allowances as they stand permit. A well-designed part is nearly as tight at many other points.
    `number` is the part's in the blend file.
    """

    g: tuple[str, ...]
    weight: str
    value: float
    shortfall: float
    b: float
    gamma: tuple[float, ...]
    binding: tuple[Binding, ...]
    instance: Instance
    number: int


@readable
@dataclass(frozen=True)
class BlendWorstCase:
    """`value` estimates the least bound that the allowances could prove. They add up to `allowances`.

    `limiting_part` is the number of the part that needs so much. If that part falls short and takes
    no slack, no bound can be proved, and `value` and `bound_to_try` are None.
    """

    value: float | None
    allowances: float
    bound_to_try: str | None
    limiting_part: int
    parts: tuple[TightestPoint, ...]
    failed_solves: int
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Part:
    """The search in one part, with the highest points first. `job.allowances` include `shortfall`."""

    job: Survey
    shortfall: float = 0.0
    failed_solves: int = 0

    @property
    def tables(self) -> Tables:
        return Tables(whole_graph(len(self.job.g) + 1), self.job.g, self.job.allowances)

    @property
    def points(self) -> list[Floats]:
        return [site.point for site in self.job.sites]


def worst_of_blend(
    design: Design, workers: Workers, starts: int | None = None, seed: int = 0, progress: Reporter = silent
) -> BlendWorstCase:
    """`starts` is about the number of climbs in each part."""
    parts = []
    for own in design.parts:
        effort = max((starts or STARTS_PER_BAND * own.m) // (_ROUNDS * own.m), 1)
        allowances = np.array([*map(float, own.allowances)])
        parts.append(_Part(Survey(tuple(map(float, own.g)), allowances, [], [], effort, _TOLERANCE, ())))
    for number in range(_ROUNDS):
        jobs = [_next_round(design, parts, k, (seed, number, k)) for k in range(len(parts))]
        for k, part in enumerate(workers.map(_surveyed, jobs)):
            parts[k] = part
            progress(f"round {number + 1} of {_ROUNDS}, part {k + 1} of {len(parts)}")
    needs = _needs(design, [part.shortfall for part in parts])
    value = None if max(needs) == np.inf else float(design.value) + max(needs)
    return BlendWorstCase(
        value=value,
        allowances=float(design.value),
        bound_to_try=None if value is None else design.bound_to_try(fmpq(*value.as_integer_ratio())),
        limiting_part=design.numbers[int(np.argmax(needs))],
        parts=tuple(_described(design, k, part) for k, part in enumerate(parts)),
        failed_solves=sum(part.failed_solves for part in parts),
        notices=tuple(filter(None, [design.typing_error()])),
    )


def _next_round(design: Design, parts: Sequence[_Part], k: int, seed: tuple[int, ...]) -> _Part:
    """After a first look round, a part also tries its like's peaks, and the points where proofs failed."""
    job = parts[k].job
    alike = [own for i, own in enumerate(parts) if i != k and len(own.job.g) == len(job.g)]
    known = [site_at(np.array(point, float), True) for point in design.points.get(k, ()) if job.sites]
    neighbours = [point for own in alike for point in own.points[:2]]
    return replace(parts[k], job=replace(job, sites=[*job.sites, *known], neighbours=neighbours, seed=seed))


def _surveyed(part: _Part) -> _Part:
    found, tables = survey(part.job), part.tables
    heights = []
    for site in found.sites:
        # The survey has counted the failure at such a site.
        with suppress(SolverError):
            heights.append((solve_point(tables, site.point).value, site.point))
    if not (peaks := distinct(heights, 0.003)):
        raise SolverError
    _, top = climb(tables, peaks[0][1], 0.01)
    sites = [site_at(point) for point in (top, *(point for _, point in peaks[1 : 4 * tables.graph.m]))]
    failed = part.failed_solves + found.failed_solves
    return _made_tight(_Part(replace(part.job, sites=sites), part.shortfall, failed))


def _made_tight(part: _Part) -> _Part:
    """Shift the allowances until V is 1 at the highest point, by Dinkelbach's method for a ratio."""
    point = part.points[0]
    for _ in range(_NEWTON_STEPS):
        found, allowances = solve_point(part.tables, point), part.job.allowances
        shift = max((found.value - 1) / _bipoint_cost(point, found.distances), -float(allowances.min()))
        if abs(shift) < _SETTLED:
            break
        job = replace(part.job, allowances=allowances + shift)
        part = replace(part, job=job, shortfall=part.shortfall + shift)
    return part


def _bipoint_cost(point: Floats, distances: Floats) -> float:
    return float(fixed_row("bipoint", point[0], len(distances)) @ distances)


def _needs(design: Design, shortfalls: Sequence[float]) -> list[float]:
    """For each part, how far above the allowances' sum a bound must be for the part's share to suffice."""
    shares = replace(design, extras={}).shares_of_room(design.value + 1)
    without_share = -np.inf if any(shares) else 0.0
    return [
        shortfall / float(share) if share else np.inf if shortfall > 0 else without_share
        for shortfall, share in zip(shortfalls, shares, strict=True)
    ]


def _described(design: Design, k: int, part: _Part) -> TightestPoint:
    tables, point, own = part.tables, part.points[0], design.parts[k]
    found, (b, *gamma) = solve_point(tables, point), point.tolist()
    as_given = Tables(tables.graph, tables.g, np.array([*map(float, own.allowances)]))
    return TightestPoint(
        g=tuple(map(format_rational, own.g)),
        weight=format_rational(own.weight),
        value=solve_point(as_given, point).value,
        shortfall=part.shortfall,
        b=b,
        gamma=tuple(gamma),
        binding=binding_at(tables, found),
        instance=labelled(tables, point, found.distances / _bipoint_cost(point, found.distances)),
        number=design.numbers[k],
    )
