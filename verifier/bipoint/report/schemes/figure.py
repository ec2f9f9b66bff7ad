"""A leaf's policies against q: a row for each scheme, and a panel for each set of F2."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bipoint.files.scheme_files import scheme_name
from bipoint.model.schemes import Coin, Scheme, SchemeRange
from bipoint.model.sets import A, set_name
from bipoint.report.plotting import CURVE_INK
from bipoint.report.schemes.census import Policy

_GREY = "#6b7480"
_FIRST = {"color": CURVE_INK, "marker": "o", "markersize": 5, "linewidth": 2}
_SECOND = {"color": "#d9730d", "marker": "s", "markersize": 3, "linewidth": 1.4, "linestyle": "--"}
# By the band of the first neighbour. The marks differ too, for print in grey.
_BAND_COLOURS, _BAND_MARKS = ("#1a7f45", "#8e44ad", "#b3261e", "#0e8a9a", "#7a5c00", "#17202c"), "^vD<>x"
# In inches.
_ROW, _ABOVE, _BELOW = 1.15, 0.35, 1.05


def draw_policies(setting: SchemeRange, policies: Sequence[Policy]) -> Figure:
    """A scheme of no weight has no row."""
    used = [
        (scheme, policy) for scheme, policy in zip(setting.schemes, policies, strict=True) if policy.weight
    ]
    sets = [index for index in range(3 * setting.m) if index % 3 != A]
    height = _ABOVE + _ROW * len(used) + _BELOW
    figure = Figure(figsize=(10, height))
    figure.subplots_adjust(0.17, _BELOW / height, 0.985, 1 - _ABOVE / height, wspace=0.1, hspace=0.16)
    grid = figure.subplots(len(used), len(sets), squeeze=False)
    knots, greatest = [*map(float, setting.knots)], max(policy.weight for policy in policies)
    for row, (scheme, policy) in zip(grid, used, strict=True):
        for axes, index in zip(row, sets, strict=True):
            _draw_policy(axes, knots, scheme, policy, index)
            axes.tick_params(labelleft=axes is row[0], labelbottom=False, length=2, labelsize=9)
        _draw_weight(figure, row[0], scheme_name(scheme), policy, greatest)
    for top, bottom, index in zip(grid[0], grid[-1], sets, strict=True):
        top.set_title(f"in {set_name(index)}", fontsize=10)
        bottom.set_xlabel("$q$", labelpad=1)
        bottom.tick_params(labelbottom=True)
    keys = {line.get_label(): line for axes in grid.flat for line in axes.lines}
    handles = [keys[label] for label in sorted(keys)]
    figure.legend(handles=handles, loc="lower center", ncols=2 if len(keys) < 5 else 4, frameon=False)
    return figure


def _styles(scheme: Scheme, count: int) -> list[dict]:
    """One for each of the `count` chances at a knot."""
    if isinstance(scheme, Coin) or count == 1:
        first = {**_FIRST, "label": "$c_1$ (for a coin: if the first neighbour is open)"}
        return [first, {**_SECOND, "label": "$c_2$, if only the second is open"}][:count]
    return [
        {"color": colour, "marker": mark, "markersize": 4, "label": f"$c_1$, first neighbour in A{band}"}
        for band, colour, mark in zip(range(1, count + 1), _BAND_COLOURS, _BAND_MARKS, strict=False)
    ]


def _draw_policy(axes: Axes, knots: Sequence[float], scheme: Scheme, policy: Policy, index: int) -> None:
    if index in policy.chances:
        curves = policy.chances[index].T
        for chances, style in zip(curves, _styles(scheme, len(curves)), strict=True):
            axes.plot(knots, chances, **style)
        axes.grid(alpha=0.25)
    else:
        axes.set_facecolor("#eef0f3")
        axes.text(0.5, 0.5, "always\nopen", ha="center", va="center", color=_GREY, fontsize=9)
    axes.set(xlim=(-0.05, 1.05), ylim=(-0.1, 1.1))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks([0, 0.5, 1], ["0", "0.5", "1"])


def _draw_weight(figure: Figure, beside: Axes, name: str, policy: Policy, greatest: float) -> None:
    place = beside.get_position()
    axes = figure.add_axes((0.01, place.y0, 0.115, place.height), xlim=(0, 1), ylim=(0, 1))
    axes.set_axis_off()
    axes.text(0, 0.72, name if len(name) <= 12 else f"{name[:11]}…", fontsize=10, fontweight="bold")
    axes.barh(0.5, policy.weight / greatest, 0.16, color=_GREY)
    axes.text(0, 0.16, f"weight {'≤ ' * policy.capped}{policy.weight:.3g}", fontsize=9)
