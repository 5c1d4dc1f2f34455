"""The whole cost, in each command and report."""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from mbpd_dsl import loads, sweep
from mbpd_dsl.reports.render.spreadsheets import to_csv
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.result.result_tables import structure_changes
from mbpd_dsl.reports.sweep.sweep_tables import sweep_table
from tests.by_hand.unmade import UNMADE
from tests.reports.test_document import CHROMIUM, MARKUP, in_chromium
from tests.support.plants import exact, tiny

EXACT = ("--method", "exact")
TEXT = """plant bags { horizon = 1000 h; currency = "USD"; capital_charge = 20 %; hourly_cost = 2 }
let index = 1000
product a { demand = 6000 kg; price = 5 }
product b { demand = 1500 kg }
stage s {
  vessel v in L { cost = [9000, 10000]; size = [100, 200]; factor = 2; batch_cost = 0.1 * V }
  rate r in m2 { cost_curve = index * log10(R); size = 100..200 }
  time = 10
  batch_cost = 30 + { a: 1, b: 2 } * B
}
"""
"""75 batches of 100 kg in 750 h: 20% of 12,000, and 75 * 50 + 9,000 + 1,500 to run."""


@pytest.fixture
def plant_file(cli, tmp_path):
    (path := tmp_path / "bags.plant").write_text(TEXT)
    return path


def words(text):
    return " ".join(text.split())


def sheets(document):
    book = openpyxl.load_workbook(io.BytesIO(document.workbook()))
    return {sheet.title: {row[0]: row[1:] for row in sheet.values} for sheet in book}


def test_check_shows_the_prices_as_written(cli, plant_file):
    out = words(cli("check").out)
    for text in (
        "20% of the investment, plus the batch costs, plus 2 USD for each hour used",
        "[100, 200] [9000, 10000]",
        "index * log10(R)",
        "let index = 1000",
        "s a 30 + 1 * B s b 30 + 2 * B s.v all 0.1 * V",
    ):
        assert text in out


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
    plant_file.write_text(TEXT.replace("price = 5", "batch = 80.."))
    blocked = rated(100)
    assert "an investment of 11,000.00 USD" in blocked and "it has no running cost" in blocked


def test_a_sweep_has_the_parts_of_the_cost():
    table = sweep_table(sweep(loads(TEXT), {"horizon": [100, 1000]}, method="exact", jobs=1))
    none, best = csv.DictReader(io.StringIO(to_csv(table).decode()))
    titles = [f"{title} (USD)" for title in ("Cost", "Investment", "Running cost", "Profit")]
    assert [none[title] for title in titles] == [""] * 4
    assert [float(best[title]) for title in titles] == approx([16_650, 12_000, 14_250, 13_350])


def test_the_workbook():
    book = sheets(Document(plant := loads(TEXT), exact(plant)))
    figures = [book["Summary"][name][0] for name in ("Investment", "Running cost", "Payback")]
    assert figures == approx([12_000, 14_250, 12_000 / 15_750])
    assert book["Cost by item"]["s.v"][:4] == approx((10_000, 2000, 1500, 3500))
    assert book["Cost by item"]["batches at s"][2] == approx(11_250)
    assert book["Running cost by product"]["hours used"] == approx((1200, 300))
    assert book["Revenue by product"]["a"][-1] == approx(30_000 - 12_120)


@pytest.mark.parametrize(("demand", "warned"), [(1500, False), (1410, True)])
def test_whole_batches_that_cost_more_are_told(demand, warned):
    text = TEXT.replace("1500 kg", f"{demand} kg; batch = 100").replace("b: 2", "b: 20")
    plant = loads(text, {"batches": "whole"})
    document = Document(plant, exact(plant))
    assert ("Paying for every whole batch" in document.page()) == warned
    assert any("every whole batch" in str(row[2]) for row in document.summary().rows) == warned


def test_never_paying_back_is_said():
    plant = loads(TEXT.replace("price = 5", "price = 1"))
    assert "never pays back" in Document(plant, exact(plant)).page()


def test_names_stay_text():
    text = TEXT.replace("product b", f'product "{MARKUP}"').replace(" b:", f' "{MARKUP}":')
    plant = replace(loads(text.replace("stage s", 'stage "=A1"')), currency="<b>")
    document = Document(plant, exact(plant))
    assert "<script" not in (page := document.page()) and "<b>" not in page
    book = openpyxl.load_workbook(io.BytesIO(document.workbook()))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH")
def test_the_page_in_a_browser(tmp_path):
    plant = loads(TEXT.replace("30 +", "3e7 +"))
    seen = in_chromium(Document(plant, exact(plant)).page(), tmp_path)
    assert (seen["spills"], seen["scrolls"]) == ([], 0)
    assert {"Cost", "Revenue", "Prices"} <= set(seen["headings"])


def test_a_sweep_from_0_says_when_the_stage_is_built():
    first, second = (exact(loads(UNMADE, {"pure.demand": kg})).design for kg in (0, 1000))
    assert structure_changes(first, second) == ["chrom: built"]
    assert structure_changes(second, first) == ["chrom: not built"]
    rows = sweep(loads(UNMADE), {"pure.demand": [0, 1000]}, method="exact", jobs=1).records()
    assert [row["Cost"] for row in rows] == pytest.approx([first.cost, second.cost])
