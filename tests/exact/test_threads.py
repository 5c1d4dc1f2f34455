"""Our runs of HiGHS among the caller's own."""

import highspy
import pytest

from mbpd_dsl import load, optimize
from tests.support.plants import KOCIS, OPTIMA


@pytest.fixture(autouse=True)
def no_scheduler():
    highspy.Highs.resetGlobalScheduler(True)
    yield
    highspy.Highs.resetGlobalScheduler(True)


def theirs_runs(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk


def prove():
    result = optimize(load(KOCIS), method="exact", jobs=1)
    assert (result.status, result.notes) == ("optimal", ())
    assert result.cost == pytest.approx(OPTIMA["kocis_grossmann"], rel=1e-5)


def test_we_ask_for_one_thread(monkeypatch):
    asked, real = set(), highspy.Highs.run

    def run(highs):
        asked.add(highs.getOptionValue("threads")[1])
        return real(highs)

    monkeypatch.setattr(highspy.Highs, "run", run)
    prove()
    assert asked == {1}


@pytest.mark.parametrize("threads", [1, 3])
def test_the_callers_models_run_after_ours_and_before(threads):
    prove()
    assert theirs_runs(threads)
    prove()
    assert theirs_runs(threads)


def test_the_callers_threads_are_left_running():
    assert theirs_runs(3)
    prove()
    assert not theirs_runs(2)


def test_a_run_that_calls_us_back_keeps_its_scheduler():
    def called(_):
        if not kept:
            prove()
            kept.append(not theirs_runs(2))

    highs, kept = highspy.Highs(), []
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")
    highs.cbMipImprovingSolution.subscribe(called)
    x, y = highs.addBinary(), highs.addBinary()
    highs.addConstr(2 * x + 3 * y <= 4)
    highs.maximize(x + 2 * y)
    assert kept == [True]
