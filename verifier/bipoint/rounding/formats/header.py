"""Which lines of a sheet are data, and which one, if any, holds the titles."""

import re
from collections.abc import Sequence

from bipoint.model.errors import quoted, require
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.entries import Row, Sheet, is_number
from bipoint.rounding.formats.request import Doubt, Remedies, Request
from bipoint.rounding.formats.table import Table

AS_TITLES: Remedies = {"if it holds the titles": {"header": True}}
AS_DATA: Remedies = {"if it is data": {"header": False}}
_MOST_HEADER_LINES = 4


def build_table(sheet: Sheet, request: Request) -> Table:
    rows, has_header, doubts = _without_caption(sheet.rows), request.header, []
    first, *rest = rows
    if has_header is not False and _lacks_corner(rows):
        rows, has_header = [first._replace(cells=["", *first.cells]), *rest], True
        if not rest[0].quoted and first.cells != [row.cells[0] for row in rest]:
            doubts.append(Doubt(f"line {first.line} is one title short, so column 1 is taken for the names"))
    elif rest and len(first.cells) < len(rest[0].cells) and _counts(first.cells, len(rest), len(rest) - 1):
        rows = rest
        doubts.append(Doubt(f"line {first.line} counts the lines that follow, and is skipped"))
    _require_one_header(rows, request)
    rows = _rectangle(rows)
    used = [column for column in range(len(rows[0].cells)) if any(row.cells[column] for row in rows)]
    if has_header is not False and (comment := _header_in_comment(sheet, rows[0], used, request)):
        return Table(sheet, comment, rows, used, doubts)
    if not (has_header or (has_header is None and _starts_with_header(rows, used, request))):
        if has_header is None and request.format != "condensed" and _counts(rows[0].cells, len(rows) - 1):
            suspicion = f"line {rows[0].line} is read as data, but may count the other lines"
            doubts.append(Doubt(suspicion, {"if it is a count": request.skipping(rows[:1]), **AS_DATA}))
        return Table(sheet, None, rows, used, doubts)
    header, *body = rows
    require(bool(body), f"nothing follows the header on line {header.line}")
    header.cells[0] = re.sub(r"^#(?=[^\W\d])", "", header.cells[0])
    return Table(sheet, header, body, used, doubts)


def _counts(cells: Sequence[str], *lines: int) -> bool:
    """Whether the cells are like `n` or `n p`: positive whole numbers, one of them a count of `lines`."""
    positive = all(re.fullmatch("[1-9][0-9]*", cell) for cell in cells)
    return positive and any(str(count) in cells[:2] for count in lines if count > 1)


def is_counter(cells: Sequence[str]) -> bool:
    """Whether the cells count up from 0 or 1."""
    return any(all(cell == str(at) for at, cell in enumerate(cells, start)) for start in (0, 1))


def _without_caption(rows: list[Row]) -> list[Row]:
    """Skip the lines of a single text cell that stand above a wider header."""
    for start, row in enumerate(rows):
        if len(row.cells) > 1 or (row.quoted and _lacks_corner(rows[start : start + 3])):
            return rows[start:]
        if is_number(row.cells[0]):
            break
    return rows


def _lacks_corner(rows: list[Row]) -> bool:
    """Whether the rows have names with no title above them, as R's `write.table` leaves them."""
    header, *body = rows
    if not body or any(len(row.cells) != len(header.cells) + 1 for row in body):
        return False
    names = [row.cells[0] for row in body]
    if len(set(names)) < len(names) or not any(map(is_number, body[0].cells[1:])):
        return False
    if names == header.cells or (header.quoted and body[0].quoted):
        return True
    # Under `name,x,y` the row `a,0,0,5` has a cell too many at its end, not at its start.
    first = header.cells[0]
    if (titles.is_name(first) or titles.is_id(first)) and is_number(body[0].cells[1]):
        return False
    named = not any(map(is_number, names)) or (len(names) > 1 and is_counter(names))
    return named and not any(map(is_number, header.cells))


def _require_one_header(rows: list[Row], request: Request) -> None:
    """Lines with no number, between the first and the data, hold units or more titles."""
    leading = enumerate(rows[1 : _MOST_HEADER_LINES + 1], start=1)
    start = next((at for at, row in leading if any(is_number(c) or c.isdecimal() for c in row.cells)), 1)
    for row in rows[1:start]:
        for column, (cell, below) in enumerate(zip(row.cells, rows[start].cells, strict=False), start=1):
            if cell and is_number(below):
                remedies = {
                    "if it holds units or more titles": request.skipping(rows[1:start]),
                    "if it holds the titles": request.skipping(one for one in rows[:start] if one is not row),
                }
                fault = f"{row.place}, column {column}: {quoted(cell)} is not a number"
                raise request.refusal(f"{fault}, nor is anything else on that line", remedies)


def _rectangle(rows: list[Row]) -> list[Row]:
    """Give every row the width of the first."""
    line, width = rows[0].line, len(rows[0].cells)
    for row in rows:
        count = len(row.cells)
        # A short row may lack a remark, but a file of mostly missing cells is no table.
        require(
            width <= 2 * count <= 2 * width, f"line {row.line} has {count} cells, but line {line} has {width}"
        )
        row.cells.extend([""] * (width - count))
    return rows


def _header_in_comment(sheet: Sheet, first: Row, used: list[int], request: Request) -> Row | None:
    """The titles that `numpy.savetxt` writes as `# x,y`, above a first row that is data."""
    if not any(map(is_number, first.cells)) or titles.is_name(first.cells[used[0]]):
        return None
    for line, text in reversed([comment for comment in sheet.comments if comment[0] < first.line]):
        divided = re.search(r"[,;\t]", text)
        cells = [cell.strip('" ') for cell in text.split(divided[0] if divided else None)]
        documented = list(map(titles.is_documented, cells))
        # Between blanks, titles are hard to tell from a remark.
        delimited = divided and (any(documented) or not is_number(first.cells[0]))
        titled = delimited or all(documented) or titles.coordinates(dict(enumerate(cells)))
        fits = len(cells) == len(first.cells) and not any(map(is_number, cells))
        if fits and (titled or request.header or request.names_a_title):
            return Row(line, cells)
    return None


def _starts_with_header(rows: list[Row], used: list[int], request: Request) -> bool:
    first, second = ([row.cells[column] for column in used] for row in (rows[0], rows[min(1, len(rows) - 1)]))
    texts = [(cell, below) for cell, below in zip(first, second, strict=True) if not is_number(cell)]
    if len(texts) in (0, len(first)) or titles.is_name(first[0]) or request.names_a_title:
        return bool(texts)
    if above_numbers := [cell for cell, below in texts if is_number(below)]:
        # Facilities and pandas' columns have numbers for titles. Elsewhere the text is a number gone wrong.
        numbered = is_counter(first[:2]) if is_number(first[0]) else request.format in ("auto", "distances")
        return numbered or any(map(titles.is_documented, (first[0], *above_numbers)))
    return first[1:] == [row.cells[used[0]] for row in rows[1:]]
