"""A rectangle of cells whose columns can be called by title or by position."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from unicodedata import normalize

from bipoint.files.columns import MOST_LISTED, abridged
from bipoint.files.typed import located
from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding import as_listed
from bipoint.rounding.formats.entries import Row, Sheet, is_number, is_whole
from bipoint.rounding.formats.request import Doubt
from bipoint.rounding.instance import Floats

_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")
_PLAIN = re.compile(r"[\w.]+")


@dataclass(frozen=True)
class Table:
    """Columns are counted from 0 here, and from 1 for the user. `used` lists those that hold anything."""

    sheet: Sheet
    header: Row | None
    body: list[Row]
    used: list[int]
    doubts: Sequence[Doubt] = ()

    def title(self, column: int) -> str:
        return self.header.cells[column] if self.header else ""

    def label(self, column: int) -> str:
        return self.title(column) or f"column {column + 1}"

    def describe(self, *columns: int) -> str:
        names = [quoted(self.title(at)) if self.title(at) else str(at + 1) for at in columns]
        return f"column {names[0]}" if len(names) == 1 else f"each of the columns {abridged(names)}"

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.body]

    def numbers(self, values: Sequence[int], weights: int | None) -> Floats:
        """The weights, if any, are the last column."""
        return self.sheet.numbers(self.body, values if weights is None else [*values, weights])

    def is_text(self, column: int) -> bool:
        return not any(is_number(row.cells[column]) for row in self.body)

    def is_whole(self, column: int) -> bool:
        return all(map(is_whole, self.cells(column)))

    def count(self, *columns: int) -> int:
        """How many different rows these columns hold."""
        return len(set(zip(*map(self.cells, columns), strict=True)))

    def pairs_up(self, first: int, second: int) -> bool:
        """Whether the first column's names repeat, and the rows hold most of the possible pairs."""
        return 2 * self.count(first, second) > self.count(first) * max(self.count(second), 2)

    def can_name_rows(self, column: int) -> bool:
        return len(set(self.cells(column)) - {""}) == len(self.body)

    def find(self, name: str, flag: str) -> list[int]:
        """The column with this title, or else the columns at a position or in a range such as 2-9."""
        with located(flag):
            for fold in (str, lambda title: normalize("NFC", title).casefold()):
                found = [column for column in self.used if fold(self.title(column)) == fold(name)]
                require(len(found) < 2, f"several columns are titled {quoted(name)}; give a position")
                if found:
                    return found
            if span := _RANGE.fullmatch(name):
                first, last = int(span[1]) - 1, int(span[2] or span[1]) - 1
                if first <= last and first in self.used and last in self.used:
                    return [column for column in self.used if first <= column <= last]
            have = abridged([as_listed(self.label(column)) for column in self.used])
            raise InputError(f"there is no column {quoted(name)}; the file has {have}")

    def spelled(self, columns: Sequence[int]) -> str:
        """The columns as a user would type them after a flag."""
        names, taken = [self.title(at) for at in columns], [self.title(at) for at in self.used]
        if len(names) <= MOST_LISTED and all(_PLAIN.fullmatch(n) and taken.count(n) == 1 for n in names):
            return ",".join(names)
        runs = [[at + 1 for _, at in run] for _, run in groupby(enumerate(columns), lambda p: p[1] - p[0])]
        # A title comes before a position, so beside a column titled 3 the third is 3-3.
        return ",".join(f"{r[0]}-{r[-1]}" if len(r) > 1 or str(r[0]) in taken else str(r[0]) for r in runs)
