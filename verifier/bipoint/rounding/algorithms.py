"""The algorithms of ALG_m that exist for an instance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np
from flint import fmpq

from bipoint.model.chains import Edge
from bipoint.model.costs import cost
from bipoint.model.program import Program
from bipoint.model.sets import A, B, holds, is_valid, set_name, set_of
from bipoint.rounding.instance import Floats
from bipoint.rounding.partition import Partition


@dataclass(frozen=True)
class Opening:
    """Open `counts[W]` of the `sizes[W]` facilities of each set W. `in_nlp` marks the verifier's own."""

    counts: tuple[int, ...]
    sizes: tuple[int, ...]
    in_nlp: bool

    def draw(self, partition: Partition, random: Random) -> list[int]:
        """k facilities, among which one that lies in both F1 and F2 may come twice."""
        opened = []
        for count, facilities in zip(self.counts, partition.sets, strict=True):
            opened += random.sample(facilities, count) if 0 < count < len(facilities) else facilities[:count]
        return opened

    def coefficients(self, g: Sequence[fmpq], both_ends: bool = False) -> Floats:
        """The model's bound on the expected cost, as coefficients of D. An empty set counts as open."""
        shares = [fmpq(count, size) if size else fmpq(1) for count, size in self._by_set()]
        closed = [1 - share for share in shares]
        return np.array([float(value) for value in cost(g, shares, closed, both_ends)])

    def bound(self, g: Sequence[fmpq], class_distances: Floats, both_ends: bool = False) -> float:
        return float(self.coefficients(g, both_ends) @ class_distances)

    def __str__(self) -> str:
        sets = sorted((set_name(index), *entry) for index, entry in enumerate(self._by_set()))
        whole = " ".join(name for name, count, size in sets if 0 < count == size)
        part = "".join(f"{count}/{size} of {name}" for name, count, size in sets if 0 < count < size)
        return " + ".join(filter(None, (whole, part)))

    def _by_set(self) -> Iterator[tuple[int, int]]:
        return zip(self.counts, self.sizes, strict=True)


def existing_algorithms(program: Program, sizes: Sequence[int], k: int) -> list[Opening]:
    """The program's algorithms that open k facilities. Edges that open the same facilities count once."""
    found: dict[tuple[int, ...], bool] = {}
    others = _edges_with_both(program) if program.chains is None else ()
    for edges, in_nlp in ((program.edges(), True), (others, False)):
        for family, added in edges:
            counts = [size * (family >> index & 1) for index, size in enumerate(sizes)]
            counts[added] = k - sum(counts)
            if 0 <= counts[added] <= sizes[added]:
                found.setdefault(tuple(counts), in_nlp)
    return [Opening(counts, tuple(sizes), in_nlp) for counts, in_nlp in found.items()]


def _edges_with_both(program: Program) -> Iterator[Edge]:
    """The rest of the paper's ALG_m: one of A1 and B1 in full, and all or part of the other."""
    a1, b1 = set_of(A, 1), set_of(B, 1)
    for family in range(1 << 3 * program.m):
        if is_valid(family, program.m):
            yield Edge(family, b1 if holds(family, A, 1) else a1)
    for family, added in program.edges():
        if holds(family, B, 1):
            yield Edge(family | 1 << a1, added)
