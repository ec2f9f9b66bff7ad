"""The cells of a proof drawn over the NLP's value, with matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bipoint.report.partition.census import Section
from bipoint.report.partition.slices import Grid, View
from bipoint.report.plotting import BOUND_INK, CURVE_INK, INK

_HATCH_INK = (0.09, 0.13, 0.17, 0.22)
COLOURS = ListedColormap(colormaps["RdYlBu_r"](np.linspace(0.2, 0.9, 256)))
# Colour follows the logarithm of the distance below the maximum, as the work lies in the last digits.
_CUSHION = 0.001


@dataclass(frozen=True)
class Panel:
    view: View
    grid: Grid
    sections: Sequence[Section]


def draw(panels: Sequence[Panel], mark: str, bound: float, quantity: str) -> Figure:
    """`mark` names the views' common point, and `quantity` what the grids hold."""
    rows = (len(panels) + 1) // 2
    figure = Figure(figsize=(10, 0.4 + 3.9 * rows), layout="constrained")
    handles: list[Artist] = [Line2D([], [], label=mark, linestyle="", **star())]
    if len(panels[0].view.axes) == 1:
        handles += _draw_curve(figure.subplots(), panels[0], bound, quantity)
    else:
        _draw_slices(figure, figure.subplots(rows, 2, squeeze=False).ravel().tolist(), panels, quantity)
    kinds = {section.kind for panel in panels for section in panel.sections}
    for kind in sorted(kinds, reverse=True):
        hatch = "////" if kind == "interval" else None
        handles.append(Patch(label=f"{kind} leaf", facecolor="white", edgecolor=INK, lw=0.5, hatch=hatch))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    return figure


def _draw_slices(figure: Figure, all_axes: list[Axes], panels: Sequence[Panel], quantity: str) -> None:
    values = np.concatenate([panel.grid.values.ravel() for panel in panels])
    # A weight may have any size, and the scale below is made for figures from 1 to 10.
    exponent = int(np.floor(np.log10(np.nanmax(values)) + 1e-6))
    values = values / 10.0**exponent
    low, top = min(np.nanmin(values), np.nanmax(values) - 0.01), np.nanmax(values) + _CUSHION

    def height(value: np.ndarray | float) -> np.ndarray:
        return -np.log(top - value)

    levels = np.linspace(height(low), height(top - _CUSHION) + 1e-9, 33)
    for axes, panel in zip(all_axes, panels, strict=True):
        view, grid = panel.view, panel.grid
        filled = axes.contourf(grid.xs, grid.ys, height(grid.values / 10.0**exponent), levels, cmap=COLOURS)
        _draw_cells(axes, panel.sections)
        axes.plot(*(view.through[axis] for axis in view.axes), clip_on=False, zorder=5, **star())
        axes.locator_params(nbins=5)
        x, y = view.axes
        axes.set(xlim=view.spans[0], ylim=view.spans[1], xlabel=axis_label(x), ylabel=axis_label(y))
        fixed = [
            f"{axis_label(i)} = {value:.3f}" for i, value in enumerate(view.through) if i not in view.axes
        ]
        scope = "Overview" if panel is panels[0] else "Near the marked point"
        axes.set_title(f"{scope}, at {', '.join(fixed)}" if 0 < len(fixed) < 3 else scope, fontsize=10)
    bar = figure.colorbar(filled, ax=all_axes, shrink=2 / len(panels), aspect=28, pad=0.02, anchor=(0, 1))
    spread = top - np.exp(-np.linspace(levels[0], levels[-1], 8))
    ticks = np.unique([np.ceil(spread[0] * 1000 - 0.01), *np.floor(spread[1:] * 1000)]) / 1000
    ticks = ticks.clip(low, None)
    bar.set_ticks([float(height(tick)) for tick in ticks], labels=[f"{tick:.3f}" for tick in ticks])
    bar.set_label(f"{quantity} (estimate)" + (f", in units of $10^{{{exponent}}}$" if exponent else ""))


def _draw_curve(axes: Axes, panel: Panel, bound: float, quantity: str) -> list[Line2D]:
    xs, values, b = panel.grid.xs, panel.grid.values[0], panel.view.through[0]
    lines = axes.plot(xs, values, color=CURVE_INK, label=f"{quantity} (estimate)")
    lines.append(axes.axhline(bound, color=BOUND_INK, linestyle="--", linewidth=1, label="bound"))
    axes.plot(b, np.interp(b, xs, values), zorder=5, **star())
    _draw_cells(axes, panel.sections, transform=axes.get_xaxis_transform())
    axes.set(xlim=(0, 1), xlabel=axis_label(0))
    return lines


def _draw_cells(axes: Axes, sections: Sequence[Section], **options: object) -> None:
    width = 0.45 if len(sections) < 600 else 0.25
    hatched = [section.polygon for section in sections if section.kind == "interval"]
    for polygons, style in (
        (hatched, {"hatch": "////", "edgecolor": _HATCH_INK, "linewidth": 0}),
        ([section.polygon for section in sections], {"edgecolor": INK, "linewidth": width}),
    ):
        cells = PolyCollection(polygons, facecolor="none", snap=False)
        cells.set(**style, **options)
        axes.add_collection(cells, autolim=False)


def star(size: float = 12) -> dict:
    return {
        "marker": "*",
        "markersize": size,
        "color": "white",
        "markeredgecolor": INK,
        "markeredgewidth": size / 15,
    }


def axis_label(axis: int) -> str:
    return rf"$\gamma_{{A_{axis + 1}}}$" if axis else "$b$"
