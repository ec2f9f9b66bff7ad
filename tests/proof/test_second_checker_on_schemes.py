"""The checker against the second checker, on real certificates of schemes and on seeded changes to them."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from io import BytesIO
from itertools import product

import pytest
from flint import fmpq

from bipoint.model.schemes import SchemeRange, parse_scheme
from bipoint.model.sets import B, C, set_of
from bipoint.model.shape import Shape
from bipoint.proof.checker import check_batch, trees_of, walk
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from proof import second_checker as second
from proof import second_mixture
from proof.comparing import headers_pass, mutated
from proof.samples import PARTIAL, ROUTED, SCHEMES, SCHEMES_M2, second_accepts, verdict_on
from proof.scheme_builders import (
    CLIENT_FAILS,
    HAIR,
    Range,
    closing,
    least_bound,
    marked_leaf,
    mixture,
    schemes,
    unmarked,
)
from proof.scheme_corpus import GOOD_IN_FORMAT_4, GOOD_IN_FORMAT_5

NAMES = ["m1", "m2", "partial", "routes"]
REAL = pytest.mark.parametrize("text", [SCHEMES, SCHEMES_M2, PARTIAL, ROUTED], ids=NAMES)


def exact(value):
    return fmpq(*Fraction(value).as_integer_ratio())


@cache
def mixtures_of(text):
    """For each mixture, the checker's claim and obligation, and the other's bound, range and cell."""
    lines, other, found = Lines(BytesIO(text.encode())), second.Lines(text), []
    bound, pieces = second.read_ranges(other, *second.read_start(other))
    for (claim, root), piece in zip(trees_of(read_claim(lines)), pieces, strict=True):
        cells = second.leaves(other, *second.tree_of_range(bound, piece)[1:])
        for leaf, (cell, _) in zip(walk(lines, root), cells, strict=True):
            if piece.schemes:
                found.append((claim, leaf, (bound, piece, cell)))
    return found


@pytest.mark.parametrize(
    ("text", "every", "leaves"),
    [(SCHEMES, 1, 75), (SCHEMES_M2, 24, 4), (PARTIAL, 1, PARTIAL.count("mixture")), (ROUTED, 24, 4)],
    ids=NAMES,
)
def test_both_checkers_accept(text, every, leaves):
    assert verdict_on(text).valid and second.check(text, every) == leaves


@REAL
def test_the_checkers_find_the_same_cells(text):
    assert len(mixtures_of(text)) == text.count("mixture")
    for _, leaf, (*_, cell) in mixtures_of(text):
        assert (leaf.cell.low, leaf.cell.high) == (exact(cell.low), exact(cell.high))
        assert sorted(leaf.cell.cone.corners) == sorted(cell.corners)


@pytest.mark.parametrize("routes", [False, True])
@pytest.mark.parametrize("name", ["coin 2/7", "a1 a2 a3", "b1 b2 b3", "b1 c2 c3", "a1 b2 c2 c3", "b1 b2 c3"])
def test_the_checkers_agree_on_each_cost_of_each_client(name, routes):
    """No bad certificate can show a slip in the cost of a client that never fails alone."""
    g, knots = (Fraction(2, 5), Fraction(3, 4)), [Fraction(n, 22) for n in (0, 6, 11, 22)]
    setting = SchemeRange(fmpq(0), fmpq(1), tuple(map(exact, g)), (), tuple(map(exact, knots)), routes)
    piece, shape = second_mixture.Range(0, 1, (0, *g, 1), knots, routes=routes), Shape(setting)
    scheme, other = parse_scheme(name.split(), 3), second.read_scheme(name, 3)
    for kind, z in ((B, "b"), (C, "c")):
        for site, (_, y, i, *u) in zip(shape.sites[set_of(kind, 1)], piece.sites(z, 1), strict=True):
            theirs = [(t, *client) for t in piece.bands for client in second_mixture.clients(knots[i], t, *u)]
            for client, (t, (rank, _), d1, d2) in zip(shape.clients(site), theirs, strict=True):
                assert (client.d1, client.d2) == (exact(d1), exact(d2))
                for j, knot in enumerate(setting.knots):
                    base, first, other_chance = scheme.cost(setting.g, client, knot)
                    cost = partial(
                        second_mixture.cost, piece, other, (z, y, j, *u), t, rank, knots[i], d1, d2
                    )
                    costs = cost(0, 0), cost(1, 0), cost(0, 1)
                    assert [base, base + first, base + other_chance] == [*map(exact, costs)]


@pytest.mark.parametrize(
    ("text", "every"), [(SCHEMES, 4), (SCHEMES_M2, 16), (PARTIAL, 4), (ROUTED, 24)], ids=NAMES
)
def test_the_checkers_agree_on_the_very_least_bound_that_each_mixture_proves(text, every):
    for claim, leaf, (_, *place) in mixtures_of(text)[::every]:
        least = exact(least_bound((*place, *second.read_mixture(*place, leaf.text))))
        reasons = [
            check_batch(replace(claim, bound=least - step), [leaf])[1] for step in (0, fmpq(1, 10**60))
        ]
        assert reasons[0] == "" and "costs a client" in reasons[1]


def random_header(generator):
    """Any schemes on one range with routes. The numbers are in sixths, so that routes often tie."""
    m = generator.choice([1, 2, 2, 2, 3])
    g, knots = (" ".join(f"{n}/6" for n in sorted(generator.sample(range(1, 6), k))) for k in (m - 1, 1))
    sets, names = list(product("abc", range(1, m + 1))), [f"coin {generator.randint(1, 5)}/6"]
    while len(names) < 3:
        if second_mixture.has_backups(family := generator.sample(sets, m + 1), m):
            names.insert(generator.randrange(2), " ".join(f"{letter}{t}" for letter, t in family))
    return Range("1/3", "2/3", names, g=g, knots=knots, routes=True)


@pytest.mark.parametrize("seed", range(12))
def test_the_checkers_agree_on_the_very_least_bound_of_a_random_mixture_with_routes(seed):
    generator = random.Random(seed)
    header = random_header(generator)
    lines = second.Lines(schemes(header, kind="partial-schemes"))
    _, (piece,) = second.read_ranges(lines, *second.read_start(lines))
    # No c_2 at the knot 0, which no bound allows. Every price is capped at 0 but that of a thrifty scheme.
    terms = [
        [generator.randint(1, 9)]
        + [
            Fraction(generator.randint(0, 4), 4) * (k == 0 or sites[0][2] > 0)
            for sites, k in second_mixture.listed(piece, scheme)
        ]
        for scheme in piece.schemes * 2
    ]
    thrifty = closing(m=len(piece.bands), knots=3)
    leaf = mixture(thrifty, *terms[:3], thrifty, *terms[3:], caps=[f"{a} 0 0 0 0" for a in (2, 3, 4)])
    header = header._replace(schemes=[" ".join(f"A{t}" for t in piece.bands), *header.schemes], tree=[leaf])
    build = partial(schemes, header, kind="partial-schemes")
    least = least_bound(marked_leaf(build())[1])
    reasons = [verdict_on(unmarked(build(bound=least - step))).reason for step in (0, HAIR)]
    assert reasons[0] == "" and CLIENT_FAILS in reasons[1]


def flaw_in(place, text):
    try:
        second.check_mixture(*place, text)
    except second.Rejected as rejection:
        return str(rejection)
    return ""


@pytest.mark.parametrize(
    ("text", "count"), [(SCHEMES, 200), (SCHEMES_M2, 12), (PARTIAL, 100), (ROUTED, 12)], ids=NAMES
)
def test_the_checkers_agree_on_mutated_mixtures(text, count):
    generator, flaws = random.Random(0), set()
    for claim, leaf, place in generator.choices(mixtures_of(text), k=count):
        mutant = leaf._replace(text=mutated(generator, leaf.text))
        flaws.add(flaw := flaw_in(place, mutant.text))
        reason = check_batch(claim, [mutant])[1]
        found = (reason == "", "costs a client" in reason, "too many facilities" in reason)
        assert found == (flaw == "", flaw == "a client fails", flaw == "a ray fails"), mutant.text
    assert flaws > {"", "a ray fails"} and ("a client fails" in flaws or text in (SCHEMES_M2, ROUTED))


@REAL
def test_the_checkers_find_the_same_flaw_in_a_mutated_header(text):
    passed = [*headers_pass(text[: text.index("\n", text.rindex("\nscheme") + 1)], 200)]
    assert min(passed.count(True), passed.count(False)) > 15


@pytest.mark.parametrize(
    "name",
    [
        "schemes-no-tree",
        "schemes-halves-of-b-swapped",
        "schemes-nlp-root-starts-at-low",
        "schemes-capped-scheme-saves-only-at-its-cap",
        "schemes-station-lower",
        "schemes-no-margin-in-the-count",
        "routes-rho-with-one-band",
        "routes-routes-differ-within-a-piece",
        "routes-ray-of-three-at-u-1-2",
        "partial-for-every-b-from-0",
        "partial-root-of-prices-starts-at-low",
    ],
)
def test_the_checkers_agree_on_mutated_small_files(name):
    generator, verdicts = random.Random(name), set()
    for _ in range(60):
        mutant = mutated(generator, (GOOD_IN_FORMAT_4 | GOOD_IN_FORMAT_5)[name])
        verdicts.add(valid := verdict_on(mutant).valid)
        assert valid == second_accepts(mutant), mutant
    assert verdicts == {True, False}
