"""How results show themselves to a reader."""

import dataclasses
import textwrap
from collections.abc import Callable, Collection, Mapping
from itertools import islice
from pathlib import PurePath
from typing import Any, TypeVar

from flint import fmpq

from bipoint.model.numbers import format_rational

Result = TypeVar("Result", bound=type)

_WIDTH = 100
_MAX_ITEMS, _ITEMS_OF_MORE = 20, 6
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
    lines = [f"{type(result).__name__}("]
    for name, value in _fields(result):
        field = f"{name}={_inline(value)},"
        if len(field) > _WIDTH and type(value) is tuple and not isinstance(value[0], int | float | str):
            items = [_indented(f"{item},", 2) for item in _some(value)]
            lines += [_indented(f"{name}=(", 1), *items, _indented("),", 1)]
        else:
            lines.append(_indented(field, 1))
    return "\n".join([*lines, ")"])


def _indented(text: str, depth: int) -> str:
    first, later = "    " * depth, "    " * (depth + 1)
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)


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
        return f"{{{', '.join(_some(value.items(), _pair))}}}"
    if type(value) is list:
        return f"[{', '.join(_some(value))}]"
    if type(value) is tuple:
        return f"({', '.join(_some(value))}{',' if len(value) == 1 else ''})"
    return repr(value)


def _has_no_repr_of_its_own(value: Any) -> bool:
    # The `repr` that `dataclass` writes is a wrapper, which guards against recursion.
    method = type(value).__repr__
    return method is _show or hasattr(method, "__wrapped__")


def _pair(item: tuple[Any, Any]) -> str:
    return ": ".join(map(_inline, item))


def _some(items: Collection[Any], show: Callable[[Any], str] = _inline) -> list[str]:
    if len(items) <= _MAX_ITEMS:
        return [show(item) for item in items]
    return [*map(show, islice(items, _ITEMS_OF_MORE)), f"... {len(items)} in all"]
