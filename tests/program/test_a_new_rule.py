"""A rule is added through its key, its rule file, the checker and the evaluator, and no more.

`EDITS` does that, as docs/architecture.md says, for two rules in a copy of the package: hours of
maintenance for each product, and a royalty on each kg. Every figure below is worked out by hand.
"""

import html
import json
import os
import re
import shutil
import subprocess
import sys

import openpyxl
import pytest
from pytest import approx

from tests.support.plants import ROOT

RULE_FILE = '''"""The plant stands still for each product's maintenance, and pays a royalty."""

from mbpd_dsl.program.algebra import Figure


def add(plant, m):
    hours = m.parameter(
        "maintenance[i]: hours of maintenance",
        {key: product.maintenance for key, product in m.products.items() if product.demand},
        lambda key: Figure("time", key.product, "maintenance"),
    )
    m.add("hours", "maintenance", hours)
    rates = {key: product.royalty for key, product in m.products.items()}
    if any(rates.values()):
        m.add("running", "royalties", m.parameter("royalty[i]: for each kg", rates) * m.demand)
'''

# In each file, the new text goes after the old.
EDITS = [
    # 1. Its key, and its field.
    (
        "language/keys.py",
        "DEFINITIONS = [\n",
        '    _K("maintenance", "plant product", "time for which the plant stands still", "h"),\n'
        '    _K("royalty", "product", "what is paid for each kg", "money/kg"),\n',
    ),
    (
        "model/plant.py",
        "    campaigns: int = field(default=1, kw_only=True)\n",
        "    maintenance: float = field(default=0.0, kw_only=True)\n"
        "    royalty: float = field(default=0.0, kw_only=True)\n",
    ),
    (
        "model/plant.py",
        "return bool(self.hourly_cost or ",
        "any(product.royalty for product in self.products) or ",
    ),
    # 2. Its rule file.
    ("program/rules/__init__.py", "from mbpd_dsl.program.rules import (\n", "    upkeep,\n"),
    ("program/rules/__init__.py", "    revenue.add,\n", "    upkeep.add,\n"),
    # 3. The checker.
    (
        "model/checker.py",
        "    hours = product.campaigns * product.changeover",
        " + product.maintenance",
    ),
    (
        "model/checker.py",
        "    total = plant.hourly_cost * design.hours_used\n",
        "    total += sum(product.royalty * product.demand for product in plant.products)\n",
    ),
    # 4. The evaluator.
    (
        "compiler/downtime.py",
        '        "CHANGEOVER_HOURS": product.changeover_hours,\n',
        '        "MAINTENANCE_HOURS": product.maintenance if product.demand else 0.0,\n',
    ),
    (
        "compiler/line.py",
        '        terms.append("HOURLY_COST * np.add.reduce(hours)")\n',
        '    block.let("ROYALTY", by_product(p.royalty for p in plant.products), "money/kg")\n'
        '    terms.append("np.add.reduce(ROYALTY * DEMAND)")\n',
    ),
]

PLANT = """plant p { horizon = 5000 h; changeover = 100 h; currency = EUR }
product a { demand = 30 t; maintenance = 1000 h; royalty = 500 EUR/t }
product b { demand = 8 t }
stage s { time = 10 h; vessel v in L { cost = 100 * V; factor = 2 } }"""
# 3,800 h are left for 38 t. So a batch is 100 kg, in 200 L, and the royalties are 15,000.
COST = 100 * 200 + 15_000
QUICK = "--generations=40", "--population=40"

# One process runs every command, since each start takes a second.
RUNNER = """
import contextlib, io, json, sys
from mbpd_dsl.cli import main

found = {}
for name, arguments in json.loads(sys.argv[1]).items():
    with contextlib.redirect_stdout(io.StringIO()) as out:
        found[name] = main(arguments), out.getvalue()
print(json.dumps(found))
"""
VARIANTS = {
    "continuous": [],
    "whole": ["--set=batches=whole"],
    "hourly": ["--set=hourly_cost=2"],
    "set": ["--set=a.maintenance=2900 h", "--set=b.royalty=1"],
    "for all": ["--set=maintenance=1900 h"],
}
COMMANDS = {
    f"{method} {name}": ["optimize", f"--method={method}", "--json", *QUICK, *settings]
    for method in ("exact", "ga", "pso")
    for name, settings in VARIANTS.items()
} | {
    "check": ["check"],
    "summary": ["optimize", "--set=batches=whole", *QUICK, "-o", "r.json"],
    "page": ["report", "p.plant", "r.json", "-o", "r.html"],
    "workbook": ["report", "p.plant", "r.json", "-o", "r.xlsx"],
    "rating": ["evaluate", "p.plant", "r.json", "--set=horizon=6900", "--json"],
    "no time": ["optimize", "--set=a.maintenance=4800 h"],
    "pyomo": ["export", "-o", "model.py"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new_rule")
    for name in ("mbpd_dsl", "grammar", "templates"):
        shutil.copytree(ROOT / name, folder / name)
    (folder / "mbpd_dsl/program/rules/upkeep.py").write_text(RULE_FILE)
    for name, old, new in EDITS:
        text = (path := folder / "mbpd_dsl" / name).read_text(encoding="utf-8")
        assert text.count(old) == 1, f"{name} has changed: bring the docs and this test up to date"
        path.write_text(text.replace(old, old + new), encoding="utf-8")
    (folder / "p.plant").write_text(PLANT)
    return folder


def python(folder, *arguments):
    there = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder), "COLUMNS": "200"}}
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **there)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def output(folder):
    found = python(folder, "-c", RUNNER, json.dumps(COMMANDS))
    assert {name: status for name, (status, _) in found.items() if status} == {"no time": 3}
    return {name: text for name, (_, text) in found.items()}


@pytest.mark.parametrize("method", ["exact", "ga", "pso"])
@pytest.mark.parametrize(
    ("variant", "cost"),
    [
        ("continuous", COST),
        ("whole", COST),
        ("hourly", COST + 2 * 5000),
        ("set", 100 * 400 + 15_000 + 8000),  # half the hours are left
        ("for all", 100 * 400 + 15_000),  # b takes the plant's, and a keeps its own
    ],
)
def test_the_proof_the_searches_and_set(output, method, variant, cost):
    result = json.loads(output[f"{method} {variant}"])
    assert result["status"] == ("optimal" if method == "exact" else "feasible")
    assert result["cost"] == approx(cost, rel=2e-5 if method == "exact" else 5e-3)
    assert result["performance"]["economics"]["cost"] == approx(result["cost"])
    assert result["notes"] == []  # the checker rejected nothing


def test_the_sensitivities(output):
    found = json.loads(output["exact continuous"])["sensitivities"]
    slopes = {each["name"]: each["elasticity"] for each in found}
    assert slopes["a: maintenance"] == approx(20_000 / COST * 1000 / 3800, rel=1e-3)


def test_the_rating(output):
    assert json.loads(output["rating"])["spare_capacity"] == approx(0.5, rel=1e-4)


def test_the_export(folder, output):
    assert python(folder, "model.py")["cost"] == approx(COST, rel=1e-5)


def test_the_plants_tables(output):
    assert re.search(r"Maintenance \(h\).*\n.*\na .* 1,000\b", output["check"])
    assert "plus the royalties" in output["check"]


def test_the_summary(output):
    assert "running cost 15,000.00 EUR" in output["summary"]
    hours = (
        "5,000 of 5,000 h in whole batches, with 200 h of changeovers and 1,000 h of maintenance"
    )
    assert f"It fits. It uses {hours}." in output["summary"]
    # Of the investment, a bears 4,100 parts in 5,000.
    assert "A kg costs 1.0467 EUR for a and 0.45 EUR for b." in output["summary"]


def test_why_there_is_no_design(output):
    sentence = "The changeovers and maintenance alone take 5,000 h. That leaves no time"
    assert sentence in output["no time"]


def test_the_page_and_its_calendar(folder, output):
    page = (folder / "r.html").read_text(encoding="utf-8")

    def words(part):
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", part)).split())

    assert "royalties - 15,000.00 15,000.00 42.9%" in words(page)
    calendar = words(page.split("<h3>Calendar</h3>")[1].split("</figure>")[0])
    assert "a 3,000 h b 800 h maintenance 1,000 h" in calendar
    assert "idle" not in calendar


def test_the_workbook(folder, output):
    book = openpyxl.load_workbook(folder / "r.xlsx")

    def rows(sheet, first):
        return [row[1:] for row in book[sheet].values if row[0] == first]

    assert rows("Summary", "Hours of maintenance") == [(1000, "h")]
    assert rows("Calendar", "a")[-1][:4] == approx(("maintenance", None, 4000, 5000))
    assert rows("Campaigns", "a")[0][-3:] == approx((100, 1000, 4100))
    assert rows("Hours", "a") == [approx((4100, 4100, 0))]
    assert rows("Running cost by product", "royalties") == [(15_000, 0)]
    for sheet in ("Cost by item", "Cost by stage"):
        assert rows(sheet, "royalties") == [approx((None, 15_000, 15_000, 15_000 / COST))]
