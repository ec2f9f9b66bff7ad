"""`verify --schemes`: the same bytes however it is run, and what it says when it stops."""

import gzip
import json
import re
from pathlib import Path

import pytest

import bipoint
from bipoint.driver import dispatch
from bipoint.proof import mixture
from bipoint.schemes import goal
from driver.test_interruption import pieces, running
from driver.test_verify import stop_before_the_check
from workers.loopback import Cluster
from workers.tasks import wait_for

SAMPLES = Path(__file__).parents[1] / "data" / "format-4"
FOUR, BOUND = SAMPLES / "four.schemes", "1.37"
FOUR_BODY = FOUR.read_text().partition("\n")[2]
FORCED = "g 0.52\nknots 0.55\nscheme A1 A2\nscheme B1 A2\nscheme B1 C2\nscheme B1 B2\n"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "proof"
    assert bipoint.verify(schemes=FOUR, bound=BOUND, output=path, jobs=1)
    return path.read_bytes()


@pytest.fixture
def verify(tmp_path):
    def run(text, bound, **options):
        (tmp_path / "own").write_text(f"bipoint-schemes 1\n{text}")
        return bipoint.verify(
            schemes=tmp_path / "own", bound=bound, output=tmp_path / "proof", jobs=1, **options
        )

    return run


def test_the_proof_uses_every_kind_of_line(whole):
    lines = gzip.decompress(whole).decode().splitlines()
    assert "split b" in lines and any(line.startswith(("interval", "polynomial")) for line in lines)
    assert {line.count(";") for line in lines if line.startswith("mixture")} >= {8}


def test_two_jobs_give_the_same_bytes_and_count_the_ranges(tmp_path, whole, monkeypatch):
    monkeypatch.setattr(dispatch, "REPORT_SECONDS", 0.01)
    monkeypatch.chdir(tmp_path)
    seen = []
    result = bipoint.verify(schemes=FOUR, bound=BOUND, jobs=2, progress=seen.append)
    assert result.path == Path(f"schemes-m1-{BOUND}.cert.gz") and result.path.read_bytes() == whole
    checked = bipoint.check(result.path, at_most=BOUND)
    assert checked and result.cells == checked.cells == seen[-1].cells
    assert (seen[-1].parts_closed, seen[-1].parts) == (3, 3)
    assert [(own["low"], len(own["schemes"])) for own in result.ranges] == [("0", 0), ("0.35", 4), ("0.8", 0)]
    # ⌈2 + 2·1.37/σ⌉, where the coin 1/2 has the least σ, 1/8.
    assert result.c == 24 and f"c = {result.c}" in result.theorem


def test_a_killed_run_resumes_to_the_same_bytes(tmp_path, cli, whole):
    arguments = ["--schemes", str(FOUR), "--bound", BOUND, "-o", "proof"]
    with running(tmp_path, arguments):
        wait_for(lambda: pieces(tmp_path) > 4)
    resumed = cli("verify", *arguments)
    assert resumed.returncode == 0 and "resuming" in resumed.stderr
    assert (tmp_path / "proof").read_bytes() == whole
    assert [path.name for path in tmp_path.iterdir()] == ["proof"]


def test_a_cluster_gives_the_same_bytes(tmp_path, whole):
    with Cluster(tmp_path) as cluster:
        address = cluster.address
        cluster.add_worker()
        result = bipoint.verify(
            schemes=FOUR, bound=BOUND, output=tmp_path / "proof", scheduler=address, jobs=1
        )
    assert result.path.read_bytes() == whole


def test_a_value_above_the_bound_stops_the_run_with_its_point(tmp_path, cli):
    (tmp_path / "my own").write_text(
        f"bipoint-schemes 1\nrange 0.55 0.78\n{FORCED}scheme coin 0.2\nscheme coin 0.45"
    )
    stopped = cli("verify", "--schemes", "my own", "--bound", "1.289", "-j", 1, "--json")
    fields = json.loads(stopped.stdout)
    assert (stopped.returncode, fields["verdict"], fields["part"]) == (3, "undecided", 2)
    b, *prices = fields["point"]
    assert fields["value"] > 1.289 and 0.55 <= b <= 0.78 and len(prices) == 6 and fields["cells"] < 500
    for words in (
        f"{fields['value']:.6f} at b = {b:.6g}",
        f"{prices[5]:.4g} for coin 0.45",
        "--schemes 'my own'",
    ):
        assert words in fields["reason"]
    assert not list(tmp_path.glob("*.gz"))


@pytest.mark.usefixtures("one_cell_per_task")
def test_the_tree_finds_a_peak_at_extreme_prices_without_the_hunt(verify, monkeypatch):
    monkeypatch.setattr(goal, "_CLIMBS", 0)
    result = verify(f"range 0.6 0.61\n{FORCED}scheme coin 0.2", "1.32")
    assert result.verdict == "undecided" and result.value > 1.32 and result.point[5] > 3


def test_an_uncovered_b_where_the_nlp_fails_is_named(verify):
    result = verify("range 0.1 0.11\ng\nscheme A1\nscheme B1", "1.305")
    assert result.part == 3 and "the paper's NLP" in result.reason and "Cover that b" in result.reason
    assert 1.305 < result.value < 1.3102 and 0.6 < result.point[0] < 0.72


def test_schemes_that_cannot_keep_within_k_have_no_value(verify):
    result = verify("range 0.5 0.6\ng\nscheme A1 B1 C1", "1.4")
    assert (result.verdict, result.value) == ("undecided", None) and "no mixture" in result.reason
    assert json.dumps(result.fields(), allow_nan=False)


@pytest.mark.parametrize(
    ("ends", "schemes", "lacking"),
    [("0.95 1", "scheme A1 A2\nscheme coin 0.3", "B1 B2"), ("0 0.05", "scheme B1 B2", "A1 A2")],
)
def test_the_advice_names_a_scheme_that_the_file_lacks_and_that_helps(verify, ends, schemes, lacking):
    body = f"range {ends}\ng 0.54\n{schemes}"
    assert f"Add the scheme {lacking}," in verify(body, "3").reason
    assert verify(f"{body}\nscheme {lacking}", "3")


@pytest.mark.parametrize("ends", ["0 0.2", "0.1 0.2"])
def test_a_single_scheme_needs_no_prices(verify, ends):
    assert verify(f"range {ends}\ng\nknots\nscheme A1", "1.4")


def test_the_limit_of_depth_ends_the_run_undecided(verify):
    result = verify(FOUR_BODY, BOUND, max_depth=4)
    assert result.verdict == "undecided" and "the depth limit of 4" in result.reason
    assert "corners" not in result.reason


@pytest.mark.usefixtures("one_cell_per_task")
def test_the_limit_of_corners_ends_the_run_undecided(verify, monkeypatch):
    monkeypatch.setattr(mixture, "MAX_PRICE_CORNERS", 5)
    result = verify(FOUR_BODY, BOUND)
    assert result.verdict == "undecided" and "corners" in result.reason and "depth" not in result.reason


def test_changing_one_range_keeps_the_work_on_the_others(verify, caplog):
    for own in (FOUR_BODY, FOUR_BODY.replace("coin 0.25", "coin 0.3")):
        with pytest.raises(KeyboardInterrupt):
            verify(own, "1.45", progress=stop_before_the_check)
    assert re.search(
        r"on range \S+ <= b <= \S+ must be done again, and that on ranges 0 <= b <= ", caplog.text
    )
    caplog.clear()
    with pytest.raises(KeyboardInterrupt):
        verify(FOUR_BODY, "1.45", progress=stop_before_the_check)
    assert "done again" not in caplog.text


def test_the_scheme_file_is_not_written_over(tmp_path):
    (path := tmp_path / "own").write_text(FOUR.read_text())
    with pytest.raises(bipoint.InputError, match="it is the scheme file itself"):
        bipoint.verify(schemes=path, bound=BOUND, output=path)
    assert path.read_text() == FOUR.read_text()
