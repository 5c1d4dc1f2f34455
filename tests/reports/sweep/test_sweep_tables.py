"""The table of a sweep."""

import csv
import io

import pytest
from pytest import approx

from mbpd_dsl import loads, sweep
from mbpd_dsl.reports.render.spreadsheets import to_csv
from mbpd_dsl.reports.result.result_tables import structure_changes
from mbpd_dsl.reports.sweep.sweep_tables import sweep_table
from tests.by_hand.unmade import UNMADE
from tests.support.plants import exact
from tests.support.reports import COSTED


def test_a_sweep_has_the_parts_of_the_cost():
    table = sweep_table(sweep(loads(COSTED), {"horizon": [100, 1000]}, method="exact", jobs=1))
    none, best = csv.DictReader(io.StringIO(to_csv(table).decode()))
    titles = [f"{title} (USD)" for title in ("Cost", "Investment", "Running cost", "Profit")]
    assert [none[title] for title in titles] == [""] * 4
    assert [float(best[title]) for title in titles] == approx([16_650, 12_000, 14_250, 13_350])


def test_a_sweep_from_0_says_when_the_stage_is_built():
    first, second = (exact(loads(UNMADE, {"pure.demand": kg})).design for kg in (0, 1000))
    assert structure_changes(first, second) == ["chrom: built"]
    assert structure_changes(second, first) == ["chrom: not built"]
    rows = sweep(loads(UNMADE), {"pure.demand": [0, 1000]}, method="exact", jobs=1).records()
    assert [row["Cost"] for row in rows] == pytest.approx([first.cost, second.cost])
