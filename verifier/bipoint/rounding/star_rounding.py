"""SR: the star rounding of Li and Svensson, in the paper's form on top of SRDR.

formal/Rounding/Stars.v rounds the same stars by another procedure, whose t is 1/ε.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, log1p
from random import Random

from flint import fmpq

from bipoint.model.costs import star_rounding_cost
from bipoint.rounding.bipoint_solution import BiPoint
from bipoint.rounding.instance import Instance
from bipoint.rounding.neighbours import nearest
from bipoint.rounding.srdr import srdr

Stars = dict[int, list[int]]


def fractional_limit(epsilon: float) -> int:
    """The t at which SR loses a factor of at most 1 + ε. It then opens at most k + 2t facilities."""
    return max(1, ceil(log1p(1 / epsilon) / log1p(epsilon)))


def build_stars(instance: Instance, bipoint: BiPoint) -> Stars:
    """For each facility of F1, the facilities of F2 that lie closest to it."""
    stars: Stars = {root: [] for root in bipoint.f1}
    (positions,), _ = nearest(instance, bipoint.f2, bipoint.f1)
    for leaf, position in zip(bipoint.f2, positions, strict=True):
        stars[bipoint.f1[position]].append(leaf)
    return stars


def round_stars(stars: Stars, b: Fraction, t: int, random: Random) -> list[int]:
    shares = srdr([b] * len(stars), [len(leaves) - 1 for leaves in stars.values()], t, random)
    return open_stars(stars, shares, random)


def open_stars(stars: Stars, shares: Sequence[Fraction], random: Random) -> list[int]:
    """Open the share X_i of each star's leaves, rounded up, and its root unless X_i = 1."""
    opened = []
    for (root, leaves), share in zip(stars.items(), shares, strict=True):
        opened += random.sample(leaves, ceil(share * len(leaves)))
        if share < 1:
            opened.append(root)
    return opened


def star_bound(b: Fraction, epsilon: float, d1: float, d2: float) -> float:
    """The bound on the expected cost: 1 + ε times the model's cost of SR."""
    first, second = star_rounding_cost(fmpq(b.numerator, b.denominator))
    return (1 + epsilon) * (float(first) * d1 + float(second) * d2)
