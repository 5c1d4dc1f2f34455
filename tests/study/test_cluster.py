"""A real Dask cluster, on loopback and with no dashboard."""

import json
import socket
import subprocess
import sys
import time

import pytest
from distributed import Client

from mbpd_dsl.study import cluster as ours
from tests.support.plants import COMMAND, ENVIRONMENT, KOCIS, PLANTS

STUDY = [
    "compare",
    str(PLANTS / "protein.plant"),
    *["--runs", "6", "--generations", "150", "--reference", "820411", "--json"],
]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and a function that starts a worker."""
    processes = []

    def start(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *local]
        processes.append(
            subprocess.Popen(command, env=ENVIRONMENT, cwd=tmp_path, stderr=subprocess.DEVNULL)
        )
        return processes[-1]

    file = tmp_path / "scheduler.json"
    try:
        start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield address, lambda: start("worker", address, "--nthreads", "2", "--no-nanny")
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_same_costs_with_a_worker_lost_midway(cluster, cli, tmp_path):
    address, start_worker = cluster
    doomed, _ = start_worker(), start_worker()
    with Client(address) as client:
        client.wait_for_workers(2, timeout=120)
    command = [*COMMAND, *STUDY, "--scheduler", address, "-o", str(tmp_path / "out")]
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE) as study:
        wait_until(lambda: list(tmp_path.glob("out/runs/*/*.json")))
        doomed.kill()
        assert len(list(tmp_path.glob("out/runs/*/*.json"))) < 12
        remote = json.loads(study.communicate(timeout=200)[0])["methods"]
    local = cli(*STUDY, "--jobs", 1).json["methods"]
    assert [remote[name]["costs"] for name in local] == [local[name]["costs"] for name in local]

    sweep = ("sweep", KOCIS, "--vary", "horizon=3000..6000", "--steps", 3, "--json")
    there, here = (
        cli(*sweep, *where).json["points"] for where in (("--scheduler", address), ("--jobs", 1))
    )
    assert [point.get("cost") for point in there] == [point.get("cost") for point in here]


def test_a_scheduler_without_workers(cluster, cli, monkeypatch):
    monkeypatch.setattr(ours, "NO_WORKER_SECONDS", 1)
    outcome = cli(*STUDY, "--scheduler", cluster[0])
    assert (outcome.status, "no worker" in outcome.err) == (2, True)


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer(cli, monkeypatch, listening):
    monkeypatch.setattr(ours, "CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        outcome = cli(*STUDY, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert (outcome.status, "no Dask scheduler answered" in outcome.err) == (2, True)
