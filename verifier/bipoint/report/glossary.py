"""The project's words. A report defines those that it uses, and `docs/glossary.md` is written from all."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bipoint.report.content import Block, Definitions, Heading, prose, words_of


class Word(NamedTuple):
    """`pattern` finds the start of the word's uses. If it is empty, each of the names does."""

    name: str
    pattern: str
    meaning: str


SETTING = (
    "In $k$-median we open $k$ facilities so that the cost, the sum of each client's distance to the "
    "nearest, is least. A bi-point solution has a set $F_1$ of at most $k$ facilities and a set $F_2$ of at "
    "least $k$, with the costs $D_1$ and $D_2$. The number $b$ solves $(1 − b)|F_1| + b|F_2| = k$, and the "
    "bi-point cost is $(1 − b)·D_1 + b·D_2$. Rounding makes one set of the two, and its factor is the worst "
    "ratio of that set's cost to the bi-point cost."
)

# Each entry has its names, perhaps a pattern in brackets, and its meaning. Further lines are indented.
_SOURCES = {
    "The sets": r"""
A, B, C [[ABC][1-6]]: A is $F_1$. B holds the facility of $F_2$ nearest to each member of A, padded to the
    size of A, and C is the rest of $F_2$.
backup: The backups of a facility $i$ of $F_1$ are its nearest in B and in C. Its label $g(i)$ is the distance
    to the first over that to the second.
breakpoint, band, partition: The breakpoints $g$ cut the labels from 0 to 1 into $m$ bands, which make a
    partition. A1, A2 … are the members of A in each band. B1, B2 … and C1, C2 … split B and C, so
    that a member of A2, say, has its backups in B1 or B2 and in C2 or a later C.
""",
    "The NLP and blends": r"""
$γ$ [γ]: The numbers $γ$ are the sizes of A2, A3 … over the size of C.
class: A class holds the clients whose nearest facilities in $F_1$ and $F_2$ lie in two given sets.
SR: Star rounding attaches each facility of $F_2$ to its nearest in $F_1$, and opens either the centre or the
    other members of nearly every such star.
algorithm [algorithm|ALG]: An algorithm of the family $ALG_m$ opens some sets in full and a random share of
    one more, $k$ facilities in all, so that each facility of $F_1$ or a backup of it is open.
chain: A chain is a sequence of algorithms, of which one is possible whatever the sets' sizes.
NLP: In the factor-revealing non-linear program, an adversary picks $b$, $γ$ and each class's distances, at a
    bi-point cost of 1. The least cost of SR and the algorithms is the value $V$, whose maximum bounds the
    rounding factor.
layer: A layer is the NLP for one $m$, whatever the breakpoints.
weighted objective: A weighted objective is $V$ times a linear function of $b$.
blend, part [blend]: A blend runs the algorithms of several partitions, its parts, and keeps the best
    solution. The parts have weights that add up to 1.
allowance: An allowance is the factor that a part may charge on one distance of one class.
bind: An algorithm binds if the best random choice among them uses it.
""",
    "Schemes": r"""
scheme: A scheme first decides which facilities of $F_1$ open, and then closes some of $F_2$.
forced scheme: A forced scheme opens fixed sets in full, so that each facility of $F_1$ or a backup of it is
    open.
coin: A coin is a scheme that opens each facility of $F_1$ with a chance $x$. One of $F_2$ may then close only
    if a neighbour is open.
neighbour, $q$ [neighbour]: The neighbours of a facility of $F_2$ are its two nearest in $F_1$, and $q$ is the
    distance to the first over that to the second.
rank: A client's rank says which neighbour of its nearest facility in $F_2$ is its own nearest in $F_1$: the
    first, the second, or neither.
policy [polic]: A policy gives each facility of $F_2$ its chances to close, by its site.
knot: The knots are values of $q$, between which a policy is linear.
site: A facility's site is its set, its $q$ or knot and, with routes, its first neighbour's band.
route: A client whose nearest facilities in $F_1$ and $F_2$ are both closed takes a route to an open one. It
    leads through the former to a backup. With the option routes, it may instead lead through the latter to
    its first neighbour, or that one's backup.
ray: A ray is one facility each of A, B and perhaps C, all of one band, or a lone facility of C1. The
    facilities of any instance fall into rays.
price: A scheme's price is the cost that it is charged for each facility above $k$.
mixture: A mixture gives each scheme a weight and a policy. It is judged by their weighted mean.
cap [caps?\b|capped]: A cap replaces an unbounded price by a lower one. That scheme's weight shrinks in
    proportion, and its cost is charged on top of the others'.
range: A range is an interval of $b$ with its own breakpoints and schemes, or with the NLP.
""",
    "Proofs": r"""
tree, cell, leaf [tree|cell|leaf|leaves]: A proof is a tree that splits all cases in two, again and again.
    Each region on the way is a cell. A cell that is not split has a leaf: a line of numbers that settles all
    of it.
polynomial leaf, interval leaf [polynomial lea|interval lea|\d+ (polynomial|interval)]: Both bound the NLP by
    multipliers for SR and the algorithms. These vary over the cell in a polynomial leaf, and are constant in
    an interval leaf.
certificate, checker: A certificate is a file with a claim and its proof. The checker tests it in exact
    arithmetic, and nothing else gives a verdict.
estimate: An estimate is a floating-point figure, on which no proof rests.
Coq: Coq is a proof assistant, whose small kernel checks every step of a proof.
SHA-256: The SHA-256 is a fingerprint of a file's bytes.
""",
}
_ENTRY = re.compile(r"^(\S.*?)(?: \[(.*)\])?: (.*)", re.MULTILINE)
TOPICS = {
    topic: [Word(*entry) for entry in _ENTRY.findall(source.replace("\n    ", " "))]
    for topic, source in _SOURCES.items()
}


def glossary(blocks: Sequence[Block]) -> list[Block]:
    """The words that the blocks use, and those that their definitions use in turn."""
    words = [word for topic in TOPICS.values() for word in topic]
    used: set[Word] = set()
    text = " ".join(map(words_of, blocks))
    while new := {word for word in set(words) - used if _is_used(word, text)}:
        used, text = used | new, " ".join(word.meaning for word in new)
    rows = [(prose(word.name), prose(word.meaning)) for word in words if word in used]
    return [Heading("Words"), Definitions(rows)]


def _is_used(word: Word, text: str) -> bool:
    return re.search(rf"\b(?:{word.pattern or word.name.replace(', ', '|')})", text, re.I) is not None
