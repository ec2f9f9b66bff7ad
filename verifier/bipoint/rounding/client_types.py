"""A client's type (Z, h, h′), which names its class in every part of a blend."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from bipoint.model.costs import classes
from bipoint.model.sets import B, C
from bipoint.rounding.instance import Floats, Indices, Instance
from bipoint.rounding.partition import Backups


class Types(NamedTuple):
    """For each client: the `kind` and label `h2` of its nearest facility of F2, and the label `h` in F1."""

    kind: Indices
    h: Floats
    h2: Floats


def client_types(instance: Instance, backups: Backups) -> Types:
    of_a, of_b, of_c = backups.shared_labels()
    first, second = instance.assignment(list(of_a)), instance.assignment([*of_b, *of_c])
    h, h2 = np.array([*of_a.values()])[first], np.array([*of_b.values(), *of_c.values()])[second]
    return Types(np.where(second < len(of_b), B, C), h, h2)


def class_shares(types: Types, g: Sequence[fmpq]) -> tuple[Indices, Indices, Floats]:
    """Each client's classes at the low and the high end of its band, and its share λ in the second.

    The classes are positions in `classes(m, True)`. The factor f is affine in h for Z = C and in 1/h for
    Z = B, so this mix of the ends has the client's own f. For B, band 1 has one class.
    """
    ends = np.array([0, *map(float, g), 1])
    x, y = (1 + np.searchsorted(ends[1:-1], labels) for labels in (types.h, types.h2))
    first = {place: at for at, place in reversed(list(enumerate(classes(len(g) + 1, True))))}
    lower = np.array(
        [first[place] for place in zip(types.kind.tolist(), x.tolist(), y.tolist(), strict=True)]
    )
    low, high, single = ends[x - 1], ends[x], (types.kind == B) & (x == 1)
    # (1/low − 1/h) / (1/low − 1/high) is the share for C times high/h.
    stretch = np.divide(high, types.h, out=np.ones(len(x)), where=(types.kind == B) & ~single)
    return lower, np.where(single, lower, lower + 1), stretch * (types.h - low) / (high - low)


def part_distances(types: Types, distances: Floats, g: Sequence[fmpq]) -> Floats:
    """A part's variables D, from what each client adds to D_1 and to D_2."""
    lower, upper, share = class_shares(types, g)
    totals = np.zeros((len(classes(len(g) + 1, True)), 2))
    np.add.at(totals, lower, (1 - share)[:, None] * distances)
    np.add.at(totals, upper, share[:, None] * distances)
    return totals.ravel()
