"""Time `chains generate` and `chains prune`, and print the counts that docs/chains.md gives.

python scripts/bench/bench_chains.py [--max-cover 5] [--max-prune 4]
"""

import argparse
import time

import bipoint
from bipoint.nlp.chains.chain_sets import count_algorithms
from bipoint.nlp.chains.prune import PRUNING_G


def main() -> None:
    parser = argparse.ArgumentParser(description="Time chains generate and chains prune.")
    parser.add_argument(
        "--max-cover", type=int, choices=range(1, 6), default=5, help="the largest m to cover"
    )
    parser.add_argument(
        "--max-prune", type=int, choices=range(1, 5), default=4, help="the largest m to prune"
    )
    options = parser.parse_args()

    print("| m | algorithms | chains | CPU s |\n" + "| --- " * 4 + "|")
    for m in range(2, options.max_cover + 1):
        start = time.process_time()
        chains = bipoint.generate_chains(m)
        seconds = time.process_time() - start
        print(f"| {m} | {count_algorithms(chains):,} | {len(chains):,} | {seconds:.2f} |", flush=True)

    print("\n| m | g | chains | algorithms | loss | CPU s |\n" + "| --- " * 6 + "|")
    for m in range(2, options.max_prune + 1):
        start = time.process_time()
        found = bipoint.prune_chains(PRUNING_G[m])
        print(
            f"| {m} | {PRUNING_G[m]} | {len(found.chains)} | {found.algorithms} | {found.loss:.1e} "
            f"| {time.process_time() - start:.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
