import re
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import bipoint
from bipoint.files.atomic import write_text
from bipoint.files.blend_files import blend_argument, bundled_blend_files, design_text, load_blend
from bipoint.proof.blend import glued_bound

SAMPLE = Path(__file__).parents[1] / "data" / "format-3" / "two-parts.blend"
TEXT = SAMPLE.read_text(encoding="utf-8")


def test_a_design_is_written_as_it_was_read():
    design = load_blend(SAMPLE)
    assert design_text(design) == TEXT
    assert [(part.g, part.weight) for part in design.parts] == [
        ((fmpq(55, 100),), fmpq(551746, 10**6)),
        ((fmpq(7, 10),), fmpq(448254, 10**6)),
    ]
    assert design.parts[0].allowances[:2] == (fmpq(1290846, 10**6), fmpq(127646, 10**5))


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace("\n", "\r").encode(),
        TEXT.upper().encode(),
        TEXT.replace(" ", " \t\u00a0").replace("\n", " \n\n ").encode(),
        TEXT.replace(" ", ";").replace("\n", ";;\n").encode(),
        re.sub(r"(\S+) ?", r'"\1",', TEXT).encode(),
        re.sub(r"(B 1 1 .*\n)(B 1 2 .*\n)", r"\2\1", TEXT).rstrip().encode(),
        TEXT.replace(".", ",").encode(),
        ("sep=;\n" + TEXT.replace(" ", ";").replace(".", ",")).encode("utf-8-sig"),
        re.sub(r"(\S+) ?", r'"\1",', TEXT.replace(".", ",")).encode(),
        re.sub(r"(blend|part) ([12])", r"\1 \2.0", TEXT).encode(),
        re.sub(r"(part 2)\n(.*\n.*\n)(slack .*\n)", r"\1 \3\2", TEXT).encode(),
        f"```text\n{TEXT}```".replace("part 1", "part low").encode(),
    ],
    ids=[
        *("bom", "utf-16", "cr", "capitals", "spaces", "semicolons", "quotes", "reordered"),
        *("commas", "sep", "quoted-commas", "floats", "joined", "fenced"),
    ],
)
def test_it_reads_as_people_save_it(tmp_path, saved):
    (tmp_path / "saved").write_bytes(saved)
    assert load_blend(tmp_path / "saved") == load_blend(SAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("any 1.302673 1.341698", "any 1.302673", r"line 10: .* takes 2 allowance\(s\)"),
        ("B 1 2 any 1.302673 1.341698\n", "", "line 10: the allowances of the class 'B 1 2 any' are missing"),
        ("1.302673", "-1.302673", "line 10: a negative allowance"),
        ("any 1.302673 ", "any,1,302673,", "line 10: 1,302673 looks like a decimal comma"),
        ("g 0.55", "g,0,55", "line 5: 0,55 looks like a decimal comma"),
        ("1.302673", "13.02673", "cannot be cut down to 1.31: is the allowance 13.02673 on line 10 mistyped"),
        ("part 1", "part 1 (weight=0.5)", "line 6: 'weight' stands twice"),
        ("part 1", "part 1 the low one, g 0.6", "line 5: 'g' stands twice"),
        ("part 2", "part 2 slack 1.29", "line 27: 'slack' stands twice"),
        ("part 2", "part 2 B 1 1 any 2 2", "line 29: 'b 1 1 any' stands twice"),
        ("g 0.55", "g 0.55\npoint 0.6", r"line 6: 'point' takes 2 coordinate"),
        ("g 0.55", "g 0.55\npoint 1.5 1", "line 6: the point lies outside"),
        ("g 0.55", "g 0.55" + "\npoint 0.5 1" * 101, "line 106: a part is limited to 100 points"),
        (TEXT, re.sub(r"(?m)^[BC] .*\n", "", TEXT), "line 4: .* bipoint blend --g 0.55 --g 0.7$"),
        (TEXT, "bipoint-blend 1\ng 0.5\nweight 1", "line 2: .* bipoint blend --g 0.5$"),
        ("bipoint-blend 1", "bipoint-blend one", "line 1: 'bipoint-blend' takes one whole number"),
        ("1.302673", "nan", "line 10: allowance: 'nan' is not a number"),
        ("B 1 2 any", "B 1 1 any", "line 10: .* stands twice"),
        ("B 1 2 any", "B 1 3 any", "line 10: .* a class for m=2"),
        ("0.551746", "0.55", "line 26: the weights, on lines 6, 26, add up to 0.998254 and not to 1"),
        ("0.551746", "-0.551746", "line 6: a negative weight"),
        ("weight 0.551746\n", "", "line 4: this part has no line 'weight'"),
        ("slack 0.95", "slack -1", "line 7: a negative slack"),
        ("g 0.55", "g 0.55 0.4", "line 5: the breakpoints in g must increase"),
        ("g 0.55", "g 1", "line 5: every breakpoint"),
        ("part 1\n", "", "line 4: expected 'part 1'"),
        ("part 2\n", "part 2\n" * 100, "line 123: more than the limit of 100 parts"),
        ("bipoint-blend 1", "bipoint-blend 3", "line 1: .* a later bipoint"),
        ("bipoint-blend 1", "A1 : C1", "is not a blend file: line 1"),
        (TEXT, "", "is not a blend file"),
    ],
    ids=range(30),
)
def test_a_fault_is_named_with_its_line_and_nothing_is_written(tmp_path, old, new, message):
    (tmp_path / "bad").write_text(TEXT.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(bipoint.InputError, match=message):
        bipoint.verify(blend=tmp_path / "bad", bound="1.31", output=tmp_path / "proof")
    assert [path.name for path in tmp_path.iterdir()] == ["bad"]


def test_an_unknown_name_lists_the_published_blends():
    with pytest.raises(bipoint.InputError, match=r"published blends .*blend-m3-1\.2999"):
        load_blend("no-such-blend")


@pytest.mark.parametrize("bound", [fmpq(131, 100), fmpq(4, 3), fmpq(13, 10)])
def test_a_claim_uses_up_the_bound_and_never_exceeds_it(bound):
    assert 0 <= bound - glued_bound(load_blend(SAMPLE).claim(bound).parts) < fmpq(1, 10**7)


def test_a_bound_that_would_make_allowances_negative_is_refused():
    with pytest.raises(bipoint.InputError, match=r"cannot be cut down to 0\.01"):
        load_blend(SAMPLE).claim(fmpq(1, 100))


@pytest.mark.parametrize("version", [1, 2])
def test_a_sample_of_each_version_is_read_whole(version):
    path = SAMPLE.parents[1] / "blend-files" / f"version-{version}.blend"
    design = load_blend(path)
    assert design_text(design) == path.read_text(encoding="utf-8")
    assert design.points == ({1: ((fmpq(67, 100), fmpq(1, 2)),)} if version == 2 else {})


def test_a_proved_part_keeps_its_claim_for_its_own_bound_alone():
    design = load_blend(SAMPLE.parents[1] / "blend-files" / "version-2.blend")
    edited, (bound, amount) = replace(design, slacks=(fmpq(1), fmpq(5))), design.extras[0]
    assert edited.shares_of_room(bound)[0] == design.shares_of_room(bound)[0] == amount
    assert 0 <= bound - glued_bound(edited.claim(bound).parts) < fmpq(1, 10**7)
    assert edited.shares_of_room(bound + 1)[0] < design.shares_of_room(bound + 1)[0]


@pytest.mark.parametrize("name", ["blend-m3-1.2999", "blend-m4-1.2973"])
def test_the_room_is_that_of_the_manual(name):
    design = load_blend(name)
    room = float(design.bound_to_try()) - float(design.value)
    assert 0 <= room - (4e-4 if "m4" in name else 2e-4) < 1e-4 and design.typing_error() is None


def test_a_file_named_like_a_published_blend_is_not_mistaken_for_it(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    (path := Path("./Blend-m3-1.2999")).write_text(TEXT, encoding="utf-8")
    assert load_blend(blend_argument(path)) == load_blend(SAMPLE) and not caplog.text
    assert load_blend(path.name) == load_blend(bundled_blend_files()["blend-m3-1.2999"])
    assert "write ./Blend-m3-1.2999" in caplog.text


def headed(first, second):
    return TEXT.replace("part 2", "part ?").replace("part 1", first).replace("part ?", second)


@pytest.mark.parametrize(
    ("first", "second", "numbers", "warning"),
    [
        ("part 2", "part 1", (2, 1), ""),
        ("part 0", "part 1", (0, 1), ""),
        ("Part 10:", "part;30,0;", (10, 30), ""),
        ("part 1 Low g, 2nd try", "part 7 (g = 0.7)", (1, 7), ""),
        ("part", "part weight of evidence", (1, 2), ""),
        ("part 3", "part 3 copy", (1, 2), "line 24: a second part has the number 3"),
        ("part 1", "part 2 slak 1.29", (1, 2), "line 24: 'slak 1.29' is taken as a label"),
    ],
)
def test_parts_go_by_the_numbers_of_their_file(tmp_path, caplog, first, second, numbers, warning):
    (path := tmp_path / "file").write_text(headed(first, second))
    design = load_blend(path)
    assert (design, design.numbers) == (load_blend(SAMPLE), numbers)
    assert warning in caplog.text and bool(warning) == bool(caplog.text)
    path.write_text(design_text(design))
    assert (load_blend(path), load_blend(path).numbers) == (design, numbers)
    assert design_text(load_blend(path)) == design_text(design)


def test_comments_stay_with_their_lines_and_outlast_them(tmp_path):
    text = "# Mine\n" + headed("# First\npart 4 Low g # tuned", "part 2") + "# The end\n"
    text = text.replace(
        "slack 0.95", "slack 0.95 # a guess\n# On Monday\nproved 1.31 0\npoint 0.5 1 # a peak"
    )
    (path := tmp_path / "file").write_text(text := text.replace("blend 1", "blend 2 # saved"))
    design = load_blend(path)
    assert design_text(design) == text
    bare = design_text(replace(design, points={}, extras={}))
    assert sorted(re.findall("#.*", bare)) == sorted(re.findall("#.*", text))


def test_a_comment_is_written_back_in_any_script(tmp_path):
    (path := tmp_path / "file").write_text(TEXT + "# Zoë's γ\n", encoding="utf-16")
    write_text(path, design_text(load_blend(path)))
    assert path.read_text(encoding="utf-8") == TEXT + "# Zoë's γ\n"


@pytest.mark.parametrize(("first", "second"), [("proved 1.31 0.1", "proved 1.31 0.1"), ("proved 1.31 9", "")])
def test_a_proved_line_that_takes_more_than_there_is_gets_the_blame(tmp_path, first, second):
    (path := tmp_path / "file").write_text(headed(f"part 1\n{first}", f"part 2\n{second}"))
    with pytest.raises(bipoint.InputError, match="'proved' on " + ("lines 5, 26 " if second else "line 5 ")):
        load_blend(path).claim(fmpq(131, 100))


def test_so_it_does_where_it_only_starves_another_part(tmp_path):
    (path := tmp_path / "file").write_text(headed("part 1", "part 2\nproved 1.31 0.1"))
    result = bipoint.verify(blend=path, bound="1.31", output=tmp_path / "proof", jobs=1)
    assert result.repair is None and "'proved' on line 25 takes" in result.reason
