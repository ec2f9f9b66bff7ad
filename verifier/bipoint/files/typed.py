"""What users type, turned into the model's exact types."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import fmpq

from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational, parse_rational
from bipoint.model.program import validate_breakpoints
from bipoint.proof.certificate import Part, Weight, validate_weight

Number = str | int | float | Fraction | fmpq
Numbers = Number | Iterable[Number]
FilePath = str | os.PathLike[str]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def exact(number: Number, name: str) -> fmpq:
    """A float counts as the decimal that it prints as, so 0.6586 is 6586/10000."""
    with located(name):
        value = parse_rational(re.sub(r"\s*/\s*", "/", str(number).strip()))
        require(max(abs(value.p), value.q) < 10**40, "a numerator or denominator has more than 40 digits")
        return value


def exact_list(numbers: Numbers, name: str) -> tuple[fmpq, ...]:
    if getattr(numbers, "ndim", None) == 0:
        # An array with no axes claims to be iterable, but is one number.
        numbers = str(numbers)
    if isinstance(numbers, str):
        numbers = numbers.split(",") if numbers.strip() else []
    return tuple(exact(number, name) for number in (numbers if isinstance(numbers, Iterable) else [numbers]))


def weight_of(weight: Numbers | None) -> Weight | None:
    """(W0, W1) for the objective (W0 + W1·b)·V, or None for V itself."""
    if weight is None:
        return None
    values = exact_list(weight, "weight")
    require(len(values) == 2, f"weight takes two numbers, W0,W1, not {len(values)}")
    validate_weight((values[0], values[1]))
    return None if values == (1, 0) else (values[0], values[1])


def interval_of_b(ends: Numbers) -> tuple[fmpq, fmpq]:
    values = exact_list(ends, "b")
    require(len(values) == 2, f"b takes two numbers, LOW,HIGH, not {len(values)}")
    low, high = values
    require(low >= 0 and high <= 1, "b must lie within 0 and 1")
    require(low < high, "b is backward or empty: LOW must be below HIGH")
    return low, high


def weight_text(weight: Weight | None) -> tuple[str, str] | None:
    """The weight as results give it."""
    return weight and (format_rational(weight[0]), format_rational(weight[1]))


def part_fields(part: Part) -> dict[str, object]:
    """A part of a blend as results give it."""
    return {"g": [format_rational(value) for value in part.g], "weight": format_rational(part.weight)}


def breakpoints(g: Numbers) -> tuple[fmpq, ...]:
    values = exact_list(g, "g")
    validate_breakpoints(values)
    return values
