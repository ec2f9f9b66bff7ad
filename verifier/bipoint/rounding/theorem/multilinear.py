"""Sparse polynomials in the biases of F1, of degree at most 1 in each bias and at most 3 in all."""

import numpy as np

from bipoint.rounding.instance import Floats, Indices

DEGREE = 3
# Stands in a monomial's places for which it has no bias, and has the value 1.
ONE = -1


def monomials(*biases: Indices, length: int) -> Indices:
    """A column for each product of `biases`. A coin shows 0 or 1, so its square is the coin (Lemma 2.8)."""
    columns = np.full((DEGREE, length), ONE)
    for row, bias in enumerate(biases):
        columns[row] = np.where((columns == bias).any(axis=0), ONE, bias)
    return np.sort(columns, axis=0)


def factors(columns: Indices, biases: Floats) -> Floats:
    return np.append(biases, 1.0)[columns]


def totals(places: Indices, values: Floats, length: int = 0) -> Floats:
    """The sum of the values at each place, for at least `length` places."""
    return np.bincount(places, values, minlength=length).astype(float)


class Multilinear:
    """The sum of `coefficients` times the monomials of `columns`.

    `pairs` has a column (u, v), with u < v, for each two biases that share a monomial.
    """

    def __init__(self, coefficients: Floats, columns: Indices) -> None:
        used = coefficients != 0
        self._columns, places = np.unique(columns[:, used], axis=1, return_inverse=True)
        self._coefficients = totals(places.ravel(), coefficients[used])
        # Each monomial three times over, so that each of its factors is once the last.
        turns = np.hstack([self._columns[order, :] for order in ([0, 1, 2], [0, 2, 1], [1, 2, 0])])
        self._turns, self._turn_coefficients = turns, np.tile(self._coefficients, DEGREE)
        self._paired = np.flatnonzero(turns[0] != ONE)
        self.pairs, pair_places = np.unique(turns[:2, self._paired], axis=1, return_inverse=True)
        self._pair_places = pair_places.ravel()

    def value(self, biases: Floats) -> float:
        return float(self._coefficients @ factors(self._columns, biases).prod(axis=0))

    def slopes(self, biases: Floats) -> Floats:
        """The derivative by each bias."""
        rest = self._turn_coefficients * factors(self._turns[:2], biases).prod(axis=0)
        return totals(self._turns[2] - ONE, rest, len(biases) + 1)[1:]

    def curvatures(self, biases: Floats) -> Floats:
        """The second derivative by each of `pairs`. By any other two biases it is 0."""
        rest = self._turn_coefficients[self._paired] * factors(self._turns[2, self._paired], biases)
        return totals(self._pair_places, rest)
