"""Many seeded climbs, shared out among workers. Each method adds its own way to choose the starts.

A climb depends on its start alone and the results come back in order, so the number of workers changes
nothing but the time taken.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from bipoint.lp.highs import SolverError
from bipoint.model.errors import require
from bipoint.workers.base import Item, Result, Workers

Reporter = Callable[[str], object]

MAX_STARTS = 100_000


@dataclass(frozen=True)
class Curve:
    """The highest value that was found at each `b`, or None where it is unbounded.

    Its `method` is `schemes` or `nlp`.
    """

    method: str
    b: tuple[float, ...]
    values: tuple[float | None, ...]


def silent(message: str) -> None:
    """The progress report that shows nothing."""


def validate_effort(starts: int | None, seed: int) -> None:
    require(starts is None or 1 <= starts <= MAX_STARTS, f"starts must be between 1 and {MAX_STARTS}")
    require(seed >= 0, "the seed must not be negative")


class Climber:
    """`heading` opens each report. Of all the `climbs` so far, `dropped` ended in a failed solve."""

    def __init__(
        self, workers: Workers, seed: int | Sequence[int] = 0, progress: Reporter = silent, heading: str = ""
    ) -> None:
        self.workers, self.progress, self.heading = workers, progress, heading
        self.random = np.random.default_rng(seed)
        self.climbs = self.dropped = 0

    def each(self, climb: Callable[[Item], Result], starts: Sequence[Item], task: str) -> list[Result | None]:
        """The end of each climb, or None where the solver failed. The reports name the `task`."""
        ends = []
        for end in self.workers.map(partial(_unless_failing, climb), starts):
            ends.append(end)
            self.climbs += 1
            self.dropped += end is None
            self.progress(f"{self.heading}{task}, {len(ends)}/{len(starts)}")
        return ends


def _unless_failing(climb: Callable[[Item], Result], start: Item) -> Result | None:
    try:
        return climb(start)
    except SolverError:
        return None
