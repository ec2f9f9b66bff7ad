"""The sections for a blend that need a search: what one partition can do, and where each part is tightest."""

from flint import fmpq

from bipoint.estimating.blend import TightestPoint, worst_of_blend
from bipoint.files.blend_design import Design
from bipoint.files.published import BEST_G
from bipoint.files.typed import breakpoints
from bipoint.lp.highs import SolverError
from bipoint.model.numbers import format_rational
from bipoint.model.program import Program
from bipoint.nlp.landscape.tables import tables_of
from bipoint.proof.certificate import BlendClaim, Part
from bipoint.report.content import Block, Code, Facts, Heading, Math, Paragraph, Table, Text, paragraph, prose
from bipoint.report.partition.instances import BINDING_HEADER, binding_rows
from bipoint.report.partition.slices import LEAST_BREAKPOINT, axis_name, highest_maxima
from bipoint.workers import open_workers

# By m, the bound of the published certificate of that layer.
LAYER_BOUNDS = {2: "1.31018", 3: "1.3031", 4: "1.3"}
# By m, about how many CPU seconds the search in one part takes, and how many a report may spend.
_SECONDS = {1: 0.2, 2: 0.4, 3: 2, 4: 4, 5: 30, 6: 300}
MOST_SECONDS = 40
STARTS = 24
# The solver's tolerances mean nothing beside a greater allowance or weight.
_GREATEST = 1000

_WHY = (
    "One partition knows only the band of each ratio $g(i)$, so it charges every client for the worse end "
    "of that band. A hard instance therefore puts each ratio right beside a breakpoint. It cannot do so for "
    "several partitions at once: a ratio at one part's breakpoint lies well inside a band of another. So "
    "each part may charge more than the bound for the clients that it serves badly, if the others charge "
    "less for them. The best of the parts' solutions costs no more than their weighted mean, in which these "
    "amounts cancel."
)


def why_blending_helps(claim: BlendClaim) -> list[Block]:
    blocks: list[Block] = [Heading("Why blending helps"), paragraph(_WHY)]
    m = min(claim.m, max(BEST_G))
    g = breakpoints(BEST_G[m])
    if not (maxima := highest_maxima(tables_of(Program(g)))):
        return blocks
    single = maxima[0][0]
    gain, where = single - float(claim.bound), f", at $g$ = {', '.join(map(format_rational, g))}" if g else ""
    rows: list[tuple[Text, Text]] = [
        ("This blend's bound", format_rational(claim.bound)),
        (prose(f"The best partition known for $m = {m}$"), prose(f"about {single:.5f} (estimate){where}")),
        (
            "Gain",
            f"about {gain:.5f} (estimate)" if gain > 0 else "none: the bound is not below that estimate",
        ),
    ]
    if m in LAYER_BOUNDS:
        source = Code(f"certificates/m{m}-layer-{LAYER_BOUNDS[m]}.cert.gz")
        floor = (f"at least {LAYER_BOUNDS[m]}, by bipoint's ", source, ", which was not checked here")
        rows.insert(2, (prose(f"Any partition with $m = {m}$"), floor))
    return [*blocks, Facts(rows)]


def tightest_points(claim: BlendClaim) -> list[Block]:
    heading = Heading("Where each part is tightest")
    if sum(_SECONDS[part.m] for part in claim.parts) > MOST_SECONDS:
        text = "This search would take too long for a report. To run it, give the blend's design to "
        return [heading, Paragraph((text, Code("bipoint worst --blend"), "."))]
    if not (found := _search(claim)):
        return [heading, Paragraph("The LP solver cannot estimate this for these parts.")]
    points = [
        [
            str(number),
            *(f"{x:.5f}" for x in (point.value, point.b, *point.gamma)),
            *[""] * (claim.m - len(point.g) - 1),
        ]
        for number, point in enumerate(found, start=1)
    ]
    binding = [
        (str(number), *row)
        for number, point in enumerate(found, start=1)
        for row in binding_rows(point.binding)
    ]
    text = (
        "At a part's tightest point, the best of SR and its algorithms uses up most of what its "
        "allowances permit. The ratio of the two must not exceed 1. These are estimates from a short "
        "search, and a well-designed part is nearly as tight at many other points."
    )
    return [
        heading,
        Paragraph(text),
        Table(
            "Each part's tightest point (estimates)",
            ["part", "cost over allowed", *(Math(axis_name(axis)) for axis in range(claim.m))],
            points,
        ),
        Paragraph("These algorithms bind there."),
        Table("The algorithms that bind (estimates)", ("part", *BINDING_HEADER), binding, folded=True),
    ]


def _search(claim: BlendClaim) -> tuple[TightestPoint, ...]:
    if not all(map(_solvable, claim.parts)):
        return ()
    try:
        with open_workers(1) as workers:
            return worst_of_blend(Design(claim.parts, (fmpq(1),) * len(claim.parts)), workers, STARTS).parts
    except SolverError:
        return ()


def _solvable(part: Part) -> bool:
    return (
        float(min(part.g, default=1)) >= LEAST_BREAKPOINT and max(part.weight, *part.allowances) <= _GREATEST
    )
