"""A report as LaTeX: a file for each table, a vector PDF for each picture, and a document of them all.

It needs only the packages and fonts of a basic TeX installation.
"""

import re
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from bipoint.report.markup import content
from bipoint.report.markup.content import Block, Code, Document, Strong, Text, runs
from bipoint.report.markup.latex_text import LONGEST_WORD, typeset
from bipoint.report.plotting import encoded

MAIN_FILE = "report.tex"

_PREAMBLE = r"""% Compile with pdflatex. Elsewhere, the tables need the packages array and longtable.
\documentclass[a4paper]{article}
\usepackage[textwidth=480pt,vmargin=2.2cm]{geometry}
\usepackage{array,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\sloppy\pretolerance=-1
\begin{document}"""
# In points, as are the sizes below.
_LINE = 480
# A longer table may break across pages.
_ROWS_KEPT_TOGETHER = 12


class _Size(NamedTuple):
    """A size of type, a generous width for one of its digits, and the space on either side of a cell."""

    command: str
    digit: float
    padding: int

    def room(self, columns: int) -> float:
        """What a line leaves for the text of these columns, in digits."""
        return (_LINE - 1 - 2 * self.padding * (columns - 1)) / self.digit


_SIZES = (
    _Size(r"\small", 4.8, 6),
    _Size(r"\footnotesize", 4.4, 4),
    _Size(r"\scriptsize", 4.1, 3),
    _Size(r"\tiny", 3.5, 2),
)


def files_of(document: Document) -> dict[str, bytes]:
    """By name, with the main file last. The others are named after the heading that they stand under."""
    files: dict[str, bytes] = {}

    def keep(kind: str, suffix: str, data: bytes) -> str:
        stem = "-".join([kind, *re.findall("[a-z0-9]+", heading.lower().replace("'", ""))])
        names = (f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
        files[name := next(name for name in names if name not in files)] = data
        return name

    def set_block(block: Block) -> str:
        match block:
            case content.Heading():
                return rf"\subsection*{{{typeset(block.text)}}}"
            case content.Paragraph():
                return typeset(block.text)
            case content.Verdict():
                return _environment("quote", "\n\n".join([r"\raggedright", *map(typeset, block.paragraphs)]))
            case content.Facts() | content.Table():
                header = block.header if isinstance(block, content.Table) else ()
                return rf"\input{{{keep('table', '.tex', _table(header, block.rows).encode())}}}"
            case content.Definitions():
                items = (rf"\item[{{{typeset(word)}}}] {typeset(meaning)}" for word, meaning in block.rows)
                return _environment("description", "\n".join([r"\small\setlength{\itemsep}{0pt}", *items]))
            case content.Picture():
                return _figure(keep("figure", ".pdf", encoded(block.figure, "pdf")), block.caption)
            case content.Command():
                return _environment("quote", r"\raggedright " + typeset(Code(block.line)))

    heading, body = "certificate", []
    for block in document.blocks:
        heading = block.text if isinstance(block, content.Heading) else heading
        body.append(set_block(block))
    title = rf"\section*{{\raggedright {typeset(document.title)}}}"
    return {**files, MAIN_FILE: "\n\n".join([_PREAMBLE, title, *body, "\\end{document}\n"]).encode()}


def _environment(name: str, body: str, arguments: str = "") -> str:
    return f"\\begin{{{name}}}{arguments}\n{body}\n\\end{{{name}}}"


def _figure(name: str, caption: Text) -> str:
    """It does not float, as floats and long tables can overrun a page that they share."""
    size = r"width=\linewidth,height=0.8\textheight,keepaspectratio"
    picture = rf"\centerline{{\includegraphics[{size}]{{{name}}}}}"
    body = f"{picture}\n\\smallskip\\small {typeset(caption)}"
    return r"\medskip" + _environment("minipage", body, r"{\linewidth}") + r"\medskip"


def _table(header: Sequence[Text], rows: Sequence[Sequence[Text]]) -> str:
    size, columns = _layout(header, rows)
    end = r" \\*" if len(rows) <= _ROWS_KEPT_TOGETHER else r" \\"
    lines = [" & ".join(map(typeset, row)) + end for row in rows]
    if header:
        lines = [
            r"\hline",
            " & ".join(map(typeset, header)) + r" \\",
            r"\hline\endhead\hline\endfoot",
            *lines,
        ]
    table = _environment("longtable", "\n".join(lines), f"[l]{{@{{}}{columns}@{{}}}}")
    spacing = rf"\setlength{{\tabcolsep}}{{{size.padding}pt}}\renewcommand{{\arraystretch}}{{1.15}}"
    return f"{{{size.command}{spacing}\n{table}}}\n"


def _layout(header: Sequence[Text], rows: Sequence[Sequence[Text]]) -> tuple[_Size, str]:
    """The greatest type in which no word has to break, and columns that wrap if the table is too wide."""
    cells = [[*map(_word_widths, row)] for row in ([header, *rows] if header else rows)]
    whole = np.array([[sum(cell) + 0.7 * len(cell) for cell in row] for row in cells])
    least = np.array([[min(max(cell), LONGEST_WORD) for cell in row] for row in cells]).max(axis=0)
    size = next((size for size in _SIZES if least.sum() <= size.room(len(least))), _SIZES[-1])
    if whole.max(axis=0).sum() <= (room := size.room(len(least))):
        return size, "l" * len(least)
    # The header gives way first, and then the widest columns.
    most = whole[bool(header) :].max(axis=0, initial=0)
    choices = (np.maximum(least, np.minimum(most, limit)) for limit in np.linspace(room, 0, 400))
    widths = next((widths for widths in choices if widths.sum() <= room), least)
    shares = widths / widths.sum() * room * size.digit / _LINE
    return size, "".join(rf">{{\raggedright\arraybackslash}}p{{{share:.4f}\linewidth}}" for share in shares)


def _word_widths(cell: Text) -> list[float]:
    """In digits."""
    widths = [0.0]
    for run in runs(cell):
        for sign in run:
            if sign == " ":
                widths.append(0.0)
            elif isinstance(run, Code | Strong):
                widths[-1] += 1.1
            else:
                widths[-1] += 1.6 if sign.isupper() or sign in "mw+" or not sign.isascii() else 1
    return widths
