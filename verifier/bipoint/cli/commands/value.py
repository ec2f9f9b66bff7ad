"""`bipoint value`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli import common, scheme_instances
from bipoint.cli.instances import binding_lines, instance_lines

if TYPE_CHECKING:
    from bipoint.nlp.landscape.value import ValueResult


def value(
    *,
    g: common.GUnlessM = None,
    m: common.M = None,
    schemes: common.Schemes = None,
    b: Annotated[str, typer.Option("--b", help="The weight of F2 in the bi-point solution.")],
    gamma: Annotated[str, typer.Option("--gamma", help="The sizes of A2 ... Am, in units of |C|.")] = "",
    prices: Annotated[
        str | None,
        typer.Option(metavar="P1,...", help="With --schemes: a price for each scheme, in the file's order."),
    ] = None,
    chains: common.Chains = "all",
    weight: common.Weight = None,
    as_json: common.Json = False,
) -> None:
    """Estimate the value of the NLP or of schemes at one point, with what binds and the hardest instance.

    Example: bipoint value --g 0.6586 --b 0.6688 --gamma 0.5342
    """
    from bipoint.estimating.value import value as estimate
    from bipoint.schemes.instance import SchemesValue

    result = estimate(g, b, gamma, chains, m=m, weight=weight, schemes=schemes, prices=prices)
    if isinstance(result, SchemesValue):
        common.emit(
            as_json, {**asdict(result), "estimate": True}, "\n".join(scheme_instances.value_lines(result))
        )
    else:
        common.emit(as_json, asdict(result), "\n".join(_partition_lines(result, bool(m))))


def _partition_lines(result: "ValueResult", name_g: bool) -> list[str]:
    from bipoint.files.theorem import objective
    from bipoint.files.typed import weight_of

    weighted = weight_of(result.weight)
    subject = f" of {objective(weighted)}" if weighted else ""
    return [
        f"value {result.value:#.9g} (floating-point estimate{subject})",
        *([f"at g = {','.join(result.g)}"] if name_g and result.g else []),
        *binding_lines(result.binding),
        *(instance_lines(result.instance) if result.instance else []),
    ]


def register(app: typer.Typer) -> None:
    app.command()(value)
