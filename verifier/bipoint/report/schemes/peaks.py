"""Where the schemes come closest to the bound. Every figure is an estimate, from a short search."""

from contextlib import suppress
from math import inf

from bipoint.lp.highs import SolverError
from bipoint.model.schemes import SchemeRange
from bipoint.model.shape import shape_of
from bipoint.proof.certificate import SchemesClaim
from bipoint.report.content import Block, Code, Heading, Math, Paragraph, Table, paragraph, prose
from bipoint.report.partition.instances import NEAREST
from bipoint.report.partition.slices import LEAST_BREAKPOINT
from bipoint.schemes.instance import Clients, RangeWorstCase, described
from bipoint.schemes.survey import RangeSurvey
from bipoint.workers import open_workers

STARTS = 24
# The entries of all ranges' LPs, times the starts in each. This many take about 20 CPU seconds.
MOST_WORK = 12_000_000
_FEWEST_STARTS = 3

Peaks = dict[SchemeRange, RangeWorstCase]


def peaks_of(claim: SchemesClaim) -> Peaks:
    """The highest point found in each range with schemes, unless the search is too large or fails."""
    peaks: Peaks = {}
    served = (setting for setting in claim.ranges if setting.schemes)
    ranges = [setting for setting in served if float(min(setting.g, default=1)) >= LEAST_BREAKPOINT]
    if not ranges or (affordable := MOST_WORK // sum(map(_entries, ranges))) < _FEWEST_STARTS:
        return peaks
    with open_workers(1) as workers:
        for setting in ranges:
            with suppress(SolverError):
                highest, *_ = RangeSurvey(workers).explore(setting, min(STARTS, affordable))
                peaks[setting] = described(setting, highest)
    return peaks


def hardest_range(peaks: Peaks) -> SchemeRange | None:
    return max(peaks, key=lambda setting: peaks[setting].value or inf, default=None)


def _entries(setting: SchemeRange) -> int:
    """About: the weights and chances of all schemes, times the clients at every site."""
    shape = shape_of(setting)
    clients = sum(map(len, shape.sites)) * len([*shape.clients(shape.sites[-1][0])])
    return sum(1 + layout.length for layout in shape.layouts) * clients


def peak_sections(claim: SchemesClaim, peaks: Peaks) -> list[Block]:
    heading = Heading("Where the bound is tightest")
    if not any(setting.schemes for setting in claim.ranges):
        return []
    if (hardest := hardest_range(peaks)) is None:
        text = "These schemes are beyond a short search. For a full one, give their file to "
        return [heading, Paragraph((text, Code("bipoint worst --schemes"), "."))]
    rows = [
        (
            str(claim.ranges.index(setting) + 1),
            *_heights(peak.value, float(claim.bound)),
            f"{peak.b:.4f}",
            ", ".join(f"{price:.3g}" for price in peak.prices),
        )
        for setting, peak in peaks.items()
    ]
    text = (
        "A point is a $b$ and a price for each scheme, and its value is the least bound that some mixture "
        "keeps to there. These are the highest points that a short search found (estimates)."
    )
    header = ("range", "value", "bound − value", prose("$b$"), "prices, in the schemes' order")
    table = Table("The highest point found in each range (estimates)", header, rows)
    return [heading, paragraph(text), table, *_instance(peaks[hardest], claim.ranges.index(hardest) + 1)]


def _heights(value: float | None, bound: float) -> tuple[str, str]:
    return ("∞", "−∞") if value is None else (f"{value:.5f}", f"{bound - value:.5f}")


def _instance(peak: RangeWorstCase, number: int) -> list[Block]:
    if peak.instance is None:
        return []
    clients = (
        f"The highest point, in range {number}, comes with an instance of bi-point cost 1 (an estimate). "
        "Its costs are the analysis's upper bounds, which no metric need attain, so it refutes nothing. "
        "Each row is a group of clients. Their nearest facility of $F_2$ is at the distance $d_2$, and has "
        "its neighbours at $q$ and 1. Their nearest of $F_1$ is at $d_1$, and may be one of those "
        "neighbours. A $q$ that is no knot stands for all values between the knots around it."
    )
    groups, total = peak.instance.clients, sum(ray.mass for ray in peak.instance.rays)
    routes = ["its first neighbour"] if any(group.neighbour_band for group in groups) else []
    header = (*NEAREST, *routes, "rank", *map(Math, ("q", "d_1", "d_2")), "share of the bi-point cost")
    rays = [(ray.in_words(), f"{ray.mass / total:.4f}") for ray in peak.instance.rays]
    return [
        Heading("The hardest instance found"),
        paragraph(clients),
        Table("The clients (estimates)", header, [*map(_client_row, groups)], folded=True),
        Paragraph("Its facilities make up these rays."),
        Table("The rays (estimates)", ("ray", "share of the rays"), rays, folded=True),
    ]


def _client_row(group: Clients) -> tuple[str, ...]:
    numbers = (f"{number:.4g}" for number in (group.q, group.d1, group.d2))
    neighbour = [f"A{group.neighbour_band}"] if group.neighbour_band else []
    return f"A{group.band}", group.set, *neighbour, group.rank, *numbers, f"{group.share:.4f}"
