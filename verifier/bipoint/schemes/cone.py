"""A cone of prices, in floating point."""

import numpy as np

from bipoint.lp.highs import Floats
from bipoint.model.schemes import Coin, SchemeRange
from bipoint.model.sets import A, holds
from bipoint.schemes.solver import Flags

# At a typical peak, a scheme that opens none of F1 has this many times the price of one that opens all.
_DEAREST = 3.6


def typical_prices(setting: SchemeRange) -> Floats:
    bands = range(1, setting.m + 1)
    opened = [
        float(scheme.x)
        if isinstance(scheme, Coin)
        else sum(holds(scheme.family, A, t) for t in bands) / setting.m
        for scheme in setting.schemes
    ]
    return _DEAREST ** (1 - np.array(opened))


class Cone:
    """`corners` are prices. `relative` are the same, as multiples of the `centre` with a mean of 1.

    The centre is the mean of the corners, each scaled so that its multiples of `typical` have the mean 1.
    So the centre of all prices is the typical peak.
    """

    def __init__(self, corners: Floats, typical: Floats) -> None:
        corners, self.typical = corners[corners.any(axis=1)], typical
        self.centre: Floats = (corners / (corners / typical).mean(axis=1, keepdims=True)).mean(axis=0)
        self.centre /= np.median(self.centre)
        relative = corners / self.centre
        self.relative: Floats = relative / relative.mean(axis=1, keepdims=True)
        self.corners: Floats = self.relative * self.centre

    def among(self, schemes: Flags) -> "Cone":
        """Its shadow on the prices of some schemes."""
        return Cone(self.corners[:, schemes], self.typical[schemes])

    def ratios(self, a: int, base: Floats) -> tuple[float, float]:
        """The least and the greatest ratio of one price to a combination of the others."""
        ratios = self.corners[:, a] / (self.corners @ base)
        return np.nanmin(ratios), np.nanmax(ratios)
