"""What a release has read rightly stays readable, with the same result.

Each line of a file in `data/accepted/` is one input, and what the release that the file is named after gave
for it. The lines are frozen: add more, but change none. A later release may add a warning.
"""

import hashlib
import json
from pathlib import Path

import pytest

import bipoint
from bipoint.files.blend_files import load_blend

DATA = Path(__file__).parent / "data"
CASES = {
    f"{path.stem}:{number}": json.loads(line)
    for path in sorted((DATA / "accepted").glob("*.jsonl"))
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
}

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def result_of(case, path):
    if "text" in case:
        path.write_text(case["text"], encoding="utf-8")
    if case["call"] == "load_blend":
        design = load_blend(path)
        numbers = [(*part.g, part.weight, *part.allowances) for part in design.parts] + [design.slacks]
        return {"sha256": hashlib.sha256(str([[*map(str, row)] for row in numbers]).encode()).hexdigest()}
    source = path if "text" in case else pytest.importorskip("pandas").DataFrame(**case["table"])
    result = getattr(bipoint, case["call"])(source, case["k"], m=1, **case["options"])
    return {"cost": result.cost, "facilities": [*result.facilities], "format": result.reading.format}


def test_every_kind_of_input_is_there():
    calls = {case["call"] for case in CASES.values()}
    assert calls == {"load_blend", "round_file", "round_points", "round_distances"}


@pytest.mark.parametrize("name", CASES)
def test_an_input_gives_what_it_gave(tmp_path, name):
    expected = dict(CASES[name]["result"])
    if "cost" in expected:
        expected["cost"] = pytest.approx(expected["cost"], rel=1e-9)
    assert result_of(CASES[name], tmp_path / "input") == expected
