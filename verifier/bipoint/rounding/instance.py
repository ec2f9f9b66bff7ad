"""A k-median instance in memory."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist

from bipoint.model.errors import InputError, require

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Name = int | str

MAX_POINTS = 20_000
# Squares, and sums of weight × distance, stay far from overflow.
MAX_VALUE = 1e100
# The mean radius.
EARTH_RADIUS_KM = 6371.0088
_DEGREES = (("latitude", -90, 90), ("longitude", -180, 360))


@dataclass(frozen=True)
class Instance:
    """`distances` has a row for each facility and a column for each client.

    `colocated` says that client i stands at facility i, and `metric` that the triangle inequality holds by
    construction.
    """

    distances: Floats
    weights: Floats
    facility_names: Sequence[Name]
    client_names: Sequence[Name]
    colocated: bool
    metric: bool

    def connection(self, facilities: Iterable[int]) -> Floats:
        """Each client's distance to the nearest of `facilities`."""
        nearest = np.full(len(self.weights), np.inf)
        for facility in facilities:
            np.minimum(nearest, self.distances[facility], out=nearest)
        return nearest

    def assignment(self, facilities: Sequence[int]) -> Indices:
        """Each client's nearest facility, as a position in `facilities`. The first wins a tie."""
        nearest = self.connection(facilities)
        positions = np.zeros(len(nearest), dtype=np.intp)
        for position in reversed(range(len(facilities))):
            positions[self.distances[facilities[position]] == nearest] = position
        return positions

    def cost(self, facilities: Iterable[int]) -> float:
        return float(self.weights @ self.connection(facilities))

    def between(self, sources: Sequence[int], targets: Sequence[int]) -> Floats:
        """Distances between facilities. Where the table has none, the shortest way through one client.

        That is all the analysis needs: it is at most d_1 + d_2, and a client can travel along it.
        """
        if self.colocated:
            return self.distances[np.ix_(sources, targets)]
        gaps = np.empty((len(sources), len(targets)))
        for row, source in zip(gaps, sources, strict=True):
            origin = self.distances[source]
            for start in range(0, len(targets), 64):
                block = self.distances[targets[start : start + 64]]
                block += origin
                row[start : start + 64] = block.min(axis=1)
        gaps[np.equal.outer(sources, targets)] = 0
        return gaps


def require_size(count: int, what: str) -> None:
    require(count <= MAX_POINTS, f"{count} {what} are more than the limit of {MAX_POINTS}")


def require_values(values: Floats, place: Callable[..., str], signed: bool = False) -> None:
    """Reject NaN, infinite, huge and (unless `signed`) negative values. `place` names one by its index."""
    lowest = -MAX_VALUE if signed else 0
    if values.size == 0 or (values.min() >= lowest and values.max() <= MAX_VALUE):
        return
    index = np.unravel_index(np.argmin((values >= lowest) & (values <= MAX_VALUE)), values.shape)
    value = values[index]
    if np.isnan(value):
        fault = "NaN"
    elif np.isinf(value):
        fault = "infinite"
    elif value < 0 and not signed:
        fault = f"negative ({value:g})"
    else:
        fault = f"{value:g}, past the limit of {MAX_VALUE:g}"
    raise InputError(f"{place(*index)} is {fault}")


def is_self_table(table: Floats) -> bool:
    """Whether a table is square and symmetric with a zero diagonal, as the distances within one set are."""
    return table.shape[0] == table.shape[1] and not table.diagonal().any() and np.array_equal(table, table.T)


def from_distances(
    distances: ArrayLike,
    weights: ArrayLike | None = None,
    facility_names: Sequence[Name] | None = None,
    client_names: Sequence[Name] | None = None,
) -> Instance:
    """`distances` has a row for each client and a column for each facility."""
    table = _array(distances, "distances", "a table with a row per client and a column per facility", 2)
    require_size(table.shape[1], "facilities")
    clients, facilities = client_names or range(table.shape[0]), facility_names or range(table.shape[1])
    require_values(table, lambda j, i: f"the distance from client {clients[j]} to facility {facilities[i]}")
    colocated = is_self_table(table)
    rows = np.ascontiguousarray(table if colocated else table.T)
    return Instance(rows, checked_weights(weights, clients), facilities, clients, colocated, metric=False)


def from_points(
    points: ArrayLike, weights: ArrayLike | None = None, names: Sequence[Name] | None = None
) -> Instance:
    """Every point is a client and a facility, and distances are Euclidean."""
    table, labels = checked_points(points, names)
    return colocated_instance(cdist(table, table), weights, labels)


def from_degrees(
    points: ArrayLike, weights: ArrayLike | None = None, names: Sequence[Name] | None = None
) -> Instance:
    """Each point is a latitude and a longitude, and distances are great circles in kilometres."""
    table, labels = checked_points(points, names)
    require(table.shape[1] == 2, f"a latitude and a longitude are two coordinates, not {table.shape[1]}")
    for degrees, (what, low, high) in zip(table.T, _DEGREES, strict=True):
        at = int(np.argmax((degrees < low) | (degrees > high)))
        require(
            low <= degrees[at] <= high,
            f"the {what} of point {labels[at]} is {degrees[at]:g}, outside {low} to {high} degrees",
        )
    distances = sphere_angles(np.radians(table))
    distances *= EARTH_RADIUS_KM
    return colocated_instance(distances, weights, labels)


def sphere_angles(radians: Floats) -> Floats:
    """The angles between points of latitude and longitude, from chords, which keep short ones accurate."""
    latitude, longitude = radians.T
    ring = np.cos(latitude)
    halves = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]) / 2
    angles = cdist(halves, halves)
    np.arcsin(np.minimum(angles, 1, out=angles), out=angles)
    angles *= 2
    return angles


def checked_points(points: ArrayLike, names: Sequence[Name] | None) -> tuple[Floats, Sequence[Name]]:
    table = _array(points, "points", "a table with a row per point and a column per coordinate", 2)
    require_size(len(table), "points")
    labels = names or range(len(table))
    require_values(table, lambda j, _: f"a coordinate of point {labels[j]}", signed=True)
    return table, labels


def colocated_instance(
    distances: Floats, weights: ArrayLike | None, names: Sequence[Name], metric: bool = True
) -> Instance:
    return Instance(distances, checked_weights(weights, names), names, names, colocated=True, metric=metric)


def checked_weights(weights: ArrayLike | None, clients: Sequence[object]) -> Floats:
    if weights is None:
        return np.ones(len(clients))
    values = _array(weights, "weights", "a list with a number per client", 1)
    require(len(values) == len(clients), f"there are {len(values)} weights for {len(clients)} clients")
    require_values(values, lambda j: f"the weight of client {clients[j]}")
    require(bool(values.any()), "every weight is 0")
    return values


def _array(values: ArrayLike, name: str, shape: str, dimensions: int) -> Floats:
    try:
        # Without a type to convert to, NumPy first brings durations to one unit.
        array = np.asarray(values)
        require(not np.iscomplexobj(array) and not np.ma.is_masked(values), "complex or masked")
        array = np.asarray(array if array.dtype.kind in "fm" else values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be {shape}, all real and none missing") from None
    require(
        array.ndim == dimensions and array.size > 0, f"{name} must be {shape}, not of shape {array.shape}"
    )
    return array
