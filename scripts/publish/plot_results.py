"""Draw the README's picture from the published certificates' claims and the barriers.

python scripts/publish/plot_results.py docs/images/results.png
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import bipoint
from bipoint.files.scheme_files import bands_of
from bipoint.proof.certificate import AnyClaim, LayerClaim
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines
from bipoint.report.plotting import default_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CERTIFICATES = Path(__file__).resolve().parents[2] / "certificates"
PAPER = {2: 1.3103, 3: 1.3064}


def claims() -> Iterator[AnyClaim]:
    for path in sorted(CERTIFICATES.glob("*.cert.gz")):
        with open(path, "rb") as file:
            yield read_claim(Lines(file))


def brackets(floor: float) -> dict[int, tuple[float, float]]:
    """For each m, the best bounds on its NLP over all g. `floor` holds for every m."""
    lower: dict[int, float] = {}
    upper: dict[int, float] = {}
    for claim in claims():
        bound = float(claim.bound)
        if isinstance(claim, LayerClaim):
            lower[claim.m] = max(bound, lower.get(claim.m, floor))
        elif claim.kind == "upper" and not claim.weight:
            upper[claim.program.m] = min(bound, upper.get(claim.program.m, bound))
    return {m: (lower.get(m, floor), upper[m]) for m in sorted(upper)}


def draw() -> "Figure":
    from matplotlib.figure import Figure

    hierarchy, framework = float(bipoint.hierarchy_barrier().bound), float(bipoint.framework_barrier().bound)
    golden, found = float(bipoint.golden_barrier().bound), brackets(hierarchy)
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[7, 1])
    for m, (low, high) in found.items():
        (ours,) = top.plot([m, m], [low, high], "_-", color="C0", linewidth=4, markersize=16)
        ours.set_solid_capstyle("butt")
        top.annotate(f"{high:g}", (m, high), (12, -4), textcoords="offset points", color="C0")
    (theirs,) = top.plot(list(PAPER), list(PAPER.values()), "o", color="C1", fillstyle="none", markersize=8)
    blends = [claim for claim in claims() if claim.kind == "blend"]
    (blended,) = top.plot(
        [claim.m for claim in blends], [float(claim.bound) for claim in blends], "D", color="C2"
    )
    for claim in blends:
        text, place = f"{float(claim.bound):g}, {len(claim.parts)} parts", (claim.m, float(claim.bound))
        top.annotate(text, place, (8, -4), textcoords="offset points", color="C2")
    schemes = [(bands_of(claim), float(claim.bound)) for claim in claims() if claim.kind == "schemes"]
    (by_schemes,) = top.plot(*zip(*schemes, strict=True), "*", color="C3", markersize=11)
    for place in schemes:
        top.annotate(f"{place[1]:g}", place, (8, -4), textcoords="offset points", color="C3")
    labels = [
        "the paper's bound",
        "one partition at its best g",
        "a blend",
        "schemes, with k + c·t facilities",
    ]
    top.legend([theirs, ours, blended, by_schemes], labels, frameon=False)
    for axes, height, style, text in (
        (top, hierarchy, "-", "no partition or blend gets below this"),
        (top, framework, "--", "the paper's barrier"),
        (bottom, golden, ":", "√φ: no rounding gets below this"),
    ):
        axes.axhline(height, color="0.3", linestyle=style, linewidth=1)
        # The left of the paper's barrier is taken by the schemes.
        left = min(found) + (1.5 if style == "--" else -0.2)
        axes.annotate(text, (left, height), (0, 3), textcoords="offset points", color="0.3")
    top.set(
        ylabel="bi-point rounding factor",
        ylim=(min(bound for _, bound in schemes) - 0.001, max(PAPER.values()) + 0.001),
    )
    top.tick_params(bottom=False)
    top.spines[["top", "right", "bottom"]].set_visible(False)
    bottom.spines[["top", "right"]].set_visible(False)
    bottom.set(xlabel="m", xticks=list(found), xlim=(min(found) - 0.3, max(found) + 0.5))
    bottom.set(yticks=[round(golden, 3)], ylim=(golden - 0.001, golden + 0.0016))
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    with default_settings():
        draw().savefig(parser.parse_args().output, dpi=110)
