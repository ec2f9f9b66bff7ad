"""Lower bounds: one instance on which every algorithm is expensive (Lemma 10.1)."""

from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq, fmpq_mat

from bipoint.model.costs import ORDER, bipoint_cost, classes, detour, star_rounding_cost
from bipoint.model.errors import require
from bipoint.model.program import Program
from bipoint.model.sets import A, B, C, dot, family_of, regime_at, room, set_name, set_of, size
from bipoint.proof.certificate import Witness


def witness_ratio(program: Program, witness: Witness, highs: Sequence[fmpq] | None = None) -> fmpq:
    """The cost of the cheapest algorithm at the witness, SR included, over the bi-point cost.

    With `highs`, a lower bound on that ratio for every g from `program.g` to `highs`, which also covers the
    algorithms that open from both A1 and B1 (Lemma 10.2).
    """
    m, point, distances = program.m, (fmpq(1), *witness.point), witness.distances
    b, totals = point[1], (sum(distances[0::2]), sum(distances[1::2]))
    require(min(point) >= 0 and b <= 1, "the point lies outside 0 <= b <= 1, gamma >= 0")
    require(min(distances) >= 0, "a distance is negative")
    require(dot(ORDER, totals) >= 0, "the distances have D2 > D1")
    require(dot(bipoint_cost(b), totals) > 0, "the bi-point cost is zero")
    regime = regime_at(point)
    for i, (kind, x, y) in enumerate(classes(m)):
        used = any(distances[2 * i : 2 * i + 2])
        for index in (set_of(A, x), set_of(kind, y)):
            # A1 and B1 have no size in the model, and are taken to be non-empty.
            empty = index >= set_of(C, 1) and dot(size(index, m, regime), point) == 0
            require(not (empty and used), f"clients use the empty set {set_name(index)}")

    # Rooms matter only in ratios, and integers are quicker.
    scaled = [int(entry) for entry in fmpq_mat([point]).numer_denom()[0].entries()]
    left = cache(lambda family: dot(room(family, m, regime), scaled))
    price = _pricing(program.g, program.g if highs is None else highs, distances)
    costs = [dot(star_rounding_cost(b), totals)]
    for edge in program.edges():
        if (before := left(edge.family)) >= 0 >= (after := left(edge.end)):
            start, end = price(edge.family), price(edge.end)
            costs += [start, end] if before == after else [(before * end - after * start) / (before - after)]
        if before >= 0 and highs is not None:
            # What is left goes to A1 or B1, whose opened share vanishes as they grow.
            costs.append(price(edge.family))
    return min(costs) / dot(bipoint_cost(b), totals)


def _pricing(lows: Sequence[fmpq], highs: Sequence[fmpq], distances: Sequence[fmpq]) -> Callable[[int], fmpq]:
    """S ↦ c(S)·D, with each class at the breakpoints that cost it least. Empty classes are skipped."""
    clients = []
    for (kind, x, y), d1, d2 in zip(classes(len(lows) + 1), distances[0::2], distances[1::2], strict=True):
        if d1 or d2:
            # The route to a backup, if B_1 … B_x are all open and if they are not (Lemma 6.4).
            far = [d1 + (d1 + d2) * detour(lows if kind == C else highs, kind, x, y, u) for u in (0, 1)]
            backups = family_of(set_of(B, s) for s in range(1, x + 1))
            clients.append((1 << set_of(kind, y), 1 << set_of(A, x), backups, d1, d2, far))

    @cache
    def price(family: int) -> fmpq:
        paid = (
            d2 if family & set_in_f2 else d1 if family & set_in_f1 else far[family & backups != backups]
            for set_in_f2, set_in_f1, backups, d1, d2, far in clients
        )
        return sum(paid, fmpq(0))

    return price
