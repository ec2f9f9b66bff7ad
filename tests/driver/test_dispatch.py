from functools import reduce

import pytest

from bipoint.driver import dispatch
from bipoint.driver.goal import Piece, Task
from bipoint.driver.outline import fits
from bipoint.driver.progress import Tally, progress_of
from bipoint.workers import WorkerError
from driver import toy


@pytest.mark.parametrize("seed", range(4))
def test_the_lines_do_not_depend_on_cuts_or_timing(tmp_path, seed):
    tree = toy.Tree(seed, cut_seed=seed)
    assert toy.search(tmp_path, tree, toy.Shuffled(seed)) == tree.lines()
    assert len(set(tree.explored)) == len(tree.explored) > 20


@pytest.mark.parametrize("seed", range(8))
def test_the_leftmost_stop_wins(tmp_path, seed):
    tree = toy.Tree(cut_seed=seed, false_at={"1", "011", "01011"})
    assert toy.search(tmp_path, tree, toy.Shuffled(seed)) == toy.counterexample("01011")


@pytest.mark.parametrize("seed", range(4))
def test_the_hunt_outranks_the_tree_and_is_remembered(tmp_path, seed):
    tree, found = toy.Tree(false_at={""}), toy.counterexample("hunt")
    assert toy.search(tmp_path, tree, toy.Shuffled(seed), hunter=lambda goal, number: found) == found
    assert toy.search(tmp_path, tree) == found


def test_no_climb_is_repeated_and_the_first_find_wins(tmp_path):
    climbs = []

    def hunter(goal, number):
        if number == 2 and "interrupted" not in climbs:
            climbs.append("interrupted")
            raise KeyboardInterrupt
        climbs.append(number)
        return toy.counterexample(f"climb {number}") if number >= 3 else None

    with pytest.raises(KeyboardInterrupt):
        toy.search(tmp_path, toy.Tree(false_at={"1"}), hunter=hunter)
    assert toy.search(tmp_path, toy.Tree(false_at={"1"}), hunter=hunter).address == "climb 3"
    assert climbs == [0, 1, "interrupted", 2, 3]


def test_the_hunt_keeps_to_its_share_of_the_time_across_runs(tmp_path, monkeypatch):
    tree, tasks_before = toy.Tree(depth=12), []
    monkeypatch.setattr(dispatch, "run_task", lambda goal, *arguments: (goal.explore(*arguments), 1.0))
    monkeypatch.setattr(dispatch, "run_climb", lambda *_: (tasks_before.append(len(tree.explored)), 4.0))
    for _ in range(8):
        workers = toy.Shuffled(fail_after=10)
        workers.count = 1
        with pytest.raises(KeyboardInterrupt):
            toy.search(tmp_path, tree, workers)
    assert len(tasks_before) == 3 and tasks_before[1] >= 32 and tasks_before[2] >= 64


def test_work_to_the_right_of_a_stop_is_dropped(tmp_path):
    tree = toy.Tree(depth=40, false_at={"0000"})
    assert toy.search(tmp_path, tree).address == "0000"
    assert len(tree.explored) < 100


def test_few_cells_are_open_however_large_the_tree(tmp_path, monkeypatch):
    monkeypatch.setattr("bipoint.driver.dispatch.REPORT_SECONDS", 0)
    monkeypatch.setattr("bipoint.driver.frontier.CROWDED", 30)
    seen = []
    lines = toy.search(tmp_path, toy.Tree(depth=14), watcher=seen.append)
    assert len(lines) > 1500 and max(progress.open for progress in seen) < 100


def test_a_worker_that_makes_no_progress_cannot_loop_the_driver(tmp_path):
    tree = toy.Tree()
    tree.explore = lambda goal, task, seconds: Piece([task], None)
    with pytest.raises(WorkerError, match="does not fit"):
        toy.search(tmp_path, tree)


LEFT, RIGHT = (Task((((1, 0), side),)) for side in (0, 1))


@pytest.mark.parametrize(
    ("nodes", "expected"),
    [
        (["leaf"], True),
        (["split", LEFT, RIGHT], True),
        ([], False),
        (["split", "leaf"], False),
        (["leaf", "leaf"], False),
        (["leaf", "split", "leaf"], False),
        (["split", RIGHT, LEFT], False),
        (["split", "leaf", Task()], False),
    ],
)
def test_a_piece_must_be_a_whole_subtree(nodes, expected):
    assert fits(Task(), Piece(nodes, None)) == expected


def test_no_time_is_shown_at_first_or_after_a_stop(tmp_path, monkeypatch):
    monkeypatch.setattr("bipoint.driver.dispatch.REPORT_SECONDS", 0)
    true, false = [], []
    toy.search(tmp_path / "true", toy.Tree(depth=12), watcher=true.append)
    toy.search(tmp_path / "false", toy.Tree(depth=12, false_at={"1111"}), watcher=false.append)
    assert all(progress.cells_left > 0 for progress in true)
    assert {(progress.seconds_left, progress.share_done) for progress in true[:20]} == {(None, None)}
    assert true[-1].seconds_left > 0 and true[-1].share_done > 0.9
    assert false[-1].cells > 500 and false[-1].seconds_left is None


def test_cells_are_weighed_by_their_time():
    def left(deep_seconds, workers=1):
        tally = Tally()
        tally.add("", reduce(lambda below, _: "S" + 2 * below, range(10), "O"), 100)
        for number in range(900):
            tally.add(f"{number:010b}", "L", deep_seconds)
        return progress_of([tally], workers).seconds_left

    assert left(10) == pytest.approx(10 * left(1), rel=0.01)
    assert left(10, workers=4) == pytest.approx(left(10) / 4)
