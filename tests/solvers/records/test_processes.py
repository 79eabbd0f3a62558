"""Real sweeps in processes of their own, stopped and killed on the way."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from solvers.records.check import check_store
from solvers.records.journal import read_journal
from solvers.search.warm_up import compile_kernels, needs_compiling

TINY = ("--effort", "0.01")
PATIENCE = 300  # seconds: a guard against a hang, far above what any step needs


@pytest.fixture(autouse=True, scope="module")
def compiled():
    if needs_compiling():
        compile_kernels()


@pytest.fixture
def start(tmp_path):
    """Start `python -m WORDS` in a folder and process group of its own, and kill it after the test."""
    started = []

    def launch(*words):
        folder = tmp_path / f"process{len(started)}"
        folder.mkdir()
        with (folder / "err").open("w") as err:
            command = [sys.executable, "-m", *map(str, words)]
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdout=subprocess.PIPE,
                stderr=err,
                text=True,
                process_group=0,
                env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        process.errors = (folder / "err").read_text
        started.append(process)
        return process

    yield launch
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def is_whole(store):
    return not [finding for finding in check_store(store) if finding.problem]


def jobs(store):
    return [(entry.knot, entry.random_seed) for entry in read_journal(store)]


def test_after_kill_9_the_workers_exit_and_the_sweep_resumes(store, start, pearls):
    words = ["sweep", "11n_19", "4_1", *TINY, "--workers", 1, "--store", store.folder, "--json"]
    sweep = start("solvers", *words, "--rounds", 1000)
    assert json.loads(sweep.stdout.readline())["knot"] == "11n_19"
    children = psutil.Process(sweep.pid).children()
    sweep.kill()
    sweep.wait()
    assert children and wait_until(lambda: all(map(is_gone, children)))
    assert is_whole(store)

    before = jobs(store)
    rounds = len(before) // 2 + 2
    resumed = pearls(*words, "--rounds", rounds)
    assert resumed.status == 0 and f"resuming after {len(before)}" in resumed.err
    assert len(resumed.json) == 2 * rounds - len(before)
    assert len(set(jobs(store))) == len(jobs(store)) == 2 * rounds
    assert store.knots() == ["4_1", "11n_19"] and is_whole(store)


def test_two_sweeps_share_a_store_and_a_signal_to_the_group_stops_them_cleanly(store, start):
    words = [
        "sweep",
        "4_1",
        "11n_19",
        *TINY,
        "--workers",
        1,
        "--store",
        store.folder,
        "--json",
        "--time",
        3600,
    ]
    sweeps = [start("solvers", *words, "--seed", seed) for seed in (1, 2)]
    reported = [json.loads(sweep.stdout.readline()) for sweep in sweeps for _ in range(3)]
    children = [child for sweep in sweeps for child in psutil.Process(sweep.pid).children()]
    os.killpg(sweeps[0].pid, signal.SIGINT)
    sweeps[1].terminate()  # `timeout` signals its command, and then the group
    os.killpg(sweeps[1].pid, signal.SIGTERM)
    for sweep, status in zip(sweeps, (130, 143), strict=True):
        assert sweep.wait(PATIENCE) == status and "died" not in sweep.errors()
        assert "same command resumes" in sweep.errors() and "Traceback" not in sweep.errors()
    assert wait_until(lambda: all(map(is_gone, children)))
    for job in reported:
        assert (job["knot"], job["random_seed"]) in jobs(store)
        assert job["reached"] is None or store.best(job["knot"]).spheres <= job["reached"]
    assert store.knots() == ["4_1", "11n_19"] and is_whole(store)


def test_a_dask_sweep_survives_a_killed_worker_and_reports_a_lost_scheduler(store, start, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    contact = tmp_path / "scheduler.json"
    scheduler = start("distributed.cli.dask_scheduler", *loopback, "--port", 0, "--scheduler-file", contact)
    wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    worker = ["distributed.cli.dask_worker", address, *loopback, "--nthreads", 1, "--no-nanny"]
    words = ["solvers", "sweep", "3_1", "4_1", *TINY, "--scheduler", address, "--store", store.folder]

    doomed = start(*worker)
    sweep = start(*words, "--rounds", 2)
    with distributed.Client(address, set_as_default=False) as client:
        wait_until(lambda: any(client.processing().values()))
    doomed.kill()
    start(*worker)
    assert sweep.wait(PATIENCE) == 0, sweep.errors()
    assert len(set(jobs(store))) == len(jobs(store)) == 4
    assert store.knots() == ["3_1", "4_1"] and is_whole(store)

    endless = start(*words, "--time", 3600)
    assert endless.stdout.readline()
    scheduler.kill()
    assert endless.wait(PATIENCE) == 2
    assert "lost the Dask scheduler" in endless.errors() and "Traceback" not in endless.errors()
    assert is_whole(store)


def test_a_scheduler_that_does_not_answer_is_named(pearls, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("solvers.runtime.dask_pool.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        outcome = pearls("sweep", "3_1", "--scheduler", address)
    assert outcome.status == 2 and f"cannot reach a Dask scheduler at {address}" in outcome.err


def test_without_dask_the_message_names_the_extra(pearls, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = pearls("sweep", "3_1", "--scheduler", "unused")
    assert outcome.status == 2 and "`cluster` extra" in outcome.err
