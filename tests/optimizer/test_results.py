"""What a result states: the parts of its cost, its decisions, and the designs that come next."""

import math

import pytest

from mbpd_dsl import loads, optimize
from tests.by_hand import CASES
from tests.by_hand.decisions import SMALL_BAG, either
from tests.by_hand.text import WHOLE, plant
from tests.support.plants import BRIEF, exact


def test_a_result_states_its_decisions():
    result = exact(CASES["a choice for each"][0])
    assert result.choices == {"c": pytest.approx({"a": 2, "b": 0.5}, rel=1e-2)}
    assert exact(either()).design.stages["s"].option == "bag"
    units = exact(CASES["a third unit lets the small one serve"][0]).design.stages["s"]
    assert (units.in_phase, units.bought, units.reused) == (3, {"v": 1}, {"v": (40, 60)})


def test_an_option_not_taken_has_the_cost_of_its_own_best_design():
    (other,) = exact(either()).other_options
    assert (other.stage, other.option, other.status) == ("s", "steel", "optimal")
    assert (other.cost, other.more) == pytest.approx((100, 40), rel=1e-4)
    (other,) = exact(either(vessel=SMALL_BAG)).other_options
    assert (other.option, other.cost, other.status) == ("bag", None, "infeasible")


@pytest.mark.parametrize("method", ["exact", "ga"])
def test_a_design_states_both_parts_of_its_cost(method):
    text = CASES["a charge and a batch cost"][0]
    design = optimize(loads(text), method=method, settings=BRIEF).design
    assert (design.investment, design.running_cost) == pytest.approx((800, 200), rel=1e-2)
    plain = optimize(loads(plant()), method=method, settings=BRIEF).design
    assert (plain.investment, plain.running_cost) == (plain.cost, 0)


def test_alternatives_are_priced_on_the_curve():
    text, _ = CASES["a steep curve splits the batch"]
    result = exact(text, alternatives=2)
    designs = [result.design, *result.alternatives]
    assert [design.stages["s"].in_phase for design in designs] == [4, 5, 3]
    costs = [units * 2.718281828 ** (4 / units) for units in (4, 5, 3)]
    assert [design.cost for design in designs] == pytest.approx(costs, rel=1e-5)


def test_alternatives_differ_in_more_than_their_batches():
    text = plant(top=WHOLE, time="300").replace("time =", "out_of_phase = 1..3; time =")
    text = text.replace("cost = V", "cost = V^0.5")
    result = optimize(loads(text), method="exact", alternatives=5)
    # 300 + (n - 1) 300 / M <= 1000, so M units make 3, 5 or 8 batches.
    designs = [result.design, *result.alternatives]
    assert [design.products["a"].batches for design in designs] == [3, 5, 8]
    costs = [units * math.sqrt(10000 / n) for units, n in ((1, 3), (2, 5), (3, 8))]
    assert [design.cost for design in designs] == pytest.approx(costs)
