"""Time `worst` and `tune`, and print a Markdown table.

python scripts/bench/bench_tuning.py [--max-m 4] [--jobs N]
"""

import argparse
import os
from collections.abc import Callable
from functools import partial
from typing import Any

import bipoint


def timed(run: Callable[[], Any]) -> tuple[Any, float]:
    """The result and the CPU seconds, workers included."""
    before = sum(os.times()[:4])
    return run(), sum(os.times()[:4]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description="Time worst and tune.")
    parser.add_argument("--max-m", type=int, choices=range(2, 6), default=4)
    parser.add_argument("--jobs", type=int, help="worker processes (default: all cores)")
    options = parser.parse_args()
    print("| m | `worst --m`, CPU s | `tune --m`, CPU s | climbs | tuned g |\n" + "| --- " * 5 + "|")
    for m in range(2, options.max_m + 1):
        _, searching = timed(partial(bipoint.worst, m=m, jobs=options.jobs))
        tuned, tuning = timed(partial(bipoint.tune, m, jobs=options.jobs))
        print(f"| {m} | {searching:.0f} | {tuning:.0f} | {tuned.climbs} | {', '.join(tuned.g)} |", flush=True)


if __name__ == "__main__":
    main()
