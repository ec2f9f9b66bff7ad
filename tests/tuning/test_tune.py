import json
import shlex
import shutil
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import bipoint
from bipoint import InputError
from bipoint.files.chain_files import bundled_chain_files
from bipoint.nlp.tuning.tune import GRID, _best_move
from bipoint.report.plotting import require_plottable
from bipoint.report.tuning_plot import plot_tuning
from workers.loopback import Cluster


@pytest.fixture(scope="module")
def tuned():
    return bipoint.tune(2, starts=4, slices=True, jobs=1)


def test_two_layers_give_the_papers_breakpoint(tuned):
    assert float(tuned.g[0]) == pytest.approx(0.6586, abs=0.005)
    assert tuned.value == pytest.approx(1.3101889, abs=1e-6)
    assert (tuned.settled, tuned.bound_to_try) == (True, "1.3103")


def test_three_layers_beat_the_papers_breakpoints():
    found = bipoint.tune(3, starts=8, jobs=1)
    assert found.value <= 1.30314
    assert bipoint.worst(found.g, starts=8, seed=7, jobs=1).value <= 1.30314


def test_a_weight_moves_the_best_breakpoint(tuned):
    found = bipoint.tune(2, weight="10,-4", starts=4, jobs=1)

    def worst_case(g):
        return bipoint.worst(g, weight=found.weight, starts=8, jobs=1).value

    assert found.value == pytest.approx(worst_case(found.g), abs=1e-5)
    assert found.value < min(map(worst_case, [tuned.g, float(found.g[0]) - 0.01, float(found.g[0]) + 0.01]))
    assert 0 < float(found.bound_to_try) - found.value < 1e-3 and found.layer_bound_to_try is None


@pytest.mark.parametrize(
    ("m", "value", "bound"), [(2, 1.3101889, "1.31018"), (3, 1.303125, "1.3031"), (4, 1.3006689, "1.3")]
)
def test_the_bound_for_all_breakpoints_leaves_room(tuned, m, value, bound):
    assert replace(tuned, g=("0.5",) * (m - 1), value=value).layer_bound_to_try == bound


def test_the_printed_commands_keep_the_weight_and_offer_no_barrier_for_it(cli):
    plain, weighted = (
        json.loads(cli("tune", "--m", 2, "--starts", 2, "-j", 1, "--json", *flags).stdout)
        for flags in ([], ["--weight", "2,-0.00536"])
    )
    assert plain["barrier"] == "bipoint barrier layer --m 2 --bound 1.31018"
    assert weighted["barrier"] is None and weighted["verify"].endswith(" --weight 2,-0.00536")


def test_a_start_at_the_edge_of_the_range_is_left_behind():
    assert float(bipoint.tune(g="0.9999", starts=4, jobs=1).g[0]) == pytest.approx(0.6586, abs=0.005)


def test_one_layer_has_nothing_to_tune():
    found = bipoint.tune(1, starts=2, jobs=1)
    assert (found.g, found.value) == ((), pytest.approx((1 + 3**0.5) / 2))


def test_the_jobs_do_not_change_the_result(tuned):
    assert bipoint.tune(2, starts=4, jobs=2) == replace(tuned, slices=())


def test_a_cluster_gives_the_same_result(tuned, tmp_path):
    pytest.importorskip("distributed")
    with Cluster(tmp_path) as cluster:
        address = cluster.address
        cluster.add_worker()
        found = bipoint.tune(2, starts=4, scheduler=address)
    assert found == replace(tuned, slices=())


def test_moves_keep_the_breakpoints_in_order():
    generator = np.random.default_rng(0)
    for _ in range(30):
        ticks = np.sort(generator.choice([1, 2, 3, 5, 5000, 5001, 5004, GRID - 1], 3, replace=False))
        move, promised = _best_move(ticks, np.zeros(1), generator.normal(0, 1e-6, (1, 3)), 1000)
        assert (np.diff([0, *(ticks + move), GRID]) > 0).all()
        assert promised >= 0


def test_a_move_goes_to_where_two_planes_cross():
    move, promised = _best_move(np.array([5000]), np.array([0, -6e-5]), np.array([[-1e-6], [2e-6]]), 100)
    assert (move.tolist(), promised) == ([20], pytest.approx(2e-5))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give m or"),
        ({"m": 0}, "between 1 and"),
        ({"m": 99}, "between 1 and"),
        ({"m": 3, "g": "0.6"}, "m=2"),
        ({"g": "0.60001,0.60002"}, "4 decimals"),
        ({"m": 2, "chains": "paper-m3"}, "m=3"),
        ({"m": 1, "slices": True}, "no breakpoint"),
        ({"m": 2, "starts": -1}, "starts"),
    ],
)
def test_bad_input_is_refused_before_the_search(options, message):
    with pytest.raises(InputError, match=message):
        bipoint.tune(**options, progress=pytest.fail)


def test_a_slice_is_lowest_at_the_tuned_breakpoint_and_matches_worst(tuned):
    [curve] = tuned.slices
    assert curve.g[np.argmin(curve.values)] == float(tuned.g[0])
    assert curve.values[0] == pytest.approx(bipoint.worst(curve.g[0], starts=8, jobs=1).value, abs=1e-7)


def test_the_plot_takes_its_format_from_the_name(tuned, tmp_path):
    pytest.importorskip("matplotlib")
    for name in ("a.PNG", "a.svg"):
        plot_tuning(tuned, tmp_path / name)
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


def test_a_missing_matplotlib_names_the_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"the extra 'plot': .*pip install"):
        require_plottable(tmp_path / "a.png")


@pytest.mark.parametrize("name", ["a.txt", "missing/a.png"])
def test_the_command_refuses_a_bad_plot_file_at_once(cli, name):
    done = cli("tune", "--m", 6, "--plot", name, timeout=60)
    assert (done.returncode, done.stdout) == (2, "")
    assert name in done.stderr


def test_the_printed_command_proves_the_bound(cli, tmp_path):
    pytest.importorskip("matplotlib")
    shutil.copy(bundled_chain_files()["paper-m2"], tmp_path / "my $chains")
    done = cli("tune", "--m", 2, "--chains", "my $chains", "--starts", 4, "--plot", "a.pdf", "--json")
    fields = json.loads(done.stdout)
    assert (fields["estimate"], fields["barrier"]) == (True, None)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    proof = json.loads(cli(*shlex.split(fields["verify"])[1:], "--json").stdout)
    assert (proof["verdict"], proof["g"]) == ("proved", fields["g"])
    assert fields["value"] < float(proof["bound"]) < fields["value"] + 1.3e-4
