"""TSPLIB files: explicit matrices, or coordinates under the distances of G. Reinelt's "TSPLIB 95"."""

import re
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from bipoint.files.typed import located
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.numbers import parse_integer
from bipoint.rounding.formats.entries import Row, Sheet
from bipoint.rounding.formats.request import Loaded, Request
from bipoint.rounding.instance import Floats, checked_points, from_distances, require_size, sphere_angles
from bipoint.rounding.result import Reading

_MARK = re.compile(r"^[ \t]*(?:EDGE_WEIGHT_TYPE[ \t]*:|NODE_COORD_SECTION\b)", re.I | re.M)
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*:?\s*(.*)")
_NORMS = {"EUC": "euclidean", "MAN": "cityblock", "MAX": "chebyshev", "CEIL": "euclidean"}
# Rounding up keeps the triangle inequality, and rounding to the nearest integer may break it.
_ROUNDED_UP = ("CEIL_2D", "ATT", "GEO")
_KINDS = ("EUC_2D", "EUC_3D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", *_ROUNDED_UP, "EXPLICIT")


def looks_like_tsplib(text: str) -> bool:
    return bool(_MARK.search(text))


def read_tsplib(text: str, request: Request) -> Loaded:
    demands = None if request.weights is None else "DEMAND_SECTION"
    require(
        [name.casefold() for name in request.mentions] == (["demand"] if demands else []),
        "a TSPLIB file has no columns to choose; only --weights demand applies, for its DEMAND_SECTION",
    )
    entries, sections = _split(text)
    kind = entries.get("EDGE_WEIGHT_TYPE", "").upper()
    fault = f"{quoted(kind)} is not supported" if kind else "is missing"
    require(kind in _KINDS, f"EDGE_WEIGHT_TYPE {fault}; the types read are {', '.join(_KINDS)}")
    source = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    rows = sections.get(source, [])
    with located("DIMENSION"):
        size = parse_integer(entries.get("DIMENSION", str(len(rows))))
        require_size(size, "nodes")
    require(size > 0 and bool(rows), f"{source} is missing or empty")
    if kind == "EXPLICIT":
        nodes, distances = list(range(1, size + 1)), _explicit(entries, rows, size)
    else:
        nodes, points = _by_node(rows, 3 if kind.endswith("3D") else 2)
        require(size == len(nodes), f"DIMENSION announces {size} nodes, but {len(nodes)} have coordinates")
        distances = _lengths(kind, checked_points(points, nodes)[0])
    np.fill_diagonal(distances, 0)
    weights = _demands(sections.get(demands, []), nodes) if demands else None
    instance = replace(from_distances(distances, weights, nodes, nodes), metric=kind in _ROUNDED_UP)
    ignored = tuple(sorted(set(sections) - {source, demands}))
    rule = f"TSPLIB's {kind}"
    reading = Reading.of("tsplib", instance, rule, columns=(source,), weights=demands, ignored=ignored)
    unweighted = "DEMAND_SECTION is ignored. Give --weights demand if it weighs the clients"
    return Loaded(instance, reading, notes=(unweighted,) if "DEMAND_SECTION" in ignored else ())


def _lengths(kind: str, points: Floats) -> Floats:
    if kind == "GEO":
        # Coordinates are DDD.MM, in degrees and minutes. The library fixes π and the Earth's radius.
        degrees = np.trunc(points)
        lengths = sphere_angles(3.141592 * (degrees + 5 * (points - degrees) / 3) / 180)
        lengths *= 6378.388
    elif kind == "ATT":
        lengths = cdist(points, points, "sqeuclidean")
        np.sqrt(np.divide(lengths, 10, out=lengths), out=lengths)
    else:
        lengths = cdist(points, points, _NORMS[kind.partition("_")[0]])
    if kind in ("CEIL_2D", "ATT"):
        return np.ceil(lengths, out=lengths)
    lengths += 1 if kind == "GEO" else 0.5
    return np.floor(lengths, out=lengths)


def _explicit(entries: dict[str, str], rows: list[Row], size: int) -> Floats:
    """The matrix, with a row for each client. The file's numbers run on with no regard to its lines."""
    layout = entries.get("EDGE_WEIGHT_FORMAT", "").upper()
    if not (shape := re.fullmatch(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", layout)):
        raise InputError(f"EDGE_WEIGHT_FORMAT is {quoted(layout)}, not FULL_MATRIX, UPPER_ROW or their like")
    side, diagonal, order = shape.groups()
    values = np.hstack([Sheet([row], " ").numbers([row], range(len(row.cells)))[0] for row in rows])
    wanted = size * (size + 1 if diagonal else size - 1) // 2 if side else size * size
    require(len(values) == wanted, f"{layout} for {size} nodes takes {wanted} numbers, not {len(values)}")
    if not side:
        return values.reshape(size, size)
    # One triangle by columns is the other by rows.
    matrix, lower = np.zeros((size, size)), np.tri(size, k=0 if diagonal else -1, dtype=bool)
    matrix[lower if (side == "LOWER") == (order == "ROW") else lower.T] = values
    return matrix + matrix.T


def _split(text: str) -> tuple[dict[str, str], dict[str, list[Row]]]:
    """The `KEYWORD : value` entries, and the rows of each section."""
    entries: dict[str, str] = {}
    sections: dict[str, list[Row]] = {}
    rows = None
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if not line or line.startswith("#"):
            continue
        if (keyword := _KEYWORD.fullmatch(line)) is None:
            if rows is None:
                raise InputError(f"line {number}: {quoted(line)} is neither a keyword nor part of a section")
            rows.append(Row(number, line.split()))
            continue
        name, rows = keyword[1].upper(), None
        if name == "EOF":
            break
        if name.endswith("_SECTION"):
            require(name not in sections, f"line {number}: a second {name}")
            rows = sections[name] = []
        entries[name] = keyword[2]
    return entries, sections


def _by_node(rows: list[Row], width: int) -> tuple[list[int], Floats]:
    """The nodes of a section, and the `width` numbers that follow each."""
    nodes: dict[int, None] = {}
    for row in rows:
        with located(f"line {row.line}"):
            require(len(row.cells) == width + 1, f"expected {width + 1} numbers, not {len(row.cells)}")
            node = parse_integer(row.cells[0])
            require(node not in nodes, f"node {node} comes twice")
            nodes[node] = None
    return list(nodes), Sheet(rows, " ").numbers(rows, range(1, width + 1))


def _demands(rows: list[Row], nodes: list[int]) -> list[float]:
    listed, demands = _by_node(rows, 1)
    require(set(listed) == set(nodes), "DEMAND_SECTION is missing, or does not list the file's nodes")
    by_node = dict(zip(listed, demands[:, 0].tolist(), strict=True))
    return [by_node[node] for node in nodes]
