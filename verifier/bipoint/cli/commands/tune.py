"""`bipoint tune`: the best breakpoints, and for schemes the best coins, knots and borders too."""

import os
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli.common import Chains, Jobs, Json, Scheduler, Schemes, Weight, emit
from bipoint.cli.instances import dropped_lines
from bipoint.cli.scheme_instances import NO_MIXTURE, REMEDY, closing_lines, range_text, value_text
from bipoint.cli.signals import interrupt_on_stop_signals
from bipoint.cli.status import status_line

if TYPE_CHECKING:
    from bipoint.estimating.scheme_tuning import SchemesTuning
    from bipoint.nlp.tuning.tune import Tuning

_UNSETTLED = "The search has not settled on a minimum; try more --starts."


def register(app: typer.Typer) -> None:
    app.command()(tune)


def tune(
    m: Annotated[int | None, typer.Option("--m", help="The number of bands.")] = None,
    g: Annotated[
        str | None,
        typer.Option("--g", metavar="START", show_default="evenly spaced", help="Breakpoints to start from."),
    ] = None,
    schemes: Schemes = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="With --schemes: the file to write.")
    ] = None,
    blend: Annotated[str | None, typer.Option(hidden=True)] = None,
    chains: Chains = "all",
    weight: Weight = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the worst case against g, as .png, .svg or .pdf."),
    ] = None,
    starts: Annotated[
        int | None,
        typer.Option(show_default="16m; 12 a scheme", help="The local searches in each search for maxima."),
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the search.")] = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Estimate the best breakpoints; for schemes also coins, knots and borders. It resumes after a stop.

    Example: bipoint tune --m 2
    """
    interrupt_on_stop_signals()
    from bipoint.estimating.scheme_tuning import SchemesTuning
    from bipoint.estimating.tune import tune as search
    from bipoint.files.options import refuse_beside
    from bipoint.files.overwriting import require_safe_outputs
    from bipoint.model.errors import require
    from bipoint.report.plotting import require_plottable
    from bipoint.report.tuning_plot import plot_tuning

    if schemes is not None:
        refuse_beside("schemes", blend=blend)
    elif plot is not None:
        require_safe_outputs({"the plot": plot}, {"the chain file": chains})
        require_plottable(plot)
    require(blend is None, "tune takes no --blend: `bipoint blend` tunes the breakpoints of a blend")
    with status_line() as show:
        tuned = search(
            m,
            g,
            chains,
            schemes=schemes,
            output=output,
            weight=weight,
            starts=starts,
            seed=seed,
            slices=plot is not None,
            jobs=jobs,
            scheduler=scheduler,
            progress=show,
        )
    if isinstance(tuned, SchemesTuning):
        _emit_schemes(as_json, tuned)
        return
    # The result goes out first, so that a full disk cannot lose it.
    _emit_partition(as_json, tuned, chains)
    if plot is not None:
        plot_tuning(tuned, plot)


def _emit_schemes(as_json: bool, tuned: "SchemesTuning") -> None:
    lines = []
    for result in tuned.ranges:
        design = [
            f"g = {','.join(result.g) or '(none)'}",
            *(name for name in result.schemes if "coin" in name),
            *([f"knots {' '.join(result.knots)}"] if result.knots else []),
            *(["routes"] if result.routes else []),
        ]
        values = f"{value_text(result.value)}, from {value_text(result.before)}"
        if result.ends_before != (result.low, result.high):
            values += " on {} <= b <= {}".format(*result.ends_before)
        lines.append(f"{range_text(result)}: {values}, with {', '.join(design)}")
    lines += [f"Wrote {os.fspath(tuned)}.", *dropped_lines(tuned.failed_solves)]
    lines += [] if tuned.settled else [_UNSETTLED]
    if tuned.value is None:
        lines += [f"Where the value is unbounded, {NO_MIXTURE}.", REMEDY]
    else:
        lines += closing_lines(tuned)
    emit(as_json, {**asdict(tuned), "path": os.fspath(tuned), "estimate": True}, "\n".join(lines))


def _emit_partition(as_json: bool, tuned: "Tuning", chains: str) -> None:
    # The flags that a command needs in order to speak of the same NLP.
    setting = [] if chains.lower() == "all" else ["--chains", chains]
    if tuned.weight:
        setting += ["--weight", ",".join(tuned.weight)]
    verify = _command("verify", tuned.g, "--bound", tuned.bound_to_try, *setting)
    barrier = None
    if tuned.g and not setting:
        barrier = f"bipoint barrier layer --m {len(tuned.g) + 1} --bound {tuned.layer_bound_to_try}"
    subject = "weighted worst case" if tuned.weight else "worst case"
    lines = [
        f"g = {','.join(tuned.g) or '(none)'}",
        f"Estimated {subject}: {tuned.value:#.8g}. This is an estimate, not a proof.",
    ]
    lines += dropped_lines(tuned.failed_solves)
    if not tuned.settled:
        lines.append(_UNSETTLED)
    if barrier:
        lines.append(f"To prove that no breakpoints do much better: {barrier}")
    lines.append(f"To prove a bound: {verify}")
    emit(as_json, {**asdict(tuned), "estimate": True, "verify": verify, "barrier": barrier}, "\n".join(lines))


def _command(name: str, g: tuple[str, ...], *more: str) -> str:
    return shlex.join(["bipoint", name, "--g", ",".join(g), *more])
