"""Certificates as text: the inverse of `proof.reader`. Nothing here needs to be trusted."""

import gzip
from collections.abc import Iterable
from itertools import chain
from typing import BinaryIO

from flint import fmpq

from bipoint.files.atomic import replacing
from bipoint.files.scheme_files import range_lines
from bipoint.files.typed import FilePath
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import SchemeRange
from bipoint.model.sets import Form
from bipoint.proof.certificate import MAGIC, AnyClaim, Claim, IntervalLeaf, Leaf, Part, SchemesClaim, Witness


def _words(*words: object) -> str:
    return " ".join(map(str, words))


def part_lines(part: Part) -> list[str]:
    return [
        _words("part", *map(format_rational, (part.weight, *part.g))),
        _words("allowances", *map(format_rational, part.allowances)),
    ]


def _range_lines(setting: SchemeRange) -> list[str]:
    ends, g, *schemes = range_lines(setting)
    return [ends, g, _words("schemes", len(setting.schemes)), *(schemes if setting.schemes else [])]


def header_lines(claim: AnyClaim) -> list[str]:
    if isinstance(claim, SchemesClaim):
        # Never version 4: the checker of release 0.3 asks its leaves for a margin that ours need not have.
        return [
            _words(MAGIC, 5),
            _words("kind", claim.kind),
            _words("bound", format_rational(claim.bound)),
            _words("ranges", len(claim.ranges)),
            *(line for setting in claim.ranges for line in _range_lines(setting)),
        ]
    if claim.kind == "blend":
        return [
            _words(MAGIC, 3),
            "kind blend",
            _words("bound", format_rational(claim.bound)),
            _words("parts", len(claim.parts)),
            *(line for part in claim.parts for line in part_lines(part)),
        ]
    if claim.kind == "layer":
        return [
            _words(MAGIC, 2),
            "kind layer",
            _words("m", claim.m),
            _words("bound", format_rational(claim.bound)),
        ]
    chains = claim.program.chains
    return [
        _words(MAGIC, 2 if claim.weight else claim.version),
        _words("kind", claim.kind),
        _words("g", *map(format_rational, claim.program.g)),
        _words("bound", format_rational(claim.bound)),
        *([_words("weight", *map(format_rational, claim.weight))] if claim.weight else []),
        _words("chains", "all" if chains is None else len(chains)),
        *map(str, chains or ()),
    ]


def split_line(plane: Form) -> str:
    return _words("split", *plane)


def leaf_line(leaf: Leaf) -> str:
    if isinstance(leaf, IntervalLeaf):
        orders = [leaf.order] if leaf.order_low is None else [leaf.order_low, leaf.order]
        head = _words("interval", leaf.star, *orders)
        terms = [_words(weight, path.start, *path.order) for path, weight in leaf.chains]
    else:
        head = _words("polynomial", *leaf.star, *leaf.order, *leaf.floor)
        terms = [_words(span.start, *span.order, *weight) for span, weight in leaf.spans]
    return ";".join([head, *terms])


def version_for(body: Iterable[str], m: int) -> int:
    """The earliest format that can hold these lines: a term with several sets is a span, and needs 2."""
    leaves = (line.split(";")[1:] for line in body if line.startswith("polynomial"))
    return 2 if any(len(term.split()) > m + 3 for terms in leaves for term in terms) else 1


def witness_lines(witness: Witness) -> list[str]:
    return [
        _words("point", *map(format_rational, witness.point)),
        _words("distances", *map(format_rational, witness.distances)),
    ]


def write_certificate(file: BinaryIO, claim: AnyClaim, body: Iterable[str]) -> None:
    """The gzip header holds no name and no time. The compressed bytes depend on the zlib in use."""
    with gzip.GzipFile(filename="", mode="wb", fileobj=file, mtime=0, compresslevel=6) as packed:
        for line in chain(header_lines(claim), body, ["end"]):
            packed.write(line.encode() + b"\n")


def save_witness(path: FilePath, claim: Claim, witness: Witness) -> None:
    with replacing(path) as file:
        write_certificate(file, claim, witness_lines(witness))


def round_down(value: fmpq, places: int) -> fmpq:
    return fmpq((value * 10**places).floor(), 10**places)
