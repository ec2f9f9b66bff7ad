"""What a method supplies for a whole claim: its trees, its certificate and its wording."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, Generic

from bipoint.driver.goal import AnyGoal, Stop
from bipoint.driver.result import Result
from bipoint.model.numbers import format_rational
from bipoint.proof.certificate import AnyClaim


@dataclass(frozen=True)
class Halt:
    """A stop that refutes nothing, its `tree`, and the trees that are `closed`, counted from 1."""

    stop: Stop
    tree: int
    closed: tuple[int, ...]
    checkpoint: Path


class Job(ABC, Generic[Result]):
    """`goals` are the trees in the certificate's order, and may be of different methods.

    `unit` is what one of several trees is called, such as "part". `inputs` are the files that must not be
    written over, by role. `search_version` changes whenever the search's choices do.

    Trees are searched side by side, since only a sample of each tells how long they will take. Trees of like
    size may be searched `in_turn`, so that some are whole when another one stops the run.
    """

    claim: AnyClaim
    goals: Sequence[AnyGoal]
    inputs: Mapping[str, object]
    search_version: int
    unit: str | None = None
    in_turn = False
    # Whether to wait for the leftmost stop of the first tree that has one, which does not depend on timing.
    repeatable = False

    @abstractmethod
    def identity(self) -> list[str]:
        """What a checkpoint belongs to. What only the goals' identities hold may change between runs."""

    @abstractmethod
    def name_words(self, claim: Any) -> list[str]:
        """What precedes the bound in the default name of a certificate, whose header is `claim`."""

    @abstractmethod
    def result(self, **outcome: Any) -> Result:
        """What the caller gets, from `verdict`, `bound`, `cells`, `seconds` and the verdict's own fields."""

    @abstractmethod
    def advice(self, halt: Halt) -> dict[str, Any]:
        """The `reason` of the undecided result, and other fields. A `checkpoint` of None drops the work."""

    def tree_names(self) -> list[str]:
        """What follows the `unit` where a message names a tree."""
        return [str(number) for number, _ in enumerate(self.goals, 1)] if self.unit else ["the tree"]

    def how_to_resume(self, checkpoint: Path) -> str:
        return f"the work so far is kept in {checkpoint}: run the same command again to resume"

    def proof(self, trees: Sequence[Iterable[str]]) -> tuple[AnyClaim, Iterable[str]]:
        """The certificate's header and body, from each tree's lines. These can be read more than once."""
        return self.claim, chain.from_iterable(trees)

    def refutation(self, stop: Stop) -> tuple[AnyClaim, Iterable[str]] | None:
        """The same for a stop with a witness, or None if that does not exceed the bound."""
        return None

    def default_name(self, claim: AnyClaim) -> str:
        return (
            "-".join([*self.name_words(claim), format_rational(claim.bound).replace("/", "_")]) + ".cert.gz"
        )
