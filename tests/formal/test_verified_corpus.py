"""The extracted checker on the Python checker's bad and good certificates."""

import pytest

from proof.blend_corpus import GLUE_FAILS, GOOD_IN_FORMAT_3, WEIGHTS_FAIL
from proof.builders import deep
from proof.corpus import CORPUS, GOOD, GOOD_IN_FORMAT_2, SR, certificate, regimes
from proof.route_corpus import CONSTANTS
from proof.samples import UPPER, UPPER_M3, WORKED
from proof.scheme_corpus import (
    CLIENT_FAILS,
    GOOD_IN_FORMAT_4,
    GOOD_IN_FORMAT_5,
    NO_BACKUP,
    NO_COMMON_SUM,
    NOT_IN_A_ROW,
    RAY_FAILS,
)

# The theorem names no chains, so the verified checker does not read them. These claims are true.
FLAW_IN_THE_CHAINS = [
    name for name in CORPUS if name.startswith("chain-") or name.endswith(("outside-the-chains", "no-chains"))
]
FLAWED = [name for name, case in CORPUS.items() if case.breaks_rule and name not in FLAW_IN_THE_CHAINS]
RULES = (
    *("does not reach", "not among", "is negative", "all zero", "than k", "one regime"),
    *("unbounded cell", "more than one B", "through the interior"),
    *(CLIENT_FAILS, RAY_FAILS, NO_COMMON_SUM, "above 1", "negative coefficient", "exceeds its price"),
)
UPPER_KINDS = ("kind upper", "kind blend", "kind schemes")
BREAK_A_RULE = [
    name
    for name in FLAWED
    if any(kind.encode() in CORPUS[name].data for kind in UPPER_KINDS)
    and any(rule in CORPUS[name].reason for rule in RULES)
    # The reader or the test of the header stops these before any leaf is checked.
    and name not in ("interval-negative-family", "leaf-missing", "polynomial-negative-bound")
    and name != "blend-allowance-negative"
]
HEADER_RULES = (
    GLUE_FAILS,
    WEIGHTS_FAIL,
    "allowance is negative",
    "weight that is not negative",
    "must increase",
    NOT_IN_A_ROW,
    NO_BACKUP,
)
NO_CERTIFICATE = ("empty-file", "not-a-certificate", "unknown-version")
PARTIAL = "kind partial-schemes"
BREAK_THE_HEADER = [
    name
    for name in FLAWED
    if any(rule in CORPUS[name].reason for rule in HEADER_RULES) and PARTIAL.encode() not in CORPUS[name].data
]


@pytest.mark.parametrize("name", FLAWED)
def test_a_bad_certificate_is_rejected(verified, name):
    result = verified(CORPUS[name].data)
    status, verdict = (2, "cannot be read: ") if name in NO_CERTIFICATE else (1, "rejected: ")
    assert result.returncode == status and verdict in result.stdout and "proved" not in result.stdout


@pytest.mark.parametrize("name", BREAK_A_RULE)
def test_the_proved_function_finds_the_line_that_python_finds(verified, name):
    assert verified(CORPUS[name].data).broken[:1] == [CORPUS[name].line]


@pytest.mark.parametrize("name", BREAK_THE_HEADER)
def test_the_proved_function_finds_the_flaw_in_a_header(verified, name):
    assert "rejected: the header needs" in verified(CORPUS[name].data).stdout


@pytest.mark.parametrize("name", FLAW_IN_THE_CHAINS)
def test_a_case_that_is_left_out_has_no_flaw_but_in_its_chains(verified, name):
    assert verified(CORPUS[name].data).returncode == 0


GOOD_UPPER_BOUNDS = {
    name: text
    for name, text in (GOOD_IN_FORMAT_2 | GOOD_IN_FORMAT_3 | GOOD_IN_FORMAT_4 | GOOD_IN_FORMAT_5).items()
    if any(kind in text for kind in UPPER_KINDS)
} | {
    "sr": GOOD,
    "worked": WORKED,
    "m2": UPPER,
    "m3": UPPER_M3,
    "m6": certificate(*regimes(6), g=".1 .2 .3 .4 .5"),
    "deepest": deep(200),
    "no-chains": certificate(SR, chains="0"),
}


@pytest.mark.parametrize("name", GOOD_UPPER_BOUNDS)
def test_a_good_certificate_is_proved(verified, name):
    result = verified(GOOD_UPPER_BOUNDS[name])
    assert result.returncode == 0 and ": proved: " in result.stdout


@pytest.mark.parametrize("name", CONSTANTS)
def test_c_is_that_of_the_format_page(verified, name):
    text, c = CONSTANTS[name]
    assert f", with k + {c} t facilities\n" in verified(text).stdout


@pytest.mark.parametrize("name", [name for name, text in GOOD_IN_FORMAT_5.items() if PARTIAL in text])
def test_a_proof_for_some_b_is_refused_under_either_name(verified, name):
    text = GOOD_IN_FORMAT_5[name]
    result = verified(text)
    assert result.returncode == 1 and "covers only some b" in result.stdout and "proved" not in result.stdout
    assert "rejected: the header needs" in verified(text.replace(PARTIAL, "kind schemes")).stdout
