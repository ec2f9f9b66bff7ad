"""HiGHS, as the schemes' programs use it: minimise over x ≥ 0, with rows that have upper limits."""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from bipoint.lp.highs import (
    TOLERANCE,
    Floats,
    Infeasible,
    SolverError,
    add_columns,
    new_solver,
    require_ok,
    run_to_optimum,
)

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
_OPTIONS = (
    # Perturbing the costs only adds steps here. Without it the simplex method could cycle, hence the limit.
    ("dual_simplex_cost_perturbation_multiplier", 0.0),
    ("simplex_iteration_limit", 100_000),
    # Devex. The default, steepest edge, spends longer on its weights than a warm start needs in all.
    ("simplex_dual_edge_weight_strategy", 1),
)
_STATUS, _OK = highspy.HighsBasisStatus, highspy.HighsStatus.kOk
_OF_COLUMN, _OF_ROW = np.array([_STATUS.kLower, _STATUS.kBasic]), np.array([_STATUS.kBasic, _STATUS.kUpper])


class Entries(NamedTuple):
    """Sparse rows, padded with zeros to one length. No row has two entries other than zero in one column."""

    columns: Indices
    values: Floats

    @staticmethod
    def of(rows: Floats) -> "Entries":
        return Entries(np.broadcast_to(np.arange(rows.shape[1]), rows.shape), rows)

    def matrix(self, width: int) -> csr_array:
        present = self.values != 0
        starts = np.append(0, np.cumsum(present.sum(axis=1)))
        return csr_array((self.values[present], self.columns[present], starts), (len(self.values), width))


@dataclass(frozen=True)
class Optimum:
    """`masses` are the multipliers of the rows and `slacks` what they leave, in the order of their adding."""

    x: Floats
    masses: Floats
    slacks: Floats


class Solver:
    """One linear program, with a model of its own. Its first row says that `total`·x = 1."""

    def __init__(self, objective: Floats, upper: Floats, total: Floats) -> None:
        self._highs, self._limits = new_solver(_OPTIONS), np.zeros(0)
        self.add_columns(objective, np.zeros(len(upper)), upper)
        self._add(Entries.of(total[None]), np.ones(1), np.ones(1))

    def add_columns(self, objective: Floats, lower: Floats, upper: Floats) -> None:
        places = np.arange(len(objective), dtype=np.int32) + self._highs.getNumCol()
        add_columns(self._highs, lower, upper)
        require_ok(self._highs.changeColsCost(len(places), places, objective))

    def add(self, rows: Entries, limits: Floats) -> None:
        self._limits = np.append(self._limits, limits)
        self._add(rows, np.full(len(limits), -np.inf), limits)

    def _add(self, rows: Entries, lower: Floats, upper: Floats) -> None:
        """HiGHS would drop tiny entries with a warning. They are left out here, so any warning is a fault."""
        present = ~(abs(rows.values) <= TOLERANCE)
        lengths, values = present.sum(axis=1), rows.values[present]
        starts, columns = (
            (np.cumsum(lengths) - lengths).astype(np.int32),
            rows.columns[present].astype(np.int32),
        )
        if self._highs.addRows(len(upper), lower, upper, len(values), starts, columns, values) != _OK:
            raise SolverError

    def solve(self) -> Optimum | None:
        """None if the rows cannot all hold."""
        try:
            found = run_to_optimum(self._highs)
        except Infeasible:
            return None
        slacks = self._limits - found.row_value[1:]
        return Optimum(np.array(found.col_value), -np.array(found.row_dual[1:]), slacks)

    def basis(self) -> tuple[Flags, Flags]:
        """The columns that are basic, and the rows that are tight."""
        status, basic = self._highs.getBasicVariables()  # type: ignore[attr-defined]
        require_ok(status)
        columns, tight = np.zeros(self._highs.getNumCol(), bool), np.ones(len(self._limits) + 1, bool)
        # HiGHS writes the row i as −1 − i.
        columns[basic[basic >= 0]], tight[-1 - basic[basic < 0]] = True, False
        return columns, tight[1:]

    def start_from(self, columns: Flags, tight: Flags) -> None:
        """HiGHS completes a basis of the wrong size, which it calls alien."""
        basis = highspy.HighsBasis()
        basis.col_status = _OF_COLUMN[columns.astype(int)].tolist()
        basis.row_status = [_STATUS.kUpper, *_OF_ROW[tight.astype(int)]]
        basis.valid, basis.alien = True, bool(columns.sum() != tight.sum() + 1)
        require_ok(self._highs.setBasis(basis))
