import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import bipoint

ROOT = Path(__file__).parents[2]
FREE = ["--latency", "0", "--handling", "0", "--setup", "0"]


def replay(*arguments):
    return subprocess.check_output(
        [sys.executable, ROOT / "scripts/bench/replay_tasks.py", *arguments], text=True
    )


def log_of(certificate, seconds_a_cell, folder):
    """Each of the certificate's trees as one task."""
    shapes, waiting = [], 0
    with gzip.open(certificate, "rt") as file:
        for line in file:
            if line.startswith(("split", "interval", "poly", "mixture")):
                if not waiting:
                    shapes, waiting = [*shapes, []], 1
                shapes[-1].append("S" if line.startswith("split") else "L")
                waiting += 1 if line.startswith("split") else -1
    tasks = (
        {"part": part, "address": "", "seconds": seconds_a_cell * len(shape), "shape": "".join(shape)}
        for part, shape in enumerate(shapes)
    )
    (folder / "log").write_text("\n".join(map(json.dumps, tasks)))
    return folder / "log"


@pytest.mark.parametrize(
    ("name", "latest"),
    [("m4-1.301", 25), ("m4-1.302", 40), ("schemes-m2-1.295", 25)],
)
def test_the_time_left_is_right_within_a_factor_of_2_once_it_is_shown(tmp_path, name, latest):
    log = log_of(ROOT / f"certificates/{name}.cert.gz", 0.03, tmp_path)
    heading, tenths, _ = replay("time-left", log, "--cores", "2").splitlines()
    assert int(re.search(r"hidden at ([0-9]+)%", heading)[1]) < latest
    ratios = [float(ratio) for ratio in re.findall(r"[0-9.]+", " ".join(tenths.split()[:9]))]
    assert len(ratios) >= 12 and min(ratios) >= 0.5 and max(ratios) <= 2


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


def test_a_log_of_several_trees_is_replayed_whole(tmp_path):
    log, blend = tmp_path / "log", ROOT / "tests/data/format-3/two-parts.blend"
    proof = bipoint.verify(blend=blend, bound="1.32", output=tmp_path / "proof", task_log=log, jobs=1)
    work = sum(json.loads(line)["seconds"] for line in log.read_text().splitlines())
    assert f"{proof.cells} cells, 2 workers" in replay("time-left", log, "--cores", "2")
    printed = replay("scaling", log, proof.path, "--cores", "1", *FREE)
    assert f"{proof.cells} cells" in printed and f"search {work:6.1f} s" in printed
    command = [sys.executable, ROOT / "scripts/bench_scaling.py", "simulate", log, "--cores", "1", *FREE]
    assert subprocess.check_output(command, text=True).count("(100% of ideal)") == 2
