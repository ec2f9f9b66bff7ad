"""`check`, `value` and `verify` as a user runs them."""

import hashlib
import json
import os

import pytest

from proof.corpus import CORPUS, SR, WRONG_BATCH, certificate
from proof.samples import FROZEN


def test_check_prints_the_theorem_and_the_hash(cli):
    path = FROZEN / "m2-upper.cert.gz"
    run = cli("check", path)
    assert (run.returncode, run.stderr) == (0, "") and run.stdout.startswith("valid")
    for part in ("m = 2", "g = 0.6586", "10 chains of paper-m2", "at most 1.3103"):
        assert part in " ".join(run.stdout.split())
    assert hashlib.sha256(path.read_bytes()).hexdigest() in run.stdout


def test_check_lists_chains_that_have_no_name(cli, tmp_path):
    (tmp_path / "own").write_text(certificate(SR, chains="1\nb1:c1"))
    assert "\n  B1 : C1\n" in cli("check", "own").stdout


@pytest.mark.parametrize("jobs", [1, 3])
def test_check_names_the_first_flaw_and_no_theorem_whatever_the_jobs(cli, tmp_path, jobs):
    (tmp_path / "bad").write_text(WRONG_BATCH.removesuffix(f"{SR}\nend\n"))
    run = cli("check", "bad", "--json", "--jobs", jobs)
    fields = json.loads(run.stdout)
    assert (run.returncode, run.stderr, fields["verdict"], fields["theorem"]) == (1, "", "invalid", None)
    assert fields["reason"] == "line 107: the multipliers of the algorithms are all zero"
    assert fields["sha256"] == hashlib.sha256((tmp_path / "bad").read_bytes()).hexdigest()


def test_check_rejects_under_python_optimisation(cli, tmp_path):
    (tmp_path / "bad").write_bytes(CORPUS["interval-false-bound"].data)
    run = cli("check", "bad", env=os.environ | {"PYTHONOPTIMIZE": "2"})
    assert run.returncode == 1 and run.stdout.startswith("invalid: bad, line 6: ")


def test_check_quotes_binary_data_on_an_ascii_terminal(cli, tmp_path):
    (tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n")
    run = cli("check", "picture", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (run.returncode, run.stdout) == (2, "") and "starts with '\\ufffdPNG'" in run.stderr


def test_value_is_an_estimate(cli):
    arguments = ["value", "--g", "0.6586", "--b", "0.6688", "--gamma", "0.5342", "--chains", "paper-m2"]
    assert cli(*arguments).stdout.startswith("value 1.31018889 (floating-point estimate)")
    assert json.loads(cli(*arguments, "--json").stdout)["value"] == pytest.approx(1.31018889, abs=1e-7)


def test_value_takes_the_published_breakpoints_and_a_weight(cli):
    run = cli("value", "--m", 2, "--b", 0.6688, "--gamma", 0.5342, "--weight", "2,-1/2", "--json")
    fields = json.loads(run.stdout)
    assert (fields["g"], fields["weight"]) == (["0.6586"], ["2", "-0.5"])
    assert fields["value"] == pytest.approx((2 - 0.6688 / 2) * 1.31018889, abs=1e-6)


@pytest.mark.parametrize(("bound", "status", "name"), [("2.7", 0, "2.7"), ("2.6", 1, "lower-2.6")])
def test_verify_takes_the_published_breakpoints_and_a_weight(cli, tmp_path, bound, status, name):
    run = cli("verify", "--m", 2, "--weight", "2,-0.00536", "--bound", bound, "--jobs", 1)
    assert run.returncode == status and "the weighted value is" in run.stdout
    assert "g = 0.6586" in run.stdout and "(2 - 0.00536*b)*V" in run.stdout
    assert len(list(tmp_path.glob(f"m2-weighted-{name}*"))) == 1


def test_an_undecided_bound_exits_3(cli):
    run = cli("verify", "--g", "0.6586", "--bound", "1.31019", "--max-depth", 4, "--jobs", 1, "--json")
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (3, "undecided")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("verify --g 0.833,0.642 --bound 1.4", "must increase"),
        ("verify --g 0.5,1/2 --bound 1.4", "must increase"),
        ("verify --g 0 --bound 1.4", "between 0 and 1"),
        ("verify --g 0.5,1.5 --bound 1.4", "between 0 and 1"),
        ("verify --g 0.6586 --bound 1.4 --chains paper-m3", "are for m=3, but g gives m=2"),
        ("verify --g 0.6586 --bound 1.4 --chains papers", "neither a file nor"),
        ("verify --g 0.6586 --bound 1,4", "is not a number"),
        ("verify --g 0.6586", "--bound"),
        ("value --g 0.6586 --b 1.5 --gamma 0.5", "b must lie between 0 and 1"),
        ("value --g 0.6586 --b 0.5 --gamma 0.5,0.5", "gamma needs 1 value"),
        ("verify --bound 1.4", "give the breakpoints g"),
        ("verify --m 2 --g 0.6 --bound 1.4", "not both"),
        ("verify --m 2 --bound 1.4 -o " + "x" * 300, "name too long"),
        ("verify --m 2 --bound 1.4 --check-on-cluster", "scheduler"),
        ("worst --m 2 --chains " + "x" * 300, "name too long"),
        ("worst --m 9", "published for m = 1 to"),
        ("worst --m 2 --weight 1,-1", "must be positive"),
        ("tune --m 2 --weight 2", "two numbers"),
        ("value --g 1e-30 --b 0.5 --gamma 0.5", "too extreme"),
        ("chains prune --g 1e-12", "too extreme"),
        ("check - -", "only once"),
        ("check missing --at-most 1,3", "--at-most: '1,3' is not a number"),
        ("check missing", "cannot read missing"),
        ("check .", "cannot read ."),
        ("prove", "prove"),
    ],
)
def test_a_bad_argument_exits_2_with_one_line(cli, tmp_path, command, cause):
    run = cli(*command.split())
    assert (run.returncode, run.stdout, os.listdir(tmp_path)) == (2, "", [])
    assert run.stderr.startswith("error: ") and run.stderr.count("\n") == 1 and cause in run.stderr
