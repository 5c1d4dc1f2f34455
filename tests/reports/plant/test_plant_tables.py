"""What `check` shows of a plant."""

import re

from mbpd_dsl import loads
from mbpd_dsl.reports.plant.plant_tables import plant_report
from mbpd_dsl.reports.render.table import Table
from tests.support.given_designs import TWO_PRODUCTS
from tests.support.plants import tiny
from tests.support.reports import CHOICES, OPTIONS, lines, words


def test_check_shows_batches_changeovers_and_fills():
    parts = list(plant_report(loads(TWO_PRODUCTS)))
    tables = {part.title: lines(part) for part in parts if isinstance(part, Table)}
    assert parts[1] == "2 products and 2 stages, within 300 h, in whole batches."
    assert [line.split("|")[-2:] for line in tables["Products"]] == [
        ["Campaigns", "Changeover (h)"],
        ["2", "10"],
        ["1", "20"],
    ]
    assert [line.split("|")[3] for line in tables["Items"]] == ["Fill", "30..80 %", "..75 %", "-"]


def test_a_plant_without_campaigns_or_fills_shows_none(cli, tmp_path):
    (tmp_path / "tiny.plant").write_text(tiny())
    printed = cli("check").out + cli("optimize", "--method", "exact", "--full").out
    assert not re.search("(?i)campaigns|changeover|fill|whole", printed)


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
