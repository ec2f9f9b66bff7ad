"""The sections for a lower bound on a whole layer."""

from contextlib import suppress
from typing import BinaryIO

from bipoint.files.certificate_text import round_down
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.model.program import Program
from bipoint.proof.certificate import LayerClaim
from bipoint.proof.checker import Obligation, walk
from bipoint.proof.layer import all_breakpoints, box_of
from bipoint.proof.reader import parse_witness
from bipoint.proof.witness import witness_ratio
from bipoint.report.content import Block, Facts, Heading, Math, Paragraph, Picture, Table, paragraph
from bipoint.report.partition.census import take_census
from bipoint.report.partition.instances import witness_blocks
from bipoint.report.partition.layer_figure import draw_boxes
from bipoint.report.partition.slices import View, axis_name
from bipoint.report.tree import after_header

_LEAVES_SHOWN = 5


def layer_sections(claim: LayerClaim, file: BinaryIO, rejected_line: int | None) -> list[Block]:
    deepest: list[Obligation] = []
    rejected, count, complete = None, 0, False
    with suppress(InputError):
        for leaf in walk(after_header(file), all_breakpoints(claim.m)):
            deepest = sorted([*deepest, leaf], key=lambda leaf: -leaf.cell.depth)[:_LEAVES_SHOWN]
            rejected, count = leaf if leaf.number == rejected_line else rejected, count + 1
        complete = True
    text = (
        "Splits divide all choices of breakpoints into cells. Each leaf is one instance, on which SR and "
        "every algorithm must cost at least the bound for every $g$ in the leaf's cell."
    )
    counts = [("Leaves", f"{count:,}"), ("Cells", f"{2 * count - 1:,}, counting those that are split")]
    if not complete:
        text, counts = "The tree breaks off. This report shows what could be read.", counts[:1]
    blocks: list[Block] = [Heading("The tree"), paragraph(text), Facts(counts)]
    if rejected:
        blocks += [Heading("The leaf that the checker stopped at"), _leaves([rejected], claim.m)]
    if deepest and claim.m > 1:
        blocks += [Heading("The cells"), _picture(claim.m, file, deepest[0])]
    if deepest:
        text = "The ratio is exact, rounded down, and holds on the whole cell."
        blocks += [Heading("The deepest leaves"), Paragraph(text), _leaves(deepest, claim.m)]
        with suppress(InputError):
            heading = Heading(f"The instance on line {deepest[0].number}")
            blocks += [heading, *witness_blocks(parse_witness(deepest[0].text, claim.m))]
    return blocks


def _picture(m: int, file: BinaryIO, deepest: Obligation) -> Picture:
    """For each breakpoint against the next: all of their range, and a closer look."""
    corners = deepest.cell.corners
    middle = tuple(sum(corner[t] / corner[0] for corner in corners) / len(corners) for t in range(1, m))
    reach = max(12 * max(float(high - low) for low, high in zip(*box_of(deepest.cell), strict=True)), 0.02)
    near = [(max(0, g - reach), min(1, g + reach)) for g in middle]
    planes: list[tuple[int, ...]] = [(t, t + 1) for t in range(m - 2)]
    views = [
        View(middle, axes, spans)
        for axes in planes or [(0,)]
        for spans in (((0, 1), (0, 1)), (near[axes[0]], near[axes[-1]]))
    ]
    increasing = [tuple((s == t + 1) - (s == t) for s in range(m)) for t in range(1, m - 1)]
    census = take_census(after_header(file), views, [], kinds=("point",), walls=increasing)
    caption = (
        "Cells shrink where the NLP's value nears the bound, so the small ones mark the best breakpoints."
    )
    if m > 3:
        caption += " Each panel is a plane slice through the star."
    return Picture(draw_boxes(views, census.sections), "The cells over the breakpoints", caption)


def _leaves(leaves: list[Obligation], m: int) -> Table:
    header = [*(Math(f"g_{t}") for t in range(1, m)), *(Math(axis_name(axis)) for axis in range(m))]
    rows = [[str(leaf.number), *_row(leaf, m)] for leaf in leaves]
    return Table("Leaves, with their breakpoints and points", ["line", *header, "ratio"], rows)


def _row(leaf: Obligation, m: int) -> list[str]:
    lows, highs = box_of(leaf.cell)
    ranges = [f"{float(low):.7g} to {float(high):.7g}" for low, high in zip(lows, highs, strict=True)]
    try:
        witness = parse_witness(leaf.text, m)
        ratio = round_down(witness_ratio(Program(lows), witness, highs), 7)
    except InputError:
        return ranges + ["?"] * (m + 1)
    return [*ranges, *(f"{float(x):.4g}" for x in witness.point), format_rational(ratio)]
