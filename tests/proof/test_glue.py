"""The argument for blends, apart from any tree: the glue at the ends of pieces covers every client."""

import random
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq

from bipoint.model.costs import classes, cost
from bipoint.model.sets import A, B, C, set_of
from bipoint.proof.blend import allowance, glued_bound
from bipoint.proof.certificate import Part
from proof import second_checker as second

# Coarse, so that parts share breakpoints and clients fall on them.
TWELFTHS = [fmpq(n, 12) for n in range(13)]


def random_parts(generator):
    shares = [generator.randrange(3) for _ in range(generator.randrange(4))] + [1]
    parts = []
    for share in shares:
        m = generator.randint(1, 4)
        allowances = tuple(fmpq(generator.randrange(100), 7) for _ in range(8 * m * m - 2 * m))
        g = tuple(sorted(generator.sample(TWELFTHS[1:-1], m - 1)))
        parts.append(Part(fmpq(share, sum(shares)), g, allowances))
    return parts


def band_of(part, h):
    return 1 + sum(value < h for value in part.g)


def fraction(value):
    return Fraction(int(value.p), int(value.q))


@pytest.mark.parametrize("seed", range(10))
def test_the_glued_bound_is_the_supremum_over_all_types(seed):
    parts, hair = random_parts(random.Random(seed)), fmpq(1, 10**9)
    places = [*TWELFTHS, *(h + step for h in TWELFTHS[:-1] for step in (hair, fmpq(1, 24)))]
    sums = []
    for kind, h, other in product((B, C), places, TWELFTHS):
        own = [allowance(part, kind, band_of(part, h), band_of(part, other), h) for part in parts]
        sums += [sum(part.weight * a[k] for part, a in zip(parts, own, strict=True)) for k in (0, 1)]
    assert 0 <= glued_bound(parts) - max(sums) < 1000 * hair


@pytest.mark.parametrize("seed", range(30))
def test_the_second_checker_finds_the_same_glued_bound(seed):
    parts = random_parts(random.Random(seed))
    claims = [
        second.Claim(
            second.breakpoints(map(fraction, part.g)),
            None,
            None,
            allowances=tuple(map(fraction, part.allowances)),
        )
        for part in parts
    ]
    sums = second.glue_sums([fraction(part.weight) for part in parts], claims)
    assert max(sums.values()) == fraction(glued_bound(parts))


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_the_mix_of_a_bands_two_ends_costs_just_what_a_client_does_at_its_own_h(m):
    generator = random.Random(m)
    g = tuple(sorted(generator.sample(TWELFTHS[1:-1], m - 1)))
    p = [fmpq(generator.randrange(1, 10), 10) for _ in range(3 * m)]
    q = [1 - share for share in p]
    # With the costs for allowances, interpolation gives the cost of the mix.
    part = Part(fmpq(1), g, tuple(cost(g, p, q, both_ends=True)))
    clients = [(*place, h) for place in classes(m) for h in TWELFTHS if band_of(part, h) == place[1]]
    assert len(clients) == 2 * m * len(TWELFTHS)
    for kind, x, y, h in clients:
        u, nearest = max(q[set_of(B, s)] for s in range(1, x + 1)), set_of(kind, y)
        # Lemma 2.10: the detours to the backups in B and in C, and the chance of needing the second.
        if kind == C:
            detour = (1 - u) * h + u
        elif x == 1:
            detour = 1
        else:
            detour = 1 / h if y <= x else (1 - u) + u / h
        extra = q[nearest] * q[set_of(A, x)] * detour
        assert allowance(part, kind, x, y, h) == (q[nearest] + extra, p[nearest] + extra)
