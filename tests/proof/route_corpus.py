"""Twins for `scheme_corpus.py` on what format 5 adds: routes, and claims for only some b.

The bounds of the clients are worked out here from the format page, and come from neither checker.
"""

from fractions import Fraction
from functools import partial
from itertools import product

from proof.builders import INTERVAL_FAILS, SR, Twins, edited, spoilt
from proof.mixture_corpus import FAR, coin_probe, named, pair_ray, ray_of
from proof.scheme_builders import (
    CLIENT_FAILS,
    HAIR,
    HALF,
    LEAF,
    NOT_IN_A_ROW,
    RAY_FAILS,
    THIRDS,
    Range,
    amid_sr,
    closing,
    mixture,
    schemes,
    tight,
    twins,
    unmarked,
)

F = Fraction
# With this breakpoint, f is 2/5, 1 or 5/2, so that no two formulas agree by chance.
G = "2/5"


def all_sets(m):
    return [f"{letter}{t}" for t in range(1, m + 1) for letter in "ABC"]


def policy(scheme, given, m=2, knots=2, usual=0, routes=True):
    """The chances of a forced scheme that leaves some A_t closed. `given` maps (set, knot, u) to a chance."""
    sets = [name for name in all_sets(m) if name[0] != "A" and name not in scheme.split()]
    sites = product(sets, range(knots), range(1, m + 1) if routes else [1])
    return [given.get(site, usual) for site in sites]


def loud(scheme, given, bound, b, inner=(), g=G, spotlight=None, end="low", routes=True):
    """At `b`, the scheme has the weight 100. It is capped at 0, so it may open what it likes.

    The only scheme with credit has the weight 1, and costs d_1. A `spotlight` on the band t adds a capped
    scheme of weight 1000 that costs d_2 in that band, so that its clients at (0, s) are the dearest."""
    m, knots = len(g.split()) + 1, len(inner) + 2
    sets, carrier = all_sets(m), closing(m=m, knots=knots)
    names = [" ".join(sets[::3]), scheme, " ".join(name for name in sets if name != f"A{spotlight}")]
    chances = policy(scheme, given, m, knots, routes=routes)
    ends = [carrier, [100, *chances], [1000 if spotlight else 0]], [carrier, [0, *chances], [0]]
    first, last = ends if end == "low" else reversed(ends)
    low = F(b) if end == "low" else F(b) - F(1, 16)
    text = mixture(*first, *last, caps=["2 0 0 0", "3 0 0 0"])
    header = {"g": g, "knots": " ".join(map(str, inner)), "routes": routes, "bound": bound, "version": 5}
    return amid_sr(names, text, low=low, high=low + F(1, 16), **header)


def near_bound(extra):
    """At b = 1/8, for a client at (0, 1) in the spotlight that pays `extra` more with the chance 1/2."""
    return 8 * (1000 + 100 * (1 + F(extra) / 2))


def at_knot(scheme, name, u, t, knot, bound, **options):
    """Half of one site is closed. The next knot is so near that the piece between them adds little."""
    inner = [F(knot), F(knot) + F(1, 100)]
    return loud(scheme, {(name, 1, u): HALF}, bound, "1/8", inner, spotlight=t, **options)


def near(scheme, name, u, t, knot, extra, **options):
    return tight(CLIENT_FAILS, partial(at_knot, scheme, name, u, t, knot, **options), near_bound(extra))


def near_on_knots(scheme, sites, t, inner, extra):
    build = partial(loud, scheme, dict.fromkeys(sites, HALF), b="1/8", inner=inner, spotlight=t)
    return tight(CLIENT_FAILS, build, near_bound(extra))


def tie_for_a_near_client(scheme, name, u, t, knot):
    """At the tie the route through F1 adds nothing. Just below it, the route through F2 does."""
    build = partial(at_knot, scheme, name, u, t, bound=near_bound(0))
    return twins(CLIENT_FAILS, build, F(knot) - HAIR, knot)


def tie_for_a_far_client(knot):
    """Through F1 the client at (3/4, 1/4) costs 25/9 of its due. Through F2 none costs over 5/2."""
    return loud("B1 A2", {("C1", 1, 2): 1}, 265, "3/5", [knot], g="1/2")


def far(scheme, name, u, bound):
    return loud(scheme, {(name, 1, u): HALF}, bound, "3/4", [F(1, 4)])


def far_bound(f):
    """At b = 3/4, for a client at (q, 0) that pays (1 + f)·q with the chance 1/2."""
    return 4 * (1 + 50 * (1 + F(f)))


def first_rank(scheme, name, u, f):
    return tight(CLIENT_FAILS, partial(far, scheme, name, u), far_bound(f))


CLIENTS = {
    # The arguments: the scheme, the closed set, u, t, the knot, and ρ·q or f − 1.
    "rho-with-a-on-side-c": near("B1 A2", "C1", 2, 1, "1/4", "1/4"),
    "rho-with-a-on-side-b": near("B1 A2", "B2", 2, 1, "1/2", "1/2"),
    "rho-with-a-in-band-1": near("A1 C2", "B1", 1, 2, "9/10", "9/10"),
    "rho-of-c-backed-by-b": near("B1 A2", "C1", 1, 1, "1/4", "7/20"),
    "rho-of-b-backed-by-b": near("B1 A2", "B2", 1, 1, "2/5", "4/5"),
    "rho-of-b-backed-by-c": near("A1 C2", "B1", 2, 2, "2/3", "7/3"),
    "rho-of-c-backed-by-c": near("A1 C2", "C1", 2, 2, "2/5", "4/5"),
    "rho-takes-f-of-u-above-t": near("B1 B2", "C2", 2, 1, "1/8", "1/4"),
    "rho-takes-f-of-u-below-t": near("B1 B2", "C1", 1, 2, "1/2", "7/10"),
    "rho-at-the-high-end": near("B1 B2", "C1", 1, 2, "1/2", "7/10", end="high"),
    "rho-of-a-middle-band": near("B1 B2 B3", "C3", 2, 3, "1/2", "5/6", g=THIRDS),
    "rho-of-the-last-band": near("A1 C2 C3", "B2", 3, 2, "9/10", "9/4", g=THIRDS),
    "rho-with-one-band": near("B1", "C1", 1, 1, "1/4", "1/2", g=""),
    "route-is-chosen-by-f-of-t": near("B1 B2", "C1", 2, 1, "1/4", 0),
    "route-is-chosen-with-rho": near("A1 C2", "B1", 2, 2, "3/4", "3/2"),
    "route-through-f1-in-another-band": near("A1 C2 C3", "B1", 2, 3, "1/2", "1/2", g=THIRDS),
    "route-through-f2-at-knot-1": near_on_knots("A1 C2", [("B2", 1, 1)], 2, [], 1),
    # A piece's test is the mean of P(i, j) and P(j, i), each with the route of its own chance.
    "route-of-knot-0-at-knot-1": near_on_knots("B1 A2", [("C1", 0, 2)], 1, [], "1/2"),
    "route-of-an-inner-knot-at-knot-1": near_on_knots("B1 A2", [("C2", 1, 2)], 1, [F(1, 4)], "1/2"),
    "routes-differ-within-a-piece": near_on_knots("A1 C2", [("B1", 0, 2), ("B1", 1, 2)], 2, [], "5/2"),
    "just-below-the-tie-with-a": tie_for_a_near_client("B1 A2", "C1", 2, 1, "2/5"),
    "just-below-the-tie-without-a": tie_for_a_near_client("B1 A2", "B2", 1, 1, "1/2"),
    "at-the-tie": twins(CLIENT_FAILS, tie_for_a_far_client, HALF, HALF - HAIR),
    "not-in-a-range-without-them": twins(
        CLIENT_FAILS, lambda on: at_knot("B1", "C1", 1, 1, "1/4", near_bound(0), g="", routes=on), True, False
    ),
    "first-rank-keeps-the-route-through-f1": near("A1 C2", "B1", 2, 2, "1/4", "3/2"),
    "first-rank-of-b-in-band-1": first_rank("B1 A2", "B2", 1, 1),
    "first-rank-of-c-in-band-1": first_rank("B1 A2", "C2", 1, G),
    "first-rank-of-b-in-band-2": first_rank("A1 C2", "B1", 2, "5/2"),
    "first-rank-with-a": first_rank("B1 A2", "B2", 2, 0),
    "first-rank-only-where-t-is-u": twins(
        CLIENT_FAILS, partial(far, "B1 A2", "B2", bound=far_bound(0)), 1, 2
    ),
}

NEAR = ("neither", "near", 1, 1)
PLACED = {
    "coin-of-the-first-rank": coin_probe(FAR, z="c", y=2, m=2, routes=True),
    "coin-of-neither-rank": coin_probe(NEAR, m=2, routes=True),
}


def lone_ray(build, scheme, name, knot, u, least, **options):
    """All else is closed."""
    chances = policy(scheme, {(name, knot, u): None}, usual=1)
    site = (name[0].lower(), int(name[1]), knot, u)
    return build(scheme, chances, chances.index(None), least, site, g="1/2", routes=True, **options)


def on_two_prices(names, *terms, g="1/2"):
    """The leaf is on the cone with the corners (0, 1) and (1, 1). At the high end all is closed."""
    idle = [[1] * len(term) for term in terms]
    tree = "split 1 -1", mixture(*terms, *idle), unmarked(mixture(*idle * 2))
    return amid_sr(names, *tree, g=g, routes=True)


def closed_but(scheme, given, m=2):
    return [1, *policy(scheme, given, m, usual=1)]


def ray_of_three(in_b, in_c, names=("B1 A2", "A1 C2"), g="1/2"):
    """In the last band, the second scheme opens half of B at one site, and the first opens C at another.
    Together they go past k, at equal prices alone. A site is given by its knot and its u."""
    m = len(g.split()) + 1

    def build(value):
        first = closed_but(names[0], {(f"C{m}", *in_c): value}, m)
        return on_two_prices(names, first, closed_but(names[1], {(f"B{m}", *in_b): HALF}, m), g=g)

    return tight(RAY_FAILS, build, HALF), {("low", (("b", m, *in_b), ("c", m, *in_c)), (1, 1))}


def saving_at(u):
    """The first scheme opens all of C1 where u = 1. The second makes up for it at one u."""
    spender = closed_but("B1 A2", {("C1", 0, 1): 0})
    return on_two_prices(["B1 A2"] * 2, spender, closed_but("B1 A2", {("C1", 0, 3 - u): HALF}))


def beside_one_chance(name, term, u):
    """The first scheme has one chance for every u, and spends 1/2 too much on C1. The second must save it."""

    def build(value):
        return on_two_prices([name, "B1 A2"], term, closed_but("B1 A2", {("C1", 0, u): value}))

    return tight(RAY_FAILS, build, 1)


SITES = list(product((0, 1), (1, 2)))
PLACED |= {
    **{named("ray-of-c1-at", *site): lone_ray(ray_of, "B1 A2", "C1", *site, HALF) for site in SITES},
    "ray-of-c1-at-the-high-end": lone_ray(ray_of, "A1 C2", "C1", 1, 2, F(1, 4), end="high"),
    **{named("ray-of-b1-at-u", u): lone_ray(pair_ray, "A1 C2", "B1", 0, u, 1) for u in (1, 2)},
    **{named("ray-of-b2-at-u", u): lone_ray(pair_ray, "B1 A2", "B2", 1, u, 1) for u in (1, 2)},
    **{
        named("ray-of-three-at-u", *us): ray_of_three((0, us[0]), (1, us[1]))
        for us in product((1, 2), repeat=2)
    },
    "ray-of-three-at-one-knot": ray_of_three((1, 2), (1, 1)),
    "ray-of-three-in-the-last-band": ray_of_three((1, 3), (0, 2), ("B1 A2 A3", "A1 A2 C3"), THIRDS),
}
RAYS = {
    "one-site-serves-all-schemes": twins(RAY_FAILS, saving_at, 2, 1),
    **{
        named("one-chance-serves-u", u): beside_one_chance("A1 A2", [1, 1, 1, 0, 1, 1, 1, 1, 1], u)
        for u in (1, 2)
    },
}


def listing(scheme, chances, routes=True, g="1/2"):
    """`scheme` has no weight, so only the number of its `chances` can be at fault."""
    m = len(g.split()) + 1
    text = mixture(*[closing(m=m), [0] * (chances + 1)] * 2)
    return amid_sr([" ".join(all_sets(m)[::3]), scheme], text, g=g, routes=routes, version=5)


def layout(scheme, bad, good, **options):
    return twins(f"a weight and {good} chances", partial(listing, scheme, **options), bad, good)


def two_ranges(routes, chances):
    """Only one of two ranges has routes. The leaf of the second lists so many `chances`."""
    leaves = unmarked(mixture(*[[1] * (13 if routes[0] else 7)] * 2)), mixture(*[[1] * (chances + 1)] * 2)
    ends = ("1/2", "5/8"), ("5/8", "3/4")
    inner = (
        Range(*end, ["B1 A2"], [leaf], G, "", on) for end, leaf, on in zip(ends, leaves, routes, strict=True)
    )
    return schemes(Range(0, HALF), *inner, Range("3/4", 1))


LAYOUTS = {
    "one-chance-for-every-u-without-a1": layout("B1 A2", 6, 12),
    "one-chance-for-every-u-without-a2": layout("A1 C2", 6, 12),
    "one-chance-for-every-u-without-a-middle-a": layout("A1 C2 A3 C3", 8, 24, g=THIRDS),
    "two-chances-for-three-bands": layout("B1 B2 B3", 12, 18, g=THIRDS),
    "chances-by-u-with-every-a": twins(
        "and 8 chances", lambda n: amid_sr(["A1 A2"], mixture(*[[1] * (n + 1)] * 2), g=G, routes=True), 16, 8
    ),
    "chances-by-u-with-every-a-and-more": layout("A1 B1 A2", 12, 6),
    "chances-by-u-for-a-coin": layout("coin 1/2", 32, 16),
    "chances-by-u-for-a-forced-set": layout("B1 B2", 16, 8),
    "chances-by-u-without-routes": layout("B1 A2", 12, 6, routes=False),
    "of-the-range-before": twins("and 6 chances", partial(two_ranges, (True, False)), 12, 6),
    "of-the-first-range-alone": twins("and 12 chances", partial(two_ranges, (False, True)), 6, 12),
}

ONE = amid_sr(["A1"], LEAF, routes=True)
TWO = unmarked(listing("B1", 2, g=""))
ALL_NLP = schemes(Range(0, 1), version=5)
HEADERS = {
    "in-format-4": Twins(
        "need format version 5",
        edited(edited(ONE, "certificate 5", "certificate 4"), "routes", "routes<<"),
        ONE,
    ),
    "with-no-schemes": spoilt("a split or a leaf", ALL_NLP, SR, f"routes<<\n{SR}"),
    "with-no-schemes-before-a-range": spoilt(
        "expected 'range'", ONE, "0\nrange 1/2", "0\nroutes<<\nrange 1/2"
    ),
    "before-the-knots": spoilt("expected 'knots'", ONE, "knots \nroutes", "routes<<\nknots"),
    "among-the-schemes": spoilt("expected 'scheme'", TWO, "routes\nscheme A1", "scheme A1\nroutes<<"),
    "after-the-schemes": spoilt("expected 'range'", ONE, "routes\nscheme A1", "scheme A1\nroutes<<"),
    "twice": spoilt("expected 'scheme'", ONE, "routes", "routes\nroutes<<"),
    "with-a-value": Twins(
        "expected 'scheme'", edited(ONE, "routes", "routes 0<<"), edited(ONE, "routes", "  ROUTES ")
    ),
}


def covering(*ends, kind="partial-schemes", **header):
    """SR on ranges from one end to the next, with the ends in pairs."""
    return schemes(*map(Range, ends[::2], ends[1::2]), kind=kind, **{"version": 5} | header)


def at_the_headers_end(text):
    head, found, tail = text.rpartition("schemes 0")
    return f"{head}{found}<<{tail}"


def alone(low, high, names=(), tree=(SR + "<<",), **header):
    return schemes(Range(low, high, names, tree), kind="partial-schemes", **header)


def opening_half_of_c1(low):
    return alone(low, "3/4", ["A1"], [mixture(*[[1, 1, 1, HALF, HALF]] * 2)])


SOME, FOR_EVERY_B, ENDS_AT_1 = covering("1/4", "3/4"), "ranges for every b", "do not end at b = 1"
COVERAGE = {
    "in-format-4": spoilt("unknown kind", SOME, "5\nkind partial-schemes", "4\nkind partial-schemes<<"),
    "by-a-shorter-name": spoilt("unknown kind", SOME, "partial-schemes", "partial<<"),
    "of-no-ranges": Twins("limit of 100 ranges", covering(count="0<<"), SOME),
    "for-every-b": Twins(FOR_EVERY_B, at_the_headers_end(covering(0, 1)), covering(0, 1, kind="schemes")),
    "for-every-b-from-0": Twins(
        FOR_EVERY_B, at_the_headers_end(covering(0, HALF, HALF, 1)), covering(0, HALF, HALF, 1 - HAIR)
    ),
    "for-every-b-up-to-1": Twins(
        FOR_EVERY_B, at_the_headers_end(covering("0.0", HALF, HALF, "2/2")), covering(HAIR, HALF, HALF, 1)
    ),
    "called-whole-above-0": Twins(NOT_IN_A_ROW, covering(HAIR, "1<<", kind="schemes"), covering(HAIR, 1)),
    "called-whole-below-1": Twins(
        ENDS_AT_1, at_the_headers_end(covering(0, 1 - HAIR, kind="schemes")), covering(0, 1 - HAIR)
    ),
    "starts-below-0": twins(NOT_IN_A_ROW, lambda low: covering(low, "1/2<<"), -HAIR, 0),
    "ends-above-1": twins(ENDS_AT_1, lambda high: at_the_headers_end(covering(HALF, high)), 1 + HAIR, 1),
    "is-a-point": twins(NOT_IN_A_ROW, lambda high: covering(HALF, f"{high}<<"), HALF, HALF + HAIR),
    "runs-backwards": twins(NOT_IN_A_ROW, lambda high: covering(HALF, f"{high}<<"), "1/4", "3/4"),
    "leaves-a-gap": twins(NOT_IN_A_ROW, lambda low: covering("1/4", HALF, low, "3/4<<"), HALF + HAIR, HALF),
    "overlaps": twins(NOT_IN_A_ROW, lambda low: covering("1/4", HALF, low, "3/4<<"), HALF - HAIR, HALF),
    # SR needs the bound 3 − 2·LOW, and the scheme A1 needs 1 / (1 − HIGH).
    "nlp-root-starts-at-low": tight(INTERVAL_FAILS, lambda low: alone(low, 1, bound="5/2"), "1/4"),
    "root-of-prices-starts-at-low": tight(RAY_FAILS, opening_half_of_c1, HALF),
    "root-of-prices-ends-at-high": twins(
        CLIENT_FAILS, lambda high: alone(HALF, high, ["A1"], [LEAF + "<<"], bound=4), F(3, 4) + HAIR, "3/4"
    ),
}

ROUTED = HEADERS | LAYOUTS | CLIENTS | RAYS | {name: found for name, (found, _) in PLACED.items()}
TWINS = {f"routes-{name}": found for name, found in ROUTED.items()}
TWINS |= {f"partial-{name}": found for name, found in COVERAGE.items()}
PLACES = {f"routes-{name}": places for name, (_, places) in PLACED.items()}


def with_coins(bound, *coins, version=5):
    """A range for each string of `coins`, which have no weight. The scheme A1 needs the bound 4."""
    ranges = []
    for n, words in enumerate(coins):
        names = ["A1", *(f"coin {x}" for x in words.split())]
        leaf = unmarked(mixture(*[closing(), *[[0] * 9] * (len(names) - 1)] * 2))
        ranges.append(Range(F(n, 4), F(n + 1, 4), names, [leaf]))
    return schemes(*ranges, Range(ranges[-1].high, 1), bound=bound, version=version)


# Good certificates, each with its c = ⌈2 + 2T/σ⌉. The coins 1/2, 1/4, 1/10 and 4/5 have
# σ = 1/8, 9/64, 81/1000 and 4/125.
CONSTANTS = {
    "no-schemes": (ALL_NLP, 2),
    "no-coin": (with_coins(4, ""), 2),
    "a-whole-number": (with_coins(4, "1/2"), 66),
    "a-hair-more": (with_coins(4 + HAIR, "1/2"), 67),
    "in-format-4": (with_coins(4, "1/4", version=4), 59),
    "the-smaller-coin": (with_coins(4, "1/10 1/2"), 101),
    "the-larger-coin": (with_coins(4, "1/10 4/5"), 252),
    "a-coin-of-a-middle-range": (with_coins(4, "1/4", "1/10", "1/2"), 101),
}
