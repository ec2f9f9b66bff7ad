"""`prove-blend`: proof and repair in turn, until the bound is proved or out of reach."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from bipoint.climbing import silent
from bipoint.driver.goal import DEFAULT_MAX_DEPTH
from bipoint.driver.progress import Progress
from bipoint.driver.result import Interrupted
from bipoint.driver.run import prove
from bipoint.files.blend_files import blend_argument, is_published, load_blend
from bipoint.files.display import counted, readable
from bipoint.files.typed import FilePath, Number, exact
from bipoint.model.errors import require
from bipoint.nlp.blending.repair import repair_blend
from bipoint.proving.blend import BlendJob
from bipoint.proving.blend_advice import repaired_path
from bipoint.proving.result import VerifyResult

log = logging.getLogger(__name__)

MAX_REPAIRS = 30


@readable
@dataclass(frozen=True)
class BlendProof(VerifyResult):
    """The result of the last `verify`, after this call has made `repairs` to the design, now in `blend`.

    If the bound is out of reach the verdict is undecided, and `bound_to_try` is a greater one.
    """

    blend: str = ""
    repairs: int = 0
    bound_to_try: str | None = None


def prove_blend(
    blend: FilePath,
    bound: Number,
    output: FilePath | None = None,
    *,
    max_repairs: int = MAX_REPAIRS,
    time_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], object] = silent,
) -> BlendProof:
    """Prove a bound for a blend, and repair the design in place wherever a part exceeds its allowances.

    Proofs and repairs keep their work, and the same call resumes. The design and the certificate do not
    depend on `jobs`.

    Args:
        blend: A blend file, the result of `blend`, or a published name, repaired in `<name>-repaired.blend`.
        bound: The factor to prove.
        output: The certificate to write; by default `blend-m<m>-<bound>.cert.gz`.
        max_repairs: After this many repairs, give a greater bound to try.
        time_limit: Seconds in all. A repair that has begun, and the final check, run to their end.
        seed: Picks the repairs' random starts.
        jobs: The number of local processes; by default one for each core.
        scheduler: The address or file of a Dask scheduler to work on. The check stays on this machine.
        progress: Called with a line of text as the work goes on.
    """
    started, limit = time.monotonic(), exact(bound, "bound")
    require(limit > 0, "the bound must be positive")
    require(max_repairs >= 0 and seed >= 0, "the number of repairs and the seed must not be negative")
    source, repairs = _latest(blend), 0
    target = repaired_path(blend)

    def watch(state: Progress) -> None:
        doing = f"{state.parts_closed} of {state.parts} parts proved, {state.closed:,} cells closed"
        progress(f"{counted(repairs, 'repair')} so far; {doing if state.cells_left else 'checking'}")

    def ended(result: VerifyResult, why: str | None = None, bound_to_try: str | None = None) -> BlendProof:
        seconds = round(time.monotonic() - started, 3)
        last = replace(result, reason=why or result.reason, repair=None, seconds=seconds)
        return BlendProof(
            **vars(last), blend=blend_argument(source), repairs=repairs, bound_to_try=bound_to_try
        )

    while True:
        job = BlendJob(source, load_blend(source), limit, "polynomial", DEFAULT_MAX_DEPTH)
        job.repeatable = True
        job.inputs = (
            {"the repaired blend": target, "the blend file": blend} if is_published(blend) else job.inputs
        )
        try:
            result = prove(
                job,
                output,
                started=started,
                jobs=jobs,
                time_limit=time_limit,
                scheduler=scheduler,
                progress=watch,
            )
        except Interrupted as stop:
            raise Interrupted(ended(stop.result)) from None
        if (setback := job.setback) is None:
            return ended(result)
        if obstacle := setback.obstacle():
            return ended(result, f"{setback.finding}. {obstacle}", setback.bound_to_try)
        if repairs == max_repairs:
            why = f"{setback.finding}, after the limit of {counted(repairs, 'repair')}."
            return ended(result, why, setback.bound_to_try)
        log.warning("%s; repairing %s", setback.finding, target)
        try:
            repaired = repair_blend(
                source,
                limit,
                setback.part,
                setback.point,
                target,
                keep=setback.proved,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                progress=lambda state: progress(f"repairing, {state}"),
            )
        except KeyboardInterrupt:
            why = f"interrupted in a repair; {job.how_to_resume(setback.halt.checkpoint)}"
            raise Interrupted(ended(result, why)) from None
        source, repairs = target, repairs + 1
        log.warning("%s", " ".join([f"The estimate is {repaired.value:.7f}.", *repaired.notices]))
        if repaired.bound_to_try != result.bound:
            why = f"{setback.finding}, and no repair leaves room under the bound."
            return ended(result, why, repaired.bound_to_try)


def _latest(blend: FilePath) -> FilePath:
    """The design to go on with: a published one may have been repaired by an earlier run."""
    design, target = load_blend(blend), repaired_path(blend)
    if not is_published(blend):
        require(Path(blend).is_file(), f"{Path(blend)} is repaired in place, so it must be a regular file")
        return blend
    if not target.exists():
        return blend
    require(
        [part.g for part in load_blend(target).parts] == [part.g for part in design.parts],
        f"{target} is not a repair of {blend}, and would be written over: move it away",
    )
    log.warning("going on with the repairs in %s", target)
    return target
