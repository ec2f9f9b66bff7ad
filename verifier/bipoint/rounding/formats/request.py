"""What the user says about a file, and what comes back from reading it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from bipoint.model.errors import quoted, require
from bipoint.rounding import FORMATS
from bipoint.rounding.formats.entries import Row, listed, tidy
from bipoint.rounding.instance import Instance
from bipoint.rounding.result import Reading

# A title, or else a position counted from 1.
Column = str | int
Columns = str | Iterable[Column]


@dataclass(frozen=True)
class Request:
    """The flags that bear on reading. None leaves the matter to the file."""

    format: str = "auto"
    columns: list[str] | None = None
    names: str | None = None
    weights: str | None = None
    header: bool | None = None
    skip: Sequence[str] = ()

    @classmethod
    def of(cls, format: str, **typed: Any) -> Self:
        format, flags = format.strip().lower(), {flag: one for flag, one in typed.items() if one is not None}
        require(format in FORMATS, f"the format must be one of {', '.join(FORMATS)}, not {quoted(format)}")
        for flag, value in flags.items():
            if flag in ("columns", "skip"):
                flags[flag] = listed([value] if isinstance(value, int) else value, f"--{flag}")
            elif flag != "header":
                require(isinstance(value, Column), f"--{flag} takes the title or the position of one column")
                flags[flag] = tidy(str(value))
        require(flags.get("columns") != [], "--columns names no column")
        return cls(format, **flags)

    @property
    def mentions(self) -> list[str]:
        return [name for name in (*(self.columns or ()), self.names, self.weights) if name is not None]

    @property
    def names_a_title(self) -> bool:
        return any(name.strip("0123456789-") for name in self.mentions)

    @property
    def is_explicit(self) -> bool:
        return self.format != "auto" or self.columns is not None

    def skipping(self, rows: Iterable[Row]) -> str:
        return "--skip " + ",".join([*self.skip, *(str(row.line) for row in rows)])


class Doubt(NamedTuple):
    """A way in which a reading may be wrong. Each remedy is flags to add, and the reading that they give."""

    suspicion: str
    remedies: Sequence[str] = ()
    likely: bool = False

    def __str__(self) -> str:
        return f"{self.suspicion}. Give {'; or '.join(self.remedies)}" if self.remedies else self.suspicion


class Loaded(NamedTuple):
    """`k` is the file's own, if it has one. `notes` warn of anything that was assumed or left out."""

    instance: Instance
    reading: Reading
    k: int | None = None
    notes: tuple[str, ...] = ()
