"""A table as a plain `tabular`, which needs no package and fits the line on which it lands.

That line may be a page's or a column's, so TeX makes the last choices: the size of the type, and the widths
of the columns that can wrap. Widths here are generous estimates, in ems.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np

from bipoint.report.content import Math, Text, runs
from bipoint.report.markup.latex_text import LONGEST_WORD, stretches, typeset

# The space between two columns.
_GAP = 1.0
# Smaller type is better than breaking a cell of the body that is no wider than this.
_SHORT_CELL = 8.0
_LONGEST_LINE = 100.0
# A table of more lines is cut into several, between which a page or a column may end.
_MOST_LINES = 34

_TABULAR = r"""\begingroup\small
\ifdim\linewidth<%(roomy).1fem\footnotesize\fi\ifdim\linewidth<%(roomy).1fem\scriptsize\fi
\setlength{\tabcolsep}{%(padding).1fem}\renewcommand{\arraystretch}{1.15}\providecommand{\resizebox}[3]{#3}%%
%(slack)s\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{@{}%(columns)s@{}}
%(body)s
\end{tabular}}\endgroup%%
"""
# What the line leaves for the columns that wrap, beyond their least widths, up to what they can use.
_SLACK = r"""\edef\slack{\the\dimexpr\linewidth-%.1fem\relax}%%
\ifdim\slack<0pt\def\slack{0pt}\fi\ifdim\slack>%.1fem\def\slack{%.1fem}\fi
"""


def tabular(header: Sequence[Text], rows: Sequence[Sequence[Text]]) -> str:
    """The header may be empty. With graphicx loaded, a table too wide even in small type is scaled down."""
    words = [[*map(_word_widths, row)] for row in ([header, *rows] if header else rows)]
    whole = np.array([[sum(cell) + 0.35 * (len(cell) - 1) for cell in row] for row in words])
    body = whole[bool(header) :]
    least = np.array([[max(cell) for cell in row] for row in words]).max(axis=0)
    least = np.maximum(least, np.minimum(body.max(axis=0, initial=0), _SHORT_CELL))
    wanted = (whole.max(axis=0) - least).round(1).clip(0, _LONGEST_LINE)
    needed, usable = least.sum() + _GAP * (len(least) - 1) + 0.1, wanted.sum()
    columns = "".join(
        rf"p{{\dimexpr{width:.2f}em+\slack*{int(1000 * more / usable)}/1000}}" if more else "l"
        for width, more in zip(least, wanted, strict=True)
    )

    def line(row: Sequence[Text]) -> str:
        cells = (r"\raggedright " * bool(more) + typeset(c) for c, more in zip(row, wanted, strict=True))
        return " & ".join(cells) + r" \tabularnewline"

    settings = {"roomy": needed + min(usable, _SHORT_CELL), "padding": _GAP / 2, "columns": columns}
    settings["slack"] = _SLACK % (needed, usable, usable) if usable else ""
    top, bottom = ([r"\hline", line(header), r"\hline"], [r"\hline"]) if header else ([], [])
    # A cell that wraps is taken to get about twice its least width.
    lines = np.ceil(body / (2 * least + 0.1)).max(axis=1, initial=1).sum()
    step = max(1, ceil(len(rows) / max(1, ceil(lines / _MOST_LINES))))
    parts = ([*top, *map(line, rows[i : i + step]), *bottom] for i in range(0, len(rows) or 1, step))
    return "\\par\\medskip\n".join(_TABULAR % {**settings, "body": "\n".join(part)} for part in parts)


def _word_widths(cell: Text) -> list[float]:
    """The widths of the stretches within which a line cannot break."""
    widths = [0.0]
    for run in runs(cell):
        whole = isinstance(run, Math) and len(run) <= LONGEST_WORD
        parts = [run] if whole else [part for word in run.split(" ") for part in stretches(word)]
        first, *others = (sum(map(_width, part)) for part in parts)
        widths[-1:] = [widths[-1] + first, *others]
    return widths


def _width(sign: str) -> float:
    return 1.0 if sign in "mMW+=%" or not sign.isascii() else 0.8 if sign.isupper() or sign == "w" else 0.53
