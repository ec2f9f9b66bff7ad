"""What the Makefile's targets ask of `bipoint`, as a stand-in for it records."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from proof.samples import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


@pytest.fixture
def calls(tmp_path):
    """Run make, and give the arguments of each call of bipoint."""
    recorder = tmp_path / "recorder.py"
    recorder.write_text("import json, sys\nprint(json.dumps(sys.argv[1:]))\n")
    settings = [f"BIPOINT='{sys.executable}' '{recorder}'", "TOOL=", f"OUT={tmp_path}"]

    def run(*arguments):
        command = ["make", "-s", *settings, *arguments]
        output = subprocess.check_output(command, cwd=ROOT, env={"PATH": os.environ["PATH"]}, text=True)
        return [json.loads(line) for line in output.splitlines()]

    return run


def option(call, name):
    return call[call.index(name) + 1]


def test_verify_m4_proves_both_released_bounds(calls, tmp_path):
    assert [(option(call, "--bound"), option(call, "-o")) for call in calls("verify-m4")] == [
        (bound, f"{tmp_path}/m4-{bound}.cert.gz") for bound in ("1.301", "1.3007")
    ]


@pytest.mark.parametrize(("target", "among"), [("verify-blend", "blend-m3-*"), ("verify-record", "blend-*")])
def test_a_target_reproduces_the_best_published_blend(calls, tmp_path, target, among):
    (call,) = calls(target)
    names = [path.name.removesuffix(".cert.gz") for path in ROOT.glob(f"certificates/{among}")]
    bound, name = min((name.rpartition("-")[2], name) for name in names)
    assert (option(call, "--blend"), option(call, "--bound")) == (name, bound)
    assert option(call, "-o") == f"{tmp_path}/{name}.cert.gz"


@pytest.mark.parametrize(
    ("target", "pick", "source"), [("verify-schemes", max, "quick"), ("verify-best", min, "schemes")]
)
def test_a_target_proves_a_published_bound_by_schemes(calls, tmp_path, target, pick, source):
    (call,) = calls(target)
    name = pick(path.name.removesuffix(".cert.gz") for path in ROOT.glob("certificates/schemes-*"))
    assert option(call, "--bound") == name.rpartition("-")[2]
    assert option(call, "--schemes") == name.replace("schemes", source)
    assert (ROOT / "schemes" / f"{option(call, '--schemes')}.schemes").is_file()
    assert option(call, "-o") == f"{tmp_path}/{name}.cert.gz"


def test_check_reads_every_published_file_by_default(calls):
    published = sorted(f"certificates/{path.name}" for path in ROOT.glob("certificates/*.cert.gz"))
    assert calls("check") == [["check", "--", *published]]


@pytest.mark.parametrize(
    ("settings", "paths"),
    [
        (["CERTIFICATES=a  b's"], ["a", "b's"]),
        (["CERTIFICATES=certificates/m2-1.3103.*"], ["certificates/m2-1.3103.cert.gz"]),
        (["CERTIFICATE=my  proofs/a b.gz"], ["my  proofs/a b.gz"]),
        (["CERTIFICATE=*'\"$(error no) `x` #;"], ["*'\"$(error no) `x` #;"]),
        (["CERTIFICATES=a b", "CERTIFICATE=c d"], ["a", "b", "c d"]),
    ],
)
def test_check_passes_on_the_paths_as_they_are_named(calls, settings, paths):
    assert calls("check", *settings) == [["check", "--", *paths]]


def test_a_list_that_is_the_name_of_a_file_means_that_file(calls, tmp_path):
    path = tmp_path / "a b.cert.gz"
    path.touch()
    assert calls("check", f"CERTIFICATES={path}") == [["check", "--", str(path)]]


def test_the_range_names_the_best_published_blend_of_three_bands():
    bounds = [
        re.fullmatch(r"blend-m3-(.*)\.cert\.gz", path.name) for path in ROOT.glob("certificates/blend-m3-*")
    ]
    best = min(bound[1] for bound in bounds)
    assert f"\nBLEND_BOUND = {best}\n" in (ROOT / "certificates.mk").read_text()
    assert f"bipoint_rounding {best}." in (ROOT / "formal/Theorems/Range.v").read_text()
