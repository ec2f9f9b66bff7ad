"""Each script that was released directly in scripts/ still runs from there."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "scripts"
RELEASED = [
    "bench/bench_chains.py",
    "bench/bench_prover.py",
    "bench/bench_rounding.py",
    "bench/bench_scaling.py",
    "bench/bench_tuning.py",
    "bench/estimate_proof.py",
    "bench/replay_tasks.py",
    "cluster/three_node_slurm.sh",
    "cluster/verify.sbatch",
    "cluster/verify_jobqueue.py",
    "publish/plot_results.py",
    "publish/search_hierarchy.py",
]


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_path_is_the_script_itself(name):
    assert (SCRIPTS / Path(name).name).samefile(SCRIPTS / name)


def test_a_released_path_runs_from_any_folder(tmp_path):
    command = [sys.executable, SCRIPTS / "bench_scaling.py", "--help"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).startswith("usage: bench_scaling.py")
