"""The design of a blend: what a blend file holds, and the claim that it makes for a bound."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median_low
from typing import NamedTuple

from flint import fmpq

from bipoint.files.blend_notes import Remark, Remarks
from bipoint.files.certificate_text import round_down
from bipoint.model.errors import InputError
from bipoint.model.numbers import format_rational
from bipoint.proof.blend import glued_bound
from bipoint.proof.certificate import BlendClaim, Part

Point = tuple[fmpq, ...]

_SLACK_PLACES = 8
# A designed allowance, times its part's weight, lies less than this above the part's median.
_TYPING_ERROR = fmpq(1, 10)


class Extra(NamedTuple):
    """A part has been proved for `bound` with `amount` added to its allowances."""

    bound: fmpq
    amount: fmpq


@dataclass(frozen=True)
class Layout:
    """How a design stood in its file. All but the last two fields go by a part's index."""

    numbers: tuple[int, ...] = ()
    allowance_lines: tuple[tuple[int, ...], ...] = ()
    proved_lines: Mapping[int, int] = field(default_factory=dict)
    remarks: Mapping[int, Remarks] = field(default_factory=dict)
    first_line: Remark = field(default_factory=Remark)
    last_comments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Design:
    """Whatever a bound leaves above `value` is added to the parts' allowances, in proportion to `slacks`.

    Repairs fill two mappings from a part's index: the `points` at which a proof found it too costly, and the
    `extras` that keep a proved part's claim as it was.
    """

    parts: tuple[Part, ...]
    slacks: tuple[fmpq, ...]
    points: Mapping[int, tuple[Point, ...]] = field(default_factory=dict)
    extras: Mapping[int, Extra] = field(default_factory=dict)
    layout: Layout = field(default=Layout(), compare=False)

    @property
    def numbers(self) -> tuple[int, ...]:
        """What messages and flags call the parts."""
        return self.layout.numbers[: len(self.parts)] or tuple(range(1, len(self.parts) + 1))

    @cached_property
    def value(self) -> fmpq:
        """What the allowances add up to. That the parts keep to them is not known until it is proved."""
        return glued_bound(self.parts)

    def bound_to_try(self, above: fmpq | None = None) -> str:
        """The least bound of four decimals that leaves the usual room over the value, and over `above`."""
        # From m=4 on, a design is apt to miss narrow peaks, and a proof with little room is slow.
        room = 4 if max(part.m for part in self.parts) >= 4 else 2
        start = self.value if above is None else max(self.value, above)
        return format_rational(fmpq(math.ceil(start * 10**4) + room, 10**4))

    def shares_of_room(self, bound: fmpq) -> list[fmpq]:
        """What `claim` adds to each part's allowances."""
        fixed = self.fixed_shares(bound)
        slacks = [fmpq(0) if k in fixed else slack for k, slack in enumerate(self.slacks)]
        total = sum(part.weight * slack for part, slack in zip(self.parts, slacks, strict=True))
        unit = self._spare(bound) / total if total else fmpq(0)
        return [fixed.get(k, round_down(unit * slack, _SLACK_PLACES)) for k, slack in enumerate(slacks)]

    def room(self, bound: fmpq) -> float:
        """How much the bound adds to the allowances of the parts that take slack, on average."""
        fixed = self.fixed_shares(bound)
        taking = sum(
            (part.weight for k, part in enumerate(self.parts) if k not in fixed and self.slacks[k] != 0),
            fmpq(0),
        )
        return float(self._spare(bound) / (taking or 1))

    def claim(self, bound: fmpq) -> BlendClaim:
        shares = list(zip(self.parts, self.shares_of_room(bound), strict=True))
        parts = tuple(
            replace(part, allowances=tuple(a + share for a in part.allowances)) for part, share in shares
        )
        total = self.value + sum(part.weight * share for part, share in shares)
        if total > bound or any(min(part.allowances) < 0 for part in parts):
            raise InputError(
                self.overdraft(bound)
                or f"the blend's allowances add up to {float(self.value):.6f}, "
                f"and cannot be cut down to {format_rational(bound)}"
                + (f": {typo}" if (typo := self.typing_error()) else "")
            )
        return BlendClaim(parts, bound)

    def overdraft(self, bound: fmpq) -> str | None:
        """Says so if the bound has room for the allowances, but not for the `proved` lines too."""
        if not self._spare(bound) < 0 <= bound - self.value:
            return None
        lines = [str(line) for k, line in self.layout.proved_lines.items() if k in self.fixed_shares(bound)]
        return (
            f"the bound {format_rational(bound)} leaves {float(bound - self.value):.6g} above the blend's "
            f"allowances, but 'proved' on line{'s' * (len(lines) > 1)} {', '.join(lines)} takes "
            f"{float(bound - self.value - self._spare(bound)):.6g}, which is more than any repair writes. "
            "Lower the second number there, or delete the line: it only saves proving its part again"
        )

    def typing_error(self) -> str | None:
        """Names the line of an allowance that stands out as no designed one does."""
        if not self.layout.allowance_lines:
            return None
        usual = [median_low(part.allowances) for part in self.parts]
        lift, k, i = max(
            (part.weight * (a - usual[k]), k, i)
            for k, part in enumerate(self.parts)
            for i, a in enumerate(part.allowances)
        )
        if lift < _TYPING_ERROR:
            return None
        typed = format_rational(self.parts[k].allowances[i])
        return f"is the allowance {typed} on line {self.layout.allowance_lines[k][i]} mistyped?"

    def fixed_shares(self, bound: fmpq) -> dict[int, fmpq]:
        """What the `proved` lines for this bound add to their parts."""
        return {k: extra.amount for k, extra in self.extras.items() if extra.bound == bound}

    def _spare(self, bound: fmpq) -> fmpq:
        taken = sum(self.parts[k].weight * amount for k, amount in self.fixed_shares(bound).items())
        return bound - self.value - taken
