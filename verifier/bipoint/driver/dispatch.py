"""Handing subtrees to workers, and their pieces to the checkpoint, until every tree is closed."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from queue import Empty, SimpleQueue
from typing import Any

from bipoint.driver import outline
from bipoint.driver.checkpoint import Checkpoint
from bipoint.driver.frontier import TASKS_PER_WORKER
from bipoint.driver.goal import AnyGoal, Piece, Stop, Task
from bipoint.driver.progress import Progress, progress_of
from bipoint.driver.records import Done
from bipoint.driver.tree import Tree
from bipoint.workers import WorkerError, Workers

log = logging.getLogger(__name__)

Watcher = Callable[[Progress], None]

REPORT_SECONDS = 0.25
# Tasks are cut to end at the time limit; this long is left for their last cells to come in.
GRACE_SECONDS = 0.5


class OutOfTime(Exception):
    """The time limit came before the verdict."""


def run_task(goal: AnyGoal, task: Task, seconds: float) -> tuple[Piece, float]:
    """What a worker runs."""
    started = time.perf_counter()
    piece = goal.explore(task, seconds)
    return piece, time.perf_counter() - started


def run_climb(goal: AnyGoal, number: int) -> tuple[Stop | None, float]:
    started = time.perf_counter()
    stop = goal.hunt(number)
    return stop, time.perf_counter() - started


class Driver:
    """One pass over a claim's trees: what the checkpoint holds is read, and the rest is searched."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        self._repeatable = checkpoint.job.repeatable
        self.trees = [Tree(pieces, self._repeatable) for pieces in checkpoint.trees]
        self._job = checkpoint.job
        self._arrived: SimpleQueue[Future[Any]] = SimpleQueue()
        self._climbs: dict[Future[tuple[Stop | None, float]], Tree] = {}
        if self.cells:
            log.info("resuming from %s with %s cells done", checkpoint.folder, f"{self.cells:,}")

    @property
    def cells(self) -> int:
        return sum(tree.tally.cells for tree in self.trees)

    @property
    def stopped(self) -> Tree | None:
        unclosed = [tree for tree in self.trees if not tree.closed]
        eligible = unclosed[:1] if self._repeatable else unclosed
        return next((tree for tree in eligible if tree.stop and tree.decided), None)

    def run(
        self, workers: Workers, deadline: float = math.inf, watcher: Watcher | None = None
    ) -> Stop | None:
        """None once every cell is closed, or else what stopped the search. `deadline` is a monotonic time."""
        reported = -math.inf
        try:
            while not (self.stopped or all(tree.decided for tree in self.trees)):
                now = time.monotonic()
                if now < deadline:
                    self._hand_out(workers, deadline - now)
                elif now > deadline + GRACE_SECONDS or not (self._running() or self._climbs):
                    raise OutOfTime
                if watcher and now > reported + REPORT_SECONDS:
                    watcher(self.progress(workers.count))
                    reported = now
                with suppress(Empty):
                    self._receive(self._arrived.get(timeout=REPORT_SECONDS))
        finally:
            for future in chain(self._climbs, *(tree.running for tree in self.trees)):
                future.cancel()
        return self.stopped.stop if self.stopped else None

    def progress(self, workers: int) -> Progress:
        progress = progress_of(
            [tree.tally for tree in self.trees], workers, self._job.unit, self._job.in_turn
        )
        # After a stop most open cells no longer matter, and the tally does not know which.
        stopping = any(tree.stop for tree in self.trees)
        return replace(progress, seconds_left=None, share_done=None) if stopping else progress

    def _running(self) -> int:
        return sum(len(tree.running) for tree in self.trees)

    def _trees_in_play(self) -> Iterator[Tree]:
        """A repeatable run ends at the first tree with a stop, so work on later ones would be lost."""
        for tree in self.trees:
            if not tree.decided:
                yield tree
            if tree.stop and self._repeatable:
                return

    def _hand_out(self, workers: Workers, seconds_left: float) -> None:
        count, running = workers.count, self._running()
        work = sum(tree.tally.seconds for tree in self.trees)
        while running < TASKS_PER_WORKER * count:
            if not (ready := [tree for tree in self._trees_in_play() if tree.frontier]):
                break
            tree = ready[0] if self._job.in_turn else min(ready, key=lambda tree: tree.attention)
            task = tree.frontier.pop()
            budget = min(tree.frontier.budget(count, running, work), seconds_left / TASKS_PER_WORKER)
            future = workers.submit(run_task, tree.goal, task, budget)
            tree.running[future] = task
            running += 1
            future.add_done_callback(self._arrived.put)
        # A climb queues behind the tasks, so that even a short run gets further.
        for tree in self._trees_in_play():
            due = tree.hunt.is_due(tree.tally.seconds) or running < count or (tree.stop and self._repeatable)
            if due and not (tree.hunt.over or tree in self._climbs.values()):
                climb = workers.submit(run_climb, tree.goal, tree.hunt.next_climb)
                self._climbs[climb] = tree
                climb.add_done_callback(self._arrived.put)

    def _receive(self, future: Future[Any]) -> None:
        if hunted := self._climbs.pop(future, None):
            hunted.hunt.record(*future.result())
        for tree in self.trees:
            if (task := tree.running.pop(future, None)) is not None:
                done = Done(task, *future.result())
                if not outline.fits(task, done.piece):
                    raise WorkerError("a worker returned a piece that does not fit its task")
                tree.receive(done)
