"""What the user says about a file, and what comes back from reading it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, Self

from bipoint.model.errors import InputError, quoted, require
from bipoint.rounding import FORMATS
from bipoint.rounding.formats.entries import Row, listed, tidy
from bipoint.rounding.instance import Instance
from bipoint.rounding.result import Reading

# A title, or else a position counted from 1.
Column = str | int
Columns = str | Iterable[Column]
# Fields of a `Request`, as a user would give them.
Flags = dict[str, str | bool]
# The flags to add for another reading, by the case in which that reading is right.
Remedies = Mapping[str, Flags]


class Doubt(NamedTuple):
    """A way in which a reading may be wrong."""

    suspicion: str
    remedies: Remedies = MappingProxyType({})
    likely: bool = False


@dataclass(frozen=True)
class Request:
    """The flags that bear on reading. None leaves the matter to the file.

    Messages speak of flags through `dashes` and `typed` alone, which a caller with other words overrides.
    """

    dashes: ClassVar[str] = "--"
    format: str = "auto"
    columns: list[str] | None = None
    names: str | None = None
    weights: str | None = None
    header: bool | None = None
    skip: Sequence[str] = ()

    @classmethod
    def of(cls, format: str, **typed: Any) -> Self:
        format, flags = format.strip().lower(), {name: one for name, one in typed.items() if one is not None}
        require(format in FORMATS, f"the format must be one of {', '.join(FORMATS)}, not {quoted(format)}")
        for name, value in flags.items():
            flag = cls.dashes + name
            if name in ("columns", "skip"):
                flags[name] = listed([value] if isinstance(value, int) else value, flag)
            elif name != "header":
                require(isinstance(value, Column), f"{flag} takes the title or the position of one column")
                flags[name] = tidy(str(value))
        require(flags.get("columns") != [], f"{cls.dashes}columns names no column")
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

    def skipping(self, rows: Iterable[Row]) -> Flags:
        return {"skip": ",".join([*self.skip, *(str(row.line) for row in rows)])}

    def typed(self, flags: Flags) -> str:
        """What to type for a remedy, or nothing if this caller cannot take it."""
        switches = {True: "--header", False: "--no-header"}
        return " ".join(
            switches[bool(one)] if name == "header" else f"--{name} {one}" for name, one in flags.items()
        )

    def say(self, doubt: Doubt) -> str:
        offers = [f"{text} {case}" for case, flags in doubt.remedies.items() if (text := self.typed(flags))]
        return f"{doubt.suspicion}. Give {'; or '.join(offers)}" if offers else doubt.suspicion

    def refusal(self, suspicion: str, remedies: Remedies) -> InputError:
        return InputError(self.say(Doubt(suspicion, remedies)))

    def settle(self, doubts: Sequence[Doubt]) -> tuple[str, ...]:
        """Warnings of all doubts. A likely one is a refusal, unless the format or the columns were given."""
        for doubt in doubts:
            require(self.is_explicit or not doubt.likely, self.say(doubt))
        return tuple(map(self.say, doubts))


class Loaded(NamedTuple):
    """`k` is the file's own, if it has one. `notes` warn of anything that was assumed or left out."""

    instance: Instance
    reading: Reading
    k: int | None = None
    notes: tuple[str, ...] = ()
