import gzip
import io
import re
import tracemalloc

import numpy as np
import pytest
from scipy.optimize import nnls

from bipoint.model.sets import B, C, set_of
from bipoint.proof.checker import trees_of, walk
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from bipoint.report.schemes import peaks
from bipoint.report.schemes.census import census_of_range, ends_of, policies_at
from bipoint.report.schemes.figure import draw_policies
from bipoint.report.tree import Leaf
from proof.samples import ROOT, verdict_on

FOUR = gzip.decompress((ROOT / "tests/data/format-4/m1-schemes.cert.gz").read_bytes()).decode()
TWO = "bipoint-certificate 4\nkind schemes\nbound 2\nranges 1\nrange 0 1\ng\nschemes 2\nknots\n"
TWO += "scheme B1\nscheme coin 0.5\n"
ROUTED = (
    "bipoint-certificate 5\nkind schemes\nbound 2\nranges 1\nrange 0 1\ng 0.5\nschemes 2\nknots\nroutes\n"
)
ROUTED += "scheme B1 C2\nscheme A1 A2\n"
NO_CHANCES = " 0" * 8


def opened(text):
    lines = Lines(io.BytesIO(text.encode()))
    return read_claim(lines), lines


def test_a_valid_proof_by_schemes_is_described_in_full(report):
    (result, page), verdict = report(FOUR), verdict_on(FOUR)
    assert result.verdict == "valid" and "Upper bound of 1.39 by schemes Valid." in page.text
    assert f"(1.39 + 1/t) times the bi-point cost. Here c is {verdict.claim.c}. A coin keeps" in page.text
    assert (
        "1 0 to 0.35 none none: the paper's NLP 2 0.35 to 0.8 none 0, 1 no A1; B1; coin 0.25; coin 0.5"
        in page.text
    )
    leaves, halvings = FOUR.count("mixture"), FOUR.count("split b")
    capped = sum(line.count(";") > 8 for line in FOUR.splitlines() if line.startswith("mixture"))
    assert re.search(rf" 2 {2 * leaves - 1} {leaves} mixture \d+ {capped} {halvings} 3 ", page.text)
    assert f"Cells {verdict.cells} in all" in page.text and len(page.links) == 1
    shares = re.findall(r"A1 [BC]1 (?:first|second|neither) \S+ \S+ \S+ (\S+)", page.text)
    assert sum(map(float, shares)) == pytest.approx(1, abs=0.002) and "A1, B1 at q = " in page.text
    line = re.search(r"holds the hardest point found, in range 2.* on line (\d+)", page.text)[1]
    assert FOUR.splitlines()[int(line) - 1].startswith("mixture")


def test_a_point_is_put_in_the_checkers_cell():
    generator = np.random.default_rng(0)
    claim, lines = opened(FOUR)
    cells = {leaf.number: leaf.cell for _, root in trees_of(claim) for leaf in walk(lines, root)}
    found = set()
    for _ in range(40):
        b, prices, (_, lines) = generator.uniform(0.35, 0.8), generator.lognormal(0, 1, 4), opened(FOUR)
        census_of_range(lines, claim.ranges[0])
        leaf = census_of_range(lines, claim.ranges[1], (b, *prices)).holding
        cell, corners = cells[leaf.line], np.array(cells[leaf.line].cone.corners, float).T
        assert ends_of(claim.ranges[1], leaf) == (float(cell.low), float(cell.high))
        assert leaf.depth == cell.cone.depth
        assert (
            float(cell.low) <= b <= float(cell.high) and nnls(corners / corners.max(axis=0), prices)[1] < 1e-7
        )
        found.add(leaf.line)
    assert len(found) > 10


def test_the_drawn_policies_are_the_leafs_own_between_its_ends():
    [setting] = opened(TWO)[0].ranges
    text = "mixture 10;1 0 10;3 1 2 3 4 5 6 7 8;3 10 10;1 1 2 3 4 5 6 7 8"
    forced, coin = policies = policies_at(setting, Leaf(1, "mixture", text, ()), 0.25)
    assert (forced.weight, coin.weight) == (1.5 / 4, 2.5 / 4)
    assert np.allclose(coin.chances[set_of(B, 1)], [[0.1, 0.2], [0.3, 0.4]])
    assert list(forced.chances) == [set_of(C, 1)]
    drawn = [
        [line.get_ydata().tolist() for line in axes.lines]
        for axes in draw_policies(setting, policies).axes[:4]
    ]
    assert drawn[:2] == [[], [[0.5, 1]]] and np.allclose(drawn[3], [[0.5, 0.7], [0.6, 0.8]])
    with_cap = policies_at(setting, Leaf(1, "mixture", f"{text};2 1 0", ()), 0)
    assert [(policy.weight, policy.capped) for policy in with_cap] == [(1, False), (3, True)]


def test_the_chances_of_a_scheme_with_routes_are_drawn_for_each_band():
    [setting] = opened(ROUTED)[0].ranges
    terms = ";1 " + " ".join(map(str, range(8))) + ";1 " + " ".join(map(str, range(10, 18)))
    routed, plain = policies = policies_at(setting, Leaf(1, "mixture", "mixture 100" + terms * 2, ()), 0.5)
    assert list(routed.chances) == [set_of(C, 1), set_of(B, 2)] and len(plain.chances) == 4
    assert np.allclose(routed.chances[set_of(B, 2)], [[0.04, 0.05], [0.06, 0.07]])
    assert np.allclose(plain.chances[set_of(B, 2)], [[0.14], [0.15]])
    drawn = {line.get_label(): line.get_ydata() for line in draw_policies(setting, policies).axes[2].lines}
    assert np.allclose(drawn["$c_1$, first neighbour in A2"], [0.05, 0.07]) and len(drawn) == 2


def test_routes_are_shown_with_the_q_at_which_they_change(report, monkeypatch):
    monkeypatch.setattr(peaks, "MOST_WORK", 0)
    _, page = report(ROUTED + "mixture 1" + f";1{NO_CHANCES}" * 4, check=False)
    assert "0, 1 yes B1 C2; A1 A2" in page.text and "Routes. If a forced scheme" in page.text
    # f/ρ, where f is 1 and 2 for the side B in the two bands, and 1/2 and 1 for the side C.
    rows = "A1 B 0.5 0.3333", "A1 C 0.3333 0.25", "A2 B 1 0.6667", "A2 C 0.6667 0.5"
    assert " ".join(f"B1 C2 {row}" for row in rows) + " What to trust" in page.text


def test_with_routes_the_hardest_instance_names_the_bands_of_first_neighbours(report):
    _, page = report(ROUTED, check=False)
    clients = re.findall(r"(A\d) [BC]\d (A\d) (first|second|neither) \S+ \S+ \S+ (\S+)", page.text)
    assert sum(float(share) for *_, share in clients) == pytest.approx(1, abs=0.002)
    assert all(band == neighbour for band, neighbour, rank, _ in clients if rank == "first")
    assert re.search(r"[BC]\d at q = \d with its first neighbour in A\d", page.text)


def test_a_false_claim_gets_its_leaf(report):
    result, page = report(FOUR.replace("bound 1.39", "bound 1.37"))
    line = re.match(r"line (\d+)", result.reason)[1]
    assert re.search(rf"stopped at, in range \d Leaf at depth \d+, on line {line} ", page.text)
    assert "Claimed upper bound" in page.text and "Theorem" not in page.text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (FOUR[: len(FOUR) // 2], "tree of range 2 breaks off"),
        (FOUR[: FOUR.index("scheme B1")], "Not a readable certificate"),
        (TWO, "tree of range 1 breaks off"),
        (TWO + "split b\n" * 300, "tree of range 1 breaks off"),
        (TWO + "mixture 1;<script>\nend", "cannot be read as a mixture"),
        (TWO + "mixture 1" + f";0 0 0;0{NO_CHANCES}" * 2, "cannot be read as a mixture"),
        (TWO + "mixture 1" + f";{'9' * 100} {'9' * 100} 0;1{NO_CHANCES}" * 2 + ";;7", "B1 1.0000"),
        (TWO.replace("scheme B1", "scheme coin 0.9") + "mixture 0", "1 ∞ −∞"),
    ],
    ids=["half", "header", "no-tree", "deep", "markup", "no-weight", "huge", "over-k"],
)
def test_a_broken_file_still_gets_a_page(report, text, shown):
    result, page = report(text)
    assert result.verdict == "invalid" and shown in page.text and "script" not in page.tags


def test_without_a_search_the_deepest_leaf_is_drawn(report, monkeypatch):
    monkeypatch.setattr(peaks, "MOST_WORK", 0)
    _, page = report(FOUR, check=False)
    assert "beyond a short search" in page.text and "in the deepest leaf with a mixture" in page.text
    assert len(page.links) == 1 and not re.search(r"valid|theorem|\bproved", page.text, re.IGNORECASE)


def test_the_census_keeps_nothing_for_each_leaf():
    tree = f"mixture 1{';1 0 0' * 20}\n"
    for _ in range(13):
        tree = "split 1 -1\n" + 2 * tree
    claim, lines = opened(TWO + tree)
    tracemalloc.start()
    census = census_of_range(lines, claim.ranges[0], (0.5, 1, 2))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert census.complete and census.counts == {"mixture": 2**13} and peak < 0.75 * len(tree)
