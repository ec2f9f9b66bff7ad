"""Workers on this machine.

Each has a pipe of its own. The standard library's pools share one, so there a worker that is killed
half-way through a reply blocks all the others for ever.
"""

import logging
import multiprocessing
import os
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from queue import SimpleQueue
from typing import Any

from bipoint.workers import logs
from bipoint.workers.base import ATTEMPTS, Result, WorkerCrash, WorkerError, Workers
from bipoint.workers.memory import memory_limit
from bipoint.workers.process import WorkerProcess

log = logging.getLogger(__name__)


def _can_fork() -> bool:
    """Whether fork is the start method and no other thread (of HiGHS or BLAS, say) may be holding a lock."""
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    try:
        threads = len(os.listdir("/proc/self/task"))
    except OSError:
        threads = threading.active_count()
    return method == "fork" and threads == 1


class LocalWorkers(Workers):
    """One thread per process feeds it tasks, and replaces it if it dies."""

    def __init__(self, count: int) -> None:
        self._queue: SimpleQueue[tuple[Future[Any], bytes] | None] = SimpleQueue()
        self._processes: list[WorkerProcess] = []
        self._feeders: list[threading.Thread] = []
        self._closed = False
        self._replacing = threading.Lock()
        self._cleanup = ExitStack()
        try:
            forked_logs = logs.forked() if _can_fork() else None
            for _ in range(count):
                self._processes.append(WorkerProcess(forked_logs))
            if forked_logs:
                self._cleanup.enter_context(logs.receiving(forked_logs))
            for slot in range(count):
                feeder = threading.Thread(target=self._feed, args=(slot,), daemon=True)
                feeder.start()
                self._feeders.append(feeder)
        except (OSError, RuntimeError) as error:
            self.close()
            failure = WorkerError if memory_limit() is None else WorkerCrash
            raise failure(f"cannot start {count} worker processes: {error}") from None
        except KeyboardInterrupt:
            self.close()
            raise

    @property
    def count(self) -> int:
        return len(self._processes)

    def submit(self, function: Callable[..., Result], /, *arguments: Any) -> Future[Result]:
        if self._closed:
            raise WorkerError("the workers have been closed")
        future: Future[Result] = Future()
        self._queue.put((future, pickle.dumps((function, arguments))))
        return future

    def close(self) -> None:
        with self._replacing:
            self._closed = True
        for process in self._processes:
            process.kill()
            self._queue.put(None)
        for feeder in self._feeders:
            feeder.join(timeout=5)  # An interrupt can leave the lock of a future held.
        for process in self._processes:
            process.reap()
        self._cleanup.close()

    def _feed(self, slot: int) -> None:
        while (task := self._queue.get()) is not None:
            future, request = task
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(self._run(slot, request))
                except Exception as error:
                    future.set_exception(error)

    def _run(self, slot: int, request: bytes) -> Any:
        for _ in range(ATTEMPTS):
            try:
                result, error = self._processes[slot].call(request)
            except (EOFError, OSError):
                cause = self._replace(slot)
                continue
            if error is not None:
                raise error
            return result
        raise WorkerCrash(f"a task ended its worker {ATTEMPTS} times, last with {cause}; is memory short?")

    def _replace(self, slot: int) -> str:
        with self._replacing:
            if self._closed:
                raise WorkerError("the workers have been closed")
            cause = self._processes[slot].reap()
            log.warning("a worker ended with %s; starting another", cause)
            try:
                self._processes[slot] = WorkerProcess()
            except OSError as error:
                raise WorkerError(f"cannot replace a worker process: {error}") from None
            return cause
