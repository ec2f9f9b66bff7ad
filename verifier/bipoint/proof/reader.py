"""The lines of a certificate as data."""

from collections.abc import Callable

from bipoint.model.chains import Chain, parse_chain, validate_chain
from bipoint.model.costs import classes
from bipoint.model.errors import quoted, require
from bipoint.model.numbers import parse_integer
from bipoint.model.program import MAX_CHAINS, Program, validate_breakpoints
from bipoint.model.sets import MAX_M
from bipoint.proof.certificate import MAGIC, MAX_PARTS, VERSIONS, AnyClaim, BlendClaim, Claim, LayerClaim

# isort: split
from bipoint.proof.certificate import IntervalLeaf, Leaf, Part, PolynomialLeaf, Witness, validate_weight
from bipoint.proof.scheme_reader import read_schemes_claim
from bipoint.proof.stream import Lines, fields, integers, rationals

MAX_TERMS = 1000


def read_claim(lines: Lines) -> AnyClaim:
    (version,) = integers(lines.take(), MAGIC, 1)
    require(version in VERSIONS, f"unknown format version {version}; this checker reads versions 1 to 5")
    (kind,) = fields(lines.take(), "kind", 1)
    if (kind == "schemes" and version > 3) or (kind == "partial-schemes" and version > 4):
        return read_schemes_claim(lines, version, kind != "schemes")
    if kind == "blend" and version > 2:
        bound = rationals(lines.take(), "bound", 1)[0]
        (parts,) = integers(lines.take(), "parts", 1)
        require(1 <= parts <= MAX_PARTS, f"the number of parts must be from 1 to the limit of {MAX_PARTS}")
        return BlendClaim(tuple(_read_part(lines) for _ in range(parts)), bound)
    if kind == "layer" and version > 1:
        (m,) = integers(lines.take(), "m", 1)
        require(1 <= m <= MAX_M, f"m must lie between 1 and the limit of {MAX_M}")
        return LayerClaim(m, rationals(lines.take(), "bound", 1)[0])
    require(kind in ("upper", "lower"), f"unknown kind {quoted(kind)} for format version {version}")
    g = rationals(lines.take(), "g")
    validate_breakpoints(g)
    bound = rationals(lines.take(), "bound", 1)[0]
    line, weight = lines.take(), None
    if version > 1 and line.startswith("weight"):
        constant, slope = rationals(line, "weight", 2)
        validate_weight(weight := (constant, slope))
        line = lines.take()
    (count,) = fields(line, "chains", 1)
    chains = None if count == "all" else _read_chains(lines, parse_integer(count), len(g) + 1)
    return Claim("upper" if kind == "upper" else "lower", Program(g, chains), bound, weight, version)


def _read_part(lines: Lines) -> Part:
    numbers = rationals(lines.take(), "part")
    require(len(numbers) > 0 and numbers[0] >= 0, "a part needs a weight that is not negative")
    validate_breakpoints(g := numbers[1:])
    count = 2 * len(classes(len(g) + 1, True))
    allowances = rationals(lines.take(), "allowances", count)
    require(min(allowances) >= 0, "an allowance is negative")
    return Part(numbers[0], g, allowances)


def _read_chains(lines: Lines, count: int, m: int) -> tuple[Chain, ...]:
    require(0 <= count <= MAX_CHAINS, f"the number of chains must be from 0 to the limit of {MAX_CHAINS}")
    chains = []
    for _ in range(count):
        chains.append(parse_chain(lines.take(), m))
        validate_chain(chains[-1], m)
    return tuple(chains)


def read_witness(take: Callable[[], str], m: int) -> Witness:
    point = rationals(take(), "point", m)
    return Witness(point, rationals(take(), "distances", 4 * m * m))


def parse_witness(line: str, m: int) -> Witness:
    """The leaf of a layer: the two lines of an instance, joined by a semicolon."""
    return read_witness(iter(line.partition(";")[::2]).__next__, m)


def parse_leaf(line: str, m: int, version: int = 1, in_blend: bool = False) -> Leaf:
    head, *parts = line.split(";")
    require(head.startswith(("interval", "polynomial")), f"expected a split or a leaf, found {quoted(head)}")
    require(len(parts) <= MAX_TERMS, f"the leaf has more than the limit of {MAX_TERMS} terms")
    terms = [tuple(map(parse_integer, part.split())) for part in parts]
    if head.startswith("interval"):
        star, *order_low, order = integers(head, "interval", 3 if in_blend else 2)
        require(all(3 <= len(term) <= 3 * m + 2 for term in terms), "a term is not: weight, family, sets")
        stretches = tuple((_stretch(term[1], term[2:], m), term[0]) for term in terms)
        return IntervalLeaf(star, order, stretches, *order_low)
    numbers, width = integers(head, "polynomial", 3 * m + 3), m + 1
    most_sets = 1 if version == 1 else 3 * m
    shaped = all(1 <= len(term) - 1 - width <= most_sets for term in terms)
    require(shaped, f"a term is not: family, set{'s' * (version > 1)}, {width} coefficients")
    spans = tuple((_stretch(term[0], term[1:-width], m), term[-width:]) for term in terms)
    return PolynomialLeaf(numbers[:width], numbers[width:-width], numbers[-width:], spans)


def _stretch(family: int, sets: tuple[int, ...], m: int) -> Chain:
    require(all(0 <= index < 3 * m for index in sets), f"a set's number lies outside 0..{3 * m - 1}")
    return Chain(family, sets)
