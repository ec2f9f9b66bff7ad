"""`bipoint verify`."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bipoint.cli import common
from bipoint.cli.signals import ignore_stop_signals, interrupt_on_stop_signals
from bipoint.files.display import counted

if TYPE_CHECKING:
    from bipoint.driver.progress import Progress
    from bipoint.proving.result import VerifyResult

# Without a terminal there is no bar; a batch job's log gets a line this often.
LOG_SECONDS = 60


def register(app: typer.Typer) -> None:
    app.command()(verify)


def verify(
    *,
    g: common.GUnlessM = None,
    m: common.M = None,
    blend: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="In place of --g: a blend file, or a published blend's name."),
    ] = None,
    schemes: common.Schemes = None,
    bound: Annotated[str, typer.Option("--bound", help="The factor to prove, such as 1.3064.")],
    b: Annotated[
        str | None,
        typer.Option("--b", metavar="LOW,HIGH", help="With --schemes: prove the bound for these b only."),
    ] = None,
    chains: common.Chains = "all",
    weight: common.Weight = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", show_default="m<m>-<bound>.cert.gz", help="The certificate to write."),
    ] = None,
    jobs: common.Jobs = None,
    relaxation: Annotated[
        str, typer.Option(metavar="NAME", help="polynomial, or interval for the paper's method alone.")
    ] = "polynomial",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop searching after this long; the work is kept."),
    ] = None,
    scheduler: common.Scheduler = None,
    check_on_cluster: Annotated[
        bool,
        typer.Option(
            "--check-on-cluster",
            help="Let the workers of --scheduler do the final check too, and so trust them.",
        ),
    ] = False,
    max_depth: Annotated[
        int | None, typer.Option(metavar="N", help="Give up, undecided, at a cell this many splits deep.")
    ] = None,
    checkpoint: common.Checkpoint = None,
    task_log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each task's time and parent, as JSON lines.")
    ] = None,
    as_json: common.Json = False,
) -> None:
    """Prove or refute a bound, write the certificate and check it. The same command resumes after a stop.

    Example: bipoint verify --m 2 --bound 1.3103
    """
    interrupt_on_stop_signals()
    from bipoint.driver.result import Interrupted
    from bipoint.proving import request as api

    with _display() as display:
        try:
            result = api.verify(
                g,
                bound,
                chains,
                output,
                m=m,
                blend=blend,
                schemes=schemes,
                b=b,
                weight=weight,
                jobs=jobs,
                relaxation=relaxation,
                time_limit=time_limit,
                scheduler=scheduler,
                check_on_cluster=check_on_cluster,
                max_depth=api.DEFAULT_MAX_DEPTH if max_depth is None else max_depth,
                checkpoint=checkpoint,
                task_log=task_log,
                progress=display.show,
            )
        except Interrupted as interruption:
            result = interruption.result
        ignore_stop_signals()
    common.emit(as_json, result.fields(), _describe(result))
    raise typer.Exit({"proved": 0, "refuted": common.REJECTED, "undecided": common.UNDECIDED}[result.verdict])


def _describe(result: "VerifyResult") -> str:
    from bipoint.files.theorem import statement

    if result.verdict == "undecided":
        return f"undecided ({result.cells:,} cells, {result.seconds:.1f} s): {result.reason}"
    value = (
        "rounding factor" if result.parts or result.ranges else "weighted value" if result.weight else "value"
    )
    finding = f"at least {result.lower_bound}, not " if result.lower_bound else ""
    scope = ""
    if result.only_b:
        scope, value = " for {} <= b <= {} only".format(*result.only_b), "ratio to the bi-point cost there"
    headline = (
        f"{result.verdict}{scope}: the {value} is {finding}at most {result.bound} ({result.seconds:.1f} s)"
    )
    # A refutation's certificate holds one instance, and no cells.
    cells = result.cells if result.verdict == "proved" else 0
    lines = [statement(headline, result.theorem, cells, result.sha256), f"file     {result.path}"]
    if result.checked_on_cluster:
        lines.append("The cluster's workers did the check; `bipoint check` repeats it here.")
    return "\n".join(lines)


def _status(progress: "Progress") -> str:
    from bipoint.driver.progress import time_left

    if not progress.cells_left:
        return "checking the certificate"
    estimate = f", {left}" if (left := time_left(progress)) else ""
    parts = f"{progress.parts_closed} of {progress.parts} {progress.unit}s, " if progress.parts else ""
    return (
        f"{parts}{progress.closed:,} cells closed, {progress.open:,} open, {progress.rate:,.0f}/s, "
        f"{counted(progress.workers, 'worker')}{estimate}"
    )


class _Display(logging.Handler):
    """Progress and log lines in one stream, on standard error."""

    def __init__(self, cleanup: ExitStack) -> None:
        super().__init__()
        self._cleanup = cleanup
        self._bar: Any = None
        self._logged = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, since a live bar redirects the stream in order to stay below it.
        print(self.format(record), file=sys.stderr)

    def show(self, progress: "Progress") -> None:
        if sys.stderr.isatty():
            if self._bar is None:
                # Started late: the bar has a thread, and the workers must fork first.
                self._bar = self._cleanup.enter_context(common.progress_bar())
                self._bar.add_task("")
            (task,) = self._bar.tasks
            # Without a total the bar pulses, and `update` cannot take a total away.
            task.total = None if progress.share_done is None else 1.0
            self._bar.update(task.id, completed=progress.share_done or 0, description=_status(progress))
        elif time.monotonic() > self._logged + LOG_SECONDS:
            self._logged = time.monotonic()
            print(_status(progress), file=sys.stderr)


@contextmanager
def _display() -> Iterator[_Display]:
    package = logging.getLogger("bipoint")
    with ExitStack() as cleanup:
        display = _Display(cleanup)
        package.setLevel(logging.INFO)
        package.addHandler(display)
        cleanup.callback(package.removeHandler, display)
        yield display
