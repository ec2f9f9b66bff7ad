"""One local worker process, from both ends of its pipe."""

import logging
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any

from bipoint.workers import logs
from bipoint.workers.base import WARNING_SIGNALS
from bipoint.workers.blas import load_with_one_thread, one_blas_thread

_starting = threading.Lock()


class WorkerProcess:
    """Forked if it is given the handler that forked workers log through, and spawned otherwise."""

    def __init__(self, forked_logs: logging.Handler | None = None) -> None:
        context: Any = multiprocessing.get_context("spawn" if forked_logs is None else "fork")
        level = logging.getLogger("bipoint").getEffectiveLevel()
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(far_end, os.getpid(), level, forked_logs), daemon=True
        )
        with far_end, _starting, _main_module_hidden(forked_logs is None):
            self._process.start()

    def call(self, request: bytes) -> tuple[Any, BaseException | None]:
        """The result or the exception of a pickled call. Raises EOFError or OSError if the process dies."""
        self._pipe.send_bytes(request)
        while isinstance(reply := self._pipe.recv(), logging.LogRecord):
            logs.replay(reply)
        return reply

    def kill(self) -> None:
        self._process.kill()

    def reap(self) -> str:
        """End the process, and say how it ended."""
        self.kill()
        self._process.join()
        self._pipe.close()
        status = self._process.exitcode or 0
        return f"signal {-status}" if status < 0 else f"exit status {status}"


@contextmanager
def _main_module_hidden(hide: bool) -> Iterator[None]:
    """Spawning runs the caller's script again, which breaks a script that has no `__main__` guard."""
    main = sys.modules["__main__"]
    if hide:
        sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _serve(pipe: Connection, parent: int, level: int, forked_logs: logging.Handler | None) -> None:
    # These reach the whole process group, and it is for the parent to decide what stops.
    for number in (signal.SIGINT, *WARNING_SIGNALS):
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    load_with_one_thread()
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()
    logs.send_all_to(forked_logs or logs.piped(pipe), level)
    with suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(answer(pipe.recv_bytes()))


def answer(request: bytes) -> bytes:
    """Run a pickled call, and pickle its result and its exception, one of which is None."""
    try:
        function, arguments = pickle.loads(request)
        with one_blas_thread():
            return pickle.dumps((function(*arguments), None))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return pickle.dumps((None, error))


def _exit_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
