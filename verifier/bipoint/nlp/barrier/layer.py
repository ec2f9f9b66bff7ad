"""`barrier layer`: no breakpoints take one layer of the hierarchy below a bound."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from flint import fmpq

from bipoint.climbing import Reporter, silent
from bipoint.driver.job import Halt, Job
from bipoint.driver.progress import Progress
from bipoint.driver.run import deadline_of, prove
from bipoint.files.display import readable
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.published import BEST_G
from bipoint.files.typed import FilePath, Number, breakpoints, exact
from bipoint.model.errors import require
from bipoint.model.numbers import format_rational
from bipoint.model.sets import MAX_M
from bipoint.nlp.barrier.boxes import LayerGoal, all_starts, maximum_from
from bipoint.nlp.landscape.ascent import Maximum, distinct
from bipoint.proof.certificate import LayerClaim
from bipoint.workers import open_workers


@readable
@dataclass(frozen=True)
class LayerBarrier:
    """`proved` means that the checker accepted the certificate, whose hash is `sha256`.

    Otherwise `reason` says why not. If some breakpoints resist, they are `g`, and `value` is an estimate of
    the NLP's value there. An estimate refutes nothing: `verify` at `g` can. If the search was stopped,
    `checkpoint` may hold the work so far.
    """

    verdict: Literal["proved", "undecided"]
    m: int
    bound: str
    cells: int
    seconds: float
    theorem: str | None = None
    sha256: str | None = None
    path: Path | None = None
    reason: str | None = None
    g: tuple[str, ...] | None = None
    value: float | None = None
    checkpoint: Path | None = None

    @property
    def proved(self) -> bool:
        return self.verdict == "proved"

    def __bool__(self) -> bool:
        return self.proved


def layer_barrier(
    m: int,
    bound: Number,
    output: FilePath | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    checkpoint: FilePath | None = None,
    progress: Reporter = silent,
) -> LayerBarrier:
    """Prove that for all breakpoints, the NLP of layer m has value at least `bound`.

    The certificate always goes through the checker. With an `output` or a `checkpoint`, the same call
    resumes after a stop.

    Args:
        m: The number of bands, from 1 to 6.
        bound: The value that no breakpoints get below, as an exact number such as "1.3031".
        output: A file in which to keep the certificate.
        jobs: How many processes work on this machine. The default is one for each core.
        scheduler: The address of a Dask scheduler whose workers do the search.
        time_limit: The seconds after which the search gives up, undecided.
        checkpoint: The folder for unfinished work; by default `<output>.checkpoint`.
        progress: A function that is called with a line of news as the work goes on.
    """
    require(isinstance(m, int) and 1 <= m <= MAX_M, f"m must be a whole number from 1 to {MAX_M}")
    require(time_limit is None or time_limit > 0, "the time limit must be positive")
    claim, started = LayerClaim(m, exact(bound, "bound")), time.monotonic()
    require_safe_outputs({"the output": output})
    job = LayerJob(claim, output is not None, output is not None or checkpoint is not None)

    def ended_early(**fields: Any) -> LayerBarrier:
        seconds = round(time.monotonic() - started, 3)
        return LayerBarrier("undecided", m, format_rational(claim.bound), 0, seconds, **fields)

    def watch(state: Progress) -> None:
        progress(f"{state.closed:,} boxes closed and {state.open:,} open")
        if not state.cells_left:
            progress("checking the certificate")

    # A bound that is too high fails first at the best breakpoints known, and their maxima serve nearby.
    g = breakpoints(BEST_G.get(m, [fmpq(m + t, 2 * m) for t in range(1, m)]))
    maxima: list[Maximum] = []
    with open_workers(jobs, scheduler) as workers:
        for maximum in workers.map(partial(maximum_from, g), all_starts(m)):
            maxima = distinct([*maxima, maximum])
            step = f"estimating the value at the best breakpoints known: {maxima[0][0]:.7f}"
            if time.monotonic() > deadline_of(started, time_limit):
                return ended_early(reason=f"the time limit has passed ({step})")
            progress(step)
    if (least := maxima[0][0]) < float(claim.bound):
        return ended_early(**_resistance(claim, g, least))
    job.goals = [LayerGoal(claim, tuple(point for _, point in maxima), least)]
    with TemporaryDirectory(prefix="bipoint-") as scratch:
        return prove(
            job,
            Path(scratch, "layer") if output is None else output,
            started=started,
            jobs=jobs,
            time_limit=time_limit,
            scheduler=scheduler,
            checkpoint=checkpoint,
            progress=watch,
        )


class LayerJob(Job[LayerBarrier]):
    """What the caller did not ask to keep lies in a temporary folder, which no result may name."""

    claim: LayerClaim
    search_version = 1

    def __init__(self, claim: LayerClaim, keeps_certificate: bool, keeps_work: bool) -> None:
        self.claim, self.inputs = claim, {}
        self.keeps_certificate, self.keeps_work = keeps_certificate, keeps_work

    def identity(self) -> list[str]:
        """The bound is left out, so that a stopped search does not bar its output from another."""
        return ["kind layer"]

    def name_words(self, claim: LayerClaim) -> list[str]:
        return [f"m{claim.m}", "layer"]

    def how_to_resume(self, checkpoint: Path) -> str:
        if self.keeps_work:
            return super().how_to_resume(checkpoint)
        return "the work is lost: with -o or --checkpoint it would be kept"

    def result(self, *, checked_on_cluster: bool = False, **outcome: Any) -> LayerBarrier:
        found = LayerBarrier(m=self.claim.m, **outcome)
        found = found if self.keeps_certificate else replace(found, path=None)
        return found if self.keeps_work else replace(found, checkpoint=None)

    def advice(self, halt: Halt) -> dict[str, Any]:
        """The stop's breakpoints are short decimals, which their floats tell exactly."""
        g = [exact(point, "g") for point in halt.stop.point]
        return _resistance(self.claim, g, halt.stop.value or 0.0) | {"checkpoint": None}


def _resistance(claim: LayerClaim, g: Sequence[fmpq], value: float) -> dict[str, Any]:
    """The fields of a result for breakpoints at which no value above `value` was found."""
    texts = tuple(map(format_rational, g))
    place = f"g = {','.join(texts)} resists: the value there" if g else "the value"
    verdict = "below the bound" if value < float(claim.bound) else "too near the bound"
    reason = f"{place} seems to be {value:.7f} (an estimate), which is {verdict}"
    return {"reason": reason, "g": texts, "value": value}
