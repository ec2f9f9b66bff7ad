"""Algorithms as edges between families, and chains as paths of edges."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from bipoint.model.errors import require
from bipoint.model.sets import A, B, C, family_of, holds, is_valid, members, parse_set, set_name, set_of


class Edge(NamedTuple):
    """Open `family` in full and the share p of the set `added`, where p·γ_W = R_S and 0 ≤ p ≤ 1.

    This is an algorithm in the sense of Definition 6.1: R_S is the room of `family`, and γ_W the set's size.
    """

    family: int
    added: int

    @property
    def end(self) -> int:
        return self.family | 1 << self.added

    def __str__(self) -> str:
        return str(Chain(self.family, (self.added,)))

    def __repr__(self) -> str:
        return f"<Edge {self}>"


class Chain(NamedTuple):
    """Open `start` in full, then the sets of `order` one by one until k facilities are open."""

    start: int
    order: tuple[int, ...]

    @property
    def end(self) -> int:
        return self.start | family_of(self.order)

    def edges(self) -> Iterator[Edge]:
        for step, added in enumerate(self.order):
            yield Edge(self.start | family_of(self.order[:step]), added)

    def __str__(self) -> str:
        return " ".join([*map(set_name, members(self.start)), ":", *map(set_name, self.order)])

    def __repr__(self) -> str:
        return f"<Chain {self}>"


def is_edge(edge: Edge, m: int) -> bool:
    """Whether an edge is an algorithm of ALG_m that opens exactly one of A1 and B1."""
    adds_a_set = 0 <= edge.added < 3 * m and edge.end != edge.family
    return adds_a_set and all(is_valid(family, m) for family in (edge.family, edge.end))


@cache
def all_edges(m: int) -> tuple[Edge, ...]:
    valid = {family for family in range(1 << 3 * m) if is_valid(family, m)}
    edges = (Edge(family, added) for family in sorted(valid) for added in range(3 * m))
    return tuple(edge for edge in edges if edge.end != edge.family and edge.end in valid)


def parse_chain(text: str, m: int) -> Chain:
    """Read `A1 A2 : C2 C1`. This checks the spelling alone; `validate_chain` checks the rest."""
    require(text.count(":") == 1, "a chain needs exactly one ':', as in 'A1 A2 : C2 C1'")
    start, order = ([parse_set(name, m) for name in part.split()] for part in text.split(":"))
    require(len({*start, *order}) == len(start) + len(order), "the chain names a set twice")
    return Chain(family_of(start), tuple(order))


def validate_chain(chain: Chain, m: int) -> None:
    """Require that the chain is a valid algorithm at every point.

    The rule for the start gives R ≥ b ≥ 0 there, and the rule for the end gives R ≤ b − 1 ≤ 0.
    """
    rule = f"exactly one of A1 and B1 and, for each t up to m={m}, At or B1..Bt or Ct..Cm"
    require(is_valid(chain.start, m), f"the start must hold {rule}")
    require(not {set_of(A, 1), set_of(B, 1)} & set(chain.order), "a chain must not add A1 or B1")
    require(holds(chain.end, C, 1), "the chain must end with C1 open")
    for t in range(1, m + 1):
        at_start, at_end = (sum(holds(s, kind, t) for kind in (A, B, C)) for s in (chain.start, chain.end))
        require(at_start <= 1, f"the start must hold at most one of A{t}, B{t}, C{t}")
        require(at_end >= 2, f"the chain must end with at least two of A{t}, B{t}, C{t} open")
