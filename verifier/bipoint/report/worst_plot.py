"""The estimated value against b, as a picture."""

from collections.abc import Sequence
from math import nan
from typing import TYPE_CHECKING, Any

from bipoint.files.typed import FilePath
from bipoint.model.errors import require
from bipoint.report.plotting import BOUND_INK, CURVE_INK, INK, drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bipoint.climbing import Curve
    from bipoint.estimating.schemes import SchemesWorstCase
    from bipoint.nlp.tuning.worst import WorstCase

_STYLES: dict[str, dict[str, Any]] = {
    "schemes": {"label": "schemes", "color": CURVE_INK, "marker": "."},
    "nlp": {"label": "the paper's NLP", "color": INK, "linestyle": "--", "linewidth": 1},
}
# Beside schemes, the NLP's curve is cut off at least this far below their least value, so their shape shows.
_DEPTH = 0.02


def plot_worst(worst: "WorstCase | SchemesWorstCase", path: FilePath) -> None:
    """Draw the estimated value against b, and mark the highest point found.

    Args:
        worst: The result of `worst(..., curves=True)`.
        path: The picture to write, whose name ends in .png, .svg or .pdf.
    """
    require(bool(getattr(worst, "curves", ())), "there is nothing to plot: call worst with curves=True")
    with drawing(path, 7, 4.2, layout="constrained") as figure:
        axes = figure.subplots()
        for curve in worst.curves:
            axes.plot(
                curve.b, [nan if value is None else value for value in curve.values], **_STYLES[curve.method]
            )
            if unbounded := [b for b, value in zip(curve.b, curve.values, strict=True) if value is None]:
                top = [0.97] * len(unbounded)
                axes.plot(
                    unbounded,
                    top,
                    "^",
                    transform=axes.get_xaxis_transform(),
                    color=BOUND_INK,
                    label="unbounded",
                )
        if worst.value is not None:
            rising = any(peak.no_known_bound for peak in getattr(worst, "ranges", ()))
            label = f"{worst.value:.6f} at b = {worst.b:.4g}" + ", with no known bound" * rising
            axes.plot(worst.b, worst.value, "o", color=BOUND_INK, label=label)
        _zoom_to_schemes(axes, worst.curves)
        weighted = "weighted " if getattr(worst, "weight", None) else ""
        axes.set(
            xlabel="$b$", ylabel=f"estimated {weighted}value", title="The highest value found at each $b$"
        )
        axes.ticklabel_format(useOffset=False)
        axes.grid(alpha=0.3)
        axes.legend(handles=[*{line.get_label(): line for line in axes.lines}.values()])


def _zoom_to_schemes(axes: "Axes", curves: Sequence["Curve"]) -> None:
    points = [
        (curve.method, b, value) for curve in curves for b, value in zip(curve.b, curve.values, strict=True)
    ]
    if finite := [value for method, _, value in points if method == "schemes" and value is not None]:
        depth = max(_DEPTH, (max(finite) - min(finite)) / 4)
        lowest = max(min(finite) - depth, axes.get_ylim()[0])
        highest = max(value for _, _, value in points if value is not None)
        axes.set_ylim(lowest, highest + max(highest - lowest, 1e-4) / 12)
        shown = [b for _, b, value in points if value is None or value >= lowest]
        spare = max(max(shown) - min(shown), 1e-4) / 12
        axes.set_xlim(min(shown) - spare, max(shown) + spare)
