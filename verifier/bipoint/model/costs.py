"""The paper's cost functions, as coefficients of the variables D.

Variables come in pairs, D_1 then D_2, one pair for each class. The paper prices a class at the worse end of
its band of h = g(i), which makes 4m² variables. A part of a blend has `both_ends`, and so 8m² − 2m.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

from flint import fmpq

from bipoint.model.sets import A, B, C, set_of

Vector = list[fmpq]


def band_ends(g: Sequence[fmpq], kind: int, x: int, both_ends: bool = False) -> tuple[fmpq, ...]:
    """The values of h at which a class is priced. For (B, 1) the factor f is 1, as it is for h = 1."""
    if (kind, x) == (B, 1):
        return (fmpq(1),)
    low, high = (fmpq(0), *g, fmpq(1))[x - 1 : x + 1]
    return (low, high) if both_ends else (high if kind == C else low,)


def priced_classes(g: Sequence[fmpq], both_ends: bool = False) -> list[tuple[int, int, int, fmpq]]:
    """(Z, x, y, h) stands for the clients whose nearest facilities lie in A_x and in Z_y, priced at h."""
    bands = range(1, len(g) + 2)
    places = product((B, C), bands, bands)
    return [(kind, x, y, h) for kind, x, y in places for h in band_ends(g, kind, x, both_ends)]


@cache
def classes(m: int, both_ends: bool = False) -> tuple[tuple[int, int, int], ...]:
    """The (Z, x, y) of each class, which do not depend on the breakpoints."""
    return tuple(priced[:3] for priced in priced_classes([fmpq(t, m) for t in range(1, m)], both_ends))


@cache
def live_variables(m: int, regime: int, both_ends: bool = False) -> tuple[int, ...]:
    """The variables left once the classes of the empty sets C_y, y < regime, are dropped."""
    live = (i for i, (kind, _, y) in enumerate(classes(m, both_ends)) if kind == B or y >= regime)
    return tuple(2 * i + which for i in live for which in (0, 1))


def detour_at(h: fmpq, kind: int, x: int, y: int, backup_closed: fmpq | int) -> fmpq:
    """The factor f of a class. It is affine and growing in h for Z = C, and in 1/h for Z = B."""
    if kind == C:
        return h + (1 - h) * backup_closed
    return 1 / h if y <= x else 1 + (1 / h - 1) * backup_closed


def detour(g: Sequence[fmpq], kind: int, x: int, y: int, backup_closed: fmpq | int) -> fmpq:
    """The paper's f, at the worse end of the band."""
    return detour_at(band_ends(g, kind, x)[0], kind, x, y, backup_closed)


def cost(
    g: Sequence[fmpq], opened: Sequence[fmpq], closed: Sequence[fmpq], both_ends: bool = False
) -> Vector:
    """cost(𝒜) for opened[W] = p_W and closed[W] = 1 − p_W, where g lists the inner breakpoints.

    Each coefficient grows with every entry of both lists, so upper bounds on them give an upper bound.
    """
    coefficients = []
    backup_closed = [max(closed[set_of(B, s)] for s in range(1, x + 1)) for x in range(1, len(g) + 2)]
    for kind, x, y, h in priced_classes(g, both_ends):
        nearest = set_of(kind, y)
        extra = closed[nearest] * closed[set_of(A, x)] * detour_at(h, kind, x, y, backup_closed[x - 1])
        coefficients += [closed[nearest] + extra, opened[nearest] + extra]
    return coefficients


def family_cost(g: Sequence[fmpq], family: int, both_ends: bool = False) -> Vector:
    """c(S): the cost of opening the sets of S in full and nothing else."""
    opened = [fmpq(family >> index & 1) for index in range(3 * len(g) + 3)]
    return cost(g, opened, [1 - share for share in opened], both_ends)


def bipoint_cost(b: fmpq) -> tuple[fmpq, fmpq]:
    """The coefficients of D_1 and D_2 in the cost of the bi-point solution."""
    return 1 - b, b


def star_rounding_cost(b: fmpq) -> tuple[fmpq, fmpq]:
    """The coefficients of D_1 and D_2 in the cost of SR."""
    return 1 - b, b * (3 - 2 * b)
