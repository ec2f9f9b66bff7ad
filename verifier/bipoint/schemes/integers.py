"""A cell's solution as a leaf, in small integers."""

from collections.abc import Iterator

import numpy as np

from bipoint.lp.highs import Floats
from bipoint.schemes.caps import Caps
from bipoint.schemes.tables import Tables

# A weight is rounded to such a share of their sum. A tiny one can matter, at a huge price.
_TOTALS = (10**6, 10**9)
_RESOLUTIONS = (4, 9, 30, 99, 300, 999, 3000, 9999, 10**5, 10**7)
# What the LP leaves of a chance that is meant to be a whole number of steps.
_NOISE = 1e-7


def leaves(
    tables: Tables, ends: tuple[float, float], mixtures: Floats, caps: Caps, bound: float
) -> Iterator[str]:
    """A candidate for each total: the coarsest whose clients keep to the bound in floating point.

    `mixtures` has one for each of the `ends` of b. Chances are rounded up. That only closes more facilities,
    and keeps those of 0 and 1 exact.
    """
    mixtures, allowed = np.maximum(mixtures, 0), bound * np.column_stack([*map(tables.allowed.at, ends)])
    shares, owners = mixtures[:, : tables.count], tables.owner[tables.count :]
    chances = np.minimum(mixtures[:, tables.count :] / np.maximum(shares[:, owners], 1e-300), 1)
    cap_terms = [[a + 1, *map(int, caps[a])] for a in sorted(caps)]
    for total in _TOTALS:
        weights = np.round(shares * total).astype(np.int64)
        counted = weights * ~np.isin(np.arange(tables.count), [*caps])
        weights[[0, 1], counted.argmax(axis=1)] += total - counted.sum(axis=1)
        for resolution in _RESOLUTIONS:
            steps = np.ceil(chances * resolution - _NOISE).astype(np.int64) * (weights[:, owners] > 0)
            rounded = np.hstack([weights, weights[:, owners] * steps / resolution]) / total
            if (tables.unpriced_matrix @ rounded.T - allowed).max() < 1e-14:
                terms = (
                    [y[a], *n[owners == a].tolist()]
                    for y, n in zip(weights, steps, strict=True)
                    for a in range(len(y))
                )
                yield ";".join(
                    [f"mixture {resolution}", *(" ".join(map(str, term)) for term in (*terms, *cap_terms))]
                )
                break
