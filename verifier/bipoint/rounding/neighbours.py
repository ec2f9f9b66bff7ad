"""The facilities that lie nearest to other facilities, by the distance of `Instance.between`."""

from collections.abc import Sequence

import numpy as np

from bipoint.rounding.instance import Floats, Indices, Instance

_CLIENTS_AT_ONCE = 256


def nearest(
    instance: Instance, sources: Sequence[int], targets: Sequence[int], count: int = 1
) -> tuple[Indices, Floats]:
    """Each source's `count` nearest targets, as positions, and how far they are. Row 0 has the nearest.

    A tie goes to the source itself, and then to the first target. There must be `count` targets.
    """
    reached: Indices
    onward: Floats
    if instance.colocated:
        stops, reached, onward = np.array(targets), np.arange(len(targets)), np.zeros(len(targets))
    else:
        # A shortest way through a client ends at one of that client's nearest, so no other pair is tried.
        stops = np.tile(np.arange(len(instance.weights)), count)
        reached, onward = _nearest_to_clients(instance, targets, count)
    position_of = {target: position for position, target in enumerate(targets)}
    positions, gaps = np.empty((count, len(sources)), dtype=np.intp), np.empty((count, len(sources)))
    for column, source in enumerate(sources):
        ways = instance.distances[source][stops] + onward
        for rank in range(count):
            if rank == 0 and source in position_of:
                position, gap = position_of[source], 0
            else:
                gap = ways.min()
                position = reached[ways == gap].min()
            positions[rank, column], gaps[rank, column] = position, gap
            ways[reached == position] = np.inf
    return positions, gaps


def _nearest_to_clients(instance: Instance, targets: Sequence[int], count: int) -> tuple[Indices, Floats]:
    """The nearest targets of all clients and their distances, then the second nearest, and so on."""
    shape = count, len(instance.weights)
    positions, gaps = np.empty(shape, dtype=np.intp), np.empty(shape)
    for start in range(0, shape[1], _CLIENTS_AT_ONCE):
        clients = slice(start, start + _CLIENTS_AT_ONCE)
        block = instance.distances[list(targets), clients]
        for rank in range(count):
            least = block.argmin(axis=0), np.arange(block.shape[1])
            positions[rank, clients], gaps[rank, clients] = least[0], block[least]
            block[least] = np.inf
    return positions.ravel(), gaps.ravel()
