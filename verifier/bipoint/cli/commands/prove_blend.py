"""`bipoint prove-blend`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from bipoint.cli import common
from bipoint.cli.signals import ignore_stop_signals, interrupt_on_stop_signals
from bipoint.cli.status import status_line

if TYPE_CHECKING:
    from bipoint.proving.blend_loop import BlendProof


def register(app: typer.Typer) -> None:
    app.command("prove-blend")(prove_blend)


def prove_blend(
    blend: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A blend file, which is repaired in place, or a published name."),
    ],
    *,
    bound: Annotated[str, typer.Option(help="The factor to prove; blend suggests one.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", show_default="blend-m<m>-<bound>.cert.gz", help="The certificate."),
    ] = None,
    max_repairs: Annotated[
        int | None, typer.Option(metavar="N", show_default="30", help="Then give a greater bound to try.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop proving after this long; the work is kept.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Picks the repairs' random starts.")] = 0,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    as_json: common.Json = False,
) -> None:
    """Verify and repair a blend in turn, until the bound is proved or out of reach. It resumes after a stop.

    Example: bipoint blend --g 0.6586 -o one.blend

    Example: bipoint prove-blend one.blend --bound 1.32
    """
    interrupt_on_stop_signals()
    from bipoint.driver.result import Interrupted
    from bipoint.proving import blend_loop

    with common.json_on_a_stop(as_json):
        try:
            with status_line() as show:
                result = blend_loop.prove_blend(
                    blend,
                    bound,
                    output,
                    max_repairs=blend_loop.MAX_REPAIRS if max_repairs is None else max_repairs,
                    time_limit=time_limit,
                    seed=seed,
                    jobs=jobs,
                    scheduler=scheduler,
                    progress=show,
                )
        except Interrupted as stop:
            result = cast("BlendProof", stop.result)
    ignore_stop_signals()
    common.emit(as_json, result.fields(), _describe(result))
    raise typer.Exit(0 if result else common.UNDECIDED)


def _describe(result: "BlendProof") -> str:
    from bipoint.files.display import counted
    from bipoint.files.theorem import statement

    effort = f"{counted(result.repairs, 'repair')}, {result.seconds:.1f} s"
    if result:
        headline = f"proved: the rounding factor is at most {result.bound} ({effort})"
        proof = statement(headline, result.theorem, result.cells, result.sha256)
        return f"{proof}\nfile     {result.path}\ndesign   {result.blend}"
    lines = [f"undecided ({effort}): {result.reason}"]
    if result.bound_to_try:
        retry = shlex.join(["bipoint", "prove-blend", result.blend, "--bound", result.bound_to_try])
        lines.append(f"The bound to try: {retry}")
    return "\n".join(lines)
