import html
import io
import json
import os
import re
import shutil
import subprocess

import openpyxl
import pytest

from mbpd_dsl import load, loads, optimize
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.reports.render.spreadsheets import to_csv
from mbpd_dsl.reports.render.table import Column, Table, show
from mbpd_dsl.reports.render.terminal import print_report
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.result.result_tables import result_report
from tests.by_hand import CASES, odd
from tests.seeded import seeded
from tests.support.plants import KOCIS, QUICK, exact, tiny

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
MARKUP = "<script>document.title='x'</script><b>&amp;"
MEASURE = """<script>
const spills = [...document.querySelectorAll("svg text")].filter(text => {
  const a = text.getBoundingClientRect(), b = text.ownerSVGElement.getBoundingClientRect();
  return a.left < b.left - 1 || a.right > b.right + 1 || a.bottom > b.bottom + 1;
}).map(text => text.textContent);
const scrolls = [document.documentElement, ...document.querySelectorAll(".scroll")]
  .filter(box => box.scrollWidth > box.clientWidth + 1).length;
const pictures = [...document.querySelectorAll("svg")].filter(svg => svg.getBBox().height > 10);
document.body.textContent = JSON.stringify({spills, scrolls, pictures: pictures.length,
  requests: performance.getEntriesByType("resource").length,
  headings: [...document.querySelectorAll("h2")].map(h => h.textContent)});
</script>"""


def in_chromium(page, folder):
    """What the browser makes of the page. Our measuring script needs the page's policy lifted."""
    path = folder / "page.html"
    path.write_text(
        re.sub("<meta http-equiv.*", "", page).replace("</body>", MEASURE), encoding="utf-8"
    )
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--window-size=1000,800",
        "--dump-dom",
    ]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *flags, f"--user-data-dir={folder / 'profile'}", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH")
@pytest.mark.parametrize("size", ["protein", "20x12", "campaigns"])
def test_the_page_in_a_browser(size, protein, protein_result, tmp_path):
    plant, result = protein, protein_result
    if size == "20x12":
        plant = loads(seeded(5, 20, 12))
        result = exact(plant, gap=0.5)
    if size == "campaigns":
        keys = {"batches": "whole", "changeover": 2, "p1.campaigns": 130, "horizon": 12_000}
        plant = load(KOCIS, keys)
        result = exact(plant, gap=0.05)
    seen = in_chromium(Document(plant, result).page(), tmp_path)
    assert (seen["spills"], seen["scrolls"], seen["requests"]) == ([], 0, 0)
    assert seen["pictures"] == len(plant.products) + (5 if size == "protein" else 4)
    assert {"Flowsheet", "Schedule", "Why this design", "Source"} <= set(seen["headings"])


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


def test_csv_has_full_numbers_and_inert_text():
    table = Table(
        "",
        [Column("=x", "text"), Column("Gap", "percent"), Column("Size", unit="L")],
        [["@a", 0.5, -1 / 3]],
    )
    assert to_csv(table) == b"'=x,Gap (%),Size (L)\r\n'@a,50.0,-0.3333333333333333\r\n"


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (22.49612, "number", "22.496"),
        (6000.0, "number", "6,000"),
        (1.2e-6, "number", "1.2e-06"),
        (820411.484, "money", "820,411.48"),
        (0.00017, "percent", "0.017%"),
    ],
)
def test_numbers(value, style, text):
    assert show(value, style) == text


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
