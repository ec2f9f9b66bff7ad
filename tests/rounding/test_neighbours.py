import numpy as np
import pytest

from bipoint.rounding.instance import from_distances
from bipoint.rounding.neighbours import nearest
from rounding.cases import golden_case, random_case


def cases():
    for instance, bipoint in [golden_case(8), *map(random_case, range(12))]:
        yield instance, bipoint.f2, bipoint.f1
    # Many ties, and more clients than are read at once.
    table = np.random.default_rng(0).integers(0, 40, (600, 12))
    yield from_distances(table), range(8), [11, 3, 9, 7, 10]


@pytest.mark.parametrize("count", [1, 2])
def test_the_nearest_are_those_of_the_full_table_and_a_tie_goes_to_oneself_or_the_first(count):
    for instance, sources, targets in cases():
        table = instance.between(sources, targets)
        order = np.where(np.equal.outer(sources, targets), -1, table).argsort(kind="stable")[:, :count]
        positions, gaps = nearest(instance, sources, targets, count)
        assert np.array_equal(positions.T, order)
        assert np.array_equal(gaps.T, np.take_along_axis(table, order, axis=1))
