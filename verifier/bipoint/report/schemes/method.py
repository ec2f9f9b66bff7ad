"""Schemes, explained to a reader who has never met them."""

from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import SchemesClaim
from bipoint.report.content import Block, Heading, Paragraph, Strong, paragraph, prose
from bipoint.report.theorem import only_for

# Each paragraph opens with its title.
_STEPS = """
Neighbours. When a facility of $F_2$ closes, its clients go elsewhere, and the natural places are its two
nearest facilities in $F_1$: its neighbours. Let $q$ be the distance to the first over that to the second.
With $q$ near 0 the first can stand in for it at little cost. With $q$ near 1 neither is better placed.

Schemes. A scheme first settles $F_1$. A forced scheme opens some fixed sets in full, chosen so that every
facility of $F_1$ is open or has an open backup. It may then close any other facility of $F_2$. A coin scheme
opens each facility of $F_1$ independently with a chance $x$, and may close a facility of $F_2$ only if one of
its neighbours came out open.

Policies. The scheme's policy says how likely each such facility is to close, from its set and its $q$. A
forced scheme has one chance, $c_1$. A coin scheme uses $c_1$ if the first neighbour is open, and $c_2$ if
only the second is. Closing saves a facility, and makes some clients travel farther.

Routes. If a forced scheme closes both of a client's nearest facilities, the client goes to a backup of the
one in $F_1$. In a range with routes it may instead go to the first neighbour of the one in $F_2$, or to that
neighbour's backup. This is shorter for small $q$. A chance to close may then also depend on the neighbour's
band.

Prices. Suppose that on some instance every scheme fails: none has a policy that keeps, on average, both to
$k$ facilities and to the bound. Then each scheme has a price, a rate of exchange between facilities and cost,
at which all its policies overspend. So the proof need not go through instances, only through $b$ and one
price for each scheme.

Mixtures. For each of its $b$ and all prices, the certificate must answer with a mixture: a weight and a
policy for each scheme. In the weighted mean no client may pay more than the bound times its own bi-point
cost, wherever it lies, and no ray may open more than its share of $k$, with each scheme's facilities counted
at its price. Then the schemes cannot all overspend, and so one of them succeeds.

Ranges. Which schemes work best depends on $b$, so its values are cut into ranges, each with its own
breakpoints and schemes. A range with no schemes is left to the paper's algorithms, and its tree must bound
their NLP. That suffices away from the hardest values of $b$.
"""


def method_sections(claim: SchemesClaim) -> list[Block]:
    extra = (
        "The claim is that for every integer $t ≥ 1$, some $k + c·t$ facilities or fewer cost at most "
        f"$({format_rational(claim.bound)} + 1/t)$ times the bi-point cost{only_for(claim)}. "
        f"Here $c$ is {claim.c:,}."
    )
    if claim.c > 2:
        extra += (
            " A coin keeps to $k$ facilities only on average. So its chances are rounded to 0 or 1 in pairs, "
            "in such a way that this average never rises and the cost rises little. The few facilities that "
            "are left undecided are opened."
        )
    blocks: list[Block] = [
        Heading("How many facilities the bound allows"),
        paragraph(extra),
        Heading("The method"),
    ]
    for title, *words in map(str.split, _STEPS.split("\n\n")):
        if title != "Routes." or any(setting.routes for setting in claim.ranges):
            blocks.append(Paragraph((Strong(title), " ", prose(" ".join(words)))))
    return blocks
