"""Schemes: what a client costs and a facility counts under each. `docs/proof/2-costs.md` derives them.

A facility of F2 has its two neighbours, the nearest facilities of F1, at the distances q and 1. A policy
gives it the chances c_1 and c_2 to close (Definition 2.3). Under a coin, c_1 applies if its first neighbour
is open, and c_2 if only its second is. Costs and counts are affine in these chances, and are given as
`Terms`: the coefficients of 1, c_1 and c_2.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from bipoint.model.costs import band_ends, bipoint_cost, detour_at
from bipoint.model.errors import require
from bipoint.model.numbers import parse_rational
from bipoint.model.sets import A, B, C, family_of, has_backup, holds, parse_set, set_of

MAX_SCHEMES, MAX_INNER_KNOTS = 12, 15
# A client has the nearest facilities i_1 in F1 and i_2 in F2. Its rank says which neighbour of i_2 is i_1
# (Definition 2.1).
FIRST, SECOND, NEITHER = range(3)
# Without routes, nothing depends on the band of a first neighbour, and this stands in its place.
ANY_BAND = 0
# At the share β of a cell's b, a ray's count exceeds its k by (1−β)·E⁰ + β·E¹ + β(1−β)·D. These multiples of
# E⁰, E¹ and D are that quadratic's Bernstein coefficients on the two halves of 0 ≤ β ≤ 1, and so bound it
# (Lemma 4.8).
STATIONS = ((1, 0, 0), (0, 1, 0), (3, 1, 1), (1, 3, 1))
Terms = tuple[fmpq | int, fmpq | int, fmpq | int]


@dataclass(frozen=True)
class Client:
    """Its nearest facility of F1 lies in A_band at `d1`, and that of F2 in B or C, its `kind`, at `d2`.

    The first neighbour of that facility of F2 is at the distance `q` from it, and lies in `neighbour_band`.
    """

    kind: int
    band: int
    rank: int
    q: fmpq
    d1: fmpq
    d2: fmpq
    neighbour_band: int = ANY_BAND


@dataclass(frozen=True)
class Forced:
    """Open the sets of `family`, and close any other facility of F2 with the chance c_1."""

    family: int

    def chances(self, index: int) -> int:
        """How many chances to close a policy gives a facility of this set."""
        return 0 if index % 3 == A or self.family >> index & 1 else 1

    def has_routes(self, m: int) -> bool:
        """Only the clients of a closed A_t need a route to a backup."""
        return not all(holds(self.family, A, t) for t in range(1, m + 1))

    def count(self, index: int) -> Terms:
        """The chance that a facility of this set is open (Lemma 2.4)."""
        return (self.family >> index & 1, 0, 0) if index % 3 == A else (1, -1, 0)

    def detour(self, g: Sequence[fmpq], kind: int, band: int) -> fmpq:
        """The factor f(Z, t) of Lemma 1.8, for the side Z = `kind` and a band t whose A_t is closed.

        A facility of A_t has an open backup that is at most f times as far as any facility of side Z.
        """
        backup_closed = any(not holds(self.family, B, t) for t in range(1, band + 1))
        # The paper's f for y > x, which holds for every y, and falls to 1 where B_1 … B_x are open.
        return detour_at(band_ends(g, kind, band)[0], kind, band, band + 1, int(backup_closed))

    def reach(self, g: Sequence[fmpq], kind: int, neighbour_band: int) -> fmpq:
        """The factor ρ of Lemma 2.5: a facility's first neighbour, or its backup, is open within ρ·q."""
        return fmpq(1) if holds(self.family, A, neighbour_band) else 1 + self.detour(g, kind, neighbour_band)

    def cost(self, g: Sequence[fmpq], client: Client, knot: fmpq | None = None) -> Terms:
        """The bound of Lemma 2.6, with the route that Definition 4.4 fixes for the `knot` of the chance.

        By default that knot is the client's q.
        """
        d1, d2 = client.d1, client.d2
        if holds(self.family, A, client.band):
            return min(d1, d2), d1 - min(d1, d2), 0
        f = self.detour(g, client.kind, client.band)
        if client.neighbour_band != ANY_BAND and client.rank != FIRST:
            rho = self.reach(g, client.kind, client.neighbour_band)
            if rho * (client.q if knot is None else knot) < f:
                return d2, rho * client.q, 0
        # For the first rank, i_1 and i_2 are q apart (Lemma 2.5). Lemma 4.6 covers no larger cost for it.
        apart = client.q if client.rank == FIRST else d1 + d2
        return d2, d1 + f * apart - d2, 0


@dataclass(frozen=True)
class Coin:
    """Open each facility of F1 with the chance `x`, and close one of F2 only if a neighbour is open."""

    x: fmpq

    def chances(self, index: int) -> int:
        return 0 if index % 3 == A else 2

    def has_routes(self, m: int) -> bool:
        return False

    def count(self, index: int) -> Terms:
        """The chance that a facility of this set is open (Lemma 2.4)."""
        x = self.x
        return (x, 0, 0) if index % 3 == A else (1, -x, -x * (1 - x))

    def cost(self, g: Sequence[fmpq], client: Client, knot: fmpq | None = None) -> Terms:
        """The second table of Lemma 2.8, with r_1 = q and r_2 = 1. `lesser` is its d, and `extra` its e."""
        x, lesser = self.x, min(client.d1, client.d2)
        extra = client.d1 - lesser
        # Suppose that i_2 closes by its first or second neighbour, and that i_1 has an independent coin. The
        # client then pays e more if i_1 is open, and otherwise the distance from i_2 to that neighbour.
        by_first, by_second = x * extra + (1 - x) * client.q, x * extra + 1 - x
        added = ((extra, 1), (by_first, extra), (by_first, by_second))[client.rank]
        return x * lesser + (1 - x) * client.d2, x * added[0], x * (1 - x) * added[1]


Scheme = Forced | Coin


@dataclass(frozen=True)
class SchemeRange:
    """The schemes for low ≤ b ≤ high, or none for the paper's NLP. Policies are linear between `knots`.

    With `routes`, a forced scheme may also serve a client by way of its facility of F2.
    """

    low: fmpq
    high: fmpq
    g: tuple[fmpq, ...]
    schemes: tuple[Scheme, ...] = ()
    knots: tuple[fmpq, ...] = ()
    routes: bool = False

    @property
    def m(self) -> int:
        return len(self.g) + 1


def extra_facilities(bound: fmpq, schemes: Iterable[Scheme]) -> int:
    """The c of k + c·t (Definition 5.1): ⌈2 + 2T/σ⌉, where σ is the least x(1 − x)² of a coin, or else 2."""
    coins = (scheme.x for scheme in schemes if isinstance(scheme, Coin))
    return max((int((2 + 2 * bound / (x * (1 - x) ** 2)).ceil()) for x in coins), default=2)


def share_of_k(index: int, b: fmpq) -> fmpq:
    """What a facility of this set adds to k: 1 − b in F1, and b in F2 (Definition 3.3)."""
    return bipoint_cost(b)[index % 3 != A]


def parse_scheme(words: Sequence[str], m: int) -> Scheme:
    """Read `coin 0.21` or `B1 C2`."""
    if list(words[:1]) == ["coin"]:
        require(len(words) == 2, "a coin takes one number, as in 'coin 0.21'")
        require(0 < (x := parse_rational(words[1])) < 1, "a coin must lie strictly between 0 and 1")
        return Coin(x)
    family = family_of(parse_set(name, m) for name in words)
    require(family.bit_count() == len(words), "the scheme names a set twice")
    for t in range(1, m + 1):
        # In band 1, g(i) may be 0, and then the backup in C is at any distance (Definition 1.7).
        backed = has_backup(family & ~(1 << set_of(C, 1)), t, m)
        require(backed, f"the forced sets leave band {t} without a backup, such as A{t}")
    return Forced(family)


def knots_from(inner: Sequence[fmpq]) -> tuple[fmpq, ...]:
    knots = (fmpq(0), *inner, fmpq(1))
    require(len(inner) <= MAX_INNER_KNOTS, f"there are more than the limit of {MAX_INNER_KNOTS} knots")
    require(
        all(low < high for low, high in pairwise(knots)), "the knots must increase strictly within (0, 1)"
    )
    return knots
