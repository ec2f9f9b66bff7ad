"""What a cell hands down to its two parts, and the same as the integers that a task holds."""

from dataclasses import dataclass

import numpy as np

from bipoint.schemes.program import Start
from bipoint.schemes.tables import Tables

# The first number of a hint. An earlier release's are 32 flags each, and so never negative.
_MARK = -1


@dataclass(frozen=True)
class Hint:
    """The parent's harder `end` of b, 0 or 1, whether it `capped` a price, and its two programs' starts."""

    end: int = 0
    capped: bool = False
    centre: Start | None = None
    corners: Start | None = None

    def packed(self) -> tuple[int, ...]:
        arrays = [array for start in (self.centre, self.corners) if start for array in _arrays(start)]
        return (
            _MARK,
            self.end,
            int(self.capped),
            len(arrays),
            *map(len, arrays),
            *np.concatenate([[], *arrays]).astype(int).tolist(),
        )


def _arrays(start: Start) -> list[np.ndarray]:
    """Prices go as the bits of single floats."""
    prices, places = np.unique(start.prices.astype(np.float32).view(np.int32), axis=0, return_inverse=True)
    flags = np.flatnonzero(start.columns), np.flatnonzero(start.tight)
    return [*flags, start.unpriced, start.tests, places.ravel(), prices.ravel()]


def unpacked(numbers: tuple[int, ...], tables: Tables) -> Hint:
    if numbers[:1] != (_MARK,):
        return Hint()
    _, end, capped, count, *rest = numbers
    arrays = np.split(np.array(rest[count:], np.intp), np.cumsum(rest[:count])[:-1])
    return Hint(end, bool(capped), *(_start(tables, *arrays[i : i + 6]) for i in range(0, count, 6)))


def _start(tables: Tables, *arrays: np.ndarray) -> Start:
    basic, binding, unpriced, tests, places, bits = arrays
    columns, tight = np.zeros(tables.width + 1, bool), np.zeros(len(unpriced) + len(tests), bool)
    columns[basic] = tight[binding] = True
    prices = bits.astype(np.int32).view(np.float32).reshape(-1, tables.count).astype(float)
    return Start(columns, unpriced, tests, prices[places], tight)
