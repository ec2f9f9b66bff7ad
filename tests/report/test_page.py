import base64
import gzip
import hashlib
import io
import json
import re
import sys

import pytest
from PIL import Image

import bipoint
from bipoint import InputError, write_report
from proof.corpus import CORPUS, FLAT, GOOD_IN_FORMAT_2, layer
from proof.samples import LAYER, LAYER_M3, LOWER
from report.pages import Page

CUT_SHORT = "bipoint-certificate 1\n"


@pytest.fixture(scope="module")
def proof(tmp_path_factory):
    path = tmp_path_factory.mktemp("proof") / "m2.cert.gz"
    bipoint.verify("0.6586", "1.32", chains="paper-m2", output=path, jobs=1)
    return path


def text_of(certificate):
    return gzip.decompress(certificate.read_bytes()).decode()


def header(kind, g, chains="all"):
    return f"bipoint-certificate 1\nkind {kind}\ng {g}\nbound 1.2\nchains {chains}\n"


def test_a_valid_proof_is_described_in_full(report, proof):
    (result, page), checked, text = report(proof), bipoint.check(proof), text_of(proof)
    assert result.verdict == "valid" and "Valid." in page.text and checked.theorem in page.text
    assert hashlib.sha256(proof.read_bytes()).hexdigest() in page.text
    assert (
        f"Polynomial leaves {text.count('polynomial')} Interval leaves {text.count('interval')} " in page.text
    )
    assert f"Cells {checked.cells}," in page.text
    assert "8 B1 B2 A2 → C2 → C1" in page.text
    assert "1.3101889 0.0098111 0.6688" in page.text
    assert re.search(r"hardest instance found The sets' sizes.* A2 0.53.* D 1 D 2 A1 B1 0\.", page.text)
    assert "opened in full and a share probability the star rounding SR 0." in page.text
    [link] = page.links
    assert Image.open(io.BytesIO(base64.b64decode(link.removeprefix("data:image/png;base64,")))).width > 1000
    assert not page.tags & {"script", "link", "iframe"}


def test_only_the_checker_says_valid(report, proof):
    result, page = report(proof, check=False)
    assert result.verdict == "unchecked" and "Not checked." in page.text
    assert not re.search(r"valid|theorem|\bproved", page.text, re.IGNORECASE)


def test_a_false_claim_gets_the_reason_and_the_leaf(report, proof):
    result, page = report(text_of(proof).replace("bound 1.32", "bound 1.3"))
    assert result.verdict == "invalid" and result.reason in page.text
    line = re.match(r"line (\d+)", result.reason)[1]
    assert re.search(rf"stopped at Leaf \w+, at depth \d+, on line {line} b [\d.]+ to ", page.text)
    assert "Valid." not in page.text and "Theorem" not in page.text


def test_a_lower_bound_shows_its_instance(report, tmp_path):
    bipoint.framework_barrier("0.642,0.833", tmp_path / "lower.gz")
    result, page = report(tmp_path / "lower.gz")
    assert result.verdict == "valid" and "Lower bound of 1.294318 for m = 3" in page.text
    assert "γ A3 0.7478 Exact ratio 1.2943185" in page.text and "the star rounding SR" in page.text
    assert len(page.links) == 1


def test_spans_are_counted(report):
    result, page = report(GOOD_IN_FORMAT_2["span-with-a-b"])
    assert result.verdict == "valid" and "Terms 0 edges, and 1 spans of up to 3 sets" in page.text
    assert "span" not in report(GOOD_IN_FORMAT_2["nothing-new"])[1].text


def test_a_weighted_upper_bound_is_compared_with_the_weighted_value(report):
    result, page = report(GOOD_IN_FORMAT_2["weighted-interval"].replace("2 -1", "2 0"))
    assert result.verdict == "valid" and "Weighted upper bound of 6 for m = 1" in page.text
    # Twice (1 + √3)/2.
    assert "Objective (2 + 0*b)*V" in page.text and "2.7320508 3.2679492" in page.text


def test_a_weighted_lower_bound_shows_both_ratios(report):
    result, page = report(GOOD_IN_FORMAT_2["weighted-instance"])
    assert result.verdict == "valid" and "Weighted lower bound of 2 for m = 1" in page.text
    assert re.search(r"Exact ratio 1.333333333 .* Weighted 2 ", page.text)


@pytest.mark.parametrize("weight", ["1e-90 0", "1e90 -1e89"])
def test_a_weight_of_any_size_gets_a_picture(report, weight):
    _, page = report(
        LOWER.replace("certificate 1", "certificate 2").replace("chains", f"weight {weight}\nchains")
    )
    assert "The weighted objective" in page.text and len(page.links) == 1


@pytest.mark.parametrize(
    ("text", "m", "leaves"),
    [(GOOD_IN_FORMAT_2["layer-m1"], 1, 1), (LAYER, 2, 16), (LAYER_M3, 3, 10)],
    ids="123",
)
def test_a_layer_shows_its_cells_and_its_deepest_leaves(report, text, m, leaves):
    result, page = report(text)
    assert result.verdict == "valid" and f"for m = {m}, at all breakpoints" in page.text
    assert f"Leaves {leaves} Cells {2 * leaves - 1}," in page.text and len(page.links) == (m > 1)
    assert "both A1 and B1 included" in page.text and "The deepest leaves" in page.text
    assert re.search(r"The instance on line \d+ .* D 1 D 2 A1 [BC]\d \d", page.text)


def test_a_false_layer_gets_the_leaf_and_its_true_ratio(report):
    result, page = report(CORPUS["layer-fails-only-near-g-1"].data.decode())
    assert result.verdict == "invalid" and "Claimed lower bound" in page.text
    assert "stopped at Leaves, with their breakpoints" in page.text
    assert "and points. line g 1 b γ A2 ratio 7 0.5 to 1 0.5 1 0.4 " in page.text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (CUT_SHORT, "Not a readable certificate"),
        (layer(), "The tree breaks off"),
        (layer("split -1 0 2 0", "<script>", m=4), "0 to 0.5 0 to 0.5 0 to 1 ? ?"),
        (layer(*(f"split -1 {10**n}" for n in range(1, 90)), FLAT), "0 to 1e-89"),
        (CUT_SHORT + "<script>alert(1)</script>", "'<script>alert(1)</script>'"),
        (header("upper", "") + "split -1 2\ninterval 1 0\n", "The tree breaks off"),
        (header("upper", "0.5 0.7 0.9") + "split 1 0 0 0 0\ninterval 1 0\ninterval 1 0\nend", "b ? γ A2 ?"),
        (header("upper", "0.5", chains=0) + "split -1 2 0\n" * 300, "The tree breaks off"),
        (header("upper", "1e-90") + "interval 1 0\nend", "b 0 to 1 γ A2 0 to ∞"),
        (header("lower", "0.5") + "point 2 1\ndistances" + " 1" * 16, "the point lies outside"),
        (header("lower", "0.5") + "point 1 1e90\ndistances 1 1" + " 0" * 14, "Exact ratio 1 "),
    ],
    ids=lambda value: value[-30:],
)
def test_a_broken_file_still_gets_a_page(report, text, shown):
    result, page = report(text)
    assert result.verdict == "invalid" and shown in page.text
    assert "script" not in page.tags


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "it is empty"), ("<html>", "web page"), ("bipoint-certificate 99", "of format 99")],
)
def test_what_is_no_certificate_gets_an_error_and_no_page(report, tmp_path, check, text, cause):
    with pytest.raises(InputError, match=cause):
        report(text, check=check)
    assert not (tmp_path / "page.html").exists()


def test_a_report_is_true_only_if_valid(report):
    good = GOOD_IN_FORMAT_2["layer-m1"]
    reports = [report(good)[0], report(good, check=False)[0], report(CUT_SHORT)[0]]
    assert list(map(bool, reports)) == [True, False, False]


def test_a_file_name_stays_text(report, tmp_path):
    path = tmp_path / "<img src=x>&amp;.cert"
    path.write_text(CUT_SHORT)
    _, page = report(path)
    assert path.name in page.text and "img" not in page.tags


def test_the_certificate_is_never_overwritten(proof, tmp_path):
    before = proof.read_bytes()
    (tmp_path / "link.html").symlink_to(proof)
    for output in (proof, tmp_path / "link.html"):
        with pytest.raises(InputError, match="the certificate itself"):
            write_report(proof, output)
    assert proof.read_bytes() == before


def test_a_file_swapped_during_the_check_is_refused(monkeypatch, proof, report):
    checked = bipoint.check(proof)
    monkeypatch.setattr("bipoint.recheck.run.check", lambda *_: checked)
    with pytest.raises(InputError, match="changed while it was read"):
        report(header("upper", "0.5"))


def test_without_matplotlib_the_error_names_the_extra(monkeypatch, proof, report):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="the extra 'plot'"):
        report(proof)


def test_the_exit_status_follows_the_checker(cli, tmp_path):
    bipoint.verify("", "1.37", output=tmp_path / "m1.gz", jobs=1)
    (tmp_path / "cut").write_text(CUT_SHORT)
    for name, status, verdict in (("m1.gz", 0, "valid"), ("cut", 1, "invalid")):
        result = cli("report", name, "-o", f"{verdict}.html", "--json", "--jobs", 1)
        assert (result.returncode, json.loads(result.stdout)["verdict"]) == (status, verdict)
        assert f"{verdict.capitalize()}." in Page(tmp_path / f"{verdict}.html").text
    missing = cli("report", "absent", "-o", "page.html")
    assert (missing.returncode, missing.stderr) == (
        2,
        "error: cannot read absent: No such file or directory\n",
    )
    assert not (tmp_path / "page.html").exists()
