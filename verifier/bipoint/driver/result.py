"""The end of a run. Each method has a result of its own, which its `Job` makes."""

from pathlib import Path
from typing import Any, Protocol, TypeVar


class Outcome(Protocol):
    @property
    def checkpoint(self) -> Path | None:
        """Where the work so far is kept, if it is of any more use."""


Result = TypeVar("Result", bound=Outcome)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a proof. It stops the caller's script as usual, and carries the undecided result."""

    def __init__(self, result: Any) -> None:
        super().__init__(result.reason)
        self.result = result
