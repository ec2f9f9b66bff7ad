"""The partition into A_t, B_t and C_t: names, sizes, and which families of sets may be opened.

A set is a number, 3(t−1) plus 0, 1 or 2 for A, B or C. A family is a bit mask of sets.
A point ω = (b, γ_A2 … γ_Am) is written (1, b, γ_A2 … γ_Am), so that an affine function of it, a `Form`,
is a dot product. Sizes are in units of |C|. Definition 1.5 has the sets, and Definition 6.1 their sizes.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from operator import mul
from typing import Any

from bipoint.model.errors import quoted, require

MAX_M = 6
A, B, C = range(3)
Form = tuple[int, ...]


def set_of(kind: int, t: int) -> int:
    return 3 * (t - 1) + kind


def set_name(index: int) -> str:
    return f"{'ABC'[index % 3]}{index // 3 + 1}"


def parse_set(name: str, m: int) -> int:
    names = [set_name(index) for index in range(3 * m)]
    require(name.upper() in names, f"{quoted(name)} is not a set for m={m}, whose sets run from A1 to C{m}")
    return names.index(name.upper())


def family_of(sets: Iterable[int]) -> int:
    return sum(1 << index for index in set(sets))


def members(family: int) -> list[int]:
    """The sets of a family, in the order A1, A2 … B1, B2 … C1, C2 …"""
    return sorted((index for index in range(family.bit_length()) if family >> index & 1), key=set_name)


def holds(family: int, kind: int, t: int) -> bool:
    return bool(family >> set_of(kind, t) & 1)


def has_backup(family: int, t: int, m: int) -> bool:
    """Whether one of i, σ_B(i), σ_C(i) is open for every i in A_t (Lemma 1.6)."""
    in_b = all(holds(family, B, s) for s in range(1, t + 1))
    return holds(family, A, t) or in_b or all(holds(family, C, s) for s in range(t, m + 1))


def is_valid(family: int, m: int) -> bool:
    """Whether a family gives every facility a backup and holds exactly one of A1 and B1.

    "Exactly" is stricter than the paper's fourth rule, and makes γ_A1 cancel from every room
    (Definition 6.1).
    """
    one_of_first = 0 <= family < 1 << 3 * m and holds(family, A, 1) != holds(family, B, 1)
    return one_of_first and all(has_backup(family, t, m) for t in range(2, m + 1))


def dot(form: Sequence[Any], point: Sequence[Any]) -> Any:
    return sum(map(mul, form, point))


def overflow(t: int, m: int) -> Form:
    """γ_At + … + γ_Am − 1, for t ≥ 2. Where it is positive, C runs out at C_t or before."""
    return (-1, 0, *(int(s >= t) for s in range(2, m + 1)))


def regime_at(point: Sequence[Any]) -> int:
    """The least t whose C_t is not empty. It takes what C_(t+1) … C_m leave of C."""
    m = len(point) - 1
    return max((t for t in range(2, m + 1) if dot(overflow(t, m), point) >= 0), default=1)


@cache
def size(index: int, m: int, regime: int) -> Form:
    """The size γ_W of a set within a regime (Lemma 1.6). A1 and B1 count as 0, here and in k."""
    kind, t = index % 3, index // 3 + 1
    if kind == C and t == regime:
        return tuple(-coefficient for coefficient in overflow(t + 1, m))
    if t == 1 or (kind == C and t < regime):
        return (0,) * (m + 1)
    return tuple(int(position == t) for position in range(m + 1))


@cache
def room(family: int, m: int, regime: int) -> Form:
    """The room R_S = k − size(S) within a regime, where k = b + γ_A2 + … + γ_Am (Definition 6.1)."""
    sizes = [size(index, m, regime) for index in members(family)]
    return tuple(int(position > 0) - sum(form[position] for form in sizes) for position in range(m + 1))
