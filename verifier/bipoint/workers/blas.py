"""BLAS on one thread: a second would change the order of sums, and so a certificate or a design.

It would also be slower, as the matrices are small and the cores go to worker processes. The command line, the
public functions and every task of a worker come through here, so no other code has to.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from bipoint.workers.memory import guard_blas_start, memory_limit

_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def load_with_one_thread() -> None:
    """For a process that is all ours. BLAS reads these when it loads, and then starts no threads at all."""
    os.environ.update(dict.fromkeys(_VARIABLES, "1"))
    if memory_limit() is not None:
        guard_blas_start()


def _set_threads(library: Any, threads: int) -> None:
    """From 3.8 on, threadpoolctl ignores all threads but the first that set OpenBLAS, until it is let go."""
    let_go = getattr(library, "clear_controlling_thread", lambda force: None)
    let_go(force=True)
    library.set_num_threads(threads)
    let_go(force=True)


class _Limit:
    """The first to enter notes the process's setting, and the last to leave restores it.

    Some builds keep one for each thread. That shows when a second thread enters and finds no limit.
    """

    def __init__(self) -> None:
        self._lock, self._holders = threading.Lock(), 0
        self._libraries: list[Any] = []
        self._modules_seen = 0
        self._shared: dict[str, int] = {}
        self._per_thread: set[str] = set()

    def enter(self) -> dict[str, int]:
        """The settings that this call changed, by library."""
        with self._lock:
            self._find_libraries()
            changed = {}
            for library in self._libraries:
                if (threads := library.num_threads or 1) > 1:
                    changed[library.filepath] = threads
                    _set_threads(library, 1)
            self._per_thread |= changed.keys() & self._shared.keys()
            self._shared |= changed
            self._holders += 1
            return changed

    def leave(self, changed: dict[str, int]) -> None:
        with self._lock:
            self._holders -= 1
            shared = {} if self._holders else self._shared
            for library in self._libraries:
                due = changed if library.filepath in self._per_thread else shared
                if library.filepath in due:
                    _set_threads(library, due[library.filepath])
            if not self._holders:
                self._shared, self._per_thread = {}, set()

    def renew_lock(self) -> None:
        """The thread that held it at a fork does not exist in the child."""
        self._lock = threading.Lock()

    def _find_libraries(self) -> None:
        """The search takes milliseconds, and only an import brings a library in. `check` has none."""
        if "numpy" in sys.modules and (modules := len(sys.modules)) != self._modules_seen:
            from threadpoolctl import ThreadpoolController

            self._libraries = ThreadpoolController().select(user_api="blas").lib_controllers
            self._modules_seen = modules


_limit = _Limit()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_limit.renew_lock)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit each BLAS that is loaded by now. It nests, serves as a decorator, and is safe from any thread."""
    changed = _limit.enter()
    try:
        yield
    finally:
        _limit.leave(changed)
