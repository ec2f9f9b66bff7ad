"""The words of a report. Each is defined if the report uses it, or if another definition does."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bipoint.proof.certificate import AnyClaim
from bipoint.report.markup.content import Block, Definitions, Heading, own_words, prose


class Word(NamedTuple):
    """`pattern` finds the word's uses, if its name does not. Its meaning may hold only for some `kinds`."""

    name: str
    meaning: str
    pattern: str = ""
    kinds: tuple[str, ...] = ()


WORDS = (
    Word(
        "A, B, C",
        "A is $F_1$. B holds the facility of $F_2$ nearest to each member of A, padded to the size of A, "
        "and C is the rest of $F_2$. A1, A2 … are the members of A in each band. B1, B2 … and C1, C2 … "
        "split B and C to match, by whose backups they are.",
        "[ABC][1-6]",
    ),
    Word(
        "backups",
        "The nearest facilities in B and in C of a facility $i$ of $F_1$. Its ratio $g(i)$, from 0 to 1, is "
        "the distance to the first over that to the second.",
        "backup",
    ),
    Word(
        "breakpoints, bands",
        "The numbers $g$ cut the values of $g(i)$ into $m$ bands. One choice of them is a partition.",
        "breakpoint|band|partition",
    ),
    Word("$γ$", "The sizes of A2, A3 … as multiples of the size of C, written $γ_A2$ and so on.", "γ"),
    Word(
        "class",
        "The clients whose nearest facilities in $F_1$ and in $F_2$ lie in the same two sets. An instance "
        "of the NLP gives each class its total distances $D_1$ and $D_2$ to these.",
        "class|instance",
    ),
    Word(
        "SR",
        "Star rounding. Each facility of $F_2$ joins its nearest in $F_1$, and of nearly every such star "
        "either the centre opens or the other members do.",
    ),
    Word(
        "algorithm",
        "One of the paper's family $ALG_m$ opens some of the sets in full and a random share of one more, "
        "$k$ facilities in all, so that each facility of $F_1$ or a backup of it is open.",
        "algorithm|ALG",
    ),
    Word("chain", "A sequence of algorithms, of which one opens exactly $k$ facilities at any given point."),
    Word(
        "NLP",
        "The factor-revealing non-linear program. An adversary picks a point $(b, γ)$ and an instance of "
        "bi-point cost 1, to make the cheapest of SR and the algorithms as dear as it can. That cost is the "
        "value $V$, and its greatest over all points bounds the rounding factor.",
    ),
    Word("layer", "The NLP for one number $m$ of bands, whatever the breakpoints."),
    Word(
        "weight",
        "The factor $W_0 + W_1·b$ by which the objective multiplies $V$. It is not $b$ itself, the share "
        "that $F_2$ has in the bi-point solution.",
        kinds=("upper", "lower"),
    ),
    Word(
        "blend, part",
        "A blend runs the algorithms of several partitions, its parts, and keeps the best solution.",
        "blend",
        ("blend",),
    ),
    Word(
        "allowance",
        "The factor that one part may charge on one distance of one class, in place of the bound.",
    ),
    Word(
        "weight", "A part's share in the mean of the allowances. The weights add up to 1.", kinds=("blend",)
    ),
    Word(
        "$h$, $h′$",
        "For a client, $h$ is the ratio $g(i)$ of its nearest facility in $F_1$. Its nearest in $F_2$ is "
        "put in a band by a ratio $h′$, which that facility takes over from one of $F_1$.",
        "h′",
    ),
    Word(
        "scheme",
        "A rule that opens facilities of $F_1$, by whole sets (forced) or by a coin for each, and leaves "
        "those of $F_2$ to a policy.",
    ),
    Word(
        "neighbours, $q$",
        "The two facilities of $F_1$ nearest to one of $F_2$, and the distance to the first over that to the "
        "second.",
        "neighbour",
    ),
    Word(
        "policy, knots",
        "A policy gives a facility of $F_2$ its chances to close, by its set and its $q$. It is linear in "
        "$q$ between the knots.",
        "policy|policies|knot",
    ),
    Word("price", "What one scheme is charged, in cost, for each facility above $k$. Only ratios matter."),
    Word("mixture", "A weight and a policy for each scheme.", kinds=("schemes",)),
    Word("weight", "A scheme's share in a mixture.", kinds=("schemes",)),
    Word(
        "cap",
        "Where a scheme's price has no upper limit, a leaf counts it at a lower one, the cap, and scales "
        "its weight down by as much. Its cost is charged in full, on top of the others, whose weights add "
        "up to 1.",
        r"cap\b|caps|capped",
    ),
    Word(
        "ray",
        "A group of one facility of $F_1$ with one of B and perhaps one of C, or a lone facility of C1. The "
        "facilities of any instance fall into such groups.",
    ),
    Word(
        "bind",
        "What binds has a positive probability in the best random choice, and so holds the value down.",
        kinds=("upper", "lower", "blend"),
    ),
    Word(
        "tree, cell, leaf",
        "A proof splits all cases in two, again and again. Each region on the way is a cell. One that is "
        "not split is closed by a leaf: a line of the file, whose numbers settle all of that cell. Its "
        "depth is the number of splits above it.",
        "tree|cell|leaf|leaves",
    ),
    Word(
        "polynomial leaf, interval leaf",
        "Each gives multipliers for SR and the algorithms that bound the NLP on its cell. They vary linearly "
        "over the cell in the first sort, and are constant in the second.",
        "polynomial|interval lea",
    ),
    Word("certificate", "A file with a claim and all that is needed to check it, with no search."),
    Word(
        "checker", "The program that tests a certificate in exact arithmetic. Nothing else gives a verdict."
    ),
    Word("estimate", "A floating-point figure, on which no proof rests. A search may miss a higher one."),
    Word("Coq", "A proof assistant. Its kernel is the small program that checks every step of a proof."),
    Word("SHA-256", "A fingerprint of the file's bytes."),
)


def glossary(claim: AnyClaim | None, blocks: Sequence[Block]) -> list[Block]:
    kind, text = claim and claim.kind, " ".join(map(own_words, blocks))
    apt = [word for word in WORDS if kind in word.kinds or not word.kinds]
    used: set[Word] = set()
    while new := {word for word in set(apt) - used if _is_used(word, text)}:
        used, text = used | new, " ".join(word.meaning for word in new)
    rows = [(prose(word.name), prose(word.meaning)) for word in apt if word in used]
    return [Heading("Words"), Definitions(rows)]


def _is_used(word: Word, text: str) -> bool:
    return re.search(rf"\b(?:{word.pattern or word.name})", text, re.IGNORECASE) is not None
