import io
import random
from math import gcd

import numpy as np
import pytest
from matplotlib.path import Path
from scipy.optimize import nnls

from bipoint.files.chain_files import load_program
from bipoint.model.sets import dot
from bipoint.nlp.landscape.point import solve_point
from bipoint.nlp.landscape.tables import tables_of
from bipoint.proof.cell import Cell
from bipoint.proof.checker import walk
from bipoint.proof.stream import Lines
from bipoint.report.partition.census import cell_of, take_census
from bipoint.report.partition.slices import View, sample, views_through


def random_tree(cell, generator):
    if cell.depth == 4:
        return [generator.choice(["interval 1 0", "polynomial 1"])]
    scale, *inside = map(sum, zip(*cell.corners, strict=True))
    normal = [generator.choice([-3, -1, 1, 2]) for _ in inside]
    plane = (-dot(normal, inside), *(scale * entry for entry in normal))
    plane = tuple(entry // gcd(*plane) for entry in plane)
    below, above = (random_tree(part, generator) for part in cell.split(plane))
    return ["split " + " ".join(map(str, plane)), *below, *above]


def lines_of(tree):
    return Lines(io.BytesIO("\n".join(tree).encode()))


def area(polygon):
    x, y = np.array(polygon).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize("m", [2, 3, 4])
def test_the_sections_tile_each_view_and_agree_with_the_checkers_cells(m):
    generator = random.Random(m)
    tree = random_tree(Cell.root(m), generator)
    leaves = {leaf.number: leaf for leaf in walk(lines_of(tree), Cell.root(m))}
    views = views_through([generator.uniform(0.2, 0.8) for _ in range(m)])
    for index, view in enumerate(views):
        spots = [[generator.uniform(*span) for span in view.spans] for _ in range(20)]
        points = np.tile(view.through, (len(spots), 1))
        points[:, view.axes] = spots
        census = take_census(lines_of(tree), views, points.tolist())
        sections = census.sections[index]
        assert census.complete and census.counts.total() == len(leaves)
        assert sum(area(section.polygon) for section in sections) == pytest.approx(
            np.prod(np.diff(view.spans))
        )
        for number, (spot, point) in enumerate(zip(spots, points, strict=True)):
            found = census.holding[number]
            exact = leaves[found.line]
            assert cell_of(found, m) == exact.cell
            corners = np.array(exact.cell.corners, float).T
            assert nnls((corners / corners.max(axis=0)), [1, *point])[1] < 1e-7
            [kind] = [section.kind for section in sections if Path(section.polygon).contains_point(spot)]
            assert exact.text.startswith(kind)


def test_a_view_inside_a_splitting_plane_is_drawn_once():
    view = View((0.5, 0.5, 0.5), (1, 2), ((0, 1), (0, 1)))
    census = take_census(lines_of(["split -1 2 0 0", "interval 1 0", "polynomial 1"]), [view], [])
    assert [area(section.polygon) for section in census.sections[0]] == [1]


def test_the_grid_holds_the_value_at_its_own_points():
    tables = tables_of(load_program("0.642,0.833"))
    grid = sample(tables, View((0.67, 0.2, 0.4), (0, 2), ((0.5, 0.8), (0.1, 1))), side=3)
    assert [*grid.xs[[0, -1]], *grid.ys[[0, -1]]] == pytest.approx([0.5, 0.8, 0.1, 1])
    assert grid.values[0, 2] == pytest.approx(solve_point(tables, [0.8, 0.2, 0.1]).value)
