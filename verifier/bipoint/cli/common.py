"""Options and output that the commands share."""

import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli.exits import REJECTED as REJECTED
from bipoint.cli.exits import UNDECIDED as UNDECIDED

if TYPE_CHECKING:
    from rich.progress import Progress

_G = typer.Option("--g", help="The inner breakpoints, such as 0.642,0.833; m is their count plus 1.")
G = Annotated[str, _G]
GUnlessM = Annotated[str | None, _G]
M = Annotated[
    int | None,
    typer.Option("--m", help="In place of --g: the best published breakpoints for this many bands."),
]
Weight = Annotated[
    str | None, typer.Option("--weight", metavar="W0,W1", help="Make the objective (W0 + W1*b)*V, not V.")
]
Chains = Annotated[
    str, typer.Option("--chains", metavar="SET", help="all, a bundled set such as paper-m3, or a chain file.")
]
Schemes = Annotated[
    str | None,
    typer.Option(
        "--schemes", metavar="FILE", help="In place of --g: a scheme file, or a published one's name."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, show_default="all cores", help="Local processes; 1 starts no other."),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Work on a Dask scheduler: its address or its file."),
]
Checkpoint = Annotated[
    Path | None,
    typer.Option(metavar="DIR", show_default="<output>.checkpoint", help="Where to keep unfinished work."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def emit(as_json: bool, fields: Mapping[str, object], text: str) -> None:
    """Print a result on standard output."""
    print(json.dumps(fields) if as_json else text, flush=True)


def progress_bar() -> "Progress":
    """A bar on standard error that leaves nothing behind, and shows on a terminal only."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    return Progress(
        BarColumn(bar_width=20),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )


@contextmanager
def json_on_a_stop(as_json: bool) -> Iterator[None]:
    """For work that has no result of its own to show when it is interrupted."""
    try:
        yield
    except KeyboardInterrupt:
        if as_json:
            reason = "interrupted; run the same command again to resume"
            emit(as_json, {"verdict": "undecided", "reason": reason}, "")
        raise
