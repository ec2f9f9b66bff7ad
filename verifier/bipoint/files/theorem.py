"""A claim in words."""

import re
import textwrap
from collections.abc import Iterable
from contextlib import suppress

from bipoint.files.chain_files import bundled_chain_files, parse_chain_file
from bipoint.files.display import counted
from bipoint.files.scheme_files import covered_b
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.model.program import Program
from bipoint.proof.certificate import AnyClaim, BlendClaim, LayerClaim, SchemesClaim, Weight

_WIDTH = 100
_OPERATOR = re.compile(" ([-+=]|[<>]=) ")


def chain_set_name(program: Program) -> str | None:
    """`all`, or the name of the bundled set that has exactly the program's chains."""
    if program.chains is None:
        return "all"
    for name in bundled_chain_files():
        with suppress(InputError):
            if name.endswith(f"m{program.m}") and set(program.chains) == {
                c for _, c in parse_chain_file(name)[1]
            }:
                return name
    return None


def objective(weight: Weight) -> str:
    """Such as (2 - 0.00536*b)*V."""
    return f"{_weight_at_b(weight)}*V"


def _weight_at_b(weight: Weight) -> str:
    constant, slope = weight
    factor = format_rational(abs(slope))
    term = f"({factor})*b" if "/" in factor else f"{factor}*b"
    return f"({format_rational(constant)} {'-' if slope < 0 else '+'} {term})"


def rounding_factor(claim: AnyClaim) -> str:
    """What an upper bound gives at b: the bound, over its weight if it has one."""
    bound = format_rational(claim.bound)
    if claim.kind != "upper" or not claim.weight:
        return bound
    return f"{f'({bound})' if '/' in bound else bound}/{_weight_at_b(claim.weight)}"


def _rounding(factor: str, extra: str = "2t", only: str = "") -> str:
    """`bipoint_rounding_by` or `bipoint_rounding_within` of formal/Statement.v."""
    return (
        f"So for every bi-point solution{only} and every integer t >= 1, some set of at most k + {extra} of "
        f"its facilities costs at most ({factor} + 1/t) times the bi-point cost."
    )


def _layer_theorem(claim: LayerClaim) -> str:
    m, bound = claim.m, format_rational(claim.bound)
    breakpoints = " and every choice of breakpoints g" if m > 1 else ""
    return (
        f"For m = {m}{breakpoints}, the factor-revealing NLP over SR and all algorithms of ALG_{m}, those "
        f"that open from both A1 and B1 included, has value at least {bound}. So this layer's NLP proves no "
        "smaller bi-point rounding factor."
    )


def _blend_theorem(claim: BlendClaim) -> str:
    count, bound = len(claim.parts), format_rational(claim.bound)
    sizes = " or ".join(map(str, sorted({part.m for part in claim.parts})))
    return (
        f"For a blend of {counted(count, 'partition')} with m = {sizes}, the best of SR "
        "and a partition's algorithms always keeps within that partition's allowances, and the weighted "
        f"mean of the allowances is at most {bound} for every client. {_rounding(bound)}"
    )


def _schemes_theorem(claim: SchemesClaim) -> str:
    bound, served = format_rational(claim.bound), [setting for setting in claim.ranges if setting.schemes]
    only = f" with {covered_b(claim)}" if claim.kind == "partial-schemes" else ""
    sentences = []
    if served:
        sentences.append(
            f"On {counted(len(served), 'range')} of b between {format_rational(served[0].low)} and "
            f"{format_rational(served[-1].high)}, at any prices, some mixture of at most "
            f"{counted(max(len(setting.schemes) for setting in served), 'scheme')} keeps to k facilities and "
            f"to the factor {bound} for every client."
        )
    if len(served) < len(claim.ranges):
        others = f"every {'other ' * bool(served)}b{only}"
        sentences.append(f"At {others}, the factor-revealing NLP has value at most {bound}.")
    sentences += [_rounding(bound, "c*t", only), f"Here c = {claim.c}."]
    if only:
        sentences.append(
            f"Nothing is proved for any other b, so {bound} is not shown to be a rounding factor."
        )
    return " ".join(sentences)


def theorem(claim: AnyClaim) -> str:
    if isinstance(claim, SchemesClaim):
        return _schemes_theorem(claim)
    if claim.kind == "blend":
        return _blend_theorem(claim)
    if claim.kind == "layer":
        return _layer_theorem(claim)
    program, bound = claim.program, format_rational(claim.bound)
    breakpoints = f" and g = {', '.join(map(format_rational, program.g))}" if program.g else ""
    if program.chains is None:
        algorithms = f"all algorithms of ALG_{program.m} that open exactly one of A1 and B1"
    elif name := chain_set_name(program):
        algorithms = f"the {len(program.chains)} chains of {name}"
    else:
        algorithms = f"the {len(program.chains)} chains that the certificate lists"
    setting = f"For m = {program.m}{breakpoints}, the factor-revealing NLP over SR and {algorithms}"
    if claim.weight:
        setting += f", with the weighted objective {objective(claim.weight)} in place of its value V,"
        caveat = f"{bound} is not a bi-point rounding factor, and no ratio for k-median is claimed."
        if claim.kind == "lower":
            return f"{setting} has value at least {bound}. This bounds the weighted NLP only: {caveat}"
        return (
            f"{setting} has value at most {bound}. {_rounding(rounding_factor(claim))} "
            f"Here b is the solution's share of F2; {caveat}"
        )
    if claim.kind == "lower":
        return (
            f"{setting} has value at least {bound}. So this NLP proves no smaller bi-point rounding factor."
        )
    return f"{setting} has value at most {bound}. {_rounding(bound)}"


def statement(
    headline: str, proved: str | None, cells: int, sha256: str | None, details: Iterable[str] = ()
) -> str:
    """A result as `verify` and `check` print it: the theorem `proved`, its `details`, and the certificate."""
    lines = [headline]
    if proved:
        lines += [_wrapped(sentence) for sentence in re.split(r"(?<=\.) (?=So )", proved)]
        lines += [f"  {detail}" for detail in details]
        if cells:
            lines.append(f"cells    {cells}")
    if sha256:
        lines.append(f"sha256   {sha256}")
    return "\n".join(lines)


def _wrapped(text: str) -> str:
    """No line ends inside a formula."""
    joined = _OPERATOR.sub("\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)
    lines = textwrap.fill(joined, _WIDTH, break_long_words=False, break_on_hyphens=False)
    return lines.replace("\N{NO-BREAK SPACE}", " ")
