"""`value --schemes`."""

import json

import pytest

import bipoint
from estimating.scheme_files import FORCED, scheme_file

PEAK = {"b": 0.666, "prices": (1, 2.15, 3.48, 3.48, 2.89, 2.48)}


@pytest.fixture
def small(tmp_path):
    """Under all of A alone, the value is 1/(1 - b)."""
    return scheme_file(
        tmp_path / "small", ("0.4 0.5", "", "", ("A1", "B1", 0.6)), ("0.5 0.6", "", "", ("A1",))
    )


def six_schemes(path, g, knots, routes):
    return scheme_file(path, ("0.63 0.7", g, knots, (*FORCED, 0.21, 0.38)), routes=routes)


def test_with_routes_and_many_knots_the_peak_is_near_1_2862(tmp_path):
    knots = "0.1 0.2 0.3 0.35 0.36 0.4 0.44 0.47 0.5 0.53 0.557 0.6 0.64 0.7 0.85"
    with_routes, without = (
        bipoint.value(schemes=six_schemes(tmp_path / "a", "0.557", knots, routes), **PEAK).value
        for routes in (True, False)
    )
    assert with_routes == pytest.approx(1.2862, abs=1e-4) and without > with_routes + 0.002


def test_the_value_at_the_worst_point_is_the_worst_value(small):
    peak = bipoint.worst(schemes=small, b="0.4,0.5", starts=4, jobs=1)
    found = bipoint.value(schemes=small, b=peak.b, prices=[7 * price for price in peak.prices])
    assert (found.value, found.prices) == (pytest.approx(peak.value), pytest.approx(peak.prices))


def test_no_scheme_within_k_costs_less_than_the_value(tmp_path):
    file = six_schemes(tmp_path / "a", "0.557", "0.5", True)
    found = bipoint.value(schemes=file, b=0.65, prices="1,1,5,2,9,3")
    for best, price in zip(found.instance.policies, found.prices, strict=True):
        assert best.cost + price * (best.count - found.instance.k) > found.value - 1e-6
    assert sum(used.weight for used in found.binding) == pytest.approx(1)


def test_on_a_shared_border_the_higher_of_the_ranges_that_fit_the_prices_counts(small, tmp_path):
    assert bipoint.value(schemes=small, b=0.5, prices=1).value == pytest.approx(2)
    assert bipoint.value(schemes=small, b=0.5, prices=(1, 2, 2)).high == "0.5"
    file = scheme_file(tmp_path / "a", ("0.4 0.5", "", "", ("A1", 0.6)), ("0.5 0.6", "", "", ("A1", 0.1)))
    assert bipoint.value(schemes=file, b=0.5, prices="1,1e4").low == "0.5"


def test_a_scheme_of_price_0_may_open_everything(small):
    found = bipoint.value(schemes=small, b=0.45, prices="0,3,6")
    assert found.prices == pytest.approx([0, 1, 2]) and found.value <= 1 + 1e-9


def test_the_command_gives_the_value_and_the_instance(cli, tmp_path):
    file = six_schemes(tmp_path / "a", "0.557", "0.36 0.47 0.62", True)
    arguments = ("value", "--schemes", file, "--b", 0.666, "--prices", ",".join(map(str, PEAK["prices"])))
    fields, said = json.loads(cli(*arguments, "--json").stdout), cli(*arguments).stdout
    assert fields["value"] == pytest.approx(1.287, abs=1e-4) and fields["estimate"]
    assert [best["scheme"] for best in fields["instance"]["policies"]] == fields["schemes"]
    assert "first neighbour in A2" in said and "solves a relaxation" in said
    refused = cli(*arguments[:-1], "1,2")
    assert refused.returncode == 2 and "6 numbers for 0.63 <= b <= 0.7" in refused.stderr


def test_schemes_that_cannot_keep_within_k_have_no_value(tmp_path):
    found = bipoint.value(schemes=scheme_file(tmp_path / "a", ("0.6 0.7", "", "", (0.2,))), b=0.6, prices=1)
    assert (found.value, found.instance) == (None, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"b": "half"}, "b: .* is not a number"),
        ({"b": 1.5}, "between 0 and 1"),
        ({"b": 0.7}, "b = 0.7 lies in no range of schemes: the file has 0.4 <= b <= 0.5 and"),
        ({"prices": None}, "give a price for each scheme"),
        ({"prices": ""}, r"3 numbers for 0.4 <= b <= 0.5 \(A1, B1, coin 0.6\), not 0"),
        ({"prices": "1,nan,2"}, "prices: .* is not a number"),
        ({"prices": "1,-2,3"}, "number 2 is -2"),
        ({"prices": "0,0,0"}, "not all be 0"),
        ({"prices": "1,1e9,0"}, "times apart"),
        ({"gamma": "0.5"}, "with --gamma"),
        ({"m": 2}, "with --m"),
        ({"weight": "1,1"}, "with --weight"),
        ({"schemes": None, "m": 1}, "--prices goes with --schemes"),
    ],
)
def test_a_bad_request_gets_its_cause(small, options, message):
    with pytest.raises(bipoint.InputError, match=message):
        bipoint.value(**{"schemes": small, "b": 0.45, "prices": "1,2,3", **options})
