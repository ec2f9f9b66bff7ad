"""Bad certificates of schemes, by the conventions of `corpus.py`. Each has a good twin of the same name.

Those in which one client or one ray fails are in `mixture_corpus.py`.
Those on what format 5 adds are in `route_corpus.py`.
"""

from fractions import Fraction
from functools import partial

from proof import route_corpus
from proof.blend_corpus import ONE as BLEND
from proof.builders import (
    INTERVAL_FAILS,
    SR,
    Twins,
    case,
    certificate,
    edited,
    handed_out,
    instance,
    last_leaves_lost,
    layer,
    spoilt,
    with_span,
)
from proof.mixture_corpus import CLIENTS, PLACED
from proof.scheme_builders import (
    CLIENT_FAILS,
    HAIR,
    HALF,
    LEAF,
    LEAF_2,
    NOT_IN_A_ROW,
    RAY_FAILS,
    THIRDS,
    Range,
    amid_sr,
    closing,
    mixture,
    of_two,
    schemes,
    tight,
    twins,
    unmarked,
)

NO_COMMON_SUM = "no common positive sum"
MISSES, NO_BACKUP = "not pass through the interior", "without a backup"


ONE = amid_sr(["A1"], LEAF)
# A1 serves from b = 0, and B1 up to b = 1.
NO_NLP = schemes(Range(0, HALF, ["A1"], [LEAF]), Range(HALF, 1, ["B1"], ["mixture 2;1 1 1;1 0 0"]), bound=2)


def beside(scheme, chances, g="", knots=""):
    """`scheme`, which lists so many `chances`, has no weight. Only the header can be at fault."""
    m = len(g.split()) + 1
    terms = [closing(m=m, knots=len(knots.split()) + 2), [0] * (chances + 1)] * 2
    carrier = " ".join(f"A{t + 1}" for t in range(m))
    return amid_sr([carrier, scheme], unmarked(mixture(*terms)), g=g, knots=knots)


def scheme_twins(reason, bad, good, g=""):
    return Twins(reason, beside(bad[0] + "<<", bad[1], g), beside(*good, g))


def with_knots(knots):
    return beside("A1", 2 * len(knots.split()) + 4, knots=knots)


def with_g(g):
    return beside(" ".join(f"B{t + 1} C{t + 1}" for t in range(len(g.split()) + 1)), 0, g)


def cut_at(*ends):
    """SR on ranges from one end to the next, with the ends in pairs."""
    return schemes(*(Range(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True)))


def ending_at(high):
    return edited(amid_sr(["A1"], LEAF, high=high), f"range 1/2 {high}", f"range 1/2 {high}<<")


def equal_ranges(count):
    ranges = [Range(Fraction(n, count), Fraction(n + 1, count)) for n in range(count)]
    return schemes(*ranges, count=f"{count}<<")


def copies(count):
    text = amid_sr(["A1"] * count, "mixture 1" + ";1 1 1 1 1" * 2 * count)
    return edited(text, f"schemes {count}", f"schemes {count}<<")


HALVES = cut_at(0, HALF, HALF, 1)
ENDS_AT_1 = "do not end at b = 1"
HEADERS = {
    **{
        f"in-format-{n}": spoilt("unknown kind", ONE, "4\nkind schemes", f"{n}\nkind schemes<<")
        for n in (1, 2, 3)
    },
    "without-a-bound": spoilt("expected 'bound'", ONE, "bound 99\nranges 3", "ranges 3<<"),
    "with-a-weight-of-b": spoilt("expected 'ranges'", ONE, "ranges 3", "weight 1 0<<\nranges 3"),
    "of-no-ranges": Twins("limit of 100 ranges", schemes(bound=1, count="0<<"), cut_at(0, 1)),
    "of-a-negative-count": Twins("limit of 100 ranges", schemes(bound=1, count="-1<<"), cut_at(0, 1)),
    "of-too-many-ranges": twins("limit of 100 ranges", equal_ranges, 101, 100, breaks_rule=False),
    "counts-a-range-too-many": Twins(
        "expected 'range'", schemes(Range(0, 1, tree=[SR + "<<"]), count=2), ONE
    ),
    "range-of-three-numbers": spoilt("takes 2 value(s), not 3", HALVES, "range 0 1/2", "range 0 1/2 1<<"),
    "first-range-starts-above-0": spoilt(NOT_IN_A_ROW, HALVES, "range 0 1/2", f"range {HAIR} 1/2<<"),
    "first-range-starts-below-0": spoilt(NOT_IN_A_ROW, HALVES, "range 0 1/2", f"range {-HAIR} 1/2<<"),
    "ranges-leave-a-gap": spoilt(NOT_IN_A_ROW, HALVES, "range 1/2 1", f"range {HALF + HAIR} 1<<"),
    "ranges-overlap": spoilt(NOT_IN_A_ROW, HALVES, "range 1/2 1", f"range {HALF - HAIR} 1<<"),
    "ranges-out-of-order": Twins(NOT_IN_A_ROW, cut_at(HALF, "1<<", 0, HALF), cut_at(0, "0.5", HALF, 1)),
    "range-is-a-point": twins(NOT_IN_A_ROW, ending_at, HALF, HALF + HAIR),
    "range-runs-backwards": twins(NOT_IN_A_ROW, ending_at, "1/4", "3/4"),
    **{
        f"last-range-ends-{side}-1": Twins(
            ENDS_AT_1, edited(cut_at(0, high), "schemes 0", "schemes 0<<"), cut_at(0, "1.0")
        )
        for side, high in (("below", 1 - HAIR), ("above", 1 + HAIR))
    },
    "g-is-zero": twins("between 0 and 1", with_g, "0<<", str(HAIR)),
    "g-is-one": twins("between 0 and 1", with_g, "1<<", str(1 - HAIR)),
    "g-unsorted": twins("must increase", with_g, "2/3 1/3<<", THIRDS),
    "m-too-large": twins("limit is m=6", with_g, ".1 .2 .3 .4 .5 .6<<", ".1 .2 .3 .4 .5", breaks_rule=False),
    "negative-count-of-schemes": spoilt("number of schemes", cut_at(0, 1), "schemes 0", "schemes -1<<"),
    "too-many-schemes": twins("limit of 12", copies, 13, 12, breaks_rule=False),
    "counts-a-scheme-too-many": spoilt(
        "expected 'scheme'", ONE, "1\nknots \nscheme A1\nrange 3/4 1", "2\nknots\nscheme A1\nrange 3/4 1<<"
    ),
    "without-knots": spoilt("expected 'knots'", ONE, "knots \nscheme A1", "scheme A1<<"),
    "knots-for-the-nlp": spoilt("a split or a leaf", cut_at(0, 1), SR, f"knots<<\n{SR}"),
    "knot-is-zero": twins("knots must increase", with_knots, "0<<", str(HAIR)),
    "knot-is-one": twins("knots must increase", with_knots, "1<<", str(1 - HAIR)),
    "knots-unsorted": twins("knots must increase", with_knots, "2/3 1/3<<", THIRDS),
    "knots-repeated": twins("knots must increase", with_knots, "1/2 0.5<<", "1/2 0.51"),
    "too-many-knots": Twins(
        "limit of 15 knots",
        *(with_knots(" ".join(f"{n + 1}/20" for n in range(count)) + "<<") for count in (16, 15)),
        breaks_rule=False,
    ),
    "coin-is-zero": scheme_twins("strictly between", ("coin 0", 8), (f"coin {HAIR}", 8)),
    "coin-is-one": scheme_twins("strictly between", ("coin 1", 8), (f"coin {1 - HAIR}", 8)),
    "coin-without-a-number": scheme_twins("one number", ("coin", 8), ("coin 1/2", 8)),
    "coin-with-a-set": scheme_twins("one number", ("coin 1/2 A1", 8), ("COIN .5", 8)),
    "set-named-twice": scheme_twins("names a set twice", ("A1 a1", 4), ("A1 B1", 2)),
    "set-of-another-m": scheme_twins("not a set for m=1", ("A1 A2", 4), ("A1 C1", 2)),
    "no-sets": scheme_twins(f"band 1 {NO_BACKUP}", ("", 4), ("B1", 2)),
    "band-1-backed-by-c": scheme_twins(f"band 1 {NO_BACKUP}", ("C1", 2), ("B1 C1", 0)),
    "band-1-backed-by-all-of-c": scheme_twins(f"band 1 {NO_BACKUP}", ("C1 C2", 4), ("A1 C2", 6), "1/2"),
    "band-2-backed-by-b2-alone": scheme_twins(f"band 2 {NO_BACKUP}", ("A1 B2", 6), ("B1 B2", 4), "1/2"),
    "band-2-backed-by-b1-alone": scheme_twins(f"band 2 {NO_BACKUP}", ("B1", 6), ("B1 A2", 6), "1/2"),
    "band-2-backed-by-c2-alone": scheme_twins(
        f"band 2 {NO_BACKUP}", ("A1 C2 A3", 10), ("A1 C2 C3", 8), THIRDS
    ),
    "band-2-backed-by-c3-alone": scheme_twins(f"band 2 {NO_BACKUP}", ("A1 C3", 10), ("A1 A2 C3", 10), THIRDS),
    "last-band-without-a-backup": scheme_twins(f"band 3 {NO_BACKUP}", ("B1 B2", 8), ("B1 B2 B3", 6), THIRDS),
}


def cuts(reason, bad, good, before=()):
    def build(plane):
        return of_two(*before, f"split {plane}<<", *[LEAF_2] * (len(before) + 2))

    return twins(reason, build, bad, good)


def halved(depth):
    return amid_sr(["A1"], *["split b"] * (depth - 1), "split b<<", *[LEAF] * (depth + 1))


def opening_c1(low, high):
    """A leaf of A1 that opens these shares of C1 at the two ends."""
    return mixture(*([1, 1, 1, 1 - Fraction(share), 1 - Fraction(share)] for share in (low, high)))


def in_halves(first, second):
    return amid_sr(["A1"], "split b", first, second)


def at_the_middle(bound):
    """The lower half of b has a dear capped scheme at its upper end."""
    dear = mixture(*map(closing, (1, 0, 1, 100)), caps=["2 0 0"])
    return amid_sr(["A1", "A1"], "split b", dear, LEAF_2, bound=bound)


def nlp_from(low):
    """SR needs the bound 3 − 2·LOW."""
    below = Range(0, low, tree=["interval 0 0;1 1 2"])
    return schemes(below, Range(low, 1, tree=[SR + "<<"]), bound="5/2")


def nlp_up_to(high):
    """A1 : C1 needs the bound 1 / (1 − HIGH)."""
    return schemes(Range(0, high, tree=["interval 0 0;1 1 2<<"]), Range(high, 1), bound=4)


def nlp_cut(plane):
    return schemes(Range(0, "1/4"), Range("1/4", "3/4", tree=[f"split {plane}<<", SR, SR]), Range("3/4", 1))


def with_own_g(g):
    """The second range's leaf needs 2 / g, for the class (B, 2, 1)."""
    tree = ["split -1 0 1", "interval 0 0;1 33 2 4<<", SR]
    return schemes(Range(0, HALF, g="1/2"), Range(HALF, "5/8", tree=tree, g=g), Range("5/8", 1), bound=40)


LOWER_HALF, UPPER_HALF = opening_c1("1/2", "5/8"), opening_c1("5/8", "3/4")
TREES = {
    "no-tree": Twins("still has no leaf", schemes(Range(0, 1, ["A1"], ["end<<"]), bound=1)[:-4], NO_NLP),
    "last-tree-missing": spoilt("still has no leaf", NO_NLP, "mixture 2;1 1 1;1 0 0\nend", "end<<"),
    "tree-too-many": spoilt("expected 'end'", NO_NLP, "\nend", f"\n{LEAF}<<\nend"),
    "half-of-b-left-out": Twins("expected 'mixture'", in_halves(LEAF, SR + "<<"), in_halves(LEAF, LEAF)),
    "interval-leaf-among-prices": spoilt("expected 'mixture'", ONE, LEAF, SR + "<<"),
    "mixture-in-the-nlp": spoilt("a split or a leaf", cut_at(0, 1), SR, LEAF + "<<"),
    "plane-of-zeros": cuts(MISSES, "0 0", "1 -1"),
    "plane-touches-the-cone": cuts(MISSES, "0 1", f"-1 {10**40}"),
    "plane-misses-the-cone": cuts(MISSES, "1 1", "-1 1"),
    "plane-outside-the-first-part": cuts(MISSES, "1 -2", "2 -1", ["split 1 -1"]),
    "plane-with-a-constant": cuts("takes 2 value(s), not 3", "1 -1 0", "1 -1"),
    "split-b-at-a-point": cuts("is not an integer", "b 2/3", " B"),
    "split-b-in-the-nlp": twins("takes 2 value(s), not 1", nlp_cut, "b", "-1 2"),
    "too-deep-in-b": twins("deeper than the limit", halved, 201, 200, breaks_rule=False),
    "halves-of-b-swapped": Twins(
        RAY_FAILS, in_halves(UPPER_HALF, unmarked(LOWER_HALF)), in_halves(LOWER_HALF, UPPER_HALF)
    ),
    "lower-half-ends-at-the-middle": twins(
        RAY_FAILS, lambda share: in_halves(opening_c1(0, share), LEAF), Fraction(5, 8) + HAIR, "5/8"
    ),
    "upper-half-starts-at-the-middle": twins(
        RAY_FAILS, lambda share: in_halves(LEAF, opening_c1(share, 0)), Fraction(5, 8) + HAIR, "5/8"
    ),
    "client-at-the-middle-of-b": tight(CLIENT_FAILS, at_the_middle, 101 / Fraction(3, 8)),
    "nlp-root-starts-at-low": tight(INTERVAL_FAILS, nlp_from, "1/4"),
    "nlp-root-ends-at-high": twins(INTERVAL_FAILS, nlp_up_to, Fraction(3, 4) + HAIR, "3/4"),
    "nlp-plane-at-low": twins(MISSES, nlp_cut, "-1 4", "-1001 4000"),
    "nlp-plane-at-high": twins(MISSES, nlp_cut, "-3 4", "-2999 4000"),
    "nlp-root-across-regimes": Twins(
        "more than one regime", *(schemes(Range(0, 1, tree=tree, g="1/2")) for tree in ([SR + "<<"], None))
    ),
    "nlp-needs-the-breakpoints-of-another-range": twins(INTERVAL_FAILS, with_own_g, "1/100", "1/2"),
    "nlp-with-two-orders": spoilt("takes 2 value(s), not 3", cut_at(0, 1), SR, "interval 1 2 0<<"),
    "nlp-false-bound": tight(
        INTERVAL_FAILS, lambda bound: schemes(Range(0, 1, tree=[SR + "<<"]), bound=bound), 3
    ),
}


def leaf(reason, bad, good=LEAF, names=("A1",)):
    return twins(reason, lambda text: amid_sr(names, text + "<<"), bad, good)


def capped(*caps, weights=(1, 1, 1, 1), plane=None):
    """With a `plane`, the leaf is on the cone where it is ≤ 0."""
    text = mixture(*map(closing, weights), caps=caps)
    return of_two(f"split {plane}", text, LEAF_2) if plane else of_two(text)


def spending_exactly_k(weight):
    """The second scheme has no excess on any ray, so only the rule of signs bounds its weight."""
    low, high = ([weight, 1, 1, closed, closed] for closed in (HALF, "1/4"))
    return of_two(mixture(closing(2), low, closing(2), high))


def weighing(weights):
    return capped(weights=weights)


LEAVES = {
    "without-r": leaf("takes 1 value(s), not 0", "mixture;1 1 1 1 1;1 1 1 1 1"),
    "r-is-zero": leaf(NO_COMMON_SUM, "mixture 0;1 0 0 0 0;1 0 0 0 0"),
    "r-is-negative": leaf("above 1", "mixture -1;1;1", names=["B1 C1"])._replace(good=ONE),
    "r-and-weights-negative": leaf("is negative", "mixture -1;-1;-1", names=["B1 C1"])._replace(good=ONE),
    "no-terms": leaf("two terms for each scheme", "mixture 1"),
    "one-end-only": leaf("two terms for each scheme", "mixture 1;1 1 1 1 1"),
    "empty-term": leaf("a weight and 4 chances", "mixture 1;;1 1 1 1 1"),
    "chance-missing": leaf("a weight and 4 chances", "mixture 1;1 1 1 1 1;1 1 1 1"),
    "chance-too-many": leaf("a weight and 4 chances", "mixture 1;1 1 1 1 1 1;1 1 1 1 1"),
    "chances-for-a-forced-set": leaf("and 2 chances", LEAF, "mixture 1;1 1 1;1 1 1", ["B1"]),
    "fractional-chance": leaf("is not an integer", "mixture 1;1 1 1 1 0.5;1 1 1 1 1"),
    "first-chance-above-1": leaf(
        "above 1", "mixture 9;1 10 9 9 9;1 9 9 9 9", "mixture 9;1 9 9 9 9;1 9 9 9 9"
    ),
    "last-chance-above-1": leaf(
        "above 1", "mixture 9;1 9 9 9 9;1 9 9 9 10", "mixture 9;10 9 9 9 9;10 9 9 9 9"
    ),
    "chance-negative": Twins(
        "is negative", *(of_two(mixture(*[closing(), [0, 0, 0, 0, n]] * 2)) for n in (-1, 0))
    ),
    "weight-negative": twins("is negative", spending_exactly_k, -1, 0),
    "weights-all-zero": twins(NO_COMMON_SUM, weighing, (0, 0, 0, 0), (0, 1, 0, 1)),
    "weights-grow": twins(NO_COMMON_SUM, weighing, (9, 9, 9, 10), (9, 10, 9, 10)),
    "weights-shrink": twins(NO_COMMON_SUM, weighing, (10, 9, 9, 9), (10, 9, 9, 10)),
}


def of_three(*caps):
    return amid_sr(["A1"] * 3, mixture(*[closing()] * 6, caps=caps))


def overspending(cap):
    """On λ_2 ≤ λ_1 the second scheme saves less than the first, which is capped at 0, spends."""
    terms = [[1, 0, 0, 0, 0], closing()] * 2
    return of_two("split -1 1", mixture(*terms, caps=[cap]), LEAF_2)


def capped_in_turn(cap):
    """On λ_1 ≤ λ_2 the second scheme overspends. Its cap is in terms of the true λ_1, not of that's cap."""
    text = mixture(*[closing(), [1, 0, 0, 0, 0], closing()] * 2, caps=["1 0 0 0", cap])
    return amid_sr(["A1"] * 3, "split 1 -1 0", text, "mixture 1" + ";1 1 1 1 1" * 6)


def short_loan(share):
    """On λ_2 ≤ λ_1 / 2 ≤ 3·λ_2, only the cap λ_2 of the first scheme's saving counts, not its price."""
    terms = [closing(), [2, 1, 1, share, share]], [closing(), closing(2)]
    text = mixture(*terms[0], *terms[1], caps=["1 0 1"])
    return of_two("split -1 2", "split 1 -6", text, LEAF_2, LEAF_2)


OUT_OF_ORDER, CAP_SHAPE = "unknown or out of order", "a coefficient for each price"
CAPS = {
    "cap-is-empty": twins(CAP_SHAPE, capped, "", "1 0 0"),
    "cap-too-short": twins(CAP_SHAPE, capped, "1 0", "1 0 0"),
    "cap-too-long": twins(CAP_SHAPE, capped, "1 0 0 0", "1 1 0"),
    "cap-of-scheme-0": twins(OUT_OF_ORDER, capped, "0 0 0", "1 0 0"),
    "cap-of-a-scheme-past-the-last": twins(OUT_OF_ORDER, capped, "3 0 0", "2 0 0"),
    "cap-repeated": Twins(OUT_OF_ORDER, of_three("1 0 0 0", "1 0 0 0"), of_three("1 0 0 0", "2 0 0 0")),
    "caps-out-of-order": Twins(OUT_OF_ORDER, of_three("3 0 0 0", "1 0 0 0"), of_three("1 0 0 0", "3 0 0 0")),
    "cap-with-a-negative-coefficient": twins(
        "negative coefficient", partial(capped, plane="-1 1"), "1 1 -1", "1 0 1"
    ),
    "cap-above-its-price-at-the-first-corner": twins("exceeds its price", capped, "1 0 1", "1 1 0"),
    "cap-above-its-price-at-the-last-corner": twins("exceeds its price", capped, "2 1 0", "2 0 1"),
    "cap-above-its-price-at-a-new-corner": twins(
        "exceeds its price", lambda n: capped("1 0 2", plane=f"-{10**20} {n}"), 2 * 10**20 - 1, 2 * 10**20
    ),
    "every-scheme-capped": Twins(NO_COMMON_SUM, capped("1 0 0", "2 0 0"), capped("2 0 0")),
    "only-a-capped-scheme-has-weight": twins(
        NO_COMMON_SUM, lambda weights: capped("1 0 0", weights=weights), (1, 0, 1, 0), (0, 1, 0, 1)
    ),
    "capped-weight-evens-the-sums": twins(
        NO_COMMON_SUM, lambda weights: capped("2 0 0", weights=weights), (1, 2, 2, 1), (1, 2, 1, 1)
    ),
    "capped-scheme-saves-only-at-its-cap": tight(RAY_FAILS, short_loan, "1/4"),
    "capped-scheme-spends-at-its-cap": twins(RAY_FAILS, overspending, "1 0 1", "1 0 0"),
    "cap-is-of-the-true-prices": twins(RAY_FAILS, capped_in_turn, "2 1 0 0", "2 0 0 0"),
}


ALL_TWINS = HEADERS | TREES | LEAVES | CAPS | CLIENTS | {name: found for name, (found, _) in PLACED.items()}
TWINS_IN_FORMAT_4 = {f"schemes-{name}": found for name, found in ALL_TWINS.items()}
TWINS = TWINS_IN_FORMAT_4 | route_corpus.TWINS
PLACES = {f"schemes-{name}": places for name, (_, places) in PLACED.items()} | route_corpus.PLACES

BAD_SCHEMES = {
    name: case(found.reason, found.bad, breaks_rule=found.breaks_rule) for name, found in TWINS.items()
}
BAD_SCHEMES["schemes-mixture-lost"] = handed_out(
    last_leaves_lost, "never checked", schemes(Range(0, 1, ["A1"], [LEAF]), bound=1)
)

SPAN = with_span("9 2 5").split("\n")[5:-2]
GOOD_IN_FORMAT_4 = {
    name: unmarked(text)
    for name, text in (
        {name: found.good for name, found in TWINS_IN_FORMAT_4.items()}
        | {
            "span-in-a-range": schemes(Range(0, 1, tree=SPAN, g="1/2")),
            "upper-bound-in-format-4": certificate(SR, bound="6", version=4, weight="2 -1"),
            "lower-bound-in-format-4": instance("1/2", "1 0 1 1", bound="4/3", version=4),
            "layer-in-format-4": layer("point 1/2;distances 1 0 1 1", m=1, bound="4/3", version=4),
            "blend-in-format-4": edited(BLEND, "certificate 3", "certificate 4"),
        }
    ).items()
}
GOOD_IN_FORMAT_5 = {name: unmarked(found.good) for name, found in route_corpus.TWINS.items()}
GOOD_IN_FORMAT_5 |= {f"c-{name}": text for name, (text, _) in route_corpus.CONSTANTS.items()}
GOOD_IN_FORMAT_5 |= {
    name.replace("format-4", "format-5"): edited(text, "certificate 4", "certificate 5")
    for name, text in GOOD_IN_FORMAT_4.items()
    if name.endswith("-in-format-4")
}
