"""The workers of a Dask scheduler.

Each task is pinned to a worker that has shown the right release, and is placed again if that worker leaves.
All of this happens on one event loop, in a thread of its own.
"""

import asyncio
import logging
import pickle
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import dask.config
from dask.utils import parse_timedelta
from distributed import Client
from distributed.client import AllExit

from bipoint.model.errors import InputError
from bipoint.workers.address import scheduler_address
from bipoint.workers.base import ATTEMPTS, Result, WorkerError, Workers
from bipoint.workers.release import answer_as, release

log = logging.getLogger(__name__)

CONNECT_SECONDS = 8
POLL_SECONDS = 0.5
SILENCE_SECONDS = 60
WORKER_WAIT = "10 minutes"
# One task runs and one waits on each worker, which hides the round trip through the scheduler.
SLOTS = 2
# A task also loses an attempt when it is merely waiting on a worker that leaves.
CLUSTER_ATTEMPTS = SLOTS * ATTEMPTS


@dataclass
class _Job:
    request: bytes
    future: Future[Any] = field(default_factory=Future)
    attempts: int = 0


def _report_unless_abandoned(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Dask leaves an unread AllExit behind when it gives up on a lost worker's result."""
    if not isinstance(context.get("exception"), AllExit):
        loop.default_exception_handler(context)


def _connection_fault(address: str, error: Exception) -> str:
    """Dask has several sources of keys, so only its own failure shows that it found none."""
    if isinstance(error, TypeError) and "ssl_context" in str(error):
        return (
            f"the scheduler at {address} needs TLS keys, and none are set: export DASK_CONFIG=DIR/dask.yaml, "
            "where DIR holds the keys that the scheduler was started with"
        )
    return f"cannot reach a Dask scheduler at {address}: {str(error.__cause__ or error) or 'no answer'}"


class ClusterWorkers(Workers):
    def __init__(self, scheduler: str) -> None:
        deadline = time.monotonic() + CONNECT_SECONDS
        self._address = scheduler_address(scheduler, deadline)
        self._waiting: deque[_Job] = deque()
        self._admitted: dict[str, dict[asyncio.Task[None], _Job]] = {}
        self._refused: dict[str, str] = {}
        self._probes: dict[str, asyncio.Task[None]] = {}
        self._failure: str | None = None
        self._ever_admitted = False
        # Dask logs a traceback for every lost connection; the one-line errors below say the same.
        self._dask_level = logging.getLogger("distributed").level
        logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
        self._loop = asyncio.new_event_loop()
        self._loop.set_exception_handler(_report_unless_abandoned)
        self._closing = asyncio.Event()
        connected: Future[None] = Future()
        session = self._session(max(2.0, deadline - time.monotonic()), connected)
        self._thread = threading.Thread(target=self._run_loop, args=(session,), daemon=True)
        self._thread.start()
        try:
            connected.result()
        except BaseException:
            self.close()
            raise

    @property
    def count(self) -> int:
        return max(1, len(self._admitted))

    def submit(self, function: Callable[..., Result], /, *arguments: Any) -> Future[Result]:
        if self._failure:
            raise WorkerError(self._failure)
        job = _Job(pickle.dumps((function, arguments)))
        self._loop.call_soon_threadsafe(self._queue, job)
        return job.future

    def close(self) -> None:
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(timeout=3)
        logging.getLogger("distributed").setLevel(self._dask_level)

    def _run_loop(self, session: Any) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(session)

    async def _session(self, timeout: float, connected: Future[None]) -> None:
        try:
            self._patience = parse_timedelta(dask.config.get("bipoint.worker-wait", WORKER_WAIT))
            self._client = Client(self._address, asynchronous=True, set_as_default=False, timeout=timeout)
            await asyncio.wait_for(self._client, timeout + 1)
            await self._poll()
            if self._probes:
                await asyncio.wait(self._probes.values(), timeout=2)
        except Exception as error:
            await self._close_client()
            connected.set_exception(InputError(_connection_fault(self._address, error)))
            return
        connected.set_result(None)
        watch = asyncio.create_task(self._watch())
        await self._closing.wait()
        watch.cancel()
        self._fail("the workers have been closed")
        await self._close_client()

    async def _close_client(self) -> None:
        with suppress(Exception):
            await asyncio.wait_for(self._client.close(), 2)

    async def _watch(self) -> None:
        staffed, announced = time.monotonic(), False
        while True:
            if self._admitted:
                staffed, announced = time.monotonic(), False
            elif self._refused and len(self._refused) == len(self._probes) and not self._ever_admitted:
                return self._fail(f"every worker was refused: {next(iter(self._refused.values()))}")
            elif time.monotonic() > staffed + self._patience:
                return self._fail(f"the scheduler at {self._address} had no worker for {self._patience:g} s")
            elif not announced:
                log.warning("waiting up to %g s for a worker to join %s", self._patience, self._address)
                announced = True
            await asyncio.sleep(POLL_SECONDS)
            try:
                await self._poll()
            except Exception:
                return self._fail(f"the scheduler at {self._address} was lost")

    async def _poll(self) -> None:
        if self._client.status != "running":
            raise ConnectionError("the connection was closed")
        threads = await asyncio.wait_for(self._client.nthreads(), SILENCE_SECONDS)
        for worker in threads.keys() - self._probes.keys():
            self._probes[worker] = asyncio.create_task(self._admit(worker, threads[worker]))
        orphans: list[tuple[asyncio.Task[None], _Job]] = []
        for worker in self._probes.keys() - threads.keys():
            self._probes.pop(worker).cancel()
            self._refused.pop(worker, None)
            if worker in self._admitted:
                log.warning("the worker %s has left; its tasks go to the others", worker)
                orphans += self._admitted.pop(worker).items()
        for task, job in orphans:
            task.cancel()
            self._retry(job, "its worker left")

    async def _admit(self, worker: str, threads: int) -> None:
        try:
            theirs = (await self._client.run(release, workers=[worker], on_error="return"))[worker]
        except Exception as error:
            theirs = error
        if isinstance(theirs, OSError | KeyError):
            # It did not answer. If it is still there, a later poll asks again.
            await asyncio.sleep(POLL_SECONDS)
            del self._probes[worker]
        elif theirs != release():
            has = f"has bipoint {theirs}" if isinstance(theirs, str) else f"cannot run bipoint ({theirs!r})"
            self._refused[worker] = f"{worker} {has}, but this is version {release()}"
            log.warning("refusing a worker: %s", self._refused[worker])
        else:
            if threads > 1:
                log.warning(
                    "%s runs one task at a time; start workers with --nthreads 1 --nworkers N", worker
                )
            self._admitted[worker], self._ever_admitted = {}, True
            self._dispatch()

    def _queue(self, job: _Job) -> None:
        self._waiting.append(job)
        if self._failure:
            self._fail(self._failure)
        self._dispatch()

    def _dispatch(self) -> None:
        while self._waiting and self._admitted:
            worker, running = min(self._admitted.items(), key=lambda entry: len(entry[1]))
            if len(running) >= SLOTS:
                return
            job = self._waiting.popleft()
            if job.future.running() or job.future.set_running_or_notify_cancel():
                running[asyncio.create_task(self._run(worker, job))] = job

    async def _run(self, worker: str, job: _Job) -> None:
        key, failure = f"bipoint-{uuid.uuid4().hex}", None
        try:
            reply = await self._client.submit(answer_as, release(), job.request, key=key, workers=[worker])
            result, error = pickle.loads(reply)
        except Exception as trouble:
            failure = repr(trouble)
            # If the worker or the scheduler is gone, let a poll find that out before attempts are used up.
            await asyncio.sleep(2 * POLL_SECONDS)
        running = self._admitted.get(worker, {})
        if running.pop(asyncio.current_task(), None) is None:  # type: ignore[arg-type]
            return
        if failure:
            self._retry(job, failure)
        elif error is None:
            job.future.set_result(result)
        else:
            job.future.set_exception(error)
        self._dispatch()

    def _retry(self, job: _Job, cause: str) -> None:
        job.attempts += 1
        if job.attempts < CLUSTER_ATTEMPTS:
            self._waiting.appendleft(job)
            self._dispatch()
        else:
            job.future.set_exception(WorkerError(f"a task failed {job.attempts} times, last since {cause}"))

    def _fail(self, reason: str) -> None:
        """End every task, present or future, with `reason`."""
        self._failure = reason
        for probe in self._probes.values():
            probe.cancel()
        for running in self._admitted.values():
            for task, job in running.items():
                task.cancel()
                self._waiting.append(job)
        self._admitted.clear()
        while self._waiting:
            future = self._waiting.pop().future
            if future.running() or future.set_running_or_notify_cancel():
                future.set_exception(WorkerError(reason))
