"""Estimates for schemes, as lines of text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bipoint.cli.instances import point_text
from bipoint.files.columns import aligned

if TYPE_CHECKING:
    from bipoint.estimating.scheme_tuning import SchemesTuning, TunedRange
    from bipoint.estimating.schemes import SchemesWorstCase
    from bipoint.schemes.instance import BestPolicy, Clients, SchemesInstance, SchemesValue

NO_MIXTURE = "no mixture of the schemes keeps within k and bounds every client's cost"
REMEDY = (
    "So `verify` could prove no bound. Add schemes, such as all of A and coins, or leave that b to the NLP."
)
_RELAXATION = (
    "This instance solves a relaxation: its costs are the analysis's upper bounds, and no metric need attain "
    "them. It refutes no rounding factor."
)
_MARGIN = (
    "A margin buys a smaller proof, whose tree grows quickly as the bound nears the estimate. With six "
    "schemes, a margin of 0.008 takes thousands of cells, and one of 0.0015 some fifty thousand."
)


def value_text(value: float | None) -> str:
    return "unbounded" if value is None else f"{value:.6f}"


def range_text(result: "SchemesValue | TunedRange") -> str:
    return f"{result.low} <= b <= {result.high}"


def point_lines(point: "SchemesValue") -> list[str]:
    weights = {used.scheme: f"{used.weight:.4g}" for used in point.binding}
    rows = [
        (name, f"{price:.4g}", weights.get(name, "-"))
        for name, price in zip(point.schemes, point.prices, strict=True)
    ]
    found = f"the estimated value is {value_text(point.value)}" if point.instance else NO_MIXTURE
    return [
        f"For {range_text(point)} and g = {','.join(point.g) or '(none)'}, {found} at b = {point.b:.6g}",
        *aligned([("scheme", "price", "weight"), *rows]),
    ]


def value_lines(point: "SchemesValue") -> list[str]:
    if point.instance is None:
        return [*point_lines(point), REMEDY]
    return [
        *point_lines(point),
        "",
        "The hardest instance at this point follows.",
        *instance_lines(point.instance),
    ]


def instance_lines(instance: "SchemesInstance") -> list[str]:
    rays = [(f"{ray.mass:.4g}", ray.in_words()) for ray in instance.rays]
    policies = [
        (best.scheme, f"{best.cost:.6f}", f"{best.count:.6g}", _within(best, instance.k))
        for best in instance.policies
    ]
    return [
        *_client_lines(instance.clients),
        "Its facilities:",
        *aligned([("mass", "ray"), *rays]),
        f"Its bi-point cost is 1, and k = {instance.k:.6g}. "
        "Each scheme's cheapest policy within k, or else the one that opens fewest:",
        *aligned([("scheme", "cost", "count", "within k"), *policies]),
        _RELAXATION,
    ]


def _within(best: "BestPolicy", k: float) -> str:
    return "yes" if best.within_k else f"no, {best.count - k:.2g} over"


def _client_lines(clients: Sequence["Clients"]) -> list[str]:
    routes = any(group.neighbour_band for group in clients)
    rows = [
        (
            *(
                group.set,
                str(group.band),
                group.rank,
                " to ".join(f"{q:g}" for q in group.piece or [group.q]),
            ),
            *[f"A{group.neighbour_band}"] * routes,
            *(f"{number:.4g}" for number in (group.d1, group.d2, group.mass, group.share)),
        )
        for group in clients
    ]
    header = ("set", "band", "rank", "q", *["first neighbour"] * routes, "d1", "d2", "mass", "share of cost")
    return [
        "Its clients, by the set and q of their nearest facility in F2, and the band and rank of that in F1:",
        *aligned([header, *rows]),
    ]


def closing_lines(
    found: "SchemesWorstCase | SchemesTuning", only_b: tuple[str, str] | None = None
) -> list[str]:
    """The finite value of a whole file, and the bound to try, or why there is none."""
    where = " for {} <= b <= {} only".format(*only_b) if only_b else ""
    lines = [f"Estimated value of the schemes{where}: {value_text(found.value)}", *_uncovered_lines(found)]
    if found.value is None or found.bound_to_try is None:
        lines += [
            f"For {range_text(result)} the value has no known bound: {result.no_known_bound}."
            for result in found.ranges
            if result.no_known_bound
        ]
        return [*lines, "So the true value lies above this estimate, and there is no bound to suggest."]
    return [
        *lines,
        f"This is an estimate, not a proof. Try `verify` with --bound {found.bound_to_try}, which leaves the "
        f"schemes a margin of {float(found.bound_to_try) - found.value:.4f}.",
        _MARGIN,
        f"To prove a bound: {found.verify}",
    ]


def _uncovered_lines(found: "SchemesWorstCase | SchemesTuning") -> list[str]:
    if (nlp := found.nlp) is None:
        return []
    lines = [
        f"Outside the ranges the paper's NLP has about {nlp.value:.6f}, at {point_text(nlp.b, nlp.gamma)}."
    ]
    if found.nlp_is_higher:
        lines.append(
            "That is higher than the schemes' value, and `verify` fails below it: let a range cover that b."
        )
    return lines
