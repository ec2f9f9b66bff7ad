"""`blend`: from the user's request to a blend file."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from flint import fmpq

from bipoint.files.atomic import write_text
from bipoint.files.blend_design import Design
from bipoint.files.blend_files import blend_argument, class_names, design_text
from bipoint.files.display import readable
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.resumable import resumable
from bipoint.files.typed import FilePath, Numbers, breakpoints
from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational
from bipoint.model.sets import MAX_M
from bipoint.nlp.blending.search import (
    STATE_CLASSES,
    USUAL_ALLOWANCE,
    Candidate,
    DesignProgress,
    Draft,
    Search,
    SearchState,
    first_breakpoints,
)
from bipoint.proof.certificate import MAX_PARTS, Part
from bipoint.workers import open_workers

Watcher = Callable[[DesignProgress], object]

TUNING_ROUNDS = 12
# The LP holds a dense matrix of this order.
MAX_ALLOWANCES = 4400
_UNIT = 10**6


@readable
@dataclass(frozen=True)
class BlendPart:
    """The breakpoints and the weight of a part, as exact decimals, and its number in the file."""

    g: tuple[str, ...]
    weight: str
    number: int | None = None


@readable
@dataclass(frozen=True)
class BlendResult:
    """`value` is a floating-point estimate, and `verify` should prove `bound_to_try`.

    The result stands for its file wherever a blend is asked for. `failed_solves` counts the steps that were
    dropped because an LP solver failed. After a repair, `kept` numbers the parts whose proofs still
    stand, `notices` say what else has changed, and `bound_to_try` is the bound asked for if that is in reach.
    """

    value: float
    path: Path
    parts: tuple[BlendPart, ...]
    kept: tuple[int, ...] = ()
    bound_to_try: str | None = None
    failed_solves: int = 0
    notices: tuple[str, ...] = ()

    def __fspath__(self) -> str:
        return blend_argument(self.path)

    def fields(self) -> dict[str, object]:
        """The result as a JSON object."""
        return vars(self) | {"path": blend_argument(self.path), "parts": [*map(vars, self.parts)]}


def blend(
    m: int | None = None,
    parts: int | None = None,
    output: FilePath | None = None,
    *,
    g: Iterable[Numbers] | None = None,
    tuning_rounds: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Watcher | None = None,
) -> BlendResult:
    """Choose the breakpoints, weights and allowances of a blend, and write them as a blend file.

    Until it ends, a checkpoint and the best design so far lie beside `output`, and the same call resumes.

    Args:
        m: The number of bands in each part.
        parts: The number of parts.
        output: The file to write; by default `m<m>-<parts>-parts.blend`.
        g: In place of `m` and `parts`, a list of breakpoints for each part. They may differ in length.
        tuning_rounds: How often the breakpoints are moved; by default 12, or 0 if `g` is given.
        seed: Picks the random starts. The result does not depend on `jobs`.
        jobs: The number of local processes; by default one for each core.
        scheduler: The address or file of a Dask scheduler to work on.
        progress: Called after each round.
    """
    sets = _breakpoint_sets(m, parts, g)
    rounds = (TUNING_ROUNDS if g is None else 0) if tuning_rounds is None else tuning_rounds
    require(rounds >= 0 and seed >= 0, "the tuning rounds and the seed must not be negative")
    path = Path(f"m{max(map(len, sets)) + 1}-{len(sets)}-parts.blend" if output is None else output)
    drafts = [
        Draft(
            tuple(map(float, own)),
            np.full(2 * len(class_names(len(own) + 1)), USUAL_ALLOWANCE),
            1 / len(sets),
        )
        for own in sets
    ]
    require_small_enough(drafts)
    require_safe_outputs({"the output": path})

    def design_of(best: Candidate) -> Design:
        return rounded(best.drafts, [breakpoints(draft.g) for draft in best.drafts] if rounds else sets)

    request, fresh = [sets, rounds, seed], SearchState(drafts)
    with (
        open_workers(jobs, scheduler) as workers,
        resumable(path, request, fresh, STATE_CLASSES) as saved,
    ):
        # Not `path` itself, which may hold a better design, and whose presence says that this one is done.
        so_far = saved.path.with_suffix(".blend")

        def save(best: Candidate) -> None:
            summary = f"the best design after round {saved.state.surveys} has the estimate {best.value:.6f}"
            with suppress(InputError):
                write_text(so_far, design_text(design_of(best)))
                summary += f", and is in {so_far}"
            saved.save(saved.state, summary)

        design = design_of(Search(saved.state, workers, seed, progress).run(rounds, save))
        write_text(path, design_text(design))
        so_far.unlink(missing_ok=True)
    return result_of(design, path, saved.state.failed_solves)


def _breakpoint_sets(m: int | None, parts: int | None, g: Iterable[Numbers] | None) -> list[tuple[fmpq, ...]]:
    if g is not None:
        require(m is None and parts is None, "give g for each part, or else m and parts, not both")
        require(np.iterable(g) and not isinstance(g, str), "g takes a list, with one entry for each part")
        sets = [breakpoints(own) for own in g]
        parts = len(sets)
    if parts is None or (g is None and m is None):
        raise InputError("give m and parts, as in --m 3 --parts 3, or --g once for each part")
    require(1 <= parts <= MAX_PARTS, f"the number of parts must lie between 1 and the limit of {MAX_PARTS}")
    if m is None:
        return sets
    require(1 <= m <= MAX_M, f"m must lie between 1 and the limit of {MAX_M}")
    return [breakpoints(own) for own in first_breakpoints(m, parts)]


def require_small_enough(drafts: Sequence[Draft]) -> None:
    count = sum(len(draft.allowances) for draft in drafts)
    require(
        count <= MAX_ALLOWANCES,
        f"these parts have {count} allowances, and a design is limited to {MAX_ALLOWANCES}: "
        "take fewer parts or a smaller m",
    )


def rounded(drafts: Sequence[Draft], sets: Sequence[tuple[fmpq, ...]]) -> Design:
    """Weights that add up to 1 exactly, and allowances rounded up."""
    totals = np.cumsum([0, *(draft.weight for draft in drafts)])
    weights = np.diff(np.rint(totals / totals[-1] * _UNIT))
    parts = (
        Part(
            fmpq(int(weight), _UNIT), g, tuple(fmpq(int(a), _UNIT) for a in np.ceil(draft.allowances * _UNIT))
        )
        for draft, weight, g in zip(drafts, weights, sets, strict=True)
    )
    # Slack costs in proportion to the weight, and a part's cells fall roughly as 1/slack.
    slacks = (fmpq(round(100 * (len(drafts) * draft.weight) ** -0.5), 100) for draft in drafts)
    return Design(tuple(parts), tuple(slacks))


def result_of(design: Design, path: Path, failed_solves: int) -> BlendResult:
    parts = tuple(
        BlendPart(tuple(map(format_rational, part.g)), format_rational(part.weight), number)
        for part, number in zip(design.parts, design.numbers, strict=True)
    )
    return BlendResult(float(design.value), path, parts, (), design.bound_to_try(), failed_solves)
