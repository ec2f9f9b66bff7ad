"""Prove a bound on workers that are SLURM jobs of their own, through dask-jobqueue.

    python scripts/cluster/verify_jobqueue.py --workers 64 -- --g 0.642,0.833 --bound 1.3064 --chains paper-m3

This suits a queue in which small jobs start sooner than one large one: each worker joins when its job
starts, and a job that ends is replaced. What follows `--` goes to `bipoint verify`. The scheduler runs
here, behind TLS with fresh keys.

`verify` waits up to a day for a worker. Jobs are no longer replaced once three in a row for each worker have
failed to join. The final check takes two cores here, unless `--jobs` follows the `--`.
"""

import argparse
import asyncio
import logging
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import traceback
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

try:
    import dask.config
    from dask_jobqueue.slurm import SLURMJob
    from distributed import Scheduler, SchedulerPlugin

    from bipoint.cli.signals import STOP_SIGNALS
    from bipoint.workers.tls import write_keys
except ModuleNotFoundError as missing:
    print(f"error: {sys.executable} lacks {missing.name}; see docs/cluster.md", file=sys.stderr)
    sys.exit(2)

# Dask serves health pages without TLS even when it has no dashboard, so those stay on loopback.
HEALTH_PAGES = "127.0.0.1:0"
# The final check runs here, and a login node is shared. A `--jobs` after `--` overrides this.
CHECK_JOBS = 2
# After this many jobs in a row for each worker have ended without joining, no more are submitted.
FAILED_STARTS = 3
BAD_INPUT, UNDECIDED, INTERNAL_ERROR = 2, 3, 4


class NoWorkers(Exception):
    """No job is left, and none can be had."""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--workers", type=int, default=16, help="SLURM jobs, of one core each (default: 16)")
    parser.add_argument("--walltime", default="01:00:00", help="of each job (default: 01:00:00)")
    parser.add_argument("--memory", default="2GB", help="of each job (default: 2GB)")
    parser.add_argument("--partition")
    parser.add_argument("--account")
    parser.add_argument("--interface", help="the network interface that joins the nodes, such as ib0")
    parser.add_argument(
        "--poll", type=float, default=30, help="seconds between calls of squeue (default: 30)"
    )
    parser.add_argument("verify", nargs="+", help="the arguments of bipoint verify")
    options = parser.parse_args()
    if not (options.workers > 0 and options.poll > 0):
        parser.error("--workers and --poll must be positive")
    # dask-jobqueue writes these into a shell script as they are.
    for name in ("walltime", "partition", "account", "interface"):
        if (text := getattr(options, name)) and shlex.quote(text) != text:
            parser.error(f"--{name}: {text!r} holds a character that a job script cannot")
    return options


class Jobs(SchedulerPlugin):
    """Keeps enough jobs in the queue. It asks SLURM, since a job can end before Dask has seen it."""

    def __init__(self, address: str, configuration: Path, options: argparse.Namespace) -> None:
        self.joined: set[str] = set()
        self._address, self._configuration, self._options = address, configuration, options
        self._jobs: list[SLURMJob] = []
        self._numbers = count()
        self._failed_starts = 0

    def add_worker(self, scheduler: Any, worker: str) -> None:
        self.joined.add(scheduler.workers[worker].name)
        self._failed_starts = 0

    async def top_up(self) -> None:
        await self._forget_ended()
        if self._failed_starts >= FAILED_STARTS * self._options.workers:
            if not self._jobs:
                raise NoWorkers(f"{self._failed_starts} jobs ended without joining; see their slurm-*.out")
            return
        while len(self._jobs) < self._options.workers:
            job = self._new_job()
            try:
                await job.start()
            except RuntimeError as error:
                refusal = f"sbatch failed: {str(error).rpartition('stderr:')[2].strip()}"
                if not (self._jobs or self.joined):
                    raise NoWorkers(refusal) from None
                print(f"{refusal}; trying again later", file=sys.stderr)
                return
            self._jobs.append(job)

    async def cancel(self) -> None:
        for job in self._jobs:
            await job.close()

    async def _forget_ended(self) -> None:
        command = ["squeue", "--all", "--noheader", "--format=%i", f"--user={os.getuid()}"]
        queue = await asyncio.to_thread(subprocess.run, command, stdout=subprocess.PIPE, text=True)
        # A controller that does not answer has ended no job.
        if queue.returncode == 0:
            queued = set(queue.stdout.split())
            self._failed_starts += sum(
                job.job_id not in queued and job.name not in self.joined for job in self._jobs
            )
            self._jobs = [job for job in self._jobs if job.job_id in queued]

    def _new_job(self) -> SLURMJob:
        return SLURMJob(
            self._address,
            name=f"worker-{next(self._numbers)}",
            cores=1,
            memory=self._options.memory,
            walltime=self._options.walltime,
            queue=self._options.partition,
            account=self._options.account,
            interface=self._options.interface,
            job_name="bipoint",
            protocol="tls",
            python=shlex.quote(sys.executable),
            job_script_prologue=[
                f"export DASK_CONFIG={shlex.quote(str(self._configuration))}",
                "export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1",
            ],
            worker_extra_args=["--no-dashboard", "--dashboard-address", HEALTH_PAGES],
        )


async def prove(options: argparse.Namespace, configuration: Path) -> int:
    async with Scheduler(
        protocol="tls", interface=options.interface, port=0, dashboard=False, dashboard_address=HEALTH_PAGES
    ) as scheduler:
        jobs = Jobs(scheduler.address, configuration, options)
        scheduler.add_plugin(jobs)
        driver = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "bipoint", "verify", "--jobs", str(CHECK_JOBS), *options.verify),
            *("--scheduler", scheduler.address),
            env={"DASK_BIPOINT__WORKER_WAIT": "24h", **os.environ, "DASK_CONFIG": str(configuration)},
        )

        def stop_driver() -> None:
            with suppress(ProcessLookupError):
                driver.terminate()

        for number in (*STOP_SIGNALS, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, stop_driver)
        try:
            while driver.returncode is None:
                await jobs.top_up()
                with suppress(TimeoutError):
                    await asyncio.wait_for(driver.wait(), options.poll)
        except NoWorkers as error:
            print(f"error: {error}", file=sys.stderr)
            return UNDECIDED if jobs.joined else BAD_INPUT
        finally:
            stop_driver()
            await driver.wait()
            await jobs.cancel()
        return driver.returncode if driver.returncode >= 0 else UNDECIDED


def main() -> int:
    options = parse_arguments()
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        # The workers read the keys, so these go in the current directory, which the nodes must share.
        with tempfile.TemporaryDirectory(prefix=".bipoint-job-", dir=Path.cwd()) as private:
            configuration = write_keys(Path(private))
            dask.config.update(dask.config.config, dask.config.collect([str(configuration)], env={}))
            return asyncio.run(prove(options, configuration))
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except Exception:
        traceback.print_exc()
        return INTERNAL_ERROR


if __name__ == "__main__":
    sys.exit(main())
