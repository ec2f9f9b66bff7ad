"""`tune --schemes`."""

import json
import os
import shlex
from dataclasses import replace
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from flint import fmpq

import bipoint
from bipoint.estimating import borders
from bipoint.files.scheme_files import bundled_scheme_files, load_schemes
from bipoint.lp.highs import SolverError
from bipoint.schemes import descent
from bipoint.schemes.point import Landscape
from estimating.scheme_files import FORCED, scheme_file

QUICK = {"starts": 6, "jobs": 1}
# The coin is below 1 - b, where the value does not depend on it.
LOW_COIN = ("0.6 0.7", "", "", ("A1", "B1", "coin 1/7"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    return scheme_file(tmp_path_factory.mktemp("schemes") / "start", LOW_COIN, head="nlp")


@pytest.fixture(scope="module")
def whole(start):
    return bipoint.tune(schemes=start, output=start.with_name("tuned"), **QUICK)


def test_a_coin_is_lifted_to_where_it_keeps_within_k_and_no_further(whole, start):
    assert whole.ranges[0].schemes == ("A1", "B1", "coin 0.4") and whole.settled
    assert whole.before == pytest.approx(bipoint.worst(schemes=start, **QUICK).value, abs=1e-4)
    assert whole.value == pytest.approx(
        bipoint.worst(schemes=whole, seed=1, starts=12, jobs=1).value, abs=1e-4
    )
    assert whole.value < whole.before - 0.01


def test_a_breakpoint_moves_to_few_digits(monkeypatch):
    monkeypatch.setattr(descent, "STEPS", (100,))
    monkeypatch.setattr(borders, "STEPS", ())
    file = scheme_file(Path("a"), ("0.669 0.67", "1/3", "", (*FORCED, 0.34)), head="nlp")
    tuned = bipoint.tune(schemes=file, output="b", starts=3, jobs=1)
    assert len(tuned.ranges[0].g[0]) == len("0.123") and tuned.value < tuned.before - 0.001


def test_a_knot_moves_and_routes_stay(monkeypatch):
    monkeypatch.setattr(descent, "STEPS", (200,))
    monkeypatch.setattr(borders, "STEPS", ())
    file = scheme_file(Path("a"), ("0.66 0.67", "0.557", "0.15", (*FORCED, 0.34)), head="nlp", routes=True)
    tuned = bipoint.tune(schemes=file, output="b", starts=3, jobs=1)
    (written,) = load_schemes(tuned).ranges
    assert written.routes and tuned.ranges[0].routes and tuned.value < tuned.before - 0.001
    assert written.knots[1] == fmpq(round(1000 * float(tuned.ranges[0].knots[0])), 1000) > fmpq(3, 10)


def test_a_border_moves_into_the_higher_range_and_the_coin_follows(monkeypatch):
    """All of A alone has the value 1/(1 - b), which grows with b."""
    monkeypatch.setattr(descent, "STEPS", ())
    monkeypatch.setattr(borders, "STEPS", (40,))
    ranges = ("0 0.4", "", "", ("A1",)), ("0.4 0.6", "", "", ("A1", "B1", 0.6))
    file = scheme_file(Path("a"), *ranges, head="nlp")
    tuned = bipoint.tune(schemes=file, output="b", **QUICK)
    left, right = load_schemes(tuned).ranges
    assert tuned.before == pytest.approx(1 / 0.6) and tuned.ranges[0].ends_before == ("0", "0.4")
    assert left.high <= right.low < fmpq(4, 10) and right.schemes[2].x == 1 - right.low
    assert tuned.value == pytest.approx(bipoint.worst(schemes=tuned, **QUICK).value, abs=1e-4)
    assert tuned.value < tuned.before - 0.05


@pytest.fixture
def narrow():
    """The schemes have room to take more b from the NLP, whose one band is worse than their two."""
    return scheme_file(Path("a"), ("0.7 0.75", "0.54", "", (*FORCED, 0.37)), head="nlp")


def test_the_nlp_gives_up_b_only_where_that_costs_the_schemes_nothing(narrow, monkeypatch):
    monkeypatch.setattr(descent, "STEPS", ())
    monkeypatch.setattr(borders, "STEPS", (40,))
    tuned = bipoint.tune(schemes=narrow, output="b", starts=3, jobs=1)
    assert float(tuned.ranges[0].low) < 0.67 and float(tuned.ranges[0].high) > 0.78
    assert tuned.value < tuned.before + 3e-5


def test_borders_that_a_survey_finds_worse_go_back(narrow, monkeypatch):
    def deceived(self):
        """Widens the range past its coin."""
        return [replace(side, setting=replace(side.setting, low=fmpq(1, 2))) for side in self.sides[1:-1]]

    monkeypatch.setattr(descent, "STEPS", ())
    monkeypatch.setattr(borders.Borders, "tuned", deceived)
    tuned = bipoint.tune(schemes=narrow, output="b", **QUICK)
    assert load_schemes(tuned) == load_schemes(narrow) and tuned.value == tuned.before


def test_a_value_that_still_rises_gets_no_bound(monkeypatch):
    monkeypatch.setattr(descent, "STEPS", ())
    monkeypatch.setattr(borders, "STEPS", ())
    file = scheme_file(Path("a"), ("0.63 0.7", "", "", ("A1", 0.333)), head="nlp")
    tuned = bipoint.tune(schemes=file, output="b", **QUICK)
    assert (
        tuned.verify is None and "still rises with the price of coin 0.333" in tuned.ranges[0].no_known_bound
    )


def test_a_design_that_a_survey_finds_worse_is_not_kept(whole, monkeypatch):
    def deceived(bar, places, setting):
        """Sees a step over the cliff as a gain."""
        fooled = bar > 1.3 and descent.coins_of(setting) == [fmpq(36, 100)]
        return [SimpleNamespace(value=1.3, b=0.65, prices=places[0][1])] if fooled else []

    monkeypatch.setattr(descent, "peaks_below", deceived)
    again = bipoint.tune(schemes=whole, output="again", **QUICK)
    assert Path("again").read_text() == whole.path.read_text() and not again.settled
    assert again.value == again.before == pytest.approx(whole.value, abs=1e-4)


def test_the_command_gives_one_that_proves_its_bound_from_its_own_file(cli, start):
    name = next(iter(bundled_scheme_files()))
    fields = json.loads(cli("tune", "--schemes", start, "-o", name, "--starts", 6, "-j", 1, "--json").stdout)
    words = shlex.split(fields["verify"])
    assert words[2:] == ["--schemes", f"./{name}", "--bound", fields["bound_to_try"]]
    assert 0.002 <= float(fields["bound_to_try"]) - fields["value"] <= 0.0021
    assert json.loads(cli(*words[1:], "-j", 1, "--json").stdout)["verdict"] == "proved"


def test_after_an_interruption_the_same_call_resumes(tmp_path, start, whole, caplog):
    calls, later = count(), []

    def stop_midway(message):
        if "trying" in message and next(calls) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bipoint.tune(schemes=start, output="b.schemes", **QUICK, progress=stop_midway)
    (kept,) = tmp_path.iterdir()
    resumed = bipoint.tune(schemes=start, output="b.schemes", **QUICK, progress=later.append)
    assert kept.name in caplog.text and "trying" in later[0]
    assert resumed.ranges == whole.ranges and os.listdir() == ["b.schemes"]


def test_the_sample_checkpoint_resumes(start, whole, caplog):
    (sample,) = (Path(__file__).parents[1] / "data/searches-1").glob("schemes-*")
    Path(sample.name).write_bytes(sample.read_bytes())
    resumed = bipoint.tune(schemes=start, output="schemes", **QUICK)
    assert "resuming" in caplog.text and resumed.value == pytest.approx(whole.value, abs=1e-4)


def test_a_design_of_an_older_checkpoint_gains_the_files_knots_and_borders():
    (setting,) = load_schemes(scheme_file(Path("a"), ("0.6 0.7", "0.5", "0.3 0.6", ("A1 A2", 0.4)))).ranges
    saved = descent.Descent(("0.54", "0.42"), ("0.5", "0.4"), poll=10, surveys=2, settled=True)
    saved.complete(setting)
    assert descent.redesigned(setting, saved.best) == setting and not saved.done
    assert saved.here == ("0.54", "0.42", "0.3", "0.6", "0.6", "0.7")


def test_failed_solves_are_dropped_and_counted(start, whole, monkeypatch):
    calls, real = count(1), Landscape.climb

    def failing(*arguments, **options):
        if next(calls) in (2, 40):
            raise SolverError
        return real(*arguments, **options)

    monkeypatch.setattr(Landscape, "climb", failing)
    found = bipoint.tune(schemes=start, output="b", **QUICK)
    assert (whole.failed_solves, found.failed_solves) == (0, 2)
    assert found.value == pytest.approx(whole.value, abs=1e-4)


def test_schemes_that_cannot_keep_within_k_get_no_bound():
    tuned = bipoint.tune(schemes=scheme_file(Path("a"), ("0.6 0.7", "", "", ("B1 C1",))), output="b", **QUICK)
    assert (tuned.value, tuned.bound_to_try, tuned.verify) == (None, None, None)


def test_the_input_is_never_overwritten(start):
    Path("link").symlink_to(start)
    with pytest.raises(bipoint.InputError, match="it is the scheme file itself"):
        bipoint.tune(schemes=start, output="link", progress=pytest.fail)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"g": "0.6"}, "with --g"),
        ({"m": 2}, "with --m"),
        ({"chains": "paper-m2"}, "with --chains"),
        ({"weight": "1,1"}, "with --weight"),
        ({"slices": True}, "with --plot"),
        ({"output": None}, "give the scheme file to write"),
        ({"schemes": None, "m": 2}, "--output goes with --schemes"),
    ],
)
def test_bad_requests_are_refused_by_name(start, options, message):
    with pytest.raises(bipoint.InputError, match=message):
        bipoint.tune(**{"schemes": start, "output": "b", **options}, progress=pytest.fail)


def test_the_command_refuses_a_blend_by_name(cli, start):
    refused = cli("tune", "--schemes", start, "-o", "b", "--blend", "c")
    assert refused.returncode == 2 and "--schemes cannot be combined with --blend" in refused.stderr


def test_the_result_stands_for_its_file_in_round(whole):
    points = [[0, 0], [1, 0], [5, 1], [6, 3], [9, 9], [2, 7]]
    by_result, by_path = (bipoint.round_points(points, k=3, schemes=file) for file in (whole, whole.path))
    assert by_result.cost == by_path.cost
