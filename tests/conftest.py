import compileall
import gc
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import settings

import bipoint
from warm_start import WarmStart

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

SLOWEST_FILES = ("test_tutorial.py", "test_cluster.py", "test_interruption.py")


def pytest_configure(config):
    """Where Python is told to write no bytecode, each of the tests' many processes would compile it all."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(Path(bipoint.__file__).parent, quiet=2)


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that no process is left to finish one of them alone."""
    items.sort(key=lambda item: item.path.name not in SLOWEST_FILES)


def pytest_collection_finish():
    """The garbage collector skips the collected tests and their data, and runs less often, to save time."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def one_job_unless_more_are_asked_for():
    """The tests fill the cores already. A test's process has threads, so its workers would start slowly.

    Commands run in processes of their own, where the default is still every core.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bipoint.workers.available_cores", lambda: 1)
        yield


@pytest.fixture(scope="session")
def warm_start(tmp_path_factory):
    with closing(WarmStart(tmp_path_factory.mktemp("warm-start"))) as server:
        yield server


@pytest.fixture
def cli(tmp_path, warm_start):
    """Run the command line in an empty directory. With any `options` of a process, it starts from cold."""

    def run(*arguments, timeout=300, **options):
        if warm_start.usable and not options:
            return warm_start.run([*map(str, arguments)], tmp_path, timeout)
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
