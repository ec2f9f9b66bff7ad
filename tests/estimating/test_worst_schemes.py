"""`worst --schemes`."""

import json
import shlex
from collections import defaultdict
from itertools import count

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import linprog

import bipoint
from bipoint.lp.highs import SolverError
from bipoint.model.schemes import ANY_BAND, Client, parse_scheme
from bipoint.model.sets import parse_set
from bipoint.schemes.point import Landscape
from estimating.scheme_files import FORCED, scheme_file

ONE_BAND = ("A1", "B1", 0.25, 0.5)
SMALL = ("0.55 0.78", "", "", ONE_BAND)
QUICK = {"starts": 6, "jobs": 1}


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_the_six_schemes_have_their_ordinary_peak(tmp_path):
    file = scheme_file(tmp_path / "a", ("0.63 0.7", "0.54", "0.35 0.65", (*FORCED, 0.21, 0.37)))
    found = bipoint.worst(schemes=file, starts=24, jobs=1)
    assert (found.value, found.b) == (pytest.approx(1.2911, abs=1e-5), pytest.approx(0.67, abs=0.003))
    assert found.prices == pytest.approx([1, 2.04, 4.16, 4.16, 3.41, 2.87], rel=0.03)
    assert sum(used.weight for used in found.binding) == pytest.approx(1)
    assert found.nlp_is_higher and float(found.bound_to_try) > found.nlp.value > 1.30


@pytest.mark.parametrize(
    ("g", "schemes", "least", "seed"),
    [
        ("0.52", (*FORCED, 0.2, 0.36), 1.47, 0),
        ("0.54", (*FORCED, 0.21, 0.3699), 1.459, 1),
        ("0.54", (*FORCED, 0.1, 0.2), 1.538, 2),
        ("0.54", (*FORCED[:3], 0.21, 0.37), 1.3659, 3),
    ],
    ids=["no coin at 1 - b", "a coin just below it", "both coins low", "a forced scheme missing"],
)
def test_peaks_at_extreme_prices_are_found(tmp_path, g, schemes, least, seed):
    file = scheme_file(tmp_path / "a", ("0.63 0.7", g, "", schemes), head="nlp")
    found = bipoint.worst(schemes=file, starts=18, seed=seed, jobs=1)
    assert found.value > least and max(found.prices) > 5 * min(found.prices)


def test_the_value_is_where_verify_begins_to_succeed(tmp_path):
    file = scheme_file(tmp_path / "a", ("0.6 0.7", "", "", ("A1", "B1", 0.4)))
    found = bipoint.worst(schemes=file, **QUICK)
    for bound, verdict in ((found.bound_to_try, "proved"), (round(found.value - 0.001, 4), "undecided")):
        assert bipoint.verify(schemes=file, bound=bound, output=tmp_path / verdict, jobs=1).verdict == verdict


def terms_on(instance, scheme, g):
    """The scheme's cost and count at each site, as coefficients of 1, c_1 and c_2.

    They come from the labels and the exact model alone. Clients of a whole piece are split between its ends.
    """
    terms = defaultdict(lambda: np.zeros((2, 3)))

    def site(name, q, neighbour_band):
        return parse_set(name, 2), q, neighbour_band if scheme.has_routes(2) else None

    for group in instance.clients:
        side, rank = parse_set(group.set, 2) % 3, ("first", "second", "neither").index(group.rank)
        ends = group.piece or (group.q, group.q)
        for q, knot in zip(ends, ends[::-1], strict=True):
            s = q if rank == 0 else 1
            middle = group.q if rank == 0 else 1
            d1 = 0 if group.d1 == 0 else s / 2 if group.d1 == middle / 2 else (s + q) / 2
            *distances, exact_knot = (fmpq(*x.as_integer_ratio()) for x in (q, d1, s - d1, knot))
            client = Client(side, group.band, rank, *distances, group.neighbour_band or ANY_BAND)
            cost = np.array(scheme.cost(g, client, exact_knot), float)
            terms[site(group.set, knot, group.neighbour_band)][0] += group.mass / 2 * cost
    for ray in instance.rays:
        for name, q, band in zip(ray.sets, ray.q, ray.neighbour_bands, strict=True):
            terms[site(name, q, band)][1] += ray.mass * np.array(scheme.count(parse_set(name, 2)), float)
    return terms


@pytest.mark.parametrize("routes", [False, True])
def test_no_policy_of_any_scheme_beats_the_labelled_instance(tmp_path, routes):
    file = scheme_file(
        tmp_path / "a", ("0.63 0.7", "0.54", "0.5", (*FORCED, 0.37)), head="nlp", routes=routes
    )
    found = bipoint.worst(schemes=file, **QUICK)
    b, instance = found.b, found.instance
    assert sum(
        group.mass * ((1 - b) * group.d1 + b * group.d2) for group in instance.clients
    ) == pytest.approx(1)
    assert sum(group.share for group in instance.clients) == pytest.approx(1)
    assert {group.neighbour_band for group in instance.clients} == ({1, 2} if routes else {None})
    k = sum(ray.mass * (1 - b if q is None else b) for ray in instance.rays for q in ray.q)
    assert instance.k == pytest.approx(k) and instance.relaxation
    for name, price, best in zip(found.schemes, found.prices, instance.policies, strict=True):
        scheme = parse_scheme(name.split(), 2)
        terms = terms_on(instance, scheme, [fmpq(54, 100)])
        cost, count = sum(term[:, 0] for term in terms.values())
        costs, counts = np.hstack(
            [
                term[:, 1 : 1 + min(scheme.chances(index), 2 if q else 1)]
                for (index, q, _), term in terms.items()
            ]
        )
        least = cost + price * (count - k) + np.minimum(costs + price * counts, 0).sum()
        assert least > found.value - 1e-4
        assert least < found.value + 1e-4 or name not in [used.scheme for used in found.binding]
        cheapest = linprog(costs, [counts], [max(k - count, counts.sum())], bounds=(0, 1))
        assert (best.scheme, best.cost) == (name, pytest.approx(cost + cheapest.fun, abs=1e-5))
        assert best.count == pytest.approx(count + counts @ cheapest.x, abs=1e-6)
        assert best.within_k == (count + counts.sum() < k + 1e-7)


def test_routes_lower_the_peak_of_the_six_schemes(tmp_path):
    ranges = ("0.63 0.7", "0.557", "0.36 0.47 0.62", (*FORCED, 0.21, 0.38))
    found = bipoint.worst(schemes=scheme_file(tmp_path / "a", ranges, routes=True), b="0.65,0.68", **QUICK)
    assert (found.value, found.b) == (pytest.approx(1.2872, abs=1e-4), pytest.approx(0.666, abs=0.005))


def test_a_value_that_still_rises_has_no_known_bound(worst_says, tmp_path):
    file = scheme_file(tmp_path / "a", ("0.63 0.7", "0.54", "0.55", ("A1 A2", 0.333)), head="nlp")
    said, fields = worst_says("--schemes", file), strict_json(worst_says("--schemes", file, "--json"))
    assert "has no known bound" in said and "still rises with the price of coin 0.333" in said
    assert "Give this range a coin of 0.37." in said and "--bound" not in said
    assert (fields["bound_to_try"], fields["verify"]) == (None, None)
    assert [best["within_k"] for best in fields["instance"]["policies"]] == [True, False]


def test_a_value_that_levels_off_at_high_prices_keeps_its_bound(tmp_path):
    """Without the coin, all of A costs 1/(1 - b)."""
    file = scheme_file(tmp_path / "a", ("0.3 0.4", "", "", ("A1", 0.1)), head="nlp")
    found = bipoint.worst(schemes=file, **QUICK)
    assert (found.value, found.bound_to_try) == (pytest.approx(1 / 0.6, abs=1e-4), "1.6687")


def test_the_suggested_command_proves_its_bound_for_some_b(cli, worst_says, tmp_path):
    file = scheme_file(tmp_path / "an idea", ("0.6 0.7", "", "", ("A1", "B1", 0.4)))
    found = bipoint.worst(schemes=file, b=(0.68, 0.72), **QUICK)
    assert found.only_b == ("0.68", "0.72") and (found.ranges[0].low, found.ranges[0].high) == ("0.68", "0.7")
    assert found.value < 1.364 < bipoint.worst(schemes=file, **QUICK).value and 0.7 <= found.nlp.b <= 0.72
    fields = json.loads(cli(*shlex.split(found.verify)[1:], "-j", 1, "--json").stdout)
    assert (fields["verdict"], fields["only_b"]) == ("proved", ["0.68", "0.72"])
    said = worst_says("--schemes", file, "--b", "0.68,0.72")
    assert "for 0.68 <= b <= 0.72 only" in said and found.verify in said and "A margin buys" in said


@pytest.mark.parametrize(
    ("b", "message"),
    [
        ("0.6", "two numbers"),
        ("0.7,0.6", "backward"),
        ("0,2", "within 0 and 1"),
        ("0,0.55", "meets no range"),
    ],
)
def test_a_bad_b_gets_its_cause(tmp_path, b, message):
    with pytest.raises(bipoint.InputError, match=message):
        bipoint.worst(schemes=scheme_file(tmp_path / "a", SMALL), b=b, progress=pytest.fail)


def test_only_schemes_take_b():
    with pytest.raises(bipoint.InputError, match="--b goes with --schemes"):
        bipoint.worst(m=2, b="0.6,0.7", progress=pytest.fail)


def test_the_highest_range_is_reported_whatever_the_workers(tmp_path):
    file = scheme_file(tmp_path / "a", ("0 0.6", "", "", ("A1", 0.5)), ("0.6 1", "", "", ("A1",)))
    found = bipoint.worst(schemes=scheme_file(tmp_path / "b", ("0.5 0.55", *SMALL[1:]), SMALL), **QUICK)
    assert found.value == found.ranges[1].value > found.ranges[0].value
    assert found == bipoint.worst(schemes=tmp_path / "b", starts=6, jobs=2)
    assert bipoint.worst(schemes=file, **QUICK).nlp is None


def test_the_command_labels_the_instance_and_warns_of_the_nlp(worst_says, tmp_path):
    file = scheme_file(tmp_path / "a", ("0.3 0.35", "", "", ("A1", "B1", 0.7)))
    said = worst_says("--schemes", file)
    assert "set  band  rank" in said and "C1 at q = " in said
    assert "within k" in said and "solves a relaxation" in said
    assert "NLP has about 1.310189" in said and "higher than the schemes' value" in said


def test_schemes_that_cannot_keep_within_k_get_a_clear_answer(worst_says, tmp_path):
    arguments = ("--schemes", scheme_file(tmp_path / "a", ("0.6 0.7", "", "", (0.2,))))
    fields = strict_json(worst_says(*arguments, "--json"))
    assert (fields["value"], fields["instance"], fields["bound_to_try"]) == (None, None, None)
    assert "no mixture of the schemes keeps within k" in worst_says(*arguments)


def test_failed_solves_are_dropped_and_counted(tmp_path, monkeypatch):
    file = scheme_file(tmp_path / "a", SMALL, head="nlp")
    whole, calls, real = bipoint.worst(schemes=file, **QUICK), count(1), Landscape.climb

    def failing(*arguments, **options):
        if next(calls) in (1, 5):
            raise SolverError
        return real(*arguments, **options)

    monkeypatch.setattr(Landscape, "climb", failing)
    found = bipoint.worst(schemes=file, **QUICK)
    assert (whole.failed_solves, found.failed_solves) == (0, 2)
    assert found.value == pytest.approx(whole.value, abs=1e-4)


@pytest.mark.parametrize(
    "option",
    [{"g": "0.6"}, {"m": 2}, {"blend": "a"}, {"chains": "paper-m2"}, {"weight": "1,1"}, {"output": "a"}],
)
def test_options_of_other_methods_are_refused_by_name(option):
    with pytest.raises(bipoint.InputError, match=f"--schemes cannot be combined with --{next(iter(option))}"):
        bipoint.worst(schemes="any", **option)
