"""`worst --plot`: the value against b."""

import pytest

import bipoint
from bipoint.schemes.point import Landscape
from bipoint.schemes.survey import RangeSurvey
from bipoint.schemes.tables import tables_for
from estimating.scheme_files import scheme_file

QUICK = {"starts": 3, "jobs": 1, "curves": True}
ALL_OF_A = ("0.1 0.3", "", "", ("A1",))


def test_all_of_a_has_the_value_1_over_1_minus_b_and_the_nlp_has_the_rest(tmp_path):
    found = bipoint.worst(schemes=scheme_file(tmp_path / "a", ALL_OF_A, head="nlp"), b="0.2,0.4", **QUICK)
    schemes, nlp = found.curves
    assert [(curve.method, curve.b[0], curve.b[-1]) for curve in found.curves] == [
        ("schemes", 0.2, 0.3),
        ("nlp", 0.3, 0.4),
    ]
    assert schemes.values == pytest.approx([1 / (1 - b) for b in schemes.b])
    assert nlp.values == pytest.approx([bipoint.value(m=1, b=b).value for b in nlp.b])


def test_a_partitions_curve_has_its_weight():
    found = bipoint.worst(m=1, weight="2,3", **QUICK)
    (curve,) = found.curves
    expected = [bipoint.value(m=1, b=b, weight="2,3").value for b in curve.b]
    assert curve.values == pytest.approx(expected) and max(curve.values) == pytest.approx(found.value)


def test_a_peak_that_only_the_curve_meets_raises_the_estimate(tmp_path, monkeypatch):
    def idle(survey, setting, starts):
        return [Landscape(tables_for(setting)).at(0.1, survey.random.uniform(1, 2, 1))]

    monkeypatch.setattr(RangeSurvey, "explore", idle)
    found = bipoint.worst(schemes=scheme_file(tmp_path / "a", ALL_OF_A), b="0.1,0.3", **QUICK)
    assert (found.b, found.value) == pytest.approx((0.3, 1 / 0.7))


def test_the_command_draws_also_where_the_value_is_unbounded(worst_says, tmp_path):
    pytest.importorskip("matplotlib")
    file = scheme_file(tmp_path / "a", ("0.4 0.6", "", "", (0.5,)), head="nlp")
    worst_says("--schemes", file, "--b", "0.4,0.7", "--plot", tmp_path / "value.svg")
    drawn = (tmp_path / "value.svg").read_text()
    assert all(f"<!-- {label} -->" in drawn for label in ("schemes", "unbounded", "the paper's NLP"))


def test_a_plot_that_cannot_be_made_is_refused_before_the_search(cli, tmp_path):
    file = scheme_file(tmp_path / "a.svg", ALL_OF_A)
    for name, message in (("a.svg", "it is the scheme file itself"), ("a.jpg", "must end in")):
        refused = cli("worst", "--schemes", file, "--plot", name)
        assert (refused.returncode, refused.stdout) == (2, "") and message in refused.stderr
    with pytest.raises(bipoint.InputError, match="--blend cannot be combined with --plot"):
        bipoint.worst(blend="any", curves=True)
    with pytest.raises(bipoint.InputError, match="nothing to plot"):
        bipoint.plot_worst(bipoint.worst(m=1, starts=1, jobs=1), tmp_path / "a.png")
