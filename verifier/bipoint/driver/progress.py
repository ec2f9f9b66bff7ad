"""How far a search has come."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from math import ceil
from statistics import fmean

from bipoint.driver.outline import LEAF, OPEN, SPLIT, addresses

# A few subtrees hold most of the work, so a sample mostly misses them and comes out low.
_ALLOWANCE = 1.3
# A task leaves cells open only where the tree is large, so those and the cells just below split more often
# than others of their depth. This many levels of a task have counts of their own.
_LEVELS = 8
# Beside these counts, the habit of the whole depth weighs as much as this many cells.
_PRIOR = 20
# Until a search has this many cells, and seems to have done this share of its work, it has not met the hard
# regions, and its estimate can be a hundred times too low. `scripts/bench/replay_tasks.py` tests the choice.
_ENOUGH_CELLS, _ENOUGH_SHARE = 1000, 0.2
_RECENT_TREES = 4


@dataclass(frozen=True)
class Progress:
    """`cells` counts splits and leaves, those of earlier runs too, and `closed` the leaves among them.

    `rate` is cells per second in this run. `cells_left` is a rough estimate, and 0 during the final check.
    `seconds_left` and `share_done` are estimates for the search, and None until they are likely to be right
    within a factor of 2.
    A claim with several trees has that many `parts`, each called a `unit`, and `parts_closed` are whole.
    """

    cells: int
    closed: int
    open: int
    workers: int
    rate: float
    cells_left: float
    seconds_left: float | None = None
    share_done: float | None = None
    parts: int = 0
    parts_closed: int = 0
    unit: str = "part"


class Tally:
    """Cells and their seconds by depth, which is all that the estimate needs."""

    def __init__(self) -> None:
        self._splits: Counter[int] = Counter()
        self._leaves: Counter[int] = Counter()
        self._open = Counter([0])
        # By depth, level within the task, and letter.
        self._below_task: Counter[tuple[int, int, str]] = Counter()
        self._seconds: defaultdict[int, float] = defaultdict(float)
        self._started, self._restored = time.monotonic(), 0

    @property
    def closed(self) -> int:
        return self._leaves.total()

    @property
    def open(self) -> int:
        return self._open.total()

    @property
    def rate(self) -> float:
        return (self.cells - self._restored) / max(time.monotonic() - self._started, 1e-9)

    @property
    def cells(self) -> int:
        return self._splits.total() + self._leaves.total()

    @property
    def seconds(self) -> float:
        """The workers' time on those cells."""
        return sum(self._seconds.values())

    def add(self, root: str, letters: str, seconds: float, restored: bool = False) -> None:
        counters = {SPLIT: self._splits, LEAF: self._leaves, OPEN: self._open}
        cells = len(letters) - letters.count(OPEN)
        self._open[len(root)] -= 1
        for address, letter in zip(addresses(root, letters), letters, strict=False):
            counters[letter][len(address)] += 1
            if letter != OPEN:
                self._seconds[len(address)] += seconds / cells
                self._below_task[len(address), len(address) - len(root), letter] += 1
        if restored:
            self._restored += cells

    def left(self) -> tuple[float, float]:
        """Cells and their seconds. Those to come at a depth should split and cost as those seen there did.

        The fewer were seen beside those to come, the nearer a level is taken to be to the size of the last.
        """
        cells = seconds = 0.0
        cost = self.seconds / max(1, self.cells)
        # The cells to come at this depth, by their level below an open cell. The last entry has all the rest.
        by_level = [0.0] * (_LEVELS + 1)
        for depth in range(max(self._open | self._splits, default=0) + 2):
            by_level[0] = self._open[depth]
            coming, seen = sum(by_level), self._splits[depth] + self._leaves[depth]
            cost = self._seconds[depth] / seen if seen else cost
            cells, seconds = cells + coming, seconds + coming * cost
            if coming:
                usual = (2 * self._splits[depth] + coming) / (seen + coming)
                parts = [by_level[level] * self._growth(depth, level, usual) for level in range(_LEVELS)]
                by_level = [0.0, *parts[:-1], parts[-1] + by_level[-1] * usual]
        return _ALLOWANCE * cells, _ALLOWANCE * seconds

    def _growth(self, depth: int, level: int, usual: float) -> float:
        """The mean number of parts of a cell at this level of a task, near this depth."""
        splits, leaves = (
            sum(self._below_task[near, level, letter] for near in (depth - 1, depth, depth + 1))
            for letter in (SPLIT, LEAF)
        )
        return (2 * splits + _PRIOR * usual) / (splits + leaves + _PRIOR)


def progress_of(
    tallies: Sequence[Tally], workers: int, unit: str | None = None, in_turn: bool = False
) -> Progress:
    """From each tree's tally. The arguments `unit` and `in_turn` are those of the `Job`."""
    done, going = ([tally for tally in tallies if bool(tally.open) == is_open] for is_open in (False, True))
    cells, spent = sum(tally.cells for tally in tallies), sum(tally.seconds for tally in tallies)
    ahead = [tally.left() for tally in going]
    if in_turn and done:
        # Trees whose turn has not come should be like those that were closed last.
        usual = fmean(tally.seconds for tally in done[-_RECENT_TREES:])
        left = sum(max(usual - tally.seconds, work) for tally, (_, work) in zip(going, ahead, strict=True))
        sampled = cells >= _ENOUGH_CELLS
    else:
        left = sum(work for _, work in ahead)
        sampled = all(tally.cells >= _ENOUGH_CELLS for tally in going)
    share = spent / max(spent + left, 1e-9)
    known = sampled and share >= _ENOUGH_SHARE
    return Progress(
        cells,
        closed=sum(tally.closed for tally in tallies),
        open=sum(tally.open for tally in tallies),
        workers=workers,
        rate=sum(tally.rate for tally in tallies),
        cells_left=sum(count for count, _ in ahead),
        seconds_left=left / workers if known else None,
        share_done=share if known else None,
        parts=len(tallies) if unit else 0,
        parts_closed=len(done) if unit else 0,
        unit=unit or "part",
    )


def time_left(progress: Progress) -> str | None:
    """The estimate in words, if there is one."""
    if progress.seconds_left is None:
        return None
    return f"roughly {timedelta(seconds=ceil(progress.seconds_left))} left"
