"""No command writes over one of its inputs."""

import os
import shutil
from pathlib import Path

import pytest

import bipoint
from bipoint import InputError
from bipoint.files.chain_files import bundled_chain_files
from bipoint.files.checkpoint_names import DRAFT, LOCK, MANIFEST, RECORD_DRAFT
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.resumable import resumable

BLEND = Path(__file__).parents[1] / "data" / "format-3" / "two-parts.blend"
CALLS = {
    "verify -o": lambda path: bipoint.verify("0.6586", "1.4", "mine.chains", path),
    "verify --task-log": lambda path: bipoint.verify("0.6586", "1.4", "mine.chains", task_log=path),
    "verify --checkpoint": lambda path: bipoint.verify("0.6586", "1.4", "mine.chains", checkpoint=path),
    "worst -o": lambda path: bipoint.worst("0.6586", "mine.chains", path),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(bundled_chain_files()["paper-m2"], "mine.chains")
    os.symlink("mine.chains", "soft")
    os.link("mine.chains", "hard")
    os.mkdir("below")


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("spelling", ["mine.chains", "below/../mine.chains", "soft", "hard"])
def test_a_chain_file_is_safe_under_any_name(call, spelling):
    with pytest.raises(InputError, match="it is the chain file itself"):
        CALLS[call](spelling)
    assert Path(spelling).read_bytes() == bundled_chain_files()["paper-m2"].read_bytes()
    assert len(os.listdir()) == 4


def test_a_blend_is_safe_from_its_certificate(cli):
    shutil.copy(BLEND, "two.blend")
    run = cli("verify", "--blend", "two.blend", "--bound", "1.32", "-o", "two.blend")
    assert (run.returncode, run.stderr) == (2, "error: cannot write two.blend: it is the blend file itself\n")
    assert Path("two.blend").read_bytes() == BLEND.read_bytes()


def test_a_name_stands_for_the_published_file_and_not_for_one_of_that_name():
    with pytest.raises(InputError, match="it is the chain file itself"):
        require_safe_outputs(
            {"the output": bundled_chain_files()["paper-m2"]}, {"the chain file": "Paper-M2"}
        )
    for name in ("paper-m2", "all"):
        Path(name).touch()
        require_safe_outputs({"the output": name}, {"the chain file": name, "a list": ["A1 : C1"]})
        with pytest.raises(InputError, match="it is the table itself"):
            require_safe_outputs({"the output": name}, {"the table": Path(name)})


def test_outputs_that_do_not_exist_yet_must_differ():
    os.symlink("new", "link")
    with pytest.raises(InputError, match="the output and the log need different paths"):
        require_safe_outputs({"the output": "new", "the log": "link"})


def test_an_input_may_lie_in_the_checkpoint_unless_it_has_the_name_of_a_file_there():
    text = Path("mine.chains").read_text()
    assert CALLS["verify --checkpoint"](".") and Path("mine.chains").read_text() == text
    Path("bipoint-checkpoint.draft").write_text(text)
    with pytest.raises(InputError, match="lies inside the checkpoint"):
        bipoint.verify("0.6586", "1.4", "bipoint-checkpoint.draft", checkpoint=".")


@pytest.mark.parametrize(
    "name", [MANIFEST, LOCK, DRAFT, RECORD_DRAFT, f"{DRAFT}-0123abcd", "f" * 32 + ".piece"]
)
@pytest.mark.parametrize("role", ["output", "task_log"])
def test_an_output_that_the_checkpoint_would_remove_is_refused_by_any_path(role, name):
    os.symlink("below", "beside")
    os.symlink(f"below/{name}", "link")
    os.symlink("link", "further")
    for path in (f"below/{name}", f"beside/{name}", "link", "further"):
        with pytest.raises(InputError, match="lies inside the checkpoint"):
            bipoint.verify(m=1, bound="1.4", checkpoint="below", **{role: path})
    os.symlink("../elsewhere", f"below/{name}")
    with pytest.raises(InputError, match="lies inside the checkpoint"):
        bipoint.verify(m=1, bound="1.4", checkpoint="below", **{role: "link"})


def test_other_outputs_may_lie_in_the_checkpoint():
    paths = {"output": "below/bipoint-checkpoint.cert.gz", "task_log": "below/log"}
    assert bipoint.verify(m=1, bound="1.4", checkpoint="below", jobs=1, **paths)
    assert bipoint.check(paths["output"]) and len(os.listdir("below")) == 2


def test_an_output_is_kept_out_of_the_checkpoint_of_another_run():
    require_safe_outputs({"the output": f"below/{LOCK}"})
    Path("below", MANIFEST).touch()
    with pytest.raises(InputError, match="lies inside the checkpoint below"):
        bipoint.worst(m=1, output=f"below/{LOCK}")


def test_an_output_that_leads_to_its_saved_search_is_refused():
    with resumable("found.blend", "request", 0) as saved:
        os.symlink(saved.path, "found.blend")
    with pytest.raises(InputError, match="it is the checkpoint"), resumable("found.blend", "request", 0):
        pass
