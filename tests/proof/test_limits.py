"""Files far past each limit are refused by a process whose memory and processor time are capped."""

import gzip
import subprocess
import sys
import zlib
from dataclasses import replace
from math import gcd

import pytest
from flint import fmpq

from bipoint.model.errors import InputError
from bipoint.model.schemes import Coin, SchemeRange
from bipoint.proof import cell
from bipoint.proof.mixture import PriceCell, _client_table
from proof.blend_corpus import Part, blend
from proof.builders import SR, certificate, cuts_around_a_ball, layer, many_corners
from proof.samples import ROOT, verdict_on
from proof.scheme_builders import amid_sr, closing, mixture, unmarked

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (400 << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30,) * 2)
from bipoint.proof.checker import check_certificate
print(check_certificate(open(sys.argv[1], "rb")).reason)
"""
HEADER = certificate().removesuffix("end\n")
MANY_BREAKPOINTS = " ".join(f"0.{n:04}" for n in range(1, 9000))
BLANK_MEMBER = gzip.compress(b" " * 65_000 + b"\n")


def bomb(start, unit):
    """A gzip stream of about a gigabyte of `unit`, made of one compressed block repeated."""
    packer = zlib.compressobj(wbits=31)
    head = packer.compress(start.encode()) + packer.flush(zlib.Z_FULL_FLUSH)
    block = packer.compress(unit.encode() * (2**20 // len(unit))) + packer.flush(zlib.Z_FULL_FLUSH)
    return head + block * 1024


def heavy_leaf():
    """A polynomial leaf on a cell of nearly 500 corners, with large coordinates."""
    *splits, _ = cuts_around_a_ball(digits=15)
    return certificate(*splits, "polynomial" + " 0" * 21, g=".1 .2 .3 .4 .5")


def heavy_instance():
    """Long numbers with no common denominator, in every class."""
    distances = " ".join(f"{2 - n % 2}/{10**40 + n}" for n in range(100))
    return f"point 2/3 1/5 1/7 1/11 1/13;distances {distances}"


def heavy_parts():
    """The largest header that the limits allow."""
    return blend(*(Part(f"1/{10**97 + n}", ".1 .2 .3 .4 .5", usual="7" * 100) for n in range(100)))


FILES = {
    "huge-number": (lambda: certificate(f"interval {'9' * 60_000} 0"), "more than 100 characters"),
    "huge-exponent": (lambda: certificate(SR, bound="1e999999999"), "is not a number"),
    "huge-set": (lambda: certificate(f"{SR};1 1 {10**90}"), "lies outside"),
    "huge-family": (lambda: certificate(f"{SR};1 {10**90 + 1} 2"), "not among"),
    "huge-m": (lambda: certificate(SR, g=MANY_BREAKPOINTS), "limit is m=6"),
    "huge-count-of-chains": (lambda: certificate(SR, chains=10**90), "limit of 20000"),
    "deep-tree": (lambda: HEADER + "".join(f"split -1 {n}\n" for n in range(2, 200_000)), "deeper than"),
    "long-line": (lambda: HEADER + "1" * 20_000_000, "longer than the limit"),
    "many-terms": (lambda: certificate(SR + ";" * 65_000), "limit of 1000 terms"),
    "many-corners": (lambda: many_corners().replace("<<", ""), "more than 500 corners"),
    "heavy-leaf": (heavy_leaf, "polynomial leaf does not reach"),
    "huge-group": (
        lambda: certificate("polynomial" + " 0" * 6 + ";1" + " 2" * 30_000, version=2),
        "a term is not",
    ),
    "huge-weight": (lambda: certificate(SR, version=2, weight="1 1e999999999"), "is not a number"),
    "huge-layer": (lambda: layer(m=10**90), "limit of 6"),
    "deep-layer": (lambda: layer(*(f"split -1 {n}" for n in range(2, 200_000))), "deeper than"),
    "heavy-layer-leaf": (lambda: layer(heavy_instance(), m=5, bound=2), "does not reach"),
    "huge-count-of-parts": (lambda: blend(Part(), count=10**90), "limit of 100"),
    "huge-part": (lambda: blend(Part()).replace("part 1", f"part 1 {MANY_BREAKPOINTS}"), "limit is m=6"),
    "heavy-parts": (heavy_parts, "do not add up to 1"),
    "bomb-of-members": (lambda: gzip.compress(HEADER.encode()) + BLANK_MEMBER * 20_000, "expands more than"),
    "many-empty-members": (lambda: gzip.compress(b"") * 100_000, "file ends before"),
    "bomb-of-zeros": (lambda: bomb("", "\0"), "longer than the limit"),
    "bomb-of-newlines": (lambda: bomb(HEADER, "\n"), "blank lines in a row"),
    "bomb-of-spaces": (lambda: bomb(HEADER, " " * 65_000 + "\n"), "expands more than"),
    "bomb-of-splits": (lambda: bomb(HEADER, "split -1 2\n"), "not pass through the interior"),
    "bomb-after-the-end": (lambda: bomb(certificate(SR), " " * 65_000 + "\n"), "expands more than"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_far_past_a_limit_is_refused_within_the_caps(name, tmp_path):
    build, reason = FILES[name]
    content = build()
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    run = subprocess.run([sys.executable, "-c", CAPPED, tmp_path / name], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert reason in run.stdout


@pytest.mark.parametrize(
    ("name", "reason"),
    [("3000-corners", "line 39: expected 'mixture', found 'interval'"), ("long-numbers", "")],
)
def test_schemes_at_every_limit_are_checked_within_the_caps(name, reason):
    """Both have 12 schemes, 6 bands and 15 knots. The first file's only mixture holds."""
    path = ROOT / "tests" / "data" / "limits" / f"schemes-with-{name}.gz"
    run = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True)
    assert (run.returncode, run.stderr, run.stdout.strip()) == (0, "", reason)


def test_a_cut_through_many_edges_stops_at_the_limit_of_corners(monkeypatch):
    """Cuts within two groups of prices leave an edge from each corner of one group to each of the other."""
    cone = PriceCell.root(SchemeRange(fmpq(0), fmpq(1), (), (Coin(fmpq(1, 2)),) * 6)).cone
    for n in range(1, 21):
        tangent, zeros = (-n * n, 2 * n, -1), (0, 0, 0)
        cone = cone.split(tangent + zeros)[0].split(zeros + tangent)[0]
    plane, made = (1, 1, 1, -1, -1, -1), []
    assert len(cone.corners) == 46 and len(cone.split(plane)[0].corners) == 23 + 23**2
    monkeypatch.setattr(cell, "gcd", lambda *entries: made.append(entries) or gcd(*entries))
    with pytest.raises(InputError, match="more than 50 corners"):
        replace(cone, most_corners=50).split(plane)
    assert len(made) == 50


@pytest.mark.parametrize(("g", "all_kept"), [(".1 .2", True), (".1 .2 .3", False)])
def test_the_tables_of_clients_are_all_kept_for_three_bands_but_not_without_limit(g, all_kept):
    m, knots = len(g.split()) + 1, " ".join(f"{n}/16" for n in range(1, 16))
    scheme, leaf = " ".join(f"A{t + 1}" for t in range(m)), unmarked(mixture(*[closing(m=m, knots=17)] * 2))
    _client_table.cache_clear()
    assert verdict_on(amid_sr([scheme], leaf, g=g, knots=knots, routes=True)).valid
    tables = _client_table.cache_info()
    assert (tables.currsize == tables.misses) == all_kept
