"""Proof and repair in turn end in a proof, or in a bound to try."""

import shutil
import signal
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import bipoint
from bipoint.files import blend_files
from bipoint.files.blend_files import design_text, load_blend
from tuning.stopping import signalled

TWO = Path(__file__).parents[1] / "data" / "blend-files" / "version-1.blend"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def stingy(tmp_path_factory):
    """One part, whose allowances of 1.3 fall short of the 1.310189 that it needs."""
    design = load_blend(TWO)
    part = replace(design.parts[0], weight=fmpq(1), g=(fmpq(6586, 10**4),), allowances=(fmpq(13, 10),) * 28)
    (path := tmp_path_factory.mktemp("stingy") / "stingy.blend").write_text(
        design_text(replace(design, parts=(part,), slacks=(fmpq(1),)))
    )
    return path


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    return bipoint.prove_blend(shutil.copy(TWO, folder / "two.blend"), "1.30657", folder / "proof", jobs=1)


def test_a_bound_just_above_the_estimate_is_proved(unbroken):
    assert unbroken.repairs >= 1 and bipoint.check(unbroken.path, at_most="1.30657")
    assert sum(map(len, load_blend(unbroken.blend).points.values())) == unbroken.repairs


def test_neither_jobs_nor_numbers_nor_comments_change_the_repairs(unbroken):
    def annotated(text):
        return text.replace("part 1", "part 5 low # mine").replace("part 2", "# Second\npart 0")

    Path("two.blend").write_text(annotated(TWO.read_text()))
    assert bipoint.prove_blend("two.blend", "1.30657", "proof", jobs=2).sha256 == unbroken.sha256
    assert Path("two.blend").read_text() == annotated(Path(unbroken.blend).read_text())


def test_the_same_call_resumes_after_the_time_limit_a_signal_and_a_stop_in_a_repair(tmp_path, unbroken):
    def stop_in_a_repair(line):
        if line.startswith("repairing"):
            raise KeyboardInterrupt

    request = (shutil.copy(TWO, "two.blend"), "1.30657", "proof")
    stopped = signalled(
        tmp_path, signal.SIGTERM, "prove-blend", "two.blend", "--bound", "1.30657", "-o", "proof", "-j", 1
    )
    assert stopped.returncode == 3 and "Traceback" not in stopped.stderr
    late = bipoint.prove_blend(*request, time_limit=1e-9, jobs=1)
    assert (late.verdict, late.bound_to_try) == ("undecided", None) and "time limit" in late.reason
    with pytest.raises(KeyboardInterrupt) as stop:
        bipoint.prove_blend(*request, jobs=1, progress=stop_in_a_repair)
    assert stop.value.result.fields()["verdict"] == "undecided" and "in a repair" in stop.value.result.reason
    assert Path("two.blend").read_bytes() == TWO.read_bytes()
    assert bipoint.prove_blend(*request, jobs=1).sha256 == unbroken.sha256
    assert sorted(path.name for path in tmp_path.iterdir()) == ["proof", "two.blend"]


def test_a_published_design_is_repaired_in_a_copy_and_the_bound_to_try_is_proved(stingy, monkeypatch):
    monkeypatch.setattr(blend_files, "bundled_blend_files", lambda: {"stingy": stingy})
    before, first = stingy.read_bytes(), bipoint.prove_blend("stingy", "1.305", jobs=1)
    assert (first.verdict, first.repairs, first.bound_to_try) == ("undecided", 1, "1.3104")
    second = bipoint.prove_blend("stingy", first.bound_to_try, jobs=1)
    assert (second.verdict, second.repairs, second.blend) == ("proved", 0, "stingy-repaired.blend")
    assert stingy.read_bytes() == before
    with pytest.raises(bipoint.InputError, match="it is the repaired blend itself"):
        bipoint.prove_blend("stingy", "1.32", second.blend)
    shutil.copy(TWO, second.blend)
    with pytest.raises(bipoint.InputError, match="is not a repair of stingy"):
        bipoint.prove_blend("stingy", "1.32")


def test_the_command_gives_a_bound_to_try_and_leaves_the_design(cli):
    shutil.copy(TWO, "two.blend")
    done = cli("prove-blend", "two.blend", "--bound", "1.30", "-j", 1)
    assert done.returncode == 3 and done.stdout.endswith("prove-blend two.blend --bound 1.3068\n")
    assert Path("two.blend").read_bytes() == TWO.read_bytes()


def test_repairs_end_at_their_limit_or_at_a_point_that_comes_back(stingy):
    limited = bipoint.prove_blend(shutil.copy(stingy, "own"), "1.305", max_repairs=0, jobs=1)
    assert (limited.repairs, limited.bound_to_try) == (0, "1.3052")
    with open("own", "a") as file:
        print("point", *(f"{value:.6g}" for value in limited.point), file=file)
    again = bipoint.verify(blend="own", bound="1.305", jobs=1)
    assert again.repair is None and "has had this point already" in again.reason
