"""One pass over the tree of a range of b. It keeps counts and three leaves, however large the tree is."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from flint import fmpq

from bipoint.lp.highs import Floats
from bipoint.model.errors import InputError, require
from bipoint.model.schemes import SchemeRange
from bipoint.model.sets import dot
from bipoint.proof.cell import MAX_DEPTH
from bipoint.proof.scheme_reader import HALVE_B, parse_mixture
from bipoint.proof.stream import Lines, integers
from bipoint.report.partition.census import LEAF_KINDS, leaf_kind


class RangeLeaf(NamedTuple):
    """In a range with schemes, its cell lies between `low` and `high` in b."""

    line: int
    depth: int
    low: fmpq
    high: fmpq
    text: str


@dataclass
class RangeCensus:
    """`leaves` counts by kind. `holding` and `at_line` are the leaves of the point and the line given."""

    leaves: Counter[str] = field(default_factory=Counter)
    halvings: int = 0
    capped: int = 0
    deepest: RangeLeaf | None = None
    holding: RangeLeaf | None = None
    at_line: RangeLeaf | None = None
    complete: bool = False


def census_of_range(
    lines: Lines, own: SchemeRange, point: Sequence[float] = (), line: int | None = None
) -> RangeCensus:
    """Read the tree as far as it can be read. A point is b, and then the prices."""
    census, count = RangeCensus(), len(own.schemes)
    waiting = [(0, own.low, own.high, bool(point))]
    # Saying what is wrong with the file is the checker's part.
    with suppress(InputError):
        while waiting:
            (depth, low, high, holds), text = waiting.pop(), lines.take()
            if not text.startswith("split"):
                _record(census, RangeLeaf(lines.number, depth, low, high, text), count, holds, line)
                continue
            require(depth < MAX_DEPTH, "too deep")
            if count and text.split() == HALVE_B.split():
                middle = (low + high) / 2
                sides, side = [(low, middle), (middle, high)], holds and point[0] >= float(middle)
                census.halvings += 1
            else:
                plane = integers(text, "split", count or own.m + 1)
                sides, side = [(low, high)] * 2, holds and dot(plane, point[1:]) >= 0
            waiting += [(depth + 1, *sides[i], holds and i == side) for i in (1, 0)]
        census.complete = True
    return census


def _record(census: RangeCensus, leaf: RangeLeaf, schemes: int, holds: bool, line: int | None) -> None:
    census.leaves[leaf_kind(leaf.text, ("mixture",) if schemes else LEAF_KINDS)] += 1
    census.capped += 0 < 2 * schemes < leaf.text.count(";")
    if census.deepest is None or leaf.depth > census.deepest.depth:
        census.deepest = leaf
    if holds:
        census.holding = leaf
    if leaf.line == line:
        census.at_line = leaf


class Policy(NamedTuple):
    """One scheme in a leaf. `chances[set]` has a row for each knot, with c_1 and, for a coin, c_2."""

    weight: float
    capped: bool
    chances: dict[int, Floats]


def policies_at(own: SchemeRange, leaf: RangeLeaf, b: float) -> list[Policy]:
    """As in the proof, each weight y and each y·c is linear in b between the leaf's two ends."""
    count, (resolution, terms) = len(own.schemes), parse_mixture(leaf.text)
    require(len(terms) >= 2 * count and resolution > 0, "not a mixture")
    capped = {cap[0] - 1 for cap in terms[2 * count :] if cap}
    share = min(max((b - float(leaf.low)) / float(leaf.high - leaf.low), 0), 1)
    policies = []
    for a, scheme in enumerate(own.schemes):
        sets = [index for index in range(3 * own.m) if scheme.chances(index)]
        lengths = [len(own.knots) * scheme.chances(index) for index in sets]
        require(len(terms[a]) == len(terms[count + a]) == 1 + sum(lengths), "not a policy")
        ends = np.array([terms[a], terms[count + a]], float)
        require(ends.min() >= 0, "not a policy")
        weights = ends[:, 0] * (1 - share, share)
        mixed = iter(weights @ ends[:, 1:] / resolution / (weights.sum() or 1))
        chances = [np.reshape([*islice(mixed, length)], (len(own.knots), -1)) for length in lengths]
        policies.append(Policy(weights.sum(), a in capped, dict(zip(sets, chances, strict=True))))
    total = sum(policy.weight for policy in policies if not policy.capped)
    require(total > 0, "no weight")
    return [policy._replace(weight=policy.weight / total) for policy in policies]
