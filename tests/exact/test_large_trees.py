"""What only a large tree uses: folded rules, probes, windows, a fresh start and workers."""

import itertools
import os
import signal
import subprocess
import sys

import pytest

from mbpd_dsl import InputError, loads, optimize
from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact import crew, tree
from mbpd_dsl.program.rules import program_of
from tests.oracle import oracle
from tests.seeded import MIXES, seeded
from tests.support.plants import KOCIS, ROOT, exact

LINE = seeded(1, 5, 13, long=True)


@pytest.fixture
def as_if_large(monkeypatch):
    def switch():
        for name, value in {"_WORTH_FOLDING": 1, "_LARGE": 0, "_DIVE": 4, "_WINDOW": 2}.items():
            monkeypatch.setattr(tree, name, value)

    return switch


@pytest.fixture
def workers(monkeypatch):
    """The processes that get started."""
    started, real = [], subprocess.Popen

    def start(*given, **options):
        started.append(real(*given, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    return started


@pytest.fixture(scope="module")
def alone():
    result = exact(loads(LINE), jobs=1)
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_scip_gets_our_optimum_of_a_line_with_capped_vessels(as_if_large, seed):
    as_if_large()
    plant = loads(seeded(seed, 2, 6, long=True))
    ours, theirs = exact(plant), oracle(plant)
    assert ours.status == theirs.status == "optimal"
    assert ours.cost == pytest.approx(theirs.cost, rel=2e-5)


@pytest.mark.parametrize("mix", ["plain", "campaigns", "costs", "decisions"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_it_changes_no_optimum(as_if_large, mix, seed):
    plant = loads(seeded(seed, 3, 4, **MIXES[mix]))
    plain = cheapest(plant, program_of(plant), Clock(), count=2)
    as_if_large()
    other = cheapest(plant, program_of(plant), Clock(), count=2)
    assert (other.complete, other.notes) == (True, ())
    assert other.bound == pytest.approx(plain.bound, rel=2e-5)
    assert [d.cost for d in other.designs] == pytest.approx([d.cost for d in plain.designs], 2e-5)


@pytest.mark.parametrize("fixed", [1, 1e-3, 1e-7])
def test_a_time_that_is_nearly_all_rate_is_still_proven(as_if_large, fixed):
    """The folded rule is then too steep, and the plain one takes over."""
    plant = loads(f"""
        plant steep {{ horizon = 6000 h }}
        product a {{ demand = 200000 kg }}
        stage one {{
          out_of_phase = 1..3
          vessel tub in L {{ cost = 250 * V^0.6; factor = 2; size = ..3000 }}
          rate pump in m2 {{ cost = 9000 * R^0.7 }}
          time = {fixed} + 0.5 * B / R
        }}""")
    plain = exact(plant)
    as_if_large()
    other = exact(plant)
    assert (other.status, other.notes) == ("optimal", ())
    assert other.cost == pytest.approx(plain.cost, rel=1e-5)


def test_the_cost_does_not_depend_on_the_cores_and_the_workers_end(alone, workers, monkeypatch):
    lent, send = [], crew.Crew._send
    monkeypatch.setattr(crew.Crew, "_send", lambda *given: (lent.append(1), send(*given)))
    shared = exact(loads(LINE), jobs=3)
    assert (shared.status, shared.notes) == ("optimal", ())
    assert shared.cost == pytest.approx(alone.cost, rel=1e-7)
    assert shared.design.structure == alone.design.structure
    assert lent
    assert [worker.poll() is None for worker in workers] == [False, False]


def test_the_nodes_of_a_lost_worker_are_searched_by_the_others(alone, workers, monkeypatch):
    send = crew.Crew._send

    def send_and_lose(*given):
        workers[0].kill()
        send(*given)

    monkeypatch.setattr(crew.Crew, "_send", send_and_lose)
    result = exact(loads(LINE), jobs=2)
    assert result.status == "optimal"
    assert result.notes == ("1 of the workers ended early; the others did their work.",)
    assert result.cost == pytest.approx(alone.cost, rel=1e-7)


def test_it_goes_on_alone_where_no_process_can_be_started(alone, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    assert exact(loads(LINE), jobs=2).cost == pytest.approx(alone.cost, rel=1e-7)


@pytest.mark.parametrize("looks", [100, 700, 2000])
def test_the_bound_is_valid_whenever_a_shared_search_stops(alone, workers, looks):
    class Countdown(Clock):
        ticks = itertools.count()
        expired = property(lambda self: next(self.ticks) >= looks)

    plant = loads(LINE)
    assert 0 < cheapest(plant, program_of(plant), Countdown(), jobs=2).bound <= alone.cost
    assert all(worker.poll() is not None for worker in workers)


def test_a_small_plant_starts_no_worker(protein, workers):
    assert exact(protein, jobs=4).status == "optimal"
    assert not workers


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_a_script_needs_no_main_guard_and_its_workers_end_when_it_is_killed(tmp_path):
    """The worker inherits the pipe in place of its null device, so the pipe closes when it ends."""
    script = tmp_path / "script.py"
    script.write_text(
        "import subprocess, mbpd_dsl\n"
        "from mbpd_dsl.exact.crew import Crew\n"
        "from tests.seeded import seeded\n"
        "subprocess.DEVNULL, send = None, Crew._send\n"
        "Crew._send = lambda *given: (send(*given), print('lent', flush=True))\n"
        "print('start', flush=True)\n"
        "plant = mbpd_dsl.loads(seeded(5, 10, 20, long=True))\n"
        "mbpd_dsl.optimize(plant, method='exact', jobs=2)\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen([sys.executable, script], env=environment, **pipes) as process:
        assert [process.stdout.readline() for _ in range(2)] == ["start\n", "lent\n"]
        process.send_signal(signal.SIGKILL)
        assert "start" not in process.communicate(timeout=30)[0]


@pytest.mark.parametrize("jobs", [0, -1, 1.5, "2"])
def test_jobs_must_be_a_count(protein, jobs):
    with pytest.raises(InputError, match="jobs"):
        optimize(protein, jobs=jobs)


def test_the_commands_pass_on_their_share_of_the_cores(cli, monkeypatch):
    asked, real = [], tree.Crew
    monkeypatch.setattr(tree, "Crew", lambda *given: (asked.append(given[-1]), real(*given))[1])
    quick = "--generations", "3", "--jobs"
    cli("optimize", KOCIS, *quick, "3")
    assert max(asked) == 2
    asked.clear()
    cli("compare", KOCIS, "--runs", "1", *quick, "1")
    cli("sweep", KOCIS, "--vary", "horizon=5000..6000", "--steps", "2", *quick, "1")
    assert len(asked) >= 3
    assert max(asked) == 0
