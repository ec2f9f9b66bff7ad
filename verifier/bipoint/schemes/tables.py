"""The model's conditions on a mixture at one b, as rows of floats.

The columns are each scheme's weight y, and then y times each chance, in the order of a certificate. A row
concerns at most two sites, so it has five *slots* for each scheme: y, and c_1 and c_2 at either site.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, product

import numpy as np
from flint import fmpq

from bipoint.lp.highs import Floats
from bipoint.model.costs import bipoint_cost
from bipoint.model.schemes import SECOND, Client, SchemeRange, share_of_k
from bipoint.model.sets import A
from bipoint.model.shape import Site, shape_of
from bipoint.schemes.solver import Entries, Flags, Indices
from bipoint.workers import stop_if_closed

SLOTS = 5
Ray = tuple[Site, ...]


@dataclass(frozen=True)
class Affine:
    """An array that is affine in b."""

    at_0: Floats
    slope: Floats

    def at(self, b: float) -> Floats:
        return self.at_0 + b * self.slope


@dataclass(frozen=True)
class ClientRow:
    """A client of the set `index` at both ends of a piece, or twice at one knot, times `scale`."""

    index: int
    ends: tuple[Client, Client]
    scale: float


class Tables:
    """The conditions with no prices in them are `unpriced`·x ≤ T·`allowed`.

    They are one row for each of the `clients`, and then one for each chance, which keeps it at most 1.
    `owner` gives each column's scheme, and `upper` its greatest value.

    For each of the `rays`, by slot and scheme, `ray_counts` has the coefficients of its count, `ray_columns`
    their columns, and `ray_k` its k. A scheme is `roomy` on a ray unless its least count there is exactly k.
    """

    def __init__(self, setting: SchemeRange) -> None:
        self.range, self.shape, self.count = setting, shape_of(setting), len(setting.schemes)
        lengths = [layout.length for layout in self.shape.layouts]
        self.owner: Indices = np.append(np.arange(self.count), np.repeat(np.arange(self.count), lengths))
        self.width = len(self.owner)
        # The columns of each site's c_1 and c_2 under each scheme, or −1 for a chance that it has not.
        self.columns = {site: np.full((2, self.count), -1) for site in chain(*self.shape.sites)}
        for a, (places, _) in enumerate(self.shape.layouts):
            for site, place in places.items():
                self.columns[site][: len(place), a] = np.array(place) + self.count + sum(lengths[:a])
        # No weight passes 1. With a bound on every column, a program that lacks some rows is still bounded.
        self.upper: Floats = np.full(self.width, 2.0)
        for site, (_, second) in self.columns.items():
            # A client of no distance pays for any c_2 at q = 0, so that is exactly 0.
            self.upper[second[second >= 0]] *= site.knot > 0
        self._fill_unpriced()
        self._fill_rays()

    def _slots(self, sites: Sequence[Site]) -> Indices:
        """The columns of the slots, for one site or two."""
        absent = [np.full((2, self.count), -1)] * (2 - len(sites))
        return np.vstack([np.arange(self.count), *(self.columns[site] for site in sites), *absent])

    def _fill_unpriced(self) -> None:
        """Equal rows of clients stand once."""
        rows: dict[bytes, tuple[ClientRow, Indices, Floats, Floats]] = {}
        for row in self._client_rows():
            _, columns, costs, distances = row
            key = np.concatenate([columns * (costs != 0), costs, distances]).round(12)
            rows.setdefault(key.tobytes(), row)
        self.clients: list[ClientRow] = [row[0] for row in rows.values()]
        columns, costs, distances = (np.array([row[i] for row in rows.values()]) for i in (1, 2, 3))
        chances = np.arange(self.count, self.width)
        limits = Entries(
            np.zeros((len(chances), columns.shape[1]), np.intp), np.zeros((len(chances), columns.shape[1]))
        )
        limits.columns[:, :2], limits.values[:, :2] = np.column_stack([chances, self.owner[chances]]), (1, -1)
        self.unpriced = Entries(np.vstack([columns, limits.columns]), np.vstack([costs, limits.values]))
        self.unpriced_matrix = self.unpriced.matrix(self.width)
        distances = np.vstack([distances, np.zeros((len(chances), 2))])
        at_0, at_1 = (distances @ bipoint_cost(b) for b in (0.0, 1.0))
        self.allowed = Affine(at_0, at_1 - at_0)

    def _client_rows(self) -> Iterator[tuple[ClientRow, Indices, Floats, Floats]]:
        """The columns, costs and distances of each P(i, j) + P(j, i), scaled so that d_1 + d_2 = 1."""
        # The sets of one side have the same clients, and so the same costs.
        clients_at, costs_of = lru_cache(None)(self._clients_at), lru_cache(None)(self._costs_of)
        for index in (index for index in range(len(self.shape.sites)) if index % 3 != A):
            for start, end in self.shape.pieces(index):
                stop_if_closed()
                columns = self._slots([end, start] if start != end else [end]).ravel()
                sides = (clients_at(site._replace(set=index % 3)) for site in (start, end))
                for ends in zip(*sides, strict=True):
                    if found := costs_of(ends):
                        scale, costs, distances = found
                        yield ClientRow(index, ends, scale), columns, costs * (columns >= 0), distances

    def _clients_at(self, site: Site) -> list[Client]:
        """The rank *second* is left out, since no scheme charges it more than the rank *neither*."""
        return [client for client in self.shape.clients(site) if client.rank != SECOND]

    def _costs_of(self, ends: tuple[Client, Client]) -> tuple[float, Floats, Floats] | None:
        """None for a client with no distances."""
        distances = np.array([sum(end.d1 for end in ends), sum(end.d2 for end in ends)], float)
        if not distances.any():
            return None
        one, other = (
            np.array([scheme.cost(self.range.g, client, knot.q) for scheme in self.range.schemes], float).T
            for client, knot in (ends, ends[::-1])
        )
        slopes = [one[1:], other[1:]] if ends[0].q != ends[1].q else [one[1:] + other[1:], 0 * one[1:]]
        scale = 1 / distances.sum()
        return scale, scale * np.vstack([one[0] + other[0], *slopes]).ravel(), scale * distances

    def _fill_rays(self) -> None:
        self.rays: list[Ray] = []
        columns, counts, shares = [], [], []
        for sets in self.shape.rays:
            rays = list(product(*(self.shape.sites[index] for index in sets)))
            terms = {i: np.array([scheme.count(i) for scheme in self.range.schemes], float).T for i in sets}
            slopes = [terms[index][1:] for index in sets if index % 3 != A]
            count = np.vstack([sum(term[0] for term in terms.values()), *slopes, 0 * slopes[0]])[:SLOTS]
            self.rays += rays
            columns += [self._slots([site for site in ray if site.set % 3 != A]) for ray in rays]
            counts += [count] * len(rays)
            shares += [[float(sum(share_of_k(index, fmpq(b)) for index in sets)) for b in (0, 1)]] * len(rays)
        self.ray_columns: Indices = np.array(columns)
        self.ray_counts: Floats = np.array(counts) * (self.ray_columns >= 0)
        at_0, at_1 = np.array(shares).T
        self.ray_k = Affine(at_0, at_1 - at_0)
        self._least_counts = (self.ray_counts * (self.upper[self.ray_columns] > 0)).sum(axis=1)
        self.mean_count: Floats = self.counts_by_column(np.full(len(self.rays), 1 / len(self.rays)))

    def roomy(self, b: float) -> Flags:
        """At b = 1 nothing has room, since a client at d_2 = 0 may not pay for any closing."""
        return (abs(self._least_counts - self.ray_k.at(b)[:, None]) > 1e-12) & (b < 1)

    def counts_by_column(self, masses: Floats) -> Floats:
        """The coefficients of the count of an instance with so much of each ray."""
        weighted = self.ray_counts * masses[:, None, None]
        return np.bincount(np.maximum(self.ray_columns, 0).ravel(), weighted.ravel(), self.width).astype(
            float
        )

    def counts_by_scheme(self, x: Floats) -> Floats:
        """y·count under the mixture `x`, for each ray and scheme."""
        return (self.ray_counts * x[self.ray_columns]).sum(axis=1)


def tables_for(setting: SchemeRange) -> Tables:
    """They do not depend on the range of b."""
    return _tables(replace(setting, low=fmpq(0), high=fmpq(1)))


_tables = lru_cache(maxsize=8)(Tables)
