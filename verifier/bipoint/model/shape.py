"""The shape of a range's schemes: its kinds of facilities and clients, and where a policy lists each chance.

The checker, the search and the report all read it from here.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from flint import fmpq

from bipoint.model.schemes import ANY_BAND, FIRST, NEITHER, SECOND, Client, Scheme, SchemeRange
from bipoint.model.sets import A, B, C, set_of


class Site(NamedTuple):
    """A kind of facility (Definition 3.2): its set and, in F2, its knot and its first neighbour's band."""

    set: int
    knot: int = 0
    neighbour_band: int = ANY_BAND


class Layout(NamedTuple):
    """A policy is a list of `length` chances. `places` says where a site's c_1 and c_2 are, if it has any."""

    places: dict[Site, range]
    length: int


class Shape:
    """`sites` lists those of each set, by the set's number, and `layouts` has one entry for each scheme.

    A ray is one facility of each of its sets, at any sites. Every instance is made of `rays` (Lemma 3.4).
    """

    def __init__(self, setting: SchemeRange) -> None:
        self.range, bands = setting, range(1, setting.m + 1)
        kinds = list(product(range(len(setting.knots)), bands if setting.routes else [ANY_BAND]))
        self.sites = [
            [Site(index)] if index % 3 == A else [Site(index, *kind) for kind in kinds]
            for index in range(3 * setting.m)
        ]
        self.layouts = [self._layout(scheme) for scheme in setting.schemes]
        self.rays: list[tuple[int, ...]] = []
        for t in bands:
            pair = set_of(A, t), set_of(B, t)
            self.rays += [pair, (*pair, set_of(C, t)) if t > 1 else (set_of(C, 1),)]

    def _layout(self, scheme: Scheme) -> Layout:
        places, length = {}, 0
        for site in (site for sites in self.sites for site in sites):
            # A scheme with no routes gives one list of chances to the sites that differ only in that band.
            if site.neighbour_band <= 1 or scheme.has_routes(self.range.m):
                latest = range(length, length := length + scheme.chances(site.set))
            places[site] = latest
        return Layout(places, length)

    def pieces(self, index: int) -> Iterator[tuple[Site, Site]]:
        """Each site of a set of F2 with itself, and with the like site at the next knot."""
        for site, step in product(self.sites[index], (0, 1)):
            if site.knot + step < len(self.range.knots):
                yield site, site._replace(knot=site.knot + step)

    def clients(self, site: Site) -> Iterator[Client]:
        """For each band and rank, the three vertices of the (d_1, d_2) that the metric allows (Lemma 4.5)."""
        q = self.range.knots[site.knot]
        for band, rank in product(range(1, self.range.m + 1), (FIRST, SECOND, NEITHER)):
            if rank != FIRST or site.neighbour_band in (ANY_BAND, band):
                # The least d_1 + d_2 of a client of this rank (Lemma 2.2).
                s = q if rank == FIRST else fmpq(1)
                for d1 in ((s + q) / 2, s / 2, fmpq(0)):
                    yield Client(site.set % 3, band, rank, q, d1, s - d1, site.neighbour_band)


shape_of = lru_cache(maxsize=8)(Shape)
