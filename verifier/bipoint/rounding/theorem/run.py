"""The theorem's algorithm from end to end, and the limits that it keeps to (Theorem 8.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from flint import fmpq

from bipoint.files.scheme_files import Plan, scheme_name
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import Coin, Forced, SchemeRange, extra_facilities
from bipoint.model.sets import members
from bipoint.rounding.bipoint_solution import BiPoint
from bipoint.rounding.instance import Floats, Instance, Name
from bipoint.rounding.partition import Partition
from bipoint.rounding.result import ProvedRun
from bipoint.rounding.savings import Filler
from bipoint.rounding.theorem.geometry import geometry_of
from bipoint.rounding.theorem.pairs import fractional, pair_steps
from bipoint.rounding.theorem.policies import COUNT_TOLERANCE, Policy, best_policy

# A factor taken from the instance is rounded up to a multiple of 1/this.
_FACTOR_STEPS = 10_000


@dataclass(frozen=True)
class Theorem:
    """The factor T + 1/t with k + c·t facilities. `published` is the T of a published `plan`, else None."""

    plan: Plan
    published: fmpq | None
    t: int

    def run(
        self,
        instance: Instance,
        bipoint: BiPoint,
        setting: SchemeRange,
        partition: Partition,
        names: Sequence[Name],
    ) -> ProvedRun | None:
        """None if no scheme of `setting`, the range that holds b, has a policy with a count within k."""
        k, policy, steps = bipoint.k, None, 0
        if bipoint.cost == 0 or len(bipoint.f1) == 1:
            name, bound, start, size = _without_schemes(instance, bipoint)
        elif (policy := _cheapest_policy(instance, bipoint, setting, partition)) is None:
            return None
        else:
            name, bound, start, size = scheme_name(policy.scheme), policy.bound, [], k
        factor = self._factor(bound, bipoint.cost)
        c = extra_facilities(factor, (scheme for other in self.plan.ranges for scheme in other.schemes))
        cost_limit = float((factor + fmpq(1, self.t)) * _exactly(bipoint.cost))
        if policy and isinstance(policy.scheme, Coin):
            biases, steps, size = fix_coins(policy, cost_limit, most_fractional=c * self.t - 1)
            start = np.compress(biases > 0, bipoint.f1).tolist()
        elif policy and isinstance(policy.scheme, Forced):
            start = [
                facility for index in members(policy.scheme.family) for facility in partition.sets[index]
            ]
        opened = Filler(instance, bipoint).last_rounding(start, max(k, size))
        return ProvedRun(
            name=name,
            bound=bound,
            facilities=tuple(names[facility] for facility in opened),
            cost=instance.cost(opened),
            limit=k + c * self.t,
            cost_limit=cost_limit,
            factor=format_rational(factor),
            published=factor == self.published,
            c=c,
            t=self.t,
            steps=steps,
        )

    def _factor(self, bound: float, bipoint_cost: float) -> fmpq:
        """The pair steps need only Φ ≤ T·N, so where no published T gives that, the instance's own does."""
        ratio = _exactly(bound) / _exactly(bipoint_cost) if bipoint_cost else fmpq(0)
        if self.published is not None and ratio <= self.published:
            return self.published
        return max(fmpq(1), fmpq((ratio * _FACTOR_STEPS).ceil(), _FACTOR_STEPS))


def fix_coins(policy: Policy, cost_limit: float, most_fractional: int) -> tuple[Floats, int, int]:
    """The last biases, the number of steps, and how many facilities the last rounding then opens.

    In a metric, Φ stays within `cost_limit` until `most_fractional` biases are left (Lemma 5.5). From there
    on the steps continue for as long as it still does.
    """
    cost, count = policy.cost.in_biases(policy.chances), policy.count.in_biases(policy.chances)
    biases, steps = policy.biases, 0
    for step in pair_steps(cost, count, biases):
        if step.bound > cost_limit and len(fractional(biases)) <= most_fractional:
            break
        biases, steps = step.biases, steps + 1
    # A facility with a fractional bias opens in full, though K counts only its bias (Lemma 5.6).
    size = count.value(biases) + (1 - biases[fractional(biases)]).sum()
    return biases, steps, ceil(size - COUNT_TOLERANCE)


def _cheapest_policy(
    instance: Instance, bipoint: BiPoint, setting: SchemeRange, partition: Partition
) -> Policy | None:
    geometry = geometry_of(instance, bipoint, partition)
    policies = (best_policy(geometry, setting, scheme, bipoint.k) for scheme in setting.schemes)
    # A forced scheme wins a tie, as it opens no extra facility.
    return min(
        filter(None, policies), key=lambda one: (one.bound, isinstance(one.scheme, Coin)), default=None
    )


def _without_schemes(instance: Instance, bipoint: BiPoint) -> tuple[str, float, list[int], int]:
    """The easy cases (Lemma 1.3): a name, Φ ≤ N, the facilities to start from, and how many to open."""
    if bipoint.b == 1:
        return "F2", bipoint.d2, bipoint.f2, bipoint.k
    if bipoint.cost == 0:
        return "F1", 0.0, bipoint.f1, bipoint.k
    # The one facility of F1 opens, and each of F2 with the chance b. That counts k + b.
    b, both = float(bipoint.b), instance.cost(bipoint.f1 + bipoint.f2)
    return "F1 + b of F2", (1 - b) * bipoint.d1 + b * both, bipoint.f1, bipoint.k + ceil(b)


def _exactly(number: float) -> fmpq:
    return fmpq(*number.as_integer_ratio())
