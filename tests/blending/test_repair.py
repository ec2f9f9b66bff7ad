"""A repair remembers its points, says what it changes, and never leaves a worse file."""

import shutil
from pathlib import Path

import pytest
from flint import fmpq

import bipoint
from bipoint.files.blend_files import load_blend

TWO = Path(__file__).parents[1] / "data" / "blend-files" / "version-1.blend"


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(TWO, tmp_path / "two.blend"))


def test_a_bound_out_of_reach_leaves_a_sound_design_as_it_is(path):
    result = bipoint.repair_blend(path, "1.30", 1, "0.67,0.5", path, jobs=1)
    assert path.read_bytes() == TWO.read_bytes() and result.bound_to_try == "1.3068"


def test_points_add_up_changed_weights_are_told_and_a_kept_part_costs_the_design_nothing(path, caplog):
    text = path.read_text().replace("0.634824", "0.6").replace("0.365176", "0.4")
    path.write_text(text.replace("slack 1.17", "slack 3"))
    first = bipoint.repair_blend(path, "1.32", 1, "0.67,0.5", path, jobs=1)
    (notice,) = first.notices
    assert "weights from 0.6, 0.4 to 0.63" in notice and load_blend(path).slacks[1] == 3
    before = load_blend(path).claim(fmpq(132, 100)).parts[0].claim

    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bipoint.repair_blend(first, "1.32", 2, "0.7,1", path, keep=[1], jobs=1, progress=interrupt)
    second = bipoint.repair_blend(first, "1.32", 2, "0.7,1", path, keep=[1], jobs=1)
    design = load_blend(path)
    assert "resuming" in caplog.text and list(path.parent.iterdir()) == [path]
    assert design.points == {0: ((fmpq(67, 100), fmpq(1, 2)),), 1: ((fmpq(7, 10), fmpq(1)),)}
    assert design.claim(fmpq(132, 100)).parts[0].claim == before
    assert second.kept == (1,) and second.value < first.value + 1e-4


def test_every_command_uses_the_numbers_of_the_file(path, tmp_path):
    text = path.read_text().replace("part 1", "part 5").replace("part 2", "part 0")
    path.write_text(text)
    with pytest.raises(bipoint.InputError, match="has the parts 5, 0"):
        bipoint.repair_blend(path, "1.32", 1, "0.7,1", path)
    result = bipoint.repair_blend(path, "1.32", 0, "0.7,1", path, keep=[5], jobs=1)
    assert (result.kept, [part.number for part in result.parts]) == ((5,), [5, 0])
    assert list(load_blend(path).points) == [1]
    rounded = bipoint.round_points([[0], [1], [5]], 2, blend=path, f1=[0], f2=[0, 1, 2])
    assert {run.part for run in rounded.algorithms} == {part.number for part in rounded.parts} == {5, 0}
    path.write_text(text[: text.index("part 0")] + text[text.index("part 0") :].replace(" 1.3", " 1.1"))
    stopped = bipoint.verify(blend=path, bound="1.31", output=tmp_path / "proof", jobs=1)
    assert stopped.part == 0 and stopped.reason.startswith("part 0 exceeds") and "--part 0 " in stopped.repair
