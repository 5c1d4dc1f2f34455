"""The whole cost, in each command and report."""

import json

import pytest
from pytest import approx

from mbpd_dsl import loads
from mbpd_dsl.reports.result.document import Document
from tests.support.plants import exact, tiny
from tests.support.reports import COSTED, EXACT, sheets, words


def test_optimize_splits_the_cost(cli, plant_file, tmp_path):
    out = words(cli("optimize", *EXACT, "--full", "-o", "r.json").out)
    for text in (
        "16,650.00 USD, optimal (investment 12,000.00 USD, running cost 14,250.00 USD)",
        "a 80.0% 9,600.00 1,920.00 10,200.00 12,120.00 2.02",
        "shared among the products by their hours",
        "a profit of 13,350.00 USD. The investment pays back in 0.762 horizons",
        "There is no price for b.",
        "It has 250 h to spare",
        "s.v: price list",
        "grows at that same price",
    ):
        assert text in out
    data = json.loads((tmp_path / "r.json").read_text())
    assert data["performance"]["economics"]["products"]["b"]["cost_per_kg"] == approx(3.02)

    # A report needs none of the keys that earlier releases lacked.
    del data["investment"], data["running_cost"], data["performance"]["economics"]
    (tmp_path / "r.json").write_text(json.dumps(data))
    assert cli("report", "r.json").status == 0
    assert "<strong>14,250.00 USD</strong>running cost" in (tmp_path / "r.html").read_text()


def test_a_plain_plant_has_its_costs_in_the_report_alone(cli, tmp_path):
    (tmp_path / "a.plant").write_text(tiny(cost="100 * V", product="price = 1"))
    out = cli("optimize", *EXACT, "--full", "--report", "a.html").out
    assert not any(word in out.lower() for word in ("investment", "running", "profit", "spare"))
    page = (tmp_path / "a.html").read_text()
    assert "a loss of 6,000.00" in page and "pays back in 2 horizons" in page
    assert "The whole investment counts in one horizon" in page


def test_evaluate(cli, plant_file, tmp_path):
    def rated(size, *options):
        stages = {"s": {"out_of_phase": 1, "in_phase": 1, "sizes": {"v": size, "r": 100}}}
        (tmp_path / "d.json").write_text(json.dumps({"stages": stages}))
        return words(cli("evaluate", "d.json", "--full", *options).out)

    assert "the cheapest way to run it" in (out := rated(200)) and "a profit of" in out
    missed = rated(100)
    assert "no revenue or profit is given" in missed and "Profit" not in missed
    assert json.loads(rated(100, "--json"))["performance"]["economics"]["profit"] is None
    plant_file.write_text(COSTED.replace("price = 5", "batch = 80.."))
    blocked = rated(100)
    assert "an investment of 11,000.00 USD" in blocked and "it has no running cost" in blocked


def test_the_workbook():
    book = sheets(Document(plant := loads(COSTED), exact(plant)))
    figures = [book["Summary"][name][0] for name in ("Investment", "Running cost", "Payback")]
    assert figures == approx([12_000, 14_250, 12_000 / 15_750])
    assert book["Cost by item"]["s.v"][:4] == approx((10_000, 2000, 1500, 3500))
    assert book["Cost by item"]["batches at s"][2] == approx(11_250)
    assert book["Running cost by product"]["hours used"] == approx((1200, 300))
    assert book["Revenue by product"]["a"][-1] == approx(30_000 - 12_120)


@pytest.mark.parametrize(("demand", "warned"), [(1500, False), (1410, True)])
def test_whole_batches_that_cost_more_are_told(demand, warned):
    text = COSTED.replace("1500 kg", f"{demand} kg; batch = 100").replace("b: 2", "b: 20")
    plant = loads(text, {"batches": "whole"})
    document = Document(plant, exact(plant))
    assert ("Paying for every whole batch" in document.page()) == warned
    assert any("every whole batch" in str(row[2]) for row in document.summary().rows) == warned


def test_never_paying_back_is_said():
    plant = loads(COSTED.replace("price = 5", "price = 1"))
    assert "never pays back" in Document(plant, exact(plant)).page()
