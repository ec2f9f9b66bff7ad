"""What the local pool and the cluster have in common."""

import signal
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

ATTEMPTS = 4
# Batch systems send one of these signals some time before they end a job. Windows has none of them.
WARNING_SIGNALS = [known for known in signal.Signals if known.name in ("SIGUSR1", "SIGUSR2", "SIGXCPU")]


class WorkerError(RuntimeError):
    """The workers could not run a task: it kept killing them, or the cluster is gone."""


class WorkerCrash(WorkerError):
    """A task kept killing its worker on this machine, or there is no memory to start one."""


class Workers(ABC):
    """Workers. A task whose worker dies is run again, so it must be safe to repeat."""

    @property
    @abstractmethod
    def count(self) -> int:
        """How many tasks can run at once just now; at least 1."""

    @abstractmethod
    def submit(self, function: Callable[..., Result], /, *arguments: Any) -> Future[Result]:
        """Queue a call. The function must be importable from a module other than `__main__`."""

    @abstractmethod
    def close(self) -> None:
        """Drop the unfinished tasks, and end whatever was started."""

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The results in the order of `items`, which is read only a few tasks per worker ahead."""
        ahead: deque[Future[Result]] = deque()
        try:
            for item in items:
                ahead.append(self.submit(function, item))
                while len(ahead) > 4 * self.count:
                    yield ahead.popleft().result()
            while ahead:
                yield ahead.popleft().result()
        finally:
            for future in ahead:
                future.cancel()
