import os
import subprocess
import sys

import matplotlib
import pytest

from bipoint import write_report
from bipoint.report.plotting import drawing
from proof.samples import LAYER

HOSTILE = {
    "text.color": "white",
    "text.usetex": True,
    "pdf.use14corefonts": True,
    "font.size": 30.0,
    "savefig.bbox": "tight",
    "savefig.transparent": True,
}
DRAW = """
import os
from bipoint.report.plotting import drawing
with drawing("plot.pdf", 2, 2) as figure:
    figure.subplots().set_title("$g_1$ and text")
import matplotlib
print(os.environ["MPLBACKEND"], matplotlib.rcParams["text.color"], dict.get(matplotlib.rcParams, "backend"))
"""


def plotted(path):
    with drawing(path, 2, 2) as figure:
        figure.subplots().set_title("$g_1$ and text")
    return path.read_bytes()


def run_with(folder, backend):
    environment = os.environ | {"MPLBACKEND": backend}
    command = [sys.executable, "-c", DRAW]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("name", ["plot.png", "plot.svg", "plot.PDF"])
def test_a_plot_ignores_the_callers_settings_and_leaves_them_alone(tmp_path, name):
    plain = plotted(tmp_path / name)
    with matplotlib.rc_context(HOSTILE):
        before = dict.copy(matplotlib.rcParams)
        assert plotted(tmp_path / name) == plain
        assert dict.copy(matplotlib.rcParams) == before


def test_so_does_a_report(tmp_path):
    def written(folder):
        write_report(tmp_path / "cert", folder / "page.html", check=False, latex=folder)
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    (tmp_path / "cert").write_text(LAYER)
    with matplotlib.rc_context(HOSTILE):
        styled = written(tmp_path / "styled")
        assert all(matplotlib.rcParams[name] == value for name, value in HOSTILE.items())
    assert styled == written(tmp_path / "plain") and any(name.endswith(".pdf") for name in styled)


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "no-such-backend", "svg"])
def test_neither_a_file_of_settings_nor_a_backend_changes_a_plot(tmp_path, backend):
    (tmp_path / "matplotlibrc").write_text("".join(f"{name}: {value}\n" for name, value in HOSTILE.items()))
    run = run_with(tmp_path, backend)
    assert run.stdout.startswith(f"{backend} white "), run.stderr
    assert run.stdout.endswith(" svg\n") == (backend == "svg")
    assert (tmp_path / "plot.pdf").read_bytes() == plotted(tmp_path / "plain.pdf")


def test_a_file_of_settings_that_matplotlib_cannot_read_is_named(tmp_path):
    (tmp_path / "matplotlibrc").write_text("font.size: 9", "utf-16")
    assert "InputError: matplotlib cannot start, as its file matplotlibrc" in run_with(tmp_path, "").stderr


def test_a_failed_drawing_leaves_the_old_file(tmp_path):
    (path := tmp_path / "plot.png").write_text("old")
    with pytest.raises(ZeroDivisionError), drawing(path, 2, 2) as figure:
        figure.set_dpi(1 / 0)
    assert path.read_text() == "old"
