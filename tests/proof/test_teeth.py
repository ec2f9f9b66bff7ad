"""The corpus has teeth: spoil the checker in any one place, and some bad certificate shows it."""

import ast
import builtins
import io
from functools import cache
from pathlib import Path
from types import ModuleType

import pytest

import bipoint
from proof import slips
from proof.blend_corpus import BAD_BLENDS, GOOD_IN_FORMAT_3
from proof.corpus import CORPUS
from proof.route_corpus import CONSTANTS, TWINS
from proof.scheme_builders import CLIENT_FAILS, RAY_FAILS
from proof.scheme_corpus import BAD_SCHEMES, GOOD_IN_FORMAT_4, GOOD_IN_FORMAT_5

PACKAGE = Path(bipoint.__file__).parent
SOURCES = {
    f"{folder}.{path.stem}": path.read_text(encoding="utf-8")
    for folder in ("model", "proof")
    for path in sorted((PACKAGE / folder).glob("[a-z]*.py"))
}

# Without one of these, the file still fails a later test or stops the checker with an exception.
# Every other test is all that stands between some bad certificate and "valid".
ONLY_FOR_THE_MESSAGE = [
    "exactly one ':'",
    "is not a set for m=",
    "must end with C1 open",
    "is not a number such as",
    "still has no leaf",
    "expected a split or a leaf",
    "weight, family, sets",
    "m must lie between",
    "after the compressed stream",
    "number lies outside",
    "file ends before",
    "compressed data is damaged",
    "bi-point cost is zero",
    "an allowance is negative",
    "two terms for each scheme",
    # These two also bind a name. Slips weaken them in turn.
    "a coin must lie strictly",
    "unknown or out of order",
]


def rejections(tree):
    """Every statement that can reject a certificate: a call of `require`, or a `raise`."""
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Raise)
        or (isinstance(node, ast.Expr) and ast.unparse(node).startswith("require("))
    ]


SITES = [
    pytest.param(module, node, id=f"{module}:{node.lineno}")
    for module, source in SOURCES.items()
    if module != "model.errors"
    for node in rejections(ast.parse(source))
]


@cache
def compiled(source):
    return compile(source, "<trusted base>", "exec")


def checker_from(sources):
    """`check_certificate` from a private copy of the trusted base."""

    @cache
    def load(name):
        module = ModuleType(name)
        module.__builtins__ = vars(builtins) | {"__import__": importer}
        exec(compiled(sources[name.removeprefix("bipoint.")]), vars(module))
        return module

    def importer(name, *arguments):
        return load(name) if name.startswith("bipoint.") else __import__(name, *arguments)

    return load("bipoint.proof.checker").check_certificate


def outcomes(sources, suspect="", corpus=CORPUS):
    """How each case fares, beginning with those whose reason appears in `suspect`, and the quick ones."""
    check = checker_from(sources)

    def place(case):
        return case.reason not in suspect, case.reason in (CLIENT_FAILS, RAY_FAILS), len(case.data)

    for case in sorted(corpus.values(), key=place):
        try:
            verdict = check(io.BytesIO(case.data), case.mapper)
        except Exception:
            yield "crashed"
        else:
            yield "accepted" if verdict.valid else "right" if case.reason in verdict.reason else "misnamed"


def test_the_unspoilt_copy_gets_every_case_right():
    assert set(outcomes(SOURCES)) == {"right"}


def test_the_search_for_tests_misses_none():
    text = "".join(source for module, source in SOURCES.items() if module != "model.errors")
    assert len(SITES) == text.count("require(") + text.count("raise ") > 40
    for message in ONLY_FOR_THE_MESSAGE:
        assert sum(message in ast.unparse(site.values[1]) for site in SITES) == 1, message


@pytest.mark.parametrize(("module", "node"), SITES)
def test_every_test_of_the_checker_is_needed(module, node):
    lines = SOURCES[module].split("\n")
    removed = "\n".join(lines[node.lineno - 1 : node.end_lineno])
    lines[node.lineno - 1 : node.end_lineno] = [" " * node.col_offset + "pass"]
    results = outcomes(SOURCES | {module: "\n".join(lines)}, removed)
    if any(message in removed for message in ONLY_FOR_THE_MESSAGE):
        assert any(result != "right" for result in results)
    else:
        assert "accepted" in results


def with_slip(module, right, wrong):
    assert SOURCES[module].count(right) == 1
    return SOURCES | {module: SOURCES[module].replace(right, wrong)}


@pytest.mark.parametrize(("module", "right", "wrong"), slips.SLIPS)
def test_a_slip_in_the_checker_lets_a_bad_certificate_through(module, right, wrong):
    assert "accepted" in outcomes(with_slip(module, right, wrong))


@pytest.mark.parametrize(("module", "right", "wrong"), slips.BLEND_SLIPS)
def test_a_slip_in_the_rules_of_blends_lets_a_bad_blend_through(module, right, wrong):
    assert "accepted" in outcomes(with_slip(module, right, wrong), corpus=BAD_BLENDS)


BAD_IN_FORMAT_5 = {name: case for name, case in BAD_SCHEMES.items() if name in TWINS}
BAD_IN_FORMAT_4 = {name: case for name, case in BAD_SCHEMES.items() if name not in TWINS}
# Each list of slips, the cases that must show them, and the reason of those to try first, which saves time.
ON_SCHEMES = [
    (slips.SCHEME_SLIPS, BAD_IN_FORMAT_4, ""),
    (slips.CLIENT_SLIPS, BAD_IN_FORMAT_4, CLIENT_FAILS),
    (slips.RAY_SLIPS, BAD_IN_FORMAT_4, RAY_FAILS),
    (slips.FORMAT_5_SLIPS, BAD_IN_FORMAT_5, ""),
    (slips.ROUTED_CLIENT_SLIPS, BAD_IN_FORMAT_5, CLIENT_FAILS),
    (slips.ROUTED_RAY_SLIPS, BAD_IN_FORMAT_5, RAY_FAILS),
]


@pytest.mark.parametrize(
    ("module", "right", "wrong", "corpus", "reason"),
    [(*slip, corpus, reason) for some, corpus, reason in ON_SCHEMES for slip in some],
)
def test_a_slip_in_the_rules_of_schemes_lets_bad_schemes_through(module, right, wrong, corpus, reason):
    assert "accepted" in outcomes(with_slip(module, right, wrong), reason, corpus)


@pytest.mark.parametrize(
    ("module", "right", "wrong", "good"),
    [(*slip, GOOD_IN_FORMAT_3) for slip in slips.TOO_STRICT]
    + [(*slip, GOOD_IN_FORMAT_4) for slip in slips.TOO_STRICT_ON_SCHEMES]
    + [(*slip, GOOD_IN_FORMAT_5) for slip in slips.TOO_STRICT_ON_FORMAT_5],
)
def test_a_checker_that_asks_too_much_rejects_a_good_twin(module, right, wrong, good):
    check = checker_from(with_slip(module, right, wrong))
    texts = sorted(set(good.values()), key=len)
    assert not all(check(io.BytesIO(text.encode())).valid for text in texts)


@pytest.mark.parametrize(("module", "right", "wrong"), slips.SLIPS_IN_C)
def test_a_slip_in_c_shows_on_some_good_certificate(module, right, wrong):
    check = checker_from(with_slip(module, right, wrong))
    assert any(check(io.BytesIO(text.encode())).claim.c != c for text, c in CONSTANTS.values())
