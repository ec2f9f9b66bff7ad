"""Runs the tutorial's commands and code, and the manual's sessions, as they are printed."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(language, page="docs/tutorial.md"):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def output_of(cli, command):
    program, *arguments = shlex.split(command)
    result = cli(*arguments)
    assert (program, result.returncode) == ("bipoint", 0), result.stderr
    return result.stdout


def test_the_commands(cli, tmp_path):
    (tmp_path / "mine.schemes").write_text(*blocks("schemes"))
    commands = "".join(blocks("sh")).splitlines()
    printed = {command.split()[1]: " ".join(output_of(cli, command).split()) for command in commands}
    promised = re.search(r"The estimate is (1\.\d+)", text_of("docs/tutorial.md"))
    estimate = re.search(r"estimated value is (1\.\d+)", printed["worst"])
    assert float(estimate[1]) == pytest.approx(float(promised[1]), abs=1e-4)
    assert printed["verify"].startswith("proved for 0.66 <= b <= 0.67 only")
    assert printed["check"].startswith("valid") and "at most (1.305 + 1/t)" in printed["check"]
    assert "<strong>Valid." in (tmp_path / "mine.html").read_text(encoding="utf-8")


def test_the_code(tmp_path):
    (tmp_path / "tutorial.py").write_text("".join(blocks("python")), encoding="utf-8")
    result = subprocess.run([sys.executable, "tutorial.py"], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "at most (1.3103 + 1/t)" in " ".join(result.stdout.split())


@pytest.mark.parametrize("page", ["README.md", "docs/rounding.md"])
def test_a_session_prints_the_lines_that_it_shows(cli, tmp_path, page):
    for folder in ("certificates", "docs"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    sessions = blocks("console", page)
    assert sessions
    for session in sessions:
        command, *shown = session.splitlines()
        printed = output_of(cli, command.removeprefix("$ ")).splitlines()
        assert [line for line in shown if line != "..." and line not in printed] == []
