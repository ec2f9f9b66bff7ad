"""Delimited text as spreadsheets and scripts write it, split into cells and numbers."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding.instance import Floats

_NUMBER = re.compile(r"[-+]?(?:(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?|nan|inf|infinity)", re.I)
_FENCE = re.compile(r"(?m)^ {0,3}(?:`{3,}|~{3,}) ?\w*[ \t]*$")
_MARKDOWN_RULE = re.compile(r"(?m)^(?=.*\|)(?=.*(?:--|:-))[-:| \t]+$")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Row(NamedTuple):
    """`quoted` says that the first cell stood in quotes."""

    line: int
    cells: list[str]
    quoted: bool = False
    called: str = "line"

    @property
    def place(self) -> str:
        return f"{self.called} {self.line}"


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. A blank `delimiter` stands for any run of white space.

    `comments` holds the number and the text of each line that starts with `# `.
    """

    rows: list[Row]
    delimiter: str
    comments: Sequence[tuple[int, str]] = ()

    def numbers(self, rows: Sequence[Row], columns: Sequence[int]) -> Floats:
        mark = self._decimal_mark(rows, columns)
        values = np.empty((len(rows), len(columns)))
        for target, row in zip(values, rows, strict=True):
            cells = [row.cells[column] for column in columns]
            if mark == ",":
                cells = [cell.translate({ord(","): ".", ord("."): ","}) for cell in cells]
            try:
                target[:] = [float(cell.replace("−", "-").replace("_", "?")) for cell in cells]
            except ValueError:
                raise _number_error(row, columns, mark) from None
        return values

    def _decimal_mark(self, rows: Sequence[Row], columns: Sequence[int]) -> str:
        """A comma if some number can only be read that way. 1,234 alone could be either, and is refused."""
        # Where semicolons part the cells, a point may group thousands too.
        for mark in ",." if self.delimiter == ";" else ",":
            fault = ""
            for row, cell in ((one, one.cells[i]) for one in rows for i in columns if mark in one.cells[i]):
                if is_number(cell) and not _GROUPED.fullmatch(cell):
                    return mark
                if is_number(cell) and not fault:
                    fault = f"{row.place}: {quoted(cell)} could be a decimal or have a thousands separator; "
                    fault += f"write {cell.replace(mark, '')} or {cell}0"
            require(not fault, fault)
        return "."


def is_number(cell: str) -> bool:
    return len(cell) < 400 and bool(_NUMBER.fullmatch(cell.replace("−", "-")))


def is_whole(cell: str) -> bool:
    """Also for 12.0 and 1.2e+01, as a table of floats holds its identifiers."""
    return is_number(cell) and float(cell.replace("−", "-").replace(",", ".")).is_integer()


def _number_error(row: Row, columns: Sequence[int], mark: str) -> InputError:
    other = "." if mark == "," else ","
    column = next(at for at in columns if not is_number(row.cells[at]) or other in row.cells[at])
    cell = row.cells[column]
    if is_number(cell):
        fault = f"{quoted(cell)} does not use the decimal mark {mark!r} of the other numbers"
    else:
        fault = f"{quoted(cell)} is not a number" if cell else "a number is missing"
    return InputError(f"{row.place}, column {column + 1}: {fault}")


def tidy(cell: str) -> str:
    return " ".join(cell.split())


def listed(names: str | Iterable[object], label: str) -> list[str]:
    """Names that a user gives as a list, or as one line of CSV."""
    if isinstance(names, str):
        try:
            rows = list(csv.reader(names.splitlines(), skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"{label}: {error}") from None
        names = [cell for row in rows for cell in row if cell.strip()]
    require(isinstance(names, Iterable), f"{label} must be a list of names")
    return [tidy(str(name)) for name in names]


def plain_text(text: str, skip: Sequence[str]) -> str:
    """Without editors' marks, Markdown's fences and the lines of `skip`. Nothing in it upsets a terminal."""
    lines = text.replace("\ufeff", "").rstrip("\x1a").split("\n")
    for name in skip:
        number = int(name) if re.fullmatch("[0-9]{1,9}", name) else 0
        require(1 <= number <= len(lines), f"--skip: the file has no line {quoted(name)}")
        lines[number - 1] = ""
    text = _FENCE.sub("", "\n".join(lines))
    if unreadable := re.search(r"[\0-\x08\x0e-\x1f\x7f-\x9f\ufffd]", text):
        line = text.count("\n", 0, unreadable.start()) + 1
        raise InputError(f"line {line} is not plain UTF-8 or UTF-16: it holds U+{ord(unreadable[0]):04X}")
    return text


def split_sheet(text: str) -> Sheet:
    """Drops blank lines, comments, a spreadsheet's `sep=` line, Markdown's rules and empty last cells."""
    lines = text.split("\n")
    comments = [(at, line[2:].strip().rstrip(",;")) for at, line in enumerate(lines, 1) if line[:2] == "# "]
    text = re.sub(r"(?m)^#(?: .*)?$|\A\"?sep=.\"?$", "", text)
    # NetworkX writes an edge as `a b {'weight': 4}`.
    text = re.sub(r"(?m)\{'weight': ([^\s,{}]+)\}$", r"\1", text)
    text, rules = _MARKDOWN_RULE.subn("", text)
    delimiter = "|" if rules and "|" in text else _delimiter(text)
    if delimiter == " ":
        text = re.sub(r"[^\S\n]", " ", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for record in reader:
            cells = list(map(tidy, record))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells, lines[reader.line_num - 1].lstrip().startswith('"')))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    require(bool(rows), "the file is empty")
    return Sheet(rows, delimiter, comments)


def _delimiter(text: str) -> str:
    """The first of tab, semicolon and comma that most of the first lines have, or else a blank."""
    lines = [re.sub(r'"[^"]*"', "_", match[0]).strip() for match in islice(re.finditer(r"\S.*", text), 9)]
    for delimiter in "\t;,":
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            # Tabs may merely pad the columns of a file that commas or blanks divide.
            if delimiter == "\t" and all(re.search(r"[,;]\t|\t\t", line) for line in lines):
                continue
            return delimiter
    return " "
