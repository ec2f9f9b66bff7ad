"""`verify --b`: a proof for some b never passes for a proof for all."""

import gzip
import json
from pathlib import Path

import pytest

import bipoint
from driver.test_verify import stop_before_the_check

FOUR = Path(__file__).parents[1] / "data" / "format-4" / "four.schemes"
NAME = "partial-schemes-m1-b0.3-to-0.5-1.39.cert.gz"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def verify(b, bound="1.39", **options):
    return bipoint.verify(schemes=FOUR, bound=bound, b=b, jobs=1, **options)


def test_the_headline_the_theorem_the_name_and_the_check_say_which_b(cli):
    run = cli("verify", "--schemes", FOUR, "--bound", "1.39", "--b", "0.3,0.5", "-j", 1)
    assert run.returncode == 0 and run.stdout.startswith("proved for 0.3 <= b <= 0.5 only:")
    checked = bipoint.check(NAME)
    assert checked and checked.kind == "partial-schemes"
    assert "solution with 0.3 <= b <= 0.5 and" in checked.theorem
    assert "Nothing is proved for any other b" in checked.theorem
    run = cli("check", NAME, "--at-most", "2", "--json", "-j", 1)
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (1, "insufficient")


def test_a_bound_that_fails_elsewhere_is_proved_where_it_holds():
    assert verify(None, "1.3").verdict == "undecided"
    result = verify((0.3, 0.36), "1.3")
    assert result and result.only_b == ("0.3", "0.36")
    assert [(piece["low"], piece["high"]) for piece in result.ranges] == [("0.3", "0.35"), ("0.35", "0.36")]


def test_all_b_give_an_ordinary_proof():
    result = verify("0,1", "1.45")
    assert (result.only_b, result.path.name) == (None, "schemes-m1-1.45.cert.gz")
    assert bipoint.check(result.path, at_most="1.45")


def test_a_new_kind_in_the_header_does_not_widen_the_claim():
    text = gzip.decompress(verify("0.3,0.5").path.read_bytes())
    Path("forged").write_bytes(text.replace(b"kind partial-schemes", b"kind schemes"))
    assert bipoint.check("forged").verdict == "invalid"


def test_a_checkpoint_for_some_b_is_not_resumed_for_all():
    with pytest.raises(KeyboardInterrupt):
        verify("0.3,0.5", output="proof", progress=stop_before_the_check)
    with pytest.raises(bipoint.InputError, match="belongs to another claim: it has 'kind partial-schemes'"):
        verify(None, output="proof")
    assert verify("0.3,0.6", output="proof").only_b == ("0.3", "0.6")
    assert "0.3 <= b <= 0.6" in bipoint.check("proof").theorem


@pytest.mark.parametrize(
    ("b", "cause"),
    [
        ("0.5", "two numbers"),
        ("", "two numbers"),
        ("0.5,0.5", "empty"),
        ("0.7,0.6", "backward"),
        ("-0.1,0.5", "within 0 and 1"),
        ("0.5,1.1", "within 0 and 1"),
        ("0.5,x", "'x' is not a number"),
    ],
)
def test_a_bad_b_gets_its_cause(b, cause):
    with pytest.raises(bipoint.InputError, match=cause):
        verify(b)


def test_b_goes_with_schemes_alone(cli):
    run = cli("verify", "--m", 2, "--bound", "1.32", "--b", "0.3,0.5")
    assert run.returncode == 2 and "--b goes with --schemes" in run.stderr
