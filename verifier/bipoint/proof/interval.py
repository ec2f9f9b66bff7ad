"""The interval leaf: the paper's relaxation, made rigorous by its dual. Lemma 7.5 proves that it suffices."""

from flint import fmpq

from bipoint.model.chains import Chain
from bipoint.model.costs import ORDER, Vector, bipoint_cost, cost, live_variables, star_rounding_excess
from bipoint.model.errors import require
from bipoint.model.program import Program
from bipoint.model.sets import room
from bipoint.proof.cell import Cell
from bipoint.proof.certificate import Claim, IntervalLeaf


def share_bounds(cell: Cell, regime: int, chain: Chain) -> tuple[Vector, Vector]:
    """Upper bounds over the cell on every p_W and on every 1 − p_W of a stretch of a chain (Lemma 7.4)."""
    opened = [fmpq(chain.start >> index & 1) for index in range(3 * cell.m)]
    closed = [1 - share for share in opened]
    for edge in chain.edges():
        before, after = (cell.values(room(family, cell.m, regime)) for family in (edge.family, edge.end))
        opened[edge.added] = _largest_share(before, after)
        closed[edge.added] = _largest_share([-value for value in after], [-value for value in before])
    return opened, closed


def _largest_share(before: list[int], after: list[int]) -> fmpq:
    """The least s in [0,1] with before ≤ s·(before − after) at every corner, or 1 if there is none."""
    shares = (fmpq(x, x - min(y, 0)) for x, y in zip(before, after, strict=True) if x > 0)
    return max(shares, default=fmpq(0))


def require_algorithm(program: Program, cell: Cell, regime: int, chain: Chain) -> None:
    """Require that at every point of the cell, some edge of the stretch is an algorithm of the program."""
    require(all(map(program.allows, chain.edges())), "an edge is not among the claim's algorithms")
    start, end = (cell.values(room(family, cell.m, regime)) for family in (chain.start, chain.end))
    require(min(start) >= 0, "an algorithm starts with more than k facilities in part of the cell")
    require(max(end) <= 0, "an algorithm ends with fewer than k facilities in part of the cell")


def check_interval(claim: Claim, cell: Cell, leaf: IntervalLeaf) -> None:
    """The rules of Definition 7.3. `total` is M, and `sums` holds the weighted costs of each variable."""
    weights = [weight for _, weight in leaf.chains]
    require(min([leaf.star, *weights]) >= 0, "a multiplier is negative")
    total = leaf.star + sum(weights)
    require(total > 0, "the multipliers of the algorithms are all zero")

    program, regime, (low, high) = claim.program, cell.regime(), cell.extent(1)
    allowances = claim.allowances_between(low, high)
    live = live_variables(program.m, regime, program.both_ends)
    sums = [leaf.star * excess for excess in star_rounding_excess(low, high)] * (len(allowances) // 2)
    for chain, weight in leaf.chains:
        require_algorithm(program, cell, regime, chain)
        relaxed = cost(program.g, *share_bounds(cell, regime, chain), program.both_ends)
        sums = [so_far + weight * term for so_far, term in zip(sums, relaxed, strict=True)]

    # With equal allowances, D_2 ≤ D_1 carries the test at the greatest b over to the least (Lemma 7.5).
    ends = [(high, leaf.order), (low, leaf.order_low or 0)] if claim.in_blend else [(high, leaf.order)]
    for b, order in ends:
        require(order >= 0, "a multiplier is negative")
        n, signed = bipoint_cost(b), [order * sign for sign in ORDER]
        holds = (sums[i] + signed[i % 2] <= (allowances[i] * total - leaf.star) * n[i % 2] for i in live)
        require(all(holds), "the interval leaf does not reach the bound")
