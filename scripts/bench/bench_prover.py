"""The prover's figures, as Markdown tables and a plot. `docs/performance.md` holds the current ones.

Every run is the real command in a fresh process, on all cores. Memory is the largest resident set of any one
process of the run.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import bipoint
from bipoint.files.published import BEST_G
from bipoint.report.plotting import drawing


class Claim(NamedTuple):
    g: str
    bound: str
    chains: str = "all"
    weight: str = ""

    @property
    def m(self) -> int:
        return self.g.count(",") + 2

    def flags(self) -> list[str]:
        weight = ["--weight", self.weight] if self.weight else []
        return ["--g", self.g, "--bound", self.bound, "--chains", self.chains, *weight]

    def __str__(self) -> str:
        return f"m={self.m}, {self.bound}{' weighted' if self.weight else ''}, `{self.chains}`"


PAPER_G = {2: "0.6586", 3: "0.642,0.833"}
TUNED_G = {m: BEST_G[m] for m in (2, 3, 4)}
WEIGHT = "2,-0.00536"
PUBLISHED = [
    Claim(PAPER_G[2], "1.3103", "paper-m2"),
    Claim(BEST_G[2], "1.31019"),
    Claim(PAPER_G[3], "1.3064", "paper-m3"),
    Claim(PAPER_G[3], "2.605", "paper-m3", WEIGHT),
    Claim(BEST_G[3], "1.3032"),
    Claim(BEST_G[4], "1.3007"),
    Claim(BEST_G[4], "2.597", weight=WEIGHT),
]
LOOSER_M4 = [Claim(BEST_G[4], "1.302"), Claim(BEST_G[4], "1.301")]
LONG = [Claim(BEST_G[5], "1.2999")]
LAYERS = {2: "1.31018", 3: "1.3031", 4: "1.3"}
COMPARED = [
    Claim(PAPER_G[3], "1.3064", "paper-m3"),
    *LOOSER_M4,
    # The search's constants were not tuned on these breakpoints.
    Claim("0.61,0.86", "1.306", "paper-m3"),
    Claim("0.52,0.71,0.88", "1.303"),
]
LOOSE = [Claim(PAPER_G[2], "1.312", "paper-m2"), Claim(PAPER_G[3], "1.35", "paper-m3")]
GAPS = ["1e-2", "1e-3", "1e-4", "1e-5", "1e-6"]
INTERVAL_GAPS = ["1e-2", "3e-3", "1e-3"]
LAYER_GAPS = ["1e-2", "3e-3"]


@dataclass(frozen=True)
class Run:
    cells: int
    seconds: float
    megabytes: float
    check_seconds: float
    file_bytes: int

    @property
    def leaves(self) -> int:
        return (self.cells + 1) // 2


def measure(*arguments: str, clone: Path | None = None) -> tuple[dict[str, Any], float, float]:
    """A command's result, wall seconds and peak megabytes. Any exit status but 0 is an error."""
    command, started = [sys.executable, "-m", "bipoint", *arguments, "--json"], time.perf_counter()
    environment = os.environ | ({"PYTHONPATH": str(clone / "verifier")} if clone else {})
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}\n{output}")
    unit = 1 if sys.platform == "darwin" else 1024
    return json.loads(output), time.perf_counter() - started, usage.ru_maxrss * unit / 1e6


def certify(*arguments: str, keep: Path | None = None, clone: Path | None = None) -> Run:
    """Run a command that writes a certificate, and check that."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/proof"
        _, seconds, megabytes = measure(*arguments, "-o", path, clone=clone)
        result, check_seconds, _ = measure("check", path, clone=clone)
        if keep:
            shutil.copy(path, keep)
        return Run(result["cells"], seconds, megabytes, check_seconds, os.path.getsize(path))


@cache
def prove(claim: Claim, relaxation: str = "polynomial", clone: Path | None = None) -> Run:
    return certify("verify", *claim.flags(), "--relaxation", relaxation, clone=clone)


@cache
def above_value(g: str, gap: str) -> str:
    """The bound that lies `gap` above the largest V that `worst` finds."""
    return str(round(Decimal(float(bipoint.worst(g).value)), 8) + Decimal(gap))


def table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (head, ["---"] * len(head)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def ratio(slow: float, fast: float, places: int = 1) -> str:
    return f"{slow:,.{places}f} / {fast:,.{places}f} = {slow / fast:.1f}"


def published(claims: list[Claim], out: Path) -> None:
    def row(label: str, run: Run) -> list[str]:
        times = [f"{run.seconds:.1f} s", f"{run.check_seconds:.1f} s"]
        return [label, f"{run.cells:,}", *times, f"{run.file_bytes / 1e3:,.0f} kB", f"{run.megabytes:.0f} MB"]

    def rows() -> Iterator[list[str]]:
        for claim in claims:
            log, keep = (out / f"m{claim.m}-{claim.bound}.{end}" for end in ("tasks", "cert.gz"))
            log.unlink(missing_ok=True)
            yield row(str(claim), certify("verify", *claim.flags(), "--task-log", str(log), keep=keep))
        for m, bound in LAYERS.items():
            yield row(f"m={m}, layer, {bound}", certify("barrier", "layer", "--m", str(m), "--bound", bound))

    table("Published claims", ["claim", "cells", "prove", "re-check", "file", "memory"], rows())


def baseline() -> None:
    def row(claim: Claim) -> list[str]:
        slow, fast = prove(claim, "interval"), prove(claim)
        return [str(claim), ratio(slow.leaves, fast.leaves, 0), ratio(slow.seconds, fast.seconds)]

    table("Interval / polynomial", ["claim", "leaves", "seconds"], map(row, LOOSE))


def against(clone: Path) -> None:
    def row(claim: Claim) -> list[str]:
        other, this = prove(claim, clone=clone), prove(claim)
        times = [ratio(other.seconds, this.seconds), ratio(other.check_seconds, this.check_seconds)]
        return [str(claim), claim.g, *times, ratio(other.file_bytes / 1e3, this.file_bytes / 1e3, 0)]

    table(f"{clone} / this clone", ["claim", "g", "prove, s", "re-check, s", "kB"], map(row, COMPARED))


def growth(out: Path) -> None:
    def cells(m: int, gap: str, relaxation: str = "polynomial") -> int:
        return prove(Claim(TUNED_G[m], above_value(TUNED_G[m], gap)), relaxation).cells

    by_gap = {
        "polynomial": {
            gap: cells(2, gap) for gap in sorted({*GAPS, *INTERVAL_GAPS}, key=float, reverse=True)
        },
        "interval": {gap: cells(2, gap, "interval") for gap in INTERVAL_GAPS},
    }
    gaps = list(by_gap["polynomial"])
    rows = ([name, *(f"{row[gap]:,}" if gap in row else "" for gap in gaps)] for name, row in by_gap.items())
    table("Cells by gap, m=2", ["gap", *gaps], rows)
    by_layer = {gap: {m: cells(m, gap) for m in TUNED_G} for gap in LAYER_GAPS}
    rows = ([gap, *(f"{count:,}" for count in row.values())] for gap, row in by_layer.items())
    table("Cells by m", ["gap", *(f"m={m}" for m in TUNED_G)], rows)
    plot(by_gap, by_layer, out / "cells-growth.png")


def plot(by_gap: dict[str, dict[str, int]], by_layer: dict[str, dict[int, int]], path: Path) -> None:
    with drawing(path, 8, 3.2, dpi=110, layout="constrained") as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        for name, counts in by_gap.items():
            left.loglog([float(gap) for gap in counts], list(counts.values()), "o-", label=name)
        left.set(xlabel="bound minus the NLP's value", ylabel="cells", title="m = 2")
        left.invert_xaxis()
        for (gap, layers), style in zip(by_layer.items(), ("o--", "o-"), strict=True):
            right.semilogy(list(layers), list(layers.values()), style, color="C0", label=f"gap {gap}")
        right.set(xlabel="m", xticks=list(TUNED_G), title="polynomial")
        for axes in (left, right):
            axes.grid(alpha=0.3)
            axes.legend(frameon=False)
    print(f"\nplot: {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["published", "baseline", "growth"], help="run one part")
    parser.add_argument("--m4", action="store_true", help="time 1.302 and 1.301 for m=4 too")
    parser.add_argument("--m5", action="store_true", help="time the proof for m=5 too")
    parser.add_argument("--against", type=Path, metavar="CLONE", help="only compare with another version")
    parser.add_argument("--out", type=Path, default=Path("out"), help="the folder for the plot and proofs")
    options = parser.parse_args()
    if options.against:
        if not (options.against / "verifier" / "bipoint").is_dir():
            parser.error(f"{options.against} is not a clone of bipoint")
        against(options.against)
        return
    options.out.mkdir(parents=True, exist_ok=True)
    if options.only in (None, "published"):
        published(PUBLISHED + LOOSER_M4 * options.m4 + LONG * options.m5, options.out)
    if options.only in (None, "baseline"):
        baseline()
    if options.only in (None, "growth"):
        growth(options.out)


if __name__ == "__main__":
    main()
