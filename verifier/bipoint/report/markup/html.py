"""A report as one self-contained HTML page. Pictures are PNG, so its size hardly grows with the proof."""

import base64
import io
import re
from collections.abc import Iterable
from html import escape

from PIL import Image

from bipoint.report import content
from bipoint.report.content import Block, Citation, Code, Document, Math, Picture, Strong, Table, Text, runs
from bipoint.report.plotting import encoded

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 60rem; margin: 0 auto; padding: 1.5rem 1.25rem 4rem }
h1 { font-size: 1.6rem; line-height: 1.25; margin: .5rem 0 1rem; overflow-wrap: anywhere }
h2 { font-size: 1.2rem; margin: 2.25rem 0 .5rem; padding-bottom: .2rem; border-bottom: 1px solid #d5dae1 }
p, dd { overflow-wrap: anywhere }
.verdict { padding: .15rem 1.1rem; border-left: .35rem solid; border-radius: .25rem }
.valid { background: #e9f6ee; border-color: #1a7f45 }
.invalid { background: #fdecea; border-color: #b3261e }
.unchecked { background: #fff6dd; border-color: #a06c00 }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1.5rem }
dt, th, caption, figcaption { color: #525d6b }
dd { margin: 0 }
.words { grid-template-columns: fit-content(25%) 1fr; row-gap: .4rem }
.words dt { color: inherit; font-weight: 600 }
code { font: .88em ui-monospace, monospace; white-space: pre-wrap }
pre { background: #f3f5f8; padding: .5rem .8rem; border-radius: .25rem; overflow-wrap: anywhere }
sub { line-height: 0 }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: .5rem 0 }
th, td { text-align: left; vertical-align: top; padding: .25rem 1.5rem .25rem 0;
         border-bottom: 1px solid #e6e9ee }
th { font-weight: 600 }
figure { margin: 1rem 0 }
img { width: 100%; height: auto }
caption, figcaption { font-size: .9rem; text-align: left }
summary { cursor: pointer }
"""


def page_of(document: Document) -> str:
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            _element("title", document.title),
            f"<style>{_STYLE}</style>\n<main>",
            _element("h1", document.title),
            *map(_block, document.blocks),
            "</main>\n</html>\n",
        ]
    )


def _block(block: Block) -> str:
    match block:
        case content.Heading():
            return _element("h2", block.text)
        case content.Paragraph():
            return _element("p", block.text)
        case content.Verdict():
            return f'<div class="verdict {block.verdict}">{_element("p", block.text)}</div>'
        case content.Theorem():
            texts = [(Strong("Theorem."), " ", block.text), (Strong("Proof."), " ", block.proof)]
            return _elements("p", texts)
        case content.Reference():
            return _element("p", (Citation(block.key), " ", block.text))
        case content.Facts():
            return f"<dl>{_pairs(block.rows)}</dl>"
        case content.Definitions():
            return f'<dl class="words">{_pairs(block.rows)}</dl>'
        case content.Table():
            return _table(block)
        case content.Picture():
            source = "data:image/png;base64," + base64.b64encode(_png(block)).decode()
            image = f'<img alt="{escape(block.description)}" src="{source}">'
            return f"<figure>{image}{_element('figcaption', block.caption)}</figure>"
        case content.Command():
            return _element("pre", Code(block.line))


def _element(name: str, text: Text) -> str:
    return f"<{name}>{''.join(map(_run, runs(text)))}</{name}>"


def _elements(name: str, texts: Iterable[Text]) -> str:
    return "".join(_element(name, text) for text in texts)


def _run(run: str) -> str:
    if isinstance(run, Math):
        return re.sub("_([A-Za-z0-9]+)", r"<sub>\1</sub>", escape(run))
    if isinstance(run, Citation):
        return f"[{escape(run)}]"
    if isinstance(run, Strong):
        return f"<strong>{escape(run)}</strong>"
    return f"<code>{escape(run)}</code>" if isinstance(run, Code) else escape(run)


def _pairs(rows: Iterable[tuple[Text, Text]]) -> str:
    return "".join(_element("dt", name) + _element("dd", value) for name, value in rows)


def _table(table: Table) -> str:
    head = f"<thead><tr>{_elements('th', table.header)}</tr></thead>"
    body = "".join(f"<tr>{_elements('td', row)}</tr>" for row in table.rows)
    caption = "" if table.folded else _element("caption", f"{table.caption}.")
    shown = f'<div class="scroll"><table>{caption}{head}<tbody>{body}</tbody></table></div>'
    return f"<details>{_element('summary', table.caption)}{shown}</details>" if table.folded else shown


def _png(picture: Picture) -> bytes:
    """With a palette, which makes the file about a third of the size."""
    image, small = Image.open(io.BytesIO(encoded(picture.figure, "png"))).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "PNG")
    return small.getvalue()
