import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FREE = ["--latency", "0", "--handling", "0", "--setup", "0"]


def replay(*arguments):
    return subprocess.check_output(
        [sys.executable, ROOT / "scripts/bench/replay_tasks.py", *arguments], text=True
    )


def log_of(certificate, seconds_a_cell, folder):
    """The certificate's tree as one task."""
    with gzip.open(certificate, "rt") as file:
        letters = ["SL"[line[0] != "s"] for line in file if line.startswith(("split", "interval", "poly"))]
    task = {
        "address": "",
        "parent": None,
        "seconds": seconds_a_cell * len(letters),
        "shape": "".join(letters),
    }
    (folder / "log").write_text(json.dumps(task))
    return folder / "log"


@pytest.mark.parametrize("name", ["m4-1.301", "m4-1.302"])
def test_the_time_left_is_right_within_a_factor_of_2_after_a_fifth_of_the_work(tmp_path, name):
    log = log_of(ROOT / f"certificates/{name}.cert.gz", 0.03, tmp_path)
    heading, tenths = replay("time-left", log, "--cores", "2").splitlines()
    assert int(re.search(r"hidden at ([0-9]+)%", heading)[1]) < 20
    ratios = [float(ratio) for tenth in tenths.split()[2:9] for ratio in tenth.split("-")]
    assert len(ratios) == 14 and min(ratios) >= 0.5 and max(ratios) <= 2


def test_scaling_counts_the_search_and_the_check(tmp_path):
    certificate = ROOT / "certificates/m2-1.3103.cert.gz"
    printed = replay("scaling", log_of(certificate, 1, tmp_path), certificate, "--cores", "1", "8", *FREE)
    cells = int(re.search(r"([0-9]+) cells", printed)[1])
    rows = [tuple(map(float, row)) for row in re.findall(r"search +(\S+) s.*\((\d+)%", printed)]
    (search, efficiency), (shared_search, shared_efficiency) = rows[0], rows[-1]
    assert (search, efficiency) == (cells, 100)
    assert cells / 8 < shared_search < cells / 2 and shared_efficiency < 100

    printed = replay("scaling", log_of(certificate, 1e-9, tmp_path), certificate, "--cores", "512", *FREE)
    assert "search    0.0 s" in printed and set(re.findall(r"\((\d+)%", printed)) <= set("01234")


def test_simulate_replays_a_log_as_recorded_and_cut_afresh(tmp_path):
    """The last cell is open, as in the log of a run that was stopped."""
    tasks = [("", None, 1, "SOO"), ("0", "", 4, "L"), ("1", "", 3, "SLO")]
    lines = [
        json.dumps(dict(zip(("address", "parent", "seconds", "shape"), task, strict=True))) for task in tasks
    ]
    (tmp_path / "log").write_text("\n".join(lines))
    command = [ROOT / "scripts/bench_scaling.py", "simulate", tmp_path / "log", "--cores", "1", "2", *FREE]
    heading, *rows = subprocess.check_output([sys.executable, *command], text=True).splitlines()
    assert heading == "Simulation, not a measurement: 4 cells, 3 tasks, 8 s of search"
    seen = [re.match(r"(\w+ \w+) +(\d) cores .* tasks +(\S+) s", row).groups() for row in rows]
    assert seen[:3] == [("as recorded", "1", "8.0"), ("as recorded", "2", "5.0"), ("cut afresh", "1", "8.0")]
    assert len(seen) == 4 and 5 <= float(seen[3][2]) < 8


def test_the_trees_of_a_blend_are_not_mistaken_for_one(tmp_path):
    task = {"address": "", "parent": None, "seconds": 1, "shape": "L", "part": 1}
    (tmp_path / "log").write_text(json.dumps(task))
    command = [sys.executable, ROOT / "scripts/bench/replay_tasks.py", "time-left", tmp_path / "log"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode and "the log of a blend" in run.stderr
