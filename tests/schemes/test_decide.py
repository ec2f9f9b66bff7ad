"""The choice of cuts."""

from flint import fmpq

from bipoint.driver.goal import Task
from bipoint.files.scheme_files import load_schemes
from bipoint.proof.certificate import RangeClaim
from bipoint.schemes.goal import SchemesGoal

SIX = """bipoint-schemes 1
range 0.55 0.63
g 0.54
knots 0.55
scheme A1 A2
scheme B1 A2
scheme B1 C2
scheme B1 B2
scheme coin 0.22
scheme coin 0.45
"""


def box(thousandths):
    """The steps to the cell with these least and greatest prices, as multiples of the first."""
    return tuple(
        ((-limit, *(1000 * (other == a) for other in range(1, 6))), side)
        for a, limits in enumerate(thousandths, 1)
        for limit, side in zip(limits, (1, 0), strict=False)
    )


def test_a_price_is_cut_when_a_cap_leaves_no_room_to_do_without_its_scheme(tmp_path):
    (tmp_path / "six").write_text(SIX)
    (own,) = (own for own in load_schemes(tmp_path / "six").claim(fmpq(2)).ranges if own.schemes)
    path = box([(900, 1900), (2850, 2854), (3060, 3066), (140_000,), (1610, 1613)])
    goal = SchemesGoal(RangeClaim(own, fmpq(1291, 1000)), max_depth=len(path) + 12)
    piece = goal.explore(Task(path), float("inf"))
    assert piece.stop is None
    assert piece.nodes[0].startswith("split")
    assert piece.nodes[-1].startswith("mixture")


def test_an_unbounded_price_of_a_scheme_that_is_needed_gets_a_cap(tmp_path):
    (tmp_path / "six").write_text(SIX)
    (setting,) = load_schemes(tmp_path / "six").ranges
    path = box([(1800, 2000), (3200, 3500), (3200, 3500), (3_000_000,), (2400, 2600)])
    piece = SchemesGoal(RangeClaim(setting, fmpq(1295, 1000))).explore(Task(path), float("inf"))
    caps = [term.split()[0] for line in piece.nodes for term in line.split(";")[13:]]
    assert piece.stop is None and "5" in caps
