"""`make formal-theorem`, on tiny certificates."""

import gzip
import hashlib
import os
import shutil
import subprocess

import pytest

from proof.blend_corpus import Part, blend
from proof.builders import middle
from proof.corpus import GOOD, SR, certificate, regimes, weighted
from proof.samples import ROOT
from proof.scheme_corpus import GOOD_IN_FORMAT_5

# From 2^62 on, a multiplier is spelt another way.
LARGE_LEAF = f"interval {10**40} 0;{2**62} 1 2;{2**62 - 1} 1 2"


def mixture(resolution, weight=1):
    """The scheme A1 has all the weight, and closes all of F2."""
    return f"mixture {resolution}" + f";{weight}{f' {resolution}' * 6};0{' 0' * 12}" * 2


# One leaf caps the idle coin at the other price. The sizes call for every way to pack numbers into a literal.
SCHEMES = f"""bipoint-certificate 4
kind schemes
bound 3.25
ranges 2
range 0 1/2
g
schemes 2
knots 1/2
scheme A1
scheme coin 0.25
range 1/2 1
g
schemes 0
split 1 -1
split b
{mixture(2**10 - 1)}
{mixture(2**15 - 1, 2**21 - 1)};2 1 0
{mixture(2**31 - 1)}
{SR}
end
"""
# Its bound is just what one client pays by the route through F2.
BY_A_ROUTE = "routes-rho-with-a-on-side-c"
# With pieces of one leaf, every split is joined by a lemma.
SAMPLES = {
    "plain": (middle(LARGE_LEAF, bound="7/2").replace("<<", ""), "bipoint_rounding (7 / 2)"),
    "weighted": (
        certificate(*regimes(2), g="0.5", bound="6.05", **weighted("2 -0.00536")),
        "bipoint_rounding_by (fun b : R => 6.05 / (2 + -0.00536 * b))",
    ),
    "blended": (blend(Part("1/4", usual=4), Part("3/4", "1/2"), bound="3.25"), "bipoint_rounding 3.25"),
    # c = 2 + 2 * 3.25 / (9/64), rounded up.
    "schemes": (SCHEMES, "bipoint_rounding_within (Z.to_nat 49) 3.25"),
    "routes": (GOOD_IN_FORMAT_5[BY_A_ROUTE], "bipoint_rounding_within (Z.to_nat 2) 8900"),
}


def leftovers(checkout):
    return [path.name for path in (checkout / "formal/build").iterdir() if path.is_dir()]


@pytest.mark.parametrize("name", SAMPLES)
def test_the_kernel_proves_the_bound_and_the_theorem_is_printed(checkout, make, name):
    text, statement = SAMPLES[name]
    data = gzip.compress(text.encode())
    (checkout / "my $(proof) -j .gz").write_bytes(data)
    result = make(checkout, "-j", "formal-theorem", "CERTIFICATE=my $(proof) -j .gz", PIECE_SIZE="1")
    assert result.returncode == 0, result.stderr
    assert f"rounding : {statement} Only the standard library's axioms" in " ".join(result.stdout.split())
    assert hashlib.sha256(data).hexdigest() in result.stdout
    assert result.stdout.count("has checked piece") == text.count("interval") + text.count("mixture")
    assert leftovers(checkout) == ["Certified"] and (checkout / "formal/build/Certified/Bound.vo").exists()


def assert_one_line_and_no_theorem(result, checkout, reason):
    (line,) = [line for line in (result.stdout + result.stderr).splitlines() if not line.startswith("make:")]
    assert result.returncode != 0 and reason in line
    assert leftovers(checkout) == []


@pytest.fixture
def used_checkout(checkout):
    """A checkout that holds the theorem of an earlier file."""
    (checkout / "formal/build/Certified").mkdir()
    (checkout / "formal/build/Certified/Bound.vo").touch()
    return checkout


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ((ROOT / "certificates/m2-lower-1.3101888.cert.gz").read_bytes(), "this is a lower bound"),
        (gzip.compress(GOOD.encode())[:-3], "damaged or cut short"),
        (certificate(SR, bound="1.3").encode(), "a rule is broken on line 6"),
        (None, "No such file"),
    ],
    ids=["lower", "damaged", "flawed", "missing"],
)
def test_a_file_that_proves_no_upper_bound_gets_one_line(used_checkout, make, data, reason):
    if data:
        (used_checkout / "file").write_bytes(data)
    result = make(used_checkout, "formal-theorem", "CERTIFICATE=file")
    assert_one_line_and_no_theorem(result, used_checkout, reason)


def run_script(formal, path, **variables):
    """Run theorem.sh with a make that only prints its options."""
    (make := path.with_name("make")).write_text('#!/bin/sh\necho "$MAKEFLAGS"\n')
    make.chmod(0o755)
    command = [formal / "scripts/theorem.sh", path, "Unused"]
    environment = os.environ | {"MAKE": str(make), "MAKEFLAGS": ""} | variables
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(("text", "status"), [("", 2), ("<html>", 2), (certificate(SR, bound="1.3"), 1)])
def test_the_script_exits_as_the_checker_does(formal, tmp_path, text, status):
    (tmp_path / "file").write_text(text)
    assert run_script(formal, tmp_path / "file").returncode == status


@pytest.mark.parametrize(
    ("options", "unlimited"),
    [
        # As make 4.2 and later write them.
        (" -j", True),
        ("s -j -Onone", True),
        (" -j2 --jobserver-auth=3,4", False),
        # As make 3.81 does.
        ("j", True),
        (" --no-print-directory -sj", True),
        (" --jobserver-fds=3,4 -j", False),
        (" --jobserver-fds=3,4 -sj", False),
        ("I bin -I j", False),
        ("", False),
    ],
)
def test_only_unlimited_jobs_are_given_a_limit(formal, tmp_path, options, unlimited):
    result = run_script(formal, tmp_path / "missing", MAKEFLAGS=options)
    limit = f" -j{min(os.cpu_count(), 6)}" if unlimited else ""
    assert result.stdout == f"{options}{limit}\n"


@pytest.mark.parametrize("options", ["n", "ns -j2", " --jobserver-fds=3,4 -nj"])
def test_a_dry_run_does_nothing(formal, tmp_path, options):
    result = run_script(formal, tmp_path / "missing", MAKEFLAGS=options)
    assert (result.returncode, result.stdout) == (0, "")


def test_no_file_gets_one_line(used_checkout, make):
    assert_one_line_and_no_theorem(make(used_checkout, "formal-theorem"), used_checkout, "CERTIFICATE=FILE")


def test_a_missing_coq_gets_one_line(used_checkout, make, tmp_path):
    (tmp_path / "rm").symlink_to(shutil.which("rm"))
    result = make(used_checkout, "formal-theorem", "CERTIFICATE=file", PATH=str(tmp_path))
    assert_one_line_and_no_theorem(result, used_checkout, "apt-get install coq")


@pytest.mark.parametrize(
    "text",
    [blend(Part(usual=2), bound=2), blend(Part(), bound=2), SCHEMES.replace(";2 1 0", ";2 2 0")],
    ids=["in-a-leaf", "in-the-glue", "in-a-cap"],
)
def test_the_kernel_finds_a_flaw_without_the_extracted_checker(used_checkout, make, text):
    (used_checkout / "formal/build/check").write_text("#!/bin/sh\n")
    (used_checkout / "file").write_text(text)
    result = make(used_checkout, "formal-theorem", "CERTIFICATE=file")
    assert result.returncode != 0 and "is expected to have type" in " ".join(result.stderr.split())
    assert leftovers(used_checkout) == []
