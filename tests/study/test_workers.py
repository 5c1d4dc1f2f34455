import os
import subprocess
import sys
import types

import pytest

from mbpd_dsl import InputError
from mbpd_dsl.common import processes
from mbpd_dsl.study import sweep, workers
from tests.support.plants import ENVIRONMENT, KOCIS


def test_the_jobs_are_shared_out_and_each_keeps_its_index():
    with workers.open_workers(2) as local:
        assert dict(local.run(pow, [(k, 2) for k in range(9)])) == {k: k**2 for k in range(9)}
        assert len(set(dict(local.run(os.getpid, [()] * 2)).values()) - {os.getpid()}) == 2


def test_an_error_in_a_job_comes_back_with_its_traceback():
    with workers.open_workers(2) as local, pytest.raises(ValueError, match=r"(?s)'x'.*In a worker"):
        list(local.run(int, [("1",), ("x",)]))


def test_what_a_job_prints_or_reads_does_not_get_among_the_messages():
    with workers.open_workers(2) as local:
        assert dict(local.run(os.write, [(1, b"noise")] * 2)) == {0: 5, 1: 5}
        assert dict(local.run(os.read, [(0, 9)] * 2)) == {0: b"", 1: b""}


@pytest.mark.parametrize(("name", "value"), [("executable", ""), ("frozen", True)])
def test_where_no_worker_can_start_the_caller_does_the_jobs(monkeypatch, name, value):
    monkeypatch.setattr(sys, name, value, raising=False)
    with workers.open_workers(2) as local:
        assert dict(local.run(os.getpid, [()] * 2)) == {0: os.getpid(), 1: os.getpid()}


@pytest.mark.skipif(os.name != "posix", reason="the workers must inherit a pipe")
def test_busy_workers_end_with_a_parent_that_is_killed():
    script = """
import os, subprocess, time
from mbpd_dsl.study.workers import open_workers
subprocess.DEVNULL = None
with open_workers(2) as local:
    next(local.run(time.sleep, [(600,), (0,), (600,)]))
    os.kill(os.getpid(), 9)
"""
    options = {"env": ENVIRONMENT, "capture_output": True, "timeout": 60}
    assert subprocess.run([sys.executable, "-c", script], **options).returncode == -9


def test_a_worker_that_dies_is_an_error():
    with workers.open_workers(2) as local, pytest.raises(InputError, match="was killed"):
        list(local.run(os._exit, [(1,)] * 2))


def test_lost_workers_do_not_lose_the_finished_points(cli, monkeypatch):
    def fragile(plant, **options):
        if plant.horizon > 5000:
            raise InputError("a worker was killed")
        return real(plant, **options)

    real = sweep.optimize
    monkeypatch.setattr(sweep, "optimize", fragile)
    vary = ("--vary", "horizon=5000..6000", "--steps", 2)
    outcome = cli("sweep", KOCIS, *vary, "--method", "exact", "--jobs", 1)
    assert (outcome.status, "was killed" in outcome.err) == (2, True)
    assert all(words in outcome.out for words in ("optimal", "1 of its 2 values"))


def test_workers_that_cannot_import_a_job_leave_it_to_the_caller(monkeypatch):
    monkeypatch.setitem(sys.modules, "only_here", module := types.ModuleType("only_here"))
    exec("def square(k): return k * k", vars(module))
    with workers.open_workers(2) as local:
        assert dict(local.run(module.square, [(2,), (3,)])) == {0: 4, 1: 9}


def test_a_module_in_the_current_folder_does_not_reach_the_workers(tmp_path, monkeypatch):
    (tmp_path / "statistics.py").write_text("raise SystemExit")
    (tmp_path / "pickle.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    with workers.open_workers(2) as local:
        assert os.getpid() not in dict(local.run(os.getpid, [()] * 2)).values()


@pytest.fixture
def at_start(tmp_path, monkeypatch):
    """Gives the workers code to run as Python starts."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return lambda code: (tmp_path / "sitecustomize.py").write_text(f"import os, sys\n{code}")


def who_does_the_jobs():
    with workers.open_workers(2) as local:
        return set(dict(local.run(os.getpid, [()] * 2)).values())


@pytest.mark.parametrize(
    "code",
    [
        "print('Banner', flush=True)",
        "os.write(1, b'Banner')",
        "print('Banner' * 100_000); print('Banner' * 100_000, file=sys.stderr)",
        "sys.stdin.read()",
    ],
)
def test_a_worker_may_print_or_read_as_it_starts(at_start, code):
    at_start(code)
    assert len(who_does_the_jobs() - {os.getpid()}) == 2


def test_a_worker_that_dies_as_it_starts_leaves_the_jobs_to_the_caller(at_start):
    at_start("os.write(1, b'Banner'); os._exit(1)")
    assert who_does_the_jobs() == {os.getpid()}


@pytest.mark.skipif(os.name != "posix", reason="it forks")
def test_a_dead_worker_is_noticed_though_its_child_holds_the_connection(at_start):
    at_start("os.fork() or os.read(int(sys.argv[1]), 1); os._exit(1)")
    assert who_does_the_jobs() == {os.getpid()}


def test_a_worker_that_never_starts_is_given_up(at_start, monkeypatch):
    monkeypatch.setattr(processes, "_START_SECONDS", 0)
    at_start("import time; time.sleep(600)")
    assert who_does_the_jobs() == {os.getpid()}


@pytest.mark.skipif(os.name != "posix", reason="only there are the streams' numbers reused")
def test_a_caller_without_standard_streams_has_workers():
    script = """
import os
from mbpd_dsl.study.workers import open_workers
os.closerange(0, 3)
with open_workers(2) as local:
    os._exit(len(set(dict(local.run(os.getpid, [()] * 2)).values()) - {os.getpid()}))
"""
    assert subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT).returncode == 2
