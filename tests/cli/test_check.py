"""`check` on several files, on standard input, on packed files and with `--at-most`."""

import bz2
import gzip
import hashlib
import io
import json
import lzma
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import bipoint
from bipoint.workers import pool
from proof.samples import FROZEN, FROZEN_4, SCHEMES
from proof.scheme_corpus import GOOD_IN_FORMAT_4

UPPER, LOWER = FROZEN / "m2-upper.cert.gz", FROZEN / "m2-lower.cert.gz"
TEXT = gzip.decompress(UPPER.read_bytes())
# The same proof shows that V/2 is at most half of 1.3103.
HALVED = TEXT.replace(b"certificate 1", b"certificate 2").replace(b"1.3103\n", b"0.65515\nweight 1/2 0\n")


def zipped(data):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as files:
        files.writestr("proof", data)
    return archive.getvalue()


def test_every_file_is_checked_and_the_worst_status_wins(cli, tmp_path):
    (tmp_path / "bad").write_bytes(TEXT.replace(b"1.3103", b"1.31"))
    run = cli("check", "bad", UPPER, LOWER, "--json", "--jobs", 2)
    results = [(fields["file"], fields["verdict"]) for fields in map(json.loads, run.stdout.splitlines())]
    assert (run.returncode, results) == (
        1,
        [("bad", "invalid"), (str(UPPER), "valid"), (str(LOWER), "valid")],
    )
    run = cli("check", "missing", "bad", LOWER)
    assert run.returncode == 2 and "cannot read missing" in run.stderr
    assert run.stdout.startswith("invalid: bad, line ") and f"\n\nvalid: {LOWER}\n" in run.stdout


def test_files_share_one_pool(monkeypatch):
    pools, start = [], pool.LocalWorkers
    monkeypatch.setattr(pool, "LocalWorkers", lambda count: pools.append(count) or start(count))
    assert [result.kind for result in bipoint.check_files([UPPER, LOWER], jobs=2)] == ["upper", "lower"]
    assert pools == [2]


def test_a_dash_is_standard_input_and_a_file_of_that_name_is_still_reachable(cli, tmp_path):
    shutil.copy(LOWER, tmp_path / "-")
    run = cli("check", "-", "./-", "--json", "--jobs", 2, input=TEXT.decode())
    piped, named = map(json.loads, run.stdout.splitlines())
    assert (run.returncode, piped["kind"], named["kind"]) == (0, "upper", "lower")
    assert piped["sha256"] == hashlib.sha256(TEXT).hexdigest()


def test_a_stream_may_come_a_byte_at_a_time():
    class Trickle(io.BytesIO):
        def read(self, size):
            return super().read(1)

    assert bipoint.check(Trickle(LOWER.read_bytes())) == bipoint.check(LOWER)


@pytest.mark.parametrize(
    ("data", "command"),
    [
        (lzma.compress(TEXT), "xz -dc"),
        (bz2.compress(TEXT), "bzip2 -dc"),
        (b"\x28\xb5\x2f\xfd\x20\x03\x19\x00\x00end", "zstd -dc"),
        (zipped(TEXT), "unzip -p"),
    ],
    ids=["xz", "bzip2", "zstd", "zip"],
)
def test_a_foreign_packing_is_unreadable_and_not_invalid(tmp_path, monkeypatch, data, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my $proof").write_bytes(data)
    with pytest.raises(bipoint.InputError) as refusal:
        bipoint.check("my $proof")
    assert str(refusal.value).endswith(f": {command} 'my $proof' | bipoint check -")


@pytest.mark.skipif(not shutil.which("xz"), reason="needs xz")
def test_the_advice_to_unpack_works(cli, tmp_path):
    (tmp_path / "-a b.xz").write_bytes(lzma.compress(LOWER.read_bytes()))
    refusal = cli("check", "--", "-a b.xz")
    command = refusal.stderr.rpartition(": ")[2].replace("| bipoint", '| "$PYTHON" -m bipoint')
    run = subprocess.run(
        command, shell=True, cwd=tmp_path, env=os.environ | {"PYTHON": sys.executable}, capture_output=True
    )
    assert (refusal.returncode, run.returncode) == (2, 0) and run.stdout.startswith(b"valid: -")


@pytest.mark.parametrize(
    ("data", "limit", "verdict"),
    [
        (TEXT, "13103/10000", "valid"),
        (TEXT, 1.3103, "valid"),
        (TEXT, "1.3102" + "9" * 30, "insufficient"),
        (LOWER.read_bytes(), 2, "insufficient"),
        (HALVED, 2, "insufficient"),
        (TEXT.replace(b"1.3103", b"1.31"), 2, "invalid"),
    ],
    ids=["equal", "float", "just-below", "lower", "weighted", "false"],
)
def test_at_most_takes_only_a_plain_upper_bound_and_compares_exactly(data, limit, verdict):
    result = bipoint.check(io.BytesIO(data), at_most=limit)
    assert (result.verdict, result.valid) == (verdict, verdict == "valid")


def test_at_most_takes_no_bound_on_a_whole_layer(tmp_path):
    bipoint.layer_barrier(2, "1.29", tmp_path / "layer", jobs=1)
    assert bipoint.check(tmp_path / "layer", at_most=2).verdict == "insufficient"


def test_a_blend_is_an_upper_bound_with_parts():
    path = FROZEN.parent / "format-3/m2-blend.cert.gz"
    header = [line.split() for line in gzip.decompress(path.read_bytes()).decode().splitlines()]
    (bound,) = (words[1] for words in header if words[0] == "bound")
    parts = [{"g": words[2:], "weight": words[1]} for words in header if words[0] == "part"]
    result = bipoint.check(path, at_most=bound)
    assert result and result.fields().items() >= {"kind": "blend", "m": 2, "g": None, "parts": parts}.items()
    assert f"k + 2t of its facilities costs at most ({bound} + 1/t) times" in result.theorem
    assert bipoint.check(path, at_most="1.29").verdict == "insufficient"


def test_schemes_are_an_upper_bound_with_ranges_and_a_constant(cli):
    run = cli("check", FROZEN_4 / "m1-schemes.cert.gz", "--json", "--at-most", "1.39", "--jobs", 2)
    fields, nlp = json.loads(run.stdout), {"g": [], "schemes": [], "knots": [], "routes": False}
    assert (run.returncode, fields["verdict"], fields["kind"], fields["m"]) == (0, "valid", "schemes", 1)
    assert fields["ranges"] == [
        nlp | {"low": "0", "high": "0.35"},
        nlp | {"low": "0.35", "high": "0.8", "schemes": ["A1", "B1", "coin 0.25", "coin 0.5"]},
        nlp | {"low": "0.8", "high": "1"},
    ]
    # ⌈2 + 2 · 1.39 / (1/8)⌉
    assert fields["c"] == 25
    assert bipoint.check(io.BytesIO(SCHEMES.encode()), at_most="1.38" + "9" * 30).verdict == "insufficient"


@pytest.mark.parametrize(
    ("name", "c"),
    [("nlp-false-bound", 2), ("coin-is-zero", 2 - (-2 * 99 * 10**60 // (10**20 - 1) ** 2))],
)
def test_the_constant_is_exact_with_no_coin_and_with_a_rare_one(name, c):
    result = bipoint.check(io.BytesIO(GOOD_IN_FORMAT_4[f"schemes-{name}"].encode()))
    assert result.valid and result.fields()["c"] == c and "k + 2t" not in result.theorem


def test_a_later_format_is_bad_input_and_schemes_in_an_earlier_one_are_invalid(cli):
    later, earlier = (
        cli("check", "-", "--jobs", 1, input=SCHEMES.replace("certificate 4", f"certificate {n}"))
        for n in (6, 3)
    )
    assert (later.returncode, later.stdout) == (2, "") and "format 6" in later.stderr
    assert earlier.returncode == 1 and "line 2: unknown kind" in earlier.stdout


def test_the_command_says_why_a_file_falls_short(cli):
    run = cli("check", UPPER, "--at-most", "1.31")
    assert run.returncode == 1 and "only 1.3103, not an upper bound of 1.31 or less" in run.stdout
    assert cli("check", UPPER, "--at-most", "1.32").returncode == 0


def test_a_weighted_theorem_shows_the_weight_and_divides_the_factor_by_it():
    result = bipoint.check(io.BytesIO(HALVED))
    assert result.valid and result.fields()["weight"] == ("0.5", "0")
    assert "(0.5 + 0*b)*V" in result.theorem and "0.65515 is not a bi-point rounding factor" in result.theorem
    assert "costs at most (0.65515/(0.5 + 0*b) + 1/t) times" in result.theorem


@pytest.mark.parametrize(("bound", "rounds"), [("1.35", True), ("1.3", False)])
def test_verify_and_check_state_a_result_in_the_same_words(cli, bound, rounds):
    _, *made, file = cli("verify", "--m", 2, "--bound", bound, "-o", "proof", "-j", 1).stdout.splitlines()
    _, *checked = cli("check", "proof", "-j", 1).stdout.splitlines()
    assert made == checked and file.split() == ["file", "proof"]
    assert ("k + 2t" in "\n".join(made)) == (f"{bound} + 1/t" in "\n".join(made)) == rounds
