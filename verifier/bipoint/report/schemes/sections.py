"""The sections for a certificate of schemes."""

from collections.abc import Sequence
from itertools import product

from bipoint.files.scheme_files import scheme_name
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import Forced, SchemeRange
from bipoint.model.sets import A, B, C, holds
from bipoint.proof.certificate import SchemesClaim
from bipoint.proof.stream import Lines
from bipoint.report.content import Block, Facts, Heading, Paragraph, Picture, Table, Text, paragraph, prose
from bipoint.report.partition.instances import NEAREST
from bipoint.report.schemes.census import RangeCensus, census_of_range, ends_of, policies_at
from bipoint.report.schemes.figure import draw_policies
from bipoint.report.schemes.method import method_sections
from bipoint.report.schemes.peaks import Peaks, hardest_range, peak_sections, peaks_of
from bipoint.report.tree import Leaf, total_cells


def schemes_sections(claim: SchemesClaim, lines: Lines, rejected_line: int | None) -> list[Block]:
    peaks, censuses = peaks_of(claim), []
    for setting in claim.ranges:
        point = (peaks[setting].b, *peaks[setting].prices) if setting in peaks else ()
        censuses.append(census_of_range(lines, setting, point, rejected_line))
        # What follows a tree that breaks off belongs to no known range.
        if not censuses[-1].complete:
            break
    read = dict(zip(claim.ranges, censuses, strict=False))
    blocks = [*method_sections(claim), *_ranges(claim), *_trees(claim, censuses)]
    for number, (setting, census) in enumerate(read.items(), start=1):
        if census.at_line:
            heading = Heading(f"The leaf that the checker stopped at, in range {number}")
            blocks += [heading, _leaf_facts(setting, census.at_line)]
    return [*blocks, *peak_sections(claim, peaks), *_policies(claim, read, peaks)]


def _ranges(claim: SchemesClaim) -> list[Block]:
    rows = [
        (
            str(number),
            f"{format_rational(setting.low)} to {format_rational(setting.high)}",
            ", ".join(map(format_rational, setting.g)) or "none",
            ", ".join(map(format_rational, setting.knots)),
            ("yes" if setting.routes else "no") if setting.schemes else "",
            "; ".join(map(scheme_name, setting.schemes)) or "none: the paper's NLP",
        )
        for number, setting in enumerate(claim.ranges, start=1)
    ]
    text = "A forced scheme goes by the sets that it opens, and a coin scheme by its $x$."
    header = ("range", prose("$b$"), "breakpoints", "knots", "routes", "schemes")
    return [Heading("The ranges"), paragraph(text), Table("The ranges and their schemes", header, rows)]


def _trees(claim: SchemesClaim, censuses: Sequence[RangeCensus]) -> list[Block]:
    rows = []
    for number, (setting, census) in enumerate(zip(claim.ranges, censuses, strict=False), start=1):
        leaves = ", ".join(f"{count:,} {kind}" for kind, count in sorted(census.counts.items(), reverse=True))
        sizes = (f"{census.cells:,}" if census.complete else "?", leaves or "none")
        of_prices = (f"{census.capped:,}", f"{census.halvings:,}") if setting.schemes else ("", "")
        rows.append((str(number), *sizes, str(census.deepest.depth) if census.deepest else "", *of_prices))
    text = (
        "Each range has a tree. Where there are schemes, a split either halves the values of $b$ or cuts the "
        "prices by a plane, and each leaf is a mixture."
    )
    header = ("range", "cells", "leaves", "depth", "leaves with a cap", prose("splits of $b$"))
    table = Table("The tree of each range", header, rows)
    return [Heading("The trees"), paragraph(text), table, total_cells(censuses, "range")]


def _leaf_facts(setting: SchemeRange, leaf: Leaf) -> Facts:
    rows: list[tuple[Text, Text]] = [("Leaf", f"at depth {leaf.depth}, on line {leaf.line}")]
    if setting.schemes:
        rows.append((prose("$b$"), " to ".join(f"{end:.6g}" for end in ends_of(setting, leaf))))
    return Facts(rows)


def _policies(claim: SchemesClaim, read: dict[SchemeRange, RangeCensus], peaks: Peaks) -> list[Block]:
    """Those of the leaf that holds the hardest point or, if that was not read, of the deepest."""
    hardest = hardest_range(peaks)
    deepest = [
        (census.deepest, setting) for setting, census in read.items() if setting.schemes and census.deepest
    ]
    if hardest in read and (leaf := read[hardest].holding):
        setting, b, which = hardest, peaks[hardest].b, "the leaf that holds the hardest point found"
    elif deepest:
        leaf, setting = max(deepest, key=lambda found: found[0].depth)
        b, which = sum(ends_of(setting, leaf)) / 2, "the deepest leaf with a mixture"
    else:
        return []
    number = claim.ranges.index(setting) + 1
    text = f"This is the certificate's mixture in {which}, in range {number}, at $b = {b:.4f}$."
    blocks: list[Block] = [Heading("The policies of one leaf"), paragraph(text), _leaf_facts(setting, leaf)]
    try:
        policies = policies_at(setting, leaf, b)
    except InputError:
        return [*blocks, Paragraph("Its line cannot be read as a mixture.")]
    rows = [
        (scheme_name(scheme), f"{policy.weight:.4f}" + " at most, as its price is capped" * policy.capped)
        for scheme, policy in zip(setting.schemes, policies, strict=True)
    ]
    caption = prose(
        "The chance that a facility of $F_2$ closes, against its $q$. Each row is a scheme of positive "
        "weight, each column is a set, and the dots are the knots. At $q = 0$ the facility sits on its "
        "first neighbour, and at $q = 1$ it is equally far from both. A leaf's policies are one choice that "
        "works, not the only one."
    )
    picture = Picture(draw_policies(setting, policies), "Each scheme's policy against q", caption)
    weights = Table("The weights in that leaf", ("scheme", "weight"), rows)
    return [*blocks, picture, weights, *_routes(setting, number)]


def _routes(setting: SchemeRange, number: int) -> list[Block]:
    bands, g, rows = range(1, setting.m + 1), setting.g, []
    for scheme, band, side in product(setting.schemes, bands, (B, C)):
        if setting.routes and isinstance(scheme, Forced) and not holds(scheme.family, A, band):
            limits = (f"{float(scheme.detour(g, side, band) / scheme.reach(g, side, u)):.4g}" for u in bands)
            rows.append((scheme_name(scheme), f"A{band}", "B" if side == B else "C", *limits))
    text = (
        "At each knot below the $q$ in the table, a client goes by way of its facility of $F_2$, unless its "
        "rank is the first. That $q$ depends on the band of the facility's first neighbour."
    )
    header = ("scheme", *NEAREST, *(f"neighbour in A{u}" for u in bands))
    table = Table(f"Where the route changes in range {number}", header, rows, folded=len(rows) > 12)
    return [Heading("The routes"), paragraph(text), table] if rows else []
