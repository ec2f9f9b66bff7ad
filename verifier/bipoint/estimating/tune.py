"""`tune`: from the user's request to the search of the method that it asks for."""

from pathlib import Path
from typing import Unpack, overload

from bipoint.climbing import Reporter, silent, validate_effort
from bipoint.estimating.options import Options
from bipoint.estimating.scheme_tuning import SchemesTuning, tune_schemes
from bipoint.files.chain_files import ChainSet
from bipoint.files.options import refuse_beside
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.scheme_files import load_schemes
from bipoint.files.typed import FilePath, Numbers
from bipoint.model.errors import InputError, require
from bipoint.nlp.tuning import tune as partition
from bipoint.workers import open_workers


@overload
def tune(
    m: int | None = ...,
    g: Numbers | None = ...,
    chains: ChainSet = ...,
    *,
    slices: bool = ...,
    **options: Unpack[Options],
) -> partition.Tuning: ...
@overload
def tune(*, schemes: FilePath, output: FilePath, **options: Unpack[Options]) -> SchemesTuning: ...
@overload
def tune(
    m: int | None,
    g: Numbers | None,
    chains: ChainSet,
    *,
    schemes: FilePath | None,
    output: FilePath | None,
    slices: bool,
    **options: Unpack[Options],
) -> partition.Tuning | SchemesTuning: ...
def tune(
    m: int | None = None,
    g: Numbers | None = None,
    chains: ChainSet = "all",
    *,
    schemes: FilePath | None = None,
    output: FilePath | None = None,
    weight: Numbers | None = None,
    starts: int | None = None,
    seed: int = 0,
    slices: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Reporter = silent,
) -> partition.Tuning | SchemesTuning:
    """Estimate the breakpoints that make the worst case least: a local minimum, at 4 decimals.

    Until it ends, its work is kept in `tune-m<m>-*.checkpoint` in the current directory, or for schemes
    beside `output`, and the same call resumes from there.

    Args:
        m: The number of bands, to start from evenly spaced breakpoints.
        g: The inner breakpoints to start from, as a list or as text such as "0.6,0.8".
        chains: `all`, a bundled set's name, a chain file, or a list of chains.
        schemes: In place of `m` and `g`, a scheme file or a published one's name. Each range's breakpoints,
            coins, knots and borders are tuned, to 3 decimals, and change only if a survey finds that better.
        output: With `schemes`, the scheme file to write.
        weight: (W0, W1), to make the objective (W0 + W1·b)·V.
        starts: The number of local searches in each search for maxima; 16m by default, or 12 a scheme.
        seed: The seed of their starting points.
        slices: Whether to add the data for `plot_tuning`.
        jobs: The number of processes; by default all cores.
        scheduler: The address or file of a Dask scheduler, whose workers then search.
        progress: Called with a line of text as the search goes on.

    >>> tune(2).bound_to_try
    '1.3103'
    """
    validate_effort(starts, seed)
    if schemes is None:
        require(output is None, "--output goes with --schemes: tuned breakpoints need no file")
        return partition.tune(
            m,
            g,
            chains,
            weight=weight,
            starts=starts,
            seed=seed,
            slices=slices,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    refuse_beside("schemes", g=g, m=m, chains=chains, weight=weight)
    require(not slices, "--schemes cannot be combined with --plot, which draws the slices of one partition")
    plan = load_schemes(schemes)
    if output is None:
        raise InputError("give the scheme file to write, as in -o tuned.schemes")
    require_safe_outputs({"the output": output}, {"the scheme file": schemes})
    with open_workers(jobs, scheduler) as workers:
        return tune_schemes(plan, Path(output), workers, starts, seed, progress)
