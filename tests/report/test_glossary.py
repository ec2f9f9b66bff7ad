import re
import runpy

from bipoint.report.content import Paragraph, runs
from bipoint.report.glossary import TOPICS, glossary
from proof.samples import ROOT

WORDS = [word for topic in TOPICS.values() for word in topic]
NEEDED = (
    "band breakpoint chain blend scheme coin neighbour rank knot site policy route ray price mixture cap "
    "cell leaf range estimate"
)


def defined(text):
    _, definitions = glossary([Paragraph(text)])
    return {name for names, _ in definitions.rows for name in "".join(runs(names)).split(", ")}


def test_the_manuals_glossary_is_current():
    page = runpy.run_path(str(ROOT / "scripts/publish/write_glossary.py"))["page"]()
    advice = "run: python scripts/publish/write_glossary.py docs/glossary.md"
    assert (ROOT / "docs/glossary.md").read_text("utf-8") == page, advice


def test_each_word_is_defined_where_it_is_used():
    for word in [*NEEDED.split(), "forced scheme"]:
        assert word in defined(f"This has a {word}."), word


def test_a_definition_brings_in_the_words_that_it_uses_and_no_others():
    assert defined("Two knots.") >= {"knot", "policy", "site", "route", "neighbour", "backup", "band"}
    assert defined("An estimate.") == {"estimate"}


def test_each_definition_is_made_of_sentences():
    assert [word.name for word in WORDS if not re.fullmatch(r"[A-Z].{20,}\.", word.meaning)] == []
