"""The figures for schemes, as Markdown tables. `docs/performance.md` holds the current ones.

Runs are measured as in bench_prover.py.
"""

import argparse
from collections.abc import Iterator, Sequence

from bench_blends import HEAD, columns
from bench_prover import certify, measure, table

from bipoint.files.scheme_files import bundled_scheme_files

# The other files have their bound in their name, and cover every b.
FOR_SOME_B = {"three-bands": ["1.295", "--b", "0.63,0.7"]}


def proofs(names: Sequence[str]) -> Iterator[list[str]]:
    for name in names:
        bound, *flags = FOR_SOME_B.get(name) or [name.rpartition("-")[2]]
        yield [name, *columns(bound, certify("verify", "--schemes", name, "--bound", bound, *flags))]


def estimates(names: Sequence[str]) -> Iterator[list[str]]:
    for name in names:
        result, seconds, megabytes = measure("worst", "--schemes", name)
        yield [name, f"{result['value']:.5f}", f"{seconds:.1f} s", f"{megabytes:.0f} MB"]


def main() -> None:
    published = list(bundled_scheme_files())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=published, default=published, help="the files to run")
    names = parser.parse_args().only
    table("`worst --schemes`", ["schemes", "estimate", "time", "memory"], estimates(names))
    table("Published schemes", ["schemes", *HEAD], proofs(names))


if __name__ == "__main__":
    main()
