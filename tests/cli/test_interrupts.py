"""Real signals, which each command sends itself at a chosen step, so that timing plays no part."""

import json
import os
import signal
import subprocess
import sys

import pytest

from mbpd_dsl import load, optimize
from mbpd_dsl.common import interrupts
from mbpd_dsl.study import runs
from tests.support.plants import ENVIRONMENT, KOCIS, QUICK

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")
SWEEP = ("sweep", KOCIS, "--vary", "horizon=5000..6000", "--steps", 40)
AT_PROGRESS = """
import contextlib, mbpd_dsl.cli.progress
mbpd_dsl.cli.progress.progress_bar = lambda: contextlib.nullcontext(send)
"""
AT_IMPORT = """
class Finalized:
    __del__ = send

def converted():
    try:
        send()
    except KeyboardInterrupt:
        raise ImportError from None

sys.addaudithook(lambda event, about: event == "import" and about[0] == %r and %s())
"""
AT_SPAWN = """
start, started = subprocess.Popen, []

def start_and_signal(*given, **options):
    started.append(start(*given, **options))
    if len(started) == 2:
        send()
    return started[-1]

subprocess.Popen = start_and_signal
"""


def signalled(when, how, *arguments, cwd=None):
    """The pipes close, and this returns, only when the last worker has ended too."""
    script = f"""
import os, subprocess, sys
subprocess.DEVNULL = None  # so the workers hold our pipe for errors
from signal import *
signal(SIGINT, default_int_handler)
sent = []

def send(*_):
    if not sent:
        sent.append(True)
        {how}
{when}
from mbpd_dsl.cli import main
sys.exit(main())
"""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    options = {"capture_output": True, "text": True, "start_new_session": True, "timeout": 120}
    return subprocess.run(command, env=ENVIRONMENT, cwd=cwd, **options)


@pytest.mark.parametrize(
    ("jobs", "how"),
    [
        (1, "raise_signal(SIGTERM)"),
        (2, "os.killpg(0, SIGINT)"),
        (2, "raise_signal(SIGTERM); os.killpg(0, SIGTERM)"),  # as `timeout` does
    ],
)
@pytest.mark.slow
def test_a_sweep_gives_its_finished_points(tmp_path, jobs, how):
    run = signalled(AT_PROGRESS, how, *SWEEP, "--jobs", jobs, "--json", "-o", ".", cwd=tmp_path)
    assert (run.returncode, run.stderr) == (0, "wrote sweep.csv\nwrote sweep.png\n")
    data = json.loads(run.stdout)
    assert (data["interrupted"], len(data["points"]) + len(data["unfinished"])) == (True, 40)
    assert {point["status"] for point in data["points"]} == {"optimal"}
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 1 + len(data["points"])


def test_a_study_without_a_folder_gives_its_finished_runs(cli, monkeypatch):
    def clock(limit):
        clocks.append(real(limit))
        if len(clocks) == 4:
            signal.raise_signal(signal.SIGTERM)
        return clocks[-1]

    real, clocks = runs.Clock, []
    monkeypatch.setattr(runs, "Clock", clock)
    study = ("compare", KOCIS, "--generations", 3, "--reference", 1, "--jobs", 1)
    outcome = cli(*study, "--json")
    assert (outcome.status, outcome.json["interrupted"]) == (0, True)
    assert [method["seeds"] for method in outcome.json["methods"].values()] == [[1, 2], [1]]
    clocks.clear()
    assert "2 runs of ga and 1 runs of pso" in cli(*study).out


def test_sigterm_gives_the_best_design_even_where_ctrl_c_is_ignored():
    when = AT_PROGRESS + "signal(SIGINT, SIG_IGN)"
    search = ("optimize", KOCIS, "--method", "ga", "--generations", 10**8, "--json")
    run = signalled(when, "raise_signal(SIGTERM)", *search)
    assert (run.returncode, run.stderr, json.loads(run.stdout)["interrupted"]) == (0, "", True)


@pytest.mark.parametrize(
    ("module", "sender"),
    [
        ("mbpd_dsl.cli.guard", "send"),
        ("dataclasses", "send"),
        ("argparse", "Finalized"),
        ("lark", "converted"),
        ("highspy", "send"),
    ],
)
def test_an_early_ctrl_c_is_quiet_and_replaces_nothing(tmp_path, module, sender):
    (tmp_path / "r.json").write_text("earlier")
    when = AT_IMPORT % (module, sender)
    command = ("optimize", KOCIS, "--method", "exact", "-o", "r.json")
    run = signalled(when, "raise_signal(SIGINT)", *command, cwd=tmp_path)
    assert (run.returncode, run.stdout, run.stderr.replace("interrupted\n", "")) == (130, "", "")
    assert (tmp_path / "r.json").read_text() == "earlier"


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_while_workers_start(name):
    run = signalled(AT_SPAWN, f"os.killpg(0, {name})", *SWEEP, "--jobs", 2)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "interrupted\n")


def test_a_second_request_does_not_wait(monkeypatch):
    monkeypatch.setattr(interrupts, "_ECHO_SECONDS", 0)
    with interrupts.in_command(), interrupts.deferred():
        signal.raise_signal(signal.SIGTERM)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)


def test_a_hosts_handlers_are_left_alone(cli):
    def handlers():
        return signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)

    seen, before = set(), handlers()
    cli("--version")
    assert handlers() == before
    signal.signal(signal.SIGINT, print)
    try:
        optimize(load(KOCIS), method="ga", settings=QUICK, progress=lambda _: seen.add(handlers()))
    finally:
        signal.signal(signal.SIGINT, before[0])
    assert seen == {(print, before[1])}
