"""What a blend file holds beside the design: the numbers and labels of its parts, and comments."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from bipoint.files.words import Line, whole_number
from bipoint.model.errors import quoted

log = logging.getLogger(__name__)

KEYWORDS = ("g", "weight", "slack", "point", "proved")
# We write these two comments afresh each time.
SUM_COMMENT = "# The allowances add up to {:.7f}: an estimate, until `verify` proves it."
TITLES_COMMENT = "# Z x y end D1 D2"
_OUR_COMMENT = re.compile(
    "[0-9.]+".join(map(re.escape, SUM_COMMENT.split("{:.7f}"))) + f"|{TITLES_COMMENT}", re.I
)
_NUMBER = r"[-+]?\.?[0-9][-+0-9./e]*+(?![a-z])"
_SETTING = re.compile(rf"\b({'|'.join(KEYWORDS)}|[bc] [0-9]+ [0-9]+ (?:any|low|high))((?:[ =:]+{_NUMBER})+)")
_PART_AND_NUMBER = re.compile(r'\W*part[\s,;"]*([0-9]{1,9}(\.0*|,0+|:)?(?![^\s,;"]))?', re.I)


class Remark(NamedTuple):
    """The user's comment lines above a line, and the label or comment at its end."""

    above: tuple[str, ...] = ()
    beside: str = ""


# The remarks of one part, by the name of their line.
Remarks = Mapping[str, Remark]


def part_numbers(headings: Sequence[Line], name: str) -> tuple[int, ...]:
    """The file's own numbers. A part without one goes by its position, as all do if two would share one."""
    typed = [whole_number(words[1]) if words[1:] else None for _, words in headings]
    numbers = [position if number is None else number for position, number in enumerate(typed, 1)]
    for at, number in enumerate(numbers):
        if number in numbers[:at]:
            log.warning(
                "%s, line %d: a second part has the number %d, so the parts are counted from 1 as they stand",
                *(name, headings[at].number, number),
            )
            return tuple(range(1, len(numbers) + 1))
    return tuple(numbers)


def settings_in(heading: Line) -> list[Line]:
    """Each keyword with numbers after `part`, as a line of its own. Any other words there are a label."""
    found = _SETTING.findall(" ".join(heading.words[1:]))
    return [Line(heading.number, re.split("[ =:]+", keyword + numbers)) for keyword, numbers in found]


def warn_of_values_in_labels(headings: Sequence[Line], name: str) -> None:
    """A decimal that follows no keyword may follow a mistyped one."""
    for number, (_, *words) in headings:
        label = _SETTING.sub(
            "", " ".join(words[1:] if words and whole_number(words[0]) is not None else words)
        )
        if re.search(r"[0-9]\.[0-9]", label):
            log.warning("%s, line %d: %s is taken as a label, and sets nothing", name, number, quoted(label))


def remarks_by_line(text: str, lines: Sequence[Line]) -> dict[int, Remark]:
    """The remarks on each of `lines`, by its number. The comments at the file's end have the number 0."""
    typed, remarks, previous = [*text.split("\n"), ""], {}, 0
    for line in [*lines, Line(len(typed), [""])]:
        above = tuple(filter(None, map(_comment, typed[previous : line.number - 1])))
        beside = _comment(typed[line.number - 1])
        if line.words[0] == "part":
            label = _PART_AND_NUMBER.sub("", typed[line.number - 1].partition("#")[0], 1).strip(' \t,;"')
            # A repair changes the settings, and so those in a label must not be read again.
            beside = " ".join(filter(None, ["#" if settings_in(line) else "", label, beside]))
        remarks[line.number % len(typed)], previous = Remark(above, beside), line.number
    return remarks


def with_remarks(lines: Sequence[tuple[str, str]], remarks: Remarks) -> Iterator[str]:
    """The text of each (name, text) with its remarks. Those whose line is gone come last."""
    left = dict(remarks)
    for name, text in lines:
        above, beside = left.pop(name, Remark())
        yield from (*above, f"{text} {beside}".rstrip())
    for above, beside in left.values():
        yield from filter(None, (*above, beside))


def _comment(typed: str) -> str:
    comment = "".join(typed.partition("#")[1:]).rstrip()
    return "" if _OUR_COMMENT.fullmatch(comment.rstrip(',;"')) else comment
