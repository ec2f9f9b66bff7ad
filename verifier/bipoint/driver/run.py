"""One run of a job: search, assemble the certificate, and let the exact checker decide."""

import errno
import logging
import math
import os
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic

from bipoint.driver.audit import drop_faulty_pieces
from bipoint.driver.checkpoint import Checkpoint, open_checkpoint
from bipoint.driver.dispatch import Driver, OutOfTime, Watcher
from bipoint.driver.job import Halt, Job
from bipoint.driver.pieces import MissingPiece
from bipoint.driver.progress import time_left
from bipoint.driver.result import Interrupted, Result
from bipoint.driver.tasklog import write_task_log
from bipoint.files.atomic import replacing
from bipoint.files.certificate_text import write_certificate
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.typed import FilePath
from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import AnyClaim
from bipoint.recheck.run import check_on
from bipoint.workers import WorkerError, Workers, open_workers

log = logging.getLogger(__name__)


def deadline_of(started: float, time_limit: float | None) -> float:
    require(time_limit is None or time_limit > 0, "the time limit must be a positive number of seconds")
    return started + (time_limit or math.inf)


def prove(
    job: Job[Result],
    output: FilePath | None = None,
    *,
    started: float | None = None,
    jobs: int | None = None,
    time_limit: float | None = None,
    scheduler: str | None = None,
    check_on_cluster: bool = False,
    checkpoint: FilePath | None = None,
    task_log: FilePath | None = None,
    progress: Watcher | None = None,
) -> Result:
    """The options are those of `bipoint.verify`. The time limit counts from `started`, a monotonic time."""
    started = time.monotonic() if started is None else started
    deadline = deadline_of(started, time_limit)
    require(scheduler is not None or not check_on_cluster, "a check on the cluster needs a scheduler")
    target = Path(job.default_name(job.claim) if output is None else output)
    folder = Path(f"{target}.checkpoint" if checkpoint is None else checkpoint)
    require_safe_outputs({"the output": target, "the task log": task_log}, job.inputs, folder)
    with open_checkpoint(folder, job) as store:
        run = Run(
            job, store, None if output is None else target, task_log, started, progress, check_on_cluster
        )
        try:
            result = run.decide(jobs, scheduler, deadline)
        except KeyboardInterrupt:
            raise Interrupted(run.undecided(f"interrupted; {job.how_to_resume(folder)}")) from None
        if task_log is not None:
            write_task_log(task_log, store)
        if result.checkpoint is None:
            store.clear()
        return result


@dataclass
class Run(Generic[Result]):
    job: Job[Result]
    store: Checkpoint
    output: Path | None
    task_log: FilePath | None
    started: float
    watcher: Watcher | None
    trust_cluster: bool
    driver: Driver | None = None

    def decide(self, jobs: int | None, scheduler: str | None, deadline: float) -> Result:
        resume = self.job.how_to_resume(self.store.folder)
        with open_workers(jobs, scheduler) as workers:
            try:
                outcome = self._search(workers, deadline)
                if isinstance(outcome, Halt) and outcome.stop.witness is None:
                    return self.undecided(**self.job.advice(outcome))
                if scheduler is None or self.trust_cluster:
                    return self._check_and_publish(outcome, workers)
            except OutOfTime:
                left = self.driver and time_left(self.driver.progress(workers.count))
                outlook = f"with {left} (an estimate)" if left else "too early to tell how much is left"
                return self.undecided(f"the time limit was reached, {outlook}; {resume}")
            except WorkerError as error:
                return self.undecided(f"{error}; {resume}")
        # The cluster's workers are not trusted, so they do not get to check their own work.
        with open_workers(jobs) as workers:
            return self._check_and_publish(outcome, workers)

    def undecided(self, reason: str, **advice: Any) -> Result:
        return self._result("undecided", reason=reason, **{"checkpoint": self.store.folder} | advice)

    def _result(self, verdict: str, **fields: Any) -> Result:
        cells, seconds = self.driver.cells if self.driver else 0, round(time.monotonic() - self.started, 3)
        bound = format_rational(self.job.claim.bound)
        return self.job.result(verdict=verdict, bound=bound, cells=cells, seconds=seconds, **fields)

    def _search(self, workers: Workers, deadline: float) -> AnyClaim | Halt:
        """The claim of the draft certificate, or else a stop that refutes nothing."""
        # A piece can be damaged between its arrival and the assembly; the next pass does it again.
        for _ in range(3):
            self.driver = Driver(self.store)
            stop = self.driver.run(workers, deadline, self.watcher)
            if stop is None:
                with suppress(MissingPiece):
                    return self._draft(*self.job.proof(self.store.trees))
            elif refutation := self.job.refutation(stop):
                return self._draft(*refutation)
            else:
                trees = dict(enumerate(self.driver.trees, 1))
                stopped = next(number for number, tree in trees.items() if tree.stop is stop)
                closed = tuple(number for number, tree in trees.items() if tree.closed)
                return Halt(stop, stopped, closed, self.store.folder)
        raise InputError(f"pieces keep vanishing from the checkpoint {self.store.folder}")

    def _draft(self, claim: AnyClaim, lines: Iterable[str]) -> AnyClaim:
        try:
            with open(self.store.draft, "wb") as file:
                write_certificate(file, claim, lines)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            self.store.draft.unlink(missing_ok=True)
            raise InputError(f"cannot write {self.store.draft}: {error.strerror}") from None
        return claim

    def _rejected(self, fault: str, workers: Workers) -> Result:
        folder = self.store.folder
        if dropped := sum(drop_faulty_pieces(tree, workers) for tree in self.store.trees):
            advice = f"{dropped} faulty piece(s) dropped; the rest of {self.job.how_to_resume(folder)}"
        else:
            advice = f"no one piece is to blame: remove {folder} to start afresh"
        return self.undecided(f"{fault}, so a worker or the search is faulty; {advice}")

    def _check_and_publish(self, claim: AnyClaim | Halt, workers: Workers) -> Result:
        if isinstance(claim, Halt):
            return self._rejected("a counterexample does not exceed the bound", workers)
        if self.watcher and self.driver:
            progress = self.driver.progress(workers.count)
            self.watcher(replace(progress, open=0, cells_left=0, seconds_left=None, share_done=None))
        checked = check_on(self.store.draft, workers)
        if not checked.valid or checked.claim != claim:
            flaw = "it is of another claim" if checked.valid else checked.reason
            return self._rejected(f"the checker rejected the assembled certificate ({flaw})", workers)
        path = self.output or Path(self.job.default_name(claim))
        # A refutation's default name is known only now.
        require_safe_outputs({"the output": path, "the task log": self.task_log}, self.job.inputs)
        _move(self.store.draft, path)
        certificate = {"path": path, "sha256": checked.sha256, "theorem": checked.theorem}
        if claim.kind == "lower":
            return self._result("refuted", lower_bound=format_rational(claim.bound), **certificate)
        if self.trust_cluster:
            log.warning("the cluster checked its own work; run `bipoint check` before you cite the result")
        return self._result("proved", checked_on_cluster=self.trust_cluster, **certificate)


def _move(source: Path, target: Path) -> None:
    try:
        os.replace(source, target.resolve())
    except OSError as error:
        require(error.errno == errno.EXDEV, f"cannot write {target}: {error.strerror}")
        with replacing(target) as copy, open(source, "rb") as original:
            shutil.copyfileobj(original, copy)
