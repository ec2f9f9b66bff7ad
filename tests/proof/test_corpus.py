import gzip
from fractions import Fraction

import pytest

from proof import second_checker, second_mixture
from proof.blend_corpus import GLUE_PLACES, GOOD_IN_FORMAT_3, TWINS, sums_of
from proof.builders import SR, certificate, deep, middle, regimes
from proof.corpus import CORPUS, GOOD, GOOD_IN_FORMAT_2
from proof.route_corpus import CONSTANTS
from proof.samples import second_accepts, verdict_on
from proof.scheme_builders import failing_places
from proof.scheme_corpus import GOOD_IN_FORMAT_4, GOOD_IN_FORMAT_5, PLACES
from proof.scheme_corpus import TWINS as SCHEME_TWINS


@pytest.mark.parametrize("name", CORPUS)
def test_a_bad_certificate_is_rejected_with_its_reason_and_line(name):
    case = CORPUS[name]
    verdict = verdict_on(case.data, case.mapper)
    assert not verdict.valid and case.reason in verdict.reason
    assert verdict.reason.startswith(f"line {case.line}: " if case.line else "line ")


def test_the_second_checker_finds_a_broken_rule_in_each():
    accepted = [
        name for name, case in CORPUS.items() if case.breaks_rule and second_accepts(case.data.decode())
    ]
    assert accepted == []


@pytest.mark.parametrize("name", GOOD_IN_FORMAT_2)
def test_both_checkers_accept_format_2_without_the_flaws(name):
    assert verdict_on(GOOD_IN_FORMAT_2[name]).reason == ""
    assert second_accepts(GOOD_IN_FORMAT_2[name])


@pytest.mark.parametrize("name", GOOD_IN_FORMAT_3)
def test_both_checkers_accept_format_3_without_the_flaws(name):
    assert verdict_on(GOOD_IN_FORMAT_3[name]).reason == ""
    # The second checker takes seconds to list the edges of m = 6.
    assert name == "blend-m-too-large" or second_accepts(GOOD_IN_FORMAT_3[name])


@pytest.mark.parametrize("name", GOOD_IN_FORMAT_4)
def test_both_checkers_accept_format_4_without_the_flaws(name):
    assert verdict_on(GOOD_IN_FORMAT_4[name]).reason == ""
    # The second checker takes seconds for 201 leaves.
    assert name == "schemes-too-deep-in-b" or second_accepts(GOOD_IN_FORMAT_4[name])


@pytest.mark.parametrize("name", GOOD_IN_FORMAT_5)
def test_both_checkers_accept_format_5_without_the_flaws(name):
    assert verdict_on(GOOD_IN_FORMAT_5[name]).reason == ""
    assert second_accepts(GOOD_IN_FORMAT_5[name])


@pytest.mark.parametrize("name", CONSTANTS)
def test_both_checkers_give_the_c_that_the_format_page_states(name):
    text, c = CONSTANTS[name]
    lines = second_checker.Lines(text)
    header = second_checker.read_ranges(lines, *second_checker.read_start(lines))
    assert verdict_on(text).claim.c == second_mixture.constant(*header) == c


@pytest.mark.parametrize("name", PLACES)
def test_a_mixture_fails_only_in_the_places_that_its_case_names(name):
    assert failing_places(SCHEME_TWINS[name].bad) == PLACES[name]


def test_each_case_of_the_glue_fails_only_in_the_place_that_it_names():
    for name, (z, piece, side, other, k) in GLUE_PLACES.items():
        text = TWINS[f"blend-{name}"].bad
        bound = Fraction(text.split()[5])
        h, pieces = Fraction(piece - (side == "low"), 3), (thirds(piece), thirds(other))
        ends = thirds(1) if (z, piece) == ("B", 1) else [h]
        failing = {place for place, total in sums_of(text).items() if total > bound}
        assert failing == {(z.lower(), pieces[0], end, pieces[1], k) for end in ends}, name


def thirds(piece):
    return Fraction(piece - 1, 3), Fraction(piece, 3)


def test_the_reason_does_not_depend_on_how_far_the_mapper_reads_ahead():
    def eager(function, batches):
        return map(function, list(batches))

    for case in CORPUS.values():
        if case.mapper is map:
            assert verdict_on(case.data, eager).reason == verdict_on(case.data).reason


@pytest.mark.parametrize(
    "content",
    [
        GOOD,
        gzip.compress(GOOD.encode()),
        middle(SR).replace("<<", ""),
        certificate(SR, chains="0"),
        certificate(f"interval {'1' * 100} 0"),
        certificate(SR, bound="1e99"),
        certificate(*regimes(6), g=".1 .2 .3 .4 .5"),
        certificate("\n" * 999 + SR),
        certificate(SR.ljust(65536)),
        certificate(SR + ";0 1 2" * 1000),
        certificate(SR, chains="20000" + "\nA1:C1" * 20000),
        deep(200),
    ],
    ids=[
        "plain",
        "gzip",
        "tree",
        "no-chains",
        "number",
        "exponent",
        "m",
        "blanks",
        "line",
        "terms",
        "chains",
        "depth",
    ],
)
def test_the_corpus_is_built_on_good_certificates_and_each_limit_may_be_reached(content):
    assert verdict_on(content).reason == ""
