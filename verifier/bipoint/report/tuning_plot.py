"""The estimated worst case against each breakpoint, as a picture."""

from typing import TYPE_CHECKING

from bipoint.files.typed import FilePath
from bipoint.model.errors import require
from bipoint.report.plotting import BOUND_INK, CURVE_INK, drawing

if TYPE_CHECKING:
    from bipoint.nlp.tuning.tune import Tuning


def plot_tuning(tuning: "Tuning", path: FilePath) -> None:
    """Draw the estimated worst case against each breakpoint, one to a panel.

    Args:
        tuning: The result of `tune(..., slices=True)`.
        path: The picture to write, whose name ends in .png, .svg or .pdf.
    """
    count = len(tuning.slices)
    require(count > 0, "there is nothing to plot: call tune with slices=True")
    with drawing(path, max(6.0, 1 + 3.2 * count), 4, layout="constrained") as figure:
        panels = figure.subplots(1, count, sharey=True, squeeze=False)[0]
        for band, (panel, curve, best) in enumerate(zip(panels, tuning.slices, tuning.g, strict=True), 1):
            panel.plot(curve.g, curve.values, ".-", color=CURVE_INK)
            panel.plot(float(best), tuning.value, "o", color=BOUND_INK, label=f"tuned: {best}")
            panel.set_xlabel(f"$g_{band}$")
            panel.ticklabel_format(useOffset=False)
            panel.grid(alpha=0.3)
            panel.legend(loc="upper center")
        panels[0].set_ylabel("estimated worst case")
        others = "; each panel moves one breakpoint" if count > 1 else ""
        figure.suptitle(f"m = {count + 1}: about {tuning.value:.6f} when tuned{others}")
