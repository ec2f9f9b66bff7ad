"""`value`: from the user's request to the value at one point, of the NLP or of schemes."""

import math
from typing import overload

import numpy as np
from flint import fmpq

from bipoint.estimating.schemes import covered
from bipoint.files.chain_files import ChainSet
from bipoint.files.display import counted
from bipoint.files.options import refuse_beside
from bipoint.files.scheme_files import Plan, load_schemes, range_name, scheme_name
from bipoint.files.typed import FilePath, Number, Numbers, exact, exact_list
from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational
from bipoint.nlp.landscape import value as partition
from bipoint.schemes.instance import SchemesValue, described_point
from bipoint.schemes.point import Landscape
from bipoint.schemes.tables import tables_for

# If one price were a greater multiple of another, the solver's tolerance would spoil the value.
_WIDEST_RATIO = 10**8


@overload
def value(
    g: Numbers | None = ...,
    b: Number | None = ...,
    gamma: Numbers = ...,
    chains: ChainSet = ...,
    *,
    m: int | None = ...,
    weight: Numbers | None = ...,
) -> partition.ValueResult: ...
@overload
def value(*, schemes: FilePath, b: Number, prices: Numbers) -> SchemesValue: ...
@overload
def value(
    g: Numbers | None,
    b: Number,
    gamma: Numbers,
    chains: ChainSet,
    *,
    m: int | None,
    weight: Numbers | None,
    schemes: FilePath | None,
    prices: Numbers | None,
) -> partition.ValueResult | SchemesValue: ...
def value(
    g: Numbers | None = None,
    b: Number | None = None,
    gamma: Numbers = (),
    chains: ChainSet = "all",
    *,
    m: int | None = None,
    weight: Numbers | None = None,
    schemes: FilePath | None = None,
    prices: Numbers | None = None,
) -> partition.ValueResult | SchemesValue:
    """Estimate the value at one point: V(b, γ_A2 … γ_Am) of the NLP, or that of schemes at b and prices.

    Args:
        g: The inner breakpoints, as a list or as text such as "0.642,0.833".
        b: The weight of F2 in the bi-point solution.
        gamma: The sizes of A2 … Am, in units of |C|.
        chains: `all`, a bundled set's name, a chain file, or a list of chains.
        m: In place of `g`, the best published breakpoints for this many bands.
        weight: (W0, W1), to multiply V by W0 + W1·b.
        schemes: In place of `g`, a scheme file or a published one's name. The range that holds `b` is used.
            A proof covers a shared border in both ranges, so there the higher value is returned.
        prices: With `schemes`, the price of each scheme of that range, in the file's order.

    >>> round(value(m=2, b=0.6688, gamma=0.5342).value, 6)
    1.310189
    """
    if b is None:
        raise TypeError("value() needs the argument 'b'")
    if schemes is None:
        require(prices is None, "--prices goes with --schemes: the NLP's point is --b and --gamma")
        return partition.value(g, b, gamma, chains, m=m, weight=weight)
    refuse_beside("schemes", g=g, m=m, gamma=exact_list(gamma, "gamma") or None, chains=chains, weight=weight)
    if prices is None:
        raise InputError("give a price for each scheme, in the file's order, as in --prices 1,2,3.5")
    return _value_of_schemes(load_schemes(schemes), exact(b, "b"), exact_list(prices, "prices"))


def _value_of_schemes(plan: Plan, b: fmpq, prices: tuple[fmpq, ...]) -> SchemesValue:
    require(0 <= b <= 1, "b must lie between 0 and 1")
    holding = [setting for setting in plan.ranges if setting.low <= b <= setting.high]
    require(bool(holding), f"b = {format_rational(b)} lies in no range of schemes: {covered(plan)}")
    fitting = [setting for setting in holding if len(setting.schemes) == len(prices)]
    needs = (
        f"{counted(len(setting.schemes), 'number')} for {range_name(setting)} "
        f"({', '.join(map(scheme_name, setting.schemes))})"
        for setting in holding
    )
    require(bool(fitting), f"prices takes one for each scheme: {' or '.join(needs)}, not {len(prices)}")
    for place, price in enumerate(prices, 1):
        require(price >= 0, f"prices must not be negative, but number {place} is {format_rational(price)}")
    require(max(prices) > 0, "prices must not all be 0, since only their ratios matter")
    require(
        max(prices) <= _WIDEST_RATIO * min(price for price in prices if price > 0),
        f"prices that are not 0 may be at most {_WIDEST_RATIO:.0e} times apart, for floating point's sake",
    )
    floats = np.array([*map(float, prices)])
    found = (
        described_point(setting, Landscape(tables_for(setting)).at(float(b), floats)) for setting in fitting
    )
    return max(found, key=lambda point: point.value or math.inf)
