import itertools
import os
import subprocess
import sys
import threading

import psutil
import pytest

from bipoint import InputError
from bipoint.workers import WorkerError, open_workers
from bipoint.workers.cores import available_cores, cgroup_quotas
from workers import tasks


@pytest.fixture(scope="module")
def pool():
    with open_workers(2) as workers:
        yield workers


def script(tmp_path, method, body):
    """A user's script, with no `__main__` guard."""
    path = tmp_path / "script.py"
    path.write_text(
        "import logging, multiprocessing, sys\n"
        "from bipoint.workers import open_workers\n"
        "from workers import tasks\n"
        f"multiprocessing.set_start_method({method!r})\n{body}"
    )
    return subprocess.Popen(
        [sys.executable, path], env=tasks.environment(), stdout=subprocess.PIPE, text=True, cwd=tmp_path
    )


def test_map_keeps_the_order(pool):
    assert list(pool.map(tasks.slow_square, range(30))) == [n * n for n in range(30)]


def test_map_reads_a_bounded_way_ahead(pool):
    numbers = itertools.count()
    assert list(itertools.islice(pool.map(abs, numbers), 5)) == [0, 1, 2, 3, 4]
    assert next(numbers) < 20


def test_tasks_run_side_by_side(pool, tmp_path):
    futures = [pool.submit(tasks.announce_and_wait, tmp_path) for _ in range(2)]
    tasks.wait_for(lambda: len(tasks.announced(tmp_path)) == 2)
    (tmp_path / "go").touch()
    assert len({future.result() for future in futures} - {os.getpid()}) == 2


def test_an_exception_comes_back_as_itself(pool):
    with pytest.raises(ValueError, match="invalid literal"):
        pool.submit(int, "x").result()


@pytest.mark.parametrize("task", [tasks.die_once, tasks.die_once_while_replying])
def test_the_task_of_a_dead_worker_is_retried(pool, tmp_path, task):
    assert pool.submit(task, tmp_path / "died").result(timeout=60)
    assert (tmp_path / "died").exists()


def test_a_task_that_always_kills_its_worker_is_an_error(pool):
    with pytest.raises(WorkerError, match="4 times, last with signal 9"):
        pool.submit(tasks.die).result(timeout=60)
    assert pool.submit(abs, -1).result(timeout=60) == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_closing_ends_running_and_queued_tasks(tmp_path, jobs):
    with open_workers(jobs) as workers:
        futures = [workers.submit(tasks.announce_and_wait, tmp_path) for _ in range(jobs + 1)]
        tasks.wait_for(lambda: len(tasks.announced(tmp_path)) == jobs)
    alive = [pid for pid in tasks.announced(tmp_path) if psutil.pid_exists(pid)]
    assert alive == ([os.getpid()] if jobs == 1 else [])
    assert "bipoint-worker" not in [thread.name for thread in threading.enumerate()]
    assert all(isinstance(future.exception(0), WorkerError) for future in futures)


def test_one_job_runs_in_this_process():
    with open_workers(1) as workers:
        assert workers.submit(os.getpid).result(timeout=60) == os.getpid()
        assert list(workers.map(lambda _: threading.get_ident(), [0])) == [threading.get_ident()]
        with pytest.raises(ValueError, match="invalid literal"):
            workers.submit(int, "x").result(timeout=60)


@pytest.mark.parametrize(("cores", "quotas", "expected"), [(3, [], 3), (3, [8], 3), (64, [4, 2], 2)])
def test_the_default_is_the_least_of_the_affinity_and_the_quotas(monkeypatch, cores, quotas, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(cores)), raising=False)
    monkeypatch.setattr("bipoint.workers.cores.cgroup_quotas", lambda: quotas)
    # This restores the real default, which conftest.py sets to one core.
    monkeypatch.setattr("bipoint.workers.available_cores", available_cores)
    with open_workers() as workers:
        assert workers.count == expected


V2 = "30 23 0:26 {root} {mount} rw shared:4 - cgroup2 cgroup2 rw"
V1 = "33 32 0:30 {root} {mount} rw - cgroup cgroup rw,cpu,cpuacct"
PERIOD = {"cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "mount", "root", "files", "expected"),
    [
        ("0::/", V2, "/", {"cpu.max": "250000 100000\n"}, [3]),
        ("0::/a/b", V2, "/", {"a/b/cpu.max": "max 100000", "a/cpu.max": "5000 100000"}, [1]),
        ("0::/a", V2, "/", {"other/cpu.max": "100000 100000"}, []),
        ("0::/", V2, "/", {"cpu.max": "nonsense"}, []),
        ("3:cpuset:/x\n2:cpu,cpuacct:/pod\n0::/", V1, "/pod", {"cpu.cfs_quota_us": "400000", **PERIOD}, [4]),
        ("2:cpu,cpuacct:/", V1, "/", {"cpu.cfs_quota_us": "-1\n", **PERIOD}, []),
        ("2:cpu,cpuacct:/mine", V1, "/theirs", {"cpu.cfs_quota_us": "100000", **PERIOD}, []),
    ],
)
def test_the_quotas_of_both_versions_of_cgroups(tmp_path, groups, mount, root, files, expected):
    folder = tmp_path / "c group"
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    (tmp_path / "cgroup").write_text(groups + "\n")
    line = mount.format(root=root, mount=str(folder).replace(" ", r"\040"))
    (tmp_path / "mountinfo").write_text(f"22 1 8:1 / / rw - ext4 /dev/sda1 rw\n{line}\n")
    assert list(cgroup_quotas(tmp_path)) == expected


def test_a_system_without_cgroups_has_no_quota(tmp_path):
    assert list(cgroup_quotas(tmp_path)) == []


def test_no_thread_runs_when_a_worker_is_forked(tmp_path):
    body = (
        "import os, threading\n"
        "os.register_at_fork(before=lambda: print(threading.active_count(), flush=True))\n"
        "with open_workers(3):\n"
        "    pass\n"
    )
    assert script(tmp_path, "fork", body).communicate(timeout=120)[0].split() == ["1"] * 3


@pytest.mark.parametrize("jobs", [0, -1, 10**6])
def test_a_senseless_number_of_jobs_is_refused(jobs):
    with pytest.raises(InputError, match="jobs must be between"), open_workers(jobs):
        pass


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_logs_reach_the_parent_once_and_nothing_heavy_loads(tmp_path, method):
    body = (
        "logging.basicConfig(filename='log', filemode='w', format='%(message)s')\n"
        "with open_workers(2) as workers:\n"
        "    print(*workers.submit(tasks.say, 'hello').result())\n"
        "    tasks.wait_for(lambda: open('log').read())\n"
        "logging.warning('done')\n"
        "print(*{'numpy', 'dask'} & set(sys.modules))\n"
    )
    assert script(tmp_path, method, body).communicate(timeout=120)[0].split() == ["QueueHandler"]
    assert (tmp_path / "log").read_text() == "a worker says hello\ndone\n"


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_killing_the_parent_leaves_no_orphans(tmp_path, method):
    body = "with open_workers(3) as workers:\n    list(workers.map(tasks.announce_and_wait, '..'))\n"
    with script(tmp_path, method, body) as parent:
        tasks.wait_for(lambda: len(tasks.announced(tmp_path)) == 2)
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert len(children) >= 3
    tasks.wait_for(lambda: tasks.all_gone(children), seconds=30)
