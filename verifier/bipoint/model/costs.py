"""The paper's cost functions, as coefficients of the variables D (Definition 6.2).

Variables come in pairs, D_1 then D_2, one pair for each class. The paper prices a class at the worse end of
its band of h = g(i), which makes 4m² variables. A part of a blend prices it at `both_ends`: 8m² − 2m.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

from flint import fmpq

from bipoint.model.sets import A, B, C, set_of

Vector = list[fmpq]
# The coefficients of D_1 and D_2, in the kind of number that b is: the search passes floats.
Pair = Sequence[Any]
# D_2 ≤ D_1 says that this is not negative.
ORDER = (1, -1)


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
    """The factor f of a class (Lemma 6.4). It is affine and growing in h for Z = C, and in 1/h for Z = B."""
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

    Each coefficient grows with every entry of both lists, so upper bounds on them give an upper bound
    (Lemma 7.4).
    """
    coefficients = []
    backup_closed = [max(closed[set_of(B, s)] for s in range(1, x + 1)) for x in range(1, len(g) + 2)]
    for kind, x, y, h in priced_classes(g, both_ends):
        nearest = set_of(kind, y)
        extra = closed[nearest] * closed[set_of(A, x)] * detour_at(h, kind, x, y, backup_closed[x - 1])
        coefficients += [closed[nearest] + extra, opened[nearest] + extra]
    return coefficients


def family_cost(g: Sequence[fmpq], family: int, both_ends: bool = False) -> Vector:
    """c(S): the cost of opening the sets of S in full and nothing else (Lemma 6.4)."""
    opened = [fmpq(family >> index & 1) for index in range(3 * len(g) + 3)]
    return cost(g, opened, [1 - share for share in opened], both_ends)


def bipoint_cost(b: Any) -> Pair:
    return 1 - b, b


def star_rounding_cost(b: Any) -> Pair:
    """The cost of SR (Lemma 6.6). The two bounds below need each coefficient to be a concave quadratic."""
    return 1 - b, b * (3 - 2 * b)


def fixed_rows(b: Any) -> dict[str, Pair]:
    """What every program has beside its algorithms."""
    return {"bipoint": bipoint_cost(b), "order": ORDER, "star": star_rounding_cost(b)}


def _star_parabolas() -> list[tuple[int, int, int]]:
    """For D_1 and D_2, the (u, v, w) with which SR's coefficient is u·(1−b) + v·b + w·b(1−b)/2."""
    return [(u, v, 2 * v - u - at_2) for u, v, at_2 in zip(*map(star_rounding_cost, (0, 1, 2)), strict=True)]


def star_rounding_tangent(b: Any) -> list[Pair]:
    """The constant terms, then the slopes, of the tangents at b. They lie above SR's cost everywhere."""
    both = _star_parabolas()
    return [[u + w * b * b / 2 for u, _, w in both], [(2 * (v - u) + w - 2 * w * b) / 2 for u, v, w in both]]


def star_rounding_excess(low: Any, high: Any) -> Pair:
    """The most by which SR's cost can exceed the bi-point cost, for low ≤ b ≤ high."""
    ends = zip(_star_parabolas(), bipoint_cost(0), bipoint_cost(1), strict=True)
    return [max(u - at_0, v - at_1) + w * high * (1 - low) / 2 for (u, v, w), at_0, at_1 in ends]
