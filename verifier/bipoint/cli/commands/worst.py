"""`bipoint worst`: the hardest instance of a partition, of a blend's parts, or of schemes."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli import scheme_instances
from bipoint.cli.common import Chains, GUnlessM, Jobs, Json, M, Scheduler, Schemes, Weight, emit
from bipoint.cli.instances import binding_lines, dropped_lines, instance_lines, point_text
from bipoint.cli.status import status_line

if TYPE_CHECKING:
    from bipoint.estimating.blend import BlendWorstCase
    from bipoint.estimating.schemes import SchemesWorstCase
    from bipoint.nlp.tuning.worst import WorstCase


def register(app: typer.Typer) -> None:
    app.command()(worst)


def worst(
    g: GUnlessM = None,
    m: M = None,
    blend: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="In place of --g: a blend file, or a published one's name."),
    ] = None,
    schemes: Schemes = None,
    b: Annotated[
        str | None, typer.Option("--b", metavar="LOW,HIGH", help="With --schemes: search these b only.")
    ] = None,
    chains: Chains = "all",
    weight: Weight = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Keep the certificate in this file.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the value against b, as .png, .svg or .pdf.")
    ] = None,
    starts: Annotated[
        int | None,
        typer.Option(show_default="32m; 16m a part; 12 a scheme", help="The number of local searches."),
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the search.")] = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Search for the hardest instance. That of one partition is certified as an exact lower bound.

    Example: bipoint worst --m 2 -o lower.cert.gz
    """
    from bipoint.estimating.blend import BlendWorstCase
    from bipoint.estimating.schemes import SchemesWorstCase
    from bipoint.estimating.worst import worst as search
    from bipoint.files.overwriting import require_safe_outputs
    from bipoint.report.plotting import require_plottable
    from bipoint.report.worst_plot import plot_worst

    if plot is not None:
        inputs = {"the scheme file": schemes, "the chain file": chains}
        require_safe_outputs({"the plot": plot, "the output": output}, inputs)
        require_plottable(plot)
    with status_line() as show:
        found = search(
            g,
            chains,
            output,
            m=m,
            blend=blend,
            schemes=schemes,
            b=b,
            curves=plot is not None,
            weight=weight,
            starts=starts,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=show,
        )
    more: dict[str, object]
    if isinstance(found, BlendWorstCase):
        more, lines = {"estimate": True}, _blend_lines(found)
    elif isinstance(found, SchemesWorstCase):
        more, lines = {"estimate": True}, _schemes_lines(found)
    else:
        more, lines = {"file": output and str(output)}, _partition_lines(found, output)
    lines += dropped_lines(found.failed_solves)
    # The result goes out first, so that a full disk cannot lose it.
    emit(as_json, {**asdict(found), **more}, "\n".join(lines))
    if plot is not None and not isinstance(found, BlendWorstCase):
        plot_worst(found, plot)


def _partition_lines(found: "WorstCase", output: Path | None) -> list[str]:
    subject = "weighted worst case" if found.weight else "worst case"
    return [
        f"Estimated {subject}: {found.value:#.10g}",
        f"at {point_text(found.b, found.gamma)}",
        *binding_lines(found.binding),
        *(instance_lines(found.instance) if found.instance else []),
        f"Checked exactly: {found.theorem}",
        *([f"Wrote {output} (SHA-256 {found.sha256})."] if output else []),
    ]


def _blend_lines(found: "BlendWorstCase") -> list[str]:
    lines = []
    for part in found.parts:
        state = "fall short by" if part.shortfall > 0 else "have room of"
        lines += [
            f"Part {part.number}: g = {','.join(part.g) or '(none)'}, weight {part.weight}",
            f"Tightest at {point_text(part.b, part.gamma)}, where its allowances {state} "
            f"{abs(part.shortfall):.2g}",
            *binding_lines(part.binding),
            *instance_lines(part.instance),
            "",
        ]
    lines.append(f"The allowances add up to {found.allowances:.7f}.")
    lines += [notice.capitalize() for notice in found.notices]
    if found.value is None:
        return [*lines, f"By this estimate they prove no bound: part {found.limiting_part} takes no slack."]
    return [
        *lines,
        f"Estimated least bound that they could prove: {found.value:.7f}, set by part {found.limiting_part}.",
        f"This is an estimate, not a proof. Try `verify` with --bound {found.bound_to_try}.",
    ]


def _schemes_lines(found: "SchemesWorstCase") -> list[str]:
    lines = [line for peak in found.ranges for line in (*scheme_instances.point_lines(peak), "")]
    if found.instance is None:
        return [*lines, f"The value is unbounded at b = {found.b:.6g}.", scheme_instances.REMEDY]
    return [
        *lines,
        f"The hardest instance of all is at b = {found.b:.6g}.",
        *scheme_instances.instance_lines(found.instance),
        "",
        *scheme_instances.closing_lines(found, found.only_b),
    ]
