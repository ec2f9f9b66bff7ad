"""`bipoint report`."""

from pathlib import Path
from typing import Annotated

import typer

from bipoint.cli import common


def report(
    file: Annotated[Path, typer.Argument(help="A certificate of any kind.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The HTML page to write.")],
    check: Annotated[
        bool, typer.Option(help="Run the checker. Without it the page says that nothing was checked.")
    ] = True,
    jobs: common.Jobs = None,
    as_json: common.Json = False,
) -> None:
    """Check a certificate, and describe it in one self-contained HTML page.

    Example: bipoint report certificates/m2-1.3103.cert.gz -o m2.html
    """
    from bipoint.report.page import write_report

    page = write_report(file, output, check, jobs)
    fields = {"verdict": page.verdict, "reason": page.reason, "sha256": page.sha256, "output": str(output)}
    reason = f", {page.reason}" if page.reason else ""
    common.emit(as_json, fields, f"{page.verdict}: {file}{reason}\nwrote {output}")
    if page.verdict == "invalid":
        raise typer.Exit(common.REJECTED)


def register(app: typer.Typer) -> None:
    app.command()(report)
