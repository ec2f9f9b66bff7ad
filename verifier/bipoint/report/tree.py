"""The one walk of a certificate's tree for reports.

The checker's walk builds every cell exactly, which is slow. This one builds none: it remembers the splits
above each leaf, and lets its caller follow whatever it needs down the tree.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple, TypeVar

from bipoint.model.errors import InputError, require
from bipoint.model.sets import Form
from bipoint.proof.cell import MAX_DEPTH, Cell
from bipoint.proof.mixture import PriceCell
from bipoint.proof.reader import read_claim
from bipoint.proof.scheme_reader import parse_cut
from bipoint.proof.stream import Lines
from bipoint.report.content import Block, Facts, Paragraph

LEAF_KINDS = ("polynomial", "interval")
Region = TypeVar("Region")


class Leaf(NamedTuple):
    """`path` has each split from the root down, with 0 for its side ≤ 0 and 1 for its side ≥ 0.

    A split that halves b has the empty form.
    """

    line: int
    kind: str
    text: str
    path: tuple[tuple[Form, int], ...]

    @property
    def depth(self) -> int:
        return len(self.path)


@dataclass
class Census:
    """What a walk has seen of one tree. `counts` has its leaves by kind, and `at_line` the one on `line`."""

    line: int | None = None
    counts: Counter[str] = field(default_factory=Counter)
    halvings: int = 0
    deepest: Leaf | None = None
    at_line: Leaf | None = None
    complete: bool = False

    @property
    def cells(self) -> int:
        """With those that are split, or 0 if the tree breaks off."""
        return 2 * self.counts.total() - 1 if self.complete else 0

    def walk(
        self,
        lines: Lines,
        root: Cell | PriceCell,
        kinds: Sequence[str],
        region: Region,
        narrow: Callable[[Region, Form, int], Region],
    ) -> Iterator[tuple[Leaf, Region]]:
        """Each leaf, as far as the tree can be read, with the `region` that `narrow` has left for it."""
        waiting: list[tuple[tuple[tuple[Form, int], ...], Region]] = [((), region)]
        # Saying what is wrong with the file is the checker's part.
        with suppress(InputError):
            while waiting:
                (path, region), text = waiting.pop(), lines.take()
                if text.startswith("split"):
                    require(len(path) < MAX_DEPTH, "too deep")
                    cut = parse_cut(text, root)
                    self.halvings += not cut
                    waiting += [((*path, (cut, side)), narrow(region, cut, side)) for side in (1, 0)]
                    continue
                leaf = Leaf(lines.number, text.split(None, 1)[0], text, path)
                require(leaf.kind in kinds, "not a leaf")
                self.counts[leaf.kind] += 1
                if self.deepest is None or leaf.depth > self.deepest.depth:
                    self.deepest = leaf
                if leaf.line == self.line:
                    self.at_line = leaf
                yield leaf, region
            self.complete = True


def after_header(file: BinaryIO) -> Lines:
    """The lines of a certificate from its first tree on, for one more pass."""
    file.seek(0)
    lines = Lines(file)
    read_claim(lines)
    return lines


def total_cells(censuses: Sequence[Census], owner: str) -> Block:
    """The trees were read up to the first that breaks off. Each has an `owner`, such as a part."""
    if censuses[-1].complete:
        return Facts(
            [("Cells", f"{sum(tree.cells for tree in censuses):,} in all, counting those that are split")]
        )
    return Paragraph(f"The tree of {owner} {len(censuses)} breaks off. This report shows what could be read.")
