import re
from pathlib import Path

import pytest
from flint import fmpq

import bipoint
from bipoint.files.blend_files import design_text, load_blend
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
    ],
    ids=["bom", "utf-16", "cr", "capitals", "spaces", "semicolons", "quotes", "reordered"],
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
        ("1.302673", "1,302673", "line 10: .* with decimal points, not 3"),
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
        ("bipoint-blend 1", "bipoint-blend 2", "line 1: .* a later bipoint"),
        ("bipoint-blend 1", "A1 : C1", "is not a blend file: line 1"),
        (TEXT, "", "is not a blend file"),
    ],
    ids=range(18),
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
