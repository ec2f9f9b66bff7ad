"""The algorithms against the model: their true expected costs, by enumeration, for every client.

The instances are random metrics, the golden one, and sparse graphs whose g(i) lie beside the breakpoints.
"""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pytest
from flint import fmpq

from bipoint.files.chain_files import load_program
from bipoint.model.costs import classes, family_cost
from bipoint.model.sets import A, B, C, dot, regime_at, room, set_of, size
from bipoint.rounding.algorithms import existing_algorithms
from bipoint.rounding.partition import build_partition, class_distances, client_classes
from rounding.cases import G, every_outcome, golden_case, random_case, tight_case

RANDOM_CASES = {1: 60, 2: 60, 3: 40, 4: 15}
TIGHT_CASES = {1: 30, 2: 100, 3: 200, 4: 80}
LAYERS = pytest.mark.parametrize("m", G)


@dataclass
class Trial:
    """One instance. `draws` and `expected` give each algorithm's solutions and its true cost per client."""

    instance: object
    bipoint: object
    program: object

    def __post_init__(self):
        self.partition = build_partition(self.instance, self.bipoint, self.program.g)
        self.classes = np.array(client_classes(self.instance, self.partition))
        self.d1, self.d2 = (self.nearest(facilities) for facilities in (self.bipoint.f1, self.bipoint.f2))
        self.algorithms = existing_algorithms(self.program, self.partition.sizes, self.bipoint.k)
        self.draws, self.expected = {}, {}
        for algorithm in self.algorithms:
            outcomes = list(every_outcome(partial(algorithm.draw, self.partition)))
            self.draws[algorithm.counts] = [opened for _, opened in outcomes]
            self.expected[algorithm.counts] = sum(float(p) * self.nearest(opened) for p, opened in outcomes)

    def nearest(self, facilities):
        return self.instance.distances[facilities].min(axis=0)

    def per_client(self, coefficients):
        return coefficients[2 * self.classes] * self.d1 + coefficients[2 * self.classes + 1] * self.d2

    def holds(self, counts, coefficients):
        return (self.expected[counts] <= self.per_client(coefficients) * (1 + 1e-12)).all()


@cache
def trials(m):
    program = load_program(G[m])
    cases = [random_case(seed) for seed in range(RANDOM_CASES[m])]
    cases += [tight_case(seed, [float(value) for value in program.g]) for seed in range(TIGHT_CASES[m])]
    cases += [golden_case(k) for k in (3, 5, 8)]
    return [Trial(*case, program) for case in cases]


@cache
def coefficients(algorithm):
    return algorithm.coefficients(load_program(G[len(algorithm.sizes) // 3]).g)


@LAYERS
def test_partition_follows_the_paper(m):
    for trial in trials(m):
        instance, bipoint, partition = trial.instance, trial.bipoint, trial.partition
        a, b, c = (partition.sets[kind::3] for kind in (A, B, C))
        all_c = list(itertools.chain(*c))
        assert sorted(itertools.chain(*a)) == bipoint.f1
        assert sorted(itertools.chain(*b, *c)) == bipoint.f2
        limits = [0, *map(float, trial.program.g), 1]
        for t in range(m):
            assert len(a[t]) == len(b[t])
            assert t == 0 or len(c[t]) == min(len(a[t]), len(all_c) - sum(map(len, c[t + 1 :])))
            for i in a[t]:
                primary, secondary = partition.primary[i], partition.secondary[i]
                assert primary in itertools.chain(*b[: t + 1])
                assert secondary in itertools.chain(*c[t:])
                near, far = instance.between([i], [primary, secondary])[0]
                assert near == instance.between([i], bipoint.f2).min()
                assert far == instance.between([i], all_c).min()
                assert limits[t] * far - 1e-12 <= near <= limits[t + 1] * far + 1e-12


@LAYERS
def test_every_draw_opens_k_facilities_and_a_backup_for_each_of_f1(m):
    for trial in trials(m):
        primary, secondary = trial.partition.primary, trial.partition.secondary
        backups = [{i, primary[i], secondary[i]} for i in trial.bipoint.f1]
        backups += [{i, primary[i]} for i in trial.partition.sets[set_of(A, 1)]]
        for algorithm in trial.algorithms:
            for opened in trial.draws[algorithm.counts]:
                assert len(opened) == trial.bipoint.k
                assert len(set(opened)) == len(opened) or not algorithm.in_nlp
                assert not any(backup.isdisjoint(opened) for backup in backups)


@LAYERS
def test_true_expected_cost_of_each_client_is_within_the_bound_for_its_class(m):
    for number, trial in enumerate(trials(m)):
        totals = class_distances(trial.instance, trial.bipoint, trial.partition)
        for algorithm in trial.algorithms:
            assert trial.holds(algorithm.counts, coefficients(algorithm)), (number, str(algorithm))
        total = trial.instance.weights @ trial.per_client(coefficients(algorithm))
        assert algorithm.bound(trial.program.g, totals) == pytest.approx(total)


@LAYERS
def test_the_verifiers_rooms_and_edge_costs_describe_the_instance(m):
    """Goes by the instance's (b, γ) alone, as the checker does, and not by `Opening.coefficients`."""
    program = load_program(G[m])
    cost_of = cache(lambda family: np.array([float(value) for value in family_cost(program.g, family)]))
    for trial in trials(m)[:: 1 if m < 3 else m]:
        sizes, b = trial.partition.sizes, trial.bipoint.b
        unit = sum(sizes[C::3])
        point = [unit, int(b * unit), *sizes[A::3][1:]]
        regime = regime_at([fmpq(value, unit) for value in point])
        assert [dot(size(index, m, regime), point) for index in range(2, 3 * m)] == sizes[2:]
        room_of = cache(lambda family, regime=regime, point=point: dot(room(family, m, regime), point))
        met = 0
        for edge in program.edges():
            before, after = room_of(edge.family), room_of(edge.end)
            if before >= 0 >= after and before > after:
                counts = [count * (edge.family >> index & 1) for index, count in enumerate(sizes)]
                counts[edge.added] = before
                bound = (before * cost_of(edge.end) - after * cost_of(edge.family)) / (before - after)
                assert trial.holds(tuple(counts), bound), str(edge)
                met += 1
        assert met


def cost_case(kind, x, y):
    """The case of the paper's lemma on a client's cost."""
    return 4 if kind == C else 1 if x == 1 else 2 if y <= x else 3


@cache
def tightness(m):
    """The largest share of the bound's detour term that a client really pays.

    The key is the case, the layer x of the client's facility in F1, and whether B_1 … B_x are all open.
    """
    shares = defaultdict(float)
    homes = np.array([set_of(kind, y) for kind, _, y in classes(m)])
    for trial in trials(m):
        for algorithm in trial.algorithms:
            sizes, counts = np.array(algorithm.sizes), np.array(algorithm.counts)
            opened = (counts / np.maximum(sizes, 1))[homes[trial.classes]]
            direct = opened * trial.d2 + (1 - opened) * trial.d1
            detour = trial.per_client(coefficients(algorithm)) - direct
            for client in np.flatnonzero(detour > 1e-9):
                kind, x, y = classes(m)[trial.classes[client]]
                key = cost_case(kind, x, y), x, algorithm.counts[B::3][:x] == algorithm.sizes[B::3][:x]
                paid = trial.expected[algorithm.counts][client] - direct[client]
                shares[key] = max(shares[key], paid / detour[client])
    return dict(shares)


@LAYERS
def test_the_instances_meet_the_bound_in_every_case(m):
    """So a model with any one detour too small by 0.1% would fail the tests above."""
    wanted = {(4, x, True) for x in range(1, m + 1)} | {(4, x, False) for x in range(2, m + 1)}
    wanted |= {(2, x, False) for x in range(2, m + 1)}
    wanted |= {(3, x, backed) for x in range(2, m) for backed in (True, False)}
    wanted |= {(1, 1, True)} if m > 1 else set()
    assert set(tightness(m)) == wanted
    assert {key: share for key, share in tightness(m).items() if share < 0.999} == {}


def algorithms_by_definition(sizes, k):
    """ALG_m straight from the paper's four rules, as counts of open facilities."""
    m = len(sizes) // 3
    for counts in itertools.product(*(range(count + 1) for count in sizes)):
        if sum(counts) == k and sum(0 < count < most for count, most in zip(counts, sizes, strict=True)) < 2:
            full = [count == most for count, most in zip(counts, sizes, strict=True)]
            a, b, c = (full[kind::3] for kind in (A, B, C))
            if (a[0] or b[0]) and all(a[t] or all(b[: t + 1]) or all(c[t:]) for t in range(m)):
                yield counts


@pytest.mark.parametrize(
    "sizes",
    [
        (2, 2, 3),
        (3, 3, 0),
        (2, 2, 2, 3, 3, 3),
        (0, 0, 1, 2, 2, 2),
        (1, 1, 0, 3, 3, 2),
        (2, 2, 1, 1, 1, 1, 2, 2, 2),
        (1, 1, 0, 2, 2, 1, 0, 0, 0),
        (1, 1, 0, 1, 1, 1, 2, 2, 2, 1, 1, 1),
    ],
)
def test_all_is_the_papers_whole_family(sizes):
    program = load_program(G[len(sizes) // 3])
    for k in range(sum(sizes[A::3]), sum(sizes) - sum(sizes[A::3]) + 1):
        found = sorted(algorithm.counts for algorithm in existing_algorithms(program, sizes, k))
        assert found == sorted(algorithms_by_definition(sizes, k))


@pytest.mark.parametrize(("m", "chains"), [(2, "paper-m2"), (3, "paper-m3")])
def test_each_chain_gives_one_algorithm(m, chains):
    program = load_program(G[m], chains)
    for trial in trials(m):
        sizes, k = trial.partition.sizes, trial.bipoint.k
        wanted = set()
        for chain in program.chains:
            counts = [count * (chain.start >> index & 1) for index, count in enumerate(sizes)]
            for index in chain.order:
                counts[index] = min(sizes[index], k - sum(counts))
            wanted.add(tuple(counts))
        assert {algorithm.counts for algorithm in existing_algorithms(program, sizes, k)} == wanted
        assert wanted <= set(trial.expected)
