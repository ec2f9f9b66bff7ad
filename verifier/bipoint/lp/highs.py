"""The LP solver HiGHS: its options, and the calls whose failures must not pass unseen."""

import threading

import highspy
import numpy as np
from numpy.typing import NDArray

from bipoint.model.errors import InputError

Floats = NDArray[np.float64]

TOLERANCE = 1e-9

_of_this_thread = threading.local()


class SolverError(InputError, RuntimeError):
    """HiGHS found no optimum. Where there is one, the numbers in it must be too extreme."""

    def __str__(self) -> str:
        return "the LP solver failed; is a breakpoint, b or gamma too extreme for floating point?"


class Infeasible(SolverError):
    """The rows cannot all hold. Only a scheme's program can truly be so."""


def new_solver(options: tuple[tuple[str, float], ...] = ()) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_scale_strategy", 0)
    highs.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
    highs.setOptionValue("dual_feasibility_tolerance", TOLERANCE)
    for name, value in options:
        require_ok(highs.setOptionValue(name, value))
    return highs


def shared_solver() -> highspy.Highs:
    """One solver for each thread, for LPs so small that a new one for each would be slow."""
    if not hasattr(_of_this_thread, "solver"):
        _of_this_thread.solver = new_solver()
    return _of_this_thread.solver


def require_ok(status: highspy.HighsStatus) -> None:
    """HiGHS reports a refused call by its status alone, and would go on with another LP than was meant."""
    if status == highspy.HighsStatus.kError:
        raise SolverError


def add_columns(highs: highspy.Highs, lower: Floats, upper: Floats) -> None:
    require_ok(highs.addVars(len(lower), lower, upper))


def add_rows(highs: highspy.Highs, rows: Floats, upper: Floats, lower: Floats | None = None) -> None:
    """Entries no larger than `TOLERANCE` count as 0, so variables must be scaled to a size near 1."""
    row, column = np.nonzero(~(np.abs(rows) <= TOLERANCE))
    starts = np.searchsorted(row, np.arange(len(rows))).astype(np.int32)
    lower, values = np.full(len(rows), -np.inf) if lower is None else lower, rows[row, column]
    status = highs.addRows(len(rows), lower, upper, len(row), starts, column.astype(np.int32), values)
    # A warning means that HiGHS has dropped further entries, and so holds other rows than were meant.
    if status != highspy.HighsStatus.kOk:
        raise SolverError


def run_to_optimum(highs: highspy.Highs) -> highspy.HighsSolution:
    # A thread's first run fixes the size of its HiGHS scheduler, and runs that ask for another size fail.
    # So drop one that the caller's own runs made, and leave none behind.
    _reset_scheduler()
    try:
        for _ in range(2):
            highs.run()
            if (status := highs.getModelStatus()) == highspy.HighsModelStatus.kOptimal:
                return highs.getSolution()
            highs.clearSolver()
    finally:
        _reset_scheduler()
    raise Infeasible if status == highspy.HighsModelStatus.kInfeasible else SolverError


def _reset_scheduler() -> None:
    """Later versions of highspy renamed the call, and deprecate the old name."""
    reset = getattr(highspy.Highs, "resetThreadScheduler", None) or highspy.Highs.resetGlobalScheduler
    reset(True)
