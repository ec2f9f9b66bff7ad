import json
import os
import shutil
import socket
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import bipoint
from bipoint import InputError
from bipoint.workers import WorkerError, open_workers
from bipoint.workers.address import scheduler_address
from workers import tasks
from workers.loopback import Cluster, without_the_wait

dask = pytest.importorskip("dask")

CLAIM = ["--g", "0.6586", "--bound", "1.32", "--chains", "paper-m2"]


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as started:
        yield started


@pytest.fixture(scope="module")
def staffed(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as started:
        started.add_worker()
        yield started


@pytest.fixture(scope="module")
def local_proof(tmp_path_factory):
    path = tmp_path_factory.mktemp("local") / "proof"
    assert bipoint.verify("0.6586", "1.32", "paper-m2", path).verdict == "proved"
    return path.read_bytes()


def once_there_are_cells(action):
    """A progress callback that acts once, in the middle of the search."""
    done = []

    def watch(progress):
        if progress.cells and progress.open and not done:
            done.append(action())

    return watch, done


def test_workers_join_and_leave(cluster, tmp_path):
    with open_workers(scheduler=cluster.address) as workers:
        future = workers.submit(tasks.announce_and_wait, tmp_path)
        first = cluster.add_worker()
        tasks.wait_for(lambda: tasks.announced(tmp_path) == [first.pid])
        late = cluster.add_worker()
        tasks.wait_for(lambda: workers.count == 2)
        first.kill()
        first.wait()
        (tmp_path / "go").touch()
        assert future.result(timeout=60) == late.pid
        assert list(workers.map(tasks.slow_square, range(10))) == [n * n for n in range(10)]
        with pytest.raises(ValueError, match="invalid literal"):
            workers.submit(int, "x").result()


@pytest.mark.usefixtures("one_cell_per_task")
def test_a_proof_outlives_a_worker_and_ends_on_one_added_late(cluster, tmp_path, local_proof):
    first = cluster.add_worker()
    watch, done = once_there_are_cells(lambda: (first.kill(), cluster.add_worker()))
    output = tmp_path / "proof"
    result = bipoint.verify("0.6586", "1.32", "paper-m2", output, scheduler=cluster.address, progress=watch)
    assert done and result.verdict == "proved"
    assert output.read_bytes() == local_proof


@pytest.mark.parametrize("trusted", [False, True])
def test_the_cluster_does_the_final_check_only_if_asked(staffed, tmp_path, monkeypatch, trusted):
    from bipoint.driver import run as api

    check_on, checkers = api.check_on, []
    monkeypatch.setattr(api, "check_on", lambda *given: checkers.append(given[1]) or check_on(*given))
    options = {"scheduler": staffed.address, "check_on_cluster": trusted, "jobs": 1}
    result = bipoint.verify("0.6586", "1.35", "paper-m2", tmp_path / "proof", **options)
    assert (result.verdict, result.checked_on_cluster) == ("proved", trusted)
    assert [type(workers).__name__ == "ClusterWorkers" for workers in checkers] == [trusted]


@pytest.mark.usefixtures("one_cell_per_task")
def test_a_lost_scheduler_is_undecided_and_the_run_resumes(cluster, tmp_path, cli, local_proof):
    cluster.add_worker()
    watch, _ = once_there_are_cells(cluster.scheduler.kill)
    output = tmp_path / "proof"
    result = bipoint.verify("0.6586", "1.32", "paper-m2", output, scheduler=cluster.address, progress=watch)
    assert result.verdict == "undecided" and "was lost" in result.reason and not output.exists()

    (tmp_path / "second").mkdir()
    with Cluster(tmp_path / "second") as second:
        second.add_worker()
        resumed = cli("verify", *CLAIM, "-o", output, "--scheduler", second.file)
        checked = cli("check", output, "--scheduler", second.address, "--json")
    assert resumed.returncode == 0
    (notice,) = without_the_wait(resumed.stderr).splitlines()
    assert notice.startswith("resuming")
    assert output.read_bytes() == local_proof
    assert json.loads(checked.stdout)["verdict"] == "valid"


def test_a_worker_on_another_version_is_refused(cluster, tmp_path, caplog):
    other = tmp_path / "other" / "bipoint"
    shutil.copytree(Path(bipoint.__file__).parent, other)
    with open(other / "nlp" / "prover" / "subtree.py", "a") as source:
        source.write("SEARCH_VERSION += 1\n")
    cluster.add_worker(PYTHONPATH=str(other.parent))
    refusal = r"every worker was refused: \S+ has bipoint"
    with pytest.raises(InputError, match=refusal), open_workers(scheduler=cluster.address) as workers:
        workers.submit(os.getpid).result(timeout=60)

    good = cluster.add_worker()
    with open_workers(scheduler=cluster.address) as workers:
        futures = [workers.submit(os.getpid) for _ in range(8)]
        assert {future.result(timeout=60) for future in futures} == {good.pid}
    assert "refusing a worker" in caplog.text


def test_the_release_changes_with_any_module_and_with_nothing_else(tmp_path, monkeypatch):
    from bipoint.workers import release

    package = shutil.copytree(Path(bipoint.__file__).parent, tmp_path / "bipoint")
    monkeypatch.setattr(release, "__file__", str(package / "workers" / "release.py"))
    seen = [release.release.__wrapped__()]
    (package / "workers" / ".#pool.py").symlink_to("an editor's lock")
    (package / "__init__.py").write_bytes((package / "__init__.py").read_bytes().replace(b"\n", b"\r\n"))
    assert release.release.__wrapped__() == seen[0]
    (package / "new" / "deeper").mkdir(parents=True)
    for path in [*package.glob("*/__init__.py"), package / "__main__.py", package / "new/deeper/module.py"]:
        with open(path, "a") as source:
            source.write("changed = True\n")
        seen.append(release.release.__wrapped__())
    assert len(set(seen)) == len(seen)


def test_waiting_for_workers_has_an_end(cluster):
    with dask.config.set({"bipoint.worker-wait": "1s"}), open_workers(scheduler=cluster.address) as workers:
        error = workers.submit(abs, 1).exception(timeout=60)
    assert isinstance(error, WorkerError) and "had no worker for 1 s" in str(error)


def test_a_scheduler_that_is_not_there_is_a_clear_error(cli, tmp_path):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        run = cli("verify", *CLAIM, "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert run.returncode == 2
    assert run.stderr.startswith("error: cannot reach a Dask scheduler") and run.stderr.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_tls_admits_the_holder_of_the_keys_alone(tmp_path, monkeypatch):
    from distributed import Security

    from bipoint.workers.tls import write_keys

    def holding_the_key_of(configuration):
        # Either client trusts our certificate, so it is the scheduler that has to refuse.
        return dask.config.set(
            {
                "distributed.comm.tls.ca-file": str(ours.with_name("certificate.pem")),
                "distributed.comm.tls.client.cert": str(configuration.with_name("certificate.pem")),
                "distributed.comm.tls.client.key": str(configuration.with_name("key.pem")),
            }
        )

    ours, theirs = write_keys(tmp_path / "ours"), write_keys(tmp_path / "theirs")
    assert all(path.stat().st_mode & 0o077 == 0 for path in [ours.parent, *ours.parent.iterdir()])
    with Cluster(tmp_path, DASK_CONFIG=str(ours)) as cluster:
        worker = cluster.add_worker()
        assert cluster.address.startswith("tls://127.0.0.1:")
        for process in (cluster.scheduler, worker):
            sockets = psutil.Process(process.pid).net_connections()
            assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        with holding_the_key_of(ours), open_workers(scheduler=cluster.address) as workers:
            assert workers.submit(os.getpid).result(timeout=60) == worker.pid
        with holding_the_key_of(ours):
            security = Security()
        monkeypatch.setitem(sys.modules, "site_keys", SimpleNamespace(load=lambda _: security))
        with (
            dask.config.set({"distributed.client.security-loader": "site_keys.load"}),
            open_workers(scheduler=cluster.address) as workers,
        ):
            assert workers.submit(os.getpid).result(timeout=60) == worker.pid
        monkeypatch.setattr("bipoint.workers.cluster.CONNECT_SECONDS", 0)
        with (
            holding_the_key_of(theirs),
            pytest.raises(InputError, match="cannot reach"),
            open_workers(scheduler=cluster.address),
        ):
            pass


def test_a_tls_scheduler_without_keys_names_the_variable(tmp_path, cli):
    with socket.create_server(("127.0.0.1", 0)) as server:
        (tmp_path / "file").write_text(f'{{"address": "tls://127.0.0.1:{server.getsockname()[1]}"}}')
        run = cli("verify", "--m", 2, "--bound", "1.4", "--scheduler", "file")
    assert (run.returncode, run.stderr.count("\n")) == (2, 1) and "export DASK_CONFIG=" in run.stderr


def test_a_node_whose_clock_is_days_off_accepts_the_certificate(tmp_path):
    from cryptography.x509 import load_pem_x509_certificate

    from bipoint.workers.tls import write_keys

    certificate = load_pem_x509_certificate(write_keys(tmp_path).with_name("certificate.pem").read_bytes())
    now, month = datetime.now(UTC), timedelta(days=30)
    assert certificate.not_valid_before_utc < now - month < now + month < certificate.not_valid_after_utc


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.delitem(sys.modules, "bipoint.workers.cluster", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="extra 'cluster'"), open_workers(scheduler="unused.json"):
        pass


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scheduler_file_reads_in_any_encoding(tmp_path, encoding):
    (tmp_path / "file").write_bytes('{\r\n"address": "tcp://127.0.0.1:1"\r\n}\r\n'.encode(encoding))
    assert scheduler_address(str(tmp_path / "file"), 0) == "tcp://127.0.0.1:1"


@pytest.mark.parametrize(
    ("text", "reason"), [(None, "neither an address"), ("[]", "not a Dask"), ("x", "not a Dask")]
)
def test_a_bad_scheduler_file_is_named(tmp_path, text, reason):
    if text:
        (tmp_path / "file").write_text(text)
    with pytest.raises(InputError, match=reason):
        scheduler_address(str(tmp_path / "file"), 0)
