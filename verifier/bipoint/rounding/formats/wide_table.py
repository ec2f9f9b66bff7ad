"""Tables with a row for each client: its coordinates, or its distance to each facility."""

from collections.abc import Sequence
from dataclasses import replace
from math import isqrt

from scipy.spatial.distance import squareform

from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding.formats import titles
from bipoint.rounding.formats.doubts import EITHER_FORMAT, POINTS, of_ignored, of_wide_table, other_formats
from bipoint.rounding.formats.entries import Row, is_number
from bipoint.rounding.formats.request import Doubt, Loaded, Request
from bipoint.rounding.formats.roles import Roles, wide_roles
from bipoint.rounding.formats.table import Table
from bipoint.rounding.instance import Name, from_degrees, from_distances, from_points, is_self_table

_SYMMETRIC = "the table is read as distances, being symmetric with a zero diagonal"


def read_wide_table(table: Table, request: Request) -> Loaded:
    roles = wide_roles(table, request)
    if roles.format == "latlon":
        roles = _latitude_first(roles, request)
    names: Sequence[Name] = range(1, len(table.body) + 1)
    if roles.names is not None:
        names = _distinct([(row, row.cells[roles.names]) for row in table.body], "row", request)
    numbers = table.numbers(roles.values, roles.weights)
    values, weights = numbers[:, : len(roles.values)], None if roles.weights is None else numbers[:, -1]
    doubts, square = [], len(values) > 1 and is_self_table(values)
    # R titles the columns of any matrix X1, X2 …
    by_r = not request.is_explicit and len(values) > 2 and all(title[1:].isdigit() for title in roles.titles)
    if roles.format == "auto" and square:
        roles, doubts = replace(roles, format="distances"), [Doubt(_SYMMETRIC, EITHER_FORMAT)]
    elif roles.format == "auto" or (roles.format == "points" and square and by_r):
        fitting = POINTS if (values < 0).any() else {**EITHER_FORMAT, **other_formats(roles, numbers)}
        if table.header and any(map(is_number, roles.titles)):
            fitting = {case: {"header": True} | flags for case, flags in fitting.items()}
        raise request.refusal("the titles do not say what the numbers are", fitting)
    doubts += of_ignored(roles, request)
    if roles.format != "condensed":
        doubts += of_wide_table(roles, values, request)
    notes = request.settle([*table.doubts, *doubts])
    if roles.format == "condensed":
        count, points = values.size, range(1, isqrt(2 * values.size) + 2)
        require(weights is None, "condensed distances have no row for each client, and so no weights")
        require(1 in values.shape, "condensed distances fill one column or one row, not a table")
        whole = len(points) * (len(points) - 1) == 2 * count
        require(whole, f"condensed distances number n(n-1)/2 for n points, but there are {count}")
        instance = from_distances(squareform(values.ravel()), None, points, points)
        roles = replace(roles, names=None)
    elif roles.format == "distances":
        titled = table.header and _distinct([(table.header, one) for one in roles.titles], "column", request)
        instance = from_distances(values, weights, titled or range(1, len(roles.values) + 1), names)
    else:
        instance = (from_degrees if roles.format == "latlon" else from_points)(values, weights, names)
    return Loaded(instance, roles.reading(instance), notes=notes)


def _latitude_first(roles: Roles, request: Request) -> Roles:
    require(len(roles.values) == 2, f"great circles need just two columns: give {request.dashes}columns")
    first, second = roles.titles
    # GIS tools write the longitude as X and the latitude as Y.
    east, north = titles.words(first).replace("easting", "x"), titles.words(second).replace("northing", "y")
    by_axes = east < north and east.replace("x", "y") == north.replace("x", "y")
    swapped = titles.is_longitude(first) or titles.is_latitude(second) or by_axes
    return replace(roles, values=roles.values[::-1]) if swapped else roles


def _distinct(names: list[tuple[Row, str]], what: str, request: Request) -> list[str]:
    seen = set()
    for row, name in names:
        if not name or name in seen:
            fault = f"a second {what} is named {quoted(name)}" if name else f"a {what} has no name"
            raise InputError(f"{row.place}: {fault}; rename it, or pick others with {request.dashes}columns")
        seen.add(name)
    return [name for _, name in names]
