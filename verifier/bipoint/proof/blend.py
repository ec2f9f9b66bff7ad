"""The glue of a blend: the parts' allowances, in their weighted mean, must not exceed the bound.

A client's type is (Z, h, h′). The breakpoints of all parts cut [0,1] into pieces, and on a pair of pieces the
mean is affine in h or in 1/h, and constant in h′. So it is greatest at an end of the piece of h
(Lemma 9.3, which calls the pieces segments).
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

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
    """For D_1 and D_2 of a client of class (Z, x, y): the mix of the band's ends that has its factor f.

    Definition 9.1 interpolates in h for Z = C and in 1/h for Z = B. `at` is the client's value on that scale.
    """
    first, ends = 2 * classes(part.m, True).index((kind, x, y)), band_ends(part.g, kind, x, True)
    if len(ends) == 1:
        return part.allowances[first], part.allowances[first + 1]
    low, high, at = (value if kind == C else 1 / value for value in (*ends, h))
    share, (low_1, low_2, high_1, high_2) = (at - low) / (high - low), part.allowances[first : first + 4]
    return low_1 + share * (high_1 - low_1), low_2 + share * (high_2 - low_2)


def _term(part: Part, kind: int, x: int, cuts: Sequence[tuple[fmpq, fmpq]]) -> fmpq_mat:
    """A row for each piece of h′: band x's weighted allowances, extended to where h or 1/h is 1, and is 2."""
    places = (fmpq(1), fmpq(2) if kind == C else fmpq(1, 2))
    rows = {y: [a for h in places for a in allowance(part, kind, x, y, h)] for y in range(1, part.m + 1)}
    return part.weight * fmpq_mat([rows[band(part, other)] for other in cuts])


def greatest_means(parts: Sequence[Part]) -> Iterator[fmpq]:
    """For each Z and end of a piece of h, the greatest mean over h′. A term changes only with its band."""
    cuts = pieces(parts)
    for kind in (B, C):
        terms = [total := fmpq_mat(len(cuts), 4)] * len(parts)
        for cut in cuts:
            for k in (k for k, part in enumerate(parts) if cut[0] in (0, *part.g)):
                old, terms[k] = terms[k], _term(parts[k], kind, band(parts[k], cut), cuts)
                total = total + (terms[k] - old)
            # Integers spare a reduction of every entry. Near h = 0 no allowance of B depends on h.
            sums, scale = total.numer_denom()
            for u in (h if kind == C or h == 0 else 1 / h for h in cut):
                mix, mix_scale = fmpq_mat([[2 - u, 0], [0, 2 - u], [u - 1, 0], [0, u - 1]]).numer_denom()
                yield fmpq(max((sums * mix).entries()), scale * mix_scale)


def glued_bound(parts: Sequence[Part]) -> fmpq:
    """The greatest weighted mean of the allowances, over all types."""
    return max(greatest_means(parts))


def check_glue(claim: BlendClaim) -> None:
    require(sum(part.weight for part in claim.parts) == 1, "the weights of the parts do not add up to 1")
    require(glued_bound(claim.parts) <= claim.bound, "the parts' allowances add up to more than the bound")
