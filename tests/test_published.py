"""The published certificates say what their names and their table say. `make check` checks the proofs."""

import re
import shutil
from pathlib import Path

import pytest

import bipoint
from bipoint.files import published
from bipoint.files.blend_files import bundled_blend_files, load_blend
from bipoint.files.published import BEST_G
from bipoint.files.scheme_files import bands_of, bundled_scheme_files, load_schemes
from bipoint.files.theorem import chain_set_name
from bipoint.model.numbers import format_rational
from bipoint.proof.reader import read_claim
from bipoint.proof.stream import Lines

ROOT = Path(__file__).parents[1]
FILES = sorted((ROOT / "certificates").glob("*.cert.gz"))
TABLE = dict(
    re.findall(r"^\| `(\S+\.gz)` \| `(.*)` \|$", (ROOT / "certificates/README.md").read_text("utf-8"), re.M)
)


def claim_of(path):
    with open(path, "rb") as file:
        return read_claim(Lines(file))


def test_the_table_lists_every_file():
    assert FILES
    assert sorted(TABLE) == [path.name for path in FILES]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_name_and_command_match_the_claim(path):
    claim, command = claim_of(path), TABLE[path.name]
    lower, bound = claim.kind == "lower", format_rational(claim.bound)
    flags = dict(re.findall(r"--(\w+) (\S+)", command))
    if claim.kind == "layer":
        assert path.name == f"m{claim.m}-layer-{bound}.cert.gz"
        assert command == f"bipoint barrier layer --m {claim.m} --bound {bound}"
        return
    if claim.kind == "blend":
        name = f"blend-m{claim.m}-{bound}"
        assert (path.name, command) == (f"{name}.cert.gz", f"bipoint verify --blend {name} --bound {bound}")
        assert load_blend(name).claim(claim.bound) == claim
        return
    if claim.kind == "schemes":
        name = f"schemes-m{bands_of(claim)}-{bound}"
        assert (path.name, command) == (f"{name}.cert.gz", f"bipoint verify --schemes {name} --bound {bound}")
        assert load_schemes(name).claim(claim.bound) == claim
        return
    weight = claim.weight and ",".join(map(format_rational, claim.weight))
    assert path.name == f"m{claim.program.m}-{'weighted-' * bool(weight)}{'lower-' * lower}{bound}.cert.gz"
    assert flags.get("weight") == weight
    assert command.startswith("bipoint worst" if lower else "bipoint verify")
    assert flags["g"] == ",".join(map(format_rational, claim.program.g))
    assert flags.get("chains", "all") == chain_set_name(claim.program)
    assert flags.get("bound") == (None if lower else bound)


def test_every_design_that_is_named_for_a_bound_has_its_certificate():
    designs = [f"{name}.cert.gz" for name in bundled_blend_files() if name.startswith("blend")]
    assert designs == [path.name for path in FILES if path.name.startswith("blend")]


def test_every_scheme_file_that_is_named_as_a_certificate_has_it():
    names = [path.name for path in FILES if path.name.startswith("schemes")]
    assert (
        names
        and sorted(f"{name}.cert.gz" for name in bundled_scheme_files() if name.startswith("schemes"))
        == names
    )


def claims(kind):
    return [claim for claim in map(claim_of, FILES) if claim.kind == kind]


@pytest.mark.parametrize("upper", claims("upper"), ids=lambda claim: format_rational(claim.bound))
def test_every_upper_bound_has_a_lower_one_beneath_it(upper):
    same = upper.program.g, upper.weight
    assert max(low.bound for low in claims("lower") if (low.program.g, low.weight) == same) < upper.bound
    assert all(layer.bound < upper.bound for layer in claims("layer") if layer.m == upper.program.m)


@pytest.mark.parametrize("m", [2, 3, 4, 5])
def test_m_stands_for_the_breakpoints_of_the_best_upper_bound(m):
    plain = [claim for claim in claims("upper") if claim.program.m == m and not claim.weight]
    assert ",".join(map(format_rational, min(plain, key=lambda claim: claim.bound).program.g)) == BEST_G[m]


def test_links_in_the_docs_lead_somewhere():
    pages = [*ROOT.glob("*.md"), ROOT / "certificates/README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("typed", ["{}", "{}.cert.gz", "certificates/{}.cert.gz"])
@pytest.mark.parametrize("name", ["schemes-m2-1.291", "m3-lower-1.3031254"])
def test_a_missing_published_file_is_traced_or_can_be_made(tmp_path, monkeypatch, typed, name):
    def refusal(path):
        with pytest.raises(bipoint.InputError) as error:
            bipoint.check(path)
        return str(error.value)

    monkeypatch.chdir(tmp_path)
    assert re.search(rf"of that name is .*certificates/{name}\.cert\.gz", refusal(typed.format(name)))
    assert "published" not in refusal("mine.cert.gz")
    # A wheel has the table alone.
    table = Path(shutil.copy(ROOT / "certificates/README.md", tmp_path))
    monkeypatch.setattr(published, "bundled_files", lambda *_: {"README": table})
    assert refusal(typed.format(name)).endswith(f"{TABLE[f'{name}.cert.gz']} -o {name}.cert.gz")
