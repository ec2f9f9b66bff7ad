"""`make formal-best`, with a tiny certificate in the place of the best."""

import gzip
import re
import shutil
import sys
from fractions import Fraction
from math import ceil

import pytest

from formal.test_build import with_program
from formal.test_theorem import SCHEMES
from proof.samples import ROOT

PIECES = ["Piece1", "Piece2", "Piece3", "Piece4"]
FULL_DISK = "exit 1"
KILL_ALL = "kill -KILL 0"
# Only the first make gets the signal, and must hand it down. Otherwise the next piece would follow.
TERMINATE_MAKE = f"'{sys.executable}' -c 'import os; os.kill(os.getpgid(0), 15)'; exec sleep 300"


def test_the_theorem_states_the_bound_and_the_c_of_the_best_certificate():
    settings = dict(re.findall(r"^(\w+) = (.*)$", (ROOT / "certificates.mk").read_text(), re.MULTILINE))
    name = settings["BEST"].replace("$(BEST_BOUND)", settings["BEST_BOUND"])
    with gzip.open(ROOT / f"certificates/{name}.cert.gz", "rt") as certificate:
        header = certificate.read(2**16)
    bound = Fraction(re.search(r"^kind schemes\nbound (.*)$", header, re.MULTILINE)[1])
    coins = map(Fraction, re.findall(r"^scheme coin (.*)$", header, re.MULTILINE))
    c = ceil(2 + max((2 * bound / (x * (1 - x) ** 2) for x in coins), default=0))
    assert bound == Fraction(settings["BEST_BOUND"])
    source = (ROOT / "formal/Theorems/Best.v").read_text()
    assert f"  bipoint_rounding_within {c} {settings['BEST_BOUND']}.\nProof." in source


class Best:
    """A checkout whose best certificate is tiny, and a coqc that lists the pieces that it is given."""

    def __init__(self, checkout, make, folder):
        self.checkout, self.make, self.log = checkout, make, folder / "log"
        self.source = checkout / "formal/Theorems/Best.v"
        self.certificate = checkout / "certificates/tiny.cert.gz"
        (checkout / "certificates").unlink()
        (checkout / "certificates").mkdir()
        self.certificate.write_text(SCHEMES)
        self.source.write_text(re.sub(r"within \d+ [\d.]+\.", "within 49 3.25.", self.source.read_text()))
        compiler = "coqc" if shutil.which("coqc") else "rocq"
        script = f"""for last; do :; done
            case $last in */Piece?.v) basename "$last" .v >>'{self.log}' ;; esac
            case $last in */"$STOP_AT.v") echo half >"${{last}}o"; eval "$STOP" ;; esac
            exec '{shutil.which(compiler)}' "$@" """
        self.path = with_program(folder, compiler, script)

    def run(self, *arguments, stop_at="", stop=FULL_DISK):
        self.log.write_text("")
        variables = {"PATH": self.path, "PIECE_SIZE": "1", "STOP_AT": stop_at, "STOP": stop}
        result = self.make(self.checkout, "formal-best", "BEST=tiny", *arguments, alone=True, **variables)
        result.pieces = sorted(self.log.read_text().split())
        return result

    def theorems(self):
        return sorted(path.name for name in ("Bound.vo", "Best.vo") for path in self.checkout.rglob(name))


@pytest.fixture
def best(checkout, make, tmp_path):
    return Best(checkout, make, tmp_path)


def test_after_a_stop_the_finished_pieces_are_kept(best):
    stops = [
        (KILL_ALL, ["Piece1", "Piece2"]),
        (TERMINATE_MAKE, ["Piece2", "Piece3"]),
        (FULL_DISK, PIECES[2:]),
    ]
    for stop, pieces in stops:
        result = best.run(stop_at=pieces[-1], stop=stop)
        assert (result.returncode != 0, result.pieces, best.theorems()) == (True, pieces, [])

    (best.checkout / "formal/build/Headline/Piece1.vo").write_text("cut short")
    result = best.run("JOBS=2")
    assert (result.returncode, result.pieces) == (0, ["Piece1", "Piece4"]), result.stderr
    assert best.theorems() == ["Best.vo", "Bound.vo"]
    printed = " ".join(result.stdout.split())
    assert "Print Assumptions lists:" in printed and "/\\ bipoint_rounding_within 49 3.25 Only" in printed
    assert "Only the standard library's axioms: Bipoint.Theorems.Best.factor_range_best" in printed
    assert not list(best.checkout.glob("formal/build/unfinished-*"))


def test_pieces_serve_only_the_same_certificate_and_sources(best):
    def pieces_compiled():
        return best.run(stop_at="Piece2").pieces

    assert pieces_compiled() == ["Piece1", "Piece2"]
    best.certificate.touch()
    assert pieces_compiled() == ["Piece2"]
    best.certificate.write_text(SCHEMES.replace("coin 0.25", "coin 0.26"))
    assert pieces_compiled() == ["Piece1", "Piece2"]
    with (best.checkout / "formal/RangePieces.v").open("a") as source:
        source.write("Definition unused := 0.\n")
    assert pieces_compiled() == ["Piece1", "Piece2"]


def test_a_theorem_that_fails_a_test_is_not_kept(best):
    assert (best.run().returncode, best.theorems()) == (0, ["Best.vo", "Bound.vo"])
    honest = best.source.read_text()
    for text, reason in [
        (re.sub(r"Proof\..*", "Admitted.", honest), "Not an allowed assumption: Bipoint.Theorems.Best."),
        (honest.replace("within 49", "within 48"), "is expected to have type"),
    ]:
        best.source.write_text(text)
        result = best.run()
        assert result.returncode != 0 and reason in " ".join(result.stderr.split())
        assert (result.pieces, best.theorems()) == ([], [])
