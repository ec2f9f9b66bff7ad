"""The breakpoints that make the worst case least. Every figure here is an estimate.

The worst case is the highest of several local maxima of V, and the height of each is smooth in g. So the
search keeps a pool of them, and moves g to where their tangent planes are lowest, within a trust region. When
no move helps, it looks for maxima that the pool has missed, and ends if there are none.

The pool holds up to 3m maxima. The LP's multipliers give the gradient in g of each one's height, and after a
move each is climbed again from where it was.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from math import ceil, floor
from typing import Any

import numpy as np
from flint import fmpq
from scipy.optimize import linprog

from bipoint.climbing import Reporter, silent
from bipoint.files.chain_files import ChainSet, load_chains
from bipoint.files.display import readable
from bipoint.files.resumable import SavedSearch, resumable
from bipoint.files.typed import Numbers, breakpoints, weight_of, weight_text
from bipoint.lp.highs import SolverError
from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational
from bipoint.model.program import Program
from bipoint.model.sets import MAX_M
from bipoint.nlp.landscape.ascent import Maximum, distinct
from bipoint.nlp.landscape.objective import decimal_places, normalised, scale_of
from bipoint.nlp.landscape.tables import Floats, Indices
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.workers import open_workers

# Breakpoints are whole multiples of 1/GRID, so the value reported belongs to the g that is printed.
GRID = 10_000
STARTS_PER_BAND = 16
_NEGLIGIBLE = 1e-7
_FIRST_RADIUS, _LATER_RADIUS, _LARGEST_RADIUS = 200, 50, 1000
# Every round ends with an exploration, and every move lowers the estimate; these only stop a runaway.
_MAX_ROUNDS, _MAX_MOVES = 10, 100
_SLICE_OFFSETS = (30, 80, 150, 250, 370, 500)


@dataclass(frozen=True)
class Slice:
    """The estimated worst case as one breakpoint takes the values `g` and the others stay as tuned."""

    g: tuple[float, ...]
    values: tuple[float, ...]


@readable
@dataclass(frozen=True)
class Tuning:
    """`value` estimates the worst case at the exact decimals `g`, and (`b`, `gamma`) is where it was found.

    `settled` says that the last search for other maxima found none higher, and `climbs` counts the local
    searches. `failed_solves` counts the climbs and moves that were dropped because the LP solver failed.
    With a `weight` (W0, W1), values include the factor W0 + W1·b.
    """

    g: tuple[str, ...]
    value: float
    b: float
    gamma: tuple[float, ...]
    settled: bool
    climbs: int
    slices: tuple[Slice, ...] = field(default=(), repr=False)
    weight: tuple[str, str] | None = None
    failed_solves: int = 0

    @property
    def bound_to_try(self) -> str:
        """A bound for `verify`: the next one of four decimals that leaves the proof some room."""
        weight = weight_of(self.weight)
        units = 10 ** decimal_places(weight, 4)
        return format_rational(fmpq(ceil((self.value + 2e-5 * scale_of(weight)) * units), units))

    @property
    def layer_bound_to_try(self) -> str | None:
        """A bound for `barrier layer`, with some room. It suits a tuning of all chains without a weight."""
        # The proof grows fast with m and with the closeness of the bound.
        units = 10 ** max(3, 6 - len(self.g))
        return None if self.weight else format_rational(fmpq(floor((self.value - 2e-6) * units), units))


class TuningInterrupted(KeyboardInterrupt):
    """Ctrl-C, with the breakpoints `g` that the search had reached."""

    def __init__(self, g: tuple[str, ...]) -> None:
        super().__init__(g)
        self.g = g


def tune(
    m: int | None = None,
    g: Numbers | None = None,
    chains: ChainSet = "all",
    *,
    weight: Numbers | None = None,
    starts: int | None = None,
    seed: int = 0,
    slices: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Reporter = silent,
) -> Tuning:
    """`bipoint.tune` for one partition."""
    ticks = _first_ticks(m, g)
    m = len(ticks) + 1
    require(m > 1 or not slices, "m=1 has no breakpoint to plot the worst case against")
    program, objective = Program((), load_chains(chains, m)), weight_of(weight)
    starts = starts or STARTS_PER_BAND * m
    request = [ticks.tolist(), program.chains, objective, starts, seed]
    with (
        open_workers(jobs, scheduler) as workers,
        resumable(f"tune-m{m}", request, TuningState(ticks), [Slice]) as saved,
    ):
        search, state = MaximumSearch(workers, seed, progress, normalised(objective)), saved.state
        tuner = _Tuner(search, program, saved, scale_of(objective))
        try:
            tuner.run(starts, slices)
        except KeyboardInterrupt:
            raise TuningInterrupted(_decimals(state.ticks)) from None
    b, *gamma = state.pool[0][1].tolist()
    return Tuning(
        _decimals(state.ticks),
        tuner.scale * tuner.value,
        b,
        tuple(gamma),
        state.settled,
        state.climbs,
        tuple(state.slices) if slices else (),
        weight_text(objective),
        state.failed_solves,
    )


def _first_ticks(m: int | None, g: Numbers | None) -> Indices:
    if g is None:
        if m is None:
            raise InputError("give m or breakpoints g to start from, as in --m 3 or --g 0.6,0.8")
        require(1 <= m <= MAX_M, f"m must be between 1 and {MAX_M}")
        return GRID * np.arange(m, 2 * m - 1) // (2 * m - 1)
    values = breakpoints(g)
    require(m in (None, len(values) + 1), f"g gives m={len(values) + 1}, but m is {m}")
    ticks = np.array([round(float(value * GRID)) for value in values], np.intp)
    require(_increasing(ticks), "the breakpoints in g must differ from each other, 0 and 1 at 4 decimals")
    return ticks


def _increasing(ticks: Indices) -> bool:
    return bool((np.diff([0, *ticks, GRID]) > 0).all())


def _exact(ticks: Indices) -> tuple[fmpq, ...]:
    return tuple(fmpq(tick, GRID) for tick in ticks.tolist())


def _decimals(ticks: Indices) -> tuple[str, ...]:
    return tuple(map(format_rational, _exact(ticks)))


@dataclass
class TuningState:
    """All that the search carries from one step to the next, and so what its checkpoint holds.

    `ticks` are the breakpoints in units of 1/GRID, and `pool` the maxima known there, best first.
    """

    ticks: Indices
    pool: list[Maximum] = field(default_factory=list)
    # Maxima that have blocked a move. One may vanish as g changes, and come back later.
    blockers: list[Maximum] = field(default_factory=list)
    rounds: int = 0
    moves_left: int = 0
    radius: int = _FIRST_RADIUS
    # Whether a failed solve ended the last descent, which may then be short of a minimum.
    cut_short: bool = False
    settled: bool = False
    slices: list[Slice] = field(default_factory=list)
    climbs: int = 0
    failed_solves: int = 0
    random: dict[str, Any] | None = None


class _Tuner:
    """Heights are those of the normalised weight; `scale` times them is what the user sees."""

    def __init__(
        self, search: MaximumSearch, program: Program, saved: SavedSearch[TuningState], scale: float
    ) -> None:
        self.search, self.program, self.saved, self.scale = search, program, saved, scale
        self.state = state = saved.state
        self.m = self._at(state.ticks).m
        search.climbs, search.dropped = state.climbs, state.failed_solves
        if state.random:
            search.random.bit_generator.state = state.random
            self._settle(state.pool)

    @property
    def value(self) -> float:
        return self.state.pool[0][0]

    def run(self, starts: int, slices: bool) -> None:
        state = self.state
        while not state.settled and state.rounds < _MAX_ROUNDS:
            if not state.pool:
                self._settle(self.search.explore(self._at(state.ticks), ceil(starts / 2)))
                self._begin_descent()
            elif state.moves_left:
                self._descend()
            else:
                self._end_round(starts)
                self._begin_descent()
            state.climbs = self.search.climbs
            self._save()
        while slices and len(state.slices) < len(state.ticks):
            state.slices.append(self._slice(len(state.slices)))
            self._save()

    def _save(self) -> None:
        self.state.random = dict(self.search.random.bit_generator.state)
        self.state.failed_solves = self.search.dropped
        self.saved.save(self.state, f"the estimate is {self._best()}")

    def _begin_descent(self) -> None:
        state = self.state
        state.radius = _LATER_RADIUS if state.blockers else _FIRST_RADIUS
        state.moves_left, state.cut_short = _MAX_MOVES if len(state.ticks) else 0, False

    def _end_round(self, starts: int) -> None:
        state = self.state
        before, program = self.value, self._at(state.ticks)
        self._settle(
            self.search.explore(
                program, starts, [*state.pool, *self._follow(program, distinct(state.blockers))]
            )
        )
        state.rounds += 1
        state.settled = self.value < before + 5 * _NEGLIGIBLE and not state.cut_short

    def _follow(self, program: Program, maxima: Sequence[Maximum]) -> list[Maximum]:
        """For maxima that only add to a search, which can do without them."""
        try:
            return self.search.follow(program, maxima)
        except SolverError:
            return []

    def _slice(self, axis: int) -> Slice:
        """Walk away from the tuned g on both sides. Maxima appear on the way, so each stop looks for some."""
        self.search.heading = f"{self._best()}: plotting g{axis + 1}, "
        tuned = self.state.ticks
        values = {int(tuned[axis]): self.value}
        for side in (-1, 1):
            pool, ticks = self.state.pool, tuned.copy()
            for offset in _SLICE_OFFSETS:
                ticks[axis] = tuned[axis] + side * offset
                # A stop at which the solver fails is left out of the plot.
                with suppress(SolverError):
                    if _increasing(ticks):
                        program = self._at(ticks)
                        pool = self.search.explore(program, self.m, self._follow(program, pool))[: self.m + 1]
                        values[int(ticks[axis])] = pool[0][0]
        stops = sorted(values)
        return Slice(tuple(tick / GRID for tick in stops), tuple(self.scale * values[tick] for tick in stops))

    def _descend(self) -> None:
        state, dropped = self.state, self.search.dropped
        try:
            state.moves_left = state.moves_left - 1 if self._move() else 0
        except SolverError:
            # The exploration that comes next renews the pool, and the descent begins again from there.
            self.search.dropped = max(self.search.dropped, dropped + 1)
            state.moves_left, state.cut_short = 0, True

    def _move(self) -> bool:
        """Try the move that the pool's planes favour, if they promise anything."""
        state = self.state
        slopes = self.search.slopes(self._at(state.ticks), state.pool) / GRID
        depths = np.array([value - self.value for value, _ in state.pool])
        move, promised = _best_move(state.ticks, depths, slopes, state.radius)
        if promised < _NEGLIGIBLE:
            return False
        there = self.search.follow(self._at(state.ticks + move), state.pool)
        success, length = (self.value - there[0][0]) / promised, int(np.abs(move).max())
        state.blockers.append(there[0])
        if success > 0:
            state.ticks = state.ticks + move
            self._settle(there)
        else:
            # What blocked the move may be a maximum here too, which the pool lacks.
            self._settle([*state.pool, *self._follow(self._at(state.ticks), there[:2])])
        if success < 0.25:
            state.radius = length // 2
        elif success > 0.75:
            state.radius = min(max(state.radius, 2 * length), _LARGEST_RADIUS)
        return True

    def _settle(self, maxima: Sequence[Maximum]) -> None:
        self.state.pool = distinct(maxima)[: 3 * self.m]
        self.search.heading = f"{self._best()}: "

    def _best(self) -> str:
        return f"about {self.scale * self.value:.8g} at g = {','.join(_decimals(self.state.ticks))}"

    def _at(self, ticks: Indices) -> Program:
        return replace(self.program, g=_exact(ticks))


def _best_move(ticks: Indices, depths: Floats, slopes: Floats, radius: int) -> tuple[Indices, float]:
    """The move on the grid that most lowers the highest of the planes depth + slope·move, and by how much."""
    count = len(ticks)
    # Half of each gap may go to the breakpoint on either side of it, so their order is kept.
    play = np.minimum((np.diff([0, *ticks, GRID]) - 1) // 2, radius)
    # Heights are scaled up, clear of the solver's tolerances.
    solution = linprog(
        c=[0] * count + [1],
        A_ub=np.column_stack([1e6 * slopes, -np.ones(len(slopes))]),
        b_ub=-1e6 * depths,
        bounds=[*zip(-play[:-1], play[1:], strict=True), (None, None)],
    )
    if not solution.success:
        raise SolverError
    corners = np.floor(solution.x[:count]) + np.array(list(product((-1, 0, 1, 2), repeat=count)))
    moves = np.clip(corners, -play[:-1], play[1:]).astype(np.intp)
    heights = (depths + moves @ slopes.T).max(axis=1)
    return moves[heights.argmin()], float(-heights.min())
