"""The schemes of one range of b, run within k facilities, beside the run of the theorem's algorithm.

The runs within k need no policy. Once the forced sets or the coins have opened their facilities, the true
savings show which others of F2 to open, and that costs no more than the bound of any policy within k.
"""

import re
from collections.abc import Sequence
from random import Random

from flint import fmpq

from bipoint.files.bundled import file_meant_by
from bipoint.files.scheme_files import bundled_scheme_files, scheme_name
from bipoint.files.typed import FilePath
from bipoint.model.numbers import format_rational, parse_rational
from bipoint.model.schemes import Coin
from bipoint.model.sets import members
from bipoint.rounding.bipoint_solution import BiPoint
from bipoint.rounding.instance import Instance, Name
from bipoint.rounding.partition import build_partition
from bipoint.rounding.result import SchemeRun, SchemeRuns
from bipoint.rounding.savings import Filler
from bipoint.rounding.theorem.run import Theorem

# How often each coin scheme tosses its coins.
DRAWS = 8


def run_schemes(
    instance: Instance, bipoint: BiPoint, theorem: Theorem, names: Sequence[Name], random: Random
) -> SchemeRuns:
    if (setting := theorem.plan.range_at(fmpq(*bipoint.b.as_integer_ratio()))) is None:
        return SchemeRuns()
    partition, filler = build_partition(instance, bipoint, setting.g), Filler(instance, bipoint)
    runs, skipped = [], []
    for scheme in setting.schemes:
        if isinstance(scheme, Coin):
            # Coins open only facilities of F1, of which there are at most k.
            starts = [tossed(scheme, bipoint.f1, random) for _ in range(DRAWS)]
        else:
            starts = [{facility for index in members(scheme.family) for facility in partition.sets[index]}]
        if max(map(len, starts)) > bipoint.k:
            skipped.append(scheme_name(scheme))
            continue
        best = min(map(filler.fill, starts), key=instance.cost)
        opened = tuple(names[facility] for facility in best)
        runs.append(SchemeRun(scheme_name(scheme), opened, instance.cost(best), len(starts)))
    runs.sort(key=lambda run: run.cost)
    low, high, *g = map(format_rational, (setting.low, setting.high, *setting.g))
    proved = theorem.run(instance, bipoint, setting, partition, names)
    return SchemeRuns((low, high), tuple(g), tuple(runs), tuple(skipped), proved)


def published_bound(source: FilePath) -> fmpq | None:
    """The bound in a published scheme file's name. Another file of the same name has none."""
    meant = file_meant_by(source)
    for name, path in bundled_scheme_files().items():
        if (match := re.fullmatch(r"schemes-m\d+-(\d+\.\d+)", name)) and meant and meant.samefile(path):
            return parse_rational(match[1])
    return None


def tossed(coin: Coin, f1: list[int], random: Random) -> set[int]:
    return {facility for facility in f1 if random.randrange(int(coin.x.q)) < coin.x.p}
