"""A real Dask cluster, on loopback and with no dashboard."""

import asyncio
import json
import logging
import os
import re
import signal
import socket
import subprocess
import sys
import time
import warnings
from contextlib import nullcontext

import psutil
import pytest
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, default_client, versions

from mbpd_dsl import InputError, load, sweep
from mbpd_dsl.common import interrupts
from mbpd_dsl.study import cluster as ours
from mbpd_dsl.study.workers import open_workers
from tests.support.plants import COMMAND, ENVIRONMENT, KOCIS, PLANTS, ROOT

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


def log_levels():
    levels = [logging.getLogger(name).level for name in ("distributed", "distributed.client")]
    assert logging.CRITICAL not in levels
    return levels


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
        plain = ("--nthreads", "2", "--no-nanny")
        yield address, lambda *options: start("worker", address, *(options or plain))
    finally:
        for process in processes:
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
            process.kill()
            process.wait()


@pytest.mark.slow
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

    command = ("sweep", KOCIS, "--vary", "horizon=3000..6000", "--steps", 3, "--json")
    there, here = (
        cli(*command, *where).json["points"] for where in (("--scheduler", address), ("--jobs", 1))
    )
    assert [point.get("cost") for point in there] == [point.get("cost") for point in here]


def test_a_scheduler_without_workers(cluster, cli, monkeypatch):
    monkeypatch.setattr(ours, "NO_WORKER_SECONDS", 1)
    outcome = cli(*STUDY, "--scheduler", cluster[0])
    assert (outcome.status, "no worker" in outcome.err) == (2, True)


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer(cli, monkeypatch, listening):
    monkeypatch.setattr(ours, "CONNECT_SECONDS", 1)
    before = log_levels()
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        outcome = cli(*STUDY, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert (outcome.status, "no Dask scheduler answered" in outcome.err) == (2, True)
    assert log_levels() == before


@pytest.mark.slow
def test_the_documented_workers_and_an_interrupt(cluster, cli, monkeypatch):
    address, start_worker = cluster
    options = re.search(r"dask worker \S+ (.*)", (ROOT / "docs/study.md").read_text("utf-8"))[1]
    start_worker(*options.split())
    with Client(address) as client:
        client.wait_for_workers(CPU_COUNT, timeout=120)
        assert len(set(client.run(os.getpid).values())) == CPU_COUNT
        assert set(client.nthreads().values()) == {1}
    stop = nullcontext(lambda _: interrupts.requested() or signal.raise_signal(signal.SIGTERM))
    monkeypatch.setattr("mbpd_dsl.cli.sweep.progress_bar", lambda: stop)
    vary = ("--vary", "horizon=5000..6000", "--steps", 20 * CPU_COUNT)
    outcome = cli("sweep", KOCIS, *vary, "--scheduler", address, "--json")
    assert (outcome.status, outcome.json["interrupted"]) == (0, True)
    assert {point["status"] for point in outcome.json["points"]} == {"optimal"}


def test_a_mismatch_of_versions_is_named(cluster, cli, monkeypatch):
    def refuse(*_, **__):
        raise TypeError("an unexpected keyword")

    report = versions.get_versions()
    report["packages"] |= {"distributed": "2020.1.0", "python": "3.2.1.final.0"}
    monkeypatch.setattr(versions, "get_versions", lambda **_: report)
    monkeypatch.setattr(Client, "submit", refuse)
    outcome = cli(*STUDY, "--scheduler", cluster[0])
    assert [each for each in warnings.filters if "Mismatched" in str(each)] == []
    warning, error = outcome.err.splitlines()
    assert (outcome.status, "warning" in warning, "failed" in error) == (2, True, True)
    for line in (warning, error):
        assert re.search("mismatch: the scheduler has Python .* 3.2; .* distributed .* 2020", line)


def test_a_workers_version_counts_and_a_patch_of_python_does_not():
    def report(python, dask):
        return {"packages": {"python": python, "dask": dask, "distributed": "1"}}

    own, patched, other = report("3.11.1", "1"), report("3.11.9", "1"), report("3.11.1", "2")
    assert ours.mismatch(own, [("a worker", patched)]) == ""
    assert ours.mismatch(own, [("a worker", other)] * 3).count("a worker has dask 2") == 1


def local_cluster(**options):
    options |= {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options)


@pytest.fixture
def own():
    """A cluster in this process, and a client that is not the default."""
    with local_cluster() as cluster, Client(cluster, set_as_default=False) as client:
        yield {"address": cluster.scheduler_address, "cluster": cluster, "client": client}


def test_a_notebook_gives_an_address_a_cluster_or_a_client_and_keeps_its_own(own):
    async def cell(scheduler):
        found = sweep(load(KOCIS), {"horizon": [5000, 6000]}, method="exact", scheduler=scheduler)
        return [point.result.status for point in found.points]

    before = log_levels()
    with Client(own["cluster"]) as default:
        for scheduler in own.values():
            assert asyncio.run(cell(scheduler)) == ["optimal"] * 2
            with open_workers(scheduler=scheduler):
                assert default_client() is default
            assert (default_client(), log_levels()) == (default, before)
    assert own["client"].submit(abs, -1).result() == 1


def test_waiting_jobs_are_withdrawn_from_a_client_that_stays_open(own):
    with open_workers(scheduler=own["client"]) as workers:
        outcomes = workers.run(time.sleep, [(0.2,)] * 30)
        next(outcomes)
    wait_until(lambda: not own["cluster"].scheduler.tasks)


def test_a_client_or_a_cluster_that_is_closed_is_refused(own):
    for name in ("client", "cluster"):
        own[name].close()
        with pytest.raises(InputError, match="it is closed"):
            open_workers(scheduler=own[name])


def test_a_client_or_a_cluster_that_is_asynchronous_is_refused():
    async def cell():
        async with (
            local_cluster(asynchronous=True) as cluster,
            Client(cluster, asynchronous=True) as client,
        ):
            for scheduler in (cluster, client):
                with pytest.raises(InputError, match="it is asynchronous"):
                    open_workers(scheduler=scheduler)

    asyncio.run(cell())


@pytest.mark.parametrize("has_dask", [True, False])
@pytest.mark.parametrize("scheduler", [8786, False, b"tcp://", LocalCluster, Client, {}])
def test_any_other_scheduler_is_refused(monkeypatch, scheduler, has_dask):
    if not has_dask:
        monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"`scheduler` is of the type .* an address"):
        open_workers(scheduler=scheduler)
