"""What a report says, apart from how it is set. `markup/` sets all of it as HTML, and as LaTeX.

A plain `str` is always text. Only `prose` reads markup, and it is never given a user's words.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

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


class Citation(str):
    """The key of a `Reference`."""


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


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: Text


class Verdict(NamedTuple):
    """`verdict` is that of `Report`."""

    verdict: str
    text: Text


class Theorem(NamedTuple):
    """Its `text` stands alone, so that a paper can take it over."""

    text: Text
    proof: Text


class Facts(NamedTuple):
    rows: Sequence[tuple[Text, Text]]


class Definitions(NamedTuple):
    rows: Sequence[tuple[Text, Text]]


class Table(NamedTuple):
    """On a screen, a `folded` table hides behind its caption."""

    caption: str
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    folded: bool = False


class Picture(NamedTuple):
    figure: "Figure"
    description: str
    caption: Text


class Command(NamedTuple):
    line: str


class Reference(NamedTuple):
    key: str
    text: Text


Block = Heading | Paragraph | Verdict | Theorem | Facts | Definitions | Table | Picture | Command | Reference


class Document(NamedTuple):
    """`key` tells the labels of two reports apart, if one paper takes from both."""

    title: str
    key: str
    blocks: Sequence[Block]


def paragraph(source: str) -> Paragraph:
    return Paragraph(prose(source))


def words_of(block: Block) -> str:
    """All that a reader sees of a block, but for what came from a user."""
    texts: Text
    match block:
        case Heading() | Paragraph() | Verdict():
            texts = block.text
        case Theorem():
            texts = (block.text, block.proof)
        case Facts() | Definitions():
            texts = tuple(block.rows)
        case Table():
            texts = (block.caption, *block.header, *map(tuple, block.rows))
        case Picture():
            texts = (block.description, block.caption)
        case Command() | Reference():
            texts = ()
    return " ".join(run for run in runs(texts) if not isinstance(run, Code))
