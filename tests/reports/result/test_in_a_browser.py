"""The page as Chromium lays it out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from mbpd_dsl import load, loads
from mbpd_dsl.reports.result.document import Document
from tests.seeded import seeded
from tests.support.plants import KOCIS, exact
from tests.support.reports import CHOICES, COSTED, MIXED, document

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH")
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


@pytest.mark.parametrize("size", ["protein", "20x12", "campaigns"])
@pytest.mark.slow
def test_the_page_has_its_pictures_and_nothing_spills(size, protein, protein_result, tmp_path):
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


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        (COSTED.replace("30 +", "3e7 +"), {"Cost", "Revenue", "Prices"}),
        (CHOICES, {"Decisions"}),
        (MIXED.replace("owned = 7", "owned = 5, 6, 7"), set()),
    ],
    ids=["costs", "choices", "revamp"],
)
def test_nothing_spills_from_the_sections_of_a_feature(text, headings, tmp_path):
    seen = in_chromium(document(text).page(), tmp_path)
    assert (seen["spills"], seen["scrolls"]) == ([], 0)
    assert headings <= set(seen["headings"])
