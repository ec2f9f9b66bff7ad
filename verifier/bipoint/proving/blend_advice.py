"""What to do when a part of a blend cannot be proved: a repair, or a greater bound."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from flint import fmpq

from bipoint.driver.job import Halt
from bipoint.files.blend_design import Design
from bipoint.files.blend_files import blend_argument, is_published
from bipoint.files.typed import FilePath, exact, exact_list
from bipoint.model.numbers import format_rational
from bipoint.nlp.barrier.hierarchy import PUBLISHED_BOUND
from bipoint.nlp.prover.visit import place_of

_BARRIER = exact(PUBLISHED_BOUND, "barrier")


@dataclass(frozen=True)
class Setback:
    """The proof of `bound` for the design in `source` has come to a `halt`."""

    source: FilePath
    design: Design
    bound: fmpq
    max_depth: int
    halt: Halt

    @property
    def part(self) -> int:
        return self.design.numbers[self.halt.tree - 1]

    @property
    def proved(self) -> tuple[int, ...]:
        """The numbers of the parts that a repair should keep."""
        return tuple(self.design.numbers[tree - 1] for tree in self.halt.closed)

    @property
    def point(self) -> str:
        """As a repair is given it."""
        return ",".join(f"{value:.6g}" for value in self.halt.stop.point)

    @property
    def finding(self) -> str:
        stop = self.halt.stop
        fault = (
            f"met the depth limit of {self.max_depth}"
            if stop.excess is None
            else f"exceeds its allowances by an estimated {stop.excess:.1e}"
        )
        count = len(self.design.parts)
        # Where the numbers have gaps or start from 0, "of" would mislead.
        among = f" of {count}" if set(self.design.numbers) == set(range(1, count + 1)) else ""
        return f"part {self.part}{among} {fault} at {place_of(stop)}"

    @property
    def bound_to_try(self) -> str:
        return self.design.bound_to_try(above=max(self.bound, _BARRIER))

    def obstacle(self) -> str | None:
        """Why a repair would not help, if it would not."""
        if self.bound < _BARRIER:
            return f"The bound is below the barrier of {PUBLISHED_BOUND}, which no blend can pass."
        if self.bound <= self.design.value:
            typo = self.design.typing_error()
            return f"The bound is at or below the design's estimate of {float(self.design.value):.7f}" + (
                f": {typo}" if typo else ", and asks for a better design, such as one with more parts."
            )
        if overdraft := self.design.overdraft(self.bound):
            return f"{overdraft[0].upper()}{overdraft[1:]}."
        if exact_list(self.point, "point") in self.design.points.get(self.halt.tree - 1, ()):
            return "A repair has had this point already, so the bound leaves the design too little room."
        return None

    def advice(self) -> dict[str, object]:
        """The fields of the undecided `VerifyResult`."""
        fields = {"part": self.part, "point": self.halt.stop.point}
        if obstacle := self.obstacle():
            retry = ["verify", "--blend", blend_argument(self.source), "--bound", self.bound_to_try]
            return fields | {"reason": f"{self.finding}. {obstacle} The bound to try:\n{_command(*retry)}"}
        loop = _command("prove-blend", blend_argument(self.source), "--bound", format_rational(self.bound))
        reason = (
            f"{self.finding}. That does not refute the bound, and the work so far is kept in "
            f"{self.halt.checkpoint}. To repair and prove in turn: {loop}\n"
            f"Or repair the design once with this command, and verify again:\n{self._repair_command()}"
        )
        return fields | {"reason": reason, "repair": self._repair_command()}

    def _repair_command(self) -> str:
        words = ["blend", "--repair", blend_argument(self.source), "--bound", format_rational(self.bound)]
        words += ["--part", str(self.part), "--point", self.point]
        if self.proved:
            words += ["--keep", ",".join(map(str, self.proved))]
        return _command(*words, "-o", blend_argument(repaired_path(self.source)))


def repaired_path(source: FilePath) -> Path:
    """The user's own file, so that the same `verify` resumes. A published design or a pipe gets a new one."""
    path = Path(source)
    return path if path.is_file() and not is_published(source) else Path(f"{path.name}-repaired.blend")


def _command(*words: str) -> str:
    return shlex.join(["bipoint", *words])
