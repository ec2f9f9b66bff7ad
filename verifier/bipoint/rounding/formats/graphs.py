"""Graphs, and OR-Library's p-median files: `vertices edges p`, then `i j cost` on each line."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from bipoint.files.typed import located
from bipoint.model.errors import require
from bipoint.model.numbers import parse_integer
from bipoint.rounding.formats.entries import Row, Sheet
from bipoint.rounding.formats.request import Loaded
from bipoint.rounding.formats.titles import is_position
from bipoint.rounding.instance import Floats, Name, colocated_instance, require_size, require_values
from bipoint.rounding.result import Reading


def looks_like_pmed(sheet: Sheet) -> bool:
    """Three whole numbers on the first line, with blanks between them or the right count of lines after."""
    header = sheet.rows[0].cells
    if len(header) != 3 or not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in header):
        return False
    # R's quoted titles and NumPy's `# x y z` mark a table.
    titled = (text.split() for line, text in sheet.comments if line < sheet.rows[0].line)
    if sheet.rows[0].quoted or any(len(words) == 3 and sum(map(is_position, words)) > 1 for words in titled):
        return False
    counted = int(header[1]) == len(sheet.rows) - 1
    return header[0] != "0" and (sheet.delimiter == " " or (sheet.delimiter == "\t" and counted))


def read_pmed(sheet: Sheet) -> Loaded:
    """The shortest-path metric, and p. Of repeated edges the last counts, in either direction."""
    header, *rows = sheet.rows
    with located(f"line {header.line}"):
        require(len(header.cells) == 3, "a pmed file starts with three numbers: vertices, edges and p")
        vertices, edges, p = map(parse_integer, header.cells)
        require(vertices >= 1, "a graph needs at least one vertex")
        require_size(vertices, "vertices")
        fault = f"this pmed header announces {edges} edges, but {len(rows)} lines follow"
        require(edges == len(rows), f"{fault}; if it is no pmed file, say with --format what it is")
    ends = [_ends(row, vertices) for row in rows]
    lengths = sheet.numbers(rows, [2])[:, 0]
    require_values(lengths, lambda edge: f"line {rows[edge].line}: the edge's cost")
    graph, names = dict(zip(ends, lengths.tolist(), strict=True)), range(1, vertices + 1)
    instance = colocated_instance(shortest_paths(graph, names), None, names)
    return Loaded(instance, Reading.of("pmed", instance), p)


def _ends(row: Row, vertices: int) -> tuple[int, int]:
    with located(f"line {row.line}"):
        require(len(row.cells) == 3, f"an edge has three numbers, i j cost, not {len(row.cells)}")
        ends = sorted(map(parse_integer, row.cells[:2]))
        for end in ends:
            require(1 <= end <= vertices, f"there is no vertex {end}; they run from 1 to {vertices}")
    return ends[0], ends[1]


def shortest_paths(lengths: dict[tuple[Any, Any], float], names: Sequence[Name]) -> Floats:
    """The distances along undirected edges."""
    require_size(len(names), "vertices")
    position = {name: at for at, name in enumerate(names)}
    ends = np.array([(position[a], position[b]) for a, b in lengths], dtype=np.int32).reshape(-1, 2)
    # A stored 0 stays an edge, so vertices may coincide.
    graph = csr_array((np.array(list(lengths.values())), tuple(ends.T)), shape=(len(names), len(names)))
    count, component = connected_components(graph, directed=False)
    stranded = names[int(np.argmax(component != component[0]))]
    require(count == 1, f"the graph is disconnected: no path joins vertex {names[0]} and vertex {stranded}")
    return shortest_path(graph, method="D", directed=False)
