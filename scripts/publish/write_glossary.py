"""Write the manual's glossary from the words that the reports define.

python scripts/publish/write_glossary.py docs/glossary.md
"""

import argparse
import re
import textwrap
from pathlib import Path

from bipoint.files.atomic import write_text
from bipoint.report.glossary import SETTING, TOPICS

NOTICE = "<!-- scripts/publish/write_glossary.py writes this from verifier/bipoint/report/glossary.py. -->"


def wrapped(source: str, indent: str = "") -> str:
    """The manual has no markup for formulas, and writes F1 and D1 without a subscript."""
    plain = re.sub(r"\b([FD])_", r"\1", source.replace("$", ""))
    return textwrap.fill(plain, 120, subsequent_indent=indent, break_on_hyphens=False)


def page() -> str:
    blocks = [NOTICE, "# Glossary", wrapped(SETTING)]
    for topic, words in TOPICS.items():
        entries = (wrapped(f"- **{word.name}.** {word.meaning}", "  ") for word in words)
        blocks += [f"## {topic}", "\n".join(entries)]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    write_text(parser.parse_args().output, page())
