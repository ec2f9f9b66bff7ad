"""A lower bound for all breakpoints at once: a tree over g, with an instance at each leaf (Lemma 10.2)."""

from flint import fmpq

from bipoint.model.errors import require
from bipoint.model.program import Program
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import LayerClaim, Witness
from bipoint.proof.witness import witness_ratio


def all_breakpoints(m: int) -> Cell:
    """The simplex 0 ≤ g_1 ≤ … ≤ g_(m−1) ≤ 1, with a point written (1, g). A wall faces each corner."""
    corners = tuple((1, *(int(t >= m - i) for t in range(1, m))) for i in range(m))
    return Cell(corners, tuple((1 << m) - 1 - (1 << i) for i in range(m)), 0)


def box_of(cell: Cell) -> tuple[tuple[fmpq, ...], tuple[fmpq, ...]]:
    """The least and the greatest of each breakpoint. The greatest is positive, as a cell has an interior."""
    extents = [cell.extent(axis) for axis in range(1, cell.m + 1)]
    return tuple(low for low, _ in extents), tuple(high for _, high in extents)


def check_layer_leaf(claim: LayerClaim, cell: Cell, witness: Witness) -> None:
    lows, highs = box_of(cell)
    ratio = witness_ratio(Program(lows), witness, highs)
    require(ratio >= claim.bound, "the instance does not reach the bound on its whole cell")
