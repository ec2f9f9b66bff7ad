"""The parts of a blend on real instances: shared types, true costs, and `round --blend`."""

import re
from functools import cache, partial
from itertools import chain, product
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq

from bipoint import InputError, round_distances, round_file, round_points
from bipoint.files.blend_files import Design, bundled_blend_files, design_text, load_blend
from bipoint.files.typed import breakpoints
from bipoint.model.costs import classes, priced_classes
from bipoint.model.program import Program
from bipoint.model.sets import A, B, C, set_of
from bipoint.proof.certificate import Part
from bipoint.rounding.algorithms import existing_algorithms
from bipoint.rounding.client_types import class_shares, client_types, part_distances
from bipoint.rounding.partition import build_partition, find_backups, part_partition, weighted_distances
from rounding.cases import every_outcome, golden_case, random_case, tight_case

PARTS = ["", "0.5", "0.75", "0.53,0.78", "0.69,0.92", "0.38,0.62,0.83"]
EVERY_PART = pytest.mark.parametrize("g", [breakpoints(g) for g in PARTS], ids=PARTS)
BLEND = [breakpoints(g) for g in PARTS[:4]]
POINTS = np.random.default_rng(0).random((30, 2))


@cache
def cases():
    """The tight instances put g(i) beside the breakpoints of some parts, and so inside the others' bands."""
    found = [random_case(seed) for seed in range(24)] + [golden_case(k) for k in (3, 5)]
    found += [tight_case(seed, g) for seed, g in product(range(40), ([0.6], [0.53, 0.78]))]
    return [(instance, bipoint, find_backups(instance, bipoint)) for instance, bipoint in found]


def band_of(label, g):
    return 1 + sum(float(value) < label for value in g)


@cache
def coefficients(algorithm, g, both_ends=True):
    return algorithm.coefficients(g, both_ends).reshape(-1, 2)


@EVERY_PART
def test_each_part_has_the_papers_sizes_and_backups(g):
    for instance, bipoint, backups in cases():
        partition = part_partition(backups, g)
        a, b, c = (partition.sets[kind::3] for kind in (A, B, C))
        assert partition.sizes == build_partition(instance, bipoint, g).sizes
        assert (sorted(chain(*a)), sorted(chain(*b, *c))) == (bipoint.f1, bipoint.f2)
        for t, band in enumerate(a):
            assert all(partition.primary[i] in chain(*b[: t + 1]) for i in band)
            assert all(partition.secondary[i] in chain(*c[t:]) for i in band)


def test_a_clients_type_names_its_class_in_every_part():
    for instance, bipoint, backups in cases():
        types = client_types(instance, backups)
        d1, d2 = instance.connection(bipoint.f1), instance.connection(bipoint.f2)
        for g in map(breakpoints, PARTS):
            sets, (lower, upper, _) = part_partition(backups, g).sets, class_shares(types, g)
            named = classes(len(g) + 1, True)
            for client, (kind, h, h2) in enumerate(zip(*types, strict=True)):
                x, y = band_of(h, g), band_of(h2, g)
                assert named[lower[client]] == named[upper[client]] == (kind, x, y)
                assert instance.distances[sets[set_of(A, x)], client].min() == d1[client]
                assert instance.distances[sets[set_of(kind, y)], client].min() == d2[client]


@EVERY_PART
def test_the_shares_of_a_bands_ends_mix_to_the_clients_own_h(g):
    ends = np.array([float(h) for *_, h in priced_classes(g, True)])
    for instance, _, backups in cases():
        types = client_types(instance, backups)
        for kind, h, lower, upper, share in zip(types.kind, types.h, *class_shares(types, g), strict=True):
            assert -1e-12 <= share <= 1 + 1e-12
            if kind == C:
                assert (1 - share) * ends[lower] + share * ends[upper] == pytest.approx(h)
            elif lower != upper:
                assert (1 - share) / ends[lower] + share / ends[upper] == pytest.approx(1 / h)


@EVERY_PART
def test_true_expected_cost_of_each_client_is_within_the_bound_at_its_own_h(g):
    """Some clients meet the bound where it is below the paper's, so one a little lower would fail."""
    program, m, met = Program(g, both_ends=True), len(g) + 1, set()
    in_paper = np.array([classes(m).index(place) for place in classes(m, True)])
    for instance, bipoint, backups in cases()[:: 1 if m < 3 else 2 * m - 3]:
        partition, types = part_partition(backups, g), client_types(instance, backups)
        lower, upper, share = class_shares(types, g)
        distances = np.column_stack([instance.connection(bipoint.f1), instance.connection(bipoint.f2)])
        totals = part_distances(types, weighted_distances(instance, bipoint), g)
        for algorithm in existing_algorithms(program, partition.sizes, bipoint.k):
            outcomes = every_outcome(partial(algorithm.draw, partition))
            expected = sum(float(p) * instance.connection(opened) for p, opened in outcomes)
            low, high = ((coefficients(algorithm, g)[end] * distances).sum(axis=1) for end in (lower, upper))
            bound = (1 - share) * low + share * high
            assert (expected <= bound * (1 + 1e-12)).all()
            assert algorithm.bound(g, totals, both_ends=True) == pytest.approx(instance.weights @ bound)
            papers = (coefficients(algorithm, g, False)[in_paper[lower]] * distances).sum(axis=1)
            assert (bound <= papers * (1 + 1e-12)).all()
            met.update(types.kind[(expected > 0.9999 * bound) & (bound < 0.99 * papers)].tolist())
    assert met == ({B, C} if g else {C})


@pytest.fixture
def blend_file(tmp_path):
    """Any allowances will do, since rounding reads only the breakpoints and the weights."""
    parts = [Part(fmpq(1, 4), g, (fmpq(2),) * 2 * len(classes(len(g) + 1, True))) for g in BLEND]
    path = tmp_path / "mine.blend"
    path.write_text(design_text(Design(tuple(parts), (fmpq(1),) * 4)))
    return path


def test_a_blend_runs_every_parts_algorithms_and_keeps_the_best(blend_file):
    for instance, bipoint, backups in cases()[::12]:
        sets = {"f1": bipoint.f1, "f2": bipoint.f2, "weights": instance.weights}
        result = round_distances(instance.distances.T, bipoint.k, blend=blend_file, **sets)
        for part, g in enumerate(BLEND, start=1):
            algorithms = existing_algorithms(Program(g), part_partition(backups, g).sizes, bipoint.k)
            names = [run.name for run in result.algorithms if run.part == part]
            assert sorted(names) == sorted(f"part {part}: {algorithm}" for algorithm in algorithms)
        for run in result.algorithms:
            assert (len(run.facilities), run.cost) == (bipoint.k, instance.cost(run.facilities))
        allowed = [run for run in (*result.algorithms, result.star) if len(run.facilities) <= bipoint.k]
        assert result.cost == min(run.cost for run in allowed)
        best = result.parts[next(run.part for run in result.algorithms if run.part) - 1]
        assert (result.g, result.gamma, result.set_sizes) == (best.g, best.gamma, best.set_sizes)
        assert [(",".join(part.g), part.weight) for part in result.parts] == [(g, 0.25) for g in PARTS[:4]]


@pytest.mark.parametrize("other", [{"g": "0.5"}, {"m": 3}, {"chains": "paper-m3"}])
def test_a_blend_refuses_other_breakpoints_and_chains_by_name(blend_file, other):
    with pytest.raises(InputError, match=f"--blend cannot go with --{next(iter(other))}:"):
        round_points(POINTS, 3, blend=blend_file, **other)


def test_the_command_shows_each_part_and_claims_no_proof(cli, blend_file):
    towns, flags = Path(__file__).parents[2] / "docs" / "towns.csv", {"f1": "a,d", "f2": "a,c,e,f"}
    done = cli("round", towns, "--k", 3, "--f1", flags["f1"], "--f2", flags["f2"], "--blend", blend_file)
    result = round_file(towns, 3, blend=blend_file, **flags)
    assert (done.returncode, done.stderr) == (0, "")
    assert len(re.findall(r"^part [1-4]: ", done.stdout, re.M)) == 4
    assert f"Best: cost {result.cost:.8g} with 3 facilities, by part " in done.stdout
    assert "value is an estimate until" in done.stdout


def test_the_least_bound_is_within_a_real_designs_value():
    """Within the little by which a design's estimate may fall short of what can be proved for it."""
    path = Path(__file__).parents[1] / "data" / "format-3" / "two-parts.blend"
    value = float(load_blend(path).value)
    for instance, bipoint, _ in [*cases()[::4], (*golden_case(12), None)]:
        sets = {"f1": bipoint.f1, "f2": bipoint.f2, "weights": instance.weights}
        result = round_distances(instance.distances.T, bipoint.k, blend=path, epsilon="1e-9", **sets)
        least = min(run.bound for run in (*result.algorithms, result.star) if run.in_nlp or run.name == "F1")
        assert least <= (value + 0.001) * result.bipoint_cost


@pytest.mark.parametrize("name", sorted(bundled_blend_files())[:1])
def test_a_published_blend_goes_by_its_name(name):
    assert len(round_points(POINTS, 3, blend=name).parts) == len(load_blend(name).parts)
