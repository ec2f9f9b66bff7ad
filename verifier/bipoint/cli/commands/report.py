"""`bipoint report`."""

from pathlib import Path
from typing import Annotated

import typer

from bipoint.cli import common


def report(
    file: Annotated[Path, typer.Argument(help="A certificate of any kind.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The HTML page to write.")] = None,
    latex: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="A folder for report.tex, with its theorem, tables and figures as files."
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option(help="Run the checker. Without it the report says that nothing was checked.")
    ] = True,
    jobs: common.Jobs = None,
    as_json: common.Json = False,
) -> None:
    """Check a certificate, and describe it in one self-contained HTML page, in LaTeX, or in both.

    Example: bipoint report certificates/m2-1.3103.cert.gz -o m2.html
    """
    from bipoint.report.page import write_report

    page = write_report(file, output, check, jobs, latex=latex)
    written = {"output": page.output and str(page.output), "latex": page.latex and str(page.latex)}
    fields = {
        "verdict": page.verdict,
        "reason": page.reason,
        "sha256": page.sha256,
        "title": page.title,
        **written,
    }
    headline = f"{page.verdict}: {file}" + (f", {page.reason}" if page.reason else "")
    # Not every terminal's encoding has this sign.
    lines = [headline, page.title.replace("≤", "<="), *(f"wrote {path}" for path in written.values() if path)]
    common.emit(as_json, fields, "\n".join(lines))
    if page.verdict == "invalid":
        raise typer.Exit(common.REJECTED)


def register(app: typer.Typer) -> None:
    app.command()(report)
