"""The polynomial leaf, whose error is second order in the cell's width. Lemma 7.9 proves that it suffices.

Each P_i is a sum of terms multiplier(ω) · factor(ω) · constant, with both functions affine. Such a quadratic
is negative on a simplex if its polar form is negative at every pair of the simplex's vertices (Lemma 7.7).
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice, product

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from bipoint.model.costs import ORDER, Vector, family_cost, live_variables, star_rounding_tangent
from bipoint.model.errors import require
from bipoint.model.sets import B, Form, room
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import Claim, PolynomialLeaf
from bipoint.proof.interval import require_algorithm

Term = tuple[Form, Form, Vector]


def vertex_pairs(cell: Cell) -> list[tuple[int, int]]:
    """The vertices and edges of the cell's pulling triangulation: the pairs of Definition 7.6."""
    count = len(cell.corners)
    return [(i, j) for i in range(count) for j in range(i, count) if next(cell.face(i, j)) == i]


def local_corners(cell: Cell) -> list[Form]:
    """The corners in coordinates that take the cell's bounding box to [−1,1]^m, all at one integer scale."""
    box = [cell.extent(axis) for axis in range(1, cell.m + 1)]
    rows: list[list[int | fmpq]] = [
        [z, *((2 * x - (low + high) * z) / (high - low) for x, (low, high) in zip(rest, box, strict=True))]
        for z, *rest in cell.corners
    ]
    return [tuple(map(int, row)) for row in fmpq_mat(rows).numer_denom()[0].tolist()]


@lru_cache(maxsize=1 << 12)
def _live_cost(g: tuple[fmpq, ...], both_ends: bool, regime: int, family: int) -> Vector:
    coefficients = family_cost(g, family, both_ends)
    return [fmpq(0)] + [coefficients[i] for i in live_variables(len(g) + 1, regime, both_ends)]


def _terms(claim: Claim, cell: Cell, leaf: PolynomialLeaf) -> list[Term]:
    """Each term has a constant for P_0 = floor − total weight, then one for each live variable's P_i."""
    m, regime, (low, high) = claim.program.m, cell.regime(), cell.extent(1)
    allowances, live = claim.allowances_between(low, high), live_variables(m, regime, claim.program.both_ends)
    live_cost = partial(_live_cost, claim.program.g, claim.program.both_ends, regime)
    one, b = (1, 0) + (0,) * (m - 1), (0, 1) + (0,) * (m - 1)

    def row(zeroth: int, first: fmpq | int, second: fmpq | int) -> Vector:
        return [fmpq(zeroth)] + [fmpq(first), fmpq(second)] * (len(live) // 2)

    def allowed(zeroth: int, first: fmpq | int, second: fmpq | int) -> Vector:
        return [fmpq(zeroth)] + [allowances[i] * (first, second)[i % 2] for i in live]

    # The allowance is a_i·(n⁰_i·M + (n_i − n⁰_i)·L), with n⁰_i the least n_i on the cell (Definition 7.6).
    # `credit` is the first term, for each unit of the total weight M. The floor L has the second.
    credit, (constants, slopes) = allowed(-1, high - 1, -low), star_rounding_tangent((low + high) / 2)
    terms = [
        (leaf.floor, one, allowed(1, -high, low)),
        (leaf.floor, b, allowed(0, 1, -1)),
        (leaf.order, one, row(0, *ORDER)),
        # SR, bounded by its tangent at the middle of the cell.
        (leaf.star, one, row(0, *constants)),
        (leaf.star, b, row(0, *slopes)),
        (leaf.star, one, credit),
    ]
    for span, weight in leaf.spans:
        # Lemma 7.8 needs both conditions, to find an edge that costs no more than the span.
        require(len(span.order) == 1 or claim.program.chains is None, "a span needs 'chains all'")
        require(sum(index % 3 == B for index in span.order) <= 1, "a span fills more than one B")
        require_algorithm(claim.program, cell, regime, span)
        before, after = room(span.start, m, regime), room(span.end, m, regime)
        terms += [
            (weight, before, live_cost(span.end)),
            (weight, tuple(-x for x in after), live_cost(span.start)),
            (weight, tuple(x - y for x, y in zip(before, after, strict=True)), credit),
        ]
    return terms


def _times(rows: Iterable[Sequence[int]], matrix: fmpz_mat) -> Iterator[list[fmpz]]:
    """The entries of rows · matrix, in blocks: on a cell of many corners the whole could fill the memory."""
    remaining = iter(rows)
    while block := list(islice(remaining, 32)):
        yield (fmpz_mat(block) * matrix).entries()


def check_polynomial(claim: Claim, cell: Cell, leaf: PolynomialLeaf) -> None:
    require(cell.bounded, "a polynomial leaf stands on an unbounded cell")
    terms, local, corners = _terms(claim, cell, leaf), local_corners(cell), cell.corners
    multipliers = fmpz_mat([leaf.star, leaf.order, leaf.floor, *(weight for _, weight in leaf.spans)])
    require(min(map(min, _times(local, multipliers.transpose()))) >= 0, "a multiplier is negative")

    # Column i of `coefficients` holds P_i by products of a local coordinate and a global one, times a
    # positive integer. Row (u, v) of `polars` turns it into a positive multiple of its polar form at u, v.
    products = fmpz_mat([[w * f for w in weight for f in factor] for weight, factor, _ in terms])
    coefficients = products.transpose() * fmpq_mat([constants for *_, constants in terms]).numer_denom()[0]
    indices = list(product(range(cell.m + 1), repeat=2))
    polars = (
        [local[u][j] * corners[v][k] + local[v][j] * corners[u][k] for j, k in indices]
        for u, v in vertex_pairs(cell)
    )
    negative = all(max(block) < 0 for block in _times(polars, coefficients))
    require(negative, "the polynomial leaf does not reach the bound")
