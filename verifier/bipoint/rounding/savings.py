"""Spending what is left of the budget on the facilities that save the clients most."""

import heapq
from collections.abc import Collection, Iterable
from functools import reduce

import numpy as np

from bipoint.rounding.bipoint_solution import BiPoint, filled
from bipoint.rounding.instance import Floats, Instance


class Filler:
    """Adds facilities of F2 to an open set until there are k."""

    def __init__(self, instance: Instance, bipoint: BiPoint) -> None:
        self._instance, self._k, self._f2 = instance, bipoint.k, bipoint.f2
        self._owner, self._d2 = instance.assignment(bipoint.f2), instance.connection(bipoint.f2)

    def fill(self, opened: Collection[int]) -> list[int]:
        """The cheaper of two orders. The greedy one usually wins, but only the other matches every policy."""
        paid = self._paid(opened)
        orders = self._greedily(paid), self._by_own_clients(paid)
        return min((filled(opened, self._k, order) for order in orders), key=self._instance.cost)

    def last_rounding(self, opened: Collection[int], size: int) -> list[int]:
        """Fill up to `size` at no more than the mean cost of any chances for F2 whose count is within it.

        That mean is linear in the chances, so taking the greatest savings is as good as any moves of two.
        """
        return filled(opened, size, self._by_own_clients(self._paid(opened)))

    def _paid(self, opened: Collection[int]) -> Floats:
        if opened:
            return self._instance.connection(opened)
        # While nothing is open, a client counts as going to the farthest facility of F2.
        return reduce(np.maximum, (self._instance.distances[facility] for facility in self._f2))

    def _by_own_clients(self, paid: Floats) -> list[int]:
        """By what each saves those whose nearest in F2 it is. A scheme's bound counts no other saving."""
        savings = self._instance.weights * np.maximum(paid - self._d2, 0)
        totals = np.bincount(self._owner, savings, minlength=len(self._f2))
        return [self._f2[position] for position in np.argsort(-totals, kind="stable")]

    def _greedily(self, paid: Floats) -> Iterable[int]:
        """By what each saves all clients once the earlier ones are open."""
        distances, weights = self._instance.distances, self._instance.weights
        # Savings only fall, so an old figure is an upper bound, and only the top of the heap needs a new one.
        heap = [(-np.inf, facility) for facility in self._f2]
        while heap:
            _, facility = heapq.heappop(heap)
            entry = -float(weights @ np.maximum(paid - distances[facility], 0)), facility
            if heap and entry > heap[0]:
                heapq.heappush(heap, entry)
            else:
                paid = np.minimum(paid, distances[facility])
                yield facility
