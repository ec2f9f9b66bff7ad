"""How results show themselves to a reader."""

import dataclasses
import textwrap
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, TypeVar

from flint import fmpq

from bipoint.model.numbers import format_rational

Result = TypeVar("Result", bound=type)

_WIDTH = 100
_MAX_ITEMS, _ITEMS_OF_MORE = 12, 4
# Properties that a reader looks for first.
_LEADING = ("verdict",)


def counted(number: int, noun: str) -> str:
    """Such as "1 chain" or "2 chains"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def readable(result: Result) -> Result:
    """Above `@dataclass`: a `repr` with a field to a line, exact decimals, and long lists cut short.

    It leaves out fields that are None or have `repr=False`. A short one stays on one line.
    """
    result.__repr__ = _show  # type: ignore[assignment, method-assign]
    return result


def _show(result: Any) -> str:
    if len(line := _inline(result)) <= _WIDTH:
        return line
    fields = [f"{name}={_inline(value)}," for name, value in _fields(result)]
    lines = [
        textwrap.fill(
            field, _WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False
        )
        for field in fields
    ]
    return "\n".join([f"{type(result).__name__}(", *lines, ")"])


def _fields(result: Any) -> list[tuple[str, Any]]:
    names = [*_LEADING, *(field.name for field in dataclasses.fields(result) if field.repr)]
    values = {name: getattr(result, name, None) for name in names}
    return [(name, value) for name, value in values.items() if value is not None]


def _inline(value: Any) -> str:
    if isinstance(value, fmpq):
        return format_rational(value)
    if isinstance(value, PurePath):
        return repr(str(value))
    if isinstance(value, float):
        return repr(float(f"{value:.10g}"))
    if dataclasses.is_dataclass(value) and _has_no_repr_of_its_own(value):
        fields = (f"{name}={_inline(field)}" for name, field in _fields(value))
        return f"{type(value).__name__}({', '.join(fields)})"
    if isinstance(value, Mapping):
        return f"{{{_some([f'{_inline(key)}: {_inline(item)}' for key, item in value.items()])}}}"
    if type(value) is list:
        return f"[{_some([_inline(item) for item in value])}]"
    if type(value) is tuple:
        return f"({_some([_inline(item) for item in value])}{',' if len(value) == 1 else ''})"
    return repr(value)


def _has_no_repr_of_its_own(value: Any) -> bool:
    # The `repr` that `dataclass` writes is a wrapper, which guards against recursion.
    method = type(value).__repr__
    return method is _show or hasattr(method, "__wrapped__")


def _some(items: list[str]) -> str:
    if len(items) > _MAX_ITEMS or (len(items) > _ITEMS_OF_MORE and sum(map(len, items)) > 5 * _WIDTH):
        return f"{', '.join(items[:_ITEMS_OF_MORE])}, ... {len(items)} in all"
    return ", ".join(items)
