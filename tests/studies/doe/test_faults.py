import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import psutil
import pytest

from regressions import dump_table
from studies.doe import Execution, read_study, run_study
from studies.doe.cluster import Cluster
from studies.doe.isolation import run_batch, stop_session
from studies.doe.job import Job
from studies.doe.store import Store

# A suite that is started in the background ignores SIGINT, and so would its children.
COMMAND = """
import signal
from cracktip import cli
from studies.cases import kinds
signal.signal(signal.SIGINT, signal.default_int_handler)
kinds.FAMILIES["mock"] = "mock_family"
cli.main()
"""
# Dask's own command, where cracktip is not installed.
BARE_DASK = """
import runpy, sys
sys.modules["studies"] = None
runpy.run_module(f"distributed.cli.dask_{sys.argv.pop(1)}", run_name="__main__")
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
ENVIRONMENT = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), str(Path(__file__).parents[3])])}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def started(log):
    """The process and its parent, for each run that has started."""
    return [tuple(map(int, line.split()[:2])) for line in log.read_text().splitlines()] if log.exists() else []


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_failed_runs_are_listed_with_their_cause_and_only_they_run_again(cracktip, study_file):
    factors = {
        "fault": ["none", "crash", "raise", "diverge"],
        "a": [0, 1],
        "load.stress": {"levels": [1, 2], "within_run": True},
    }
    result = cracktip("study", study_file(factors), "--json", "--out", "out", status=1)
    causes = {run["at"]: (run["rows"], run["cause"]) for run in result["failed_runs"]}
    assert causes.pop("fault = crash, a = 1.0")[1].startswith("its process died twice (Killed")
    assert causes == {
        "fault = raise, a = 1.0": (2, "RuntimeError: no mesh"),
        "fault = diverge, a = 1.0": (1, "no convergence"),
    }
    assert "a spline needs every run" in result["failure"]
    assert Path("out/runs.csv").read_text().count(",ok,") == 11
    assert cracktip("study", "study.toml", "--dry-run", "--json")["to_run"] == 2


@pytest.mark.slow
def test_a_crash_or_a_hang_in_a_batch_costs_only_its_own_case(study_file):
    faults = ["none", "crash", "none", "hang", "none"]
    study = read_study(study_file({"fault": faults[:2]}, specimen={"a": 1}))
    case = study.case_at(["none"])
    cases = {str(b): case | {"specimen": case["specimen"] | {"fault": fault, "b": b}} for b, fault in enumerate(faults)}
    try:
        records = run_batch("a batch", Job.of("solve", False, 1, None), cases)
    finally:
        stop_session("a batch")
    assert np.diff([records[key]["data"]["quadratic"] for key in "024"]).tolist() == [-4, -4]
    assert "died twice" in records["1"]["error"] and "timeout" in records["3"]["error"]


@pytest.mark.slow
def test_a_fit_without_some_runs_says_so(cracktip, study_file):
    factors, specimen = {"width": [-1, 1, 2, 3, 4], "a": [101, 102]}, {}
    result = cracktip(
        "study", study_file(factors, ["quadratic"], specimen, fit={"model": "polynomial"}), "--json", status=1
    )
    assert "not a valid case: specimen.width" in result["failed_runs"][0]["cause"]
    assert result["warnings"][0] == "8 of 10 runs, first run 3: a = 101.0 is large"
    assert "the fit is without 2 failed runs" in result["warnings"][1]


@pytest.mark.slow
def test_a_hung_case_is_stopped_and_the_next_one_runs(study_file, tmp_path):
    path = study_file({"fault": ["hang", "none"]}, specimen={"a": 1, "log": "log"}, timeout=1)
    outcome = run_study(read_study(path), Execution(workers=1))
    assert list(outcome.samples.columns["cause"]) == ["stopped after the timeout of 1 s", ""]
    assert all(gone(pid) for pid, _ in started(tmp_path / "log"))


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_study_killed_halfway_resumes_to_the_same_csv(cracktip, study_file, tmp_path, how):
    design, log = {"kind": "sobol", "runs": 30}, tmp_path / "log"
    path = study_file(
        {"a": {"range": [0, 1]}}, specimen={"seconds": 0.03, "log": "log"}, design=design, fit={"model": "none"}
    )
    with subprocess.Popen([sys.executable, "-c", COMMAND, "study", path, "--workers", "1"], env=ENVIRONMENT) as first:
        wait_for(lambda: len(started(log)) >= 15)
        first.send_signal(how)
    wait_for(lambda: gone(started(log)[0][0]))
    resumed = cracktip("study", path, "--out", "resumed", "--json")
    assert 12 <= resumed["reused"] < 30
    assert cracktip("study", path, "--out", "unbroken", "--store", "fresh", "--json")["computed"] == 30
    assert Path("resumed/runs.csv").read_bytes() == Path("unbroken/runs.csv").read_bytes()


@pytest.mark.slow
def test_a_full_disk_keeps_every_run_that_finished(cracktip, study_file, monkeypatch, tmp_path):
    # SQLite's page limit gives the error of a full disk; freeing the reserve lifts it, as it would free space.
    opened, release = Store.__init__, Store._release

    def open_small(store, folder):
        opened(store, folder)
        store._database.execute("PRAGMA max_page_count = 5")

    def release_space(store):
        release(store)
        store._database.execute("PRAGMA max_page_count = 1000")

    path = study_file({"a": {"range": [0, 1], "count": 80}}, specimen={"log": "log"}, fit={"model": "none"})
    with monkeypatch.context() as patch:
        patch.setattr(Store, "__init__", open_small)
        patch.setattr(Store, "_release", release_space)
        assert "the disk is full" in cracktip("study", path, status=2).stderr
    finished = len(started(tmp_path / "log"))
    assert 0 < finished < 80
    assert cracktip("study", path, "--json")["reused"] == finished


def test_a_damaged_store_is_named_and_left_alone(cracktip, study_file):
    with closing(Store(Path(".cracktip"))) as store:
        store.path.write_text("not a database" * 100)
    assert "--store names another folder" in cracktip("study", study_file({"a": [0, 1]}), status=2).stderr
    assert store.path.read_text() == "not a database" * 100


@pytest.mark.slow
def test_no_thread_of_a_runner_waits_on_standard_input(study_file):
    outcome = run_study(read_study(study_file({"a": [0]}, ["stdin_is_pipe"])), Execution(workers=1))
    assert list(outcome.samples.columns["stdin_is_pipe"]) == [0]


@pytest.mark.slow
def test_a_missing_dependency_stops_the_study_at_the_first_run(cracktip, study_file, tmp_path):
    path = study_file({"a": {"range": [1, 2], "count": 30}}, specimen={"fault": "import", "log": "log"})
    assert "No module named 'a_missing_dependency'" in cracktip("study", path, "--workers", 1, status=2).stderr
    assert len(started(tmp_path / "log")) <= 2  # one more was already on its way


def test_a_runner_that_cannot_start_stops_the_study(cracktip, study_file, tmp_path, monkeypatch):
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "pydantic.py").write_text("raise ImportError('half installed')")
    monkeypatch.syspath_prepend(tmp_path / "broken")
    message = cracktip("study", study_file({"a": [0, 1, 2]}), "--workers", 1, status=2).stderr
    assert "cannot import what the case needs (half installed)" in message


@pytest.mark.slow
def test_workers_without_cracktip_stop_the_study_and_a_scheduler_needs_none(cracktip, study_file, tmp_path):
    path, card = study_file({"a": [0, 1, 2]}), tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [sys.executable, *arguments, *LOOPBACK], env=ENVIRONMENT, stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("-c", BARE_DASK, "scheduler", "--port", "0", "--scheduler-file", card)
        wait_for(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = [address, "--no-nanny", "--nthreads", "1"]
        bare = start("-c", BARE_DASK, "worker", *worker)
        message = cracktip("study", path, "--scheduler", address, status=2).stderr
        assert "a Dask worker cannot run this study: it cannot import cracktip" in message
        assert bare.poll() is None
        bare.kill()
        start("-m", "distributed.cli.dask_worker", *worker)
        assert cracktip("study", path, "--scheduler", address, "--json")["computed"] == 3


def test_a_local_run_listens_on_no_socket(study_file):
    def listening():
        return {c.laddr for c in psutil.Process().net_connections() if c.status == psutil.CONN_LISTEN}

    case, before = read_study(study_file({"a": [0, 1]})).case_at([1]), listening()
    with Cluster(Job.of("solve", False, 10, None), 1, None, print) as cluster:
        assert "data" in next(cluster.run(iter([("only", case)])))["only"]
        assert listening() <= before


@pytest.fixture
def scheduler(tmp_path):
    """A real scheduler, and two worker processes in folders of their own, all on loopback."""
    from distributed import LocalCluster

    private = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=0, silence_logs=50, **private) as cluster:
        arguments = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--no-nanny"]
        arguments += ["--nthreads", "1", *LOOPBACK]
        workers = []
        try:
            for name in ("one", "two"):
                (tmp_path / name).mkdir()
                workers.append(
                    subprocess.Popen(arguments, cwd=tmp_path / name, env=ENVIRONMENT, stderr=subprocess.DEVNULL)
                )
            wait_for(lambda: len(cluster.scheduler.workers) == 2)
            yield cluster, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
def test_a_scheduler_with_two_workers_survives_the_loss_of_one(scheduler, study_file, tmp_path, cracktip):
    (cluster, workers), log = scheduler, tmp_path / "log"
    address = cluster.scheduler_address

    def kill_one(stage, fraction):
        if {parent for _, parent in started(log)} == {worker.pid for worker in workers}:
            workers[0].kill()

    factors, specimen = {"a": {"range": [0, 1], "count": 40}}, {"seconds": 0.05, "log": str(log)}
    study = read_study(study_file(factors, [{"key": "J", "log": True}], specimen))
    outcome = run_study(study, Execution(scheduler=address, progress=kill_one))
    assert workers[0].poll() == -signal.SIGKILL
    assert not outcome.problems
    assert outcome.table(a=1) == pytest.approx(2.718281828)
    assert not [*(tmp_path / "one").iterdir(), *(tmp_path / "two").iterdir()]

    # The workers cannot see the relative folder of tables, so the table has to travel with the job.
    Path("tables").mkdir()
    Path("tables/mine.json").write_text(dump_table(outcome.table))
    path = study_file({"a": [0, 0.5, 1]}, ["looked_up"], run="predict")
    assert cracktip("study", path, "--scheduler", address, "--tables", "tables", "--json")["computed"] == 3

    def lose_scheduler(stage, fraction):
        if fraction > 0.1:
            cluster.close()

    with pytest.raises(OSError, match="scheduler was lost"):
        run_study(study, Execution("other", scheduler=address, progress=lose_scheduler))
    assert (
        cracktip("study", study_file(factors, specimen=specimen), "--store", "other", "--dry-run", "--json")["stored"]
        > 4
    )
