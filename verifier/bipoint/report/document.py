"""The content of a report: the verdict, the sections of its kind, and what every kind shares."""

import re
from contextlib import suppress
from typing import BinaryIO

from bipoint.files.display import counted
from bipoint.files.theorem import chain_set_name, objective
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import AnyClaim
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from bipoint.recheck.run import CheckResult
from bipoint.report.blend.sections import blend_sections
from bipoint.report.glossary import glossary
from bipoint.report.markup.content import (
    Block,
    Code,
    Document,
    Facts,
    Heading,
    Statement,
    Strong,
    Text,
    Verdict,
    paragraph,
    prose,
)
from bipoint.report.partition.layer import layer_sections
from bipoint.report.partition.sections import lower_bound_sections, upper_bound_sections
from bipoint.report.schemes.sections import schemes_sections
from bipoint.report.trust import trust_sections

_SETTING = (
    "In $k$-median we open $k$ facilities so that the cost, the sum of each client's distance to the "
    "nearest, is least. A bi-point solution has a set $F_1$ of at most $k$ facilities and a set $F_2$ of at "
    "least $k$, with the costs $D_1$ and $D_2$. The number $b$ solves $(1 − b)|F_1| + b|F_2| = k$, and the "
    "bi-point cost is $(1 − b)·D_1 + b·D_2$. Rounding makes one set of the two, and its factor is the worst "
    "ratio of that set's cost to the bi-point cost. The methods start from the paper of Gowda, Pensyl, "
    "Srinivasan and Trinh (arXiv 2210.13395). The last section defines the other words used here."
)


def describe(file: BinaryIO, name: str, sha256: str, result: CheckResult | None) -> Document:
    """`result` is None if the checker was not run."""
    file.seek(0)
    lines, claim, valid = Lines(file), None, result is not None and result.valid
    with suppress(InputError):
        claim = read_claim(lines)
    # A file name need not be valid Unicode.
    details = [("File", Code(name.encode(errors="replace").decode())), ("SHA-256", Code(sha256))]
    blocks: list[Block] = [_verdict(result), Facts([*details, *(_claim_facts(claim) if claim else [])])]
    if claim:
        place = None if result is None else re.match(r"line (\d+):", result.reason or "")
        blocks += [Heading("The problem"), paragraph(_SETTING)]
        blocks += _sections(claim, file, lines, int(place[1]) if place else None)
    blocks += trust_sections(claim, name, valid)
    return Document(_title(claim, valid), [*blocks, *glossary(claim, blocks)])


def _sections(claim: AnyClaim, file: BinaryIO, lines: Lines, rejected_line: int | None) -> list[Block]:
    if claim.kind == "layer":
        return layer_sections(claim, file, rejected_line)
    if claim.kind == "blend":
        return blend_sections(claim, file, rejected_line)
    if claim.kind == "schemes":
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
    elif claim.kind == "schemes":
        bound = f"upper bound of {figure} by schemes"
    elif claim.kind == "blend":
        bound = f"upper bound of {figure} for a blend of {counted(len(claim.parts), 'part')}"
    else:
        kind = f"weighted {claim.kind}" if claim.weight else claim.kind
        bound = f"{kind} bound of {figure} for m = {claim.program.m}"
    return bound.capitalize() if proved else f"Claimed {bound}"


def _verdict(result: CheckResult | None) -> Verdict:
    if result is None:
        text = " The checker was not run. This report shows only what the file claims."
        return Verdict("unchecked", [(Strong("Not checked."), text)])
    if not result.theorem:
        flaw = (" The checker rejected this file at ", Code(result.reason), ". It proves nothing.")
        return Verdict(result.verdict, [(Strong("Invalid."), flaw)])
    accepted = (Strong("Valid."), " The exact checker accepted this file when the report was made.")
    return Verdict(result.verdict, [accepted, (Strong("Theorem."), " ", Statement(result.theorem))])


def _claim_facts(claim: AnyClaim) -> list[tuple[Text, Text]]:
    bound, breakpoints = ("Bound", format_rational(claim.bound)), prose("Breakpoints $g$")
    if claim.kind == "layer":
        return [bound, (breakpoints, "every choice" if claim.m > 1 else "none")]
    if claim.kind == "schemes":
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
