"""Every command's help has an example, and the example runs."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

from bipoint.cli.app import build_app

ROOT = Path(__file__).parents[2]


def walk(command, words):
    yield " ".join(words), command
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from walk(subcommand, [*words, name])


COMMANDS = dict(walk(typer.main.get_command(build_app()), ["bipoint"]))


def examples(name):
    return tuple(re.findall(r"^(?:Example: )? *(bipoint .*)$", COMMANDS[name].help, re.MULTILINE))


def test_the_help_starts_with_the_commands_that_prove(cli):
    listed = re.findall(r"^\W ([a-z]+)  ", cli("--help").stdout, re.MULTILINE)
    assert listed[:3] == ["verify", "check", "blend"]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_an_example_of_itself_that_fits_a_line(name):
    assert any(f"{line} ".startswith(f"{name} ") for line in examples(name))
    assert all(len(f"Example: {line}") <= 78 for line in examples(name))


@pytest.mark.parametrize(
    "lines", sorted({examples(name) for name in COMMANDS} - {()}), ids=lambda lines: lines[-1]
)
def test_an_example_runs_in_a_clone(cli, tmp_path, lines):
    for line in lines:
        _, *words = shlex.split(line)
        for word in words:
            if (ROOT / word).is_file() and "/" in word:
                (tmp_path / word).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / word, tmp_path / word)
        run = cli(*words)
        assert run.returncode == 0 and run.stdout, run.stderr
