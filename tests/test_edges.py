"""Odd plants whose optimum is known by hand, through every method and every output."""

import pytest

from mbpd_dsl import loads, optimize
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.reports.render.terminal import print_report
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.result.result_tables import result_report
from tests.by_hand.odd import CASES
from tests.support.plants import QUICK


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["ga", "pso", "exact", "auto"])
@pytest.mark.parametrize("case", CASES)
def test_the_optimum_by_hand(case, method):
    text, cost = CASES[case]
    result = optimize(loads(text), method=method, settings=QUICK)
    assert result.cost == pytest.approx(cost, rel=1e-5)
    assert result.status == ("optimal" if method in ("exact", "auto") else "feasible")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_every_output(case, capsys):
    plant = loads(CASES[case][0])
    result = optimize(plant, settings=QUICK, alternatives=1)
    print_report(result_report(plant, result))
    page = Document(plant, result).page()
    for text in (capsys.readouterr().out, page.partition("<body>")[2]):
        assert "Equipment" in text
        assert "nan" not in text.lower()
    assert Document(plant, result).workbook().startswith(b"PK")
    assert rate(plant, result.design.stages, result.design.tanks).feasible


@pytest.mark.parametrize("method", ["ga", "exact"])
def test_a_batch_is_not_absurdly_small_for_its_vessel(method):
    plant = loads(CASES["a batch that could underflow"][0])
    batch = optimize(plant, method=method, settings=QUICK).design.products["a"].batch
    assert batch == pytest.approx({"s": 50}, rel=1e-12)
