"""`verify`: from the user's request to the job of the method that it asks for."""

import time

from bipoint.driver.dispatch import Watcher
from bipoint.driver.goal import DEFAULT_MAX_DEPTH
from bipoint.driver.job import Job
from bipoint.driver.run import deadline_of, prove
from bipoint.files.blend_files import load_blend
from bipoint.files.chain_files import ChainSet, load_program
from bipoint.files.options import refuse_beside
from bipoint.files.published import chosen_g
from bipoint.files.typed import FilePath, Number, Numbers, exact, interval_of_b, weight_of
from bipoint.model.errors import InputError, quoted, require
from bipoint.nlp.prover.goal import NlpGoal, Relaxation
from bipoint.proof.cell import MAX_DEPTH
from bipoint.proof.certificate import Claim
from bipoint.proving.blend import BlendJob
from bipoint.proving.glue import add_up_in_time, out_of_time
from bipoint.proving.partition import PartitionJob
from bipoint.proving.result import VerifyResult
from bipoint.proving.schemes import SchemesJob


def verify(
    g: Numbers | None = None,
    bound: Number | None = None,
    chains: ChainSet = "all",
    output: FilePath | None = None,
    *,
    m: int | None = None,
    blend: FilePath | None = None,
    schemes: FilePath | None = None,
    b: Numbers | None = None,
    weight: Numbers | None = None,
    jobs: int | None = None,
    relaxation: str = "polynomial",
    time_limit: float | None = None,
    scheduler: str | None = None,
    check_on_cluster: bool = False,
    max_depth: int = DEFAULT_MAX_DEPTH,
    checkpoint: FilePath | None = None,
    task_log: FilePath | None = None,
    progress: Watcher | None = None,
) -> VerifyResult:
    """Prove or refute `bound` for a partition, a blend or schemes, and write the certificate to `output`.

    Work is kept in `checkpoint` until there is a verdict, and the same call resumes from there.

    Args:
        g: The inner breakpoints, such as "0.642,0.833".
        bound: The factor to prove.
        chains: The algorithms: "all", a published set such as "paper-m3", a chain file or a list.
        output: The certificate to write; by default `[KIND-]m<m>-[weighted-][lower-]<bound>.cert.gz`.
        m: In place of `g`, the best published breakpoints for this many bands.
        blend: In place of `g`, a blend file or the name of a published blend. A blend is never refuted.
        schemes: In place of `g`, a scheme file or a published one's name. Schemes are never refuted.
        b: (LOW, HIGH), to prove the bound by `schemes` only for these b. That proves no rounding factor.
        weight: (W0, W1), for the objective (W0 + W1·b)·V.
        jobs: The number of local processes; by default one for each core.
        relaxation: "polynomial", or "interval" for the paper's method alone.
        time_limit: Seconds for the search. The final check always runs to its end.
        scheduler: The address or file of a Dask scheduler to search on. The check stays on this machine.
        check_on_cluster: Let the scheduler's workers do the check too, so that the verdict rests on them.
        max_depth: Give up, undecided, at a cell this many splits deep.
        checkpoint: The folder for unfinished work; by default `<output>.checkpoint`.
        task_log: A file for each task's time and parent, as JSON lines.
        progress: Called a few times a second.

    >>> verify("0.6586", "1.3103", "paper-m2").verdict
    'proved'
    """
    started = time.monotonic()
    if bound is None:
        raise InputError("give a bound")
    limit = exact(bound, "bound")
    require(limit > 0, "the bound must be positive")
    require(1 <= max_depth <= MAX_DEPTH, f"the depth limit must be between 1 and {MAX_DEPTH}")
    job: Job[VerifyResult]
    require(b is None or schemes is not None, "--b goes with --schemes: other proofs cover every b")
    if schemes is not None:
        refuse_beside("schemes", g=g, m=m, blend=blend, chains=chains, weight=weight)
        job = SchemesJob(
            schemes, limit, _relaxation(relaxation), max_depth, interval_of_b((0, 1) if b is None else b)
        )
    elif blend is None:
        claim = Claim("upper", load_program(chosen_g(g, m), chains), limit, weight_of(weight))
        job = PartitionJob(NlpGoal(claim, _relaxation(relaxation), max_depth), chains)
    else:
        refuse_beside("blend", g=g, m=m, chains=chains, weight=weight)
        design = load_blend(blend)
        if not add_up_in_time(design, deadline_of(started, time_limit)):
            return out_of_time(design, limit, time.monotonic() - started)
        job = BlendJob(blend, design, limit, _relaxation(relaxation), max_depth)
    return prove(
        job,
        output,
        started=started,
        jobs=jobs,
        time_limit=time_limit,
        scheduler=scheduler,
        check_on_cluster=check_on_cluster,
        checkpoint=checkpoint,
        task_log=task_log,
        progress=progress,
    )


def _relaxation(typed: str) -> Relaxation:
    name = typed.strip().lower()
    require(name in ("polynomial", "interval"), f"relaxation: {quoted(typed)} is not polynomial or interval")
    return "interval" if name == "interval" else "polynomial"
