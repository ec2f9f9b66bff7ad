"""Under a limit on memory a command gives its result, or else the status 4 and the cause."""

import resource
import signal
import subprocess
import sys
from functools import partial

import psutil
import pytest

from workers.tasks import all_gone, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")

AMPLE = 4000
ENDLESS = ["verify", "--m", "2", "--bound", "1.3103", "--relaxation", "interval", "-o", "proof", "-j", "1"]


def limit(megabytes, kind=resource.RLIMIT_AS):
    return partial(resource.setrlimit, kind, (megabytes << 20,) * 2)


@pytest.mark.parametrize("megabytes", [130, 230, 280, 400])
def test_a_tight_limit_gives_a_proof_or_the_cause(cli, megabytes):
    done = cli("verify", "--m", 2, "--bound", "1.32", "-j", 1, preexec_fn=limit(megabytes))
    if done.returncode == 0:
        assert done.stdout.startswith("proved")
    else:
        assert (done.returncode, done.stdout) == (4, "") and f"limited to {megabytes} MiB" in done.stderr


@pytest.mark.parametrize(
    ("stand_in", "cause"),
    [("import os; os._exit(1)", "exit status 1"), ("while True: pass", "the BLAS library cannot start")],
)
def test_a_library_that_ends_the_process_or_hangs_is_no_verdict(cli, tmp_path, stand_in, cause):
    (tmp_path / "numpy.py").write_text(stand_in)
    done = cli(*ENDLESS, preexec_fn=limit(AMPLE, resource.RLIMIT_DATA))
    assert done.returncode == 4 and cause in done.stderr


def test_workers_for_which_there_is_no_room_are_no_bad_input(cli):
    if resource.getrlimit(resource.RLIMIT_STACK)[1] != resource.RLIM_INFINITY:
        pytest.skip("needs to ask for large stacks")

    def limit_and_large_stacks():
        limit(AMPLE)()
        limit(AMPLE, resource.RLIMIT_STACK)()

    done = cli("verify", "--m", 1, "--bound", "1.4", "-j", 2, preexec_fn=limit_and_large_stacks)
    assert done.returncode == 4 and "cannot start 2 worker" in done.stderr


@pytest.mark.parametrize(("bound", "status"), [("1.4", 0), ("1.3", 1), ("none", 2)])
def test_an_ample_limit_changes_no_status(cli, bound, status):
    done = cli("verify", "--m", 1, "--bound", bound, "-j", 1, preexec_fn=limit(AMPLE))
    assert done.returncode == status and "Memory" not in done.stderr


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 3), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_signal_reaches_the_supervised_command(tmp_path, number, status):
    command = [sys.executable, "-m", "bipoint", *ENDLESS]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, preexec_fn=limit(AMPLE)) as parent:
        try:
            wait_for(lambda: any(tmp_path.glob("*/*.piece")))
            (child,) = psutil.Process(parent.pid).children()
            parent.send_signal(number)
            assert parent.wait(timeout=60) == status
        finally:
            parent.kill()
        wait_for(lambda: all_gone([child]))
