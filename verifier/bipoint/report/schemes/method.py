"""Schemes, explained to a reader who has never met them."""

from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import SchemesClaim
from bipoint.report.markup.content import Block, Heading, Paragraph, Strong, paragraph, prose

_STEPS = (
    (
        "Neighbours.",
        "When a facility of $F_2$ closes, its clients go elsewhere, and the natural places are its two "
        "nearest facilities in $F_1$: its neighbours. Let $q$ be the distance to the first over that to the "
        "second. With $q$ near 0 the first can stand in for it at little cost. With $q$ near 1 neither is "
        "better placed.",
    ),
    (
        "Schemes.",
        "A scheme first settles $F_1$. A forced scheme opens some fixed sets in full, chosen so that every "
        "facility of $F_1$ is open or has an open backup. It may then close any other facility of $F_2$. A "
        "coin scheme opens each facility of $F_1$ independently with a chance $x$, and may close a facility "
        "of $F_2$ only if one of its neighbours came out open.",
    ),
    (
        "Policies.",
        "The scheme's policy says how likely each such facility is to close, from its set and its $q$. A "
        "forced scheme has one chance, $c_1$. A coin scheme uses $c_1$ if the first neighbour is open, and "
        "$c_2$ if only the second is. Closing saves a facility, and makes some clients travel farther.",
    ),
    (
        "Prices.",
        "Suppose that on some instance every scheme fails: none has a policy that keeps, on average, both "
        "to $k$ facilities and to the bound. Then each scheme has a price, a rate of exchange between "
        "facilities and cost, at which all its policies overspend. So the proof need not go through "
        "instances, only through $b$ and one price for each scheme.",
    ),
    (
        "Mixtures.",
        "For every $b$ and all prices, the certificate must answer with a mixture: a weight and a policy "
        "for each scheme. In the weighted mean no client may pay more than the bound times its own bi-point "
        "cost, wherever it lies, and no ray may open more than its share of $k$, with each scheme's "
        "facilities counted at its price. Then the schemes cannot all overspend, and so one of them "
        "succeeds.",
    ),
    (
        "Ranges.",
        "Which schemes work best depends on $b$, so its values from 0 to 1 are cut into ranges, each with "
        "its own breakpoints and schemes. A range with no schemes is left to the paper's algorithms, and "
        "its tree must bound their NLP. That suffices away from the hardest values of $b$.",
    ),
)


def method_sections(claim: SchemesClaim) -> list[Block]:
    extra = (
        "The claim is that for every integer $t ≥ 1$, some $k + c·t$ facilities or fewer cost at most "
        f"$({format_rational(claim.bound)} + 1/t)$ times the bi-point cost. The constant is huge: $c$ is "
        f"{claim.c:,}. It pays for turning the coins' average number of facilities into a sure one. Any "
        "constant will do for Li and Svensson's reduction, which removes the extra facilities in polynomial "
        "time, but the claim says nothing useful about an instance of practical size. Bounds by a partition "
        "or a blend need only $k + 2t$."
    )
    return [
        Heading("How many facilities the bound allows"),
        paragraph(extra),
        Heading("The method"),
        *(Paragraph((Strong(name), " ", prose(text))) for name, text in _STEPS),
    ]
