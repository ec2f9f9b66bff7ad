"""The schemes' rule: one mixture of policies serves a whole cell. Lemma 4.9 proves that it suffices.

The numbers of the rules are those of `docs/certificate-format.md`.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, chain, pairwise

from flint import fmpq, fmpq_mat, fmpz_mat

from bipoint.model.costs import bipoint_cost
from bipoint.model.errors import require
from bipoint.model.schemes import STATIONS, Client, SchemeRange, share_of_k
from bipoint.model.sets import A, B, C, Form, set_of
from bipoint.model.shape import Shape, Site, shape_of
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import RangeClaim

MAX_PRICE_CORNERS = 5000
# For each site, what the schemes' `Terms` are multiplied by: y·N, y·n_1 and y·n_2 of each scheme in turn.
# Here y is the scheme's weight, and its chances are c_1 = n_1/N and c_2 = n_2/N, where N is the `resolution`.
Mixture = dict[Site, list[int]]


@dataclass(frozen=True)
class PriceCell:
    """A range of b, and a cone of prices (Definition 4.1)."""

    low: fmpq
    high: fmpq
    cone: Cell

    @staticmethod
    def root(setting: SchemeRange) -> "PriceCell":
        simplex = Cell.root(len(setting.schemes) - 1)
        axes = tuple(tuple(int(i == j) for j in range(simplex.m + 1)) for i in range(simplex.m + 1))
        cone = replace(simplex, corners=axes, most_corners=MAX_PRICE_CORNERS)
        return PriceCell(setting.low, setting.high, cone)

    def split(self, plane: Form) -> tuple["PriceCell", "PriceCell"]:
        """With no plane, b is halved."""
        if plane:
            below, above = self.cone.split(plane)
            return replace(self, cone=below), replace(self, cone=above)
        middle, cone = (self.low + self.high) / 2, replace(self.cone, depth=self.cone.next_depth())
        return PriceCell(self.low, middle, cone), PriceCell(middle, self.high, cone)


def check_mixture(claim: RangeClaim, cell: PriceCell, resolution: int, terms: list[tuple[int, ...]]) -> None:
    """`terms` holds each scheme's weight and policy at the least b, then at the greatest, and then caps."""
    shape, count = shape_of(claim.range), len(claim.range.schemes)
    require(len(terms) >= 2 * count, "a mixture needs two terms for each scheme")
    mixtures = [_mixture(shape, resolution, half) for half in (terms[:count], terms[count : 2 * count])]
    prices, capped = _capped_prices(cell.cone, terms[2 * count :])
    # The total weight Y of the schemes with no cap, at each end of b (Definition 4.3).
    total, other = (sum(y for a, y in enumerate(_weights(end), 1) if a not in capped) for end in mixtures)
    require(total == other > 0, "the weights at the two ends have no common positive sum")
    for b, mixture in zip((cell.low, cell.high), mixtures, strict=True):
        _check_clients(shape, mixture, [total * claim.bound * share for share in bipoint_cost(b)])
    _check_rays(shape, cell, mixtures, prices)


def _mixture(shape: Shape, resolution: int, terms: list[tuple[int, ...]]) -> Mixture:
    """Rule 4, for the weights and chances at one end of b (Definition 4.3)."""
    mixture: Mixture = {site: [] for site in chain(*shape.sites)}
    for (places, length), term in zip(shape.layouts, terms, strict=True):
        require(len(term) == 1 + length, f"a term is not a weight and {length} chances")
        require(min(term) >= 0, "a weight or a chance is negative")
        require(max(term[1:], default=0) <= resolution, "a chance is above 1")
        weight, chances = term[0] * resolution, [term[0] * n for n in term[1:]]
        for site, place in places.items():
            mixture[site] += [weight, *chances[place.start : place.stop], 0, 0][:3]
    return mixture


def _weights(mixture: Mixture) -> list[int]:
    return mixture[Site(set_of(A, 1))][::3]


def _capped_prices(cone: Cell, caps: list[tuple[int, ...]]) -> tuple[list[list[int]], list[int]]:
    """The corners with each cap in its price's place, and the numbers of the capped schemes, from 1.

    Lemma 4.9 needs each cap ℓ to lie between 0 and its price λ_a on the whole cone.
    """
    prices, capped = [list(corner) for corner in cone.corners], [0]
    for cap in caps:
        require(len(cap) == cone.m + 2, "a cap is not a scheme's number and a coefficient for each price")
        require(capped[-1] < (a := cap[0]) <= cone.m + 1, "the caps' schemes are unknown or out of order")
        require(min(cap) >= 0, "a cap has a negative coefficient")
        for row, value in zip(prices, cone.values(cap[1:]), strict=True):
            require(value <= row[a - 1], "a cap exceeds its price")
            row[a - 1] = value
        capped.append(a)
    return prices, capped[1:]


def _check_clients(shape: Shape, mixture: Mixture, allowed: list[fmpq]) -> None:
    """Rule 5 at one end of b (Lemma 4.6). A client may cost `allowed` for each unit of its d_1 and d_2."""
    # All is multiplied by the denominator of `allowed`, so that the products are of integers.
    numerators, scale = fmpq_mat([allowed]).numer_denom()
    # The sites of B_1 and C_1 stand for those of every B_t and C_t.
    for start, end in chain(shape.pieces(set_of(B, 1)), shape.pieces(set_of(C, 1))):
        costs, distances = _client_table(shape, start, end)
        limit = numerators * distances
        for index in range(start.set, len(shape.sites), 3):
            chances = mixture[Site(index, *end[1:])] + mixture[Site(index, *start[1:])]
            over = scale * fmpz_mat([chances]) * costs - limit
            require(max(over.entries()) <= 0, "the mixture costs a client more than the bound")


# Long numbers make a table large, so few are kept: enough for any one range of up to three bands.
@lru_cache(maxsize=200)
def _client_table(shape: Shape, start: Site, end: Site) -> tuple[fmpz_mat, fmpz_mat]:
    """For sites at the knots i and j, the costs and the distances in P(i, j) + P(j, i), at a common scale.

    P(i, j) is what the client of the knot i pays above its allowance, with the chances of the knot j
    (Definition 4.4). There is a column for each client.
    """
    rows = [
        [*_costs(shape.range, i, j.q), *_costs(shape.range, j, i.q), i.d1 + j.d1, i.d2 + j.d2]
        for i, j in zip(shape.clients(start), shape.clients(end), strict=True)
    ]
    table = fmpq_mat(rows).numer_denom()[0].transpose().tolist()
    return fmpz_mat(table[:-2]), fmpz_mat(table[-2:])


def _costs(setting: SchemeRange, client: Client, knot: fmpq) -> list[fmpq | int]:
    return [term for scheme in setting.schemes for term in scheme.cost(setting.g, client, knot)]


def _check_rays(shape: Shape, cell: PriceCell, mixtures: list[Mixture], prices: list[list[int]]) -> None:
    """Rule 6 (Lemma 4.8). A ray's sites are independent, so its worst choice takes each set's worst site."""
    rows = [_ray_rows(shape, cell, mixtures, index) for index in range(len(shape.sites))]
    bounds = list(pairwise(accumulate(map(len, shape.sites), initial=0)))
    for station in zip(*rows, strict=True):
        tests = fmpq_mat([*chain(*station)]).numer_denom()[0].transpose()
        for corner in prices:
            excess = (fmpz_mat([corner]) * tests).entries()
            worst = [max(excess[start:end]) for start, end in bounds]
            fits = all(sum(worst[index] for index in ray) <= 0 for ray in shape.rays)
            require(fits, "the mixture opens too many facilities at some prices")


def _ray_rows(shape: Shape, cell: PriceCell, mixtures: list[Mixture], index: int) -> list[list[list[fmpq]]]:
    """For each of the four stations, what a facility of this set adds to it, by its site and by scheme."""
    counts, weights = _count_tables(shape, index)
    early, late = (fmpq_mat([mixture[site] for site in shape.sites[index]]) for mixture in mixtures)
    # At each end of b, the facility has a share of k and an excess above it; `bend` is D (Definition 4.7).
    k0, k1 = share_of_k(index, cell.low), share_of_k(index, cell.high)
    e0, e1 = early * (counts - k0 * weights), late * (counts - k1 * weights)
    bend = (k1 - k0) * (late - early) * weights
    return [(first * e0 + second * e1 + third * bend).tolist() for first, second, third in STATIONS]


@lru_cache(maxsize=72)
def _count_tables(shape: Shape, index: int) -> tuple[fmpq_mat, fmpq_mat]:
    """Times a site's entry of a mixture, these give each scheme's y·count, and each scheme's y."""
    schemes = shape.range.schemes
    counts, weights = (fmpq_mat(3 * len(schemes), len(schemes)) for _ in range(2))
    for a, scheme in enumerate(schemes):
        weights[3 * a, a] = 1
        for row, term in enumerate(scheme.count(index), 3 * a):
            counts[row, a] = term
    return counts, weights
