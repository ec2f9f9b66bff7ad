"""`worst --blend`, and the labels of the NLP's hardest instances."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import bipoint
from bipoint.files.blend_design import Design
from bipoint.files.blend_files import class_names, design_text, load_blend
from bipoint.proof.certificate import Part

TWO = Path(__file__).parents[1] / "data/blend-files/version-1.blend"
QUICK = {"starts": 4, "jobs": 1}


def uniform(folder, *allowances, slacks):
    """Parts of one band. Each holds exactly if its allowance is at least that NLP's value."""
    weight, count = fmpq(1, len(allowances)), 2 * len(class_names(1))
    parts = tuple(Part(weight, (), (fmpq(allowance, 100),) * count) for allowance in allowances)
    (folder / "a.blend").write_text(design_text(Design(parts, tuple(map(fmpq, slacks)))))
    return folder / "a.blend"


@pytest.fixture(scope="module")
def one_band():
    return bipoint.worst(m=1, **QUICK).value


@pytest.mark.parametrize("allowance", [120, 150])
def test_one_part_with_equal_allowances_has_the_partitions_value(tmp_path, one_band, allowance):
    found = bipoint.worst(blend=uniform(tmp_path, allowance, slacks=[1]), **QUICK)
    assert found.value == pytest.approx(one_band, abs=1e-6)
    assert found.parts[0].value == pytest.approx(100 * one_band / allowance, abs=1e-6)


def test_the_value_is_where_verify_begins_to_succeed(tmp_path, one_band):
    blend = uniform(tmp_path, 140, 130, slacks=[3, 1])
    found = bipoint.worst(blend=blend, **QUICK)
    assert (found.limiting_part, found.value) == (2, pytest.approx(1.35 + 2 * (one_band - 1.3), abs=1e-6))
    for bound, verdict in ((found.bound_to_try, "proved"), (round(found.value - 0.001, 4), "undecided")):
        assert bipoint.verify(blend=blend, bound=bound, output=tmp_path / verdict, jobs=1).verdict == verdict


def test_a_part_that_falls_short_and_takes_no_slack_proves_nothing(worst_says, tmp_path):
    blend = uniform(tmp_path, 140, 130, slacks=[1, 0])
    fields = json.loads(worst_says("--blend", blend, "--json"))
    assert (fields["value"], fields["bound_to_try"], fields["limiting_part"]) == (None, None, 2)


def test_each_part_has_an_instance_on_which_its_allowances_are_tight():
    found = bipoint.worst(blend=TWO, **QUICK)
    assert found.value == pytest.approx(1.30657, abs=3e-5)
    for part, given in zip(found.parts, load_blend(TWO).parts, strict=True):
        pairs = dict(
            zip(class_names(2), zip(given.allowances[::2], given.allowances[1::2], strict=True), strict=True)
        )
        allowed = star = 0
        for client in part.instance.clients:
            low = (0, float(given.g[0]))[int(client.f1[1]) - 1]
            end = {None: "any", low: "low"}.get(client.h, "high")
            first, second = map(float, pairs[f"{client.f2[0]} {client.f1[1]} {client.f2[1]} {end}"])
            allowed += first * (1 - part.b) * client.d1 + second * part.b * client.d2
            star += (1 - part.b) * client.d1 + part.b * (3 - 2 * part.b) * client.d2
        assert "SR" in [used.algorithm for used in part.binding]
        assert star == pytest.approx(allowed + part.shortfall, abs=1e-7)


def test_the_command_names_each_parts_point_algorithms_and_clients(worst_says, tmp_path):
    said = worst_says("--blend", uniform(tmp_path, 140, 130, slacks=[1, 1]))
    assert [said.count(words) for words in ("Tightest at b = ", " SR\n", "clients nearest to")] == [2, 2, 2]
    assert "have room of 0.034" in said and "fall short by 0.066" in said


@pytest.mark.parametrize("option", [{"g": "0.6"}, {"m": 2}, {"weight": "1,1"}, {"output": "a"}])
def test_options_of_a_partition_are_refused_by_name(option):
    with pytest.raises(bipoint.InputError, match=f"--blend cannot be combined with --{next(iter(option))}"):
        bipoint.worst(blend=TWO, **option)


def test_the_labels_follow_the_order_of_the_certificate_format():
    found = bipoint.value("0.6586", "0.6688", "0.5342")
    named = {(group.f1, group.f2): (group.d1, group.d2) for group in found.instance.clients}
    order = [(f"A{x}", f"{kind}{y}") for kind in "BC" for x in (1, 2) for y in (1, 2)]
    assert [d for pair in order for d in named.get(pair, (0, 0))] == pytest.approx(found.distances)
    assert found.instance.sizes == pytest.approx({"A2": 0.5342, "B2": 0.5342, "C1": 0.4658, "C2": 0.5342})
    assert hash(found) == hash(replace(found))


def test_the_worst_case_has_the_labels_of_its_point():
    found = bipoint.worst("0.6586", **QUICK)
    there = bipoint.value(found.g, found.b, found.gamma)
    assert found.binding == there.binding
    assert [group.d1 for group in found.instance.clients] == pytest.approx(
        [group.d1 for group in there.instance.clients]
    )
