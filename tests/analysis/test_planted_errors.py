"""With an error planted in the program or in the evaluator, no false claim is made."""

from dataclasses import replace

import highspy
import pytest

from mbpd_dsl import Evaluator, check_design, load, optimize
from mbpd_dsl.program import form
from tests.support.plants import KOCIS, OPTIMA, QUICK, exact

OPTIMUM = OPTIMA["kocis_grossmann"]


@pytest.fixture
def plant_error(monkeypatch):
    """Makes the program's terms in one kind of figure `excess` too large, in logarithms."""

    def plant(kind, excess):
        real = form.expand

        def wrong(term):
            hit = any(figure.kind == kind for figure in term.figures())
            return term._replace(constant=term.constant + excess * hit)

        monkeypatch.setattr(form, "expand", lambda m: [(k, wrong(t)) for k, t in real(m)])

    return plant


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("excess", [0.05, 1e-3])
@pytest.mark.parametrize("kind", ["horizon", "factor", "time", "cost"])
def test_a_program_that_is_too_tight_loses_its_proof(plant_error, kind, excess, method):
    plant_error(kind, excess)
    result = optimize(load(KOCIS), method=method, settings=QUICK)
    status = "unknown" if (kind, method) == ("cost", "exact") else "feasible"  # all are mispriced
    assert (result.status, result.lower_bound, result.sensitivities) == (status, None, ())
    assert any("proof is withdrawn" in note for note in result.notes)


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize("kind", ["horizon", "factor", "time", "cost"])
@pytest.mark.slow
def test_a_program_that_is_too_loose_proves_nothing_false(plant_error, kind, method):
    plant_error(kind, -0.05)
    plant = load(KOCIS)
    result = optimize(plant, method=method, settings=QUICK)
    assert result.status in ("feasible", "unknown")
    assert (result.lower_bound or 0) <= OPTIMUM
    assert result.design is None or check_design(plant, result.design) == []
    assert result.steps[-1].rejected > 0
    assert any("The check rejected" in note for note in result.notes)


def test_a_feasible_plant_is_not_called_infeasible(plant_error):
    plant_error("horizon", 1.0)
    result = exact(load(KOCIS))
    assert result.status == "feasible"
    assert any("proof is withdrawn" in note for note in result.notes)


def test_a_searchs_rejected_designs_are_counted(monkeypatch, cli):
    real = Evaluator.decode
    monkeypatch.setattr(Evaluator, "decode", lambda *given: replace(real(*given), cost=1.0))
    result = optimize(load(KOCIS), settings=QUICK)
    assert [step.rejected > 0 for step in result.steps] == [True, True, False]
    assert (result.status, result.cost) == ("optimal", pytest.approx(OPTIMUM))
    assert f"rejected {result.steps[0].rejected} designs from ga" in result.notes[0]
    study = cli("compare", KOCIS, "--runs=2", "--generations=9", "--jobs=1", "--reference=1e5")
    assert "The check rejected" in study.out


def test_refused_cuts_are_reported(monkeypatch):
    real, calls = highspy.Highs.addRows, []

    def refuse(highs, *rows):
        calls.append(rows)
        return highspy.HighsStatus.kError if len(calls) == 4 else real(highs, *rows)

    monkeypatch.setattr(highspy.Highs, "addRows", refuse)
    result = exact(load(KOCIS))
    assert result.cost == pytest.approx(OPTIMUM)
    assert f"refused {calls[3][0]} cuts" in result.notes[0]
