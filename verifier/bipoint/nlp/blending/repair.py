"""`blend --repair`: a design with one more point, that disturbs the proof so far as little as it can."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from flint import fmpq

from bipoint.files.atomic import write_text
from bipoint.files.blend_design import Design, Extra, Layout
from bipoint.files.blend_files import MAX_POINTS, design_text, load_blend, require_point
from bipoint.files.bundled import file_meant_by
from bipoint.files.overwriting import require_safe_outputs, same_file
from bipoint.files.resumable import resumable
from bipoint.files.typed import FilePath, Number, Numbers, exact, exact_list, located
from bipoint.model.errors import require
from bipoint.model.numbers import format_rational
from bipoint.nlp.blending.design import BlendResult, Watcher, require_small_enough, result_of, rounded
from bipoint.nlp.blending.search import STATE_CLASSES, Candidate, Draft, Search, SearchState
from bipoint.nlp.blending.sites import site_at
from bipoint.workers import open_workers

# With less room under the bound the parts that are left would be slow to prove, very slow, or hopeless.
_AMPLE_ROOM, _SCANT_ROOM, _LEAST_ROOM = 1e-4, 1e-5, 5e-7


@dataclass
class RepairState:
    """The search of each attempt so far."""

    searches: list[SearchState] = field(default_factory=list)


@dataclass(frozen=True)
class _Attempt:
    """The parts with an index in `proved` keep their claims. If `rising`, no other allowance falls."""

    design: Design
    bound: fmpq
    proved: Sequence[int]
    rising: bool

    def drafts(self, failed: int) -> list[Draft]:
        """Every part holds on to its own points. The newest is that of the part with the index `failed`."""
        design, drafts = self.design, []
        for k, (part, claimed) in enumerate(zip(design.parts, design.claim(self.bound).parts, strict=True)):
            kept = k in self.proved
            allowances = np.array([*map(float, (claimed if kept else part).allowances)])
            least = allowances if kept or self.rising else None
            draft = Draft(tuple(map(float, part.g)), allowances, float(part.weight), kept, least)
            if not kept:
                draft.sites = [site_at(np.array(point, float), True) for point in design.points.get(k, ())]
                # Parts with like breakpoints have like peaks, and are apt to have missed the same one.
                if k != failed and part.m == design.parts[failed].m:
                    draft.sites.append(site_at(np.array(design.points[failed][-1], float)))
            drafts.append(draft)
        return drafts

    def outcome(self, best: Candidate) -> Design:
        old = self.design
        new, shares = rounded(best.drafts, [part.g for part in old.parts]), old.shares_of_room(self.bound)
        parts, extras = list(new.parts), {}
        for k in self.proved:
            # The extra stands apart, so that the design is no worse for other bounds. A cut makes it better.
            extras[k] = Extra(self.bound, max(shares[k], fmpq(0)))
            allowances = tuple(a + shares[k] - extras[k].amount for a in old.parts[k].allowances)
            parts[k] = replace(parts[k], allowances=allowances)
        # A part that has to be proved again needs some slack; otherwise the user's choice stands.
        slacks = tuple(was if was or k in self.proved else new.slacks[k] for k, was in enumerate(old.slacks))
        return replace(old, parts=tuple(parts), slacks=slacks, extras=extras)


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

    The file keeps its comments, and remembers the point for later repairs. If `bound` is out of reach, the
    output is the better of the old design and the new, and `bound_to_try` is a greater bound. After a stop
    the same call resumes.

    Args:
        blend: The blend file, the name of a published one, or the result of `blend`.
        bound: The bound that `verify` was given.
        part: The file's number for the part that exceeds its allowances.
        point: Where it does: b, then γ.
        output: The file to write, which may be `blend` itself.
        keep: The parts that are proved for `bound`. They keep their allowances, if that leaves it in reach.
        seed: Picks the random starts.
        jobs: The number of local processes; by default one for each core.
        scheduler: The address or file of a Dask scheduler to work on.
        progress: Called after each round.
    """
    old, limit, kept = load_blend(blend), exact(bound, "bound"), sorted(set(keep))
    numbers, place, path = old.numbers, exact_list(point, "point"), Path(output)
    in_order = numbers == tuple(range(1, len(numbers) + 1))
    listed = f"1 to {len(numbers)}" if in_order else ", ".join(map(str, numbers))
    require({part, *kept} <= set(numbers), f"the blend has the parts {listed}")
    failed, proved = numbers.index(part), sorted(map(numbers.index, kept))
    require(part not in kept, f"part {part} cannot be both repaired and kept")
    require(seed >= 0, "the seed must not be negative")
    with located(f"part {part}"):
        require_point(place, old.parts[failed].m)
    require_safe_outputs({"the output": path})
    points = [*(known for known in old.points.get(failed, ()) if known != place), place]
    design = replace(old, points={**old.points, failed: tuple(points[-MAX_POINTS:])})
    # The least change first. Allowances that only rise cannot open a new peak.
    attempts = [_Attempt(design, limit, proved, True), _Attempt(design, limit, proved, False)]
    attempts += [_Attempt(design, limit, [], False)] if proved else []
    require_small_enough(attempts[0].drafts(failed))
    enough = max(min(_AMPLE_ROOM, old.room(limit) / 2), _SCANT_ROOM)

    # A saved search depends on neither the file's comments nor its numbers for the parts.
    request = [
        design_text(replace(design, layout=Layout())),
        limit,
        failed + 1,
        [k + 1 for k in proved],
        seed,
    ]
    outcomes: list[Design] = []
    with (
        open_workers(jobs, scheduler) as workers,
        resumable(path, request, RepairState(), STATE_CLASSES) as saved,
    ):
        searches = saved.state.searches

        def save(best: Candidate) -> None:
            saved.save(
                saved.state, f"attempt {len(searches)} at the repair has the estimate {best.value:.6f}"
            )

        for number, attempt in enumerate(attempts):
            if number == len(searches):
                searches.append(SearchState(attempt.drafts(failed)))
            search = Search(searches[number], workers, seed, progress, float(limit))
            outcomes.append(attempt.outcome(search.run(0, save)))
            if outcomes[-1].room(limit) >= enough:
                break
        reached = _within_reach(outcomes, limit, enough)
        new = reached or _better(old, outcomes)
        source = file_meant_by(blend)
        if new is not old or source is None or not same_file(source, path):
            write_text(path, design_text(new))
    return replace(
        result_of(new, path, sum(search.failed_solves for search in searches)),
        kept=tuple(numbers[k] for k in new.extras) if reached else (),
        bound_to_try=format_rational(limit) if reached else new.bound_to_try(above=limit),
        notices=tuple(_notices(old, new, bool(reached and kept))),
    )


def _within_reach(outcomes: Sequence[Design], bound: fmpq, enough: float) -> Design | None:
    """The least changed design that has enough room, or else half as much as any."""
    most = max(design.room(bound) for design in outcomes)
    wanted = enough if most >= enough else max(most / 2, _LEAST_ROOM)
    return next((design for design in outcomes if design.room(bound) >= wanted), None)


def _better(old: Design, outcomes: Sequence[Design]) -> Design:
    """The old design stays unless another has a lower estimate, or its own is too good to be true.

    The first outcome is the old design with its allowances raised where they must be.
    """
    best = min(outcomes, key=lambda design: design.value)
    if old.value <= best.value and float(outcomes[0].value - old.value) <= _AMPLE_ROOM:
        return old
    return replace(best, extras={})


def _notices(old: Design, new: Design, asked_to_keep: bool) -> Iterable[str]:
    if new is old:
        yield "The repair found no better design, so this one is as it was."
    if asked_to_keep and not new.extras:
        yield "Keeping the proved parts would leave no room under the bound, so all were designed anew."
    for name, before, after in (
        ("weights", [part.weight for part in old.parts], [part.weight for part in new.parts]),
        ("slacks", old.slacks, new.slacks),
    ):
        if before != after:
            was, now = (", ".join(map(format_rational, numbers)) for numbers in (before, after))
            yield f"The repair changed the {name} from {was} to {now}."
