"""Blend files: a design, as text. `docs/blends.md` gives the form."""

import os
import re
import shlex
from contextlib import suppress
from functools import cache
from pathlib import Path

from flint import fmpq

from bipoint.files.arguments import file_argument
from bipoint.files.blend_design import Design, Extra, Layout, Point
from bipoint.files.blend_notes import (
    KEYWORDS,
    SUM_COMMENT,
    TITLES_COMMENT,
    Remark,
    Remarks,
    part_numbers,
    remarks_by_line,
    settings_in,
    warn_of_values_in_labels,
    with_remarks,
)
from bipoint.files.bundled import bundled_files
from bipoint.files.typed import FilePath, exact, located
from bipoint.files.words import Line, lines_of, read_named, require_version
from bipoint.model.costs import classes
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.numbers import format_rational
from bipoint.model.program import validate_breakpoints
from bipoint.model.sets import B
from bipoint.proof.certificate import MAX_PARTS, Part

# Version 2 adds the lines `point` and `proved`. A design without them is written as version 1.
MAGIC, VERSION = "bipoint-blend", 2
MAX_BLEND_FILE_BYTES = 4 << 20
MAX_POINTS = 100


def bundled_blend_files() -> dict[str, Path]:
    return bundled_files("blends", "blend_designs", ".blend")


def is_published(source: FilePath) -> bool:
    """Only text can be a published blend's name, and then it goes before a file of that name."""
    return isinstance(source, str) and source.lower() in bundled_blend_files()


def blend_argument(source: FilePath) -> str:
    """The word that makes a command read this very blend."""
    return file_argument(source, bundled_blend_files())


def require_point(point: Point, m: int) -> None:
    require(
        len(point) == m, f"a point of this part is b and {m - 1} value(s) of gamma, not {len(point)} numbers"
    )
    require(min(point) >= 0 and point[0] <= 1, "the point lies outside 0 <= b <= 1, gamma >= 0")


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
    """With the part numbers, labels and comments of the file that the design was read from."""
    layout, first = design.layout, f"{MAGIC} {VERSION if design.points or design.extras else 1}"
    lines = [*with_remarks([("", first)], {"": layout.first_line}), SUM_COMMENT.format(float(design.value))]
    for k, (number, part, slack) in enumerate(zip(design.numbers, design.parts, design.slacks, strict=True)):
        settings = {"g": part.g, "weight": [part.weight], "slack": [slack]}
        settings |= {"proved": design.extras[k]} if k in design.extras else {}
        named = [("part", f"part {number}"), *((name, _line(name, *one)) for name, one in settings.items())]
        named += [(_line("point", *point),) * 2 for point in design.points.get(k, ())]
        named.append(("", TITLES_COMMENT))
        for name, *pair in zip(
            class_names(part.m), part.allowances[0::2], part.allowances[1::2], strict=True
        ):
            named.append((name.lower(), _line(name, *pair)))
        lines += ["", *with_remarks(named, layout.remarks.get(k, {}))]
    return "\n".join([*lines, *layout.last_comments]) + "\n"


def _line(name: str, *numbers: fmpq) -> str:
    return " ".join([name, *map(format_rational, numbers)])


def load_blend(source: FilePath) -> Design:
    """A published design by its name, or a file. The result of `blend` or of a repair stands for its file."""
    require(
        isinstance(source, str | os.PathLike),
        f"a blend is a file, a published name or the result of `blend`, not a {type(source).__name__}",
    )
    name = os.fspath(source)
    text = read_named(source, bundled_blend_files(), "blends", MAX_BLEND_FILE_BYTES)
    lines = list(lines_of(text))
    require(bool(lines), f"{name} is not a blend file: it is empty. `bipoint blend` writes one")
    require(
        lines[0].words[0] == MAGIC,
        f"{name} is not a blend file: line {lines[0].number} is not '{MAGIC} 1'. `bipoint blend` writes one",
    )
    try:
        return _design(name, text, lines)
    except InputError as error:
        # What looked like a decimal comma may stand between two whole numbers, as in `any 2,2`.
        with suppress(InputError):
            return _design(name, text, list(lines_of(text.replace(",", " "))))
        raise InputError(f"{name}, {error}") from None


def _design(name: str, text: str, lines: list[Line]) -> Design:
    require_version(lines[0], VERSION)
    (number, _), *body = lines
    starts = [i for i, line in enumerate(body) if line.words[0] == "part"]
    require(bool(body), f"line {number}: no part follows")
    if not starts and all(line.words[0] in KEYWORDS for line in body):
        # A list of breakpoints, each of which is meant as a part.
        listed = (line for line in body if line.words[0] == "g")
        _require_allowances([_Section([Line(line.number, ["part"]), line]) for line in listed])
    require(starts[:1] == [0], f"line {body[0].number}: expected 'part 1', not {quoted(body[0].words[0])}")
    if len(starts) > MAX_PARTS:
        raise InputError(f"line {body[starts[MAX_PARTS]].number}: more than the limit of {MAX_PARTS} parts")
    stretches = zip(starts, [*starts[1:], len(body)], strict=True)
    sections = [_Section(body[start:end]) for start, end in stretches]
    _require_allowances(sections)
    parts = tuple(section.part() for section in sections)
    total, places = sum(part.weight for part in parts), [section.place("weight") for section in sections]
    require(
        total == 1,
        f"line {places[-1]}: the weights, on lines {', '.join(map(str, places))}, "
        f"add up to {format_rational(fmpq(total))} and not to 1",
    )
    headings, remarks = [body[start] for start in starts], remarks_by_line(text, lines)
    warn_of_values_in_labels(headings, name)
    return Design(
        parts,
        tuple(section.slack() for section in sections),
        {k: points for k, section in enumerate(sections) if (points := section.points())},
        {k: extra for k, section in enumerate(sections) if (extra := section.extra())},
        Layout(
            part_numbers(headings, name),
            tuple(section.places_of_allowances() for section in sections),
            {k: section.place("proved") for k, section in enumerate(sections) if section.extra()},
            {k: section.remarks(remarks) for k, section in enumerate(sections)},
            remarks[number],
            remarks[0].above,
        ),
    )


def _require_allowances(sections: list["_Section"]) -> None:
    for section in sections:
        if section.is_bare():
            flags = (("--g", ",".join(map(format_rational, each.breakpoints()))) for each in sections)
            command = shlex.join(["bipoint", "blend", *(word for flag in flags for word in flag)])
            raise InputError(
                f"line {section.start}: this part has no allowances. They are not written by hand; "
                f"this command designs them, and the weights, for your breakpoints: {command}"
            )


class _Section:
    """The lines of one part, by the words that name them. They may come in any order."""

    def __init__(self, lines: list[Line]) -> None:
        heading, *body = lines
        self.start, self._lines, self._points = heading.number, dict[str, Line](), list[Line]()
        # A label may repeat what a line below says. Any other setting in it counts, or else it would be lost.
        said = {tuple(line.words) for line in body}
        joined = [line for line in settings_in(heading) if tuple(line.words) not in said]
        if heading.words[-1] == "g" and all(words[0] != "g" for words in said):
            joined.append(Line(self.start, ["g"]))
        for number, words in [*joined, *body]:
            length = 1 if words[0] in KEYWORDS else 4
            name, line = " ".join(words[:length]), Line(number, words[length:])
            require(name not in self._lines, f"line {number}: {quoted(name)} stands twice in this part")
            if name == "point":
                self._points.append(line)
                require(
                    len(self._points) <= MAX_POINTS,
                    f"line {number}: a part is limited to {MAX_POINTS} points",
                )
            else:
                self._lines[name] = line

    def is_bare(self) -> bool:
        return "g" in self._lines and all(name in KEYWORDS for name in self._lines)

    def place(self, name: str) -> int:
        require(name in self._lines, f"line {self.start}: this part has no line '{name}'")
        return self._lines[name].number

    def _numbers(self, name: str, what: str, count: int | None) -> tuple[fmpq, ...]:
        with located(f"line {self.place(name)}"):
            return _numbers(self._lines[name].words, name, what, count)

    def slack(self) -> fmpq:
        return self._numbers("slack", "slack", 1)[0] if "slack" in self._lines else fmpq(1)

    def extra(self) -> Extra | None:
        return Extra(*self._numbers("proved", "number", 2)) if "proved" in self._lines else None

    def points(self) -> tuple[Point, ...]:
        points, m = [], len(self.breakpoints()) + 1
        for number, words in self._points:
            with located(f"line {number}"):
                points.append(_numbers(words, "point", "coordinate", m))
                require_point(points[-1], m)
        return tuple(points)

    def breakpoints(self) -> tuple[fmpq, ...]:
        g = self._numbers("g", "breakpoint", None)
        with located(f"line {self.place('g')}"):
            validate_breakpoints(g)
        return g

    def remarks(self, by_line: dict[int, Remark]) -> Remarks:
        """A point has no name but its whole line."""
        places = {name: line.number for name, line in self._lines.items()}
        for point, line in zip(self.points(), self._points, strict=True):
            name = _line("point", *point)
            places[f"{name} {line.number}" if name in places else name] = line.number
        remarks = {name: by_line[number] for name, number in places.items() if number != self.start}
        return remarks | {"part": by_line[self.start]}

    def places_of_allowances(self) -> tuple[int, ...]:
        names = class_names(len(self.breakpoints()) + 1)
        return tuple(self.place(name.lower()) for name in names for _ in ("D1", "D2"))

    def part(self) -> Part:
        g = self.breakpoints()
        names = class_names(len(g) + 1)
        known = {*KEYWORDS, *map(str.lower, names)}
        for name, (number, _) in self._lines.items():
            require(
                name in known,
                f"line {number}: {quoted(name)} is not {', '.join(KEYWORDS)} or a class for m={len(g) + 1}, "
                f"such as '{names[-1]}'",
            )
        allowances: list[fmpq] = []
        last = self.start
        for name in names:
            require(
                name.lower() in self._lines,
                f"line {last + 1}: the allowances of the class '{name}' are missing",
            )
            allowances += self._numbers(name.lower(), "allowance", 2)
            last = self.place(name.lower())
        return Part(self._numbers("weight", "weight", 1)[0], g, tuple(allowances))


def _numbers(words: list[str], name: str, what: str, count: int | None) -> tuple[fmpq, ...]:
    if len(words) != count and (split := re.search(r"(?<!\S)([0-9]) ([0-9]+)(?!\S)", " ".join(words))):
        raise InputError(
            f"{split[1]},{split[2]} looks like a decimal comma in a line that commas also separate: "
            "write decimal points, or separate with semicolons"
        )
    require(count in (None, len(words)), f"{quoted(name)} takes {count} {what}(s), not {len(words)}")
    numbers = tuple(exact(word, what) for word in words)
    require(all(value >= 0 for value in numbers), f"a negative {what}")
    return numbers
