"""What a report says, apart from how it is set. `html.py` and `latex.py` each set all of it.

A plain `str` is always text. Only `prose` reads markup, and it is never given a user's words.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Math(str):
    """A formula in Unicode. Letters and digits after `_` are a subscript, as in `γ_A2`."""


class Statement(str):
    """A theorem as `bipoint check` prints it, with its formulas in ASCII."""


class Strong(str):
    """Bold text."""


class Code(str):
    """Text of which every character matters: a file's name, a hash, a flaw."""


Text = str | tuple["Text", ...]


def prose(source: str) -> Text:
    """Formulas stand between dollar signs."""
    return tuple(Math(run) if i % 2 else run for i, run in enumerate(source.split("$")))


def runs(text: Text) -> Iterator[str]:
    if isinstance(text, str):
        yield text
    else:
        for inner in text:
            yield from runs(inner)


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Verdict:
    """`verdict` is that of `Report`."""

    verdict: str
    paragraphs: Sequence[Text]


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[Text, Text]]


@dataclass(frozen=True)
class Definitions:
    rows: Sequence[tuple[Text, Text]]


@dataclass(frozen=True)
class Table:
    """On a screen, a table with a `fold` hides behind those words."""

    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    fold: str | None = None


@dataclass(frozen=True)
class Picture:
    figure: "Figure"
    description: str
    caption: Text


@dataclass(frozen=True)
class Command:
    line: str


Block = Heading | Paragraph | Verdict | Facts | Definitions | Table | Picture | Command


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]


def paragraph(source: str) -> Paragraph:
    return Paragraph(prose(source))


def own_words(block: Block) -> str:
    """All that a reader sees of a block, but for what came from a user."""
    texts: Text
    match block:
        case Heading() | Paragraph():
            texts = block.text
        case Verdict():
            texts = tuple(block.paragraphs)
        case Facts() | Definitions():
            texts = tuple(block.rows)
        case Table():
            texts = (*block.header, *map(tuple, block.rows))
        case Picture():
            texts = (block.description, block.caption)
        case Command():
            texts = ()
    return " ".join(run for run in runs(texts) if not isinstance(run, Code))
