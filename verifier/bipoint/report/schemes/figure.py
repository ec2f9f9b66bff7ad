"""A leaf's policies against q: a row for each scheme, and a panel for each set of F2."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bipoint.files.scheme_files import scheme_name
from bipoint.model.schemes import Coin, SchemeRange
from bipoint.model.sets import A, set_name
from bipoint.report.plotting import CURVE_INK
from bipoint.report.schemes.census import Policy

_GREY = "#6b7480"
_STYLES: tuple[dict, ...] = (
    {"color": CURVE_INK, "marker": "o", "markersize": 5, "linewidth": 2},
    {"color": "#d9730d", "marker": "s", "markersize": 3, "linewidth": 1.4, "linestyle": "--"},
)
_LABELS = (
    "$c_1$: chance to close (for a coin: if the first neighbour is open)",
    "$c_2$: if only the second is",
)
# In inches.
_ROW, _ABOVE, _BELOW = 1.15, 0.35, 0.95


def draw_policies(own: SchemeRange, policies: Sequence[Policy]) -> Figure:
    """A scheme of no weight has no row."""
    used = [(scheme, policy) for scheme, policy in zip(own.schemes, policies, strict=True) if policy.weight]
    sets = [index for index in range(3 * own.m) if index % 3 != A]
    height = _ABOVE + _ROW * len(used) + _BELOW
    figure = Figure(figsize=(10, height))
    figure.subplots_adjust(0.17, _BELOW / height, 0.985, 1 - _ABOVE / height, wspace=0.1, hspace=0.16)
    grid = figure.subplots(len(used), len(sets), squeeze=False)
    knots, greatest = [*map(float, own.knots)], max(policy.weight for policy in policies)
    for row, (scheme, policy) in zip(grid, used, strict=True):
        for axes, index in zip(row, sets, strict=True):
            _draw_policy(axes, knots, policy, index)
            axes.tick_params(labelleft=axes is row[0], labelbottom=False, length=2, labelsize=9)
        _draw_weight(figure, row[0], scheme_name(scheme), policy, greatest)
    for top, bottom, index in zip(grid[0], grid[-1], sets, strict=True):
        top.set_title(f"in {set_name(index)}", fontsize=10)
        bottom.set_xlabel("$q$", labelpad=1)
        bottom.tick_params(labelbottom=True)
    shown = 2 if any(isinstance(scheme, Coin) for scheme, _ in used) else 1
    handles = [Line2D([], [], label=_LABELS[way], **_STYLES[way]) for way in range(shown)]
    figure.legend(handles=handles, loc="lower center", ncols=shown, frameon=False)
    return figure


def _draw_policy(axes: Axes, knots: Sequence[float], policy: Policy, index: int) -> None:
    if index in policy.chances:
        for chances, style in zip(policy.chances[index].T, _STYLES, strict=False):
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
