"""The page and the workbook as wholes."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

from mbpd_dsl import loads, optimize
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.reports.render.terminal import print_report
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.result.result_tables import result_report
from tests.by_hand import CASES, odd
from tests.support.plants import QUICK, exact, tiny
from tests.support.reports import COSTED, MARKUP, OPTIONS, document


def test_the_page_stands_alone(protein, protein_result):
    page = Document(protein, protein_result).page()
    assert not re.search(r"<script|<link|<img|src=|href=|url\(|https?:", page)
    for figure in ("820,411.4", "22.496 m3", "25,500,000.00 USD", "24 h"):
        assert figure in page


def test_names_stay_text():
    plant = loads(
        tiny().replace("product a", 'product "=A1"').replace("stage s", f'stage "{MARKUP}"')
    )
    document = Document(plant, optimize(plant, settings=QUICK))
    assert "<script" not in document.page() and "<b>" not in document.page()
    book = openpyxl.load_workbook(io.BytesIO(document.workbook()))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=A1"} == {"s"}
    assert not any(cell.data_type == "f" for cell in cells)
    assert book["Batch list"]["A2"].value == "=A1" and book["Batch list"]["A2"].quotePrefix
    row = [cell.value for cell in book["Equipment"][2]]
    assert row == [MARKUP, "v", 1, 1, pytest.approx(120), "L", pytest.approx(250 * 120**0.6)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", odd.CASES)
def test_every_output_of_an_odd_plant(case, capsys):
    plant = loads(CASES[case][0])
    result = optimize(plant, settings=QUICK, alternatives=1)
    print_report(result_report(plant, result))
    page = Document(plant, result).page()
    for text in (capsys.readouterr().out, page.partition("<body>")[2]):
        assert "Equipment" in text
        assert "nan" not in text.lower()
    assert Document(plant, result).workbook().startswith(b"PK")
    assert rate(plant, result.design.stages, result.design.tanks).feasible


def test_names_and_the_currency_stay_text_in_the_costs():
    text = COSTED.replace("product b", f'product "{MARKUP}"').replace(" b:", f' "{MARKUP}":')
    plant = replace(loads(text.replace("stage s", 'stage "=A1"')), currency="<b>")
    document = Document(plant, exact(plant))
    assert "<script" not in (page := document.page()) and "<b>" not in page
    book = openpyxl.load_workbook(io.BytesIO(document.workbook()))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_an_options_name_stays_text():
    page = document(OPTIONS.replace("option bag", f'option "{MARKUP}"')).page()
    assert "<script" not in page and "<b>" not in page
    assert 'class="middle option"' in page
