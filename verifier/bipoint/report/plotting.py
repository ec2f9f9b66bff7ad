"""The one way in which the project draws, whatever the user's settings for matplotlib are.

To write a picture to a file, call `require_plottable(path)` before any long work, and afterwards:

    with drawing(path, width=6, height=4, layout="constrained") as figure:
        figure.subplots().plot(xs, ys)

matplotlib reads its settings both when a figure is built and when it is saved, so do all of the drawing in
that block. Figures that are saved elsewhere are built inside `default_settings()` and saved by `encoded`.

matplotlib is optional, and importing it can fail. So import it, and any module that imports it, only after
one of these functions has run. Never import pyplot, which would pick a backend.
"""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bipoint.files.atomic import replacing, require_writable
from bipoint.files.extras import missing_extra
from bipoint.files.typed import FilePath
from bipoint.model.errors import InputError, require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DPI = 150
INK, BOUND_INK, CURVE_INK = "#17202c", "#b3261e", "#1f5fa8"
# Publishers refuse matplotlib's usual Type 3 fonts. Without a salt, each SVG would get random identifiers.
_SETTINGS = {"pdf.fonttype": 42, "svg.hashsalt": "bipoint", "figure.dpi": DPI}
# By format. Leaving out the date makes the same picture the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def require_matplotlib() -> None:
    """Import matplotlib, even if MPLBACKEND names a backend that is not installed: we use none."""
    if find_spec("matplotlib") is None:
        raise missing_extra("plot", "pictures need matplotlib")
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    except UnicodeDecodeError:
        raise InputError("matplotlib cannot start, as its file matplotlibrc is not in UTF-8") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    # The caller's own plots still get the backend, as they would have from the import.
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


def require_plottable(path: FilePath) -> None:
    """Fail before a long computation rather than after it."""
    require(_format(path) in _METADATA, f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    require_writable(path)
    require_matplotlib()


@contextmanager
def default_settings() -> Iterator[None]:
    """matplotlib's own defaults hold in this block, and the caller's settings return after it."""
    require_matplotlib()
    from matplotlib import rc_context, rcParamsDefault

    defaults: Any = {name: rcParamsDefault[name] for name in rcParamsDefault if name != "backend"}
    with rc_context(defaults | _SETTINGS):
        yield


@contextmanager
def drawing(path: FilePath, width: float, height: float, **options: Any) -> Iterator["Figure"]:
    """A new figure, which is written to `path` when the block ends. Its size is in inches.

    The path's ending gives the format, and `options` are those of matplotlib's `Figure`.
    """
    require_plottable(path)
    from matplotlib.figure import Figure

    with default_settings():
        yield (figure := Figure(figsize=(width, height), **options))
    with replacing(path) as file:
        file.write(encoded(figure, _format(path)))


def encoded(figure: "Figure", file_format: str) -> bytes:
    """The figure as a file of the format `png`, `svg` or `pdf`. The last two hold no pixels."""
    if file_format != "png":
        for artist in figure.findobj(lambda artist: artist.get_rasterized()):
            # A colour bar has thin gaps between its strips, unless each has an edge.
            artist.set(rasterized=False, edgecolor="face")
    file = io.BytesIO()
    with default_settings():
        figure.savefig(file, format=file_format, metadata=_METADATA[file_format])
    return file.getvalue()


def _format(path: FilePath) -> str:
    return Path(path).suffix.lower().removeprefix(".")
