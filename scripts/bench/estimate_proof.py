"""Estimate what a proof would cost, without making it.

The tree is searched one level at a time. When a level has more open cells than the sample size, a random
sample goes on, each cell standing for its share of the rest. The estimate is unbiased but skewed: most runs
come out low, since the hard region is small. Compare a few seeds.
"""

import argparse
import random
import sys
import zlib
from functools import partial

from bipoint.driver.dispatch import run_task
from bipoint.driver.goal import AnyGoal, Task
from bipoint.files.chain_files import load_program
from bipoint.files.scheme_files import load_schemes, range_name
from bipoint.files.typed import exact
from bipoint.model.errors import InputError, require
from bipoint.nlp.prover.goal import NlpGoal
from bipoint.proof.certificate import Claim, RangeClaim
from bipoint.schemes.goal import SchemesGoal
from bipoint.workers import open_workers


def estimate(goal: AnyGoal, sample: int, seed: int, jobs: int | None) -> str:
    generator, level, weight = random.Random(seed), [Task()], 1.0
    cells = seconds = size = 0.0
    solved = 0
    with open_workers(jobs) as workers:
        while level:
            below: list[Task] = []
            lines = []
            for piece, spent in workers.map(partial(run_task, goal, seconds=0), level):
                require(piece.stop is None, "the bound is false, or too close to call")
                below += [node for node in piece.nodes if isinstance(node, Task)]
                lines += [node for node in piece.nodes if isinstance(node, str)]
                seconds += weight * spent
            solved, cells = solved + len(level), cells + weight * len(level)
            size += weight * len(zlib.compress("\n".join(lines).encode()))
            # Evenly spaced in the tree's order, which spreads the sample over the domain.
            stride = max(1.0, len(below) / sample)
            offset = generator.random() * stride
            level = [below[int(offset + i * stride)] for i in range(min(sample, len(below)))]
            weight *= stride
    cost = f"{cells:,.0f} cells, {seconds / 3600:.2f} core-hours, {size / 1e6:.1f} MB"
    return f"estimate from {solved:,} cells: {cost}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    method = parser.add_mutually_exclusive_group(required=True)
    method.add_argument("--g")
    method.add_argument("--schemes", help="a scheme file, whose ranges are estimated one by one")
    parser.add_argument("--bound", required=True)
    parser.add_argument("--chains", default="all")
    parser.add_argument("--sample", type=int, default=50, help="cells solved on each level")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    try:
        require(options.sample > 0, "the sample size must be positive")
        bound, settings = exact(options.bound, "bound"), (options.sample, options.seed, options.jobs)
        if options.schemes is None:
            print(
                estimate(NlpGoal(Claim("upper", load_program(options.g, options.chains), bound)), *settings)
            )
        else:
            for setting in load_schemes(options.schemes).ranges:
                print(
                    f"{range_name(setting)}: {estimate(SchemesGoal(RangeClaim(setting, bound)), *settings)}"
                )
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
