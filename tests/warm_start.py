"""Runs `python -m bipoint` without the second that each run would spend on importing its libraries.

A server imports them once, and forks for each command. The child imports bipoint itself afresh.
"""

import gc
import json
import os
import runpy
import signal
import subprocess
import sys
from importlib import import_module

LIBRARIES = ("flint", "highspy", "scipy.linalg", "scipy.optimize", "scipy.spatial", "rich.progress", "typer")


def _environment():
    return {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}


class WarmStart:
    """`folder` takes each command's output."""

    def __init__(self, folder):
        self._outputs, self._environment, self._server = (
            [folder / "out", folder / "err"],
            _environment(),
            None,
        )

    @property
    def usable(self):
        """Python and the libraries read the environment as they start, so it must not have changed."""
        return sys.platform == "linux" and _environment() == self._environment

    def run(self, arguments, cwd, timeout):
        if self._server is None:
            self._server = subprocess.Popen(
                [sys.executable, "-P", __file__, *self._outputs],
                env=self._environment | {"OPENBLAS_NUM_THREADS": "1"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        print(json.dumps([arguments, str(cwd), timeout]), file=self._server.stdin, flush=True)
        if (status := int(self._server.stdout.readline())) == -signal.SIGALRM:
            raise subprocess.TimeoutExpired(arguments, timeout)
        return subprocess.CompletedProcess(arguments, status, *(path.read_text() for path in self._outputs))

    def close(self):
        if self._server is not None:
            self._server.communicate()


def _serve(outputs):
    for name in LIBRARIES:
        import_module(name)
    # Otherwise each child's collector would touch, and so copy, all that was imported.
    gc.freeze()
    for request in sys.stdin:
        if child := os.fork():
            os.write(1, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
            continue
        sys.argv[1:], cwd, timeout = json.loads(request)
        os.chdir(cwd)
        for number, (path, mode) in enumerate(zip([os.devnull, *outputs], "rww", strict=True)):
            with open(path, mode) as file:
                os.dup2(file.fileno(), number)
        signal.setitimer(signal.ITIMER_REAL, timeout)
        runpy.run_module("bipoint", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _serve(sys.argv[1:])
