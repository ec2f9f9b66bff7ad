"""Measure `bipoint round`: costs on OR-Library's pmed files, and time and memory on large instances.

    python scripts/bench/bench_rounding.py FOLDER_WITH_PMED_FILES

Each large instance is solved by the command line in a process of its own, start-up and reading included.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bipoint import round_file

# From J. E. Beasley's OR-Library.
OPTIMA = {"pmed1": 5819, "pmed5": 1355, "pmed10": 1255}
SEEDS = 20


def report_quality(folder: Path) -> None:
    print(
        f"| file | k | optimum | F1, F2 | bi-point cost | cost | ratio | ratio, {SEEDS} seeds | SR (opens) |"
    )
    print("| --- " * 9 + "|")
    for name, optimum in OPTIMA.items():
        runs = [round_file(folder / f"{name}.txt", seed=seed) for seed in range(SEEDS)]
        first, ratios = runs[0], [run.cost / optimum for run in runs]
        print(
            f"| {name} | {first.k} | {optimum} | {len(first.f1)}, {len(first.f2)} | {first.bipoint_cost:g} "
            f"| {first.cost:g} | {ratios[0]:.4f} | {min(ratios):.4f} to {max(ratios):.4f} "
            f"| {first.star.cost:g} ({len(first.star.facilities)}) |"
        )


def write_graph(path: Path, vertices: int) -> None:
    """A connected graph as dense as OR-Library's: n²/50 edges with costs from 1 to 100."""
    generator, edges = np.random.default_rng(0), vertices**2 // 50
    ends = generator.integers(1, vertices + 1, (edges, 2))
    ends[: vertices - 1] = np.arange(1, vertices)[:, None] + [0, 1]
    rows = np.column_stack([ends, generator.integers(1, 101, edges)])
    np.savetxt(path, rows, fmt="%d", header=f"{vertices} {edges} 5", comments="")


def write_points(path: Path, count: int) -> None:
    np.savetxt(path, np.random.default_rng(0).random((count, 2)), delimiter=",", header="x,y", comments="")


def report_speed(label: str, path: Path, k: int) -> None:
    command = [sys.executable, "-m", "bipoint", "round", str(path), "--k", str(k), "--json"]
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"{' '.join(command)} failed")
        output.seek(0)
        result = json.load(output)
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(
        f"| {label} | {k} | {len(result['f1'])}, {len(result['f2'])} | {seconds:.1f} "
        f"| {usage.ru_utime + usage.ru_stime:.1f} | {megabytes:.0f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pmed", type=Path, nargs="?", help="the folder with pmed1.txt, pmed5.txt, pmed10.txt")
    parser.add_argument("--vertices", type=int, default=900, help="size of the graph (at least 50)")
    parser.add_argument("--points", type=int, default=9000, help="number of points (at least 50)")
    options = parser.parse_args()
    if min(options.vertices, options.points) < 50:
        parser.error("the sizes must be at least 50")
    if options.pmed:
        if missing := [name for name in OPTIMA if not (options.pmed / f"{name}.txt").is_file()]:
            parser.error(f"{options.pmed} has no {missing[0]}.txt")
        report_quality(options.pmed)
    print("\n| instance | k | F1, F2 | wall s | CPU s | memory, MB |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        graph, points = Path(folder, "graph.txt"), Path(folder, "points.csv")
        write_graph(graph, options.vertices)
        write_points(points, options.points)
        for k in (5, options.vertices // 10, options.vertices // 3):
            report_speed(f"{options.vertices:,} vertices", graph, k)
        for k in (10, options.points // 10):
            report_speed(f"{options.points:,} points", points, k)


if __name__ == "__main__":
    main()
