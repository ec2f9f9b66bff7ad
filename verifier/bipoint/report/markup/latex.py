"""A report as LaTeX: the theorem, each table and each picture in a file of its own, and a document of all.

Each of those files can go into an author's paper as it is. A basic TeX installation is enough.
"""

import re
from itertools import count

from bipoint.report import content
from bipoint.report.content import Block, Code, Document, Text
from bipoint.report.markup.latex_table import tabular
from bipoint.report.markup.latex_text import typeset
from bipoint.report.plotting import encoded

MAIN_FILE, THEOREM_FILE = "report.tex", "theorem.tex"

_PREAMBLE = r"""% Compile twice with pdflatex. A paper of your own can take any of the other files as it is.
\documentclass[a4paper]{article}
\usepackage[textwidth=480pt,vmargin=2.2cm]{geometry}
\usepackage{amsthm,graphicx}
\newtheorem{theorem}{Theorem}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\sloppy
\begin{document}"""
_TABLE_NOTE = (
    "% Use \\input, in a table environment or not. Load graphicx, so that a wide table can shrink.\n"
)
_THEOREM_NOTE = (
    "% Use \\input. It takes your theorem environment, if you have one.\n"
    "\\ifdefined\\theorem\\else\\newtheorem{theorem}{Theorem}\\fi\n"
)


def files_of(document: Document) -> dict[str, bytes]:
    """By name, with the main file last. Tables and pictures are named after the heading above them."""
    files: dict[str, bytes] = {}

    def keep(kind: str, suffix: str, data: bytes) -> str:
        stem = "-".join([kind, *re.findall("[a-z0-9]+", heading.lower().replace("'", ""))])
        names = (f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
        files[name := next(name for name in names if name not in files)] = data
        return name

    def label(name: str) -> str:
        return f"{name.partition('.')[0]}:{document.key}"

    def captioned(kind: str, name: str, subject: str, more: Text, body: str, floats: bool = True) -> str:
        caption = rf"\caption{{{typeset((subject, '.', more))}}}\label{{{label(name)}}}"
        parts = f"{caption}\\smallskip\n{body}" if kind == "table" else f"{body}\n{caption}"
        reference = rf"{kind.title()}~\ref{{{label(name)}}}"
        shows = f"\n{reference} shows {typeset(subject[0].lower() + subject[1:])}."
        pointer = f"See {reference}." if isinstance(previous, content.Paragraph) else shows
        if floats:
            return pointer + "\n" + _environment(kind, f"\\centering{parts}", "[!htbp]")
        return f"{pointer}\n\n{{\\makeatletter\\def\\@captype{{{kind}}}\\centering{parts}\\par}}"

    def set_block(block: Block) -> str:
        match block:
            case content.Heading():
                return rf"\subsection*{{{typeset(block.text)}}}"
            case content.Paragraph():
                return typeset(block.text)
            case content.Verdict():
                return _environment("quote", r"\raggedright " + typeset(block.text))
            case content.Theorem():
                body = rf"\label{{{label(THEOREM_FILE)}}}\sloppy {typeset(block.text)}"
                files[THEOREM_FILE] = f"{_THEOREM_NOTE}{_environment('theorem', body)}\n".encode()
                return rf"\input{{{THEOREM_FILE}}}" + "\n" + _environment("proof", typeset(block.proof))
            case content.Facts():
                return rf"\input{{{keep('table', '.tex', (_TABLE_NOTE + tabular((), block.rows)).encode())}}}"
            case content.Table():
                source = tabular(block.header, block.rows)
                name = keep("table", ".tex", (_TABLE_NOTE + source).encode())
                # A float cannot break across pages.
                floats = source.count(r"\begin{tabular}") == 1
                return captioned("table", name, block.caption, "", rf"\input{{{name}}}", floats)
            case content.Definitions():
                items = (rf"\item[{{{typeset(word)}.}}] {typeset(meaning)}" for word, meaning in block.rows)
                return _environment("description", "\n".join([r"\small\setlength{\itemsep}{0pt}", *items]))
            case content.Picture():
                name = keep("figure", ".pdf", encoded(block.figure, "pdf"))
                size = r"width=\linewidth,height=0.8\textheight,keepaspectratio"
                picture = rf"\includegraphics[{size}]{{{name}}}"
                return captioned("figure", name, block.description, (" ", block.caption), picture)
            case content.Command():
                return _environment("quote", r"\raggedright " + typeset(Code(block.line)))
            case content.Reference():
                item = rf"\bibitem[{block.key}]{{{block.key}}} {typeset(block.text)}"
                return _environment("thebibliography", item, f"{{{block.key}}}")

    heading, body = "certificate", ""
    previous: Block | None = None
    for block in document.blocks:
        heading = block.text if isinstance(block, content.Heading) else heading
        # The sentence that points to a float may end the paragraph before it.
        gap = "\n" if isinstance(block, content.Table | content.Picture) else "\n\n"
        body, previous = body + gap + set_block(block), block
    title = rf"\section*{{\raggedright {typeset(document.title)}}}"
    return {**files, MAIN_FILE: f"{_PREAMBLE}\n\n{title}{body}\n\n\\end{{document}}\n".encode()}


def _environment(name: str, body: str, arguments: str = "") -> str:
    return f"\\begin{{{name}}}{arguments}\n{body}\n\\end{{{name}}}"
