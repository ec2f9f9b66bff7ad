"""One box of breakpoints becomes a leaf of a layer's certificate, or two smaller boxes.

A box loses in proportion to its width, so the boxes shrink with the gap between the bound and the best value.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np
from flint import fmpq

from bipoint.driver.goal import Branch, Cut, Goal, Stop, Task
from bipoint.files.certificate_text import header_lines, witness_lines
from bipoint.lp.highs import SolverError
from bipoint.model.chains import all_edges
from bipoint.model.costs import classes, live_variables
from bipoint.model.errors import InputError
from bipoint.model.sets import C, regime_at
from bipoint.nlp.landscape.ascent import Maximum, climb, distinct, random_starts
from bipoint.nlp.landscape.game import solve_game, with_star
from bipoint.nlp.landscape.local_model import visit
from bipoint.nlp.landscape.point import existing_edges
from bipoint.nlp.landscape.rows import fixed_row
from bipoint.nlp.landscape.tables import Floats, Graph, Tables, cost_rows
from bipoint.proof.cell import MAX_DEPTH, Cell
from bipoint.proof.certificate import LayerClaim, Witness
from bipoint.proof.layer import all_breakpoints, box_of, check_layer_leaf
from bipoint.proof.reader import parse_witness
from bipoint.proof.scheme_reader import parse_cut

_STARTS_PER_LAYER = 8
_HINTS = 3
# Hints are joined by climbs from new points once in this many depths.
_REFRESH = 3
_SHARE_OF_MARGIN = 0.75
_POINT_SCALE, _DISTANCE_SCALE = 10**6, 10**8
# What rounding to those scales may cost.
_ROUNDING = 1e-7
_NARROWEST = 1e-6
# A climb that starts near a maximum must not leap out of its basin.
_NEAR = 0.02


@dataclass(frozen=True)
class LayerGoal(Goal[Cell]):
    """`anchors` are the maxima (b, γ) of V at the best breakpoints known, and `least` is the highest's value.

    A hint holds an estimate of the NLP's least value over all breakpoints, and then points at which V was
    high on the box's parent, the best first. A stop's point is breakpoints that resist.
    """

    claim: LayerClaim
    anchors: tuple[Floats, ...]
    least: float
    max_depth: int = MAX_DEPTH

    def identity(self) -> list[str]:
        return header_lines(self.claim)[1:]

    def root(self) -> Cell:
        return all_breakpoints(self.claim.m)

    def cut_of(self, cell: Cell, line: str) -> Cut:
        return parse_cut(line, cell)

    def audit_leaf(self, cell: Cell, line: str) -> None:
        check_layer_leaf(self.claim, cell, parse_witness(line, self.claim.m))

    def visit(self, task: Task, cell: Cell) -> str | Branch | Stop:
        claim, (least, hints) = self.claim, self._unpacked(task.hint)
        lows, highs = box_of(cell)
        target = float(claim.bound) + _ROUNDING
        tables = box_tables(_graph(claim.m), _floats(lows), _floats(highs))
        found = _reach(tables, hints, target)
        if cell.depth % _REFRESH == _REFRESH - 1 and not (found and found[0][0] >= target):
            found = distinct([*found, *_afresh(tables, cell)])
        if found and found[0][0] >= target and (line := _leaf(claim, cell, tables, found[0][1])):
            return line

        # Smaller boxes help only as far as V itself is above the bound. If it seems much lower here than at
        # the best breakpoints, the hints probably follow the wrong maximum.
        g, hints = _inside(lows, highs), [point for _, point in found[:_HINTS]]
        enough = target + _SHARE_OF_MARGIN * max(least - target, 0)
        value, point = _first_above(Tables(_graph(claim.m), _floats(g)), hints, self.anchors, enough)
        if value < enough:
            least = value
        if point is not None:
            hints = [point for _, point in distinct([(np.inf, point), *found])][:_HINTS]
        widths = [high - low for low, high in zip(lows, highs, strict=True)]
        if value < target or float(max(widths, default=0)) < _NARROWEST:
            return Stop(task.address, tuple(_floats(g)), value=value)
        axis = widths.index(max(widths))
        cut = _short_decimal(lows[axis], highs[axis], fmpq(1, 2))
        plane = (-int(cut.p), *(int(cut.q) * (other == axis) for other in range(claim.m - 1)))
        return Branch(plane, _packed(least, hints))

    def _unpacked(self, hint: tuple[int, ...]) -> tuple[float, Sequence[Floats]]:
        if not hint:
            return self.least, self.anchors[:2]
        numbers = np.array(hint, np.int64).view(float)
        return float(numbers[0]), list(numbers[1:].reshape(-1, self.claim.m))


def _packed(least: float, hints: Sequence[Floats]) -> tuple[int, ...]:
    """A hint consists of integers, and the bits of a float are one."""
    return tuple(np.concatenate([[least], *hints]).view(np.int64).tolist())


@cache
def _graph(m: int) -> Graph:
    return Graph(m, all_edges(m))


def box_costs(opened: Floats, lows: Sequence[float], highs: Sequence[float]) -> Floats:
    """Costs with the clients of C at the least breakpoints, and those of B at the greatest."""
    of_c = np.repeat([kind == C for kind, _, _ in classes(len(lows) + 1)], 2)
    # A breakpoint may be 0 here. Only the columns of B divide by it, and they are not taken.
    at_lows = cost_rows([max(low, 1e-300) for low in lows], opened, 1 - opened)
    return np.where(of_c, at_lows, cost_rows(highs, opened, 1 - opened))


def box_tables(graph: Graph, lows: Sequence[float], highs: Sequence[float]) -> Tables:
    tables = Tables(graph, highs)
    tables.costs = box_costs(graph.opened, lows, highs)
    return tables


def all_starts(m: int) -> list[Floats]:
    """The starting points of a full search at one choice of breakpoints."""
    return random_starts(m, _STARTS_PER_LAYER * m, seed=0)


def maximum_from(g: Sequence[fmpq], start: Floats) -> Maximum:
    return climb(Tables(_graph(len(start)), _floats(g)), start, tolerance=_ROUNDING / 10)


def _floats(numbers: Sequence[fmpq]) -> list[float]:
    return [float(number) for number in numbers]


def _reach(tables: Tables, hints: Sequence[Floats], target: float) -> list[Maximum]:
    """The hints with their values, best first, after as few LPs as may lift one to the target."""
    found: list[Maximum] = []
    basis = None
    for hint in hints:
        with suppress(SolverError):
            place = visit(tables, hint, basis)
            found.append((place.value, place.point))
            basis = place.basis
            if place.value >= target:
                return found[::-1]
    found.sort(key=lambda maximum: -maximum[0])
    for index, (value, point) in enumerate(found[:2]):
        with suppress(SolverError):
            # A climb ends once its steps promise little of what is missing.
            found[index] = climb(tables, point, _NEAR, (target - value) / 10, steps=8)
            if found[index][0] >= target:
                break
    return distinct(found)


def _afresh(tables: Tables, cell: Cell) -> list[Maximum]:
    """Rough climbs from new points: which maximum is highest changes with the breakpoints."""
    found = []
    for start in random_starts(cell.m + 1, 2, seed=cell.corners[0] + cell.corners[-1]):
        with suppress(SolverError):
            found.append(climb(tables, start, tolerance=1e-5, steps=10))
    return found


def _first_above(
    tables: Tables, hints: Sequence[Floats], anchors: Sequence[Floats], enough: float
) -> tuple[float, Floats | None]:
    """A value of V that is enough, or else the best of a full search; and its point, if no hint gave it."""
    if any(value >= enough for value, _ in _reach(tables, hints, enough)):
        return enough, None
    m = tables.graph.m
    best: tuple[float, Floats | None] = (0.0, None)
    starts = [(point, _NEAR) for point in (*hints, *anchors)]
    for start, radius in starts + [(point, 0.1) for point in all_starts(m)]:
        with suppress(SolverError):
            best = max(best, climb(tables, start, radius), key=lambda maximum: maximum[0])
        if best[0] >= enough:
            break
    return best


def _leaf(claim: LayerClaim, cell: Cell, tables: Tables, near: Floats) -> str | None:
    """An instance near the point, as a leaf that the exact rule has accepted."""
    point = tuple(fmpq(max(round(x * _POINT_SCALE), 1), _POINT_SCALE) for x in near.tolist())
    graph, omega, b = tables.graph, np.array([1.0, *_floats(point)]), float(point[0])
    regime = regime_at((1, *point))
    edges, shares = existing_edges(graph, omega[1:])
    start, end = tables.costs[graph.before[edges]], tables.costs[graph.after[edges]]
    with_room = tables.costs[graph.rooms[regime] @ omega > -1e-9]
    star = fixed_row("star", b, tables.costs.shape[1])
    live, distances = list(live_variables(claim.m, regime)), np.zeros(len(star), int)
    try:
        costs = with_star(np.vstack([start + shares[:, None] * (end - start), with_room]), star)
        game = solve_game(costs[:, live], b)
        distances[live] = np.rint(game.distances * _DISTANCE_SCALE)
        witness = Witness(point, tuple(map(fmpq, distances.tolist())))
        check_layer_leaf(claim, cell, witness)
    except (SolverError, InputError):
        return None
    return ";".join(witness_lines(witness))


def _inside(lows: Sequence[fmpq], highs: Sequence[fmpq]) -> tuple[fmpq, ...]:
    """Breakpoints in the box that increase strictly: each lies further along its range than the last."""
    m = len(lows) + 1
    return tuple(_short_decimal(lows[t - 1], highs[t - 1], fmpq(t, m)) for t in range(1, m))


def _short_decimal(low: fmpq, high: fmpq, share: fmpq) -> fmpq:
    """A short decimal at about that share of the way from `low` to `high`."""
    scale = 10
    while (high - low) * scale < 10:
        scale *= 10
    return fmpq(((low + (high - low) * share) * scale + fmpq(1, 2)).floor(), scale)
