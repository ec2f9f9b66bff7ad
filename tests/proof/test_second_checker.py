"""The checker against the second checker and the paper's formulas, on formats 1 and 2."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq

from bipoint import InputError
from bipoint.proof import interval, polynomial
from bipoint.proof.checker import check_batch, check_leaf
from bipoint.proof.reader import parse_leaf
from model import paper_formulas as paper
from proof import second_checker as second
from proof.comparing import both_readings, mutated, second_accepts_leaf
from proof.corpus import GOOD_IN_FORMAT_2
from proof.samples import (
    LAYER,
    LAYER_M3,
    LOWER,
    UPPER,
    UPPER_M3,
    WORKED,
    second_accepts,
    verdict_on,
)
from proof.test_cell import random_point


@pytest.mark.parametrize(
    ("text", "every", "leaves"),
    [(WORKED, 1, 3), (UPPER, 1, 101), (LOWER, 1, 0), (UPPER_M3, 15, 11), (LAYER, 1, 16), (LAYER_M3, 3, 4)],
    ids=["worked", "upper", "lower", "m3", "layer", "layer-m3"],
)
def test_both_checkers_accept(text, every, leaves):
    assert verdict_on(text).valid
    assert second.check(text, every) == leaves


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (WORKED, 600),
        (LOWER, 150),
        (UPPER, 25),
        (LAYER, 80),
        *((text, 40) for text in GOOD_IN_FORMAT_2.values()),
    ],
    ids=["worked", "lower", "upper", "layer", *GOOD_IN_FORMAT_2],
)
def test_the_checkers_agree_on_mutated_files(text, count):
    generator, verdicts = random.Random(count), set()
    for _ in range(count):
        mutant = mutated(generator, text)
        verdicts.add(valid := verdict_on(mutant).valid)
        assert valid == second_accepts(mutant), mutant
    assert verdicts == {True, False}


def test_the_checkers_agree_on_mutated_leaves():
    generator, (claim, other_claim, leaves), verdicts = random.Random(0), both_readings(UPPER), []
    for leaf, cell in leaves * 2:
        mutant = leaf._replace(text=mutated(generator, leaf.text))
        verdicts.append(second_accepts_leaf(other_claim, cell, mutant.text))
        assert verdicts[-1] == (check_batch(claim, [mutant])[1] == ""), mutant
    assert min(verdicts.count(True), verdicts.count(False)) > 30


@pytest.mark.parametrize(("text", "every"), [(UPPER, 2), (UPPER_M3, 20)], ids=["m2", "m3"])
def test_the_checkers_agree_on_the_very_least_bound_that_each_leaf_proves(text, every):
    claim, other_claim, leaves = both_readings(text)
    for leaf, cell in leaves[::every]:
        keyword, _, rest = leaf.text.partition(" ")
        rule = second.interval_excesses if keyword == "interval" else second.polar_values
        # Every inequality is affine in the bound.
        at_0, at_1 = (list(rule(other_claim._replace(bound=bound), cell, rest)) for bound in (0, 1))
        least = fmpq(
            *max(Fraction(x, x - y) for x, y in zip(at_0, at_1, strict=True) if x > y).as_integer_ratio()
        )
        hair = fmpq(1, 10**60)
        passes = [not check_batch(replace(claim, bound=least + step), [leaf])[1] for step in (-hair, 0, hair)]
        assert passes == [False, keyword == "interval", True]


@pytest.mark.parametrize("text", [UPPER, UPPER_M3], ids=["m2", "m3"])
def test_each_live_variable_is_examined_in_each_regime(text, monkeypatch):
    claim, _, leaves = both_readings(text)
    m, real_cost, real_family_cost = claim.program.m, interval.cost, polynomial.family_cost
    examples = {(leaf.text.split()[0], leaf.cell.regime()): leaf for leaf, _ in leaves if ";" in leaf.text}
    assert len(examples) >= 2 * m - 1

    def poisoned(function):
        return lambda *arguments: [x + 10**9 * (i == target) for i, x in enumerate(function(*arguments))]

    monkeypatch.setattr(interval, "cost", poisoned(real_cost))
    monkeypatch.setattr(polynomial, "family_cost", poisoned(real_family_cost))
    monkeypatch.setattr(polynomial, "_live_cost", polynomial._live_cost.__wrapped__)
    for (_, regime), leaf in examples.items():
        noticed = []
        for target in range(4 * m * m):
            try:
                check_leaf(claim, leaf.cell, parse_leaf(leaf.text, m))
            except InputError:
                noticed.append(target)
        assert noticed == [i for i, _ in second.live(m, regime)]


def test_the_value_is_within_the_bound_at_random_points_of_every_closed_cell():
    generator, (claim, _, leaves), values = random.Random(0), both_readings(UPPER), []
    for leaf, _ in leaves * 2:
        _, b, *gamma = random_point(generator, leaf.cell)
        algorithms = [paper.chain_algorithm(str(chain), b, gamma) for chain in claim.program.chains]
        values.append(paper.value([Fraction("0.6586")], algorithms, b, gamma))
    assert 1.31 < max(values) <= 1.3103
