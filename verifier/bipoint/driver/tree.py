"""The search of one tree."""

from concurrent.futures import Future
from typing import Any

from bipoint.driver import outline
from bipoint.driver.frontier import Frontier
from bipoint.driver.goal import Stop, Task
from bipoint.driver.hunting import Hunt
from bipoint.driver.pieces import Pieces
from bipoint.driver.progress import Tally
from bipoint.driver.records import Done


class Tree:
    """It begins with all that the checkpoint holds. `running` are its tasks that are with the workers."""

    def __init__(self, pieces: Pieces, repeatable: bool = False) -> None:
        self.goal, self._pieces = pieces.goal, pieces
        self._needs_leftmost = repeatable or self.goal.refutable
        self.tally, self.frontier = Tally(), Frontier()
        self.hunt = Hunt(pieces)
        self.running: dict[Future[Any], Task] = {}
        self._open([Task()])

    @property
    def stop(self) -> Stop | None:
        return self.hunt.stop or self.frontier.stop

    @property
    def closed(self) -> bool:
        return not (self.stop or self.frontier or self.running)

    @property
    def decided(self) -> bool:
        if self.hunt.stop or (self.stop and not self._needs_leftmost):
            return True
        if self.frontier or self.running:
            return False
        # The hunt's counterexample outranks the tree's stop, but a closed tree need not wait for it.
        return self.frontier.stop is None or self.hunt.over

    @property
    def attention(self) -> tuple[int, float]:
        """Of trees that are searched side by side, the one with the least gets the next task."""
        return len(self.running), self.tally.seconds

    def receive(self, done: Done) -> None:
        self._pieces.save(done)
        self._open(self._count(done, restored=False))

    def _open(self, tasks: list[Task]) -> None:
        while tasks:
            task = tasks.pop()
            if done := self._pieces.load(task):
                tasks += self._count(done, restored=True)
            else:
                self.frontier.push(task)

    def _count(self, done: Done, restored: bool) -> list[Task]:
        self.tally.add(done.task.address, outline.shape(done.piece), done.seconds, restored)
        if done.piece.stop:
            self.frontier.stop_at(done.piece.stop)
            for future, task in list(self.running.items()):
                if not self.frontier.matters(task.address):
                    future.cancel()
                    del self.running[future]
        return outline.open_tasks(done.piece)
