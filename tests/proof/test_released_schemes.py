"""The files of schemes that releases wrote keep their meaning, and their certificates prove the small c."""

import gzip
import shutil

import pytest

import bipoint
from bipoint.files.scheme_files import load_schemes
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from driver.toy import read_record
from proof import second_checker as second
from proof import second_mixture
from proof.samples import FROZEN_4, FROZEN_5, PARTIAL, ROOT, ROUTED, verdict_on

PUBLISHED = sorted((ROOT / "certificates").glob("schemes-*.cert.gz"))


@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.name)
def test_the_header_of_each_published_certificate_gives_a_c_of_at_most_25(path):
    with open(path, "rb") as file:
        c = read_claim(Lines(file)).c
    with gzip.open(path, "rt") as file:
        lines = second.Lines(file.read(4096))
    assert 2 < c == second_mixture.constant(*second.read_ranges(lines, *second.read_start(lines))) <= 25


@pytest.mark.parametrize(
    ("text", "name", "kind", "c"),
    [(ROUTED, "six", "schemes", 23), (PARTIAL, "four", "partial-schemes", 24)],
    ids=["whole", "partial"],
)
def test_a_sample_of_format_5_proves_what_its_scheme_file_says(text, name, kind, c):
    verdict = verdict_on(text)
    assert verdict.valid and (verdict.claim.kind, verdict.claim.c) == (kind, c)
    (setting,) = (setting for setting in verdict.claim.ranges if setting.schemes)
    assert (
        setting.routes
        and setting in load_schemes(FROZEN_5 / f"{name}.schemes").claim(verdict.claim.bound).ranges
    )


def test_the_whole_sample_does_not_pass_as_partial_nor_the_partial_one_as_whole():
    assert "for every b" in verdict_on(ROUTED.replace("kind schemes", "kind partial-schemes")).reason
    assert "from b = 0" in verdict_on(PARTIAL.replace("kind partial-schemes", "kind schemes")).reason


def test_a_checkpoint_of_release_0_3_resumes_and_keeps_its_cells(tmp_path, caplog):
    folder = shutil.copytree(FROZEN_4 / "unfinished-proof", tmp_path / "proof.checkpoint")
    nodes = [node for path in folder.glob("*.piece") for node in read_record(path)["nodes"]]
    done, seen = [node for node in nodes if isinstance(node, str)], []
    result = bipoint.verify(
        schemes=FROZEN_4 / "four.schemes",
        bound="1.39",
        output=tmp_path / "proof",
        jobs=1,
        progress=seen.append,
    )
    assert result.verdict == "proved" and bipoint.check(result.path, at_most="1.39", jobs=1)
    assert seen[0].cells == len(done) < result.cells
    assert any(line.startswith("mixture") for line in done)
    assert set(done) < set(gzip.decompress(result.path.read_bytes()).decode().splitlines())
    assert "damaged" not in caplog.text and "done again" not in caplog.text
