"""Twins for `scheme_corpus.py`, in which a mixture fails by a hair for some client or ray."""

from fractions import Fraction
from functools import partial
from itertools import product

from proof.scheme_builders import (
    CLIENT_FAILS,
    HAIR,
    HALF,
    LEAF,
    RAY_FAILS,
    THIRDS,
    Range,
    amid_sr,
    closing,
    least_bound,
    marked_leaf,
    mixture,
    of_two,
    schemes,
    tight,
    twins,
    unmarked,
)


def probe(scheme, policy, b, end="low", g="", knots="", routes=False):
    """The least bound fails by a hair. At that `end` of the range, `scheme` has nearly all of the weight.
    It is capped at 0, so it may open what it likes, and gets no credit."""
    m, b = len(g.split()) + 1, Fraction(b)
    carrier, loud, quiet = closing(m=m, knots=len(knots.split()) + 2), [100, *policy], [0, *policy]
    first, last, low = (loud, quiet, b) if end == "low" else (quiet, loud, b - Fraction(1, 16))
    text = mixture(carrier, first, carrier, last, caps=["2 0 0"])
    names = [" ".join(f"A{t + 1}" for t in range(m)), scheme]
    build = partial(
        amid_sr, names, text, low=low, high=low + Fraction(1, 16), g=g, knots=knots, routes=routes
    )
    return tight(CLIENT_FAILS, lambda bound: build(bound=bound), least_bound(marked_leaf(build())[1]))


# Each fails alone. (rank, client, i, j) -> the coin, the inner knot, b, and each knot's c_1, c_2 in quarters.
# The other four clients cannot. The rank "neither" costs at least as much as "second", and its far client
# follows from the far client of the first rank and the midway one.
COIN_PROBES = {
    ("first", "far", 0, 1): ("3/5", "1/3", "3/4", "402300"),
    ("first", "far", 1, 1): ("3/5", "2/3", "3/4", "003100"),
    ("first", "far", 1, 2): ("3/5", "2/3", "3/4", "204134"),
    ("first", "midway", 2, 2): ("3/5", "2/3", "1/2", "000024"),
    ("first", "near", 2, 2): ("2/5", "2/3", "1/2", "000014"),
    ("neither", "midway", 1, 1): ("1/5", "2/3", "3/4", "003200"),
    ("neither", "midway", 1, 2): ("2/5", "2/3", "5/8", "003121"),
    ("neither", "midway", 2, 2): ("1/5", "1/3", "3/4", "000042"),
    ("neither", "near", 0, 1): ("2/5", "2/3", "1/4", "401101"),
    ("neither", "near", 1, 1): ("4/5", "2/3", "1/8", "004100"),
    ("neither", "near", 1, 2): ("1/5", "2/3", "1/2", "003314"),
    ("neither", "near", 2, 2): ("2/5", "1/3", "3/8", "000021"),
}


def coin_probe(client, end="low", z="b", y=1, m=1, routes=False):
    """The probe, and the places where it fails. A coin's cost does not depend on the bands t and u."""
    x, knot, b, quarters = COIN_PROBES[client]
    sets = product(range(1, m + 1), "bc")
    policy = [Fraction(int(n) * (one == (y, z)), 4) for one in sets for n in quarters]
    bands = product(range(1, m + 1), repeat=2 if routes else 1)
    places = {(end, z, t, y, *u, *client) for t, *u in bands if client[0] != "first" or u in ([], [t])}
    return probe(f"coin {x}", policy, b, end, "1/2" * (m - 1), knot, routes), places


def named(*words):
    return "-".join(map(str, words))


FAR = ("first", "far", 1, 1)
PLACED = {named("client", *client): coin_probe(client) for client in COIN_PROBES}
PLACED["client-at-the-high-end"] = coin_probe(FAR, "high")
PLACED |= {named("client-of", z, y): coin_probe(FAR, z=z, y=y, m=2) for z, y in product("bc", (1, 2))}


def forced_probe(scheme, sets, closed, b, g="1/2"):
    """Of the `sets` that the scheme lists, it closes 3/4 of one."""
    return probe(scheme, [Fraction(3 * (name == closed), 4) for name in sets.split() for _ in "01"], b, g=g)


def spending_at_knot_0(c2):
    """Where q = 0, a client of the first rank is owed nothing, whatever the bound."""
    return amid_sr(["coin 1/2"], mixture(*[[1, 1, c2, 1, 0, 1, 0, 1, 0]] * 2), bound="1e60")


def at_b_0(weight):
    """A near client is owed nothing, and B1 makes it pay."""
    text = mixture(*[closing(), [weight, 1, 1]] * 2)
    return schemes(Range(0, HALF, ["A1", "B1"], [text]), Range(HALF, 1), bound="1e60")


def at_b_1(closed):
    """A far client of the first rank is owed nothing."""
    text = mixture([1, 1, 1], [1, closed, closed])
    return schemes(Range(0, HALF), Range(HALF, 1, ["B1"], [text]), bound="1e60")


CLIENTS = {
    "forced-with-a": forced_probe("A1 A2", "B1 C1 B2 C2", "C2", "3/4"),
    "forced-with-a-midway": forced_probe("A1 A2", "B1 C1 B2 C2", "", "1/2"),
    "forced-near-and-open": forced_probe("B1 C1 B2 C2", "", "", "1/8"),
    **{
        f"{name}-{client}": forced_probe(*arguments, b)
        for client, b in (("far", "3/4"), ("near", "1/8"))
        for name, arguments in {
            "f-of-b-backed-by-b": ("B1 A2", "C1 B2 C2", "B2"),
            "f-of-c-backed-by-b": ("B1 A2", "C1 B2 C2", "C2"),
            "f-of-b-backed-by-c": ("A1 C2", "B1 C1 B2", "B2"),
            "f-of-c-backed-by-c": ("A1 C2", "B1 C1 B2", "C1"),
        }.items()
    },
    "f-of-b-with-b2-but-not-b1": forced_probe("A1 B2 C2", "B1 C1", "B1", "3/4"),
    "f-of-b-with-b1-but-not-b2": forced_probe("B1 C2", "C1 B2", "B2", "3/4"),
    "f-of-c-in-the-last-band": forced_probe("B1 B2", "C1 C2", "C1", "3/4"),
    "f-of-b-in-a-middle-band": forced_probe("A1 C2 A3 C3", "B1 C1 B2 B3", "B1", "3/4", THIRDS),
    "f-of-c-in-a-middle-band": forced_probe("B1 B2 A3", "C1 C2 B3 C3", "C3", "3/4", THIRDS),
    "f-of-c-backed-by-c-in-a-middle-band": forced_probe("A1 C2 A3 C3", "B1 C1 B2 B3", "C1", "3/4", THIRDS),
    # At b = 3/4 the far client costs 4 times its due.
    "no-margin-in-the-cost": tight(CLIENT_FAILS, lambda bound: amid_sr(["A1"], LEAF + "<<", bound=bound), 4),
    "client-at-q-0": twins(CLIENT_FAILS, spending_at_knot_0, HAIR, 0),
    "client-at-b-0": twins(CLIENT_FAILS, at_b_0, 1, 0),
    "client-at-b-1": twins(CLIENT_FAILS, at_b_1, HAIR, 0),
}

UNIT = (1,)


def ray_of(scheme, policy, index, least, *facilities, end="low", **options):
    """The chance at `index` must be `least` or more, for one ray at one end. The other end is ample."""

    def build(value):
        term = [1, *policy[:index], value, *policy[index + 1 :]]
        other = [1, *(chance if "coin" in scheme and i % 2 else 1 for i, chance in enumerate(policy))]
        return amid_sr([scheme], mixture(*((term, other) if end == "low" else (other, term))), **options)

    return tight(RAY_FAILS, build, least), {(end, facilities, UNIT)}


def pair_ray(scheme, policy, index, least, facility, **options):
    """A ray of A_t and B_t has no slack at the other end, so the two middle stations fail with its own."""
    found, ((end, *place),) = ray_of(scheme, policy, index, least, facility, **options)
    return found, {(station, *place) for station in (end, "lower", "upper")}


def ray_of_three(i, j, g="1/2"):
    """In the last band, the second scheme opens half of B at knot i, and the first opens C at knot j.
    Together they go past k, at equal prices alone."""
    m = len(g.split()) + 1
    all_a = " ".join(f"A{t + 1}" for t in range(m))
    thrifty = all_a.removesuffix(f"A{m}") + f"C{m}"
    rest = [1] * (4 * m - 4)
    second = [1, *rest, *(HALF if knot == i else 1 for knot in (0, 1))]
    idle = [closing(m=m), [1, *rest, 1, 1]]

    def build(value):
        first = [1, *rest, 1, 1, *(value if knot == j else 1 for knot in (0, 1))]
        return amid_sr(
            [all_a, thrifty], "split 1 -1", mixture(first, second, *idle), unmarked(mixture(*idle * 2)), g=g
        )

    return tight(RAY_FAILS, build, HALF), {("low", (("b", m, i), ("c", m, j)), (1, 1))}


def bent(e0, e1):
    """On the ray of C1, the first scheme has these excesses. Its weight grows from 2 to 4, so D = 1/2."""
    low, high = HALF - e0 / 2, (1 - e1) / 4
    return of_two(mixture([2, 1, 1, low, 1], closing(4), [4, 1, 1, high, 1], closing(2)))


def station(name, e0, e1):
    found = tight(RAY_FAILS, lambda shift: bent(Fraction(e0) - shift, Fraction(e1) - shift), 0)
    return found, {(name, (("c", 1, 0),), (1, 0))}


def at_corner(corner, spender, least, *planes):
    """One of three schemes opens too much of C1 for one corner of the cone below the `planes`."""

    def build(value):
        low = [[1, 1, 1, value, 1] if a == spender else closing() for a in range(3)]
        others = ["mixture 1" + ";1 1 1 1 1" * 6] * len(planes)
        return amid_sr(["A1"] * 3, *(f"split {k}" for k in planes), mixture(*low, *[closing()] * 3), *others)

    return tight(RAY_FAILS, build, least), {("low", (("c", 1, 0),), corner)}


M2, Q = {"g": "1/2"}, Fraction(1, 4)
# The coin 3/5 lists c_1 and c_2 for each knot of B1, then of C1.
COIN, COIN_POLICY = "coin 3/5", [1, 0, 1, HALF, 1, 0, 1, HALF]
SAVED = Fraction(2, 5) * HALF
PLACED |= {
    "ray-of-c1-at-the-low-end": ray_of("A1", [1] * 4, 2, HALF, ("c", 1, 0)),
    "ray-of-c1-at-the-high-end": ray_of("A1", [1] * 4, 3, Q, ("c", 1, 1), end="high"),
    "ray-of-c1-at-an-inner-knot": ray_of("A1", [1] * 6, 4, HALF, ("c", 1, 1), knots="1/2"),
    "ray-of-c1-beside-b1": ray_of("B1", [1] * 2, 0, HALF, ("c", 1, 0)),
    "ray-of-a1-and-b1": pair_ray("A1", [1] * 4, 0, 1, ("b", 1, 0)),
    "ray-of-a1-and-b1-at-the-last-knot": pair_ray("A1", [1] * 4, 1, 1, ("b", 1, 1), end="high"),
    "ray-of-a2-and-b2": pair_ray("A1 A2", [1] * 8, 5, 1, ("b", 2, 1), **M2),
    **{named("ray-of-three-at-knots", i, j): ray_of_three(i, j) for i, j in product((0, 1), repeat=2)},
    "ray-of-three-in-the-last-band": ray_of_three(0, 1, THIRDS),
    "no-margin-in-the-count": ray_of(COIN, COIN_POLICY, 6, Fraction(5, 6) - SAVED, ("c", 1, 1)),
    "coin-counts-its-share-of-a": ray_of(COIN, COIN_POLICY, 2, 1 - SAVED, ("b", 1, 1)),
    "coin-counts-c1": ray_of(COIN, COIN_POLICY, 4, Fraction(5, 6), ("c", 1, 0)),
    "station-low": station("low", 0, "-5/8"),
    "station-lower": station("lower", "-1/16", "-5/16"),
    "station-upper": station("upper", "-5/16", "-1/16"),
    "station-high": station("high", "-5/8", 0),
    "ray-at-the-first-corner": at_corner((0, 0, 1), 2, HALF),
    "ray-at-a-middle-corner": at_corner((0, 1, 0), 1, HALF),
    "ray-at-the-last-corner": at_corner((1, 0, 0), 0, HALF),
    "ray-at-a-new-corner": at_corner((2, 1, 0), 0, Q, "1 -2 -1"),
    "ray-at-a-corner-of-two-planes": at_corner((6, 1, 1), 0, Fraction(1, 3), "1 -6 0", "1 0 -6"),
}
