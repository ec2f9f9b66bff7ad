import re
from io import BytesIO

import numpy as np
import pytest

from bipoint.model.sets import B, C
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from bipoint.report.blend import estimates
from bipoint.report.blend.glue import along_h, glue_of
from bipoint.report.partition.census import busiest_leaf
from proof.blend_corpus import BAD_BLENDS, GOOD_IN_FORMAT_3, Part, blend, sums_of
from proof.samples import BLEND, MIXED_BLEND, ROOT, verdict_on


def lines_of(text):
    return Lines(BytesIO(text.encode()))


def test_a_valid_blend_shows_each_part_its_glue_and_its_cells(report):
    (result, page), verdict = report(MIXED_BLEND), verdict_on(MIXED_BLEND)
    parts = re.findall(r"^part (\S+) ?(.*)$", MIXED_BLEND, re.MULTILINE)
    assert result.verdict == "valid" and f"for a blend of {len(parts)} parts Valid." in page.text
    for number, (weight, g) in enumerate(parts, start=1):
        assert f"{number} {len(g.split()) + 1} {', '.join(g.split()) or 'none'} {weight} " in page.text
    assert f"Cells {verdict.cells:,} in all" in page.text and len(page.links) == 3
    assert f"{float(max(sums_of(MIXED_BLEND).values())):.8g}" in page.text


def test_a_blend_is_compared_with_one_partition_and_shows_its_tightest_points(report, monkeypatch):
    monkeypatch.setattr(estimates, "MOST_SECONDS", 10)
    monkeypatch.setattr(estimates, "STARTS", 1)
    _, page = report(BLEND)
    assert "for m = 2 about 1.31019 (estimate), at g = 0.6586" in page.text
    assert "Gain about 0.00219 (estimate)" in page.text
    ratios = re.search(r"cost over allowed b γ A2 1 (\S+) \S+ \S+ 2 (\S+) ", page.text).groups()
    assert all(0.95 < float(ratio) <= 1 for ratio in ratios)
    assert "1 the star rounding SR 0." in page.text and "2 the star rounding SR 0." in page.text
    monkeypatch.setattr(estimates, "MOST_SECONDS", 0)
    _, page = report(re.sub("bound .*", "bound 1.32", BLEND), check=False)
    assert "Gain none" in page.text and "too long for a report" in page.text


@pytest.mark.parametrize(("m", "bound"), estimates.LAYER_BOUNDS.items())
def test_the_layers_that_a_blend_cites_are_published(m, bound):
    with open(ROOT / f"certificates/m{m}-layer-{bound}.cert.gz", "rb") as file:
        claim = read_claim(Lines(file))
    assert (claim.kind, claim.m, float(claim.bound)) == ("layer", m, float(bound))


def test_a_failed_glue_is_placed(report):
    name = "blend-glue-c-piece-2-low-end-other-piece-3-d2"
    result, page = report(BAD_BLENDS[name].data.decode())
    assert result.verdict == "invalid" and "Claimed upper bound" in page.text
    assert re.search(r"C D 2 20.625 \S+ just above 0.333333 0.666667 to 1", page.text)


def test_a_failed_leaf_is_placed_in_its_part(report):
    case = BAD_BLENDS["blend-last-tree-needs-the-first-breakpoints"]
    _, page = report(case.data.decode())
    assert f"stopped at, in part 2 Leaf interval, at depth 3, on line {case.line} b 0.125 to 0.5" in page.text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (blend(Part("1/3"), Part("1/3", tree=["<b>"]), Part("1/3")), "tree of part 2 breaks off"),
        (blend(Part(0, usual=0, tree=[]), bound=0), "tree of part 1 breaks off"),
        (
            blend(
                Part("9e99", "1e-99", usual="9" * 90 + "e99", tree=["split 0 0 0", "interval", "interval"])
            ),
            "3 in all",
        ),
    ],
    ids=["middle-tree", "all-zero", "huge"],
)
def test_a_broken_blend_still_gets_a_page(report, text, shown):
    result, page = report(text)
    assert result.verdict == "invalid" and shown in page.text and "b" not in page.tags


@pytest.mark.parametrize("text", [MIXED_BLEND, GOOD_IN_FORMAT_3["blend-glue-on-a-sliver-of-h"]], ids="12")
def test_the_drawn_sums_are_those_of_the_second_checker(text):
    parts, exact = read_claim(lines_of(text)).parts, sums_of(text)
    pieces = sorted({piece for _, piece, *_ in exact})
    for z, kind in (("b", B), ("c", C)):
        for glue in glue_of(parts, kind):
            sums = [[[exact[z, i, h, j, glue.distance] for j in pieces] for h in i] for i in pieces]
            assert np.allclose(glue.ends, np.array(sums, float), rtol=1e-12)
            weights = [float(part.weight) for part in parts]
            assert np.allclose(glue.by_part @ weights, glue.ends[:, :, glue.shown], rtol=1e-12)


def test_an_allowance_of_b_is_drawn_as_affine_in_one_over_h():
    text = blend(Part(1, "1/4", {"B 2 1 low D1": 4, "B 2 1 high D1": 1, "B 1 1 D1": 4}, usual=0))
    glue, _ = glue_of(read_claim(lines_of(text)).parts, B)
    assert np.allclose(along_h(glue.by_part)[:, 0], 1 / np.maximum(glue.h(), 1 / 4))


def test_the_busiest_leaf_is_not_the_deepest():
    def full(depth):
        return ["split 0 1", *full(depth - 1) * 2] if depth else ["interval"]

    comb = ["split 0 1", "interval"] * 5 + ["interval"]
    lines = lines_of("\n".join(["split 0 1", *comb, *full(3), "end"]))
    assert [side for _, side in busiest_leaf(lines, 1).path] == [1, 0, 0, 0] and lines.take() == "end"
    assert busiest_leaf(lines_of("split 0 1\ninterval"), 1) is None
