"""`bipoint check`."""

import sys
from typing import Annotated, BinaryIO

import typer

from bipoint.cli import common
from bipoint.cli.exits import BAD_INPUT, REJECTED, complain
from bipoint.model.errors import InputError, require


def check(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Certificates of any kind; - is standard input.")
    ],
    at_most: Annotated[
        str | None,
        typer.Option(metavar="T", help="Exit 1 unless each proves an unweighted upper bound of T or less."),
    ] = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object per line and file.")] = False,
) -> None:
    """Re-check certificates in exact arithmetic, and print the theorem that each proves.

    Example: bipoint check certificates/m2-1.3103.cert.gz --at-most 1.3103
    """
    from bipoint.files.typed import exact
    from bipoint.recheck.run import check_on
    from bipoint.workers import open_workers

    limit = None if at_most is None else exact(at_most, "--at-most")
    require(files.count("-") <= 1, "standard input can be read only once")
    status, separator = 0, ""
    with open_workers(jobs, scheduler) as workers:
        for file in files:
            try:
                result = check_on(_source(file), workers, limit)
            except InputError as error:
                complain(str(error))
                status = BAD_INPUT
                continue
            common.emit(as_json, {**result.fields(), "file": file}, separator + result.describe(file))
            status, separator = max(status, 0 if result.valid else REJECTED), "\n"
    raise typer.Exit(status)


def _source(file: str) -> str | BinaryIO:
    if file != "-":
        return file
    require(sys.stdin is not None, "cannot read standard input: it is closed")
    return sys.stdin.buffer


def register(app: typer.Typer) -> None:
    app.command()(check)
