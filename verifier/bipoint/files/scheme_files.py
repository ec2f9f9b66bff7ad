"""Scheme files: which schemes serve which b. `docs/schemes.md` gives the form."""

import os
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from flint import fmpq

from bipoint.files.bundled import SCHEMES, bundled_files
from bipoint.files.published import BEST_G
from bipoint.files.typed import FilePath, breakpoints, exact, located
from bipoint.files.words import Line, read_lines, require_version
from bipoint.model.errors import InputError, quoted, require
from bipoint.model.numbers import format_rational
from bipoint.model.schemes import MAX_SCHEMES, Coin, Scheme, SchemeRange, knots_from, parse_scheme
from bipoint.model.sets import members, set_name
from bipoint.proof.certificate import SchemesClaim

MAGIC, VERSION = "bipoint-schemes", 1
MAX_SCHEME_FILE_BYTES = 1 << 20
MAX_RANGES = 32
DEFAULT_KNOTS = knots_from([fmpq(7, 20), fmpq(13, 20)])
DEFAULT_NLP_G = breakpoints(BEST_G[2])


@dataclass(frozen=True)
class Plan:
    """A scheme file: its ranges by increasing b, and the breakpoints of the NLP that serves the rest."""

    ranges: tuple[SchemeRange, ...]
    nlp_g: tuple[fmpq, ...] = DEFAULT_NLP_G

    def claim(self, bound: fmpq, low: fmpq | int = 0, high: fmpq | int = 1) -> SchemesClaim:
        """For low ≤ b ≤ high. The NLP takes what the ranges leave."""
        ends = [fmpq(0), *(end for setting in self.ranges for end in (setting.low, setting.high)), fmpq(1)]
        gaps = [SchemeRange(*gap, self.nlp_g) for gap in zip(ends[0::2], ends[1::2], strict=True)]
        clipped = (
            replace(setting, low=max(setting.low, fmpq(low)), high=min(setting.high, fmpq(high)))
            for setting in sorted([*self.ranges, *gaps], key=lambda setting: setting.low)
        )
        ranges = tuple(setting for setting in clipped if setting.low < setting.high)
        return SchemesClaim(ranges, bound, "schemes" if (low, high) == (0, 1) else "partial-schemes")

    def range_at(self, b: fmpq) -> SchemeRange | None:
        return next((setting for setting in self.ranges if setting.low <= b <= setting.high), None)


def bundled_scheme_files() -> dict[str, Path]:
    return bundled_files(*SCHEMES)


def bands_of(claim: SchemesClaim) -> int:
    """The m of a certificate's name: the schemes' greatest, if there are any."""
    return max(claim.ranges, key=lambda setting: (bool(setting.schemes), setting.m)).m


def scheme_name(scheme: Scheme) -> str:
    """As a file spells it: `coin 0.21` or `B1 C2`."""
    if isinstance(scheme, Coin):
        return f"coin {format_rational(scheme.x)}"
    return " ".join(set_name(index) for index in sorted(members(scheme.family)))


def range_name(setting: SchemeRange) -> str:
    return f"{format_rational(setting.low)} <= b <= {format_rational(setting.high)}"


def covered_b(claim: SchemesClaim) -> str:
    """Such as `0.6 <= b <= 0.7`."""
    return range_name(replace(claim.ranges[0], high=claim.ranges[-1].high))


def range_fields(setting: SchemeRange) -> dict[str, object]:
    """A range as results give it. One with no schemes is the NLP's."""
    return {
        "low": format_rational(setting.low),
        "high": format_rational(setting.high),
        "g": [*map(format_rational, setting.g)],
        "schemes": [*map(scheme_name, setting.schemes)],
        "knots": [*map(format_rational, setting.knots[1:-1])],
        "routes": setting.routes,
    }


def range_lines(setting: SchemeRange) -> list[str]:
    """The lines that a scheme file and a certificate share."""
    lines = [
        _line("range", setting.low, setting.high),
        _line("g", *setting.g),
        _line("knots", *setting.knots[1:-1]),
    ]
    return (
        lines + ["routes"] * setting.routes + [f"scheme {scheme_name(scheme)}" for scheme in setting.schemes]
    )


def plan_text(plan: Plan) -> str:
    head = [f"{MAGIC} {VERSION}", *([] if plan.nlp_g == DEFAULT_NLP_G else [_line("nlp", *plan.nlp_g)])]
    return "\n\n".join("\n".join(lines) for lines in (head, *map(range_lines, plan.ranges))) + "\n"


def _line(keyword: str, *numbers: fmpq) -> str:
    return " ".join([keyword, *map(format_rational, numbers)])


def load_schemes(source: FilePath) -> Plan:
    """A published scheme file by its name, or a file. The result of `tune` stands for its file."""
    require(
        isinstance(source, str | os.PathLike),
        f"schemes are a file, a published name or the result of `tune`, not a {type(source).__name__}",
    )
    name = os.fspath(source)
    lines = read_lines(source, bundled_scheme_files(), "scheme files", MAX_SCHEME_FILE_BYTES)
    require(
        bool(lines) and lines[0].words[0] == MAGIC,
        f"{name} is not a scheme file: line {lines[0].number if lines else 1} is not '{MAGIC} {VERSION}'",
    )
    try:
        require_version(lines[0], VERSION)
        return _plan(lines)
    except InputError as error:
        raise InputError(f"{name}, {error}") from None


def _plan(lines: list[Line]) -> Plan:
    starts = [i for i, line in enumerate(lines) if line.words[0] == "range"]
    head = _by_keyword(lines[1 : starts[0] if starts else None], ("nlp",), "before the first range")
    require(bool(starts), f"line {lines[-1].number}: the file ends with no line 'range LOW HIGH'")
    if len(starts) > MAX_RANGES:
        raise InputError(
            f"line {lines[starts[MAX_RANGES]].number}: more than the limit of {MAX_RANGES} ranges"
        )
    sections = [lines[start:end] for start, end in pairwise([*starts, len(lines)])]
    ranges = sorted(
        ((_range(section), section[0].number) for section in sections), key=lambda pair: pair[0].low
    )
    for (left, one), (right, other) in pairwise(ranges):
        require(
            left.high <= right.low,
            f"line {max(one, other)}: this range overlaps that of line {min(one, other)}",
        )
    nlp_g = _breakpoints(head["nlp"]) if "nlp" in head else DEFAULT_NLP_G
    return Plan(tuple(setting for setting, _ in ranges), nlp_g)


def _by_keyword(lines: list[Line], keywords: tuple[str, ...], where: str) -> dict[str, Line]:
    found: dict[str, Line] = {}
    for line in lines:
        with located(f"line {line.number}"):
            word = line.words[0]
            expected = " or ".join(f"'{keyword}'" for keyword in (*keywords, "range"))
            require(word in keywords, f"{quoted(word)} is not known {where}: expected {expected}")
            require(word not in found or word == "scheme", f"'{word}' stands twice {where}")
            found[word] = line
    return found


def _breakpoints(line: Line) -> tuple[fmpq, ...]:
    with located(f"line {line.number}"):
        return breakpoints(line.words[1:])


def _range(lines: list[Line]) -> SchemeRange:
    (start, (_, *ends)), *body = lines
    found = _by_keyword(body, ("g", "knots", "routes", "scheme"), "in a range")
    with located(f"line {start}"):
        require(len(ends) == 2, f"'range' takes two numbers, the least and the greatest b, not {len(ends)}")
        low, high = (exact(end, "range") for end in ends)
        require(low < high, "the range is backward or empty: its first number must be below its second")
        require(low >= 0 and high <= 1, "a range of b must lie within 0 and 1")
        require("g" in found, "this range has no line 'g'; for one band, give it no breakpoints")
        require("scheme" in found, "this range has no scheme; what no range covers is left to the NLP")
    g, knots = _breakpoints(found["g"]), DEFAULT_KNOTS
    if "knots" in found:
        with located(f"line {found['knots'].number}"):
            knots = knots_from([exact(word, "knots") for word in found["knots"].words[1:]])
    if routes := found.get("routes"):
        require(len(routes.words) == 1, f"line {routes.number}: 'routes' stands alone; leave it out for none")
    return SchemeRange(low, high, g, _schemes(body, len(g) + 1), knots, routes is not None)


def _schemes(lines: list[Line], m: int) -> tuple[Scheme, ...]:
    places: dict[Scheme, int] = {}
    for number, (keyword, *words) in lines:
        if keyword == "scheme":
            with located(f"line {number}"):
                require(len(places) < MAX_SCHEMES, f"more than the limit of {MAX_SCHEMES} schemes in a range")
                require(bool(words), "'scheme' takes sets, as in 'B1 C2', or a coin, as in 'coin 0.21'")
                if isinstance(scheme := parse_scheme(words, m), Coin):
                    exact(words[1], "coin")
                require(scheme not in places, f"this scheme stands on line {places.get(scheme)} too")
                places[scheme] = number
    return tuple(places)
