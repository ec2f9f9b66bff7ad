"""What is no certificate is an error with a remedy. A damaged certificate is invalid."""

import gzip
import io
import lzma
import random
import shutil
import subprocess
import tarfile
import zipfile

import pytest

import bipoint
from proof.samples import FROZEN

PACKED = (FROZEN / "m2-lower.cert.gz").read_bytes()
TEXT = gzip.decompress(PACKED)
FILES = {"._proof": b"\0\5\x16\7", "README": b"proofs\n", "-my [1] $proof.gz": PACKED, "other": TEXT}


def tarred(files):
    with tarfile.open(fileobj=(archive := io.BytesIO()), mode="w") as members:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            members.addfile(member, io.BytesIO(data))
    return archive.getvalue()


def zipped(files):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as members:
        for name, data in files.items():
            members.writestr(name, data)
    return archive.getvalue()


PACKINGS = {
    "gzip twice": gzip.compress(PACKED),
    "gzip thrice": gzip.compress(gzip.compress(PACKED)),
    "xz in gzip": gzip.compress(lzma.compress(TEXT)),
    "gzip in xz": lzma.compress(PACKED),
    "tar": tarred(FILES),
    "tar.gz": gzip.compress(tarred(FILES)),
    "tar.xz": lzma.compress(tarred(FILES)),
    "zip of one": zipped({"proof": PACKED}),
    "zip of several": zipped(FILES),
}


@pytest.mark.parametrize("name", PACKINGS)
def test_the_command_that_is_offered_gives_a_valid_certificate(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-a $file").write_bytes(PACKINGS[name])
    with pytest.raises(bipoint.InputError, match=r" \| bipoint check -$") as refusal:
        bipoint.check("-a $file")
    *commands, _ = str(refusal.value).rpartition(": ")[2].split(" | ")
    if not all(shutil.which(command.split()[0]) for command in commands):
        pytest.skip("a tool is missing")
    assert bipoint.check(io.BytesIO(subprocess.check_output(" | ".join(commands), shell=True)))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "git lfs pull"),
        (b"\n<!DOCTYPE html>\n<pre>\n" + TEXT, "web page"),
        ("<html>".encode("utf-16"), "web page"),
        (TEXT.replace(b"certificate 1", b"certificate 6"), "format 6.*Upgrade"),
        (TEXT.replace(b"certificate 1", b"certificate 9"), "format 9.*Upgrade"),
        (b"\xef\xbb\xbf BIPOINT-Certificate  12\r\nanything", "format 12.*Upgrade"),
        (b"bipoint-blend 1\npart 1\n", "verify --blend"),
        (b"bipoint-schemes 1\nrange 0 1\n", "verify --schemes"),
        (b"", "empty"),
        (b" \r\n\n", "empty"),
        (b"404: Not Found", "starts with '404: Not Found'"),
        (b"%PDF-1.7\n", "not a certificate"),
        (b"A1 A2 : C1 B2 C2\n", "not a certificate"),
        (random.Random(0).randbytes(1 << 18), "not a certificate"),
        (tarred({"README": b"proofs"}), "tar archive.*Extract"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_certificate_gets_no_verdict(pack, data, words):
    with pytest.raises(bipoint.InputError, match=words):
        bipoint.check(io.BytesIO(pack(data)))


def test_an_endless_stream_is_refused():
    class Zeros(io.BytesIO):
        def read(self, size):
            return bytes(size)

    with pytest.raises(bipoint.InputError, match="not a certificate"):
        bipoint.check(Zeros())


@pytest.mark.parametrize("data", [TEXT, PACKED], ids=["text", "gzip"])
def test_a_certificate_that_is_cut_short_is_invalid(data):
    for length in range(1, len(data) - 1):
        assert bipoint.check(io.BytesIO(data[:length])).verdict == "invalid"


@pytest.mark.parametrize("data", [TEXT[:60], PACKED], ids=["text", "gzip"])
def test_a_certificate_with_a_damaged_byte_still_gets_a_verdict(data):
    for place in range(len(data)):
        damaged = data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :]
        # The time, the level and the system in a gzip header mean nothing to a reader.
        assert bipoint.check(io.BytesIO(damaged)).valid == (data is PACKED and 4 <= place < 10)


@pytest.mark.parametrize(
    "data", [TEXT.partition(b"\n")[2], b"# mine\n" + TEXT, TEXT.replace(b"certificate 1", b"certificate 0")]
)
def test_a_certificate_with_a_wrong_first_line_is_invalid(data):
    assert bipoint.check(io.BytesIO(data)).reason.startswith("line 1: ")


def test_the_command_exits_2_and_goes_on_to_the_next_file(cli, tmp_path):
    (tmp_path / "page").write_text("<html>")
    run = cli("check", "page", FROZEN / "m2-lower.cert.gz", "--jobs", 1)
    assert run.returncode == 2 and run.stdout.startswith("valid: ") and "invalid" not in run.stdout
    assert run.stderr.startswith("error: cannot check page: it is a web page")
