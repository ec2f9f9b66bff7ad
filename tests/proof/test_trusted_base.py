"""What the trusted base may contain, and which way imports point."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import bipoint
from proof.blend_corpus import GOOD_IN_FORMAT_3
from proof.corpus import GOOD_IN_FORMAT_2
from proof.samples import FROZEN, LOWER, ROUTED, UPPER, WORKED, verdict_on
from proof.scheme_corpus import GOOD_IN_FORMAT_4, GOOD_IN_FORMAT_5

PACKAGE = Path(bipoint.__file__).parent
TRUSTED = sorted([*PACKAGE.glob("model/*.py"), *PACKAGE.glob("proof/*.py")])
LIBRARIES = {"codecs", "collections.abc", "dataclasses", "functools", "hashlib", "io", "itertools", "re"}
LIBRARIES |= {"typing", "zlib"}
NAMES = {"flint": {"fmpq", "fmpz", "fmpq_mat", "fmpz_mat"}, "math": {"gcd"}, "operator": {"mul"}}

# What every referee reads, and what each rule adds. A range with no schemes is a case of "upper".
SHARED = {f"model/{name}" for name in ("__init__", "errors", "numbers", "text", "sets", "costs", "program")}
SHARED |= {f"proof/{name}" for name in ("__init__", "stream", "reader", "certificate", "cell", "checker")}
# It reads the splits of every tree.
SHARED.add("proof/scheme_reader")
NLP_LEAVES = {"model/chains", "proof/interval", "proof/polynomial"}
MIXTURES = {"model/schemes", "model/shape", "proof/mixture"}
RULES = {
    "upper": NLP_LEAVES,
    "blend": NLP_LEAVES | {"proof/blend"},
    "lower": {"model/chains", "proof/witness"},
    "layer": {"model/chains", "proof/witness", "proof/layer"},
    "schemes": MIXTURES,
    # The best published bound leaves some b to the NLP, so its referee reads both rules.
    "headline": MIXTURES | NLP_LEAVES,
}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    """(module, name) for everything imported anywhere in the file; the name is None for `import module`."""
    for node in nodes(path):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names)


@pytest.mark.parametrize("path", TRUSTED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_the_trusted_base_is_exact_and_stands_alone(path):
    for module, name in imports(path):
        inside = module.startswith(("bipoint.model.", "bipoint.proof."))
        assert inside or module in LIBRARIES or name in NAMES.get(module, ()), (module, name)
    for node in nodes(path):
        assert not isinstance(node, ast.Assert), f"line {node.lineno}: python -O removes an assert"
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float | complex))
        assert not (isinstance(node, ast.Name) and node.id in ("float", "eval", "exec", "__import__"))


def lines_of_code(path):
    """Without blank lines, comments and docstrings."""
    texts = (
        node for node in nodes(path) if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )
    docstrings = {number for node in texts for number in range(node.lineno, node.end_lineno + 1)}
    lines = enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
    return sum(line.strip()[:1] not in ("", "#") and number not in docstrings for number, line in lines)


def lines_in(names):
    return sum(lines_of_code(PACKAGE / f"{name}.py") for name in names)


def test_each_trusted_file_is_shared_or_belongs_to_a_rule():
    assert sorted(PACKAGE / f"{name}.py" for name in SHARED.union(*RULES.values())) == TRUSTED


EXAMPLES = {
    "upper": WORKED,
    "blend": GOOD_IN_FORMAT_3["blend-polynomial-c-at-h-0"],
    "lower": LOWER,
    "layer": GOOD_IN_FORMAT_2["layer-halves"],
    "schemes": GOOD_IN_FORMAT_4["schemes-no-tree"],
    "headline": ROUTED,
}


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_runs_only_the_shared_files_and_its_own(rule):
    names, run = {str(path): f"{path.parent.name}/{path.stem}" for path in TRUSTED}, set()
    sys.setprofile(lambda frame, *_: run.add(frame.f_code.co_filename))
    try:
        assert verdict_on(EXAMPLES[rule]).valid
    finally:
        sys.setprofile(None)
    assert {names[file] for file in run & set(names)} - SHARED == RULES[rule]


MOST_LINES = {"upper": 850, "blend": 890, "lower": 780, "layer": 800, "schemes": 940, "headline": 1100}


@pytest.mark.parametrize("rule", RULES)
def test_a_referee_of_one_claim_has_little_to_read(rule):
    assert lines_in(SHARED) < lines_in(SHARED | RULES[rule]) <= MOST_LINES[rule]


def test_the_trusted_base_stays_short_enough_to_read():
    assert sum(map(lines_of_code, TRUSTED)) <= 1200


def test_no_float_arises_while_checking():
    """Dividing one int by another would make a float with none in the source."""
    files, seen = {str(path) for path in TRUSTED}, set()

    def record(frame, event, result):
        if event == "return" and frame.f_code.co_filename in files:
            for value in (result, *frame.f_locals.values()):
                seen.update(map(type, value if isinstance(value, list | tuple) else [value]))

    blends = [text for name, text in GOOD_IN_FORMAT_3.items() if "h-0" in name or "three-m" in name]
    names = (
        "no-tree",
        "halves-of-b-swapped",
        "cap-is-of-the-true-prices",
        "client-of-c-2",
        "f-of-b-backed-by-c-far",
    )
    schemes = [GOOD_IN_FORMAT_4[f"schemes-{name}"] for name in names]
    names = ("routes-rho-of-b-backed-by-c", "routes-rho-with-one-band", "partial-starts-below-0", "c-no-coin")
    schemes += [GOOD_IN_FORMAT_5[name] for name in names]
    sys.setprofile(record)
    try:
        for text in (LOWER, UPPER[:1200], *GOOD_IN_FORMAT_2.values(), *blends):
            verdict_on(text)
        assert all(verdict.valid and verdict.claim.c > 0 for verdict in map(verdict_on, schemes))
    finally:
        sys.setprofile(None)
    assert len(blends) == 3
    assert "fmpq" in {kind.__name__ for kind in seen} and float not in seen


def test_the_check_command_loads_no_solver_and_none_of_the_search():
    command = [sys.executable, "-X", "importtime", "-m", "bipoint", "check", FROZEN / "m2-upper.cert.gz"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0 and run.stdout.startswith("valid")
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "bipoint.proof.checker" in loaded
    assert not loaded & {"numpy", "scipy", "highspy", "bipoint.nlp.landscape", "bipoint.nlp.prover"}
