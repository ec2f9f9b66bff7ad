"""`bipoint barrier`: lower bounds that hold for all breakpoints."""

import shlex
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bipoint.cli import common
from bipoint.cli.signals import ignore_stop_signals, interrupt_on_stop_signals
from bipoint.cli.status import status_line
from bipoint.files.columns import aligned
from bipoint.model.errors import require

if TYPE_CHECKING:
    from flint import fmpq

    from bipoint.nlp.barrier.finding import Finding

_TestG = Annotated[str | None, typer.Option("--g", help="Also test the witness at these breakpoints.")]
_OutputForG = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write the lower-bound certificate for --g.")
]


def register(app: typer.Typer) -> None:
    group = typer.Typer(
        help="Prove lower bounds that hold for all breakpoints, in exact arithmetic.\n\n"
        "Example: bipoint barrier first-layer --json"
    )
    group.command()(layer)
    group.command()(hierarchy)
    group.command()(framework)
    group.command()(golden)
    group.command("first-layer")(first_layer)
    app.add_typer(group, name="barrier")


def layer(
    m: Annotated[int, typer.Option("--m", help="The number of bands.")],
    bound: Annotated[str, typer.Option("--bound", help="The value that no breakpoints get below.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Keep the certificate.")] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up, undecided, after this long.")
    ] = None,
    checkpoint: common.Checkpoint = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    as_json: common.Json = False,
) -> None:
    """Prove that no breakpoints take one layer below a bound. With -o, the same command resumes.

    Example: bipoint barrier layer --m 2 --bound 1.305 -o layer.cert.gz
    """
    interrupt_on_stop_signals()
    from bipoint.driver.result import Interrupted
    from bipoint.nlp.barrier.layer import layer_barrier

    with status_line() as show:
        try:
            found = layer_barrier(
                m,
                bound,
                output,
                jobs=jobs,
                scheduler=scheduler,
                time_limit=time_limit,
                checkpoint=checkpoint,
                progress=show,
            )
        except Interrupted as interruption:
            found = interruption.result
        ignore_stop_signals()
    effort, verify = f"{found.cells:,} cells, {found.seconds:.1f} s", None
    if found.theorem:
        lines = [f"proved: at m = {m} no breakpoints get below {found.bound} ({effort})"]
        lines += [textwrap.fill(found.theorem, 100)]
        if found.path:
            lines += [f"certificate: {found.path}", f"SHA-256: {found.sha256}"]
    else:
        lines = [f"undecided ({effort}): {found.reason}"]
        if found.g is not None:
            verify = shlex.join(["bipoint", "verify", "--g", ",".join(found.g), "--bound", found.bound])
            lines.append(f"Try a lower bound. To settle this one there: {verify}")
    fields = {name: str(value) if isinstance(value, Path) else value for name, value in asdict(found).items()}
    common.emit(as_json, fields | {"verify": verify}, "\n".join(lines))
    raise typer.Exit(0 if found.proved else common.UNDECIDED)


def hierarchy(g: _TestG = None, output: _OutputForG = None, as_json: common.Json = False) -> None:
    """No layer, no breakpoints and no blend get below 1.29586.

    Example: bipoint barrier hierarchy --g 0.642,0.833 -o lower.cert.gz
    """
    from bipoint.model.numbers import format_rational
    from bipoint.nlp.barrier.hierarchy import PUBLISHED_BOUND, hierarchy_barrier

    found = hierarchy_barrier(g, output)
    b = format_rational(found.populations.b)
    levels, sizes = (
        list(map(format_rational, row)) for row in (found.populations.levels, found.populations.sizes)
    )
    ratios, blend_ratios = _by_grouping(found.ratios), _by_grouping(found.blend_ratios)
    details = [
        f"Populations, with b = {b}:",
        *_table(("g(i)", *levels), [("γ", *sizes)]),
        "",
        f"The exact ratios run from {min(ratios.values())} to {max(ratios.values())}, rounded down.",
        f"Those of the one instance for blends are at least {min(blend_ratios.values(), default=0)}.",
        "The bound covers SR and all of ALG_m, the algorithms that open from both A1 and B1 included.",
        "The step from these witnesses to every m, g and blend is proved in docs/proof/10-lower-bounds.md.",
    ]
    if output is not None and found.valid:
        details.append(f"Wrote {output}")
    fields = {"b": b, "levels": levels, "sizes": sizes, "ratios": ratios, "blend_ratios": blend_ratios}
    headline = f"No layer, no breakpoints and no blend let the NLP prove less than {PUBLISHED_BOUND}."
    _show(as_json, found, fields, headline, details)


def framework(g: _TestG = None, output: _OutputForG = None, as_json: common.Json = False) -> None:
    """The paper's barrier: no layer and no breakpoints get below 1.2943.

    Example: bipoint barrier framework --g 0.642,0.833 -o lower.cert.gz
    """
    from bipoint.model.numbers import format_rational
    from bipoint.nlp.barrier.framework import framework_barrier

    found = framework_barrier(g, output)
    b, gamma = format_rational(found.b), format_rational(found.gamma)
    distances = [format_rational(distance) for distance in found.distances]
    missing = [str(edge) for edge in found.missing]
    fields = {
        "ratio": str(found.ratio),
        "b": b,
        "gamma": gamma,
        "distances": distances,
        "algorithms": found.algorithms,
        "missing": missing,
        "printed_ratio": str(found.printed_ratio),
    }
    rows = zip(("B2", "C1", "C2"), distances[0::2], distances[1::2], strict=True)
    cover = f"all but {', '.join(missing)}" if missing else "every one that exists anywhere"
    details = [
        f"Witness: g(i) = 1, b = {b}, γ_A2 = γ_C2 = {gamma}, ratio {float(found.ratio):.9f}",
        *_table(("nearest in F2", "D1", "D2"), list(rows)),
        "",
        f"Of the {found.algorithms} valid algorithms on these sets, the paper's chains hold {cover}.",
        f"The figures printed in the paper reach only {float(found.printed_ratio):.6f}.",
        "The step from these four sets to every layer is a short argument: see docs/barriers.md.",
    ]
    if output is not None and found.valid:
        details.append(f"Wrote {output}")
    headline = f"At every layer and for all breakpoints, the NLP's value is at least {_bound(found)}."
    _show(as_json, found, fields, headline, details)


def golden(
    k: Annotated[
        str | None,
        typer.Option("--k", metavar="K,...", show_default="5,10,20,50,100,1000", help="Solve B(k) for each."),
    ] = None,
    extra: Annotated[int, typer.Option(min=0, help="Let the optimum open this many more than k.")] = 0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write B(k), for one --k, as a CSV for `round`.")
    ] = None,
    as_json: common.Json = False,
) -> None:
    """No rounding of bi-point solutions beats the square root of the golden ratio.

    Example: bipoint barrier golden --k 20 -o golden.csv
    """
    from bipoint.files.typed import located
    from bipoint.model.numbers import parse_integer
    from bipoint.nlp.barrier.golden import DEFAULT_KS, golden_barrier

    with located("--k"):
        ks = DEFAULT_KS if k is None else [parse_integer(word.strip()) for word in k.split(",")]
    require(output is None or len(ks) == 1, "-o writes one instance: give a single --k")
    command = None if output is None else _export(ks[0], output)
    found = golden_barrier(ks, extra)
    fields = {
        "extreme_points": [
            {"shares": [float(share) for share in point.shares], "cost": float(point.cost)}
            for point in found.extreme_points
        ],
        "extra": extra,
        "instances": [
            {
                "k": gap.k,
                "sizes": gap.sizes,
                "opened": gap.opened,
                "optimum": float(gap.optimum),
                "bipoint_cost": float(gap.bipoint_cost),
                "ratio": float(gap.ratio),
            }
            for gap in found.gaps
        ],
        "round_command": command,
    }
    points = [
        [*(f"{float(share):.6f}" for share in point.shares), point.cost.ball().str(15)]
        for point in found.extreme_points
    ]
    gaps = [
        [
            str(gap.k),
            *(", ".join(map(str, counts)) for counts in (gap.sizes, gap.opened)),
            *(f"{float(number):.6f}" for number in (gap.optimum, gap.bipoint_cost, gap.ratio)),
        ]
        for gap in found.gaps
    ]
    details = [
        "Extreme points:",
        *_table(("x_A", "x_B", "x_C", "cost"), points),
        "",
        f"The exact optimum of B(k) with k{f' + {extra}' if extra else ''} facilities:",
        *_table(("k", "|A|, |B|, |C|", "opened", "optimum", "bi-point cost", "ratio"), gaps),
        "",
        "This command evaluates only these points and instances. That no rounding beats √φ is proved in",
        "Coq, with nothing taken from the paper on trust: `make formal` checks no_rounding_below_golden.",
    ]
    if command is not None:
        details += ["", f"Wrote {output}. To round its bi-point solution:", command]
    _show(as_json, found, fields, f"The integrality gap of B(k) tends to √φ > {_bound(found)}.", details)


def first_layer(as_json: common.Json = False) -> None:
    """With m=1 the NLP cannot prove less than (1+√3)/2.

    Example: bipoint barrier first-layer --json
    """
    from bipoint.nlp.barrier.first_layer import first_layer_barrier

    found = first_layer_barrier()
    costs = [(cost.algorithm, float(cost.limit), float(cost.slope)) for cost in found.costs]
    rows = [(name, f"{limit:.6f}" + (f" − {-slope:.6f}/γ" if slope else "")) for name, limit, slope in costs]
    fields = {"costs": [{"algorithm": name, "limit": limit, "slope": slope} for name, limit, slope in costs]}
    details = ["Costs at the paper's point, for γ = γ_A1 ≥ 1:", *_table(("(p_A, p_B, p_C)", "cost"), rows)]
    _show(as_json, found, fields, f"For m=1 the NLP's value is at least (1+√3)/2 > {_bound(found)}.", details)


def _export(k: int, path: Path) -> str:
    """Write B(k), and return the command that rounds it."""
    from bipoint.nlp.barrier.golden_instance import golden_instance

    instance = golden_instance(k)
    instance.save(path)
    f1, f2 = (",".join(instance.facility_names[i] for i in chosen) for chosen in (instance.f1, instance.f2))
    name = f"./{path}" if str(path).startswith("-") else str(path)
    return shlex.join(["bipoint", "round", name, "--k", str(k), "--f1", f1, "--f2", f2])


def _bound(found: "Finding") -> str:
    from bipoint.model.numbers import format_rational

    return format_rational(found.bound)


def _by_grouping(ratios: Mapping[tuple[int, ...], "fmpq"]) -> dict[str, str]:
    from bipoint.files.certificate_text import round_down
    from bipoint.model.numbers import format_rational

    return {"+".join(map(str, way)): format_rational(round_down(ratio, 9)) for way, ratio in ratios.items()}


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    return ["  " + line for line in aligned([header, *rows], gap=3)]


def _show(
    as_json: bool, found: "Finding", fields: Mapping[str, object], headline: str, details: Sequence[str]
) -> None:
    verdict = "valid" if found.valid else "invalid"
    checks = [f"  {'ok' if holds else 'FAILS':5} {statement}" for statement, holds in found.checks.items()]
    lines = [f"{verdict}: {headline if found.valid else 'a check fails.'}", *checks, "", *details]
    summary = {"verdict": verdict, "bound": _bound(found), "checks": found.checks}
    common.emit(as_json, {**summary, **fields}, "\n".join(lines))
    if not found.valid:
        raise typer.Exit(common.REJECTED)
