"""The content of a report: the verdict, the sections of its kind, and what every kind shares."""

import re
from contextlib import suppress
from typing import BinaryIO

from bipoint.files.display import counted
from bipoint.files.theorem import chain_set_name, objective
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import AnyClaim, SchemesClaim
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from bipoint.recheck.run import CheckResult
from bipoint.report.blend.sections import blend_sections
from bipoint.report.content import (
    Block,
    Citation,
    Code,
    Document,
    Facts,
    Heading,
    Paragraph,
    Reference,
    Statement,
    Strong,
    Text,
    Verdict,
    prose,
)
from bipoint.report.glossary import SETTING, glossary
from bipoint.report.partition.layer import layer_sections
from bipoint.report.partition.sections import lower_bound_sections, upper_bound_sections
from bipoint.report.schemes.sections import schemes_sections
from bipoint.report.theorem import only_for, theorem_of
from bipoint.report.trust import trust_sections

_PAPER = Reference(
    "GPST23",
    prose(
        "Kishen N Gowda, Thomas Pensyl, Aravind Srinivasan and Khoa Trinh. Improved Bi-point Rounding "
        "Algorithms and a Golden Barrier for $k$-Median. SODA 2023. arXiv:2210.13395."
    ),
)
_SOURCE = (
    " The methods start from the paper of Gowda, Pensyl, Srinivasan and Trinh ",
    Citation(_PAPER.key),
    ". A list at the end defines the other words used here.",
)


def describe(file: BinaryIO, name: str, sha256: str, result: CheckResult | None) -> Document:
    """`result` is None if the checker was not run."""
    file.seek(0)
    lines, claim, valid = Lines(file), None, result is not None and result.valid
    with suppress(InputError):
        claim = read_claim(lines)
    # A file name need not be valid Unicode.
    details = [("File", Code(name.encode(errors="replace").decode())), ("SHA-256", Code(sha256))]
    blocks: list[Block] = [_verdict(result)]
    if claim and result and result.theorem:
        blocks.append(theorem_of(claim, result.theorem))
    blocks.append(Facts([*details, *(_claim_facts(claim) if claim else [])]))
    if claim:
        place = None if result is None else re.match(r"line (\d+):", result.reason or "")
        blocks += [Heading("The problem"), Paragraph((prose(SETTING), _SOURCE))]
        blocks += _sections(claim, file, lines, int(place[1]) if place else None)
    blocks += trust_sections(claim, name, valid)
    return Document(_title(claim, valid), sha256[:8], [*blocks, *glossary(blocks), _PAPER])


def _sections(claim: AnyClaim, file: BinaryIO, lines: Lines, rejected_line: int | None) -> list[Block]:
    if claim.kind == "layer":
        return layer_sections(claim, file, rejected_line)
    if claim.kind == "blend":
        return blend_sections(claim, file, rejected_line)
    if isinstance(claim, SchemesClaim):
        return schemes_sections(claim, lines, rejected_line)
    if claim.kind == "upper":
        return upper_bound_sections(claim, lines, rejected_line)
    return lower_bound_sections(claim, lines)


def _title(claim: AnyClaim | None, proved: bool) -> str:
    if claim is None:
        return "Not a readable certificate"
    figure = format_rational(claim.bound)
    if claim.kind == "layer":
        bound = f"lower bound of {figure} for m = {claim.m}, at all breakpoints"
    elif isinstance(claim, SchemesClaim):
        bound = f"upper bound of {figure} by schemes{only_for(claim)}"
    elif claim.kind == "blend":
        bound = f"upper bound of {figure} for a blend of {counted(len(claim.parts), 'part')}"
    else:
        kind = f"weighted {claim.kind}" if claim.weight else claim.kind
        bound = f"{kind} bound of {figure} for m = {claim.program.m}"
    return bound.capitalize() if proved else f"Claimed {bound}"


def _verdict(result: CheckResult | None) -> Verdict:
    if result is None:
        text = " The checker was not run. This report shows only what the file claims."
        return Verdict("unchecked", (Strong("Not checked."), text))
    if not result.theorem:
        flaw = (" The checker rejected this file at ", Code(result.reason), ". It proves nothing.")
        return Verdict(result.verdict, (Strong("Invalid."), flaw))
    text = " The exact checker accepted this file when the report was made."
    return Verdict(result.verdict, (Strong("Valid."), text))


def _claim_facts(claim: AnyClaim) -> list[tuple[Text, Text]]:
    bound, breakpoints = ("Bound", format_rational(claim.bound) + only_for(claim)), prose("Breakpoints $g$")
    if claim.kind == "layer":
        return [bound, (breakpoints, "every choice" if claim.m > 1 else "none")]
    if isinstance(claim, SchemesClaim):
        return [bound, ("Facilities", prose(f"$k + c·t$, where $c$ is {claim.c:,}"))]
    if claim.kind == "blend":
        return [bound, ("Algorithms", "SR, and all of each part's that open exactly one of A1 and B1")]
    program = claim.program
    rows: list[tuple[Text, Text]] = [bound]
    if claim.weight:
        rows.append(("Objective", Statement(f"{objective(claim.weight)}, where V is the NLP's value")))
    return [
        *rows,
        (breakpoints, ", ".join(map(format_rational, program.g)) or "none"),
        ("Chain set", chain_set_name(program) or "listed below"),
    ]
