"""The lines of a certificate of schemes as data."""

from flint import fmpq

from bipoint.model.errors import require
from bipoint.model.numbers import parse_integer
from bipoint.model.program import validate_breakpoints
from bipoint.model.schemes import MAX_SCHEMES, SchemeRange, knots_from, parse_scheme
from bipoint.model.sets import Form
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import MAX_PARTS, SchemesClaim
from bipoint.proof.mixture import PriceCell
from bipoint.proof.stream import Lines, fields, integers, rationals

HALVE_B = "split b"


def read_schemes_claim(lines: Lines, version: int, partial: bool) -> SchemesClaim:
    (bound,), (count,) = rationals(lines.take(), "bound", 1), integers(lines.take(), "ranges", 1)
    require(
        1 <= count <= MAX_PARTS, f"the number of ranges must be from 1 to the limit of {MAX_PARTS} ranges"
    )
    ranges: list[SchemeRange] = []
    for _ in range(count):
        low, high = rationals(lines.take(), "range", 2)
        follows = low == ranges[-1].high if ranges else (low >= 0 if partial else low == 0)
        require(follows and low < high, "the ranges do not follow one another upwards from b = 0")
        ranges.append(_read_range(lines, version, low, high))
    require(high <= 1 if partial else high == 1, "the ranges do not end at b = 1")
    require(not partial or (ranges[0].low, high) != (0, 1), "a partial claim has ranges for every b")
    return SchemesClaim(tuple(ranges), bound, "partial-schemes" if partial else "schemes")


def _read_range(lines: Lines, version: int, low: fmpq, high: fmpq) -> SchemeRange:
    validate_breakpoints(g := rationals(lines.take(), "g"))
    (count,) = integers(lines.take(), "schemes", 1)
    require(
        0 <= count <= MAX_SCHEMES, f"the number of schemes must lie between 0 and the limit of {MAX_SCHEMES}"
    )
    if not count:
        return SchemeRange(low, high, g)
    knots, line = knots_from(rationals(lines.take(), "knots")), lines.take()
    if routes := line.split() == ["routes"]:
        require(version > 4, "routes need format version 5")
        line = lines.take()
    schemes = [parse_scheme(fields(line, "scheme"), len(g) + 1)]
    schemes += (parse_scheme(fields(lines.take(), "scheme"), len(g) + 1) for _ in range(count - 1))
    return SchemeRange(low, high, g, tuple(schemes), knots, routes)


def parse_cut(line: str, cell: Cell | PriceCell) -> Form:
    if isinstance(cell, PriceCell):
        return () if line.split() == HALVE_B.split() else parse_cut(line, cell.cone)
    return integers(line, "split", cell.m + 1)


def parse_mixture(line: str) -> tuple[int, list[tuple[int, ...]]]:
    head, *terms = line.split(";")
    return integers(head, "mixture", 1)[0], [tuple(map(parse_integer, term.split())) for term in terms]
