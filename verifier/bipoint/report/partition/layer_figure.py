"""The cells of a layer's certificate, drawn over the breakpoints."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bipoint.report.partition.census import Section
from bipoint.report.partition.figure import COLOURS, star
from bipoint.report.partition.slices import View
from bipoint.report.plotting import INK

# Floating point cannot draw a narrower cell.
_THINNEST = 1e-12


def draw_boxes(views: Sequence[View], sections: Sequence[Sequence[Section]]) -> Figure:
    """Two views to a row. With one breakpoint, a cell is a bar as high as it is wide."""
    rows, flat = len(views) // 2, len(views[0].axes) == 1
    figure = Figure(figsize=(10, 0.4 + 3.9 * rows), layout="constrained")
    all_axes = figure.subplots(rows, 2, squeeze=False).ravel().tolist()
    # Each cell's width is taken from the full view, as the closer one cuts some cells off.
    narrowest = min((_width(part, flat) for shown in sections[0::2] for part in shown), default=1.0)
    colours = LogNorm(min(narrowest, 0.1), 1)
    for index, (axes, view, shown) in enumerate(zip(all_axes, views, sections, strict=True)):
        polygons, widths = [part.polygon for part in shown], [_width(part, flat) for part in shown]
        marked = [view.through[axis] for axis in view.axes]
        if flat:
            polygons = [_bar(part, narrowest / 3) for part in shown]
            axes.set(yscale="log", ylim=(narrowest / 3, 1), ylabel="width of the cell")
            marked.append(narrowest)
        else:
            axes.set(ylim=view.spans[1], ylabel=f"$g_{view.axes[1] + 1}$")
        cells = PolyCollection(polygons, cmap=COLOURS.reversed(), norm=colours, edgecolor=INK, linewidth=0.3)
        cells.set_array(widths)
        axes.add_collection(cells, autolim=False)
        axes.plot(*marked, zorder=5, **star())
        axes.locator_params(axis="x", nbins=5)
        axes.set(xlim=view.spans[0], xlabel=f"$g_{view.axes[0] + 1}$")
        axes.set_title("Near the marked point" if index % 2 else "Overview", fontsize=10)
    if not flat:
        figure.colorbar(cells, ax=all_axes, shrink=1 / rows, pad=0.02, anchor=(0, 1), label="width in view")
    legend = [Line2D([], [], label="the deepest leaf", linestyle="", **star())]
    figure.legend(handles=legend, loc="outside lower center", frameon=False)
    return figure


def _width(section: Section, flat: bool) -> float:
    return max(float(np.ptp(section.polygon, axis=0)[: 1 if flat else 2].max()), _THINNEST)


def _bar(section: Section, floor: float) -> list[tuple[float, float]]:
    left, right = min(section.polygon)[0], max(section.polygon)[0]
    height = _width(section, flat=True)
    return [(left, floor), (right, floor), (right, height), (left, height)]
