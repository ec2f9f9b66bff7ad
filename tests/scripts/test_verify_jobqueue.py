import os
import sys
from pathlib import Path

import psutil

import bipoint
from workers.tasks import wait_for

SCRIPT = Path(__file__).parents[2] / "scripts/cluster/verify_jobqueue.py"
LOOPBACK = next(name for name in psutil.net_if_addrs() if name.startswith("lo"))
CLAIM = [
    "--g",
    "0.6586",
    "--bound",
    "1.35",
    "--chains",
    "paper-m2",
    "--relaxation",
    "interval",
    "-o",
    "proof",
]


def start(slurm, *options, **variables):
    options = ("--workers", "1", "--poll", "0.2", "--interface", LOOPBACK, *options)
    return slurm.start(sys.executable, SCRIPT, *options, "--", *CLAIM, **variables)


def test_jobs_that_end_are_replaced_until_the_proof_is_done(slurm):
    script = start(slurm, JOBS_THAT_FAIL="1")
    wait_for(lambda: any(slurm.folder.glob("*/*.piece")))
    worker = psutil.Process(int(slurm.read(2, "shell"))).children(recursive=True)[-1]
    environment = worker.environ()
    slurm.start("scancel", "2").wait()
    assert Path(environment["DASK_CONFIG"]).exists() and "MALLOC_TRIM_THRESHOLD_" not in environment
    drivers = [child for child in psutil.Process(script.pid).children() if "verify" in arguments(child)]
    assert "--jobs 2" in " ".join(arguments(drivers[0]))

    _, errors = script.communicate(timeout=300)
    assert script.returncode == 0 and "Traceback" not in errors
    assert [slurm.read(job, "status") for job in (1, 2, 3)] == ["1", "cancelled", "cancelled"]
    assert os.listdir(slurm.folder) == ["proof"] and bipoint.check(slurm.folder / "proof").valid


def arguments(process):
    try:
        return process.cmdline()
    except psutil.NoSuchProcess:
        return []


def test_jobs_that_never_join_end_the_run(slurm):
    script = start(slurm, JOBS_THAT_FAIL="100")
    assert "3 jobs ended without joining" in script.communicate(timeout=120)[1]
    assert script.returncode == 2 and len(os.listdir(slurm.jobs)) == 3


def test_a_refusal_from_sbatch_is_passed_on(slurm):
    slurm.install("sbatch", "echo invalid partition >&2; exit 1")
    script = start(slurm)
    assert "error: sbatch failed: invalid partition" in script.communicate(timeout=120)[1]
    assert script.returncode == 2


def test_an_option_cannot_add_a_line_to_the_job_script(slurm):
    script = start(slurm, "--account", "ours\necho")
    assert "--account" in script.communicate(timeout=120)[1]
    assert script.returncode == 2 and not os.listdir(slurm.jobs)
