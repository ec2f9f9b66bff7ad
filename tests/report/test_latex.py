import json
import os
import re
import shutil
import subprocess

import pytest

from bipoint import InputError, write_report
from bipoint.report.markup import latex
from bipoint.report.markup.content import Code, Document, Facts, Math, Paragraph, Statement, Table
from bipoint.report.markup.latex_text import typeset
from bipoint.report.trust import shell_word
from proof.samples import ROOT
from report.pages import Page

KINDS = {
    "upper": "format-2/m2-weighted",
    "lower": "format-1/m2-lower",
    "layer": "format-2/m2-layer",
    "blend": "format-3/m2-blend",
    "schemes": "format-4/m1-schemes",
}
NASTY = "-\\input{x} $(a)`b`  '\"%#&~^_<|>[*--é中γ😀\n^^5c.cert"
BROKEN = "bipoint-certificate 1\n\\end{document} $ % é\n"
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """Each is written once, and only inside a test, where the searches are short."""
    top = tmp_path_factory.mktemp("latex")
    (top / NASTY).write_text(BROKEN)

    def folder_for(kind):
        if not (folder := top / kind).exists():
            source = ROOT / f"tests/data/{KINDS[kind]}.cert.gz" if kind in KINDS else top / NASTY
            write_report(source, folder / "page.html", latex=folder)
        return folder

    return folder_for


def compiled(folder):
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-2000:]
    return (folder / "report.log").read_text(errors="replace")


@pytest.mark.parametrize("kind", [*KINDS, "broken"])
def test_the_document_includes_every_table_and_figure_of_the_page(reports, kind):
    folder = reports(kind)
    main, html = (folder / "report.tex").read_text("ascii"), (folder / "page.html").read_text("utf-8")
    tables, figures = ({path.name for path in folder.glob(pattern)} for pattern in ("table-*", "figure-*"))
    assert tables == set(re.findall(r"\\input\{(.*?)\}", main))
    assert figures == set(re.findall(r"\\includegraphics\[.*?\]\{(.*?)\}", main))
    assert (len(tables), len(figures)) == (html.count("<table>") + html.count("<dl>"), html.count("<img"))
    assert bool(figures) == (kind in KINDS) and main.count(r"\end{document}") == 1
    for name in figures:
        pdf = (folder / name).read_bytes()
        assert pdf.startswith(b"%PDF") and b"/Subtype /Image" not in pdf and b"/Type3" not in pdf
    for text in (main, *((folder / name).read_text("ascii") for name in tables)):
        assert text.count("{") == text.count("}") and text.count("$") % 2 == 0
        assert sorted(re.findall(r"\\begin(\{\w+\})", text)) == sorted(re.findall(r"\\end(\{\w+\})", text))
    for name in tables:
        rows = [line for line in (folder / name).read_text().splitlines() if line.rstrip("*").endswith(r"\\")]
        assert len({row.count("&") for row in rows}) == 1


@needs_tex
@pytest.mark.parametrize("kind", [*KINDS, "broken"])
def test_the_document_compiles_and_keeps_within_its_margins(reports, kind):
    assert not re.search("Overfull|Missing character|Font Warning", compiled(reports(kind)))


@needs_tex
def test_long_and_wide_tables_fit(tmp_path):
    number = "0." + "1234567890" * 9
    blocks = [
        Table([Math(f"γ_A{i}") for i in range(13)], [["0.1234567 to 0.7654321"] * 13] * 3),
        Table(["a", "b", "c"], [[number, "A1 → B1 → " * 20, number]] + [["[1]", "*", ""]] * 300),
        Facts([("File", Code(NASTY * 4)), ("Bound", Statement(f"({number} + 1/t)"))]),
        Paragraph((NASTY, Code(NASTY))),
    ]
    for name, data in latex.files_of(Document(number, blocks)).items():
        (tmp_path / name).write_bytes(data)
    assert not re.search("Overfull|Missing character|Font Warning", compiled(tmp_path))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_defines_its_words_and_says_what_to_trust(reports, kind):
    page = (reports(kind) / "page.html").read_text("utf-8")
    text, words = Page(reports(kind) / "page.html").text, page.partition('<dl class="words">')[2]
    defined = re.split(", |;", ";".join(re.findall("<dt>(.*?)</dt>", words)))
    assert {"A", "backups", "bands", "SR", "NLP", "certificate", "estimate"} <= set(defined)
    assert len(defined) == len(set(defined)) and "piece" not in text
    for word in ("weight", "allowance", "scheme", "chain", "price"):
        assert (word in defined) == (word in text.partition(" Words ")[0].lower()), word
    assert f"bipoint check {os.path.basename(KINDS[kind])}.cert.gz You then trust" in text
    assert ("make formal-check" in text) != ("on paper, not in Coq" in text)
    assert ("on paper, not in Coq" in text) == (kind in ("lower", "layer"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (Math("γ_A2 ≤ h′"), r"$\gamma _{A2} \le  h' $"),
        (Statement("t >= 1, at most (1.3 + 1/t) times"), r"$t \ge  1$, at most $(1.3 + 1/t)$ times"),
        (
            Statement("ALG_2 on F2; a bi-point k-median"),
            r"$\mathrm{ALG}_{2}$ on $F_{2}$; a bi-point k-median",
        ),
        ("$x_1$ 5%", r"\symbol{36}x\texttt{\symbol{95}}1\symbol{36} 5\symbol{37}"),
        (Code("\\a 'é' --b"), r"\texttt{\symbol{92}a\ \symbol{13}\'{e}\symbol{13}\ -\kern0pt-b}"),
        (Code("中"), r"\texttt{\symbol{60}U+4E2D\symbol{62}}"),
    ],
)
def test_formulas_are_set_and_text_stays_text(text, expected):
    assert typeset(text) == expected


@pytest.mark.parametrize("name", ["a.cert", "-o", " é $HOME 'x' `y` *", NASTY, os.fsdecode(b"\xff1\n")])
def test_a_quoted_name_reaches_its_command_whole(name):
    printed = subprocess.run(
        ["bash", "-c", f"printf %s {shell_word(name)}"], capture_output=True, timeout=60
    ).stdout
    assert printed.removeprefix(b"./") == os.fsencode(name) and not printed.startswith(b"-")
    assert shell_word(name).isprintable()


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

    (tmp_path / "cert").write_text(BROKEN)
    (tmp_path / "report.tex").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"cannot write .* No space left"):
        write_report(tmp_path / "cert", latex=tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["cert", "report.tex"]
    assert (tmp_path / "report.tex").read_text() == "old"


def test_the_command_writes_latex_alone(cli, tmp_path):
    (tmp_path / "cert").write_text(BROKEN)
    result = cli("report", "cert", "--latex", "paper", "--json", "--jobs", 1)
    fields = json.loads(result.stdout)
    assert (result.returncode, fields["output"], fields["latex"]) == (1, None, "paper/report.tex")
    assert "Invalid." in (tmp_path / "paper/report.tex").read_text()
