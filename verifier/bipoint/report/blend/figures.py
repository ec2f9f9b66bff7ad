"""The three pictures of a blend: its parts, its glue, and its trees.

Margins are fixed and labels are plain text, as matplotlib's layout and its mathematics take seconds.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil, sqrt

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bipoint.model.sets import B
from bipoint.nlp.landscape.tables import Floats
from bipoint.proof.certificate import Part
from bipoint.report.blend.glue import Glue, along_h
from bipoint.report.partition.census import Section
from bipoint.report.partition.figure import COLOURS, axis_label, star
from bipoint.report.partition.slices import View
from bipoint.report.plotting import BOUND_INK, INK

_DPI = 130
_MOST_COLUMNS = 5


def _colours(count: int) -> Floats:
    """Pale enough for a black line to show on them."""
    return 0.4 + 0.6 * colormaps["viridis"](np.linspace(0.1, 0.92, count))


def draw_parts(parts: Sequence[Part], cells: Sequence[int]) -> Figure:
    numbers, colours = np.arange(1, len(parts) + 1), _colours(len(parts))
    height = 1 + min(0.33 * len(parts), 2 + 0.1 * len(parts))
    figure = Figure(figsize=(10, height), dpi=_DPI)
    figure.subplots_adjust(0.07, 0.55 / height, 0.98, 1 - 0.1 / height, wspace=0.16)
    bands, weights, sizes = figure.subplots(1, 3, sharey=True, width_ratios=(3, 1, 1))
    bands.hlines(numbers, 0, 1, colors=colours, linewidth=2)
    rows = [index for index, part in enumerate(parts) for _ in part.g]
    breakpoints = [float(value) for part in parts for value in part.g]
    bands.scatter(breakpoints, numbers[rows], 36, colours[rows], edgecolors=INK, linewidths=0.6, zorder=3)
    bands.set(
        xlim=(0, 1), ylim=(len(parts) + 0.6, 0.4), xlabel="breakpoints, among the values of h", ylabel="part"
    )
    bands.yaxis.set_major_locator(MaxNLocator(20, integer=True, min_n_ticks=1))
    for axes, values, name in (
        (weights, [float(p.weight) for p in parts], "weight"),
        (sizes, cells, "cells"),
    ):
        axes.barh(numbers, values, 0.7, color=colours)
        axes.set(xlim=(0, 1.05 * max(values) or 1), xlabel=name)
        axes.locator_params(axis="x", nbins=4)
    return figure


def draw_glue(glues: Sequence[Glue], weights: Sequence[float], bound: float) -> Figure:
    figure, colours = Figure(figsize=(10, 6.6), dpi=_DPI), _colours(len(weights))
    figure.subplots_adjust(0.09, 0.13, 0.91, 0.95, wspace=0.2, hspace=0.16)
    grid = figure.subplots(2, 2, sharex=True)
    for axes, glue in zip(grid.ravel(), glues, strict=True):
        _draw_sum(axes, glue, np.array(weights), bound, colours)
    for axes in grid[-1]:
        axes.set(xlim=(0, 1), xlabel="h")
    for axes in grid[:, 0]:
        axes.set(ylabel="weighted sum of allowances")
    steps = BoundaryNorm(np.arange(len(weights) + 1) + 0.5, len(weights))
    key = figure.colorbar(
        ScalarMappable(steps, ListedColormap(colours)), figure.add_axes((0.93, 0.13, 0.015, 0.82))
    )
    key.set_ticks(range(1, len(weights) + 1, ceil(len(weights) / 16)))
    key.minorticks_off()
    key.ax.invert_yaxis()
    key.set_label("part")
    handles, _ = grid[0, 0].get_legend_handles_labels()
    figure.legend(handles=handles, loc="lower center", ncols=len(handles), frameon=False)
    return figure


def _draw_sum(axes: Axes, glue: Glue, weights: Floats, bound: float, colours: Floats) -> None:
    h, excesses = glue.h(), weights * (along_h(glue.by_part) - bound)
    for side in (np.maximum(excesses, 0), np.minimum(excesses, 0)):
        levels = bound + np.cumsum(np.insert(side, 0, 0, axis=1), axis=1).T
        strips = [
            np.column_stack([np.concatenate([h, h[::-1]]), np.concatenate([inner, outer[::-1]])])
            for inner, outer in pairwise(levels)
        ]
        axes.add_collection(PolyCollection(strips, facecolors=colours, linewidths=0))
    sums = along_h(glue.ends)
    axes.plot(h, sums.max(axis=1), color=INK, linewidth=0.8, linestyle=":", label="greatest sum, over all h′")
    axes.plot(h, sums[:, glue.shown], color=INK, linewidth=1.2, label="sum")
    axes.axhline(bound, color=BOUND_INK, linestyle="--", linewidth=1, label="bound")
    axes.ticklabel_format(useOffset=False)
    low, high = glue.pieces[glue.shown]
    place = f"nearest in {'B' if glue.kind == B else 'C'}, h′ from {low:.4g} to {high:.4g}"
    axes.set_title(f"{'D₁' if glue.distance == 1 else 'D₂'}, {place}", fontsize=10)


def draw_trees(views: Sequence[View], sections: Sequence[Sequence[Section]]) -> Figure:
    """A panel for each part. Lengths are in inches."""
    columns = min(max(3, ceil(sqrt(len(views)))), _MOST_COLUMNS)
    rows, side = ceil(len(views) / columns), 9 / columns
    height = rows * side + 0.15
    figure, norm = Figure(figsize=(10, height), dpi=_DPI), LogNorm(1e-3, 1, clip=True)
    for index, (view, shown) in enumerate(zip(views, sections, strict=True)):
        row, column = divmod(index, columns)
        left, top = column * side + 0.55, height - row * side - 0.3
        size = side - 0.6
        axes = figure.add_axes((left / 10, (top - size) / height, size / 10, size / height))
        _draw_tree(axes, view, shown, norm)
        axes.set_title(f"part {index + 1}", fontsize=9, pad=3)
    key = figure.add_axes((0.92, 1 - (0.3 + side - 0.6) / height, 0.012, (side - 0.6) / height))
    scale = figure.colorbar(ScalarMappable(norm, COLOURS.reversed()), key, format="%g")
    scale.minorticks_off()
    scale.set_label("width in view", fontsize=8, labelpad=0)
    key.tick_params(labelsize=7)
    return figure


def _draw_tree(axes: Axes, view: View, sections: Sequence[Section], norm: LogNorm) -> None:
    polygons = [section.polygon for section in sections]
    colours = COLOURS.reversed()(norm([max(p)[0] - min(p)[0] for p in polygons])) if polygons else "none"
    axes.add_collection(PolyCollection(polygons, facecolors=colours, edgecolors=INK, linewidths=0.2), False)
    axes.set(xlim=view.spans[0], ylim=view.spans[1])
    axes.set_xlabel(axis_label(0), fontsize=8, labelpad=0)
    if len(view.axes) == 1:
        axes.set_yticks([])
    else:
        axes.set_ylabel(axis_label(view.axes[1]), fontsize=8, labelpad=1)
        axes.locator_params(axis="y", nbins=3)
    axes.locator_params(axis="x", nbins=4)
    axes.tick_params(labelsize=7, length=2, pad=1)
    marked = view.through[view.axes[1]] if len(view.axes) > 1 else 0.5
    axes.plot(view.through[0], marked, zorder=5, clip_on=False, **star(7))
