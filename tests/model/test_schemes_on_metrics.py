"""The schemes' model against real instances, with the real partition and the real nearest neighbours."""

from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest
from flint import fmpq
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from bipoint.model.schemes import (
    ANY_BAND,
    FIRST,
    NEITHER,
    SECOND,
    Client,
    Coin,
    SchemeRange,
    parse_scheme,
    share_of_k,
)
from bipoint.model.sets import A, B, C, dot, holds, set_of
from bipoint.model.shape import Shape, Site
from bipoint.rounding.bipoint_solution import bipoint_of
from bipoint.rounding.instance import from_distances, from_points
from bipoint.rounding.partition import build_partition
from rounding.cases import golden_case, random_case, tight_case

BREAKPOINTS = {1: (), 2: (fmpq(1, 2),), 3: (fmpq(1, 2), fmpq(3, 4))}
FAMILIES = {
    1: ["A1", "B1"],
    2: ["A1 A2", "B1 A2", "B1 C2", "B1 B2", "A1 C2"],
    3: ["A1 A2 A3", "B1 A2 A3", "B1 B2 A3", "B1 C2 C3", "B1 B2 C3", "B1 B2 B3", "A1 A2 C3", "B1 B2 C2 C3"],
}
COINS = [Coin(fmpq(21, 100)), Coin(fmpq(7, 10))]
FAR, HAIR = 1024, 2**-32
# A chance of the knot 0 always takes the route through F2, and one of so great a knot never does.
THROUGH_F1, THROUGH_F2 = fmpq(FAR), fmpq(0)


def rational(number):
    return fmpq(*float(number).as_integer_ratio())


def listed_clients(g, kind, band, q, u=ANY_BAND):
    """The clients of a class that the checker tests at the knot q."""
    shape = Shape(SchemeRange(fmpq(0), fmpq(1), g, (), (q,), routes=u != ANY_BAND))
    return [client for client in shape.clients(Site(set_of(kind, 1), 0, u)) if client.band == band]


class Real:
    """An instance as a scheme sees it. A facility of both F1 and F2 has a copy in each, F1's first."""

    def __init__(self, instance, bipoint, g):
        self.bipoint, self.g, self.small = bipoint, g, len(bipoint.f1)
        self.distances = instance.distances[bipoint.f1 + bipoint.f2]
        sets = list(enumerate(build_partition(instance, bipoint, g).sets))
        homes = {(index % 3 == A, facility): index for index, facilities in sets for facility in facilities}
        self.sets = [homes[True, i] for i in bipoint.f1] + [homes[False, i] for i in bipoint.f2]
        self.neighbours, self.q, self.unit = {}, {}, {}
        for copy, gaps in enumerate(instance.between(bipoint.f2, bipoint.f1), start=self.small):
            self.neighbours[copy] = np.argsort(gaps, kind="stable")[:2].tolist()
            r1, r2 = map(rational, gaps[self.neighbours[copy]])
            # The bound for r_2 = 0 is a limit.
            self.unit[copy] = r2 or fmpq(1, 10**30)
            self.q[copy] = r1 / self.unit[copy]

    def neighbour_band(self, facility, routes):
        return self.sets[self.neighbours[facility][0]] // 3 + 1 if routes else ANY_BAND

    def client(self, j, routes=False):
        """The nearest facility of F2, and the client in that facility's unit of length."""
        row = self.distances[:, j]
        i1, i2 = int(row[: self.small].argmin()), self.small + int(row[self.small :].argmin())
        rank = dict(zip(self.neighbours[i2], (FIRST, SECOND), strict=True)).get(i1, NEITHER)
        d1, d2 = (rational(row[i]) / self.unit[i2] for i in (i1, i2))
        band, u = self.sets[i1] // 3 + 1, self.neighbour_band(i2, routes)
        return i2, Client(self.sets[i2] % 3, band, rank, self.q[i2], d1, d2, u)

    def policy(self, scheme, chance):
        """(1, c_1, c_2) for each facility."""
        return [(1, *(chance() if at < scheme.chances(index) else 0 for at in (0, 1))) for index in self.sets]

    def outcomes(self, scheme, policy):
        """For each way that the coins can fall: its probability, and each facility's chance to be open."""
        if not isinstance(scheme, Coin):
            forced = [scheme.family >> index & 1 for index in self.sets]
            yield 1, forced[: self.small] + [1 if forced[i] else 1 - policy[i][1] for i in self.neighbours]
            return
        for heads in product((0, 1), repeat=self.small):
            closing = (
                policy[i][1] if heads[first] else policy[i][2] if heads[second] else 0
                for i, (first, second) in self.neighbours.items()
            )
            probability = scheme.x ** sum(heads) * (1 - scheme.x) ** heads.count(0)
            yield probability, [*heads, *(1 - chance for chance in closing)]

    def true_costs(self, scheme, policy):
        """Each client's mean distance to the nearest open facility, if those of F2 close independently."""
        order = self.distances.argsort(axis=0)
        distances, costs = np.take_along_axis(self.distances, order, axis=0), 0
        for probability, opened in self.outcomes(scheme, policy):
            chances = np.array([*map(float, opened)])[order]
            all_closed = np.cumprod(np.vstack([np.ones(order.shape[1]), 1 - chances]), axis=0)
            assert not all_closed[-1].any()
            costs += float(probability) * (distances * chances * all_closed[:-1]).sum(axis=0)
        return costs

    def bound(self, scheme, policy, j, knot=None):
        """Without a `knot` there are no routes."""
        i2, client = self.client(j, routes=knot is not None)
        return float(self.unit[i2] * dot(scheme.cost(self.g, client, knot), policy[i2]))


def coinciding_case():
    """Two facilities of F1 and one of F2 in one place, so that r_2 = 0."""
    instance = from_points([[0], [0], [0], [1], [3], [4], [9], [9]])
    return instance, bipoint_of(instance, 4, [0, 1, 6], [2, 3, 4, 5, 7])


@pytest.fixture(scope="module", params=BREAKPOINTS)
def trials(request):
    """Instances, each with every scheme and a random policy. Chances of 0 and 1 are common."""
    g, random = BREAKPOINTS[request.param], Random(request.param)
    schemes = [*COINS, *(parse_scheme(words.split(), len(g) + 1) for words in FAMILIES[request.param])]
    cases = [golden_case(5), golden_case(10), coinciding_case(), *map(random_case, range(12))]
    cases += [tight_case(seed, [*map(float, g)]) for seed in range(12)]
    reals = [Real(*case, g) for case in cases if len(case[1].f1) > 1]

    def chance():
        return random.choice([0, 1, 1, fmpq(random.randint(1, 99), 100)])

    return [(real, scheme, real.policy(scheme, chance)) for real in reals for scheme in schemes]


def test_no_client_pays_more_than_its_bound(trials):
    ranks = Counter()
    for real, scheme, policy in trials:
        for j, cost in enumerate(real.true_costs(scheme, policy)):
            assert cost <= real.bound(scheme, policy, j) + 1e-9, (scheme, real.client(j))
            ranks[real.client(j)[1].rank] += 1
    assert ranks.keys() == {FIRST, SECOND, NEITHER}


def test_no_client_pays_more_than_its_bound_by_either_route(trials):
    shorter = set()
    for real, scheme, policy in trials:
        if scheme.has_routes(len(real.g) + 1):
            for j, cost in enumerate(real.true_costs(scheme, policy)):
                by_f1, by_f2 = (real.bound(scheme, policy, j, knot) for knot in (THROUGH_F1, THROUGH_F2))
                assert cost <= min(by_f1, by_f2) + 1e-9, (scheme, real.client(j, routes=True))
                assert by_f1 == real.bound(scheme, policy, j)
                shorter.add((real.client(j)[1].rank, int(np.sign(by_f1 - by_f2))))
    assert shorter >= {(FIRST, 0), (SECOND, 1), (SECOND, -1), (NEITHER, 1)}
    assert not shorter & {(FIRST, 1), (FIRST, -1)}


def test_each_real_client_lies_in_the_region_of_its_rank(trials):
    for real in dict.fromkeys(real for real, _, _ in trials):
        for j in range(real.distances.shape[1]):
            i2, client = real.client(j, routes=True)
            lengths = (client.q, client.d1, client.d2, fmpq(1))
            q, d1, d2, unit = (float(length * real.unit[i2]) for length in lengths)
            assert d1 - d2 <= q + 1e-9 and d1 + d2 >= (q if client.rank == FIRST else unit) - 1e-9
            assert client.rank != FIRST or (d2 - d1 <= q + 1e-9 and client.band == client.neighbour_band)


def as_a_sum(client, listed):
    """Weights on the listed clients that add up to this one. They are 1 in all on two vertices of its rank.
    The rest is along (1, 1) and (0, 1), for which two clients of the rank "neither" stand."""
    far, midway, near = (one for one in listed if one.rank == client.rank)
    _, diagonal, upwards = (one for one in listed if one.rank == NEITHER)
    gap, s = client.d1 - client.d2, 2 * midway.d1
    end, share = (far, gap / client.q) if gap > 0 else (near, min(-gap / s, 1) if gap else 0)
    beyond = max(-gap - s, 0)
    rest = client.d1 + client.d2 - s - beyond
    return [(share, end), (1 - share, midway), (rest, diagonal), (beyond, upwards)]


@pytest.mark.parametrize("m", FAMILIES)
def test_the_listed_clients_and_two_directions_cover_each_region(m):
    """A client's distances are a sum of the listed clients', and it costs at most the same sum of costs."""
    g, random, used = BREAKPOINTS[m], Random(m), set()
    schemes = [*COINS, *(parse_scheme(words.split(), m) for words in FAMILIES[m])]
    for _ in range(1500):
        scheme, kind, t, u = (
            random.choice(some) for some in (schemes, (B, C), range(1, m + 1), range(m + 1))
        )
        q, knot = (fmpq(random.randint(0, 4), 4) for _ in range(2))
        listed = listed_clients(g, kind, t, q, u)
        assert len(listed) == (9 if u in (ANY_BAND, t) else 6)
        rank = random.choice(listed).rank
        d1, d2 = (fmpq(random.randint(0, 12), 8) for _ in range(2))
        if d1 - d2 > q or d1 + d2 < (q if rank == FIRST else 1) or (rank == FIRST and d2 - d1 > q):
            continue
        client = Client(kind, t, rank, q, d1, d2, u)
        parts = as_a_sum(client, listed)
        assert min(weight for weight, _ in parts) >= 0
        assert [sum(w * one.d1 for w, one in parts), sum(w * one.d2 for w, one in parts)] == [d1, d2]
        for chances in product([1], (0, 1), (0, 1)):
            covered = sum(weight * dot(scheme.cost(g, one, knot), chances) for weight, one in parts)
            assert dot(scheme.cost(g, client, knot), chances) <= covered, (scheme, client, knot)
        used |= {(rank, place) for place, (weight, _) in enumerate(parts) if weight}
    assert used == set(product((FIRST, SECOND, NEITHER), range(4))) - {(FIRST, 3)}


@pytest.mark.parametrize("knot", [None, THROUGH_F1, THROUGH_F2], ids=["no-routes", "by-f1", "by-f2"])
def test_a_factor_for_the_listed_clients_holds_for_every_real_one(trials, knot):
    b = fmpq(2, 3)
    for real, scheme, policy in trials[::3]:
        if knot is not None and not scheme.has_routes(len(real.g) + 1):
            continue
        for j, cost in enumerate(real.true_costs(scheme, policy)):
            i2, client = real.client(j, routes=knot is not None)
            pairs = [
                (dot(scheme.cost(real.g, one, knot), policy[i2]), (1 - b) * one.d1 + b * one.d2)
                for one in listed_clients(real.g, client.kind, client.band, client.q, client.neighbour_band)
            ]
            # No factor covers a client that pays something and has no bi-point cost.
            if all(base or not price for price, base in pairs):
                factor = max(price / base for price, base in pairs if base)
                assert cost <= float(factor * real.unit[i2] * ((1 - b) * client.d1 + b * client.d2)) + 1e-9


def test_the_count_is_the_mean_number_of_open_facilities(trials):
    for real, scheme, policy in trials:
        mean = sum(probability * sum(opened) for probability, opened in real.outcomes(scheme, policy))
        assert mean == sum(
            dot(scheme.count(index), terms) for index, terms in zip(real.sets, policy, strict=True)
        )


@pytest.mark.parametrize("routes", [False, True])
def test_an_instance_is_a_sum_of_rays_and_k_is_the_sum_of_their_shares(trials, routes):
    for real in dict.fromkeys(real for real, _, _ in trials):
        knots, b = sorted({fmpq(0), *real.q.values()}), fmpq(*real.bipoint.b.as_integer_ratio())
        shape, k = Shape(SchemeRange(b, b, real.g, (), tuple(knots), routes)), 0
        left = Counter(map(Site, real.sets[: real.small]))
        left.update(
            Site(real.sets[i], knots.index(q), real.neighbour_band(i, routes)) for i, q in real.q.items()
        )
        for ray in sorted(shape.rays, key=len, reverse=True):
            for sites in product(*([site for site in shape.sites[index] if left[site]] for index in ray)):
                times = min(left[site] for site in sites)
                left.subtract(dict.fromkeys(sites, times))
                k += times * sum(share_of_k(index, b) for index in ray)
        assert (left.total(), k) == (0, real.bipoint.k)


def on_a_tree(edges, f1, f2, g, bare=()):
    """The metric of the tree `edges`, whose vertex `j` is client 0. A tie goes to the first listed.

    The `bare` vertices are in neither F1 nor F2."""
    names = ["j", *f1, *f2, *bare]
    lengths = np.full((len(names),) * 2, np.inf)
    for (one, other), length in edges.items():
        lengths[names.index(one), names.index(other)] = float(length)
    distances = shortest_path(csgraph_from_dense(lengths, null_value=np.inf), directed=False)
    instance = from_distances(np.minimum(distances, distances.T))
    return Real(instance, bipoint_of(instance, len(f1), map(names.index, f1), map(names.index, f2)), g)


@pytest.mark.parametrize("q", [fmpq(0), fmpq(1, 4), fmpq(3, 4), fmpq(1)], ids=str)
@pytest.mark.parametrize("coin", COINS, ids=lambda coin: str(coin.x))
def test_each_client_of_a_coin_pays_its_bound_on_some_tree(coin, q):
    listed = listed_clients((), B, 1, q)
    assert len(listed) == 9
    for client in listed:
        # The client lies between i2 and its nearest facility of F1. The other neighbours hang from i2.
        radii = {"first": q, "second": 1, "neither": FAR}
        nearest = [*radii][client.rank]
        edges = {("i2", name): radius for name, radius in radii.items() if name != nearest}
        edges |= {("j", nearest): client.d1, ("j", "i2"): client.d2, ("i2", "u"): FAR, ("i2", "v"): FAR}
        real = on_a_tree(edges, [*radii], ["i2", "u", "v"], ())
        i2 = real.client(0)[0]
        assert (real.neighbours[i2], real.q[i2], real.unit[i2]) == ([0, 1], q, 1)
        assert real.distances[client.rank, 0] == real.distances[:3, 0].min() == float(client.d1)
        for terms in ((1, 0, 0), (1, 1, 0), (1, 0, 1), (1, fmpq(1, 3), fmpq(4, 5))):
            bound = float(dot(coin.cost((), client), terms))
            assert real.true_costs(coin, [terms] * 6)[0] == pytest.approx(bound, abs=1e-12), (client, terms)


def worst_backups(family, g, kind, band):
    """Edges, F1 and F2. If i2 is put at the distance 1, the backups of i1 are as far as its band allows."""
    low, high = map(float, (0, *g, 1)[band - 1 : band + 1])
    if kind == C:
        # A hair farther than c, so that i2 is left over for C1.
        edges = {("i1", "b"): high * (1 - HAIR), ("i1", "c"): 1 - HAIR, ("i1", "u"): FAR, ("u", "v"): 0}
        return edges, ["i1", "u"], ["i2", "b", "c", "v"]
    if holds(family, B, band):
        # The far facility u takes i2 into the last set of B.
        edges = {("i1", "b"): 1 - HAIR, ("i1", "c"): 2 / (low + high), ("i2", "u"): FAR}
        return edges, ["i1", "u"], ["i2", "b", "c"]
    # A ratio on a breakpoint belongs to the band below, so 1/low is only approached.
    edges = {("i1", "c"): 1 / (low + HAIR), ("i1", "u"): FAR, ("u", "v"): 0}
    return edges, ["i1", "u"], ["i2", "c", "v"]


def closing_all_but(real, scheme, i2):
    """Policies that close the rest of F2, and i2 with the chances 0, 1/3 and 1 if they may."""
    for chance in (0, fmpq(1, 3), 1):
        policy = real.policy(scheme, lambda: 1)
        policy[i2] = (1, chance * policy[i2][1], 0)
        yield policy


FORCED = pytest.mark.parametrize(("m", "words"), [(m, words) for m in FAMILIES for words in FAMILIES[m]])


@FORCED
def test_each_class_of_a_forced_scheme_pays_its_bound_on_some_tree(m, words):
    g, scheme = BREAKPOINTS[m], parse_scheme(words.split(), m)
    # In C a real client has d_2 ≤ d_1 + g(i_1)·s, or its nearest would be in B. The model allows any d_2.
    for kind, band, d1 in product((B, C), range(1, m + 1), (0.375, 0.5, 0.75)):
        edges, f1, f2 = worst_backups(scheme.family, g, kind, band)
        real = on_a_tree(edges | {("j", "i1"): d1, ("j", "i2"): 1 - d1}, f1, f2, g)
        i2, client = real.client(0)
        assert (client.kind, client.band) == (kind, band)
        # The factor f is at work unless every set of this kind is forced.
        assert scheme.chances(real.sets[i2]) == any(scheme.chances(set_of(kind, t + 1)) for t in range(m))
        for policy in closing_all_but(real, scheme, i2):
            bound = real.bound(scheme, policy, 0)
            assert real.true_costs(scheme, policy)[0] == pytest.approx(bound, abs=1e-8)


@FORCED
def test_a_client_of_the_first_rank_pays_one_more_for_each_step_along_its_direction(m, words):
    g, scheme = BREAKPOINTS[m], parse_scheme(words.split(), m)
    for kind, band in product((B, C), range(1, m + 1)):
        edges, f1, f2 = worst_backups(scheme.family, g, kind, band)
        # The client hangs from the middle of the way between its two facilities.
        edges |= {("fork", "i1"): 0.5, ("fork", "i2"): 0.5, ("j", "fork"): 5}
        real = on_a_tree(edges, f1, f2, g, bare=["fork"])
        i2, client = real.client(0, routes=True)
        midway = replace(client, d1=client.q / 2, d2=client.q / 2)
        assert client.rank == FIRST and midway in listed_clients(g, kind, band, client.q, band)
        for policy in closing_all_but(real, scheme, i2):
            bound = float(real.unit[i2] * dot(scheme.cost(g, midway, THROUGH_F2), policy[i2]))
            assert real.true_costs(scheme, policy)[0] == pytest.approx(bound + 5, abs=1e-8)
            assert real.bound(scheme, policy, 0, THROUGH_F2) == pytest.approx(bound + 5, abs=1e-8)


@pytest.mark.parametrize(("m", "words"), [(m, words) for m in FAMILIES for words in FAMILIES[m][1:]])
def test_each_class_pays_its_bound_through_f2_on_some_tree(m, words):
    g, scheme = BREAKPOINTS[m], parse_scheme(words.split(), m)
    closed = [t for t in range(1, m + 1) if not holds(scheme.family, A, t)]
    assert closed
    for kind, t, u in product((B, C), closed, range(1, m + 1)):
        # Here i1 is the first neighbour of i2. The client's nearest facility of F1 is w, with far backups.
        edges, f1, f2 = worst_backups(scheme.family, g, kind, u)
        ratio = float(sum((0, *g, 1)[t - 1 : t + 1])) / 2
        edges |= {
            ("i1", "i2"): 1,
            ("j", "i2"): 64,
            ("j", "w"): 64.5,
            ("w", "wb"): 64 * ratio,
            ("w", "wc"): 64,
        }
        real = on_a_tree(edges, [*f1, "w"], [*f2, "wb", "wc"], g)
        i2, client = real.client(0, routes=True)
        assert (client.kind, client.band, client.neighbour_band, client.rank) == (kind, t, u, SECOND)
        assert scheme.chances(real.sets[i2]) == any(scheme.chances(set_of(kind, y + 1)) for y in range(m))
        for policy in closing_all_but(real, scheme, i2):
            bound = real.bound(scheme, policy, 0, client.q)
            assert real.true_costs(scheme, policy)[0] == pytest.approx(bound, abs=1e-8)
