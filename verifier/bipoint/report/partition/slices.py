"""Where to look, and the NLP's value V there. Every figure is an estimate."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from bipoint.lp.highs import SolverError
from bipoint.nlp.landscape.ascent import Maximum, climb, distinct, random_starts
from bipoint.nlp.landscape.objective import weight_at
from bipoint.nlp.landscape.point import solve_point
from bipoint.nlp.landscape.tables import Floats, Tables
from bipoint.proof.certificate import Weight

Span = tuple[float, float]

# By m. One LP takes about six times as long at each further layer.
GRID_SIDE = {1: 201, 2: 49, 3: 27, 4: 19, 5: 11, 6: 5}
STARTS = {1: 3, 2: 12, 3: 18, 4: 18, 5: 3, 6: 1}
# V drops on a face γ = 0, where clients vanish with their set, so the grid stays just off it.
_OFF_FACE = 1e-7
# Nearer to b = 0, the solver sometimes fails.
_LEAST_B = 1e-4
# A smaller one makes costs so large that the solver's tolerances mean nothing.
LEAST_BREAKPOINT = 1e-6


@dataclass(frozen=True)
class View:
    """A rectangle in the plane through the point `through`. Axis 0 is b, and axis t−1 is γ_At.

    For m=1 there is no second axis, and the rectangle's height means nothing.
    """

    through: tuple[float, ...]
    axes: tuple[int, ...]
    spans: tuple[Span, Span]

    def restrict(self, plane: Sequence[int]) -> tuple[float, float, float]:
        """An affine form as constant + a·x + b·y on this view."""
        fixed = (plane[axis + 1] * x for axis, x in enumerate(self.through) if axis not in self.axes)
        slopes = [float(plane[axis + 1]) for axis in self.axes] + [0.0]
        return plane[0] + sum(fixed), slopes[0], slopes[1]


@dataclass(frozen=True)
class Grid:
    """`values[row, column]` is the objective at (xs[column], ys[row]), and NaN where the solver failed."""

    xs: Floats
    ys: Floats
    values: Floats


def axis_name(axis: int) -> str:
    return f"γ_A{axis + 1}" if axis else "b"


def solvable(tables: Tables) -> bool:
    return min(tables.g, default=1) >= LEAST_BREAKPOINT


def highest_maxima(tables: Tables, weight: Weight | None = None) -> list[Maximum]:
    """The highest local maxima of the objective that a short seeded search finds, best first."""
    m, found = tables.graph.m, []
    for start in random_starts(m, STARTS[m], seed=0):
        with suppress(SolverError):
            found.append(climb(tables, start, weight=weight))
    return distinct(found, apart=0.05)[:5]


def views_through(point: Sequence[float]) -> list[View]:
    """An overview, a closer look at b against each γ, and then each γ against the next."""
    through, m = tuple(point), len(point)
    if m == 1:
        return [View(through, (0,), ((0, 1), (0, 1)))]
    near = [(max(0, point[0] - 0.1), min(1, point[0] + 0.1)), *((0, max(1, 1.3 * x)) for x in point[1:])]
    pairs = [(0, axis) for axis in range(m - 1, 0, -1)] + [(axis, axis + 1) for axis in range(1, m - 1)]
    overview = View(through, (0, m - 1), ((0, 1), (0, 2.2 * near[-1][1])))
    return [overview, *(View(through, (x, y), (near[x], near[y])) for x, y in pairs)]


def sample(tables: Tables, view: View, side: int | None = None, weight: Weight | None = None) -> Grid:
    """The objective on a grid that is densest at the view's own point."""
    side = side or GRID_SIDE[tables.graph.m]
    lines = [
        _grid_line(span, view.through[axis], side) for axis, span in zip(view.axes, view.spans, strict=False)
    ]
    xs, ys = lines[0], lines[1] if len(lines) > 1 else np.zeros(1)
    values, point, hint = np.full((len(ys), len(xs)), np.nan), np.array(view.through), None
    for row, column in np.ndindex(values.shape):
        point[list(view.axes)] = np.maximum((xs[column], ys[row])[: len(view.axes)], _OFF_FACE)
        point[0] = max(point[0], _LEAST_B)
        with suppress(SolverError):
            found = solve_point(tables, point, hint)
            values[row, column], hint = weight_at(weight, point[0]) * found.value, found.support
    return Grid(xs, ys, values)


def _grid_line(span: Span, centre: float, count: int) -> Floats:
    scale = (span[1] - span[0]) / 8
    low, high = np.arcsinh((np.array(span) - centre) / scale)
    return np.clip(centre + scale * np.sinh(np.linspace(low, high, count)), *span)
