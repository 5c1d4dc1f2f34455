"""An evaluated design has the checker's totals, and the calendar accounts for all its hours."""

from collections import Counter
from dataclasses import replace

import pytest

from mbpd_dsl import check_design, evaluate, load, loads
from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.reuse import supply
from tests.seeded import DECISIONS, seeded
from tests.support.given_designs import two_products
from tests.support.plants import PLANTS, exact, tiny


def test_the_quantities_and_the_parts_by_hand():
    found = EvaluatedDesign(*two_products())
    a = {"product": "a", "stage": "react"}
    assert [found.at(name, **a) for name in ("time", "cycle", "turn")] == [12, 6, 12]
    assert [found.at(name, **a, item="pot") for name in ("load", "fill")] == [200, 0.8]
    hours = {("changeovers", "a"): 20, ("changeovers", "b"): 20}
    hours |= {("production", "a"): 2 * 29, ("production", "b"): 52}
    assert found.sums("hours", "part", "product") == pytest.approx(hours)
    bought = {("react", "pot"): 500, ("dry", "oven"): 100, ("react", None): 200}
    assert found.sums("investment", "stage", "item") == bought


def test_hours_that_a_design_states_beyond_its_need_are_paid_for():
    plant = loads(tiny(), {"hourly_cost": 3, "horizon": 1e5, "a.batch": 100})
    design = exact(plant).design
    slow = {"a": replace(design.products["a"], hours=2 * design.hours_used)}
    slow = replace(design, products=slow, hours_used=2 * design.hours_used)
    assert EvaluatedDesign(plant, slow).total("running") == pytest.approx(6 * design.hours_used)


@pytest.mark.parametrize(("units", "size", "bought"), [(1, 90, 0), (3, 90, 1), (5, 900, 5)])
def test_owned_units_serve_in_a_design_that_breaks_the_limits(units, size, bought):
    plant = loads(tiny(vessel="size = 200..300; owned = 100, 150"))
    stages = {"s": {"out_of_phase": units, "sizes": {"v": size}}}
    found = EvaluatedDesign(plant, evaluate(plant, {"stages": stages}).design)
    (stage,) = found.built.stages
    assert supply(found, stage, stage.vessels[0]).bought == bought
    assert found.total("investment") == pytest.approx(bought * 250 * size**0.6)


def plants():
    yield from (load(PLANTS / f"{name}.plant") for name in ("antibody", "revamp", "uncertain"))
    yield from (loads(seeded(seed, 2, 3, **DECISIONS)) for seed in range(24))


@pytest.mark.parametrize("plant", list(plants()), ids=lambda plant: plant.fingerprint)
def test_the_parts_come_to_the_checkers_totals_and_are_all_in_the_calendar(plant):
    if (design := exact(plant, gap=0.9).design) is None:
        pytest.skip("it has no design")
    found = EvaluatedDesign(plant, design)
    sums = {"investment": found.total("investment"), "running_cost": found.total("running")}
    cost = found.total("capital") + found.total("running")
    assert check_design(plant, replace(design, cost=cost, **sums)) == []
    assert found.total("hours") == pytest.approx(design.hours_used)

    calendar, laid_out = Calendar(found), Counter()
    for slot in calendar.slots():
        name = plant.products[slot.product].name
        laid_out["changeovers", name] += slot.start - slot.changeover
        laid_out["production", name] += slot.end - slot.start
    for stop in calendar.stops:
        laid_out[stop.part, stop.product] += stop.end - stop.start
    parts = found.sums("hours", "part", "product")
    assert parts.keys() == (+laid_out).keys()
    assert laid_out.total() == pytest.approx(calendar.hours)
    for (part, name), hours in parts.items():
        if part != "production" or (plant.counted and not (design.tanks or plant.is_revamp)):
            assert laid_out[part, name] == pytest.approx(hours)
        elif plant.counted:  # a tank may need less than a cycle, and a kept unit may be faster
            assert laid_out[part, name] <= hours * (1 + 1e-9)
        elif not plant.is_revamp:  # and here it counts fractions of batches, and no start-up
            assert laid_out[part, name] >= hours * (1 - 1e-9)
