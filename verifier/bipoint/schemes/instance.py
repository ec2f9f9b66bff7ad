"""What the LP at a point found, by name: the hardest instance, and the schemes that bind on it."""

from dataclasses import dataclass

import numpy as np

from bipoint.files.scheme_files import scheme_name
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import FIRST, NEITHER, SECOND, SchemeRange
from bipoint.model.sets import A, set_name
from bipoint.schemes.point import Landscape, PointValue
from bipoint.schemes.tables import ClientRow, Tables, tables_for

_RANKS = {FIRST: "first", SECOND: "second", NEITHER: "neither"}
# A smaller weight or mass is the solver's noise.
_NOISE = 1e-8


@dataclass(frozen=True)
class SchemeShare:
    """A scheme of the best mixture."""

    scheme: str
    weight: float
    price: float


@dataclass(frozen=True)
class Clients:
    """`mass` clients, at `d2` from a facility of `set` whose neighbours lie at `q` and 1.

    Their nearest facility of F1, at `d1`, lies in `band`, and `rank` says which of those neighbours it is.
    They bear a `share` of the bi-point cost. If they stand for the whole `piece` between two knots, then `q`
    and the distances are those of its middle. Of clients that cost the same in every scheme, one is named.
    """

    set: str
    band: int
    rank: str
    q: float
    piece: tuple[float, float] | None
    d1: float
    d2: float
    mass: float
    share: float


@dataclass(frozen=True)
class Facilities:
    """`mass` copies of a ray: one facility of each of the `sets`, with its `q` if it lies in F2."""

    sets: tuple[str, ...]
    q: tuple[float | None, ...]
    mass: float


@dataclass(frozen=True)
class SchemesInstance:
    """Its bi-point cost is 1. Under any policy, cost + price·(count − k) is at least the value."""

    clients: tuple[Clients, ...]
    rays: tuple[Facilities, ...]


@dataclass(frozen=True)
class RangeWorstCase:
    """The highest peak that was found for `low` ≤ b ≤ `high`. `prices` follow `schemes`; the first is 1.

    If no mixture keeps within k and bounds every client's cost there, `value` and `instance` are None.
    """

    low: str
    high: str
    g: tuple[str, ...]
    schemes: tuple[str, ...]
    value: float | None
    b: float
    prices: tuple[float, ...]
    binding: tuple[SchemeShare, ...]
    instance: SchemesInstance | None


def described(own: SchemeRange, point: PointValue) -> RangeWorstCase:
    """`point` is a peak."""
    names, prices = tuple(map(scheme_name, own.schemes)), (point.prices / point.prices[0]).tolist()
    tables, feasible = tables_for(own), point.value < np.inf
    x = Landscape(tables).steady_mixture(point, float(own.low), float(own.high)) if feasible else point.x
    mixture = map(SchemeShare, names, x.tolist(), prices)
    return RangeWorstCase(
        low=format_rational(own.low),
        high=format_rational(own.high),
        g=tuple(map(format_rational, own.g)),
        schemes=names,
        value=point.value if feasible else None,
        b=point.b,
        prices=tuple(prices),
        binding=tuple(
            sorted((used for used in mixture if used.weight > _NOISE), key=lambda used: -used.weight)
        ),
        instance=_instance(tables, point) if feasible else None,
    )


def _instance(tables: Tables, point: PointValue) -> SchemesInstance:
    rows = zip(
        tables.clients, point.client_masses.tolist(), tables.allowed.at(point.b).tolist(), strict=False
    )
    clients = [_clients(row, mass, cost) for row, mass, cost in rows if mass > _NOISE]
    rays = [
        Facilities(
            tuple(set_name(index) for index, _, _ in ray),
            tuple(None if index % 3 == A else float(tables.range.knots[knot]) for index, knot, _ in ray),
            float(mass * point.prices[0]),
        )
        for ray, mass in zip(tables.rays, point.ray_masses, strict=True)
        if mass * point.prices.max() > _NOISE
    ]
    return SchemesInstance(tuple(sorted(clients, key=lambda own: (own.set, own.band, own.q))), tuple(rays))


def _clients(row: ClientRow, mass: float, cost: float) -> Clients:
    one, other = row.ends
    return Clients(
        set=set_name(row.index),
        band=one.band,
        rank=_RANKS[one.rank],
        q=float((one.q + other.q) / 2),
        piece=None if one.q == other.q else (float(one.q), float(other.q)),
        d1=float((one.d1 + other.d1) / 2),
        d2=float((one.d2 + other.d2) / 2),
        mass=float(2 * row.scale * mass),
        share=mass * cost,
    )
