"""A valid certificate's theorem, for a reader who knows k-median and none of this project's words."""

from bipoint.files.scheme_files import covered_b
from bipoint.files.theorem import rounding_factor
from bipoint.proof.certificate import AnyClaim, SchemesClaim
from bipoint.report.content import Code, Statement, Text, Theorem, prose

_BIPOINT = (
    "In an instance of metric $k$-median, let $F_1$ and $F_2$ be sets of facilities with "
    "$1 ≤ |F_1| ≤ k ≤ |F_2|$, and let $D_1$ and $D_2$ be their costs. Let $b$, between 0 and 1, satisfy "
    "$(1 − b)|F_1| + b|F_2| = k$"
)
_NLP = (
    "Consider the factor-revealing non-linear program (NLP) of Gowda, Pensyl, Srinivasan and Trinh for "
    "rounding bi-point solutions of $k$-median, in their notation. The thresholds $g$ split the facilities "
    "into sets $A_i$, $B_i$ and $C_i$ for $i$ up to $m$, and each $m$ gives one layer of a hierarchy. The "
    "program takes the best of star rounding (SR) and algorithms of $ALG_m$, which may be listed in chains. "
)


def only_for(claim: AnyClaim) -> str:
    """What must follow the bound wherever it is named: nothing, unless it is claimed only for some b."""
    if isinstance(claim, SchemesClaim) and claim.kind == "partial-schemes":
        return f", only for {covered_b(claim).replace('<=', '≤')}"
    return ""


def theorem_of(claim: AnyClaim, checked: str) -> Theorem:
    """`checked` is the theorem in the checker's words. An upper bound follows formal/Statement.v."""
    proof = ("The exact checker of ", Code("bipoint"), " accepts the certificate named below.")
    if claim.kind in ("lower", "layer"):
        return Theorem((prose(_NLP), Statement(checked)), proof)
    extra = claim.c if isinstance(claim, SchemesClaim) else 2
    condition: Text = ""
    caveat: Text = ""
    if isinstance(claim, SchemesClaim) and only_for(claim):
        condition = (", and suppose that ", Statement(covered_b(claim)))
        caveat = prose(" Nothing is claimed for any other $b$.")
    factor = rounding_factor(claim).replace("*", "·").replace("-", "−")
    conclusion = (
        f". Then for every integer $t ≥ 1$, some set of at most $k + {extra}t$ facilities of $F_1 ∪ F_2$ "
        f"costs at most $({factor} + 1/t)·((1 − b)·D_1 + b·D_2)$."
    )
    text = (prose(_BIPOINT), condition, prose(conclusion), caveat)
    return Theorem(text, (proof, " It shows the following. ", Statement(checked)))
