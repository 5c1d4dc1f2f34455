"""What the tables, the page and the workbook say of whole batches, changeovers and fill."""

import io
import re

import openpyxl
import pytest

from mbpd_dsl import loads
from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.model.design import StageDesign
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.plant.plant_tables import plant_report
from mbpd_dsl.reports.render.table import Table
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.schedule import schedule_tables
from mbpd_dsl.reports.schedule.calendar_chart import CalendarChart
from mbpd_dsl.reports.schedule.gantt import Gantt
from tests.by_hand.unmade import UNMADE
from tests.support.given_designs import TWO_PRODUCTS, as_result, given_design, two_products
from tests.support.plants import tiny


def document(plant, design):
    return Document(plant, as_result(plant, design))


def lines(table):
    return ["|".join(row) for row in ([c.heading for c in table.columns], *table.texts())]


def labels(drawing):
    return re.findall(r"<text[^>]*>([^<]*)", drawing.__html__())


def many_products(count, campaigns):
    keys = f"demand = 6e5; batch = 60; campaigns = {campaigns}"
    products = (f"product p{i} {{ {keys} }}" for i in range(count))
    top = "plant p { horizon = 1e7; batches = whole; changeover = 5 }\nstage s { time = 10 }\n"
    plant = loads(top + "\n".join(products))
    return plant, given_design(plant, {"s": StageDesign(1, 1, {})}, {}, [[60.0]] * count)


def test_check_shows_the_keys():
    parts = list(plant_report(loads(TWO_PRODUCTS)))
    tables = {part.title: lines(part) for part in parts if isinstance(part, Table)}
    assert parts[1] == "2 products and 2 stages, within 300 h, in whole batches."
    assert [line.split("|")[-2:] for line in tables["Products"]] == [
        ["Campaigns", "Changeover (h)"],
        ["2", "10"],
        ["1", "20"],
    ]
    assert [line.split("|")[3] for line in tables["Items"]] == ["Fill", "30..80 %", "..75 %", "-"]


def test_a_plant_without_the_keys_shows_none_of_them(cli, tmp_path):
    (tmp_path / "tiny.plant").write_text(tiny())
    printed = cli("check").out + cli("optimize", "--method", "exact", "--full").out
    assert not re.search("(?i)campaigns|changeover|fill|whole", printed)


def test_the_tables_of_a_design():
    tables = DesignTables(*two_products())
    assert list(tables.hours_summary()) == [
        "It uses 150 of 300 h in whole batches, with 40 h of changeovers.",
        "The busiest stage is react, which works for 40.0% of the hours used.",
    ]
    assert lines(tables.campaigns()) == [
        "Product|Campaigns|Batches in each|Demand (kg)|Made (kg)|Changeovers (h)|Hours",
        "a|2|5|500|500|20|78",
        "b|1|4|240|300|20|72",
    ]
    assert lines(tables.batches())[1:3] == ["a|78|react|100|6|6", "a|-|dry|50|10|3"]
    assert lines(tables.fills())[1:] == [
        "react.pot|30.0%|30.0%|b|80.0%|a|80.0%",
        "dry.oven|-|50.0%|a|75.0%|b|100.0%",
    ]
    assert lines(tables.bottlenecks())[2] == "b|dry|tank after react|react.pot"
    assert lines(schedule_tables.hours_table(tables.calendar))[-1] == "all products|150|136|14"


def test_continuous_campaigns_have_fractions_of_batches():
    tables = DesignTables(*two_products(batches="continuous"))
    assert lines(tables.campaigns())[1:] == ["a|2|5|500|20|50", "b|1|3.2|240|20|45.6"]


def test_each_command_gives_the_real_hours_past_the_horizon(cli, tmp_path):
    # 100 batches, one each 10 h, and 4 h more for the last.
    (tmp_path / "tiny.plant").write_text(tiny(product="batch = 60", top="stage t { time = 4 }"))
    warning = "it needs 1,004 h, 0.4% more than the horizon. To count those hours, optimize "
    warning += "with `batches = whole`."
    assert warning in cli("optimize", "--method", "exact", "-o", "r.json").out
    assert warning in cli("evaluate", "r.json").out
    assert warning in cli("report", "r.json").err
    assert "<code>batches = whole</code>" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "whole" not in cli("evaluate", "r.json", "--set", "horizon=1004").out


def test_the_calendar_shows_what_is_left_or_lacking():
    fits = labels(CalendarChart(Calendar(EvaluatedDesign(*two_products()))))
    assert fits[:6] == ["a", "2 × 26 h", "b", "44 h", "idle", "164 h"]
    assert {"horizon, 300 h", "changeover"} <= set(fits)
    late = labels(
        CalendarChart(Calendar(EvaluatedDesign(*two_products(batches="continuous", horizon=100))))
    )
    assert late[4:6] == ["past the horizon", "36 h"]


@pytest.mark.parametrize("campaigns", [1, 50, 100, 2000])
def test_the_calendar_stays_small(campaigns):
    chart = CalendarChart(Calendar(EvaluatedDesign(*many_products(40, campaigns))))
    assert len(chart.__html__()) < 150_000 and chart.height < 800


def test_a_tanks_level_is_a_share_of_its_size():
    # At most 100 kg are in the 200 L; 150 L are allowed.
    assert "to 50%" in labels(Gantt(Calendar(EvaluatedDesign(*two_products())).schedules[0]))


def test_the_workbook_lists_campaigns_and_batches():
    book = openpyxl.load_workbook(io.BytesIO(document(*two_products()).workbook()))
    assert list(book["Calendar"].values)[1:4] == [
        ("a", 1, 0, 10, 36, 5, 250),
        ("b", 1, 36, 56, 100, 4, 300),
        ("a", 2, 100, 110, 136, 5, 250),
    ]
    batches = list(book["Batch list"].values)[1:-2]
    assert len(batches) == 2 * (3 + 5) + 4 + 4
    assert batches[:4] == [
        ("a", 1, "react", 1, 100, 10, 22, "react #1"),
        ("a", 1, "react", 2, 100, 16, 28, "react #2"),
        ("a", 1, "react", 3, 100, 22, 34, "react #1"),
        ("a", 1, "dry", 1, 50, 22, 24, "dry #1"),
    ]
    assert batches[-1] == ("a", 2, "dry", 5, 50, 134, 136, "dry #1")


def test_long_lists_are_cut_and_say_so(monkeypatch):
    monkeypatch.setattr(schedule_tables, "MOST_ROWS", 20)
    report = document(*two_products())
    table = schedule_tables.batch_list(report.calendar)
    assert "".join(row[0] for row in table.rows) == 8 * "a" + 8 * "b" + 4 * "a"
    note = "in full it would have 24 rows. It has no more than the first 12 of each product."
    assert note in table.note and note in "".join(lines(report.summary()))
    table = schedule_tables.calendar_table(Calendar(EvaluatedDesign(*many_products(3, 10))))
    assert len(table.rows) == 20 and "the first 20 of 30 campaigns" in table.note


def test_the_fills_name_the_emptiest_and_the_fullest_product(cli, tmp_path):
    (tmp_path / "p.plant").write_text("""plant p { horizon = 1000 h }
    product a { demand = 1000 kg }
    product b { demand = 1 }
    stage s { vessel v in L { cost = V; factor = { a: 1, b: 4 }; fill = 40..80 % }; time = 20 }
    stage t { vessel v in L { cost = V; factor = 2; fill = 40..80 % }; time = 20 }""")
    outcome = cli("optimize", "--method", "exact", "--full")
    assert re.search(r"s\.v +40\.0% +40\.0% +a +80\.0% +b", outcome.out)


def test_a_stage_that_is_not_built_is_shown_so(cli, tmp_path):
    (tmp_path / "p.plant").write_text(UNMADE)
    out = cli("optimize", "--method=exact", "--report", "r.html").out
    assert "not built" in out
    assert "cycles" not in out
    assert "not built" in (tmp_path / "r.html").read_text(encoding="utf-8")
