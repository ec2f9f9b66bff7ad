"""Measure `bipoint round`: costs on OR-Library's pmed files, and time and memory on large instances.

    python scripts/bench/bench_rounding.py FOLDER_WITH_PMED_FILES

Each large instance is solved by the command line in a process of its own, start-up and reading included.
The theorem's algorithm is measured on a table of distances, which a new process makes and hands to
`round_distances`. That time includes all the other algorithms of `round`.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from bipoint import round_distances, round_file

# From J. E. Beasley's OR-Library.
OPTIMA = {"pmed1": 5819, "pmed5": 1355, "pmed10": 1255}
SEEDS = 20
PUBLISHED = "schemes-m2-1.291"
# With no other scheme in its file, a coin has to go through the pair steps.
COIN_ALONE = "bipoint-schemes 1\nrange 0 1\ng 0.53\nscheme coin 0.38\n"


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
    print(f"| {label} | {k} | {len(result['f1'])}, {len(result['f2'])} | {spent(seconds, usage)}", flush=True)


def spent(seconds: float, usage: resource.struct_rusage) -> str:
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return f"{seconds:.1f} | {usage.ru_utime + usage.ru_stime:.1f} | {megabytes:.0f} |"


def theorem_row(schemes: str | Path, facilities: int, clients: int, share_of_f1: float) -> str:
    """Random points in a square. Every facility is in F1 or in F2, and b is about 2/3."""
    start, generator = time.perf_counter(), np.random.default_rng(0)
    # A table that lies in memory facility by facility is used as it is, and not copied.
    table = cdist(generator.random((facilities, 2)), generator.random((clients, 2))).T
    small = round(share_of_f1 * facilities)
    k = small + 2 * (facilities - 2 * small) // 3
    # The warning is that a table of this size is too large to check for the triangle inequality in full.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        result = round_distances(table, k, f1=range(small), f2=range(small, facilities), schemes=schemes)
    if not result.schemes or not (run := result.schemes.proved):
        sys.exit(f"the theorem's algorithm did not run for {schemes}")
    return (
        f"| {Path(schemes).name} | {k} | {small}, {facilities - small} | {run.name} | {run.steps} "
        f"| k + {len(run.facilities) - k} | {run.bound / result.bipoint_cost:.4f} "
        f"| {run.cost / result.bipoint_cost:.4f} "
        f"| {spent(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF))}"
    )


def report_theorem(facilities: int, clients: int) -> None:
    print(f"\nThe theorem's algorithm on {facilities:,} facilities and {clients:,} clients:\n")
    print("| schemes | k | F1, F2 | cheapest | steps | opens | Φ/N | cost/N | wall s | CPU s | memory, MB |")
    print("| --- " * 11 + "|")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        coin = Path(folder, "coin-alone")
        coin.write_text(COIN_ALONE)
        for schemes, share_of_f1 in ((PUBLISHED, 0.25), (coin, 0.45)):
            print(pool.submit(theorem_row, schemes, facilities, clients, share_of_f1).result(), flush=True)


def report_command(vertices: int, count: int) -> None:
    print("\n| instance | k | F1, F2 | wall s | CPU s | memory, MB |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        graph, points = Path(folder, "graph.txt"), Path(folder, "points.csv")
        write_graph(graph, vertices)
        write_points(points, count)
        for k in (5, vertices // 10, vertices // 3):
            report_speed(f"{vertices:,} vertices", graph, k)
        for k in (10, count // 10):
            report_speed(f"{count:,} points", points, k)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pmed", type=Path, nargs="?", help="the folder with pmed1.txt, pmed5.txt, pmed10.txt")
    parser.add_argument("--vertices", type=int, default=900, help="size of the graph (at least 50)")
    parser.add_argument("--points", type=int, default=9000, help="number of points (at least 50)")
    parser.add_argument(
        "--facilities", type=int, default=2000, help="for the theorem's algorithm (at least 50)"
    )
    parser.add_argument(
        "--clients", type=int, default=20_000, help="for the theorem's algorithm (at least 50)"
    )
    parser.add_argument("--only-theorem", action="store_true", help="leave out the graph and the points")
    options = parser.parse_args()
    if min(options.vertices, options.points, options.facilities, options.clients) < 50:
        parser.error("the sizes must be at least 50")
    if options.pmed:
        if missing := [name for name in OPTIMA if not (options.pmed / f"{name}.txt").is_file()]:
            parser.error(f"{options.pmed} has no {missing[0]}.txt")
        report_quality(options.pmed)
    if not options.only_theorem:
        report_command(options.vertices, options.points)
    report_theorem(options.facilities, options.clients)


if __name__ == "__main__":
    main()
