"""The sections for a certificate of schemes."""

from collections.abc import Sequence

from bipoint.files.scheme_files import scheme_name
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import SchemeRange
from bipoint.proof.certificate import SchemesClaim
from bipoint.proof.stream import Lines
from bipoint.report.markup.content import (
    Block,
    Facts,
    Heading,
    Paragraph,
    Picture,
    Table,
    Text,
    paragraph,
    prose,
)
from bipoint.report.schemes.census import RangeCensus, RangeLeaf, census_of_range, policies_at
from bipoint.report.schemes.figure import draw_policies
from bipoint.report.schemes.method import method_sections
from bipoint.report.schemes.peaks import Peaks, hardest_range, peak_sections, peaks_of


def schemes_sections(claim: SchemesClaim, lines: Lines, rejected_line: int | None) -> list[Block]:
    peaks, censuses = peaks_of(claim), []
    for own in claim.ranges:
        point = (peaks[own].b, *peaks[own].prices) if own in peaks else ()
        censuses.append(census_of_range(lines, own, point, rejected_line))
        # What follows a tree that breaks off belongs to no known range.
        if not censuses[-1].complete:
            break
    read = dict(zip(claim.ranges, censuses, strict=False))
    blocks = [*method_sections(claim), *_ranges(claim), *_trees(claim, censuses)]
    for number, (own, census) in enumerate(read.items(), start=1):
        if census.at_line:
            heading = Heading(f"The leaf that the checker stopped at, in range {number}")
            blocks += [heading, _leaf_facts(own, census.at_line)]
    return [*blocks, *peak_sections(claim, peaks), *_policies(claim, read, peaks)]


def _ranges(claim: SchemesClaim) -> list[Block]:
    rows = [
        (
            str(number),
            f"{format_rational(own.low)} to {format_rational(own.high)}",
            ", ".join(map(format_rational, own.g)) or "none",
            ", ".join(map(format_rational, own.knots)),
            "; ".join(map(scheme_name, own.schemes)) or "none: the paper's NLP",
        )
        for number, own in enumerate(claim.ranges, start=1)
    ]
    text = "A forced scheme goes by the sets that it opens, and a coin scheme by its $x$."
    header = ("range", prose("$b$"), "breakpoints", "knots", "schemes")
    return [Heading("The ranges"), paragraph(text), Table(header, rows)]


def _trees(claim: SchemesClaim, censuses: Sequence[RangeCensus]) -> list[Block]:
    rows = []
    for number, (own, census) in enumerate(zip(claim.ranges, censuses, strict=False), start=1):
        leaves = ", ".join(f"{count:,} {kind}" for kind, count in sorted(census.leaves.items(), reverse=True))
        sizes = (f"{2 * census.leaves.total() - 1:,}" if census.complete else "?", leaves or "none")
        of_prices = (f"{census.capped:,}", f"{census.halvings:,}") if own.schemes else ("", "")
        rows.append((str(number), *sizes, str(census.deepest.depth) if census.deepest else "", *of_prices))
    total: Block
    if censuses[-1].complete:
        cells = sum(2 * census.leaves.total() - 1 for census in censuses)
        total = Facts([("Cells", f"{cells:,} in all, counting those that are split")])
    else:
        total = Paragraph(
            f"The tree of range {len(censuses)} breaks off. This report shows what could be read."
        )
    text = (
        "Each range has a tree. Where there are schemes, a split either halves the values of $b$ or cuts the "
        "prices by a plane, and each leaf is a mixture."
    )
    header = ("range", "cells", "leaves", "depth", "leaves with a cap", prose("splits of $b$"))
    return [Heading("The trees"), paragraph(text), Table(header, rows), total]


def _leaf_facts(own: SchemeRange, leaf: RangeLeaf) -> Facts:
    rows: list[tuple[Text, Text]] = [("Leaf", f"at depth {leaf.depth}, on line {leaf.line}")]
    if own.schemes:
        rows.append((prose("$b$"), f"{float(leaf.low):.6g} to {float(leaf.high):.6g}"))
    return Facts(rows)


def _policies(claim: SchemesClaim, read: dict[SchemeRange, RangeCensus], peaks: Peaks) -> list[Block]:
    """Those of the leaf that holds the hardest point or, if that was not read, of the deepest."""
    hardest = hardest_range(peaks)
    deepest = [(census.deepest, own) for own, census in read.items() if own.schemes and census.deepest]
    if hardest in read and (leaf := read[hardest].holding):
        own, b, which = hardest, peaks[hardest].b, "the leaf that holds the hardest point found"
    elif deepest:
        leaf, own = max(deepest, key=lambda found: found[0].depth)
        b, which = float(leaf.low + leaf.high) / 2, "the deepest leaf with a mixture"
    else:
        return []
    number = claim.ranges.index(own) + 1
    text = f"This is the certificate's own mixture in {which}, in range {number}, at $b = {b:.4f}$."
    blocks: list[Block] = [Heading("The policies of one leaf"), paragraph(text), _leaf_facts(own, leaf)]
    try:
        policies = policies_at(own, leaf, b)
    except InputError:
        return [*blocks, Paragraph("Its line cannot be read as a mixture.")]
    rows = [
        (scheme_name(scheme), f"{policy.weight:.4f}" + " at most, as its price is capped" * policy.capped)
        for scheme, policy in zip(own.schemes, policies, strict=True)
    ]
    caption = prose(
        "The chance that a facility of $F_2$ closes, against its $q$. Each row is a scheme of positive "
        "weight, each column is a set, and the dots are the knots. At $q = 0$ the facility sits on its "
        "first neighbour, and at $q = 1$ it is equally far from both. A leaf's policies are one choice that "
        "works, not the only one."
    )
    picture = Picture(draw_policies(own, policies), "Each scheme's policy against q", caption)
    return [*blocks, picture, Table(("scheme", "weight"), rows)]
