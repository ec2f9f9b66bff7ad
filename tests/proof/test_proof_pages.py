"""The pages of docs/proof/ agree with Coq, with the source that cites them, and with the checker."""

import re
from itertools import product

import pytest
from flint import fmpq

from bipoint.model.schemes import share_of_k
from bipoint.model.sets import B, dot, parse_set
from bipoint.model.shape import Shape, Site
from bipoint.proof.mixture import PriceCell
from proof.samples import ROOT, second_accepts, verdict_on

FOLDER = ROOT / "docs/proof"
PAGES = {page.name: page.read_text(encoding="utf-8") for page in sorted(FOLDER.glob("*.md"))}
NUMBERED = r"(?:Definition|Lemma|Theorem) \d+\.\d+"
TWIN = r"\[`(\w+)`\]\(([^)]+\.v)\)"
SECTIONS = {
    found[1]: (name, found[2])
    for name, text in PAGES.items()
    for found in re.finditer(rf"^## ({NUMBERED})\.(.*?)(?=^## |\Z)", text, re.MULTILINE | re.DOTALL)
}
EXAMPLE = re.search(r"```certificate\n(.*?)```", PAGES["example.md"], re.DOTALL)[1]
RANKS = ["first", "second", "neither"]


def missing_twins(text):
    """The names that are linked to a Coq file which does not state them."""
    missing = []
    for name, path in re.findall(TWIN, text):
        code = re.sub(r"\(\*.*?\*\)", "", (FOLDER / path).read_text(encoding="utf-8"), flags=re.DOTALL)
        if not re.search(rf"\b(Lemma|Theorem|Corollary|Definition|Record) {name}(?![\w'])", code):
            missing.append(name)
    return missing


@pytest.mark.parametrize("name", PAGES)
def test_every_twin_is_in_its_coq_file(name):
    assert len(re.findall(TWIN, PAGES[name])) == len(re.findall(r"`\]\([^)]+\.v\)", PAGES[name]))
    assert missing_twins(PAGES[name]) == []


def test_a_twin_that_is_gone_is_seen():
    names = ("cost_is_gone", "bipoint_round", "bipoint_rounding")
    links = " ".join(f"[`{name}`](../../formal/Statement.v)" for name in names)
    assert missing_twins(links) == ["cost_is_gone", "bipoint_round"]


def test_every_lemma_has_a_twin_or_says_that_it_has_none():
    lemmas = {title: text for title, (_, text) in SECTIONS.items() if not title.startswith("Definition")}
    assert len(lemmas) > 30
    assert [title for title, text in lemmas.items() if not re.search(rf"{TWIN}|\*\*Not in Coq", text)] == []


def test_each_page_numbers_its_sections_in_order():
    for name, text in PAGES.items():
        numbers = [title.split()[1] for title in re.findall(rf"^## ({NUMBERED})", text, re.MULTILINE)]
        assert numbers == [f"{name.split('-')[0]}.{place}" for place in range(1, len(numbers) + 1)]


def test_every_citation_has_its_section():
    folders = ("model", "proof", "rounding/theorem")
    sources = [path for folder in folders for path in (ROOT / "verifier/bipoint" / folder).glob("*.py")]
    text = " ".join([*PAGES.values(), *(path.read_text(encoding="utf-8") for path in sources)])
    cited = set(re.findall(rf"(?<!paper's ){NUMBERED}", " ".join(text.split())))
    assert cited == set(SECTIONS)
    for title, page in re.findall(rf"\[({NUMBERED})\]\(([^)]+)\)", text):
        assert SECTIONS[title][0] == page


def table(heading):
    """The rows of the example's table whose first line starts so."""
    lines = re.search(rf"^\| {re.escape(heading)}.*?\n\n", PAGES["example.md"], re.MULTILINE | re.DOTALL)[0]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines.strip().split("\n")[2:]]


@pytest.fixture(scope="module")
def leaf():
    """The example's claim, and for each knot the weight and `Terms` of each scheme in its first leaf."""
    claim = verdict_on(EXAMPLE).claim
    head, *terms = re.search(r"^mixture (.*)", EXAMPLE, re.MULTILINE)[1].split(";")
    assert terms[:2] == terms[2:]
    policies = [[], []]
    for knot, (term, layout) in product((0, 1), zip(terms, Shape(claim.ranges[0]).layouts, strict=False)):
        weight, *chances = map(int, term.split())
        in_b, in_c = ([chances[place] for place in layout.places[Site(index, knot)]] for index in (1, 2))
        assert in_b == in_c
        policies[knot].append((weight, [1, *(fmpq(chance, int(head)) for chance in in_b)]))
    return claim, policies


def test_both_checkers_accept_the_example_and_it_is_tight():
    verdict = verdict_on(EXAMPLE)
    assert verdict.valid and second_accepts(EXAMPLE)
    assert f"= {verdict.claim.c}$" in PAGES["example.md"]
    for right, wrong in (("bound 2", "bound 1.999"), ("split 1 -2", "split 1000 -2001")):
        assert not verdict_on(EXAMPLE.replace(right, wrong)).valid


def test_the_example_reads_its_leaf_rightly(leaf):
    for row, by_knot in zip(table("scheme | weight"), zip(*leaf[1], strict=True), strict=True):
        assert row[1] == f"${by_knot[0][0]}$"
        listed = [[f"$c_{n} = {chance}$" for n, chance in enumerate(terms[1:], 1)] for _, terms in by_knot]
        assert row[2:] == [", ".join(chances) for chances in listed]


def test_the_clients_of_the_example(leaf):
    claim, policies = leaf
    (setting,), rows = claim.ranges, []
    allowed = claim.bound * sum(weight for weight, _ in policies[0])
    for vertex in zip(*(Shape(setting).clients(Site(B, knot)) for knot in (0, 1)), strict=True):
        for client in vertex:
            costs = [scheme.cost(setting.g, client) for scheme in setting.schemes]
            sums = [
                sum(y * dot(terms, cost) for (y, terms), cost in zip(policy, costs, strict=True))
                for policy in policies
            ]
            limits = [allowed * ((1 - b) * client.d1 + b * client.d2) for b in (setting.low, setting.high)]
            rows.append([RANKS[client.rank], *map(str, (client.q, client.d1, client.d2, *sums, *limits))])
    assert table("rank | $q$") == rows


def test_the_rays_of_the_example(leaf):
    claim, policies = leaf
    (setting,), rows = claim.ranges, []
    corners = PriceCell.root(setting).split((1, -2))[0].cone.corners[::-1]
    assert corners == ((2, 1), (0, 1))
    for names, knot, b in product(("A1 B1", "C1"), (0, 1), (setting.low, setting.high)):
        ray = tuple(parse_set(name, 1) for name in names.split())
        assert ray in Shape(setting).rays
        share = sum(share_of_k(index, b) for index in ray)
        counts = [
            sum(dot(terms, scheme.count(index)) for index in ray)
            for scheme, (_, terms) in zip(setting.schemes, policies[knot], strict=True)
        ]
        excess = [y * (count - share) for (y, _), count in zip(policies[knot], counts, strict=True)]
        rows.append([names, *map(str, (knot, b, share, *counts, *(dot(at, excess) for at in corners)))])
    assert table("ray | knot") == rows
