"""HiGHS must hold the rows that were meant."""

import numpy as np
import pytest

from bipoint.lp.highs import SolverError, add_columns, add_rows, new_solver


def entries_held(row, options=()):
    highs = new_solver(options)
    add_columns(highs, np.zeros(len(row)), np.ones(len(row)))
    add_rows(highs, np.array([row]), np.ones(1))
    return highs.getNumNz()


def test_only_entries_within_the_tolerance_count_as_zero():
    assert entries_held([1, 2e-9, -2e-9, 1e-9, -1e-17, 0]) == 3


def test_an_entry_that_highs_drops_by_itself_is_a_failure():
    with pytest.raises(SolverError):
        entries_held([1, 1e-7], (("small_matrix_value", 1e-6),))
