"""What `verify` returns."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bipoint.files.display import readable


@readable
@dataclass(frozen=True, kw_only=True)
class VerifyResult:
    """The outcome of `verify`. Numbers that matter are exact, as decimal or fraction strings.

    With a verdict, `path`, `sha256` and `theorem` describe the checked certificate, and `lower_bound` is what
    a refutation proves. Without one, `reason` says why, and `checkpoint` holds the work so far.
    A blend has `parts` in place of `g`. If its `part` (by its number) cannot be proved at `point`, `repair`
    is the command that mends the design. `value` is an estimate at `point`, where the method has one.
    Schemes have `ranges` of b, which `part` then counts, and open k + `c`·t facilities. Their `point` is b
    and the prices. If the claim is not made for every b, `only_b` has the least and the greatest.
    The result is true only if the claim is proved.
    """

    verdict: Literal["proved", "refuted", "undecided"]
    bound: str
    g: tuple[str, ...] = ()
    cells: int
    seconds: float
    path: Path | None = None
    sha256: str | None = None
    theorem: str | None = None
    lower_bound: str | None = None
    reason: str | None = None
    checkpoint: Path | None = None
    weight: tuple[str, ...] | None = None
    checked_on_cluster: bool = False
    parts: tuple[dict[str, object], ...] | None = None
    part: int | None = None
    point: tuple[float, ...] | None = None
    repair: str | None = None
    value: float | None = None
    ranges: tuple[dict[str, object], ...] | None = None
    c: int | None = None
    only_b: tuple[str, str] | None = None

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def fields(self) -> dict[str, object]:
        """The result as a JSON object."""
        return {name: str(value) if isinstance(value, Path) else value for name, value in vars(self).items()}
