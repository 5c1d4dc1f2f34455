"""The calendar, the Gantt chart, and the lists of campaigns and batches."""

import io
import re

import openpyxl
import pytest

from mbpd_dsl import loads
from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.model.design import StageDesign
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.schedule import schedule_tables
from mbpd_dsl.reports.schedule.calendar_chart import CalendarChart
from mbpd_dsl.reports.schedule.gantt import Gantt
from tests.support.given_designs import as_result, given_design, two_products
from tests.support.reports import lines


def given(plant, design):
    return Document(plant, as_result(plant, design))


def labels(drawing):
    return re.findall(r"<text[^>]*>([^<]*)", drawing.__html__())


def many_products(count, campaigns):
    keys = f"demand = 6e5; batch = 60; campaigns = {campaigns}"
    products = (f"product p{i} {{ {keys} }}" for i in range(count))
    top = "plant p { horizon = 1e7; batches = whole; changeover = 5 }\nstage s { time = 10 }\n"
    plant = loads(top + "\n".join(products))
    return plant, given_design(plant, {"s": StageDesign(1, 1, {})}, {}, [[60.0]] * count)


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
    book = openpyxl.load_workbook(io.BytesIO(given(*two_products()).workbook()))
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
    report = given(*two_products())
    table = schedule_tables.batch_list(report.calendar)
    assert "".join(row[0] for row in table.rows) == 8 * "a" + 8 * "b" + 4 * "a"
    note = "in full it would have 24 rows. It has no more than the first 12 of each product."
    assert note in table.note and note in "".join(lines(report.summary()))
    table = schedule_tables.calendar_table(Calendar(EvaluatedDesign(*many_products(3, 10))))
    assert len(table.rows) == 20 and "the first 20 of 30 campaigns" in table.note
