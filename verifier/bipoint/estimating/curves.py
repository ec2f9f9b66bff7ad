"""The estimated value against b: at each b of a grid, the highest point that climbs with that b reach."""

import math
from collections.abc import Sequence

import numpy as np
from flint import fmpq

from bipoint.climbing import Curve, Reporter
from bipoint.model.program import Program
from bipoint.model.schemes import SchemeRange
from bipoint.nlp.landscape.ascent import Maximum
from bipoint.nlp.landscape.objective import normalised, scale_of
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.nlp.tuning.worst import WorstCase
from bipoint.proof.certificate import Weight
from bipoint.schemes.point import PointValue
from bipoint.schemes.survey import RangeSurvey
from bipoint.workers import Workers

# A grid has steps of at most _SPACING in b, and at least _FEWEST_STEPS of them.
_SPACING, _FEWEST_STEPS = 0.02, 8
# At each b the NLP is climbed from so many fresh points, and from so many maxima of the b before it.
_FRESH_STARTS, _CARRIED = 2, 2
# The NLP's search keeps below b = 1, where the distances grow without bound.
_LARGEST_NLP_B = 0.999


def _grid(low: float, high: float, peak: float) -> list[float]:
    steps = max(math.ceil((high - low) / _SPACING), _FEWEST_STEPS)
    return sorted({*np.linspace(low, high, steps + 1).tolist(), min(max(peak, low), high)})


def schemes_curve(
    search: RangeSurvey, setting: SchemeRange, peaks: Sequence[PointValue]
) -> tuple[Curve, PointValue]:
    """With the highest point known afterwards, since the curve may cross a peak that `peaks` lack."""
    points = search.at_each_b(setting, _grid(float(setting.low), float(setting.high), peaks[0].b), peaks)
    highest = max([peaks[0], *points], key=lambda point: point.value)
    highest = next(iter(search.follow(setting, [(highest.b, highest.prices)])), highest)
    values = (point.value if point.value < math.inf else None for point in points)
    return Curve("schemes", tuple(point.b for point in points), tuple(values)), highest


def nlp_curve(
    search: MaximumSearch, program: Program, low: fmpq, high: fmpq, peak: Maximum, scale: float = 1
) -> Curve:
    """The curve goes outwards from the `peak`, so that the climbs at each b start near a maximum."""
    peak_b, heights = float(peak[1][0]), {}
    grid = _grid(min(float(low), _LARGEST_NLP_B), min(float(high), _LARGEST_NLP_B), peak_b)
    for side in ([b for b in grid if b >= peak_b], [b for b in grid[::-1] if b < peak_b]):
        maxima = [peak]
        for b in side:
            search.b_range = (fmpq(*b.as_integer_ratio()),) * 2
            search.heading = f"the NLP at b = {b:.3f}: "
            carried = search.follow(program, maxima[:_CARRIED])
            maxima = search.explore(program, _FRESH_STARTS, carried)
            heights[b] = scale * maxima[0][0]
    return Curve("nlp", tuple(grid), tuple(heights[b] for b in grid))


def partition_curve(
    program: Program, weight: Weight | None, found: WorstCase, workers: Workers, seed: int, progress: Reporter
) -> tuple[Curve, int]:
    """With the number of climbs that were dropped."""
    search = MaximumSearch(workers, seed, progress, normalised(weight))
    peak = found.value, np.array([found.b, *found.gamma])
    return nlp_curve(search, program, fmpq(0), fmpq(1), peak, scale_of(weight)), search.dropped
