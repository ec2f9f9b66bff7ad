"""The second checker's rules for schemes, from the section "Schemes" of docs/certificate-format.md.

`second_checker.py` reads the file. Here are the cones of prices, and the sums that must not be positive.
"""

from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, gcd
from typing import NamedTuple

RANKS = ("first", "second", "neither")
STATIONS = ("low", "lower", "upper", "high")


class Range(NamedTuple):
    low: Fraction
    high: Fraction
    g: tuple  # g_0 ... g_m
    knots: tuple = ()  # with 0 and 1
    schemes: tuple = ()  # a coin is a Fraction, and a forced family a frozenset of (letter, t)
    routes: bool = False

    @property
    def bands(self):
        return range(1, len(self.g))

    def sites(self, z, y):
        """(Z, y, the number of a knot), and then u if the range has routes."""
        return [*product(z, [y], range(len(self.knots)), *[self.bands] * self.routes)]


class Term(NamedTuple):
    scheme: Fraction | frozenset
    weight: int
    policy: dict  # a site -> (c_1, c_2)


def is_coin(scheme):
    return isinstance(scheme, Fraction)


def holds_all(family, letter, bands):
    return all((letter, t) in family for t in bands)


def has_backups(family, m):
    return all(
        ("a", t) in family
        or holds_all(family, "b", range(1, t + 1))
        or (t >= 2 and holds_all(family, "c", range(t, m + 1)))
        for t in range(1, m + 1)
    )


def constant(bound, pieces):
    """The c of k + c·t."""
    sigmas = [x * (1 - x) ** 2 for piece in pieces for x in piece.schemes if is_coin(x)]
    return ceil(2 + 2 * bound / min(sigmas)) if sigmas else 2


def listed(piece, scheme):
    """For each chance that a term lists, in order: the sites that it serves, and 0 for c_1 or 1 for c_2."""
    found = []
    for y, z, j in product(piece.bands, "bc", range(len(piece.knots))):
        sites = [site for site in piece.sites(z, y) if site[2] == j]
        if is_coin(scheme):
            found += [(sites, 0), (sites, 1)]
        elif (z, y) not in scheme:
            one_for_all = not piece.routes or holds_all(scheme, "a", piece.bands)
            found += [(sites, 0)] if one_for_all else [([site], 0) for site in sites]
    return found


def term_of(piece, scheme, weight, chances):
    policy = {site: [0, 0] for z, y in product("bc", piece.bands) for site in piece.sites(z, y)}
    for (sites, k), chance in zip(listed(piece, scheme), chances, strict=True):
        for site in sites:
            policy[site][k] = chance
    return Term(scheme, weight, policy)


# Cells


def dot(left, right):
    return sum(x * y for x, y in zip(left, right, strict=True))


class Cell(NamedTuple):
    low: Fraction
    high: Fraction
    planes: tuple
    corners: tuple


def root(piece):
    count = len(piece.schemes)
    units = tuple(tuple(int(i == j) for j in range(count)) for i in range(count))
    return Cell(piece.low, piece.high, units, units)


@cache
def below(cell, form):
    """The part where the form is ≤ 0. Of the old corners in it and the crossings between any two, its
    corners are those that no other matches plane for plane."""
    planes, values = (*cell.planes, form), {corner: dot(form, corner) for corner in cell.corners}
    found = {corner for corner, value in values.items() if value <= 0}
    for (u, at_u), (v, at_v) in product(values.items(), repeat=2):
        if at_u < 0 < at_v:
            crossing = [at_v * x - at_u * y for x, y in zip(u, v, strict=True)]
            found.add(tuple(entry // gcd(*crossing) for entry in crossing))
    tight = {ray: {plane for plane in planes if dot(plane, ray) == 0} for ray in found}
    corners = (u for u in found if not any(tight[u] <= tight[v] for v in found if v != u))
    return cell._replace(planes=planes, corners=tuple(sorted(corners)))


# Rule 5


def clients(q, t, u=None):
    for rank in RANKS if u in (None, t) else RANKS[1:]:
        s = q if rank == "first" else Fraction(1)
        yield (rank, "far"), (s + q) / 2, (s - q) / 2
        yield (rank, "midway"), s / 2, s / 2
        yield (rank, "near"), 0, s


def factor(piece, family, z, t):
    if holds_all(family, "b", range(1, t + 1)):
        return 1 if z == "b" else piece.g[t]
    return 1 / piece.g[t - 1] if z == "b" else 1


def cost(piece, scheme, site, t, rank, q, d1, d2, c1, c2):
    """The chances, and so their route, are those of `site`. Its knot need not be at q."""
    least = min(d1, d2)
    e = d1 - least
    if is_coin(scheme):
        x = scheme
        p1, p2, w = x * c1, x * (1 - x) * c2, x * least + (1 - x) * d2
        if rank == "first":
            return w + p1 * e + p2
        if rank == "second":
            return w + (x * p1 + p2) * e + (1 - x) * p1 * q
        return w + x * (p1 + p2) * e + (1 - x) * (p1 * q + p2)
    if ("a", t) in scheme:
        return least + c1 * e
    f = factor(piece, scheme, site[0], t)
    if piece.routes and rank != "first":
        z, _, j, u = site
        rho = 1 if ("a", u) in scheme else 1 + factor(piece, scheme, z, u)
        if rho * piece.knots[j] < f:
            return d2 + c1 * rho * q
    return (1 - c1) * d2 + c1 * (d1 + f * (d1 + d2))


def client_sums(piece, cell, ends, caps):
    """Yield a place, and P(i, j) + P(j, i) there as (what is paid, what T is multiplied by)."""
    knots = range(len(piece.knots))
    for end, b, terms in zip(("low", "high"), (cell.low, cell.high), ends, strict=True):
        credited = sum(term.weight for a, term in enumerate(terms) if a not in caps)
        for z, t, y, *u in product("bc", *[piece.bands] * (3 if piece.routes else 2)):
            paid, credit = {}, {}
            for i, q in enumerate(piece.knots):
                for client, d1, d2 in clients(q, t, *u):
                    credit[client, i] = credited * ((1 - b) * d1 + b * d2)
                    for j in knots[max(i - 1, 0) : i + 2]:
                        site = (z, y, j, *u)
                        paid[client, i, j] = sum(
                            weight * cost(piece, scheme, site, t, client[0], q, d1, d2, *policy[site])
                            for scheme, weight, policy in terms
                            if weight
                        )
            for client, i, j in paid:
                if i <= j:
                    sums = paid[client, i, j] + paid[client, j, i], credit[client, i] + credit[client, j]
                    yield (end, z, t, y, *u, *client, i, j), *sums


# Rule 6


def rays(piece):
    """Yield a band whose A is in the ray or None, its facilities in B and C, and k as a form in (1, b)."""
    for t in piece.bands:
        in_b, in_c = piece.sites("b", t), piece.sites("c", t)
        yield from ((t, (site,), (1, 0)) for site in in_b)
        if t == 1:
            yield from ((None, (site,), (0, 1)) for site in in_c)
        else:
            yield from ((t, sites, (1, 1)) for sites in product(in_b, in_c))


def count(term, t, facilities):
    chances = [term.policy[facility] for facility in facilities]
    if not is_coin(x := term.scheme):
        return (("a", t) in term.scheme) + sum(1 - c1 for c1, _ in chances)
    return (x if t else 0) + sum(1 - x * c1 - x * (1 - x) * c2 for c1, c2 in chances)


def ray_sums(piece, cell, ends, caps):
    """Yield (station, the ray's facilities in B and C, corner), and the sum there."""
    prices = {
        corner: [dot(caps[a], corner) if a in caps else price for a, price in enumerate(corner)]
        for corner in cell.corners
    }
    growth = [high.weight - low.weight for low, high in zip(*ends, strict=True)]
    for t, facilities, form in rays(piece):
        ks = [dot(form, (1, b)) for b in (cell.low, cell.high)]
        excesses = [
            [term.weight * (count(term, t, facilities) - k) for term in terms]
            for terms, k in zip(ends, ks, strict=True)
        ]
        for corner, price in prices.items():
            e0, e1 = (dot(price, excess) for excess in excesses)
            d = (ks[1] - ks[0]) * dot(price, growth)
            for station, value in zip(STATIONS, (e0, 3 * e0 + e1 + d, e0 + 3 * e1 + d, e1), strict=True):
                yield (station, facilities, corner), value
