"""What a report reads off the tree of a range of b: counts, three leaves, and one leaf's policies."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bipoint.lp.highs import Floats
from bipoint.model.errors import require
from bipoint.model.schemes import SchemeRange
from bipoint.model.sets import Form, dot
from bipoint.model.shape import shape_of
from bipoint.proof.cell import Cell
from bipoint.proof.mixture import PriceCell
from bipoint.proof.scheme_reader import parse_mixture
from bipoint.proof.stream import Lines
from bipoint.report.tree import LEAF_KINDS, Census, Leaf


@dataclass
class RangeCensus(Census):
    """`capped` counts the leaves with a cap, and `holding` is the leaf of the point given."""

    capped: int = 0
    holding: Leaf | None = None


def census_of_range(
    lines: Lines, setting: SchemeRange, point: Sequence[float] = (), line: int | None = None
) -> RangeCensus:
    """Read the tree as far as it can be read. A point is b, and then the prices."""

    def narrow(share: float | None, cut: Form, side: int) -> float | None:
        """How far along its cell's b the point lies, from 0 to 1, or None if it lies in another cell."""
        if share is None or side != (dot(cut, point[1:]) >= 0 if cut else share >= 0.5):
            return None
        return share if cut else 2 * share - side

    census, count = RangeCensus(line), len(setting.schemes)
    root, kinds = (PriceCell.root(setting), ["mixture"]) if count else (Cell.root(setting.m), LEAF_KINDS)
    start = (point[0] - float(setting.low)) / float(setting.high - setting.low) if point else None
    for leaf, share in census.walk(lines, root, kinds, start, narrow):
        census.capped += 0 < 2 * count < leaf.text.count(";")
        if share is not None:
            census.holding = leaf
    return census


def ends_of(setting: SchemeRange, leaf: Leaf) -> tuple[float, float]:
    """The least and the greatest b of a mixture's cell."""
    ends = [setting.low, setting.high]
    for side in (side for cut, side in leaf.path if not cut):
        ends[1 - side] = (ends[0] + ends[1]) / 2
    return float(ends[0]), float(ends[1])


class Policy(NamedTuple):
    """One scheme in a leaf. `chances[set]` has a row for each knot.

    The row holds c_1 and c_2 for a coin. For a forced scheme it holds c_1: one value or, where that depends
    on the band of the first neighbour, one for each band.
    """

    weight: float
    capped: bool
    chances: dict[int, Floats]


def policies_at(setting: SchemeRange, leaf: Leaf, b: float) -> list[Policy]:
    """As in the proof, each weight y and each y·c is linear in b between the leaf's two ends."""
    shape, count, (resolution, terms) = shape_of(setting), len(setting.schemes), parse_mixture(leaf.text)
    require(len(terms) >= 2 * count and resolution > 0, "not a mixture")
    capped = {cap[0] - 1 for cap in terms[2 * count :] if cap}
    share, policies = np.interp(b, ends_of(setting, leaf), (0, 1)), []
    for number, layout in enumerate(shape.layouts):
        require(len(terms[number]) == len(terms[count + number]) == 1 + layout.length, "not a policy")
        ends = np.array([terms[number], terms[count + number]], float)
        require(ends.min() >= 0, "not a policy")
        weights = ends[:, 0] * (1 - share, share)
        mixed = weights @ ends[:, 1:] / resolution / (weights.sum() or 1)
        chances = {
            index: mixed[places].reshape(len(setting.knots), -1)
            for index, sites in enumerate(shape.sites)
            if (places := sorted({place for site in sites for place in layout.places[site]}))
        }
        policies.append(Policy(weights.sum(), number in capped, chances))
    total = sum(policy.weight for policy in policies if not policy.capped)
    require(total > 0, "no weight")
    return [policy._replace(weight=policy.weight / total) for policy in policies]
