"""The sections for an upper or a lower bound on one partition."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from bipoint.files.certificate_text import round_down
from bipoint.lp.highs import SolverError
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.model.program import Program
from bipoint.model.sets import members, set_name
from bipoint.nlp.landscape.ascent import LARGEST_GAMMA, Maximum
from bipoint.nlp.landscape.instance import binding_at, labelled
from bipoint.nlp.landscape.objective import decimal_places
from bipoint.nlp.landscape.point import solve_point
from bipoint.nlp.landscape.tables import Tables, tables_of
from bipoint.proof.certificate import Claim
from bipoint.proof.reader import read_witness
from bipoint.proof.stream import Lines
from bipoint.proof.witness import witness_ratio
from bipoint.report.content import (
    Block,
    Code,
    Facts,
    Heading,
    Math,
    Paragraph,
    Picture,
    Table,
    Text,
    paragraph,
    prose,
)
from bipoint.report.partition.census import PlaneCensus, Section, cell_of, take_census
from bipoint.report.partition.figure import Panel, draw
from bipoint.report.partition.instances import BINDING_HEADER, binding_rows, instance_blocks, witness_blocks
from bipoint.report.partition.slices import View, axis_name, highest_maxima, sample, solvable, views_through
from bipoint.report.tree import LEAF_KINDS, Leaf

MAXIMUM_MARK = "hardest point found"
_CHAINS_SHOWN_OPEN = 30


def upper_bound_sections(claim: Claim, lines: Lines, rejected_line: int | None) -> list[Block]:
    m, tables = claim.program.m, tables_of(claim.program)
    maxima = highest_maxima(tables, claim.weight) if solvable(tables) else []
    points = [point.tolist() for _, point in maxima]
    views = views_through(points[0] if points else [0.5] * m)
    census = take_census(lines, views, points, rejected_line)
    blocks: list[Block] = [Heading("The tree"), *_tree(census)]
    if census.at_line:
        blocks += [Heading("The leaf that the checker stopped at"), leaf_facts(census.at_line, m)]
    caption = "Each outline is the cell of one leaf. Cells shrink where the value nears the bound."
    blocks += _picture(claim, tables, views, census.sections, MAXIMUM_MARK, caption)
    if maxima:
        blocks += [*_tightest(claim, maxima, census), *_at_point(tables, points[0], with_instance=True)]
    if census.deepest:
        blocks += [Heading("The deepest leaf"), leaf_facts(census.deepest, m)]
    return blocks + _algorithms(claim.program)


def lower_bound_sections(claim: Claim, lines: Lines) -> list[Block]:
    heading, tables = Heading("The instance"), tables_of(claim.program)
    try:
        witness = read_witness(lines.take, claim.program.m)
        ratio = witness_ratio(claim.program, witness)
    except InputError as error:
        flaw = ("The file holds no instance that can be evaluated: ", Code(error), ".")
        return [heading, Paragraph(flaw), *_algorithms(claim.program)]
    point = [min(float(coordinate), LARGEST_GAMMA) for coordinate in witness.point]
    coordinates = [(Math(axis_name(axis)), format_rational(x)) for axis, x in enumerate(witness.point)]
    rounded = format_rational(round_down(ratio, 9))
    ratios = [("Exact ratio", f"{rounded} (the least cost over the bi-point cost, rounded down)")]
    if claim.weight:
        weighted = round_down(ratio * claim.weight_at(witness.point[0]), decimal_places(claim.weight, 9))
        ratios.append(("Weighted", f"{format_rational(weighted)} (times the weight at this b, rounded down)"))
    views = views_through(point)
    caption = "A lower bound has no cells: it is one point, with the distances above."
    return [
        heading,
        Facts([*coordinates, *ratios]),
        *witness_blocks(witness),
        *_picture(claim, tables, views, [[] for _ in views], "the instance", caption),
        *(_at_point(tables, point, with_instance=False) if solvable(tables) else []),
        *_algorithms(claim.program),
    ]


def _tree(census: PlaneCensus) -> list[Block]:
    counts = [(f"{kind.capitalize()} leaves", f"{census.counts[kind]:,}") for kind in LEAF_KINDS]
    if not census.complete:
        return [Paragraph("The tree breaks off. This report shows what could be read."), Facts(counts)]
    text = (
        "Splits divide the domain into cells. A cell that is not split needs a leaf to bound the NLP on it."
    )
    counts.append(("Cells", f"{census.cells:,}, counting those that are split"))
    if spans := sum(count for sets, count in census.groups.items() if sets > 1):
        text += (
            " A polynomial leaf mixes edges, which fill one set, and spans, which fill several at one rate. "
            "A span never costs less than the best edge, so it adds no algorithm."
        )
        terms = f"{census.groups[1]:,} edges, and {spans:,} spans of up to {max(census.groups)} sets"
        counts.append(("Terms", terms))
    return [Paragraph(text), Facts(counts)]


def _picture(
    claim: Claim,
    tables: Tables,
    views: Sequence[View],
    sections: Sequence[Sequence[Section]],
    mark: str,
    caption: str,
) -> list[Block]:
    heading = Heading("The weighted objective" if claim.weight else "The NLP's value")
    grids = [sample(tables, view, weight=claim.weight) for view in views] if solvable(tables) else []
    if not grids or any(np.isnan(grid.values).all() for grid in grids):
        return [heading, Paragraph("The LP solver cannot estimate the value at these breakpoints.")]
    panels = list(map(Panel, views, grids, sections))
    if claim.program.m > 2:
        caption += " Each panel is a plane slice through the star."
    caption += " The value is a floating-point estimate on a grid."
    quantity = "weighted objective" if claim.weight else "value of the NLP"
    figure = draw(panels, mark, float(claim.bound), quantity)
    return [heading, Picture(figure, f"The {quantity} around {mark}", caption)]


def _tightest(claim: Claim, maxima: Sequence[Maximum], census: PlaneCensus) -> list[Block]:
    rows, places = [], decimal_places(claim.weight, 7)
    name = "weighted value" if claim.weight else "value"
    for index, (value, point) in enumerate(maxima):
        leaf = census.holding.get(index)
        place = (leaf.kind, str(leaf.depth), str(leaf.line)) if leaf else ("none", "", "")
        heights = (f"{height:.{places}f}" for height in (value, float(claim.bound) - value))
        rows.append([*heights, *(f"{x:.4f}" for x in point), *place])
    header: list[Text] = [name, "bound − value", *_axes(claim.program.m), "leaf", "depth", "line"]
    text = "The highest local maxima that a short search found (estimates), and the leaf that holds each."
    return [
        Heading("Where the bound is tightest"),
        Paragraph(text),
        Table("The highest maxima (estimates)", header, rows),
    ]


def leaf_facts(leaf: Leaf, m: int) -> Facts:
    place = f"{leaf.kind}, at depth {leaf.depth}, on line {leaf.line}"
    return Facts([("Leaf", place), *zip(_axes(m), _ranges(leaf, m), strict=True)])


def _ranges(leaf: Leaf, m: int) -> list[str]:
    """The bounding box of the leaf's cell, unless a split on the way to it is itself at fault."""
    ranges = ["?"] * m
    with suppress(InputError):
        cell = cell_of(leaf, m)
        for axis in range(1, m + 1):
            low, high = (f"{float(end):.5g}" for end in cell.extent(axis))
            unbounded = any(corner[axis] and not corner[0] for corner in cell.corners)
            ranges[axis - 1] = f"{low} to {'∞' if unbounded else high}"
    return ranges


def _axes(m: int) -> list[Math]:
    return [Math(axis_name(axis)) for axis in range(m)]


def _at_point(tables: Tables, point: Sequence[float], with_instance: bool) -> list[Block]:
    try:
        found = solve_point(tables, point)
    except SolverError:
        return []
    blocks: list[Block] = []
    if with_instance:
        instance = labelled(tables, point, found.distances)
        blocks += [Heading("The hardest instance found"), *instance_blocks(instance)]
    text = f"The NLP's value at this point is about {found.value:.7f}. This random choice holds it there."
    listing = Table(
        "The algorithms that bind (estimates)", BINDING_HEADER, binding_rows(binding_at(tables, found))
    )
    return [*blocks, Heading("The algorithms that bind"), Paragraph(text), listing]


def _algorithms(program: Program) -> list[Block]:
    count, heading = len(program.edges()), Heading("Algorithms")
    if program.chains is None:
        text = f"all {count:,} algorithms of $ALG_{program.m}$ that open exactly one of A1 and B1."
        return [heading, paragraph(f"The star rounding SR, and {text}")]
    rows = [
        (str(number), " ".join(map(set_name, members(chain.start))), " → ".join(map(set_name, chain.order)))
        for number, chain in enumerate(program.chains, start=1)
    ]
    header = ("chain", "open from the start", prose("filled in turn, until $k$ are open"))
    text = f"The star rounding SR, and {len(rows):,} chains, which hold {count:,} algorithms."
    return [heading, Paragraph(text), Table("The chains", header, rows, len(rows) > _CHAINS_SHOWN_OPEN)]
