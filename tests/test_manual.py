"""The manual stays short, and each of its links leads to a file, and to a heading in it."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted(
    [*ROOT.glob("*.md")]
    + [
        page
        for folder in ("blends", "certificates", "docs", "formal", "scripts", "verifier")
        for page in (ROOT / folder).rglob("*.md")
    ]
)
MAX_WORDS = 12_000


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ +(.*?) *$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if not re.match(r"[a-z]+:", link):
            name, _, anchor = unquote(link).partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_resolve(page):
    assert broken_links(page) == []


def test_a_broken_link_is_seen(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## The `x`, y\n[a](#the-x-y) [`b`](page.md#z) [c](gone.md)\n```\n# z\n```\n")
    assert broken_links(page) == ["page.md#z", "gone.md"]


def test_the_readme_leads_to_every_page():
    readme = prose(ROOT / "README.md")
    # That page only keeps old links to the proof working.
    pages = {page.name for page in (ROOT / "docs").glob("*.md")} - {"soundness.md"}
    assert [name for name in pages if f"(docs/{name}" not in readme] == []


def test_the_manual_is_short():
    """Keep to the limit by dropping a topic, never by squeezing. The proof and the format are exempt."""
    pages = [ROOT / name for name in ("README.md", "CONTRIBUTING.md", "certificates/README.md")]
    pages += [
        page for page in (ROOT / "docs").glob("*.md") if page.stem not in ("certificate-format", "soundness")
    ]
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in pages) <= MAX_WORDS
