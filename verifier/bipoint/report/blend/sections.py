"""The sections for a blend that are read off its certificate. `estimates.py` has those that search."""

from collections.abc import Sequence
from contextlib import suppress
from typing import BinaryIO

from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.model.sets import B, C
from bipoint.proof.certificate import BlendClaim, Part
from bipoint.report.blend.estimates import tightest_points, why_blending_helps
from bipoint.report.blend.figures import draw_glue, draw_parts, draw_trees
from bipoint.report.blend.glue import Glue, glue_of
from bipoint.report.content import Block, Heading, Math, Picture, Table, Text, paragraph, prose
from bipoint.report.partition.census import PlaneCensus, busiest_leaf, cell_of, take_census
from bipoint.report.partition.sections import leaf_facts
from bipoint.report.partition.slices import View
from bipoint.report.tree import LEAF_KINDS, after_header, total_cells

_PARTS_SHOWN_OPEN = 16


def blend_sections(claim: BlendClaim, file: BinaryIO, rejected_line: int | None) -> list[Block]:
    views = _views(claim.parts, file)
    lines = after_header(file)
    censuses = [take_census(lines, [view], [], rejected_line) for view in views]
    blocks = [*why_blending_helps(claim), *_parts(claim.parts, censuses)]
    for number, (part, census) in enumerate(zip(claim.parts, censuses, strict=False), start=1):
        if census.at_line:
            heading = Heading(f"The leaf that the checker stopped at, in part {number}")
            blocks += [heading, leaf_facts(census.at_line, part.m)]
    return [*blocks, *_glue(claim), *tightest_points(claim), *_trees(views, censuses)]


def _views(parts: Sequence[Part], file: BinaryIO) -> list[View]:
    """A view for each tree, up to the first that breaks off: what follows that belongs to no known part."""
    lines, views = after_header(file), []
    for part in parts:
        leaf, point = busiest_leaf(lines, part.m), [0.5] * part.m
        with suppress(InputError):
            if leaf:
                vertices = [corner for corner in cell_of(leaf, part.m).corners if corner[0]]
                point = [sum(v[i] / v[0] for v in vertices) / len(vertices) for i in range(1, part.m + 1)]
        views.append(_view_through(point))
        if leaf is None:
            break
    return views


def _view_through(point: Sequence[float]) -> View:
    """The parts' hard points lie close together, so one frame serves nearly all, and they can be compared."""
    b, last = point[0], point[-1]
    if len(point) == 1:
        return View(tuple(point), (0,), ((0, 1), (0, 1)))
    across = (0.5, 0.85) if 0.5 < b < 0.85 else (0, 1)
    return View(tuple(point), (0, len(point) - 1), (across, (0, max(1.2, 1.1 * last))))


def _parts(parts: Sequence[Part], censuses: Sequence[PlaneCensus]) -> list[Block]:
    cells = [*(census.cells for census in censuses), *[0] * (len(parts) - len(censuses))]
    rows = []
    for index, part in enumerate(parts):
        counts = [f"{censuses[index].counts[kind]:,}" for kind in LEAF_KINDS] if cells[index] else ["?", "?"]
        rows.append(
            [
                str(index + 1),
                str(part.m),
                ", ".join(map(format_rational, part.g)) or "none",
                format_rational(part.weight),
                f"{float(min(part.allowances)):.5g} to {float(max(part.allowances)):.5g}",
                *counts,
                f"{cells[index]:,}" if cells[index] else "?",
            ]
        )
    leaves = (f"{kind} leaves" for kind in LEAF_KINDS)
    header = ["part", Math("m"), "breakpoints", "weight", "allowances", *leaves, "cells"]
    listing = Table("The parts of the blend", header, rows, len(parts) > _PARTS_SHOWN_OPEN)
    text = (
        "Each part is a partition of the facilities by $h = g(i)$, with a tree of its own. The tree must "
        "show that SR or one of the part's algorithms keeps within the part's allowances, which take the "
        "place of the bound for each class of clients."
    )
    caption = prose("Each row is one part. Its breakpoints cut the values of $h$ into bands.")
    picture = Picture(draw_parts(parts, cells), "The breakpoints, weight and cells of each part", caption)
    return [Heading("The parts"), paragraph(text), picture, total_cells(censuses, "part"), listing]


def _glue(claim: BlendClaim) -> list[Block]:
    glues = [*glue_of(claim.parts, B), *glue_of(claim.parts, C)]
    text = (
        "A client's nearest facility in $F_1$ has the ratio $h$. Its nearest in $F_2$ lies in B or in C, "
        "and takes over a ratio $h′$ from one of $F_1$. For every such client, and for each of its two "
        "distances, the weighted sum of the parts' allowances must be at most the bound."
    )
    caption = (
        "Each colour is one part's weight times the amount by which its allowance exceeds the bound (stacked "
        "upwards) or falls short of it (downwards). They add up to the black line. Each panel shows the $h′$ "
        "at which that line is highest on average. The dotted line is the greatest sum over all $h′$."
    )
    figure = draw_glue(glues, [float(part.weight) for part in claim.parts], float(claim.bound))
    header = [
        "nearest in",
        "distance",
        "greatest sum (estimate)",
        "bound − sum",
        *map(prose, ("at $h$", "for $h′$")),
    ]
    return [
        Heading("How the allowances add up"),
        paragraph(text),
        Picture(figure, "The parts' allowances along h, against the bound", prose(caption)),
        Table(
            "The greatest sums of allowances", header, [_highest(glue, float(claim.bound)) for glue in glues]
        ),
    ]


def _highest(glue: Glue, bound: float) -> list[Text]:
    total, piece, end, other = glue.highest()
    h, (low, high) = glue.pieces[piece, end], glue.pieces[other]
    return [
        "B" if glue.kind == B else "C",
        Math(f"D_{glue.distance}"),
        f"{total:.8g}",
        f"{bound - total:.2g}",
        f"just above {h:.6g}" if piece and not end else f"{h:.6g}",
        f"{low:.6g} to {high:.6g}",
    ]


def _trees(views: Sequence[View], censuses: Sequence[PlaneCensus]) -> list[Block]:
    if not any(census.sections[0] for census in censuses):
        return []
    caption = (
        "Each outline is the cell of one leaf, and cells shrink where a part comes close to its allowances. "
        "The star is the leaf reached by taking the side with more leaves at every split. For $m ≥ 3$ the "
        "panel is a plane slice through it."
    )
    figure = draw_trees(views, [census.sections[0] for census in censuses])
    return [Heading("Each part's cells"), Picture(figure, "The cells of each part's tree", prose(caption))]
