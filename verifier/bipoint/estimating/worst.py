"""`worst`: from the user's request to the search of the method that it asks for."""

from dataclasses import replace
from typing import Unpack, overload

from bipoint.climbing import Reporter, silent, validate_effort
from bipoint.estimating.blend import BlendWorstCase, worst_of_blend
from bipoint.estimating.curves import partition_curve
from bipoint.estimating.options import Options
from bipoint.estimating.schemes import SchemesWorstCase, load_ranges, worst_of_schemes
from bipoint.files.blend_files import load_blend
from bipoint.files.chain_files import ChainSet, load_program
from bipoint.files.options import refuse_beside
from bipoint.files.typed import FilePath, Numbers, weight_of
from bipoint.model.errors import require
from bipoint.nlp.tuning import worst as partition
from bipoint.workers import open_workers


@overload
def worst(
    g: Numbers | None = ...,
    chains: ChainSet = ...,
    output: FilePath | None = ...,
    *,
    m: int | None = ...,
    blend: None = ...,
    schemes: None = ...,
    curves: bool = ...,
    **options: Unpack[Options],
) -> partition.WorstCase: ...
@overload
def worst(*, blend: FilePath, schemes: None = ..., **options: Unpack[Options]) -> BlendWorstCase: ...
@overload
def worst(
    *, schemes: FilePath, b: Numbers | None = ..., curves: bool = ..., **options: Unpack[Options]
) -> SchemesWorstCase: ...
@overload
def worst(
    g: Numbers | None,
    chains: ChainSet,
    output: FilePath | None,
    *,
    m: int | None,
    blend: FilePath | None,
    schemes: FilePath | None,
    b: Numbers | None = ...,
    curves: bool = ...,
    **options: Unpack[Options],
) -> partition.WorstCase | BlendWorstCase | SchemesWorstCase: ...
def worst(
    g: Numbers | None = None,
    chains: ChainSet = "all",
    output: FilePath | None = None,
    *,
    m: int | None = None,
    blend: FilePath | None = None,
    schemes: FilePath | None = None,
    b: Numbers | None = None,
    curves: bool = False,
    weight: Numbers | None = None,
    starts: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Reporter = silent,
) -> partition.WorstCase | BlendWorstCase | SchemesWorstCase:
    """Search for the hardest instance. That of one partition is certified as an exact lower bound.

    Args:
        g: The inner breakpoints, as a list or as text such as "0.642,0.833".
        chains: `all`, a bundled set's name, a chain file, or a list of chains.
        output: Where to keep the certificate, which goes through the checker in any case.
        m: In place of `g`, the best published breakpoints for this many bands.
        blend: In place of `g`, a blend file or a published one's name, to find each part's tightest point.
        schemes: In place of `g`, a scheme file or a published one's name, to estimate its value.
        b: With `schemes`, (LOW, HIGH), to search those b only, as `verify` would prove them.
        curves: Whether to add the value against b, for `plot_worst`. A blend has no such curve.
        weight: (W0, W1), to make the objective (W0 + W1·b)·V.
        starts: The number of local searches: by default 32m, 16m in a part, or 12 a scheme in a range.
        seed: The seed of their starting points.
        jobs: The number of processes; by default all cores.
        scheduler: The address or file of a Dask scheduler, whose workers then search.
        progress: Called with a line of text as the search goes on.

    >>> worst("0.6586").bound
    '1.3101888'
    """
    validate_effort(starts, seed)
    if schemes is not None:
        refuse_beside("schemes", g=g, m=m, blend=blend, chains=chains, weight=weight)
        _refuse_output("schemes", output)
        ranges = load_ranges(schemes, b)
        with open_workers(jobs, scheduler) as workers:
            return worst_of_schemes(schemes, ranges, workers, starts, seed, progress, curves)
    require(b is None, "--b goes with --schemes: only a scheme file is proved for some b alone")
    if blend is not None:
        refuse_beside("blend", g=g, m=m, chains=chains, weight=weight)
        _refuse_output("blend", output)
        require(not curves, "--blend cannot be combined with --plot: `bipoint report` draws a proved blend")
        design = load_blend(blend)
        with open_workers(jobs, scheduler) as workers:
            return worst_of_blend(design, workers, starts, seed, progress)
    found = partition.worst(
        g,
        chains,
        output,
        m=m,
        weight=weight,
        starts=starts,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
    )
    if not curves:
        return found
    with open_workers(jobs, scheduler) as workers:
        program = load_program(found.g, chains)
        curve, dropped = partition_curve(program, weight_of(weight), found, workers, seed, progress)
    return replace(found, curves=(curve,), failed_solves=found.failed_solves + dropped)


def _refuse_output(option: str, output: FilePath | None) -> None:
    require(output is None, f"--{option} cannot be combined with --output: an estimate has no certificate")
