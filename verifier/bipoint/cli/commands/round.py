"""`bipoint round`: the rounding algorithms on a k-median instance."""

import sys
import warnings
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli import common
from bipoint.files.columns import abridged, aligned
from bipoint.files.display import counted
from bipoint.rounding import DEFAULT_EPSILON, FORMATS, as_listed
from bipoint.rounding.formats import HOW_FILES_ARE_READ

if TYPE_CHECKING:
    from bipoint.rounding.result import Outcome, ProvedRun, Reading, Rounding, SchemeRuns


_COLUMNS_HOLD = {
    "points": "coordinates",
    "tsplib": "section",
    "latlon": "latitude, longitude",
    "distances": "distances to facilities",
    "condensed": "distances of pairs",
    "long": "client, facility, distance",
    "edges": "ends, length",
}


def register(app: typer.Typer) -> None:
    app.command("round", epilog=HOW_FILES_ARE_READ)(round_instance)


def round_instance(
    file: Annotated[
        Path, typer.Argument(help="A table of points, distances or edges, a TSPLIB file, or a pmed file.")
    ],
    k: Annotated[
        int | None, typer.Option("--k", show_default="a pmed file's p", help="How many facilities to open.")
    ] = None,
    f1: Annotated[
        str | None,
        typer.Option("--f1", metavar="NAMES", help="Your own F1: at most k facilities, as in 3,8."),
    ] = None,
    f2: Annotated[
        str | None, typer.Option("--f2", metavar="NAMES", help="Your own F2: at least k facilities.")
    ] = None,
    file_format: Annotated[str, typer.Option("--format", help=f"One of {', '.join(FORMATS)}.")] = "auto",
    columns: Annotated[
        str | None,
        typer.Option(
            "--columns",
            metavar="COLUMNS",
            help="The coordinates, as in x,y or 2-9, or with --format the distances. Others are ignored.",
        ),
    ] = None,
    names: Annotated[
        str | None, typer.Option("--names", metavar="COLUMN", help="The column that names the rows.")
    ] = None,
    weights: Annotated[
        str | None, typer.Option("--weights", metavar="COLUMN", help="The column that weighs the clients.")
    ] = None,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Whether the first line holds titles.")
    ] = None,
    skip: Annotated[
        str | None, typer.Option("--skip", metavar="LINES", help="Lines to leave out, as in 1,12.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option("--encoding", metavar="NAME", help="The file's code page, such as cp1250.")
    ] = None,
    g: common.GUnlessM = None,
    m: common.M = None,
    chains: common.Chains = "all",
    blend: Annotated[
        str | None,
        typer.Option("--blend", metavar="BLEND", help="Run every part of a published blend or a blend file."),
    ] = None,
    schemes: Annotated[
        str | None,
        typer.Option(
            "--schemes",
            metavar="FILE",
            help="Also run the schemes for the instance's b, of a scheme file or a published one's name, and "
            "the theorem's deterministic algorithm for them. "
            "They use their own breakpoints; --g, --m, --blend and --chains are for the other algorithms.",
        ),
    ] = None,
    epsilon: Annotated[
        str,
        typer.Option(
            "--epsilon",
            help="The loss allowed to SR and the theorem's algorithm; a smaller one may open more.",
        ),
    ] = DEFAULT_EPSILON,
    allow_extra: Annotated[
        bool,
        typer.Option(
            "--allow-extra", help="Let SR or the theorem's algorithm win with more than k facilities."
        ),
    ] = False,
    seed: Annotated[int, typer.Option("--seed", help="Fixes the random choices.")] = 0,
    as_json: common.Json = False,
) -> None:
    """Run the rounding algorithms on a k-median instance, and show each beside the model's bound.

    Without --g, --m or --blend, the breakpoints are those of --m 3.

    Example: bipoint round docs/towns.csv --k 3 --f1 a,d --f2 a,c,e,f
    """
    from bipoint.rounding.solve import round_file

    # The result carries the same warnings, without Python's decoration.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        result = round_file(
            file,
            k,
            format=file_format,
            columns=columns,
            names=names,
            weights=weights,
            header=header,
            skip=skip,
            encoding=encoding,
            m=m,
            f1=f1,
            f2=f2,
            g=g,
            chains=chains,
            blend=blend,
            schemes=schemes,
            epsilon=epsilon,
            seed=seed,
            allow_extra=allow_extra,
        )
    for message in result.warnings:
        print("warning:", message, file=sys.stderr)
    common.emit(as_json, asdict(result) if as_json else {}, "\n".join(_describe(result)))


def _describe(result: "Rounding") -> Iterable[str]:
    yield from _reading(result.reading)
    yield ""
    yield f"Bi-point solution for k = {result.k}: cost {result.bipoint_cost:.8g} (costs are estimates)"
    yield f"  F1: {len(result.f1)} facilities, cost {result.f1_cost:.8g}"
    yield f"  F2: {len(result.f2)} facilities, cost {result.f2_cost:.8g}"
    if result.gamma is None:
        yield f"  b = {result.b:g}, gamma undefined: F1 and F2 have k facilities each; nothing to round"
    elif result.parts:
        yield f"  b = {result.b:.6g}"
        for part in result.parts:
            yield f"  part {part.number}: g = {','.join(part.g) or 'none'}, gamma = {_gamma(part.gamma)}"
    else:
        yield f"  b = {result.b:.6g}, gamma = {_gamma(result.gamma)}"
        yield "  sizes: " + ", ".join(f"{name} {size}" for name, size in result.set_sizes.items())
    yield ""
    yield from _table([*_shown(result), result.star])
    if result.parts:
        yield f"Each part's cheapest run is shown; --json has all {len(result.algorithms)}."
    if result.schemes:
        yield ""
        yield from _schemes(result.schemes, result)
    yield ""
    yield f"SR: cost {result.star.cost:.8g} with {len(result.star.facilities)} facilities"
    yield f"Best: cost {result.cost:.8g} with {len(result.facilities)} facilities, by {result.algorithm}"
    if result.bipoint_cost > 0:
        yield f"  {result.cost / result.bipoint_cost:.4f} times the bi-point cost"
    yield "  facilities: " + ", ".join(map(as_listed, result.facilities))
    yield ""
    if result.metric is False:
        yield "The distances are not a metric: the bounds and the proved factor do not apply."
    else:
        if result.parts:
            yield "A blend's value is an estimate until `bipoint verify --blend` proves a factor for it."
        yield f"A proved factor, times 1 + {result.epsilon:g}, is for the expected cost of the best of both:"
        yield f"SR, with up to {result.star_limit} facilities, and the others, with {result.k}."
        if result.schemes and result.schemes.runs:
            yield "A factor proved for schemes covers the theorem's algorithm, and not their runs within k."


def _schemes(schemes: "SchemeRuns", result: "Rounding") -> Iterable[str]:
    if schemes.range is None:
        yield f"No range of the scheme file holds b = {result.b:.6g}, so no scheme ran."
        return
    yield f"Schemes for {' <= b <= '.join(schemes.range)}, with g = {','.join(schemes.g) or 'none'}"
    if schemes.runs:
        rows = [
            (run.name, str(len(run.facilities)), f"{run.cost:.8g}", str(run.draws)) for run in schemes.runs
        ]
        yield from aligned([("scheme", "opens", "least cost", "draws"), *rows], figures=True)
    for name in schemes.skipped:
        yield f"{name} is skipped: these sets hold more than k = {result.k} facilities."
    yield ""
    if schemes.proved:
        yield from _proved(schemes.proved, result)
    else:
        yield f"No scheme has a policy within k = {result.k}, so the theorem's algorithm did not run."


def _proved(run: "ProvedRun", result: "Rounding") -> Iterable[str]:
    yield f"The theorem's algorithm: cost {run.cost:.8g} with {len(run.facilities)} facilities, by {run.name}"
    steps = f", before {counted(run.steps, 'pair step')}" if run.steps else ""
    yield f"  the least bound of a policy: {run.bound:.8g}{steps}"
    yield f"  facilities allowed: k + c*t = {run.limit}, with c = {run.c} and t = {run.t}"
    if result.metric is not False:
        yield f"  cost allowed: (T + 1/t) times the bi-point cost = {run.cost_limit:.8g}"
    if run.published:
        yield f"  T = {run.factor} is the published bound of this scheme file."
    else:
        yield f"  T = {run.factor} is for this instance only: that bound over the bi-point cost, or 1."
    yield "  facilities: " + ", ".join(map(as_listed, run.facilities))


def _gamma(gamma: tuple[float, ...] | None) -> str:
    return ",".join(f"{value:.6g}" for value in gamma or ()) or "none (m = 1)"


def _shown(result: "Rounding") -> list["Outcome"]:
    if result.parts is None:
        return list(result.algorithms)
    cheapest: dict[int | None, Outcome] = {}
    for run in result.algorithms:
        cheapest.setdefault(run.part, run)
    return list(cheapest.values())


def _reading(reading: "Reading") -> Iterable[str]:
    clients = counted(reading.clients, "client")
    facilities = "1 facility" if reading.facilities == 1 else f"{reading.facilities} facilities"
    yield f"Read {clients} and {facilities} in the format {reading.format} (distances: {reading.distance})"
    if reading.columns:
        yield f"  {_COLUMNS_HOLD[reading.format]}: {_titles(reading.columns)}"
    if reading.format not in ("long", "edges"):
        yield f"  names: {reading.names or 'by number'}"
    yield f"  weights: {reading.weights or '1 each'}"
    if reading.ignored:
        yield f"  ignored: {_titles(reading.ignored)}"


def _titles(columns: Iterable[str]) -> str:
    return abridged([as_listed(title) for title in columns])


def _table(runs: list["Outcome"]) -> Iterable[str]:
    rows = [("algorithm", "opens", "cost", "bound on the mean")]
    for run in runs:
        name = run.name if run.in_nlp else f"{run.name} *"
        rows.append((name, str(len(run.facilities)), f"{run.cost:.8g}", f"{run.bound:.8g}"))
    yield from aligned(rows, figures=True)
    if not all(run.in_nlp for run in runs):
        yield "* not a constraint of the verifier's program"
