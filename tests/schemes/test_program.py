"""A cell's linear programs, and what one cell hands to the next."""

import numpy as np
import pytest
from flint import fmpq

from bipoint.driver.goal import Task
from bipoint.files.scheme_files import load_schemes
from bipoint.model.schemes import Coin, SchemeRange, parse_scheme
from bipoint.proof.certificate import RangeClaim
from bipoint.schemes.cone import typical_prices
from bipoint.schemes.goal import SchemesGoal
from bipoint.schemes.hint import Hint, unpacked
from bipoint.schemes.program import CellProgram
from bipoint.schemes.rays import exactly_at, fitted, with_room
from bipoint.schemes.tables import Tables, tables_for

SETTING = load_schemes("schemes-m2-1.295").range_at(fmpq(2, 3))
TABLES, PRICES = tables_for(SETTING), typical_prices(SETTING)
CORNERS = PRICES * (1 + np.eye(len(PRICES)) / 20)


def test_a_second_program_does_not_change_the_first():
    alone = CellProgram(exactly_at(TABLES, 0.64), PRICES[None]).solve().value
    first = CellProgram(exactly_at(TABLES, 0.64), PRICES[None])
    second = CellProgram(exactly_at(TABLES, 0.69), CORNERS)
    assert first.solve().value == alone != pytest.approx(second.solve().value, abs=1e-3)


def test_a_start_survives_its_task_and_changes_no_value():
    tests = with_room(TABLES, 0.66)
    parent = CellProgram(tests, CORNERS).solve()
    hint = unpacked(Hint(1, True, parent.start, parent.start).packed(), TABLES)
    assert (hint.end, hint.capped) == (1, True)
    for name, array in vars(parent.start).items():
        assert getattr(hint.corners, name) == pytest.approx(array)
    child = np.vstack([CORNERS[1:], CORNERS.mean(axis=0)])
    warm, cold = (CellProgram(tests, child, start).solve().value for start in (hint.corners, None))
    assert warm == pytest.approx(cold, abs=1e-7) and cold < parent.value


def test_the_hint_of_an_earlier_release_is_passed_over():
    assert unpacked((2**32 - 1, 0, 77), TABLES) == Hint()


@pytest.mark.parametrize("ends", [(0.6, 0.72), (0.72, 0.6)])
def test_a_fitted_end_keeps_every_ray_within_k_between_the_ends(ends):
    first = CellProgram(with_room(TABLES, ends[0]), CORNERS).solve().x

    def worst(tests):
        second = CellProgram(tests, CORNERS).solve().x
        between = (
            exactly_at(TABLES, ends[0] + share * (ends[1] - ends[0])).excess(first + share * (second - first))
            for share in np.linspace(0, 1, 21)
        )
        return max((excess @ CORNERS.T).max() for excess in between)

    assert worst(fitted(TABLES, ends[1], ends[0], first)) < 1e-12
    assert worst(with_room(TABLES, ends[1])) > 1e-5


def test_a_cell_of_three_bands_near_their_peak_is_proved():
    (setting,) = load_schemes("three-bands").ranges
    typical = (100 * typical_prices(setting)).astype(int).tolist()
    # Each price lies within 5% of its typical multiple of the first.
    path = tuple(
        ((-percent * price, *(100 * typical[0] * (i == a) for i in range(1, 8))), side)
        for a, price in enumerate(typical[1:], 1)
        for percent, side in ((95, 1), (105, 0))
    )
    goal = SchemesGoal(RangeClaim(setting, fmpq(1295, 1000)))
    piece = goal.explore(Task(path), float("inf"))
    assert piece.stop is None and piece.nodes[-1].startswith("mixture")


def test_the_program_at_every_limit_of_a_file_is_sparse_and_is_solved():
    coins = tuple(Coin(fmpq(n, 25)) for n in range(3, 14))
    all_of_a = parse_scheme([f"A{t}" for t in range(1, 7)], 6)
    g, knots = tuple(fmpq(n, 10) for n in range(4, 9)), tuple(fmpq(n, 16) for n in range(17))
    setting = SchemeRange(fmpq(0), fmpq(1), g, (all_of_a, *coins), knots)
    tables = Tables(setting)
    # A dense table would have over fifty million entries.
    assert tables.unpriced.values.size + tables.ray_counts.size < 2_000_000
    assert 1 < CellProgram(exactly_at(tables, 0.66), typical_prices(setting)[None]).solve().value < 2
