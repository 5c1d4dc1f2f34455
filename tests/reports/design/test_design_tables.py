"""A design's hours, batches, fills and stages."""

import re

from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.schedule import schedule_tables
from tests.by_hand.unmade import UNMADE
from tests.support.given_designs import two_products
from tests.support.reports import lines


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
