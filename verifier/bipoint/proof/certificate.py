"""What a certificate holds. `docs/certificate-format.md` gives the text form."""

from dataclasses import dataclass, field
from typing import Literal

from flint import fmpq

from bipoint.model.chains import Chain
from bipoint.model.errors import require
from bipoint.model.program import Program
from bipoint.model.schemes import SchemeRange, extra_facilities
from bipoint.model.sets import Form

MAGIC = "bipoint-certificate"
VERSIONS = (1, 2, 3, 4, 5)
MAX_PARTS = 100
Weight = tuple[fmpq, fmpq]


@dataclass(frozen=True)
class Claim:
    """The value of `program` is at most `bound` (upper) or at least `bound` (lower).

    With a `weight` (W0, W1) the objective is (W0 + W1·b)·V. `version` is the format that holds the proof.
    A part of a blend has `allowances`, one for each variable, which multiply the bound.
    """

    kind: Literal["upper", "lower"]
    program: Program
    bound: fmpq
    weight: Weight | None = None
    version: int = field(default=1, compare=False)
    allowances: tuple[fmpq, ...] | None = None

    @property
    def in_blend(self) -> bool:
        return self.allowances is not None

    def weight_at(self, b: fmpq) -> fmpq:
        return self.weight[0] + self.weight[1] * b if self.weight else fmpq(1)

    def bound_between(self, low: fmpq, high: fmpq) -> fmpq:
        """The bound on V that gives the claim wherever low ≤ b ≤ high."""
        return self.bound / max(self.weight_at(low), self.weight_at(high))

    def allowances_between(self, low: fmpq, high: fmpq) -> list[fmpq]:
        """Each variable's a_i. A plain claim is a part whose allowances are all equal."""
        bound = self.bound_between(low, high)
        return [bound * value for value in self.allowances or (fmpq(1),) * 4 * self.program.m**2]


@dataclass(frozen=True)
class Part:
    """One partition of a blend, with an allowance for each of its 8m² − 2m variables."""

    weight: fmpq
    g: tuple[fmpq, ...]
    allowances: tuple[fmpq, ...]

    @property
    def m(self) -> int:
        return len(self.g) + 1

    @property
    def claim(self) -> Claim:
        """SR or some algorithm costs at most Σ a_i·n_i(b)·D_i, the sum of the allowances (Definition 6.3)."""
        return Claim("upper", Program(self.g, both_ends=True), fmpq(1), None, 3, self.allowances)


@dataclass(frozen=True)
class BlendClaim:
    """Each part keeps to its allowances, and their weighted mean is at most `bound` for every client."""

    parts: tuple[Part, ...]
    bound: fmpq
    kind: Literal["blend"] = "blend"

    @property
    def m(self) -> int:
        return max(part.m for part in self.parts)


@dataclass(frozen=True)
class LayerClaim:
    """For every choice of breakpoints, the NLP over all of the paper's ALG_m has value at least `bound`."""

    m: int
    bound: fmpq
    kind: Literal["layer"] = "layer"


@dataclass(frozen=True)
class RangeClaim:
    """At every b of the range and all prices, some mixture of its schemes keeps to `bound` and to k."""

    range: SchemeRange
    bound: fmpq
    kind: Literal["range"] = "range"


@dataclass(frozen=True)
class SchemesClaim:
    """At every b of the ranges, the rounding factor is at most `bound`, with k + c·t facilities.

    The ranges cover 0 ≤ b ≤ 1 if the kind is "schemes", and only a part of that if it is "partial-schemes".
    """

    ranges: tuple[SchemeRange, ...]
    bound: fmpq
    kind: Literal["schemes", "partial-schemes"] = "schemes"

    @property
    def c(self) -> int:
        return extra_facilities(self.bound, (scheme for setting in self.ranges for scheme in setting.schemes))

    def on(self, setting: SchemeRange) -> RangeClaim | Claim:
        """What the tree of one range proves."""
        if setting.schemes:
            return RangeClaim(setting, self.bound)
        return Claim("upper", Program(setting.g), self.bound, None, 4)


def validate_weight(weight: Weight) -> None:
    require(min(weight[0], sum(weight)) > 0, "the weight W0 + W1*b must be positive for 0 <= b <= 1")


@dataclass(frozen=True)
class IntervalLeaf:
    """Constant multipliers for SR, for D_2 ≤ D_1 and for stretches of chains.

    `order` serves at the cell's greatest b. In a blend, `order_low` serves at its least.
    """

    star: int
    order: int
    chains: tuple[tuple[Chain, int], ...]
    order_low: int | None = None


@dataclass(frozen=True)
class PolynomialLeaf:
    """Multipliers that are affine in the cell's own coordinates; `floor` lies below the total weight.

    A span opens its start and fills its other sets at one rate. With one such set it is an edge.
    """

    star: Form
    order: Form
    floor: Form
    spans: tuple[tuple[Chain, Form], ...]


@dataclass(frozen=True)
class Witness:
    """A point (b, γ_A2 … γ_Am) and the 4m² variables D, at any scale."""

    point: tuple[fmpq, ...]
    distances: tuple[fmpq, ...]


Leaf = IntervalLeaf | PolynomialLeaf
AnyClaim = Claim | LayerClaim | BlendClaim | SchemesClaim
