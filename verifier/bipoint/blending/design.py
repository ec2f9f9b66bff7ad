"""`blend`: from the user's request to a blend file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from flint import fmpq

from bipoint.blending.search import USUAL_ALLOWANCE, DesignProgress, Draft, Search, first_breakpoints
from bipoint.blending.sites import site_at
from bipoint.files.atomic import require_writable, write_text
from bipoint.files.blend_files import Design, class_names, design_text, load_blend
from bipoint.files.display import readable
from bipoint.files.typed import FilePath, Number, Numbers, breakpoints, exact, exact_list
from bipoint.model.errors import InputError, require
from bipoint.model.numbers import format_rational
from bipoint.model.sets import MAX_M
from bipoint.proof.certificate import MAX_PARTS, Part
from bipoint.workers import open_workers

Watcher = Callable[[DesignProgress], None]

TUNING_ROUNDS = 12
# The LP holds a dense matrix of this order.
MAX_ALLOWANCES = 4400
_UNIT = 10**6
# With less room than this under the bound, the parts that are left would be too slow to prove.
_LEAST_ROOM = 1e-5


@readable
@dataclass(frozen=True)
class BlendPart:
    """The breakpoints and the weight of a part, as exact decimals."""

    g: tuple[str, ...]
    weight: str


@readable
@dataclass(frozen=True)
class BlendResult:
    """`value` is a floating-point estimate: `verify` should prove a bound a little above it.

    After a repair, `kept` numbers the parts, from 1, whose proofs still stand.
    """

    value: float
    path: Path
    parts: tuple[BlendPart, ...]
    kept: tuple[int, ...] = ()

    def fields(self) -> dict[str, object]:
        """The result as a JSON object."""
        return {
            "value": self.value,
            "path": str(self.path),
            "parts": [*map(vars, self.parts)],
            "kept": self.kept,
        }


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
    drafts = _searched(drafts, path, rounds, seed, jobs, scheduler, progress)
    return _written(_rounded(drafts, [breakpoints(draft.g) for draft in drafts] if rounds else sets), path)


def repair_blend(
    blend: FilePath,
    bound: Number,
    part: int,
    point: Numbers,
    output: FilePath,
    *,
    keep: Iterable[int] = (),
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Watcher | None = None,
) -> BlendResult:
    """Design a blend's weights and allowances again, with a point at which `verify` found a part too costly.

    Args:
        blend: The blend file, or the name of a published one.
        bound: The bound that `verify` was given.
        part: The number, from 1, of the part that exceeds its allowances.
        point: Where it does: b, then γ.
        output: The file to write, which may be `blend` itself.
        keep: The parts that are proved for `bound`. They keep their allowances, if that leaves it in reach.
        seed: Picks the random starts.
        jobs: The number of local processes; by default one for each core.
        scheduler: The address or file of a Dask scheduler to work on.
        progress: Called after each round.
    """
    design, limit, kept = load_blend(blend), exact(bound, "bound"), sorted(set(keep))
    count, place, path = len(design.parts), exact_list(point, "point"), Path(output)
    require(all(1 <= number <= count for number in (part, *kept)), f"{blend} has the parts 1 to {count}")
    require(part not in kept, f"part {part} cannot be both repaired and kept")
    require(seed >= 0, "the seed must not be negative")
    m = design.parts[part - 1].m
    require(
        len(place) == m,
        f"a point of part {part} is b and {m - 1} value(s) of gamma, not {len(place)} numbers",
    )
    require(min(place) >= 0 and place[0] <= 1, "the point lies outside 0 <= b <= 1, gamma >= 0")
    proved = design.claim(limit).parts

    def repaired(kept: list[int]) -> Design:
        sources = [proved[k] if k + 1 in kept else own for k, own in enumerate(design.parts)]
        drafts = [
            Draft(
                tuple(map(float, own.g)),
                np.array([*map(float, own.allowances)]),
                float(own.weight),
                k + 1 in kept,
            )
            for k, own in enumerate(sources)
        ]
        drafts[part - 1].sites.append(site_at(np.array([*map(float, place)])))
        drafts = _searched(drafts, path, 0, seed, jobs, scheduler, progress)
        return _rounded(drafts, [own.g for own in sources], proved)

    new = repaired(kept)
    if kept and float(limit - new.value) < _LEAST_ROOM:
        new, kept = repaired([]), []
    return _written(new, path, kept)


def _breakpoint_sets(m: int | None, parts: int | None, g: Iterable[Numbers] | None) -> list[tuple[fmpq, ...]]:
    if g is not None:
        require(m is None and parts is None, "give g for each part, or else m and parts, not both")
        require(not isinstance(g, str), "g takes a list, with one entry for each part")
        sets = [breakpoints(own) for own in g]
        parts = len(sets)
    if parts is None or (g is None and m is None):
        raise InputError("give m and parts, as in --m 3 --parts 3, or --g once for each part")
    require(1 <= parts <= MAX_PARTS, f"the number of parts must lie between 1 and the limit of {MAX_PARTS}")
    if m is None:
        return sets
    require(1 <= m <= MAX_M, f"m must lie between 1 and the limit of {MAX_M}")
    return [breakpoints(own) for own in first_breakpoints(m, parts)]


def _searched(
    drafts: list[Draft],
    path: Path,
    rounds: int,
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    progress: Watcher | None,
) -> list[Draft]:
    count = sum(len(draft.allowances) for draft in drafts)
    require(
        count <= MAX_ALLOWANCES,
        f"these parts have {count} allowances, and a design is limited to {MAX_ALLOWANCES}: "
        "take fewer parts or a smaller m",
    )
    require_writable(path)
    with open_workers(jobs, scheduler) as workers:
        return Search(drafts, workers, seed, progress).run(rounds)


def _rounded(
    drafts: Sequence[Draft], sets: Sequence[tuple[fmpq, ...]], proved: Sequence[Part] = ()
) -> Design:
    """Weights that add up to 1 exactly, and allowances rounded up. A kept part's are those of `proved`."""
    totals = np.cumsum([0, *(draft.weight for draft in drafts)])
    weights = np.diff(np.rint(totals / totals[-1] * _UNIT))
    parts, slacks = [], []
    for k, (draft, g) in enumerate(zip(drafts, sets, strict=True)):
        allowances = tuple(fmpq(int(value), _UNIT) for value in np.ceil(draft.allowances * _UNIT))
        parts.append(
            Part(fmpq(int(weights[k]), _UNIT), g, proved[k].allowances if draft.kept else allowances)
        )
        # Slack costs in proportion to the weight, and a part's cells fall roughly as 1/slack.
        slacks.append(fmpq(0 if draft.kept else round(100 * (len(drafts) * draft.weight) ** -0.5), 100))
    return Design(tuple(parts), tuple(slacks))


def _written(design: Design, path: Path, kept: Sequence[int] = ()) -> BlendResult:
    write_text(path, design_text(design))
    parts = (
        BlendPart(tuple(map(format_rational, own.g)), format_rational(own.weight)) for own in design.parts
    )
    return BlendResult(float(design.value), path, tuple(parts), tuple(kept))
