"""The proof and both searches, on plants that are worked out by hand."""

import pytest

from mbpd_dsl import SearchSettings, loads, optimize
from tests.by_hand import CASES, INFEASIBLE, campaigns, costs, decisions, odd
from tests.by_hand.text import body, plant
from tests.support.plants import BRIEF, QUICK, exact

GENERATIONS = {campaigns: 80, costs: 80, decisions: 60}
SEARCHED = {name: count for family, count in GENERATIONS.items() for name in family.CASES}


@pytest.mark.parametrize("name", [name for name in CASES if name not in odd.CASES])
def test_the_proof(name):
    text, cost = CASES[name]
    result = exact(text)
    assert (result.status, result.notes) == ("optimal", ())
    assert [result.cost, result.lower_bound] == pytest.approx([cost] * 2, rel=1e-5)


@pytest.mark.parametrize("method", ["ga", "pso"])
@pytest.mark.parametrize("name", SEARCHED)
@pytest.mark.slow
def test_the_searches(name, method):
    text, cost = CASES[name]
    settings = SearchSettings(population=60, generations=SEARCHED[name])
    result = optimize(loads(text), method=method, settings=settings)
    assert result.notes == ()
    assert result.cost == pytest.approx(cost, rel=1e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["ga", "pso", "exact", "auto"])
@pytest.mark.parametrize("case", odd.CASES)
def test_every_method_on_an_odd_plant(case, method):
    text, cost = CASES[case]
    result = optimize(loads(text), method=method, settings=QUICK)
    assert result.cost == pytest.approx(cost, rel=1e-5)
    assert result.status == ("optimal" if method in ("exact", "auto") else "feasible")


@pytest.mark.parametrize("method", ["ga", "exact"])
def test_a_batch_is_not_absurdly_small_for_its_vessel(method):
    plant = loads(CASES["a batch that could underflow"][0])
    batch = optimize(plant, method=method, settings=QUICK).design.products["a"].batch
    assert batch == pytest.approx({"s": 50}, rel=1e-12)


@pytest.mark.parametrize("method", ["exact", "ga", "pso"])
@pytest.mark.parametrize("name", INFEASIBLE)
def test_no_design_where_none_exists(name, method):
    result = optimize(loads(INFEASIBLE[name]), method=method, settings=BRIEF)
    assert (result.status, result.design, result.notes) == ("infeasible", None, ())
    assert result.infeasibility


def test_a_search_rounds_down_the_batches_that_a_least_fill_has_raised():
    """The fill calls for 90 kg, or two batches. One of 100 kg saves a cycle of the slow stage."""
    loaded = loads("""plant p { horizon = 100 h; batches = whole }
    product a { demand = 100 kg }
    stage s { vessel v in L { cost = V; factor = 1 }; time = 5 }
    tank after s in L { cost = 0; factor = 1; required = yes; max_ratio = 100 }
    stage t { vessel v in L { cost = 0; factor = 1; size = 300; fill = 30..100 % }; time = 1 }""")
    optimum = 500 / 94  # 5 + 1 + 100 * 5 / V <= 100
    assert optimize(loaded, method="pso", settings=BRIEF).cost == pytest.approx(optimum, rel=1e-3)


@pytest.mark.parametrize("method", ["ga", "pso"])
def test_the_papers_searches_take_a_single_option_and_a_single_value(method):
    only = f"stage s {{ option only {{ {body(factor='c')} }} }}"
    settings = SearchSettings(preset="paper", population=10, generations=3)
    result = optimize(loads(plant("choose c = [2]", first=only)), method=method, settings=settings)
    assert result.cost == pytest.approx(200)
