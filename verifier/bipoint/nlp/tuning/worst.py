"""The hardest instance for given breakpoints and chains, as an exact lower-bound certificate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from io import BytesIO

import numpy as np
from flint import fmpq

from bipoint.climbing import Curve, Reporter, silent
from bipoint.files.atomic import replacing
from bipoint.files.certificate_text import round_down, witness_lines, write_certificate
from bipoint.files.chain_files import ChainSet, load_program
from bipoint.files.display import readable
from bipoint.files.overwriting import require_safe_outputs
from bipoint.files.published import chosen_g
from bipoint.files.typed import FilePath, Numbers, weight_of, weight_text
from bipoint.model.errors import require
from bipoint.model.numbers import format_rational
from bipoint.nlp.landscape.ascent import Maximum, distinct
from bipoint.nlp.landscape.instance import Binding, Instance, binding_at, labelled
from bipoint.nlp.landscape.objective import decimal_places, normalised, scale_of
from bipoint.nlp.landscape.point import exact_witness, solve_point
from bipoint.nlp.landscape.tables import tables_of
from bipoint.nlp.tuning.maxima import MaximumSearch
from bipoint.proof.certificate import Claim, Witness
from bipoint.recheck.run import check
from bipoint.workers import open_workers

BOUND_PLACES = 7
STARTS_PER_BAND = 32
_FINALISTS = 3


@dataclass(frozen=True)
class LocalMaximum:
    """An estimate of the objective at a point where a local search ended."""

    value: float
    b: float
    gamma: tuple[float, ...]


@readable
@dataclass(frozen=True)
class WorstCase:
    """The checker has confirmed that the NLP's value is at least `bound`, on an instance at (`b`, `gamma`).

    `value` is that instance's ratio. As the NLP's value it is an estimate: the search may miss a harder one.
    `g` and `bound` are exact decimals or fractions; `sha256` is that of the certificate. With a `weight`
    (W0, W1), `value` and `bound` include the factor W0 + W1·b. `instance` names the entries of the
    certificate, and `failed_solves` counts the climbs that were dropped because the LP solver failed.
    If it was asked for, `curves` holds the estimated value against b.
    """

    g: tuple[str, ...]
    value: float
    b: float
    gamma: tuple[float, ...]
    bound: str
    theorem: str
    sha256: str
    maxima: tuple[LocalMaximum, ...]
    weight: tuple[str, str] | None = None
    binding: tuple[Binding, ...] = ()
    instance: Instance | None = None
    failed_solves: int = 0
    curves: tuple[Curve, ...] = ()


def worst(
    g: Numbers | None = None,
    chains: ChainSet = "all",
    output: FilePath | None = None,
    *,
    m: int | None = None,
    weight: Numbers | None = None,
    starts: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Reporter = silent,
) -> WorstCase:
    """`bipoint.worst` for one partition."""
    program, objective = load_program(chosen_g(g, m), chains), weight_of(weight)
    # Costs grow as 1/g_1, beyond what a floating-point solver can take.
    require(min(program.g, default=1) >= fmpq(1, 10**9), "the search needs breakpoints of at least 1e-9")
    require_safe_outputs({"the output": output}, {"the chain file": chains})
    with open_workers(jobs, scheduler) as workers:
        search = MaximumSearch(workers, seed, progress, normalised(objective))
        maxima = search.explore(program, starts or STARTS_PER_BAND * program.m)
        maxima = distinct([*maxima, *search.follow(program, maxima[:_FINALISTS])])
    progress("checking the instance in exact arithmetic")
    maxima = [(scale_of(objective) * value, point) for value, point in maxima]
    claim = Claim("lower", program, fmpq(0), objective)
    witness, ratio = _best_witness(claim, maxima)
    claim = replace(claim, bound=round_down(ratio, decimal_places(objective, BOUND_PLACES)))
    theorem, sha256 = _certify(claim, witness, output)
    tables, point = tables_of(program), [*map(float, witness.point)]
    b, *gamma = point
    return WorstCase(
        g=tuple(map(format_rational, program.g)),
        value=float(ratio),
        b=b,
        gamma=tuple(gamma),
        bound=format_rational(claim.bound),
        theorem=theorem,
        sha256=sha256,
        maxima=tuple(LocalMaximum(value, float(at[0]), tuple(at[1:].tolist())) for value, at in maxima),
        weight=weight_text(objective),
        binding=binding_at(tables, solve_point(tables, point)),
        instance=labelled(tables, point, np.array([*map(float, witness.distances)])),
        failed_solves=search.dropped,
    )


def _best_witness(claim: Claim, maxima: Sequence[Maximum]) -> tuple[Witness, fmpq]:
    """Rounding can tip a point over a cliff of V, such as where a set empties. Then try more digits."""
    tried = []
    for value, point in maxima[:_FINALISTS]:
        for places in (9, 12, 15):
            witness, ratio = exact_witness(claim.program, point, places)
            tried.append((witness, ratio * claim.weight_at(witness.point[0])))
            if float(tried[-1][1]) > value * (1 - 1e-8):
                return max(tried, key=lambda found: found[1])
    return max(tried, key=lambda found: found[1])


def _certify(claim: Claim, witness: Witness, output: FilePath | None) -> tuple[str, str]:
    """The theorem and the hash. `output` gets only bytes that the checker has accepted."""
    draft = BytesIO()
    write_certificate(draft, claim, witness_lines(witness))
    verdict = check(BytesIO(draft.getvalue()))
    if verdict.theorem is None or verdict.sha256 is None:
        raise RuntimeError(f"the checker rejected the instance that the search found: {verdict.reason}")
    if output is not None:
        with replacing(output) as file:
            file.write(draft.getvalue())
    return verdict.theorem, verdict.sha256
