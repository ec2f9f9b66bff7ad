"""The glue of a blend as floating-point arrays, for a picture. `proof/blend.py` is the exact test."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bipoint.model.sets import B
from bipoint.nlp.landscape.tables import Floats
from bipoint.proof.blend import allowance, band, pieces
from bipoint.proof.certificate import Part

# Points of the drawing in each piece, on which an allowance of B is a hyperbola.
_STEPS = np.linspace(0, 1, 9)


@dataclass(frozen=True)
class Glue:
    """For one Z and one of D_1 and D_2, whose number is `distance`.

    `pieces` has a row (low, high) for each piece. `ends[i, e, j]` is the weighted sum of the allowances at
    end e of piece i of h, for piece j of h′. `by_part[i, e, k]` is part k's allowance for the piece `shown`
    of h′: the one at which the sum is highest on average.
    """

    kind: int
    distance: int
    pieces: Floats
    ends: Floats
    shown: int
    by_part: Floats

    def h(self) -> Floats:
        """Points in each piece, evenly spaced in whichever of h and 1/h the allowances are affine in."""
        points = along_h(self.pieces)
        if self.kind == B:
            points[len(_STEPS) :] = 1 / along_h(1 / self.pieces[1:])
        return points

    def highest(self) -> tuple[float, int, int, int]:
        """The greatest sum, with its piece of h, its end, and its piece of h′."""
        piece, end, other = map(int, np.unravel_index(self.ends.argmax(), self.ends.shape))
        return float(self.ends.max()), piece, end, other


def along_h(ends: Floats) -> Floats:
    """Values at the pieces' two ends, mixed for the points of `Glue.h`."""
    mixes = np.einsum("se,ie...->is...", np.column_stack([1 - _STEPS, _STEPS]), ends)
    return mixes.reshape(-1, *ends.shape[2:])


def glue_of(parts: Sequence[Part], kind: int) -> list[Glue]:
    """For D_1 and for D_2."""
    cuts = pieces(parts)
    spans = np.array(cuts, float)
    bands = [[band(part, cut) for cut in cuts] for part in parts]
    # Each part's table has the axes: piece of h, end, band of h′, distance.
    tables = [
        np.array(
            [
                [[allowance(part, kind, x, y, h) for y in range(1, part.m + 1)] for h in cut]
                for x, cut in zip(part_bands, cuts, strict=True)
            ],
            float,
        )
        for part, part_bands in zip(parts, bands, strict=True)
    ]
    columns, sums = np.array(bands) - 1, np.zeros((len(cuts), 2, len(cuts), 2))
    for part, table, part_columns in zip(parts, tables, columns, strict=True):
        sums += float(part.weight) * table[:, :, part_columns]
    glues = []
    for which in (0, 1):
        shown = int((np.ptp(spans, axis=1) @ sums[..., which].mean(axis=1)).argmax())
        by_part = [table[:, :, y, which] for table, y in zip(tables, columns[:, shown], strict=True)]
        glues.append(Glue(kind, which + 1, spans, sums[..., which], shown, np.stack(by_part, axis=2)))
    return glues
