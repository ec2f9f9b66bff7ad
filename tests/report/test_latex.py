import gzip
import os
import re
import shutil
import subprocess

import pytest

from bipoint import write_report
from bipoint.report.content import Code, Document, Facts, Math, Paragraph, Statement, Table
from bipoint.report.glossary import TOPICS
from bipoint.report.markup import latex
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
FLAWS = "Overfull|Missing character|Font Warning|Float too large|Table widths have changed"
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


def compiled(folder, name="report"):
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", f"{name}.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-2000:]
    return (folder / f"{name}.log").read_text(errors="replace")


def paper(folder, options, preamble, body):
    """An author's own document, compiled once. It ends by printing how many tables it has numbered."""
    lines = [rf"\documentclass[{options}]{{article}}", preamble, r"\begin{document}", *body]
    (folder / "paper.tex").write_text("\n".join([*lines, r"\typeout{tables: \thetable.}\end{document}"]))
    return compiled(folder, "paper")


@pytest.mark.parametrize("kind", [*KINDS, "broken"])
def test_the_document_includes_every_table_and_figure_of_the_page(reports, kind):
    folder = reports(kind)
    main, html = (folder / "report.tex").read_text("ascii"), (folder / "page.html").read_text("utf-8")
    tables, figures = ({path.name for path in folder.glob(pattern)} for pattern in ("table-*", "figure-*"))
    assert tables | {"theorem.tex"} >= set(inputs := re.findall(r"\\input\{(.*?)\}", main)) >= tables
    assert ("theorem.tex" in inputs) == (folder / "theorem.tex").exists() == (kind in KINDS)
    labels = re.findall(r"\\caption\{.*\}\\label\{(.*?)\}", main)
    assert len(set(labels)) == html.count("<table>") + html.count("<img") and r"\penalty" not in main
    assert set(re.findall(r"\\ref\{(.*?)\}", main)) <= set(labels)
    assert (r"\cite{GPST23}" in main) == (kind in KINDS) and r"\bibitem" in main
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
        rows = [line for line in (folder / name).read_text().splitlines() if line.endswith("tabularnewline")]
        assert len({row.count("&") for row in rows}) == 1


@needs_tex
@pytest.mark.parametrize("kind", [*KINDS, "broken"])
def test_the_document_compiles_and_keeps_within_its_margins(reports, kind):
    assert not re.search(FLAWS, compiled(reports(kind)))


@needs_tex
@pytest.mark.parametrize(
    ("options", "preamble"),
    [
        ("11pt", r"\usepackage{graphicx,amsthm}\newtheorem{theorem}{Satz}[section]"),
        ("twocolumn", r"\usepackage{graphicx,array,hyperref}"),
    ],
    ids=["one-column", "two-columns"],
)
def test_every_theorem_and_table_fits_an_authors_own_paper(reports, tmp_path, options, preamble):
    body, tables = [], [path for kind in KINDS for path in reports(kind).glob("table-*.tex")]
    for kind in KINDS:
        body += [rf"\input{{{reports(kind) / 'theorem.tex'}}}", ""]
    for path in tables:
        body += [rf"\input{{{path}}}", "", r"\begin{table}\centering", rf"\input{{{path}}}"]
        body.append(r"\caption{Mine}\end{table}\clearpage")
    log = paper(tmp_path, options, preamble, body)
    assert not re.search(FLAWS, log) and f"tables: {len(tables)}." in log and len(tables) > 20


@needs_tex
def test_a_theorem_and_its_tables_need_no_package(reports, tmp_path):
    folder = reports("schemes")
    body = [rf"\input{{{path}}}\par" for path in [folder / "theorem.tex", *folder.glob("table-*.tex")]]
    assert not re.search(FLAWS, log := paper(tmp_path, "11pt", "", body)) and "tables: 0." in log


@pytest.mark.parametrize(
    ("kind", "conclusion"),
    [
        ("blend", "k + 2t facilities of F 1 ∪ F 2 costs at most (1.308 + 1/t)·((1 − b)·D 1 + b·D 2 )."),
        ("schemes", "k + 25t facilities of F 1 ∪ F 2 costs at most (1.39 + 1/t)·((1 − b)·D 1 + b·D 2 )."),
        ("upper", "k + 2t facilities of F 1 ∪ F 2 costs at most (2.7/(2 − 0.00536·b) + 1/t)·((1 − b)"),
    ],
)
def test_the_theorem_of_an_upper_bound_uses_no_word_of_the_project(reports, kind, conclusion):
    theorem = re.search(r"Theorem\. (.*?) Proof\.", Page(reports(kind) / "page.html").text)[1]
    assert theorem.startswith("In an instance of metric k-median") and conclusion in theorem
    names = (name for topic in TOPICS.values() for word in topic for name in word.name.split(", "))
    assert {name for name in names if len(name) > 1}.isdisjoint(re.findall(r"\w+", theorem))


@pytest.mark.parametrize("check", [True, False])
def test_a_proof_for_some_b_says_so_wherever_it_names_its_bound(tmp_path, check):
    whole = gzip.decompress((ROOT / f"tests/data/{KINDS['schemes']}.cert.gz").read_bytes()).decode()
    lines = whole.splitlines()
    mixtures = [number for number, line in enumerate(lines) if line.startswith("mixture")]
    first_tree_ends = max(i for i in range(mixtures[0]) if lines[i].startswith(("polynomial", "interval")))
    header = ["bipoint-certificate 5", "kind partial-schemes", "bound 1.39", "ranges 1"]
    header += lines[lines.index("range 0.35 0.8") : lines.index("range 0.8 1")]
    (tmp_path / "cert").write_text(
        "\n".join([*header, *lines[first_tree_ends + 1 : mixtures[-1] + 1], "end"])
    )
    result = write_report(tmp_path / "cert", tmp_path / "page.html", check, latex=tmp_path)
    assert result.verdict == ("valid" if check else "unchecked")
    assert result.title.endswith("bound of 1.39 by schemes, only for 0.35 ≤ b ≤ 0.8")
    page = (tmp_path / "page.html").read_text("utf-8")
    texts = [page, *(path.read_text() for path in tmp_path.glob("*.tex"))]
    naming = [line for text in texts for line in text.splitlines() if re.search(r"1\.39\b", line)]
    assert len(naming) >= 7 and all(
        re.search(r"0\.35\W+(≤|&lt;=|le)\W+b\W+(≤|&lt;=|le)\W+0\.8\b", line) for line in naming
    )
    assert (tmp_path / "theorem.tex").exists() == check and "make formal" not in page
    if check:
        theorem = (tmp_path / "theorem.tex").read_text()
        assert re.search(r"suppose that \$0.35 .*Then .*Nothing is claimed for any other \$b\$", theorem)


@needs_tex
def test_long_and_wide_tables_fit(tmp_path):
    number = "0." + "1234567890" * 9
    blocks = [
        Table("wide", [Math(f"γ_A{i}") for i in range(13)], [["0.1234567 to 0.7654321"] * 13] * 3),
        Table("long", ["a", "b", "c"], [[number, "A1 → B1 → " * 20, number]] + [["[1]", "*", ""]] * 300),
        *(Table("tall", ["a", "b"], [["1", "2"]] * rows) for rows in (34, 44, 68)),
        Facts([("File", Code(NASTY * 4)), ("Bound", Statement(f"({number} + 1/t)"))]),
        Paragraph((NASTY, Code(NASTY))),
    ]
    for name, data in latex.files_of(Document(number, "key", blocks)).items():
        (tmp_path / name).write_bytes(data)
    assert not re.search(FLAWS, compiled(tmp_path))
    body = [rf"\input{{{path.name}}}\par" for path in tmp_path.glob("table-*.tex")]
    for options in ("11pt", "twocolumn"):
        assert not re.search(FLAWS, paper(tmp_path, options, r"\usepackage{graphicx}", body))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_defines_its_words_and_says_what_to_trust(reports, kind):
    page = (reports(kind) / "page.html").read_text("utf-8")
    text, words = Page(reports(kind) / "page.html").text, page.partition('<dl class="words">')[2]
    defined = re.split(", |;", ";".join(re.findall("<dt>(.*?)</dt>", words)))
    assert {"A", "backup", "band", "SR", "NLP", "certificate", "estimate"} <= set(defined)
    assert len(defined) == len(set(defined)) and not re.search(r"piece|cheap|\bdear|variance|ε", text)
    for word in ("allowance", "scheme", "chain", "price", "coin", "rank", "blend"):
        assert (word in defined) == (word in text.partition(" Words ")[0].lower()), word
    assert f"bipoint check {os.path.basename(KINDS[kind])}.cert.gz You then trust" in text
    assert ("make formal-check" in text) != ("on paper, not in Coq" in text)
    assert ("on paper, not in Coq" in text) == (kind in ("lower", "layer"))
    paths = re.findall(r"<code>((?:docs|formal|verifier)/.*?)</code>", page)
    assert len(paths) >= 3 and [path for path in paths if not (ROOT / path).exists()] == []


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
