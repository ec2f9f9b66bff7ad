import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

SLOWEST_FILES = ("test_tutorial.py", "test_cluster.py", "test_interruption.py")


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that no process is left to finish one of them alone."""
    items.sort(key=lambda item: item.path.name not in SLOWEST_FILES)


@pytest.fixture
def cli(tmp_path):
    """Run the command line in an empty directory."""

    def run(*arguments, timeout=300, **options):
        command = [sys.executable, "-m", "bipoint", *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, timeout=timeout, **options
        )

    return run


@pytest.fixture
def one_cell_per_task(monkeypatch):
    """Tasks end by the clock, so without this the order of the cells depends on the machine's speed."""
    monkeypatch.setattr("bipoint.driver.frontier.Frontier.budget", lambda *_: 0)
    monkeypatch.setattr("bipoint.driver.dispatch.REPORT_SECONDS", 0.01)
