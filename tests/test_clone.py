"""A clone on a machine with other habits."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git clone")
def test_autocrlf_changes_no_file(tmp_path):
    def check_out(autocrlf):
        folder = tmp_path / autocrlf
        settings = ["-c", f"core.autocrlf={autocrlf}", "-c", f"safe.directory={ROOT}"]
        subprocess.run(
            ["git", *settings, "checkout-index", "--all", f"--prefix={folder}/"], cwd=ROOT, check=True
        )
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    plain, converted = check_out("false"), check_out("true")
    assert Path(".ci/run") in plain and [name for name in plain if plain[name] != converted[name]] == []
