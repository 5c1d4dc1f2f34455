"""Choices, requirements and options, in each command and report."""

import json
from dataclasses import replace

import pytest
from pytest import approx

from mbpd_dsl import loads
from mbpd_dsl.model.result import Infeasibility, OtherOption, Remedy, Result, Sensitivity
from mbpd_dsl.reports.design.decision_tables import other_options_table
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.result.document import Document
from mbpd_dsl.reports.result.result_tables import result_report
from tests.reports.test_costs import sheets, words
from tests.reports.test_document import CHROMIUM, MARKUP, in_chromium
from tests.support.plants import exact, tiny

EXACT = ("--method", "exact")
CHOICES = """plant brew { horizon = 1000 h; currency = "USD" }
product a { demand = 4000 kg }
product b { demand = 4000 kg }
choose titre for each product = 1..4
choose passes = [1, 2]
stage s {
  vessel v in L { cost = 100 * V; factor = 8 / (titre * passes) }
  time = 10
}
require titre <= { a: 2, b: 5 }
"""
"""Titres of 2 and 4, in 2 passes: 80 + 40 L. The titre of a accounts for two thirds of that."""
OPTIONS = """plant bags { horizon = 1000 h }
product a { demand = 6000 kg }
stage s {
  option steel { vessel v in L { cost = 100 * V; factor = 2 }; time = 10; out_of_phase = 1..3 }
  option bag { vessel liner in L { cost = 10 * V; factor = 2; batch_cost = 30 }; time = 5 }
}
"""
"""Steel costs 100 * 120. A bag costs 10 * V + 360,000 / V: 3,794.73 at 189.74 L."""


@pytest.fixture
def run(cli, tmp_path):
    def on(text, *arguments):
        (tmp_path / "a.plant").write_text(text)
        full = ["--full"] * (arguments[0] in ("optimize", "evaluate"))
        return words(cli(*arguments, *full).out)

    return on


def document(text):
    plant = loads(text)
    return Document(plant, exact(plant))


def test_check_shows_choices_and_requirements(run):
    out = run(CHOICES, "check")
    for text in (
        "1 size, 3 values to choose, and the batches",
        "titre each product 1..4 passes the whole plant [1, 2]",
        "s.v L/kg 8 / passes / titre",
        "10 a titre <= 2 10 b titre <= 5",
    ):
        assert text in out
    assert "nan" not in out


def test_check_shows_each_option(run):
    out = run(OPTIONS, "check")
    for text in (
        "plus the batch costs",
        "and the option at 1 stage (4 structures), 2 sizes",
        "s (steel) 1..3 1 - - s (bag) 1 1",
        "s (steel).v L any 100 * V s (bag).liner L any 10 * V",
        "s (steel) 10 s (bag) 5",
        "s (bag).liner a 30",
    ):
        assert text in out


def test_max_tanks_bounds_the_structures(run):
    stages = (f"stage t{k} {{ time = 1 }}" for k in range(3))
    tanks = (f"tank after {j} in L {{ cost = V; factor = 1 }}" for j in ("s", "t0", "t1"))
    text = tiny(top="\n".join([*stages, *tanks])).replace("1000 h", "1000 h; max_tanks = 1")
    out = run(text, "check")
    assert "3 tanks (4 structures)" in out and "at most 1 tank." in out


def test_optimize_marks_limits_and_prices_what_binds(run, tmp_path):
    out = run(CHOICES, "optimize", *EXACT, "-o", "r.json")
    assert "titre a 2 1..4 - titre b 4 1..4 greatest passes - 2 [1, 2] greatest" in out
    assert "a 2 at most 2 yes -0.6667 -80" in out and "b 4 at most 5 no - -" in out
    assert "The figure of a `require` is its right side." in out
    found = json.loads((tmp_path / "r.json").read_text())["performance"]
    assert found["choices_at_limit"] == {"titre": {"b": "greatest"}, "passes": "greatest"}
    assert [(r["product"], r["left"], r["right"], r["binds"]) for r in found["requirements"]] == [
        ("a", approx(2, rel=1e-4), 2, True),
        ("b", approx(4, rel=1e-4), 5, False),
    ]


def test_a_plain_plant_has_none_of_this():
    plain = document(tiny())
    assert not {"choices_at_limit", "requirements"} & set(plain.result.performance)
    assert not {"Choices", "Requirements", "Options not taken"} & set(sheets(plain))
    assert "Decisions" not in plain.page()


def test_a_requirement_on_counts_has_no_slope():
    text = tiny(cost="V^2", stage="out_of_phase = 1..4", top="require s.out_of_phase <= 2")
    table = document(text).tables.requirements()
    assert table.rows == [["s.out_of_phase <= 2 (line 8)", 2, "at most", 2, "yes", "no slope"]]
    assert "has no slope" in table.note


def test_a_higher_floor_costs_more():
    (row,) = document(tiny(cost="10 * V", top="require s.v >= 200")).tables.requirements().rows
    assert row[2:] == ["at least", 200, "yes", approx(1, rel=1e-3), approx(20, rel=1e-3)]


def test_a_design_short_of_a_limit_still_has_its_price():
    plant = loads(CHOICES)
    short = exact(CHOICES.replace("a: 2,", "a: 1.9,")).design
    table = DesignTables(plant, short, exact(plant).sensitivities).requirements()
    assert table.rows[0][-3:-1] == ["no", approx(-2 / 3, rel=1e-3)] and "would bind" in table.note


def test_evaluate_shows_what_binds_without_a_price(run):
    run(CHOICES, "optimize", *EXACT, "-o", "r.json")
    out = run(CHOICES, "evaluate", "r.json")
    assert "a 2 at most 2 yes" in out and "titre b 4 1..4 greatest" in out and "Price" not in out


def test_the_option_that_is_built_and_the_other(run):
    out = run(OPTIONS, "optimize", *EXACT, "--alternatives", 1)
    assert "s bag liner 1 1 189.7" in out
    assert "s bag steel 12,000.00 8,205.2" in out
    assert "s: option steel, not bag" in out
    assert "The options are held as they are built." in out


def test_how_sure_the_cost_of_another_option_is():
    result = exact(OPTIONS)
    others = [OtherOption("s", "x", 2 * result.cost, result.cost, "feasible")]
    others += [OtherOption("s", "x", None, None, status) for status in ("infeasible", "unknown")]
    table = other_options_table(replace(result, other_options=tuple(others)))
    assert [row[-2:] for row in table.texts()] == [
        ["100.0%", "at most that much more"],
        ["-", "no design has it"],
        ["-", "none found in the time"],
    ]


def test_advice_on_a_requirement():
    plant = loads(tiny(top="require s.v <= 100"))
    title = plant.requirements[0].title
    limits, remedies = (Sensitivity("require", title, -1),), (Remedy(title, 120, ""),)
    why = Infeasibility(1200, 1 / 1.2, limits, (), remedies)
    result = Result(plant="tiny", method="exact", status="infeasible", infeasibility=why)
    binding, mends, _ = (part for part in result_report(plant, result) if not isinstance(part, str))
    assert mends.rows == [(title, "120")]
    assert "right side" in binding.note and "right side" in mends.note


def test_the_workbook_has_numbers():
    book = sheets(document(CHOICES))
    assert book["Choices"]["passes"] == (None, 2, "[1, 2]", "greatest")
    assert book["Requirements"]["Requirement"][-2:] == ("Price (%)", "In money (USD)")
    assert sheets(document(OPTIONS))["Equipment"]["s"][:2] == ("bag", "liner")


def test_an_options_name_stays_text():
    page = document(OPTIONS.replace("option bag", f'option "{MARKUP}"')).page()
    assert "<script" not in page and "<b>" not in page
    assert 'class="middle option"' in page


def test_compare_shows_the_choices_of_each_best(run, tmp_path):
    out = run(CHOICES, "compare", "--runs", 2, "--generations", 20, "--jobs", 1, "-o", "out")
    assert "Best of ga: Choices" in out and "Best of pso: Requirements" in out
    assert (tmp_path / "out" / "best_of_ga_choices.csv").exists()
    assert not list((tmp_path / "out").glob("*idle.csv"))


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on PATH")
def test_the_page_in_a_browser(tmp_path):
    seen = in_chromium(document(CHOICES).page(), tmp_path)
    assert (seen["spills"], seen["scrolls"], "Decisions" in seen["headings"]) == ([], 0, True)
