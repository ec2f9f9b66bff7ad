"""`bipoint blend`."""

import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli import common
from bipoint.cli.signals import interrupt_on_stop_signals
from bipoint.model.errors import InputError, require

if TYPE_CHECKING:
    from bipoint.nlp.blending.design import BlendResult

_REPAIR = "Repair (verify prints the whole command)"


def register(app: typer.Typer) -> None:
    app.command()(blend)


def blend(
    *,
    m: Annotated[int | None, typer.Option("--m", help="The number of bands in each part.")] = None,
    parts: Annotated[int | None, typer.Option(metavar="K", help="The number of parts.")] = None,
    g: Annotated[
        list[str] | None,
        typer.Option("--g", help="In place of --m and --parts: your own breakpoints, once for each part."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", show_default="m<m>-<K>-parts.blend", help="The blend file to write."),
    ] = None,
    tuning_rounds: Annotated[
        int | None,
        typer.Option(
            metavar="N", show_default="12, or 0 with --g", help="How often to move the breakpoints."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="Picks the random starts.")] = 0,
    repair: Annotated[
        str | None, typer.Option(metavar="FILE", help="The blend to repair.", rich_help_panel=_REPAIR)
    ] = None,
    bound: Annotated[
        str | None, typer.Option(help="The bound that verify was given.", rich_help_panel=_REPAIR)
    ] = None,
    part: Annotated[
        int | None, typer.Option(help="The part that exceeds its allowances.", rich_help_panel=_REPAIR)
    ] = None,
    point: Annotated[
        str | None, typer.Option(metavar="B,GAMMA", help="Where it does.", rich_help_panel=_REPAIR)
    ] = None,
    keep: Annotated[
        str | None, typer.Option(metavar="1,2", help="The parts that are proved.", rich_help_panel=_REPAIR)
    ] = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    as_json: common.Json = False,
) -> None:
    """Design a blend of partitions for verify --blend, and estimate its bound. It resumes after a stop.

    Example: bipoint blend --g 0.55 --g 0.7 -o two.blend
    """
    interrupt_on_stop_signals()
    from bipoint.cli.status import status_line
    from bipoint.files.typed import located
    from bipoint.model.numbers import parse_integer
    from bipoint.nlp.blending import design
    from bipoint.nlp.blending.repair import repair_blend

    with common.json_on_a_stop(as_json), status_line() as show:
        if repair is None:
            require(
                (bound, part, point, keep) == (None,) * 4, "--bound, --part, --point and --keep need --repair"
            )
            result = design.blend(
                m,
                parts,
                output,
                g=g or None,
                tuning_rounds=tuning_rounds,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                progress=lambda state: show(str(state)),
            )
        else:
            require(
                (m, parts, g or None, tuning_rounds) == (None,) * 4,
                "--repair keeps the breakpoints, so it takes no --m, --parts, --g or --tuning-rounds",
            )
            if bound is None or part is None or point is None or output is None:
                raise InputError("--repair needs --bound, --part, --point and --output")
            with located("--keep"):
                kept = [parse_integer(word) for word in (keep or "").replace(",", " ").split()]
            result = repair_blend(
                repair,
                bound,
                part,
                point,
                output,
                keep=kept,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                progress=lambda state: show(str(state)),
            )
    common.emit(as_json, result.fields(), _describe(result, bound))


def _describe(result: "BlendResult", bound: str | None) -> str:
    from bipoint.files.display import counted
    from bipoint.files.typed import exact

    lines = [f"estimate {result.value:.6f} (floating point; not proved)", "part  weight    g"]
    lines += [f"{part.number:>4}  {part.weight:<8}  {','.join(part.g)}" for part in result.parts]
    if result.failed_solves:
        lines.append(
            f"An LP solver failed in {counted(result.failed_solves, 'step')}, which the search dropped."
        )
    lines += result.notices
    if result.kept:
        lines.append(f"The proofs of these parts still stand: {', '.join(map(str, result.kept))}.")
    name, suggested = shlex.quote(os.fspath(result)), str(result.bound_to_try)
    if bound is not None and exact(bound, "bound") == exact(suggested, "bound"):
        return "\n".join([*lines, f"Run verify again as before, with --blend {name}."])
    if bound is not None:
        lines.append(f"The estimate leaves no room below {bound}: take a greater bound, or more parts.")
    lines.append(f"To prove it with repairs as needed: bipoint prove-blend {name} --bound {suggested}")
    return "\n".join([*lines, f"To prove it: bipoint verify --blend {name} --bound {suggested}"])
