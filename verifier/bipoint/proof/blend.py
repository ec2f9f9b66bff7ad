"""The glue of a blend: the parts' allowances, in their weighted mean, must not exceed the bound.

A client's type is (Z, h, h′). The breakpoints of all parts cut [0,1] into pieces, and on a pair of pieces the
mean is affine in h or in 1/h, and constant in h′. So it is greatest at an end of the piece of h.
"""

from collections.abc import Sequence
from itertools import pairwise, product

from flint import fmpq, fmpq_mat

from bipoint.model.costs import band_ends, classes
from bipoint.model.errors import require
from bipoint.model.sets import B, C
from bipoint.proof.certificate import BlendClaim, Part


def pieces(parts: Sequence[Part]) -> list[tuple[fmpq, fmpq]]:
    return list(pairwise(sorted({fmpq(0), fmpq(1), *(value for part in parts for value in part.g)})))


def band(part: Part, piece: tuple[fmpq, fmpq]) -> int:
    """The part's band that holds the piece."""
    return 1 + sum(value <= piece[0] for value in part.g)


def allowance(part: Part, kind: int, x: int, y: int, h: fmpq) -> tuple[fmpq, fmpq]:
    """For D_1 and D_2 of a client of class (Z, x, y): the mix of the band's ends that has its factor f."""
    first, ends = 2 * classes(part.m, True).index((kind, x, y)), band_ends(part.g, kind, x, True)
    if len(ends) == 1:
        return part.allowances[first], part.allowances[first + 1]
    low, high, own = (value if kind == C else 1 / value for value in (*ends, h))
    share, (low_1, low_2, high_1, high_2) = (own - low) / (high - low), part.allowances[first : first + 4]
    return low_1 + share * (high_1 - low_1), low_2 + share * (high_2 - low_2)


def glued_bound(parts: Sequence[Part]) -> fmpq:
    """The greatest weighted mean of the allowances, over all types."""
    cuts, greatest = pieces(parts), []
    bands = [(part, y) for part in parts for y in range(1, part.m + 1)]
    # A row for each piece of h′, which picks one band y of each part, with the part's weight.
    weights = fmpq_mat([[part.weight if band(part, cut) == y else 0 for part, y in bands] for cut in cuts])
    for kind, cut in product((B, C), cuts):
        for h in cut:
            allowances = fmpq_mat([allowance(part, kind, band(part, cut), y, h) for part, y in bands])
            greatest.append(max((weights * allowances).entries()))
    return max(greatest)


def check_glue(claim: BlendClaim) -> None:
    require(sum(part.weight for part in claim.parts) == 1, "the weights of the parts do not add up to 1")
    require(glued_bound(claim.parts) <= claim.bound, "the parts' allowances add up to more than the bound")
