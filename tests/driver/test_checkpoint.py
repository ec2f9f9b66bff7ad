import errno
import gzip
import os
import subprocess
import sys
from itertools import count

import pytest

from bipoint import InputError
from bipoint.driver import records
from bipoint.driver.checkpoint import open_checkpoint
from bipoint.driver.records import write_record
from bipoint.files.checkpoint_names import LOCK, MANIFEST, RECORD_DRAFT
from driver import toy
from driver.toy import read_record


def interrupt(folder, after=20):
    tree = toy.Tree()
    with pytest.raises(KeyboardInterrupt):
        toy.search(folder, tree, toy.Shuffled(fail_after=after))
    return tree.explored


def test_resuming_repeats_nothing_and_gives_the_same_lines(tmp_path):
    before, tree = interrupt(tmp_path), toy.Tree(cut_seed=1)
    assert toy.search(tmp_path, tree) == tree.lines()
    assert before and not set(before) & set(tree.explored)


def flip_a_bit(data, other):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


DAMAGE = {
    "empty": lambda data, other: b"",
    "cut short": lambda data, other: data[:-4],
    "a flipped bit": flip_a_bit,
    "another piece": lambda data, other: other,
    "other JSON": lambda data, other: gzip.compress(b'{"nodes": [7], "stop": null}'),
    "deep JSON": lambda data, other: gzip.compress(b"[" * 10**6),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_piece_is_named_and_done_again(tmp_path, caplog, damage):
    lines = toy.search(tmp_path, toy.Tree())
    with open_checkpoint(tmp_path, toy.job()) as checkpoint:
        pieces = list(checkpoint.trees[0].pieces())
    piece, other = [p for p in sorted(tmp_path.glob("*.piece")) if read_record(p)["nodes"]][:2]
    piece.write_bytes(DAMAGE[damage](piece.read_bytes(), other.read_bytes()))
    tree = toy.Tree(cut_seed=1)
    assert toy.search(tmp_path, tree) == lines
    assert f"{piece} is damaged" in caplog.text and 0 < len(tree.explored) < len(pieces)


def fail_reads(monkeypatch, when):
    def stale(path, mode):
        if when(path):
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))
        return open(path, mode)

    monkeypatch.setattr(records, "open", stale, raising=False)
    monkeypatch.setattr(records, "READ_PAUSES", (0, 0))


def test_a_passing_read_error_costs_nothing(tmp_path, monkeypatch, caplog):
    lines, tree, reads = toy.search(tmp_path, toy.Tree()), toy.Tree(), count()
    fail_reads(monkeypatch, lambda path: next(reads) % 2 == 0)
    assert toy.search(tmp_path, tree) == lines
    assert not tree.explored and not caplog.text


@pytest.mark.parametrize("suffix", [".piece", ".gz"])
def test_a_lasting_read_error_stops_the_run_and_changes_no_file(tmp_path, monkeypatch, suffix):
    interrupt(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    fail_reads(monkeypatch, lambda path: path.suffix == suffix and path.exists())
    with pytest.raises(InputError, match=rf"cannot read .*{suffix}: Stale"):
        toy.search(tmp_path, toy.Tree())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_damaged_manifest_loses_no_work(tmp_path, caplog):
    lines, tree = toy.search(tmp_path, toy.Tree()), toy.Tree()
    (tmp_path / MANIFEST).write_text("scribble")
    assert toy.search(tmp_path, tree) == lines
    assert "is damaged" in caplog.text and not tree.explored


def test_pieces_of_another_claim_are_never_used(tmp_path):
    toy.search(tmp_path, toy.Tree(seed=1))
    (tmp_path / MANIFEST).unlink()
    assert toy.search(tmp_path, toy.Tree(seed=2), aim=toy.job(bound=3)) == toy.Tree(seed=2).lines()


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        (toy.job(bound=3), "'bound 2' where this run has 'bound 3'"),
        (toy.job(relaxation="interval"), "relaxation"),
    ],
)
def test_a_checkpoint_of_another_claim_is_refused_and_left_alone(tmp_path, other, difference):
    interrupt(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=f"another claim.*{difference}"):
        toy.search(tmp_path, toy.Tree(), aim=other)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_second_run_in_one_process_is_refused(tmp_path):
    with open_checkpoint(tmp_path, toy.job()), pytest.raises(InputError, match="in use by another run"):
        toy.search(tmp_path, toy.Tree())


HOLD_THE_LOCK = """
import pathlib, sys
from bipoint.driver.lock import locked
with locked(pathlib.Path(sys.argv[1])):
    print(flush=True)
    sys.stdin.read()
"""


def test_only_a_later_start_of_the_same_slurm_job_takes_a_held_lock(tmp_path, monkeypatch):
    def start(job, restarts):
        monkeypatch.setenv("SLURM_JOB_ID", job)
        monkeypatch.setenv("SLURM_RESTART_COUNT", restarts)

    start("41", "1")
    command = [sys.executable, "-c", HOLD_THE_LOCK, tmp_path / LOCK]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        for other in ("41", "1"), ("41", "0"), ("42", "2"):
            start(*other)
            with pytest.raises(InputError, match=f"in use.*SLURM job 41.*remove .*{LOCK}"):
                toy.search(tmp_path, toy.Tree())
        start("41", "2")
        with open_checkpoint(tmp_path, toy.job()):
            holder.communicate()
            assert f"process {os.getpid()} " in (tmp_path / LOCK).read_text()


def test_each_run_has_a_draft_of_its_own_and_removes_earlier_ones(tmp_path):
    with open_checkpoint(tmp_path, toy.job()) as first:
        first.draft.touch()
    with open_checkpoint(tmp_path, toy.job()) as second:
        assert second.draft != first.draft and not first.draft.exists()


def test_a_later_format_is_refused(tmp_path):
    write_record(tmp_path / MANIFEST, {"format": 2})
    with pytest.raises(InputError, match="later release"):
        toy.search(tmp_path, toy.Tree())


def test_a_larger_depth_limit_resumes(tmp_path):
    stop = toy.search(tmp_path, toy.Tree(), aim=toy.job(max_depth=7))
    assert stop.witness is None and len(stop.address) == 7
    assert toy.search(tmp_path, toy.Tree()) == toy.Tree().lines()


def test_clearing_spares_other_files(tmp_path):
    (tmp_path / "notes.piece").write_text("mine")
    interrupt(tmp_path)
    (tmp_path / RECORD_DRAFT).touch()
    with open_checkpoint(tmp_path, toy.job()) as checkpoint:
        checkpoint.clear()
    assert [path.name for path in tmp_path.iterdir()] == ["notes.piece"]
