"""Campaigns: the export by hand, plants with no design, and every method against SCIP."""

import math
import re

import pytest

from mbpd_dsl import InputError, SearchSettings, check_design, load, loads, optimize
from mbpd_dsl.model import checker
from tests.by_hand.campaigns import CASES, INFEASIBLE
from tests.by_hand.text import WHOLE, plant
from tests.oracle import oracle
from tests.seeded import CAMPAIGNS, draw, seeded, text_of
from tests.support.plants import PLANTS, exact
from tests.support.scip import solve_export

BRIEF = SearchSettings(population=60, generations=80)


@pytest.mark.parametrize("name", [name for name in CASES if "million" not in name])
def test_the_export_by_hand(name, monkeypatch):
    text, cost = CASES[name]
    result = solve_export(loaded := loads(text))
    assert [result.cost, result.lower_bound] == pytest.approx([cost, cost], rel=2e-5)
    monkeypatch.setattr(checker, "TOLERANCE", 2e-5)
    assert check_design(loaded, result.design) == []


@pytest.mark.parametrize("method", ["exact", "ga", "pso"])
@pytest.mark.parametrize("name", INFEASIBLE)
def test_no_design_where_none_exists(name, method):
    result = optimize(loads(INFEASIBLE[name]), method=method, settings=BRIEF)
    assert (result.status, result.design, result.notes) == ("infeasible", None, ())
    assert result.infeasibility


@pytest.mark.parametrize("name", INFEASIBLE)
def test_the_export_has_no_design_either(name):
    assert solve_export(loads(INFEASIBLE[name])).status == "infeasible"


@pytest.mark.parametrize("seed", range(14))
def test_the_proof_agrees_with_scip_on_the_oracle(seed):
    spec = draw(seed, 2, 3, **CAMPAIGNS)
    ours, theirs = exact(text_of(spec)), oracle(spec)
    assert (ours.status, ours.notes) == (theirs.status, ())
    assert (ours.cost or math.inf) == pytest.approx(theirs.cost or math.inf, rel=2e-5)


@pytest.mark.parametrize("seed", range(20, 26))
@pytest.mark.slow
def test_the_searches_come_near_the_proof(seed):
    loaded = loads(seeded(seed, 3, 3, **CAMPAIGNS))
    optimum = exact(loaded).cost
    for method in ("ga", "pso"):
        found = optimize(loaded, method=method, settings=SearchSettings(generations=200))
        assert optimum * (1 - 2e-5) <= found.cost <= optimum * 1.01


def test_a_search_rounds_down_the_batches_that_a_least_fill_has_raised():
    """The fill calls for 90 kg, or two batches. One of 100 kg saves a cycle of the slow stage."""
    loaded = loads("""plant p { horizon = 100 h; batches = whole }
    product a { demand = 100 kg }
    stage s { vessel v in L { cost = V; factor = 1 }; time = 5 }
    tank after s in L { cost = 0; factor = 1; required = yes; max_ratio = 100 }
    stage t { vessel v in L { cost = 0; factor = 1; size = 300; fill = 30..100 % }; time = 1 }""")
    optimum = 500 / 94  # 5 + 1 + 100 * 5 / V <= 100
    assert optimize(loaded, method="pso", settings=BRIEF).cost == pytest.approx(optimum, rel=1e-3)


def test_the_fills_name_the_emptiest_and_the_fullest_product(cli, tmp_path):
    (tmp_path / "p.plant").write_text("""plant p { horizon = 1000 h }
    product a { demand = 1000 kg }
    product b { demand = 1 }
    stage s { vessel v in L { cost = V; factor = { a: 1, b: 4 }; fill = 40..80 % }; time = 20 }
    stage t { vessel v in L { cost = V; factor = 2; fill = 40..80 % }; time = 20 }""")
    outcome = cli("optimize", "--method", "exact", "--full")
    assert re.search(r"s\.v +40\.0% +40\.0% +a +80\.0% +b", outcome.out)


def test_alternatives_differ_in_more_than_their_batches():
    text = plant(top=WHOLE, time="300").replace("time =", "out_of_phase = 1..3; time =")
    text = text.replace("cost = V", "cost = V^0.5")
    result = optimize(loads(text), method="exact", alternatives=5)
    # 300 + (n - 1) 300 / M <= 1000, so M units make 3, 5 or 8 batches.
    designs = [result.design, *result.alternatives]
    assert [design.products["a"].batches for design in designs] == [3, 5, 8]
    costs = [units * math.sqrt(10000 / n) for units, n in ((1, 3), (2, 5), (3, 8))]
    assert [design.cost for design in designs] == pytest.approx(costs)


def test_thousands_of_whole_batches_are_proven():
    result = exact(load(PLANTS / "protein.plant", {"batches": "whole", "changeover": "48 h"}))
    assert (result.status, result.notes) == ("optimal", ())
    assert result.cost > exact(load(PLANTS / "protein.plant", {"changeover": "48 h"})).cost


def test_whole_batches_need_a_least_batch_where_no_time_is_fixed():
    with pytest.raises(InputError, match="the batch of a shrinks without end"):
        loads(plant(top=WHOLE, vessel="factor = 1; size = 50..", time="0.01 * B"))
