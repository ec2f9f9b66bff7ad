import json
import os
import random
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

import bipoint
from bipoint.files.checkpoint_names import LOCK
from driver.toy import read_record
from workers.tasks import all_gone, wait_for

SHORT = ["--g", "0.6586", "--bound", "1.3103", "--chains", "paper-m2", "-o", "proof", "--json"]
# The paper's relaxation needs millions of cells here, so this run lasts until it is stopped.
LONG = [*SHORT, "--relaxation", "interval"]


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "proof"
    bipoint.verify("0.6586", "1.3103", "paper-m2", path)
    return path.read_bytes()


@contextmanager
def running(folder, arguments):
    command = [sys.executable, "-m", "bipoint", "verify", *arguments, "--jobs", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=folder, text=True, start_new_session=True, **pipes) as driver:
        try:
            yield driver
        finally:
            driver.kill()


def pieces(folder):
    """Of the tree, and not of the hunt."""
    return sum(bool(read_record(path)["nodes"]) for path in (folder / "proof.checkpoint").glob("*.piece"))


def children(driver):
    return psutil.Process(driver.pid).children(recursive=True)


def has_started(driver, folder):
    with suppress(FileNotFoundError):
        return f"process {driver.pid} " in (folder / "proof.checkpoint" / LOCK).read_text()
    return driver.poll() is not None


@pytest.mark.parametrize(
    ("send", "number"),
    [
        (os.killpg, signal.SIGINT),
        (os.kill, signal.SIGTERM),
        (os.killpg, signal.SIGTERM),
        (os.killpg, signal.SIGUSR1),
        (os.kill, signal.SIGUSR2),
        (os.killpg, signal.SIGXCPU),
    ],
)
def test_a_signal_exits_3_and_says_how_to_go_on(tmp_path, send, number):
    (tmp_path / "proof").write_text("an earlier certificate")
    with running(tmp_path, LONG) as driver:
        wait_for(lambda: pieces(tmp_path) > 2)
        workers = children(driver)
        send(driver.pid, number)
        output, errors = driver.communicate(timeout=60)
    result = json.loads(output)
    assert driver.returncode == 3 and "Traceback" not in errors
    assert result["verdict"] == "undecided" and result["cells"] > 0 and "same command" in result["reason"]
    assert len(workers) == 2 and all_gone(workers)
    assert (tmp_path / "proof").read_text() == "an earlier certificate"


def test_a_second_run_is_refused_and_a_time_limit_keeps_the_work(tmp_path, cli):
    with running(tmp_path, LONG) as driver:
        wait_for(lambda: pieces(tmp_path) > 2)
        second = cli("verify", *LONG)
        assert second.returncode == 2 and f"in use by another run (process {driver.pid} " in second.stderr
        assert driver.poll() is None
    before = pieces(tmp_path)
    # On a loaded machine the limit can pass before the first task comes back.
    for seconds in (0.5, 2, 8):
        limited = cli("verify", *LONG, "--time-limit", seconds)
        assert limited.returncode == 3 and "time limit" in json.loads(limited.stdout)["reason"]
        restored = int(re.search(r"resuming .* with ([0-9,]+) cells", limited.stderr)[1].replace(",", ""))
        if gained := json.loads(limited.stdout)["cells"] - restored:
            break
    assert gained > 0 and pieces(tmp_path) > before


def test_a_killed_worker_changes_nothing(tmp_path, uninterrupted):
    with running(tmp_path, SHORT) as driver:
        wait_for(lambda: children(driver))[0].kill()
        _, errors = driver.communicate(timeout=120)
    assert driver.returncode == 0 and "a worker ended with signal 9" in errors
    assert (tmp_path / "proof").read_bytes() == uninterrupted


def test_twenty_kills_end_in_the_same_certificate(tmp_path, cli, uninterrupted):
    """The proof is short, so it may finish and start over: kills then fall in the check and clean-up too."""
    moments, kills, resumptions, orphans = random.Random(4), 0, 0, []
    while kills < 20:
        with running(tmp_path, SHORT) as driver:
            wait_for(lambda: has_started(driver, tmp_path))
            if kills == 0:
                wait_for(lambda: any(tmp_path.glob("*/*.piece")) or driver.poll() is not None)
            time.sleep(moments.uniform(0, 0.4))
            if driver.poll() is None:
                orphans += children(driver)
            driver.kill()
            _, errors = driver.communicate(timeout=60)
        assert driver.returncode in (0, -signal.SIGKILL) and "damaged" not in errors
        assert not (tmp_path / "proof").exists() or (tmp_path / "proof").read_bytes() == uninterrupted
        kills += driver.returncode != 0
        resumptions += "resuming" in errors
    assert cli("verify", *SHORT).returncode == 0
    assert (tmp_path / "proof").read_bytes() == uninterrupted
    assert os.listdir(tmp_path) == ["proof"] and resumptions > 0
    wait_for(lambda: all_gone(orphans), seconds=30)
