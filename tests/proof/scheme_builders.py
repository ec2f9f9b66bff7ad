"""The pieces from which the corpus builds certificates of schemes."""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from proof import second_checker as second
from proof import second_mixture
from proof.builders import Twins, regimes

# The product of two such numbers still fits in a certificate.
HAIR = Fraction(1, 10**20)
CLIENT_FAILS, RAY_FAILS = "costs a client more than the bound", "opens too many facilities"
NOT_IN_A_ROW = "do not follow one another"
HALF, THIRDS = Fraction(1, 2), "1/3 2/3"
# Leaves for the scheme A1, once and twice, that hold on any cell within 1/2 ≤ b ≤ 3/4.
LEAF, LEAF_2 = "mixture 1;1 1 1 1 1;1 1 1 1 1", "mixture 1" + ";1 1 1 1 1" * 4


class Range(NamedTuple):
    """Without a `tree`, SR closes each regime, for a bound of 3."""

    low: object
    high: object
    schemes: tuple = ()
    tree: list | None = None
    g: str = ""
    knots: str = ""
    routes: bool = False

    def header(self):
        lines = [f"range {self.low} {self.high}", f"g {self.g}", f"schemes {len(self.schemes)}"]
        if self.schemes:
            lines += [f"knots {self.knots}", *["routes"] * self.routes]
            lines += [f"scheme {scheme}" for scheme in self.schemes]
        return lines

    def body(self):
        return regimes(len(self.g.split()) + 1) if self.tree is None else self.tree


def schemes(*ranges, bound=99, count=None, version=None, kind="schemes"):
    """Without a `version`, the file has the lowest that allows it."""
    version = version or (5 if kind != "schemes" or any(piece.routes for piece in ranges) else 4)
    lines = [f"bipoint-certificate {version}", f"kind {kind}", f"bound {bound}"]
    lines.append(f"ranges {count or len(ranges)}")
    lines += [line for piece in ranges for line in piece.header()]
    lines += [line for piece in ranges for line in piece.body()]
    return "\n".join([*lines, "end\n"])


def amid_sr(names, *tree, low="1/2", high="3/4", g="", knots="", routes=False, **header):
    """The schemes on one range, and SR on either side."""
    return schemes(Range(0, low), Range(low, high, names, tree, g, knots, routes), Range(high, 1), **header)


def mixture(*terms, caps=()):
    """A marked leaf. Each term is a weight and then chances, as fractions."""
    scale = lcm(*(Fraction(chance).denominator for term in terms for chance in term[1:]))
    rows = [[weight, *(Fraction(chance) * scale for chance in chances)] for weight, *chances in terms]
    return ";".join([f"mixture {scale}", *(" ".join(map(str, row)) for row in rows), *caps]) + "<<"


def closing(weight=1, m=1, knots=2):
    """A term of the scheme A1 … Am that closes all of F2. It keeps to k at every b."""
    return [weight, *[1] * (2 * m * knots)]


def twins(reason, build, bad, good, **options):
    return Twins(reason, build(bad), build(good), **options)


def tight(reason, build, least):
    """`build(value)` is good from `least` on."""
    return twins(reason, build, Fraction(least) - HAIR, Fraction(least))


def of_two(*tree):
    return amid_sr(["A1", "A1"], *tree)


def unmarked(text):
    return text.replace("<<", "")


def marked_leaf(text):
    """The bound, and the second checker's reading of the marked leaf."""
    lines, number = second.Lines(unmarked(text)), text[: text.index("<<")].count("\n") + 1
    bound, pieces = second.read_ranges(lines, *second.read_start(lines))
    for piece in pieces:
        for cell, line in second.leaves(lines, *second.tree_of_range(bound, piece)[1:]):
            if lines.number == number:
                return bound, (piece, cell, *second.read_mixture(piece, cell, line))
    raise ValueError("no leaf is marked")


def least_bound(leaf):
    return max(paid / credit for _, paid, credit in second_mixture.client_sums(*leaf) if credit)


def failing_places(text):
    bound, leaf = marked_leaf(text)
    clients = {place for place, paid, credit in second_mixture.client_sums(*leaf) if paid > bound * credit}
    return clients | {place for place, value in second_mixture.ray_sums(*leaf) if value > 0}
