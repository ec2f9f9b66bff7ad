"""The model's values, against what is known from elsewhere."""

import numpy as np
import pytest
from flint import fmpq

from bipoint.model.costs import star_rounding_cost
from bipoint.model.schemes import Coin, Forced, SchemeRange, knots_from, parse_scheme
from bipoint.model.sets import is_valid
from bipoint.schemes.cone import typical_prices
from bipoint.schemes.point import Landscape, within_reach
from bipoint.schemes.solver import Entries
from bipoint.schemes.tables import Tables, tables_for

FORCED = tuple(parse_scheme(name.split(), 2) for name in ("A1 A2", "B1 A2", "B1 C2", "B1 B2"))
GOLDEN = ((1 + 5**0.5) / 2) ** 0.5


class BlindWithStarRounding(Tables):
    """Each chance is the same at all knots, and the last scheme stands for SR, which opens exactly k.

    That scheme is given as all of A and B, whose count and costs are then replaced.
    """

    def __init__(self, setting, b):
        super().__init__(setting)
        tied = np.arange(self.width)
        for site, columns in self.columns.items():
            tied[columns[columns >= 0]] = self.columns[site._replace(knot=0)][columns >= 0]
        merge = np.zeros((self.width, self.width))
        merge[range(self.width), tied] = 1
        rows, star = self.unpriced_matrix @ merge, self.count - 1
        rows[:, self.owner == star] = 0
        rows[:, star] = np.column_stack([self.allowed.at(0), self.allowed.at(1)]) @ star_rounding_cost(b)
        self.ray_counts[:, :, star] = 0
        self.ray_counts[:, 0, star] = self.ray_k.at(b)
        self.ray_columns = tied[self.ray_columns]
        # The sparse rows keep their length, since no row gains an entry.
        columns = np.argsort(rows == 0, kind="stable")[:, : self.unpriced.columns.shape[1]]
        self.unpriced = Entries(columns, np.take_along_axis(rows, columns, axis=1))
        self.unpriced_matrix = self.unpriced.matrix(self.width)


def blind_value(b):
    schemes = (*FORCED, parse_scheme(["A1", "B1", "A2", "B2"], 2))
    setting = SchemeRange(fmpq(0), fmpq(1), (fmpq(6586, 10000),), schemes, knots_from([fmpq(1, 2)]))
    landscape = Landscape(BlindWithStarRounding(setting, b))
    starts = np.random.default_rng(0).lognormal(0, 0.3, (4, 5)) * typical_prices(setting)
    return max(landscape.climb(landscape.at(b, prices), b, b, 1e-9).value for prices in starts)


def test_policies_that_ignore_q_have_the_papers_value():
    assert blind_value(0.6688) == pytest.approx(1.31019, abs=5e-6)
    assert max(blind_value(0.65), blind_value(0.69)) < 1.3101


def random_range(random, m, forced, coins, knots):
    def numbers(count, low, high):
        return sorted(fmpq(int(n), 100) for n in random.choice(np.arange(low, high), count, replace=False))

    def is_least(family):
        return not any(is_valid(family & ~(1 << i), m) for i in range(3 * m) if family >> i & 1)

    # A scheme that forces more is a policy of one that forces less. The first opens all of A.
    least = [family for family in range(8**m) if is_valid(family, m) and is_least(family)]
    all_of_a = sum(8**t for t in range(m))
    drawn = random.permutation([family for family in least if family != all_of_a])[: forced - 1]
    schemes = [Forced(int(family)) for family in (all_of_a, *drawn)]
    schemes += map(Coin, [*numbers(coins - 1, 5, 36), *numbers(1, 36, 50)])
    g = tuple(numbers(m - 1, 40, 90))
    return SchemeRange(fmpq(64, 100), fmpq(7, 10), g, tuple(schemes), knots_from(numbers(knots, 20, 80)))


@pytest.mark.parametrize("shape", [(1, 2, 10, 6), (2, 4, 2, 3), (2, 4, 8, 1), (3, 8, 4, 1), (4, 9, 3, 1)])
def test_no_schemes_beat_the_golden_instance(shape):
    setting = random_range(np.random.default_rng(shape), *shape)
    landscape = Landscape(tables_for(setting))
    here = landscape.at(0.67, typical_prices(setting))
    for _ in range(10):
        if here.value < GOLDEN:
            here = landscape.climb(here, float(setting.low), float(setting.high), steps=4)
    assert GOLDEN <= here.value < np.inf


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_only_the_ratios_of_prices_matter(scale):
    setting = random_range(np.random.default_rng(0), 2, 4, 2, 1)
    values = [
        Landscape(tables_for(setting)).at(0.67, factor * typical_prices(setting)).value
        for factor in (1, scale)
    ]
    assert values[0] == pytest.approx(values[1], abs=1e-9)


def test_only_the_wide_gaps_between_prices_are_narrowed():
    assert within_reach(np.array([6.0, 2, 2000])) == pytest.approx([3, 1, 1000])
    assert within_reach(np.array([1e20, 2, 1, 5e20])) == pytest.approx([2e5, 2, 1, 1e6])
    assert within_reach(np.array([7.0])) == pytest.approx([1])
