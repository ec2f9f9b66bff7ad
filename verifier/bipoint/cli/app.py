"""The `bipoint` command.

Every module of `bipoint.cli.commands` has a `register(app)`. A command imports its heavy modules only when it
runs, so that `check` starts fast.
"""

import pkgutil
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Annotated

from bipoint.cli import commands
from bipoint.cli.exits import UNDECIDED, guard_standard_error, status_of
from bipoint.cli.memory import supervised
from bipoint.model.errors import InputError

if TYPE_CHECKING:
    import typer

# What Typer makes of Ctrl-C.
_INTERRUPTED = 130
# `--help` lists these commands first, and then the others by name.
_FIRST = ("verify", "check", "blend")


def main() -> None:
    guard_standard_error()
    sys.exit(supervised(lambda: status_of(_run)))


def build_app() -> "typer.Typer":
    # Imported here, where a failure to import counts as a crash.
    import typer

    app = typer.Typer(
        help="Prove approximation factors for bi-point rounding in k-median, in exact arithmetic.\n\n"
        "Example: bipoint verify --m 2 --bound 1.3103",
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in sorted(names, key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST)):
        import_module(f"{commands.__name__}.{name}").register(app)

    def show_version(asked: bool) -> None:
        if asked:
            from importlib.metadata import version

            print("bipoint", version("bipoint"))
            raise typer.Exit

    @app.callback()
    def options(
        version: Annotated[
            bool, typer.Option("--version", callback=show_version, is_eager=True, help="Print the version.")
        ] = False,
    ) -> None:
        """Holds the options that come before a command."""

    return app


def _run() -> int:
    import typer

    from bipoint.workers.blas import load_with_one_thread

    load_with_one_thread()
    try:
        status = build_app()(sys.argv[1:] or ["--help"], prog_name="bipoint", standalone_mode=False)
    except typer.Abort:
        raise
    except typer.TyperException as error:
        raise InputError(error.format_message()) from None
    return UNDECIDED if status == _INTERRUPTED else status or 0
