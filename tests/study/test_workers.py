import os
import sys

import pytest

from mbpd_dsl import InputError
from mbpd_dsl.study import sweep, workers
from tests.support.plants import KOCIS


@pytest.mark.parametrize("jobs", [None, 100])
@pytest.mark.parametrize(("platform", "most"), [("win32", 61), ("linux", 100)])
def test_windows_takes_at_most_61_workers(monkeypatch, jobs, platform, most):
    def pool(count, *_):
        raise LookupError(count)

    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(workers, "cores", lambda: 100)
    monkeypatch.setattr(workers, "ProcessPoolExecutor", pool)
    with workers.open_workers(jobs) as local, pytest.raises(LookupError, match=f"^{most}$"):
        next(local.run(abs, [(1,)] * 200))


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
