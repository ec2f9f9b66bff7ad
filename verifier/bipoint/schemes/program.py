"""The linear program for the least bound that one mixture meets, at one b and at every corner of a cone.

Few of its rows bind. So it starts with those that a like program needed, and adds others as they fail.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from bipoint.lp.highs import Floats
from bipoint.schemes.rays import RayTests
from bipoint.schemes.solver import Entries, Flags, Indices, Optimum, Solver
from bipoint.workers import stop_if_closed

_VIOLATION = 1e-8
# A row of clients, or of a ray, with less slack than this is handed on to the next program.
_NEAR_CLIENT, _NEAR_RAY = 0.01, 1e-3
# A round adds at most so many rows of clients, and of rays, the worst first.
_MOST_CLIENTS, _MOST_RAYS = 400, 40
# What a row is, if it is neither a ray's test, numbered from 0, nor unpriced, numbered down from −2.
_FOREIGN = -1


@dataclass(frozen=True)
class Start:
    """Where a like program can begin: the basic `columns`, and some rows, of which some are `tight`.

    The rows are those of `unpriced`, by their numbers, and then the rays' `tests`, each at its `prices`.
    """

    columns: Flags
    unpriced: Indices
    tests: Indices
    prices: Floats
    tight: Flags


@dataclass(frozen=True)
class Solution:
    """The least bound `value`, and the mixture `x`, which begins with the schemes' `weights`.

    `excess` is that of `RayTests`. The `masses` of the tests and the `unpriced_masses` are their multipliers.
    """

    value: float
    x: Floats
    weights: Floats
    excess: Floats
    masses: Floats
    unpriced_masses: Floats
    start: Start

    @property
    def used(self) -> Flags:
        return self.weights > 0


class CellProgram:
    """The columns are those of `Tables`, and then the bound. `corners` has a row of prices for each corner.

    The weights of the `capped` schemes are left out of their sum, and those of the `banned` are 0. `thrift`
    is a slight wish to open few facilities, which keeps rays that need not bind from failing one by one.
    """

    def __init__(
        self,
        tests: RayTests,
        corners: Floats,
        start: Start | None = None,
        capped: Collection[int] = (),
        banned: Collection[int] = (),
        thrift: float = 0,
    ) -> None:
        tables = tests.tables
        self._tests, self._corners, self._allowed = tests, corners, tables.allowed.at(tests.b)
        excess = tables.mean_count.copy()
        excess[: tables.count] -= tables.ray_k.at(tests.b).mean()
        objective = thrift * excess * corners.mean(axis=0)[tables.owner]
        counted, usable = np.zeros(tables.width + 1), np.ones(tables.count)
        counted[: tables.count], usable[[*banned]] = 1, 0
        counted[[*capped]] = 0
        upper = np.append(tables.upper * usable[tables.owner], np.inf)
        self.solver = Solver(np.append(objective, 1), upper, counted)
        # For each row of the program, what it is, and at which corner.
        self._rows, self._row_corners = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self._lacks_unpriced = np.ones(len(self._allowed), bool)
        self._lacks_test = np.ones((len(tests.rays), len(corners)), bool)
        if start:
            self._add(start.unpriced, start.tests, _nearest(start.prices, corners))
            self.solver.start_from(start.columns, start.tight)

    def add_foreign(self, rows: Floats) -> None:
        """Further rows ≤ 0, whose multipliers `foreign_masses` gives."""
        self.solver.add(Entries.of(rows), np.zeros(len(rows)))
        self._rows = np.append(self._rows, np.full(len(rows), _FOREIGN))
        self._row_corners = np.append(self._row_corners, np.zeros(len(rows), np.intp))

    def foreign_masses(self, best: Optimum) -> Floats:
        return best.masses[self._rows == _FOREIGN]

    def optimum(self) -> Optimum | None:
        """None if no mixture keeps within k.

        No row is added twice, so this ends even if the solver's tolerance leaves one failing.
        """
        tables = self._tests.tables
        while best := self.solver.solve():
            stop_if_closed()
            x, bound = best.x[: tables.width], best.x[tables.width]
            over = (tables.unpriced_matrix @ x - bound * self._allowed) * self._lacks_unpriced
            at_corners = self._tests.excess(x) @ self._corners.T * self._lacks_test
            unpriced, tests = _worst(over, _MOST_CLIENTS), _worst(at_corners.max(axis=1), _MOST_RAYS)
            if not len(unpriced) + len(tests):
                return best
            self._add(unpriced, tests, at_corners[tests].argmax(axis=1))
        return None

    def solve(self) -> Solution | None:
        if (best := self.optimum()) is None:
            return None
        tables, (columns, tight) = self._tests.tables, self.solver.basis()
        x, bound = best.x[: tables.width], float(best.x[tables.width])
        is_test, masses = self._rows >= 0, np.maximum(best.masses, 0)
        numbers = -2 - self._rows[~is_test]
        is_tight = np.zeros(len(self._allowed), bool)
        is_tight[numbers] = tight[~is_test]
        near = np.flatnonzero(is_tight | (bound * self._allowed - tables.unpriced_matrix @ x < _NEAR_CLIENT))
        kept = is_test & (tight | (best.slacks < _NEAR_RAY))
        prices = self._corners[self._row_corners[kept]]
        return Solution(
            bound,
            x,
            x[: tables.count] * (x[: tables.count] > 1e-10),
            self._tests.excess(x),
            np.bincount(self._rows[is_test], masses[is_test], len(self._tests.rays)).astype(float),
            np.bincount(numbers, masses[~is_test], len(self._allowed)).astype(float),
            Start(columns, near, self._rows[kept], prices, np.append(is_tight[near], tight[kept])),
        )

    def _add(self, unpriced: Indices, tests: Indices, corners: Indices) -> None:
        tables, count = self._tests.tables, len(unpriced) + len(tests)
        rays, limits = self._tests.rows(tests, self._corners[corners])
        columns = np.vstack([tables.unpriced.columns[unpriced], rays.columns])
        values = np.vstack([tables.unpriced.values[unpriced], rays.values])
        on_bound = np.append(-self._allowed[unpriced], np.zeros(len(tests)))
        rows = Entries(
            np.column_stack([columns, np.full(count, tables.width)]), np.column_stack([values, on_bound])
        )
        self.solver.add(rows, np.append(np.zeros(len(unpriced)), limits))
        self._lacks_unpriced[unpriced] = self._lacks_test[tests, corners] = False
        self._rows = np.concatenate([self._rows, -2 - unpriced, tests])
        self._row_corners = np.concatenate([self._row_corners, 0 * unpriced, corners])


def _worst(failures: Floats, most: int) -> Indices:
    failing = np.flatnonzero(failures > _VIOLATION)
    return failing[np.argsort(-failures[failing], kind="stable")[:most]]


def _nearest(prices: Floats, corners: Floats) -> Indices:
    """For each row of prices, the corner that points most nearly its way, each price at its usual scale."""
    scale = np.maximum(corners.mean(axis=0), np.finfo(float).tiny)
    directions = corners / scale
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return (prices / scale @ directions.T).argmax(axis=1)
