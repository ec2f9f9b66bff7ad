"""Blend files: a design, as text. `docs/blends.md` gives the form."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from flint import fmpq

from bipoint.files.bundled import bundled_files
from bipoint.files.certificate_text import round_down
from bipoint.files.text import read_text
from bipoint.files.typed import FilePath, exact, located
from bipoint.model.costs import classes
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.numbers import format_rational
from bipoint.model.program import validate_breakpoints
from bipoint.model.sets import B
from bipoint.proof.blend import glued_bound
from bipoint.proof.certificate import MAX_PARTS, BlendClaim, Part

MAGIC, VERSION = "bipoint-blend", 1
MAX_BLEND_FILE_BYTES = 4 << 20
_SLACK_PLACES = 8
_Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Design:
    """Whatever a bound leaves above `value` is added to the parts' allowances, in proportion to `slacks`."""

    parts: tuple[Part, ...]
    slacks: tuple[fmpq, ...]

    @cached_property
    def value(self) -> fmpq:
        """What the allowances add up to. That the parts keep to them is not known until it is proved."""
        return glued_bound(self.parts)

    def claim(self, bound: fmpq) -> BlendClaim:
        room = bound - self.value
        total = sum(part.weight * slack for part, slack in zip(self.parts, self.slacks, strict=True))
        extras = [round_down(room * slack / total, _SLACK_PLACES) if total else 0 for slack in self.slacks]
        parts = tuple(
            replace(part, allowances=tuple(value + extra for value in part.allowances))
            for part, extra in zip(self.parts, extras, strict=True)
        )
        require(
            (total > 0 or room >= 0) and all(min(part.allowances) >= 0 for part in parts),
            f"the blend's allowances add up to {float(self.value):.6f}, "
            f"and cannot be cut down to {format_rational(bound)}",
        )
        return BlendClaim(parts, bound)


def bundled_blend_files() -> dict[str, Path]:
    return bundled_files("blends", "blend_designs", ".blend")


@cache
def class_names(m: int) -> tuple[str, ...]:
    """Such as `B 1 2 any` and `C 2 1 high`: Z, x, y and the band's end, in the variables' order."""
    names: list[str] = []
    for kind, x, y in classes(m, True):
        name = f"{'ABC'[kind]} {x} {y}"
        end = "any" if (kind, x) == (B, 1) else "high" if f"{name} low" in names else "low"
        names.append(f"{name} {end}")
    return tuple(names)


def design_text(design: Design) -> str:
    lines = [
        f"{MAGIC} {VERSION}",
        f"# The allowances add up to {float(design.value):.7f}: an estimate, until `verify` proves it.",
    ]
    for number, (part, slack) in enumerate(zip(design.parts, design.slacks, strict=True), 1):
        lines += ["", f"part {number}", " ".join(["g", *map(format_rational, part.g)])]
        lines += [
            f"weight {format_rational(part.weight)}",
            f"slack {format_rational(slack)}",
            "# Z x y end D1 D2",
        ]
        pairs = zip(class_names(part.m), part.allowances[0::2], part.allowances[1::2], strict=True)
        lines += [
            f"{name} {format_rational(first)} {format_rational(second)}" for name, first, second in pairs
        ]
    return "\n".join(lines) + "\n"


def load_blend(source: FilePath) -> Design:
    """A published design by its name, or a file."""
    bundled = bundled_blend_files()
    path = bundled.get(source.lower(), Path(source)) if isinstance(source, str) else Path(source)
    require(path.exists(), f"{source} is neither a file nor one of the published blends {', '.join(bundled)}")
    lines = list(_lines(read_text(path, MAX_BLEND_FILE_BYTES)))
    require(
        bool(lines) and lines[0][1][0] == MAGIC,
        f"{source} is not a blend file: line {lines[0][0] if lines else 1} is not '{MAGIC} {VERSION}'. "
        "`bipoint blend` writes one",
    )
    try:
        return _design(lines)
    except InputError as error:
        raise InputError(f"{source}, {error}") from None


def _lines(text: str) -> Iterator[_Line]:
    """A spreadsheet's separators and quotes count as spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := re.sub('[,;"\ufeff\x1a]', " ", line.partition("#")[0]).lower().split():
            yield number, words


def _design(lines: list[_Line]) -> Design:
    (number, (_, *version)), *body = lines
    require(
        version == [str(VERSION)],
        f"line {number}: this release reads '{MAGIC} {VERSION}'; a later version needs a later bipoint",
    )
    starts = [i for i, (_, words) in enumerate(body) if words[0] == "part"]
    require(
        starts[:1] == [0], f"line {body[0][0] if body else number}: expected 'part 1' after the first line"
    )
    if len(starts) > MAX_PARTS:
        raise InputError(f"line {body[starts[MAX_PARTS]][0]}: more than the limit of {MAX_PARTS} parts")
    sections = [
        _Section(body[start:end]) for start, end in zip(starts, [*starts[1:], len(body)], strict=True)
    ]
    parts = tuple(section.part() for section in sections)
    total, places = sum(part.weight for part in parts), [section.place("weight") for section in sections]
    require(
        total == 1,
        f"line {places[-1]}: the weights, on lines {', '.join(map(str, places))}, "
        f"add up to {format_rational(fmpq(total))} and not to 1",
    )
    return Design(parts, tuple(section.slack() for section in sections))


class _Section:
    """The lines of one part, by the words that name them. They may come in any order."""

    def __init__(self, lines: list[_Line]) -> None:
        self._start, self._lines = lines[0][0], dict[str, _Line]()
        for number, words in lines[1:]:
            length = 1 if words[0] in ("g", "weight", "slack") else 4
            name = " ".join(words[:length])
            require(name not in self._lines, f"line {number}: {quoted(name)} stands twice in this part")
            self._lines[name] = number, words[length:]

    def place(self, name: str) -> int:
        require(name in self._lines, f"line {self._start}: this part has no line '{name}'")
        return self._lines[name][0]

    def _numbers(self, name: str, what: str, count: int | None) -> tuple[fmpq, ...]:
        with located(f"line {self.place(name)}"):
            words = self._lines[name][1]
            require(
                count in (None, len(words)),
                f"{quoted(name)} takes {count} {what}(s), with decimal points, not {len(words)}",
            )
            numbers = tuple(exact(word, what) for word in words)
            require(all(value >= 0 for value in numbers), f"a negative {what}")
            return numbers

    def slack(self) -> fmpq:
        return self._numbers("slack", "slack", 1)[0] if "slack" in self._lines else fmpq(1)

    def part(self) -> Part:
        g = self._numbers("g", "breakpoint", None)
        with located(f"line {self.place('g')}"):
            validate_breakpoints(g)
        names = class_names(len(g) + 1)
        known = {"g", "weight", "slack", *map(str.lower, names)}
        for name, (number, _) in self._lines.items():
            require(
                name in known,
                f"line {number}: {quoted(name)} is not g, weight, slack or a class for m={len(g) + 1}, "
                f"such as '{names[-1]}'",
            )
        allowances: list[fmpq] = []
        last = self._start
        for name in names:
            require(
                name.lower() in self._lines,
                f"line {last + 1}: the allowances of the class '{name}' are missing",
            )
            allowances += self._numbers(name.lower(), "allowance", 2)
            last = self.place(name.lower())
        return Part(self._numbers("weight", "weight", 1)[0], g, tuple(allowances))
