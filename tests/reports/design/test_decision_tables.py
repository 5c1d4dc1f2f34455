"""Choices, requirements and options, in each command and report."""

import json
from dataclasses import replace

from pytest import approx

from mbpd_dsl import loads
from mbpd_dsl.model.result import OtherOption
from mbpd_dsl.reports.design.decision_tables import other_options_table
from mbpd_dsl.reports.design.design_tables import DesignTables
from tests.support.plants import exact, tiny
from tests.support.reports import CHOICES, EXACT, OPTIONS, document, sheets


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


def test_the_workbook_has_numbers():
    book = sheets(document(CHOICES))
    assert book["Choices"]["passes"] == (None, 2, "[1, 2]", "greatest")
    assert book["Requirements"]["Requirement"][-2:] == ("Price (%)", "In money (USD)")
    assert sheets(document(OPTIONS))["Equipment"]["s"][:2] == ("bag", "liner")
