"""Fills, changeovers, campaigns and whole batches, held to figures worked out by hand."""

import json
from dataclasses import replace

import pytest

from mbpd_dsl import Design, InputError, Result, check_design, loads
from mbpd_dsl.model.design import Campaign, StageDesign

WHOLE = "batches = whole"


def plant(top="", a="", vessel="", tank="", more="", horizon=2000):
    return loads(f"""plant p {{ horizon = {horizon}; {top} }}
product a {{ demand = 6000; {a} }}
stage s {{ in_phase = 2; time = 10; vessel v in L {{ cost = V; factor = 2; {vessel} }} }}
stage t {{ out_of_phase = 2; time = 2 + B / R; rate r in m2 {{ cost = R }} }}
tank after s in L {{ cost = V; factor = 1; {tank} }}
{more}
""")


def design(hours=1000, n=None, tank=None, last=60, rate=5, **others):
    """60 kg each 10 h, in two vessels of 100 L that are 60% full: 1/6 h for each kg.

    Stage t takes 2 + 60/5 = 14 h on two units, or 8 h for the 30 kg that may follow a tank.
    """
    products = {"a": Campaign(hours, {"s": 60, "t": last}, n), **others}
    return Design(
        cost=200 + 2 * rate + (tank or 0),
        hours_used=sum(campaign.hours for campaign in products.values()),
        stages={"s": StageDesign(1, 2, {"v": 100}), "t": StageDesign(2, 1, {"r": rate})},
        tanks={"s": tank} if tank else {},
        products=products,
    )


def idle(batch):
    return Campaign(0, {"s": batch, "t": batch})


def faults(plant, design):
    return " | ".join(check_design(plant, design))


@pytest.mark.parametrize(
    ("fill", "fault"),
    [
        ("30..85 %", ""),
        ("60..60 %", ""),
        ("60 %", ""),
        ("0.6..", ""),
        ("..50 %", "s.v is 100 L, and a needs 120"),
        ("0.5", "s.v is 100 L, and a needs 120"),
        ("60.001..85 %", "a fills s.v to 60%, under its least fill of 60.001%"),
    ],
)
def test_a_vessel_is_held_to_both_fills(fill, fault):
    assert faults(plant(vessel=f"fill = {fill}"), design()) == fault


@pytest.mark.parametrize(("holds", "need"), [("sum", 120), ("max", 80)])
def test_a_tank_is_held_to_its_greatest_fill(holds, need):
    filled = plant(tank=f"fill = 75 %; holds = {holds}")
    assert faults(filled, design(tank=need, last=30)) == ""
    assert faults(filled, design(tank=need - 0.001, last=30)).endswith(f"a needs {need}")


@pytest.mark.parametrize(
    ("top", "a", "shape", "hours"),
    [
        ("changeover = 48", "", {}, 1048),
        ("changeover = 2 d", "campaigns = 3", {}, 1144),
        ("changeover = 48", "changeover = 5; campaigns = 3", {}, 1015),
        ("changeover = 48", "changeover = 0", {}, 1000),
        ("", "campaigns = 4", {}, 1000),
        (WHOLE, "", {"n": 100}, 24 + 99 * 10),
        (WHOLE, "", {"n": 101}, 24 + 100 * 10),
        (WHOLE, "changeover = 48; campaigns = 3", {"n": 34}, 3 * (48 + 24 + 33 * 10)),
        (WHOLE, "campaigns = 100; changeover = 1", {"n": 1}, 100 * (1 + 24)),
        # With 2 m2, stage t takes 32 h on two units, and sets the cycle.
        (WHOLE, "", {"n": 100, "rate": 2}, 42 + 99 * 16),
        # The cycle after the tank is 30/6 = 5 h. It is also the wait there.
        (WHOLE, "", {"n": 200, "tank": 90, "last": 30}, 18 + 5 + 199 * 5),
        (WHOLE, "campaigns = 2", {"n": 100, "tank": 90, "last": 30}, 2 * (18 + 5 + 99 * 5)),
        (WHOLE, "", {"n": 100, "tank": 120}, 24 + 10 + 99 * 10),
    ],
)
def test_hours(top, a, shape, hours):
    exactly = plant(top, a, horizon=hours)
    assert faults(exactly, design(hours, **shape)) == ""
    assert f"a needs {hours} h" in faults(exactly, design(hours - 0.001, **shape))
    assert "the horizon is" in faults(
        replace(exactly, horizon=hours - 0.001), design(hours, **shape)
    )


def test_the_batches_that_leave_the_last_stage_meet_the_demand():
    assert faults(plant(WHOLE), design(2000, 99)) == "the batches of a make 5940 kg, of 6000"
    assert "make 5940 kg" in faults(plant(WHOLE, "campaigns = 3"), design(2000, 33))
    assert "make 3000 kg" in faults(plant(WHOLE), design(2000, 100, tank=90, last=30))


@pytest.mark.parametrize("n", [None, 0, -1, 100.5, float("nan"), float("inf")])
def test_the_number_of_batches_is_whole(n):
    assert faults(plant(WHOLE), design(2000, n)) == "a needs a whole number of batches, 1 or more"


@pytest.mark.parametrize(("top", "n", "hours"), [("", None, 1096), (WHOLE, 50, 1124)])
def test_the_reserve_for_uncertain_demand_has_no_changeovers(top, n, hours):
    """It is 1.959964 * 600 kg * 1/6 h for each kg."""
    keys = f"service_level = 0.975; changeover = 48; {top}", "demand_sd = 600; campaigns = 2"
    assert faults(plant(*keys, horizon=hours + 195.997), design(hours, n)) == ""
    short = plant(*keys, horizon=hours + 195.996)
    assert f"need {hours + 195}.996" in faults(short, design(hours, n))


@pytest.mark.parametrize(("top", "n", "hours"), [("", None, 1048), (WHOLE, 100, 1062)])
def test_a_product_with_no_demand_has_no_campaigns(top, n, hours):
    top = f"changeover = 48; service_level = 0.975; {top}"
    certain = plant(top, more="product b { demand = 0; campaigns = 3 }", horizon=hours)
    assert faults(certain, design(hours, n, b=idle(0))) == ""
    uncertain = plant(top, more="product b { demand = 0; demand_sd = 600 }", horizon=hours)
    assert f"need {hours + 195}.996" in faults(uncertain, design(hours, n, b=idle(60)))


def test_a_product_with_no_demand_is_held_to_no_fill():
    stirred = plant(vessel="fill = 30..80 %", more="product b { demand = 0 }")
    assert not any(faults(stirred, design(b=idle(kg))) for kg in (0, 29, 81))


def test_a_product_that_does_not_use_a_vessel_need_not_fill_it():
    text = plant(vessel="fill = 30..80 %", more="product b { demand = 0 }").origin.text
    for old, new in [("factor = 2", "factor = { a: 2, b: none }"), ("s { in", "s { skip = b; in")]:
        assert faults(loads(text.replace(old, new)), design(b=idle(1))) == ""


def stored(design):
    return Result(plant="p", method="exact", status="feasible", design=design)


def test_a_result_keeps_its_numbers_of_batches():
    result = stored(design(1014, 100, b=idle(0)))
    result = replace(result, alternatives=(design(1024, 101, b=idle(0)),))
    assert Result.from_json(result.to_json()) == result
    products = json.loads(result.to_json())["products"]
    assert products["a"]["batches"] == 100
    assert "batches" not in products["b"]


def test_a_stored_number_of_batches_is_whole():
    with pytest.raises(InputError, match="whole number"):
        Result.from_json(stored(design(1014, 100.5)).to_json())
