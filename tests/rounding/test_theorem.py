"""Each inequality behind the theorem's algorithm, on real metrics and with the true cost and count."""

import json
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from math import ceil
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import linprog

from bipoint import round_distances
from bipoint.files.scheme_files import Plan, load_schemes
from bipoint.model.schemes import ANY_BAND, FIRST, NEITHER, SECOND, Client, Coin, SchemeRange, parse_scheme
from bipoint.model.sets import members
from bipoint.rounding.bipoint_solution import bipoint_of
from bipoint.rounding.instance import from_points
from bipoint.rounding.partition import build_partition
from bipoint.rounding.savings import Filler
from bipoint.rounding.schemes import published_bound
from bipoint.rounding.theorem.geometry import geometry_of
from bipoint.rounding.theorem.pairs import fractional, pair_steps
from bipoint.rounding.theorem.policies import best_policy
from bipoint.rounding.theorem.run import Theorem, fix_coins
from rounding.cases import golden_case, random_case, tight_case

ROOT = Path(__file__).parents[2]
PUBLISHED = sorted(ROOT.glob("schemes/schemes-m*.schemes"))
COINS = (Coin(fmpq(21, 100)), Coin(fmpq(3, 5)))
FAMILIES = ["A1 A2 A3", "B1 A2 A3", "B1 B2 A3", "B1 C2 C3", "B1 B2 C3", "B1 B2 B3", "A1 A2 C3"]
FORCED = tuple(parse_scheme(words.split(), 3) for words in FAMILIES)
SETTING = SchemeRange(fmpq(0), fmpq(1), (fmpq(1, 2), fmpq(3, 4)), (*FORCED, *COINS))
SLACK = 1e-9


def on_a_line(places, k, f1, f2):
    instance = from_points(np.array(places)[:, None])
    return instance, bipoint_of(instance, k, f1, f2)


def crowded_case(seed, small=7):
    """Most of F1 gets to take part in steps. An odd seed puts the points on a grid, where many coincide."""
    generator = np.random.default_rng(seed)
    count = 4 * small
    points = generator.integers(0, 4, (count, 2)) if seed % 2 else generator.random((count, 3))
    instance = from_points(points, generator.integers(0, 9, count))
    return instance, bipoint_of(instance, 2 * small + seed % 5, range(small), range(small, count))


CASES = [
    *map(golden_case, (5, 10, 15)),
    *map(random_case, range(12)),
    *map(crowded_case, range(6)),
    *(tight_case(seed, [0.5, 0.75]) for seed in range(6)),
    # Three facilities in one place, so that r_2 = 0; and an empty C.
    on_a_line([0, 0, 0, 1, 3, 4, 9, 9], 4, [0, 1, 6], [2, 3, 4, 5, 7]),
    on_a_line([0, 1, 3, 4, 8, 9], 3, [0, 2, 4], [1, 3, 5]),
]


def seen(instance, bipoint, setting=SETTING):
    partition = build_partition(instance, bipoint, setting.g)
    return partition, geometry_of(instance, bipoint, partition)


def policies(schemes, setting=SETTING):
    """Each case with each scheme's best policy, and with random chances in the place of the best."""
    generator = np.random.default_rng(0)
    for instance, bipoint in CASES:
        _, geometry = seen(instance, bipoint)
        for scheme in schemes:
            # Every scheme has a policy that opens no more than all facilities.
            loose = best_policy(geometry, setting, scheme, len(bipoint.f1 + bipoint.f2))
            chances = generator.choice([0, 0.3, 1, 1], loose.chances.shape)
            chances *= loose.count.in_chances(loose.biases, len(chances)) < 0
            chances[:, 0] = 1
            bound = loose.cost.in_biases(chances).value(loose.biases)
            best = best_policy(geometry, setting, scheme, bipoint.k)
            for policy in filter(None, [best, replace(loose, chances=chances, bound=bound)]):
                yield instance, bipoint, geometry, policy


def mean_cost(instance, bipoint, opened):
    """For each row of chances to be open, the true mean cost if the facilities open independently."""
    distances = instance.distances[bipoint.f1 + bipoint.f2]
    order = distances.argsort(axis=0)
    all_closed = np.cumprod(1 - opened[:, order], axis=1)
    assert not all_closed[:, -1].any()
    gaps = np.diff(np.take_along_axis(distances, order, axis=0), axis=0)
    return (distances.min(axis=0) + (all_closed[:, :-1] * gaps).sum(axis=1)) @ instance.weights


def true_cost_and_count(instance, bipoint, geometry, chances, biases):
    """The means over every way that the coins can fall."""
    heads = np.array([*product(*([0, 1] if 0 < bias < 1 else [bias] for bias in biases))])
    probabilities = np.where(heads, biases, 1 - biases).prod(axis=1)
    first, second = (heads[:, neighbours] for neighbours in geometry.neighbours)
    opened = np.hstack([heads, 1 - np.where(first, chances[:, 1], second * chances[:, 2])])
    return probabilities @ mean_cost(instance, bipoint, opened), probabilities @ opened.sum(axis=1)


def harms_by_differences(cost, biases):
    """A multilinear function's second derivative is its second difference between 0 and 1."""

    def at(pair, corner):
        moved = biases.copy()
        moved[[*pair]] = corner
        return cost.value(moved)

    return {
        pair: max(0, at(pair, (0, 1)) + at(pair, (1, 0)) - at(pair, (0, 0)) - at(pair, (1, 1)))
        for pair in combinations(range(len(biases)), 2)
    }


def sigma(coin):
    return float(coin.x * (1 - coin.x) ** 2)


@cache
def walks():
    """Each policy of a coin, with its Φ and K, and with each step and the biases before it."""
    found = []
    for *case, policy in policies(COINS):
        cost, count = policy.cost.in_biases(policy.chances), policy.count.in_biases(policy.chances)
        steps = list(pair_steps(cost, count, policy.biases))
        befores = [policy.biases, *(step.biases for step in steps)]
        found.append((case, policy, cost, count, list(zip(befores, steps, strict=False))))
    return found


def model_terms(geometry, scheme, j, routes):
    """What the exact model charges client j, at each knot that may choose its route."""
    i1, i2 = geometry.i1[j], geometry.i2[j]
    r1, r2, d1, d2 = (
        fmpq(*float(length).as_integer_ratio())
        for length in (*geometry.radii[:, i2], geometry.d1[j], geometry.d2[j])
    )
    # The bound for r_2 = 0 is a limit.
    unit = r2 or fmpq(1, 10**30)
    rank = dict(zip(geometry.neighbours[:, i2], (FIRST, SECOND), strict=True)).get(i1, NEITHER)
    band, first_band = (int(geometry.f1_sets[i]) // 3 + 1 for i in (i1, geometry.neighbours[0, i2]))
    kind = int(geometry.f2_sets[i2]) % 3
    client = Client(kind, band, rank, r1 / unit, d1 / unit, d2 / unit, first_band if routes else ANY_BAND)
    # The knot 0 always takes the route through F2, and a huge one never does.
    return [[float(unit * term) for term in scheme.cost(SETTING.g, client, fmpq(knot))] for knot in (0, 99)]


@pytest.mark.parametrize("routes", [False, True])
def test_costs_and_counts_are_the_models_and_a_client_takes_its_lesser_route(routes):
    for (instance, bipoint), scheme in product(CASES[::2], SETTING.schemes):
        _, geometry = seen(instance, bipoint)
        policy = best_policy(geometry, replace(SETTING, routes=routes), scheme, len(instance.distances) * 2)
        costs, counts = (
            one.in_chances(policy.biases, len(bipoint.f2)) for one in (policy.cost, policy.count)
        )
        expected = np.zeros(costs.shape)
        for j, weight in enumerate(instance.weights):
            expected[geometry.i2[j]] += weight * np.min(model_terms(geometry, scheme, j, routes), axis=0)
        assert costs == pytest.approx(expected, abs=SLACK)
        of_f2 = np.array([[*map(float, scheme.count(index))] for index in geometry.f2_sets.tolist()])
        of_f2[[not scheme.chances(index) for index in geometry.f2_sets.tolist()], 1:] = 0
        of_f1 = sum(float(scheme.count(index)[0]) for index in geometry.f1_sets.tolist())
        assert counts[:, 1:] == pytest.approx(of_f2[:, 1:])
        assert counts[:, 0].sum() == pytest.approx(of_f1 + len(bipoint.f2))


def test_the_knapsack_finds_the_optimum_of_the_linear_program():
    feasible = set()
    overfull = parse_scheme(["A1", "A2", "A3", "B1", "B2", "B3"], 3)
    for (instance, bipoint), scheme in product(CASES[::2], (FORCED[3], overfull, *COINS)):
        _, geometry = seen(instance, bipoint)
        loose, best = (best_policy(geometry, SETTING, scheme, k) for k in (99, bipoint.k))
        costs, counts = (one.in_chances(loose.biases, len(bipoint.f2)) for one in (loose.cost, loose.count))
        ends = [(1, 1), (0, 1), (0, scheme in COINS)] * len(costs)
        solved = linprog(costs.ravel(), [counts.ravel()], [bipoint.k], bounds=ends)
        feasible.add(solved.success)
        assert solved.success == (best is not None)
        if best:
            assert best.bound == pytest.approx(solved.fun)
            assert (counts * best.chances).sum() <= bipoint.k + SLACK
    assert feasible == {False, True}


@pytest.mark.parametrize("routes", [False, True])
def test_a_forced_scheme_costs_at_most_its_bound_and_so_does_its_last_rounding(routes):
    for instance, bipoint, geometry, policy in policies(FORCED, replace(SETTING, routes=routes)):
        opened = np.append(policy.biases, 1 - policy.chances[:, 1])
        assert mean_cost(instance, bipoint, opened[None])[0] <= policy.bound + SLACK
        assert opened.sum() == pytest.approx(policy.count.in_biases(policy.chances).value(policy.biases))
        sets = np.append(geometry.f1_sets, geometry.f2_sets)
        forced = np.compress(np.isin(sets, members(policy.scheme.family)), bipoint.f1 + bipoint.f2).tolist()
        rounded = Filler(instance, bipoint).last_rounding(forced, ceil(opened.sum() - SLACK))
        assert instance.cost(rounded) <= policy.bound + SLACK


def test_the_count_is_the_true_one_and_never_rises_and_the_true_cost_is_within_the_bound():
    for case, policy, cost, count, steps in walks():
        latest = np.inf
        for biases in (policy.biases, *(step.biases for _, step in steps)):
            true_cost, true_count = true_cost_and_count(*case, policy.chances, biases)
            assert true_cost <= cost.value(biases) + SLACK
            assert true_count == pytest.approx(count.value(biases)) and true_count <= latest + SLACK
            latest = true_count


def test_a_step_fixes_a_bias_and_raises_the_bound_by_at_most_a_quarter_of_the_harm():
    rises = 0
    for _, _, cost, _, steps in walks():
        for before, step in steps:
            assert set(np.flatnonzero(step.biases != before)) <= set(step.pair) <= set(fractional(before))
            assert len(fractional(step.biases)) < len(fractional(before))
            assert 0 <= step.biases.min() <= step.biases.max() <= 1
            assert step.bound == cost.value(step.biases) <= cost.value(before) + step.harm / 4 + SLACK
            rises += step.bound > cost.value(before) + SLACK
        assert len(fractional(steps[-1][1].biases if steps else np.zeros(0))) <= 2
    assert rises


def test_all_harms_are_within_their_bound_and_a_step_takes_the_least():
    harmful = 0
    for _, policy, cost, count, steps in walks():
        most = 2 * policy.bound / sigma(policy.scheme)
        for before, step in steps:
            harms, rising = harms_by_differences(cost, before), count.slopes(before) > 0
            alike = [(u, v) for u, v in combinations(fractional(before), 2) if rising[u] == rising[v]]
            n = len(fractional(before))
            assert sum(harms.values()) <= most + SLACK
            assert tuple(sorted(step.pair)) in alike and len(alike) >= n * (n - 2) / 4
            assert step.harm == pytest.approx(harms[tuple(sorted(step.pair))], abs=SLACK)
            assert step.harm <= min(map(harms.get, alike)) + SLACK
            assert n * (n - 2) * (step.bound - cost.value(before)) <= most + SLACK
            harmful += step.harm > SLACK
    assert harmful


def test_the_rises_sum_to_at_most_s_over_the_biases_left():
    """With S·N = 2Φ/σ, this is at most N/t while 2 + S·t biases are fractional before each step."""
    for _, policy, _, _, steps in walks():
        for before, step in steps:
            left = len(fractional(before)) - 2
            assert left * (step.bound - policy.bound) <= 2 * policy.bound / sigma(policy.scheme) + SLACK


@pytest.mark.parametrize("most_fractional", [0, 2, 4])
@pytest.mark.parametrize("cost_limit", [0, np.inf])
def test_wherever_the_steps_stop_the_last_rounding_keeps_the_bound_and_the_count(cost_limit, most_fractional):
    for (instance, bipoint, _), policy, cost, count, steps in walks()[::3]:
        biases, taken, size = fix_coins(policy, cost_limit, most_fractional)
        left = len(fractional(biases))
        assert left <= max(2, most_fractional)
        if cost_limit:
            assert taken == len(steps)
        elif taken and steps[taken - 1][1].bound > 0:
            assert len(fractional(steps[taken - 1][0])) > most_fractional
        opened = Filler(instance, bipoint).last_rounding(np.compress(biases > 0, bipoint.f1).tolist(), size)
        assert len(opened) <= size <= ceil(count.value(policy.biases) - SLACK) + left
        assert instance.cost(opened) <= cost.value(biases) + SLACK


def run_theorem(instance, bipoint, theorem):
    setting = theorem.plan.range_at(fmpq(*bipoint.b.as_integer_ratio()))
    if setting:
        partition = build_partition(instance, bipoint, setting.g)
        return theorem.run(instance, bipoint, setting, partition, instance.facility_names)
    return None


def assert_within_limits(run, instance, bipoint):
    factor = float(run.factor)
    assert run.bound <= factor * bipoint.cost + SLACK
    assert run.cost == instance.cost(run.facilities) <= run.cost_limit + SLACK
    assert run.cost_limit == pytest.approx((factor + 1 / run.t) * bipoint.cost)
    assert bipoint.k <= len(set(run.facilities)) == len(run.facilities) <= run.limit
    assert run.limit == bipoint.k + run.c * run.t


@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.stem)
def test_a_published_file_keeps_its_bound_on_real_instances(path):
    theorem = Theorem(load_schemes(path), published_bound(path.stem), t=10)
    tight = [tight_case(seed, [*map(float, theorem.plan.ranges[0].g)]) for seed in range(10)]
    ratios = []
    for instance, given in [*CASES, *tight, golden_case(40)]:
        for bipoint in (replace(given, k=k) for k in range(len(given.f1), len(given.f2) + 1)):
            if theorem.plan.range_at(fmpq(*bipoint.b.as_integer_ratio())):
                run = run_theorem(instance, bipoint, theorem)
                assert run.published and run.factor == path.stem.split("-")[-1]
                assert_within_limits(run, instance, bipoint)
                assert len(run.facilities) <= bipoint.k + 3
                ratios.append(run.bound / (bipoint.cost or 1))
    # The golden instance comes close to the bound.
    assert len(ratios) > 20 and max(ratios) > 1.25


@pytest.mark.parametrize("t", [1, 1000])
def test_a_coin_alone_keeps_the_limits_of_the_instances_own_factor(t):
    theorem = Theorem(Plan((replace(SETTING, schemes=COINS[:1]),)), None, t)
    ran = 0
    for instance, bipoint in [*CASES, golden_case(40), crowded_case(4, 60), crowded_case(9, 60)]:
        if run := run_theorem(instance, bipoint, theorem):
            assert_within_limits(run, instance, bipoint)
            assert not run.published and run.c == ceil(2 + 2 * float(run.factor) / sigma(COINS[0]))
            assert float(run.factor) <= max(1, run.bound / (bipoint.cost or 1) + 1e-4)
            assert t > 1 or len(run.facilities) <= bipoint.k + 2
            ran += run.steps > 0
    assert ran > 5


@pytest.mark.parametrize(
    ("case", "name"),
    [
        (on_a_line([0, 5, 6, 9, 20], 3, [1], [0, 2, 3, 4]), "F1 + b of F2"),
        (on_a_line([0, 5, 6], 1, [1], [2]), "F1 + b of F2"),
        (on_a_line([0, 5, 6], 2, [1], [0, 2]), "F2"),
        (on_a_line([0, 0, 0, 7, 7], 3, [0, 3], [0, 1, 2, 4]), "F1"),
        (on_a_line([0, 0, 4, 7], 3, [0, 1], [1, 2, 3]), "F2"),
        (CASES[-1], "A1 A2 A3"),
    ],
    ids=["|F1|=1", "k=1", "|F1|=1, b=1", "N=0", "N=0, b=1", "empty C"],
)
def test_the_easy_cases_cost_at_most_the_bipoint_cost(case, name):
    run = run_theorem(*case, Theorem(Plan((SETTING,)), None, t=1))
    assert_within_limits(run, *case)
    assert run.name == name and run.cost <= run.bound <= case[1].cost
    assert len(run.facilities) <= case[1].k + 1


def test_only_a_published_file_lends_its_bound(tmp_path):
    copy = tmp_path / PUBLISHED[0].name
    copy.write_bytes(PUBLISHED[0].read_bytes())
    name = PUBLISHED[0].stem
    assert float(published_bound(name.upper())) == float(name.split("-")[-1])
    assert published_bound(PUBLISHED[0]) == published_bound(name) and published_bound(copy) is None


def test_a_published_bound_that_fails_on_an_instance_is_not_claimed():
    instance, bipoint = golden_case(10)
    run = run_theorem(instance, bipoint, Theorem(Plan((SETTING,)), fmpq(1), t=10))
    assert not run.published and float(run.factor) > 1
    assert_within_limits(run, instance, bipoint)


def test_extra_facilities_win_only_if_allowed_and_no_seed_matters(tmp_path):
    path = tmp_path / "coin.schemes"
    path.write_text("bipoint-schemes 1\nrange 0 1\ng\nscheme coin 0.4\n")
    wins = 0
    for instance, bipoint in CASES[3:21]:
        options = {"f1": bipoint.f1, "f2": bipoint.f2, "weights": instance.weights, "m": 1, "epsilon": 0.3}
        plain, extra = (
            round_distances(instance.distances.T, bipoint.k, schemes=path, **options, **more)
            for more in ({}, {"allow_extra": True, "seed": 1})
        )
        proved = extra.schemes.proved
        assert len(plain.facilities) == bipoint.k and plain.schemes.proved == proved
        if proved:
            assert proved.t == 4 and extra.cost <= proved.cost
        if extra.algorithm == "scheme coin 0.4 (theorem)":
            assert extra.facilities == proved.facilities
            wins += len(extra.facilities) > bipoint.k
    assert wins


def test_the_command_shows_the_run_and_where_its_factor_comes_from(cli, tmp_path):
    command = ["round", ROOT / "docs/towns.csv", "--k", 4, "--f1", "a,d", "--f2", "a,b,c,e,f", "--schemes"]
    printed = cli(*command, "schemes-m2-1.291").stdout
    assert (
        "k + c*t = 254, with c = 25 and t = 10" in printed and "T = 1.291 is the published bound" in printed
    )
    proved = json.loads(cli(*command, "schemes-m2-1.291", "--json").stdout)["schemes"]["proved"]
    assert proved.keys() >= {"name", "bound", "facilities", "cost", "limit"}
    assert f"algorithm: cost {proved['cost']:.8g} with 4 facilities, by {proved['name']}" in printed
    path = tmp_path / "trial.schemes"
    for scheme, expected in (("A1", "is for this instance only"), ("A1 B1 C1", "algorithm did not run")):
        path.write_text(f"bipoint-schemes 1\nrange 0 1\ng\nscheme {scheme}\n")
        assert expected in cli(*command, path).stdout
