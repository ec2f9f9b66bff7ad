"""One claim with trees of several methods: a made-up one, and the NLP on a range of b."""

import json
import time
from dataclasses import dataclass
from itertools import chain
from types import SimpleNamespace

import pytest
from flint import fmpq

import bipoint
from bipoint.driver.audit import drop_faulty_pieces
from bipoint.driver.checkpoint import open_checkpoint
from bipoint.driver.dispatch import Driver
from bipoint.driver.goal import Branch, Goal, Piece, Stop, Task
from bipoint.driver.job import Job
from bipoint.driver.records import Done
from bipoint.driver.run import prove
from bipoint.files.chain_files import load_program
from bipoint.model.errors import require
from bipoint.nlp.prover.goal import NlpGoal
from bipoint.proof.certificate import Claim
from bipoint.workers import open_workers
from driver import toy

CLAIM = Claim("upper", load_program("0.6586"), fmpq(130, 100))


@dataclass(frozen=True)
class Stretch:
    low: int
    high: int

    def split(self, cut):
        return Stretch(self.low, *cut), Stretch(*cut, self.high)


@dataclass(frozen=True)
class Counting(Goal):
    """A leaf for each integer below `end`, unless one is `false`."""

    end: int
    false: int | None = None
    max_depth = 80

    def cut_of(self, cell, line):
        return (int(line.split()[1]),)

    def identity(self):
        return [f"count to {self.end}"]

    def root(self):
        return Stretch(0, self.end)

    def visit(self, task, cell):
        assert task.hint == (tuple(range(300)) if task.path else ())
        if cell.high > cell.low + 1:
            return Branch(((cell.low + cell.high) // 2,), tuple(range(300)))
        return (
            Stop(task.address, (cell.low,), excess=1, value=2.5) if cell.low == self.false else f"{cell.low}"
        )

    def audit_leaf(self, cell, line):
        require(line == str(cell.low), "another number")


class Mixed(Job):
    search_version, unit = 1, "range"

    def __init__(self, *goals):
        self.claim, self.goals, self.inputs = CLAIM, goals, {}

    def identity(self):
        return ["mixed"]

    def name_words(self, claim):
        return ["mixed"]

    def result(self, **outcome):
        return SimpleNamespace(**outcome)

    def advice(self, halt):
        return {"reason": "mine", "part": halt.tree, "point": halt.stop.point, "value": halt.stop.value}


def on_range(low, high):
    return NlpGoal(CLAIM, b_range=(fmpq(low, 100), fmpq(high, 100)))


def test_trees_of_two_methods_are_closed_and_each_is_audited_by_its_own_rule(tmp_path):
    # The bound is false between these two ranges, where neither the trees nor the climbs may look.
    job = Mixed(on_range(0, 50), Counting(8), on_range(80, 100))
    with open_checkpoint(tmp_path, job) as store, open_workers(1) as workers:
        assert Driver(store).run(workers) is None
        assert [line for line in store.trees[1] if "split" not in line] == list("01234567")
        assert [drop_faulty_pieces(tree, workers) for tree in store.trees] == [0, 0, 0]
        for tree in store.trees:
            tree.save(Done(Task(), Piece(["interval 1 0"]), 0))
        assert [drop_faulty_pieces(tree, workers) for tree in store.trees] == [1, 1, 1]


@pytest.mark.parametrize(("low", "high"), [(0, 50), (55, 60), (80, 100), (0, 100)])
def test_the_root_and_the_climbs_keep_to_their_range(low, high):
    goal = NlpGoal(Claim("upper", CLAIM.program, fmpq(1)), b_range=(fmpq(low, 100), fmpq(high, 100)))
    assert goal.root().extent(1) == goal.b_range
    for stop in map(goal.hunt, range(goal.climbs)):
        assert low / 100 <= stop.point[0] <= high / 100 and stop.witness is None


def test_a_stop_in_a_range_of_the_nlp_refutes_nothing(tmp_path):
    result = prove(Mixed(Counting(4), on_range(60, 65)), tmp_path / "proof", jobs=1)
    assert (result.verdict, result.part) == ("undecided", 2) and 0.6 <= result.point[0] <= 0.65
    assert 1.3 < result.value == pytest.approx(bipoint.value("0.6586", *result.point).value)
    assert not (tmp_path / "proof").exists()


def test_a_methods_stop_ends_the_run_at_once_in_its_own_words_and_is_remembered(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for false in (0, None):
        result = prove(Mixed(Counting(4), Counting(2**60, false), Counting(2**61)), jobs=1, task_log="log")
        assert (result.reason, result.part, result.point, result.value) == ("mine", 2, (0,), 2.5)
    assert result.checkpoint.name == "mixed-1.3.cert.gz.checkpoint"
    assert {json.loads(line)["part"] for line in (tmp_path / "log").read_text().splitlines()} >= {1, 2}


@pytest.mark.parametrize(("levels", "words"), [(2, "too early to tell"), (10, "with roughly 0:0")])
def test_the_time_limit_gives_the_time_left_if_that_is_known(tmp_path, levels, words):
    job = Mixed(Counting(2**12))
    with open_checkpoint(tmp_path, job) as store:
        store.trees[0].save(Done(Task(), Piece(halves(job.goals[0], Task(), levels)), 10))
    result = prove(
        job, tmp_path / "proof", checkpoint=tmp_path, started=time.monotonic() - 2, time_limit=1, jobs=1
    )
    assert "the time limit was reached" in result.reason and words in result.reason


def halves(goal, task, levels):
    """The nodes of a tree that is split so many times, with every cell below that left open."""
    if not levels:
        return [task]
    cell = goal.cell_of(task)
    cut = ((cell.low + cell.high) // 2,)
    parts = (halves(goal, Task((*task.path, (cut, side))), levels - 1) for side in (0, 1))
    return [goal.split_line(cut), *chain.from_iterable(parts)]


@pytest.mark.usefixtures("one_cell_per_task")
@pytest.mark.parametrize("in_turn", [False, True])
def test_trees_are_searched_side_by_side_unless_the_job_says_otherwise(tmp_path, in_turn):
    job, workers = Mixed(Counting(2**60), Counting(2**61)), toy.Shuffled(fail_after=40)
    job.in_turn = in_turn
    with open_checkpoint(tmp_path, job) as store:
        driver = Driver(store)
        driver._arrived = workers
        with pytest.raises(KeyboardInterrupt):
            driver.run(workers)
    assert (driver.trees[1].tally.cells > 10) != in_turn
