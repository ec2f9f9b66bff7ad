"""Exact numbers as text."""

import re
from functools import lru_cache

from flint import fmpq

from bipoint.model.errors import InputError, quoted, require

MAX_DIGITS = 100
_INTEGER = re.compile(r"-?[0-9]+")
_RATIONAL = re.compile(
    r"([-+]?)(?=\.?[0-9])([0-9]*)(?:/(0*[1-9][0-9]*)|\.?([0-9]*)(?:[eE]([-+]?[0-9]{1,2}))?)"
)


# A leaf of schemes has hundreds of numbers, and most of them recur.
@lru_cache(maxsize=4096)
def parse_integer(text: str) -> int:
    require(len(text) <= MAX_DIGITS, f"a number has more than {MAX_DIGITS} characters")
    if not _INTEGER.fullmatch(text):
        raise InputError(f"{quoted(text)} is not an integer")
    return int(text)


def parse_rational(text: str) -> fmpq:
    """Read `0.6586`, `2/3` or `1e-3` without rounding."""
    require(len(text) <= MAX_DIGITS, f"a number has more than {MAX_DIGITS} characters")
    match = _RATIONAL.fullmatch(text)
    if match is None:
        raise InputError(f"{quoted(text)} is not a number such as 0.65 or 2/3")
    sign, whole, denominator, decimals, exponent = match.groups("")
    scale = fmpq(10) ** (int(exponent or 0) - len(decimals))
    return fmpq(int(sign + whole + decimals), int(denominator or 1)) * scale


def format_rational(value: fmpq) -> str:
    """A decimal if one of at most 40 places is exact, and a fraction otherwise."""
    for places in range(41):
        scaled = abs(value) * 10**places
        if scaled.q == 1:
            whole, decimals = divmod(int(scaled.p), 10**places)
            return ("-" if value < 0 else "") + (f"{whole}.{decimals:0{places}}" if places else str(whole))
    return str(value)
