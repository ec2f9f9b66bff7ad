import json
import os

import pytest

from bipoint import InputError, write_report
from proof.corpus import GOOD_IN_FORMAT_2

BROKEN = "bipoint-certificate 1\n\\end{document}\n"
LAYER = GOOD_IN_FORMAT_2["layer-m1"]
OLD_MAIN = r"""% Compile with pdflatex. Elsewhere, the tables need the packages array and longtable.
\input{table-the-tree.tex} \includegraphics[width=\linewidth]{figure-the-cells.pdf}
\input{table-mine.tex} \includegraphics{figure-mine.pdf}
"""
OLD_TABLE = r"""{\small\setlength{\tabcolsep}{6pt}\renewcommand{\arraystretch}{1.15}
\begin{longtable}[l]{@{}ll@{}}
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def written(folder, certificate):
    (folder.parent / "cert").write_text(certificate)
    write_report(folder.parent / "cert", latex=folder)
    return contents(folder)


def test_an_earlier_reports_files_go_and_a_users_stay(tmp_path):
    assert {"theorem.tex", "table-the-tree.tex"} < set(written(tmp_path / "used", LAYER))
    mine = {"table-mine.tex": b"mine", "table-the-tree.tex": b"edited", "paper.tex": b"mine"}
    for name, data in mine.items():
        (tmp_path / "used" / name).write_bytes(data)
    fresh = written(tmp_path / "fresh", BROKEN)
    assert written(tmp_path / "used", BROKEN) == fresh | mine and "theorem.tex" not in fresh


@pytest.mark.parametrize("name", ["report.tex", "theorem.tex", "table-certificate.tex"])
@pytest.mark.parametrize("used", [True, False])
def test_a_users_file_is_never_replaced(tmp_path, name, used):
    (folder := tmp_path / "out").mkdir()
    before = (written(folder, LAYER) if used else {}) | {name: b"mine"}
    (folder / name).write_bytes(b"mine")
    with pytest.raises(InputError, match=f"{name}: bipoint did not write that file, or it has been edited"):
        written(folder, LAYER)
    assert contents(folder) == before


def test_the_folder_of_an_earlier_release_is_taken_over(tmp_path):
    (folder := tmp_path / "out").mkdir()
    old = {"report.tex": OLD_MAIN, "table-the-tree.tex": OLD_TABLE, "figure-the-cells.pdf": "%PDF"}
    mine = {"table-mine.tex": b"mine", "figure-mine.pdf": b"%PDF"}
    for name, text in old.items():
        (folder / name).write_text(text)
    for name, data in mine.items():
        (folder / name).write_bytes(data)
    assert written(folder, BROKEN) == written(tmp_path / "fresh", BROKEN) | mine


@pytest.mark.parametrize("name", ["report.tex", "table-certificate.tex"])
def test_no_file_of_the_folder_replaces_the_certificate_or_the_page(tmp_path, name):
    (source := tmp_path / name).write_text(BROKEN)
    with pytest.raises(InputError, match="the certificate itself"):
        write_report(source, tmp_path / "page.html", latex=tmp_path)
    with pytest.raises(InputError, match="need different paths"):
        write_report(source, tmp_path / "new" / name, latex=tmp_path / "new")
    assert os.listdir(tmp_path) == [name] and source.read_text() == BROKEN


@pytest.mark.parametrize(
    ("folder", "cause"),
    [("cert", "not a directory"), ("a/b", "parent does not exist"), (None, "say what to write")],
)
def test_a_bad_folder_is_refused(tmp_path, folder, cause):
    (tmp_path / "cert").write_text(BROKEN)
    with pytest.raises(InputError, match=cause):
        write_report(tmp_path / "cert", latex=folder and tmp_path / folder)
    assert os.listdir(tmp_path) == ["cert"]


def test_a_full_disk_leaves_the_old_report(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = written(tmp_path / "out", LAYER)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"cannot write .* No space left"):
        written(tmp_path / "out", BROKEN)
    assert contents(tmp_path / "out") == before


def test_the_command_writes_latex_alone(cli, tmp_path):
    (tmp_path / "cert").write_text(BROKEN)
    result = cli("report", "cert", "--latex", "paper", "--json", "--jobs", 1)
    fields = json.loads(result.stdout)
    assert (result.returncode, fields["output"], fields["latex"]) == (1, None, "paper/report.tex")
    assert fields["title"] == "Not a readable certificate"
    assert "Invalid." in (tmp_path / "paper/report.tex").read_text()
