"""The checker: the only code that may call a bound proved."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, BinaryIO, NamedTuple

from bipoint.model.errors import InputError, require
from bipoint.proof.blend import check_glue
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import (
    AnyClaim,
    Claim,
    IntervalLeaf,
    LayerClaim,
    Leaf,
    RangeClaim,
    SchemesClaim,
)
from bipoint.proof.interval import check_interval
from bipoint.proof.layer import all_breakpoints, check_layer_leaf
from bipoint.proof.mixture import PriceCell, check_mixture
from bipoint.proof.polynomial import check_polynomial
from bipoint.proof.reader import parse_leaf, parse_witness, read_claim, read_witness
from bipoint.proof.scheme_reader import parse_cut, parse_mixture
from bipoint.proof.stream import Lines
from bipoint.proof.witness import witness_ratio

_BATCH = 32
TreeClaim = Claim | LayerClaim | RangeClaim


class Obligation(NamedTuple):
    """The text of a leaf, its line number, and the cell that it must close."""

    number: int
    cell: Any
    text: str


# What a batch of leaves came to: the lines that passed, or the first flaw.
Outcome = tuple[list[int], str]
Mapper = Callable[[Callable[[list[Obligation]], Outcome], Iterable[list[Obligation]]], Iterable[Outcome]]


@dataclass
class Verdict:
    """`claim` is what the header says, if it could be read. It holds only if `valid`."""

    valid: bool = False
    reason: str = ""
    claim: AnyClaim | None = None
    cells: int = 0
    sha256: str = ""


def walk(lines: Lines, root: Cell | PriceCell) -> Iterator[Obligation]:
    """The leaves of the tree. Cells are derived from the root, never read, so they cover it (Lemma 4.2)."""
    open_cells = [root]
    while open_cells:
        cell, line = open_cells.pop(), lines.take()
        require(line != "end", "the tree ends while a cell still has no leaf")
        if line.startswith("split"):
            open_cells += reversed(cell.split(parse_cut(line, cell)))
        else:
            yield Obligation(lines.number, cell, line)


def trees_of(claim: AnyClaim) -> Iterator[tuple[TreeClaim, Cell | PriceCell]]:
    """What each tree of a certificate proves, and its root."""
    if claim.kind == "upper":
        yield claim, Cell.root(claim.program.m)
    elif claim.kind == "layer":
        yield claim, all_breakpoints(claim.m)
    elif claim.kind == "blend":
        yield from ((part.claim, Cell.root(part.m)) for part in claim.parts)
    elif isinstance(claim, SchemesClaim):
        for setting in claim.ranges:
            if setting.schemes:
                yield claim.on(setting), PriceCell.root(setting)
            else:
                yield claim.on(setting), Cell.between(setting.m, setting.low, setting.high)


def check_leaf(claim: Claim, cell: Cell, leaf: Leaf) -> None:
    if isinstance(leaf, IntervalLeaf):
        check_interval(claim, cell, leaf)
    else:
        check_polynomial(claim, cell, leaf)


def check_batch(claim: TreeClaim, batch: list[Obligation]) -> Outcome:
    for number, cell, text in batch:
        try:
            if claim.kind == "layer":
                check_layer_leaf(claim, cell, parse_witness(text, claim.m))
            elif claim.kind == "range":
                check_mixture(claim, cell, *parse_mixture(text))
            else:
                check_leaf(claim, cell, parse_leaf(text, claim.program.m, claim.version, claim.in_blend))
        except InputError as error:
            return [], f"line {number}: {error}"
    return [leaf.number for leaf in batch], ""


def check_certificate(file: BinaryIO, mapper: Mapper = map) -> Verdict:
    """Check a certificate of any kind. `mapper` is `map`, or a stand-in that works in parallel."""
    lines, verdict = Lines(file), Verdict()
    try:
        verdict.claim = claim = read_claim(lines)
        if claim.kind == "blend":
            check_glue(claim)
        elif claim.kind == "lower":
            witness = read_witness(lines.take, claim.program.m)
            ratio = witness_ratio(claim.program, witness) * claim.weight_at(witness.point[0])
            require(ratio >= claim.bound, "the instance's ratio is below the bound")
        for tree, root in trees_of(claim):
            cells, verdict.reason = _check_tree(tree, walk(lines, root), mapper)
            verdict.cells += cells
            if verdict.reason:
                return verdict
        lines.require_end()
    except InputError as error:
        verdict.reason = f"line {max(lines.number, 1)}: {error}"
    else:
        verdict.valid, verdict.sha256 = True, lines.digest.hexdigest()
    return verdict


def _check_tree(claim: TreeClaim, tree: Iterator[Obligation], mapper: Mapper) -> tuple[int, str]:
    """The number of cells, or the first bad leaf. Leaves are ticked off by line, so none can be lost."""
    unchecked: set[int] = set()
    cells, flaw = -1, "the tree was not read to its end"

    def leaves() -> Iterator[Obligation]:
        nonlocal cells, flaw
        try:
            for leaf in tree:
                unchecked.add(leaf.number)
                cells += 2
                yield leaf
            flaw = ""
        except InputError as error:
            # The leaves above it come first, however far the mapper reads ahead.
            flaw = str(error)

    stream = leaves()
    batches = iter(lambda: list(islice(stream, _BATCH)), [])
    for passed, reason in mapper(partial(check_batch, claim), batches):
        if reason:
            return 0, reason
        unchecked.difference_update(passed)
    require(not flaw, flaw)
    require(not unchecked, "some leaves were never checked")
    return cells, ""
