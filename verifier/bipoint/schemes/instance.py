"""What the LP at a point found, by name: the hardest instance, and how each scheme fares on it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bipoint.files.display import readable
from bipoint.files.scheme_files import scheme_name
from bipoint.lp.highs import Floats
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import ANY_BAND, FIRST, NEITHER, SECOND, Coin, SchemeRange
from bipoint.model.sets import A, set_name
from bipoint.schemes.point import Landscape, PointValue
from bipoint.schemes.tables import ClientRow, Ray, Tables, tables_for

_RANKS = {FIRST: "first", SECOND: "second", NEITHER: "neither"}
# A smaller weight or mass is the solver's noise.
_NOISE = 1e-8
# A count is within k if its excess is below this share of k and, at the scheme's price, of the bi-point cost.
_COUNT_TOLERANCE = 1e-6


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
    With routes, `neighbour_band` is the band of the neighbour at `q`; without them it is None.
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
    neighbour_band: int | None = None


@dataclass(frozen=True)
class Facilities:
    """`mass` copies of a ray, which is one facility of each of the `sets`.

    A facility of F2 has its `q` and, with routes, the band of its first neighbour. Otherwise these are None.
    """

    sets: tuple[str, ...]
    q: tuple[float | None, ...]
    mass: float
    neighbour_bands: tuple[int | None, ...] = ()

    def in_words(self) -> str:
        return ", ".join(
            name
            + ("" if q is None else f" at q = {q:g}")
            + (f" with its first neighbour in A{band}" if band else "")
            for name, q, band in zip(self.sets, self.q, self.neighbour_bands, strict=True)
        )


@dataclass(frozen=True)
class BestPolicy:
    """The `cost` and the `count` of a scheme's cheapest policy that keeps `within_k` on an instance.

    If no policy of the scheme keeps within k, they are those of the policy that opens the fewest facilities.
    """

    scheme: str
    cost: float
    count: float
    within_k: bool


@dataclass(frozen=True)
class SchemesInstance:
    """Its bi-point cost is 1. Under any policy, cost + price·(count − `k`) is at least the value.

    It solves a `relaxation`: its costs are the upper bounds of the analysis, and no metric need attain them.
    `policies` has one entry for each scheme, in the file's order.
    """

    clients: tuple[Clients, ...]
    rays: tuple[Facilities, ...]
    k: float
    policies: tuple[BestPolicy, ...]
    relaxation: bool = True


@readable
@dataclass(frozen=True)
class SchemesValue:
    """Estimates at one point of the range `low` ≤ b ≤ `high`.

    `prices` follow `schemes`, and are scaled so that the first that is not 0 is 1. If no mixture keeps within
    k and bounds every client's cost there, `value` and `instance` are None.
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


@readable
@dataclass(frozen=True)
class RangeWorstCase(SchemesValue):
    """The highest point that was found in a range.

    If the value was still rising where the search had to stop, `no_known_bound` says why, in words.
    """

    no_known_bound: str | None = None


def described(setting: SchemeRange, peak: PointValue) -> RangeWorstCase:
    mixture, landscape = peak.x, Landscape(tables_for(setting))
    if peak.value < np.inf:
        mixture = landscape.steady_mixture(peak, float(setting.low), float(setting.high))
    named = described_point(setting, replace(peak, x=mixture))
    return RangeWorstCase(**vars(named), no_known_bound=why_no_known_bound(setting, peak))


def described_point(setting: SchemeRange, point: PointValue) -> SchemesValue:
    names, unit = tuple(map(scheme_name, setting.schemes)), float(point.prices[point.prices > 0][0])
    prices, feasible = (point.prices / unit).tolist(), point.value < np.inf
    mixture = (used for used in map(SchemeShare, names, point.x.tolist(), prices) if used.weight > _NOISE)
    return SchemesValue(
        low=format_rational(setting.low),
        high=format_rational(setting.high),
        g=tuple(map(format_rational, setting.g)),
        schemes=names,
        value=point.value if feasible else None,
        b=point.b,
        prices=tuple(prices),
        binding=tuple(sorted(mixture, key=lambda used: -used.weight)),
        instance=_instance(tables_for(setting), point, unit) if feasible else None,
    )


def why_no_known_bound(setting: SchemeRange, peak: PointValue) -> str | None:
    """None unless the climb was stopped by the limit on prices while the value was still rising."""
    dear = [setting.schemes[a] for a in Landscape(tables_for(setting)).rising_prices(peak)]
    if not dear:
        return None
    reason = (
        f"at b = {peak.b:.6g} it still rises with the price of {' and '.join(map(scheme_name, dear))}, where "
        f"the search had to stop, with prices {peak.prices.max() / peak.prices.min():,.0f} times apart"
    )
    coins = [scheme.x for scheme in setting.schemes if isinstance(scheme, Coin)]
    if coins and float(max(coins)) < 1 - peak.b:
        reason += (
            ". A coin below 1 - b cannot keep within k on facilities with q = 0, so at high prices it drops "
            f"out of the mixture. Give this range a coin of {format_rational(1 - setting.low)}"
        )
    return reason


def _instance(tables: Tables, point: PointValue, unit: float) -> SchemesInstance:
    """The rays' masses are scaled to suit prices that are divided by `unit`."""
    costs = tables.allowed.at(point.b)[: len(tables.clients)]
    rows = zip(tables.clients, point.client_masses.tolist(), costs.tolist(), strict=True)
    clients = [_clients(row, mass, cost) for row, mass, cost in rows if mass > _NOISE]
    masses = unit * point.ray_masses * (point.ray_masses * point.prices.max() > _NOISE)
    k = float(masses @ tables.ray_k.at(point.b))
    return SchemesInstance(
        clients=tuple(sorted(clients, key=lambda group: (group.set, group.band, group.q))),
        rays=tuple(_facilities(tables, tables.rays[i], float(masses[i])) for i in np.flatnonzero(masses)),
        k=k,
        policies=tuple(_best_policies(tables, point.client_masses, masses, k, point.prices / unit)),
    )


def _best_policies(
    tables: Tables, client_masses: Floats, ray_masses: Floats, k: float, prices: Floats
) -> Iterator[BestPolicy]:
    """Each is a fractional knapsack: the chances that close facilities most cheaply are raised first."""
    costs = client_masses @ tables.unpriced_matrix[: len(tables.clients)]
    counts = tables.counts_by_column(ray_masses)
    for a, scheme in enumerate(tables.range.schemes):
        # The scheme's first column is its weight, and holds the cost and the count with every chance at 0.
        weight, *chances = np.flatnonzero((tables.owner == a) & (tables.upper > 0))
        cost, count = float(costs[weight]), float(counts[weight])
        for column in sorted((i for i in chances if counts[i] < 0), key=lambda i: costs[i] / -counts[i]):
            chance = min(max((k - count) / counts[column], 0), 1)
            cost, count = float(cost + chance * costs[column]), float(count + chance * counts[column])
        within_k = count - k <= _COUNT_TOLERANCE * k and (count - k) * prices[a] <= _COUNT_TOLERANCE
        yield BestPolicy(scheme_name(scheme), cost, count, bool(within_k))


def _facilities(tables: Tables, ray: Ray, mass: float) -> Facilities:
    return Facilities(
        sets=tuple(set_name(site.set) for site in ray),
        q=tuple(None if site.set % 3 == A else float(tables.range.knots[site.knot]) for site in ray),
        mass=mass,
        neighbour_bands=tuple(_known(site.neighbour_band) for site in ray),
    )


def _known(band: int) -> int | None:
    return None if band == ANY_BAND else band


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
        neighbour_band=_known(one.neighbour_band),
    )
