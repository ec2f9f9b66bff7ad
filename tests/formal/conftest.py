import os
import re
import shutil
import subprocess

import pytest

from proof.samples import ROOT


@pytest.fixture
def formal():
    """The directory formal/, built. `make formal-test` builds it and sets the variable."""
    if not os.environ.get("BIPOINT_FORMAL"):
        pytest.skip("needs Coq: run `make formal-test`")
    return ROOT / "formal"


@pytest.fixture
def verified(formal, tmp_path):
    """Run the extracted checker on texts or bytes. `broken` lists the lines that the proved part rejects."""

    def run(*contents):
        paths = [tmp_path / f"{number}.cert" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        result = subprocess.run([formal / "build/check", *paths], capture_output=True, text=True, timeout=600)
        found = re.search(r"a rule is broken on line (.*)", result.stdout)
        result.broken = [int(line) for line in found[1].split(",")] if found else []
        return result

    return run


@pytest.fixture
def checkout(formal, tmp_path):
    """A copy of the built formal/ and of what it needs, to spoil or to build in. Its path holds a space."""
    copy = tmp_path / "a checkout"
    skipped = shutil.ignore_patterns("Best", "Within", "Headline", "Certified", "unfinished-*", "Best.vo")
    shutil.copytree(formal, copy / "formal", ignore=skipped)
    for name in ("Makefile", "certificates.mk"):
        shutil.copy2(ROOT / name, copy)
    (copy / "certificates").symlink_to(ROOT / "certificates")
    return copy


@pytest.fixture
def make():
    """Run make in a folder as a user would, with nothing from the make that runs these tests."""
    program = shutil.which("make")
    names = [name for name in os.environ if not name.startswith(("MAKE", "MFLAGS", "CERTIFICATE", "JOBS"))]

    def run(folder, *arguments, alone=False, **variables):
        """With `alone`, make leads a group of processes, so that a signal to the group spares the tests."""
        environment = {name: os.environ[name] for name in names} | variables
        return subprocess.run(
            [program, *arguments],
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
            timeout=1200,
            start_new_session=alone,
        )

    return run
