import hashlib
import json
import logging
import os
import shlex

import pytest

import bipoint
from bipoint import InputError, layer_barrier
from bipoint.nlp.barrier import boxes, layer


def test_a_proof_passes_the_checker_and_does_not_depend_on_the_jobs(tmp_path):
    path, messages = tmp_path / "layer.gz", []
    found = layer_barrier(2, "1.31", path, jobs=1, progress=messages.append)
    checked = bipoint.check(path)
    assert found.proved and checked.valid and (checked.kind, checked.cells) == ("layer", found.cells)
    assert found.theorem == checked.theorem and "every choice of breakpoints" in found.theorem
    assert found.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert f"{found.cells // 2 + 1} boxes closed and 0 open" in messages[-2]
    assert layer_barrier(2, 1.31, jobs=2).sha256 == found.sha256


def test_the_first_layer_has_one_cell():
    assert [layer_barrier(1, bound, jobs=1).cells for bound in ("1.366", "1.367")] == [1, 0]


def test_a_lower_bound_is_never_taken_for_an_upper_one(tmp_path):
    layer_barrier(1, "1.2", tmp_path / "layer.gz", jobs=1)
    assert bipoint.check(tmp_path / "layer.gz", at_most=2).verdict == "insufficient"


def test_a_bound_that_is_too_high_names_breakpoints_at_which_verify_settles_it(cli, tmp_path):
    result = cli("barrier", "layer", "--m", 2, "--bound", "1.311", "-o", "layer.gz", "--json", "-j", 1)
    fields = json.loads(result.stdout)
    assert (result.returncode, fields["verdict"], fields["theorem"]) == (3, "undecided", None)
    assert fields["value"] == pytest.approx(1.31019, abs=1e-5) and fields["g"][0] in fields["reason"]
    assert not list(tmp_path.iterdir())
    assert cli(*shlex.split(fields["verify"])[1:], "-j", 1).stdout.startswith("proved")


def test_the_search_finds_resisting_breakpoints_that_it_was_not_told_of(monkeypatch, tmp_path):
    monkeypatch.setitem(layer.BEST_G, 2, "0.3")
    found = layer_barrier(2, "1.3103", tmp_path / "layer.gz", jobs=1)
    assert not list(tmp_path.iterdir()) and len(found.g[0]) < 10
    assert not found.proved and found.cells and found.value < 1.3103
    assert float(found.g[0]) == pytest.approx(0.6586, abs=0.03)


def test_the_time_limit_ends_the_search():
    assert "time limit" in layer_barrier(2, "1.31", jobs=1, time_limit=1e-9).reason


def stop_among_the_boxes(message):
    if "boxes closed" in message and not message.startswith("0 "):
        raise KeyboardInterrupt


@pytest.mark.usefixtures("one_cell_per_task")
def test_a_stopped_search_resumes_to_the_same_bytes_if_it_has_an_output(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, "bipoint")
    with pytest.raises(KeyboardInterrupt, match="the work is lost") as lost:
        layer_barrier(2, "1.31", jobs=1, progress=stop_among_the_boxes)
    assert lost.value.result.checkpoint is None and not list(tmp_path.iterdir())
    with pytest.raises(KeyboardInterrupt, match=r"kept in layer\.gz\.checkpoint") as kept:
        layer_barrier(2, "1.31", "layer.gz", jobs=1, progress=stop_among_the_boxes)
    resumed = layer_barrier(2, "1.31", "layer.gz", jobs=1)
    assert f"with {kept.value.result.cells} cells done" in caplog.text
    whole = layer_barrier(2, "1.31", jobs=1)
    assert (resumed.sha256, whole.path) == (whole.sha256, None) and os.listdir() == ["layer.gz"]


def test_only_the_checker_says_proved(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(boxes, "_leaf", lambda *_: "point 1/2;distances 1 1 0 0")
        found = layer_barrier(1, "1.3", tmp_path / "layer.gz", jobs=1)
    assert not found and "the checker rejected" in found.reason and "1 faulty piece" in found.reason
    assert not (tmp_path / "layer.gz").exists()
    assert layer_barrier(1, "1.3", tmp_path / "layer.gz", jobs=1)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((0, "1.3"), {}, "from 1 to 6"),
        ((7, "1.3"), {}, "from 1 to 6"),
        ((2.5, "1.3"), {}, "whole number"),
        ((2, "1,3"), {}, "bound: '1,3' is not a number"),
        ((2, "1.3"), {"time_limit": float("nan")}, "must be positive"),
        ((2, "1.3", "absent/layer.gz"), {}, "does not exist"),
    ],
)
def test_bad_input_is_refused_before_the_search(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        layer_barrier(*arguments, **options)


def test_the_command_writes_a_file_that_check_reads(cli):
    made = cli("barrier", "layer", "--m", 2, "--bound", "1.3", "-o", "layer.gz", "-j", 1)
    assert made.returncode == 0 and made.stdout.startswith("proved: at m = 2 no breakpoints get below 1.3 ")
    checked = cli("check", "layer.gz", "-j", 1)
    assert checked.returncode == 0 and "has value at least 1.3." in " ".join(checked.stdout.split())
