import copy
import math

import pytest

from mbpd_dsl import Design, check_design, loads
from mbpd_dsl.model import json_form

TEXT = """plant p { horizon = 1000 }
product a { demand = 6000; batch = 10..70 }
stage s { in_phase = 1..2; time = 10; vessel v in L { cost = 2 * V; factor = 2; size = [60, 70] } }
stage t { out_of_phase = 1..2; time = 4 + B / R; rate r in m2 { cost = 3 * R; size = ..20 } }
tank after s in L { cost = V; factor = 1; max_ratio = 2.5 }
"""
# By hand: 60 kg each 10 h, then 30 kg in 4 + 30/5 = 10 h on two units; 2*2*60 + 2*3*5 + 90 = 360.
GOOD = {
    "cost": 360,
    "hours_used": 1000,
    "stages": {
        "s": {"out_of_phase": 1, "in_phase": 2, "sizes": {"v": 60}},
        "t": {"out_of_phase": 2, "in_phase": 1, "sizes": {"r": 5}},
    },
    "tanks": {"s": 90},
    "products": {"a": {"hours": 1000, "batch": {"s": 60, "t": 30}}},
}


def faults(path="cost", value=360, text=TEXT):
    data = place = copy.deepcopy(GOOD)
    *parents, last = path.split(".")
    for key in parents:
        place = place[key]
    place[last] = value
    return " | ".join(check_design(loads(text), json_form.convert(Design, data, "")))


def test_a_design_made_by_hand_passes():
    assert faults() == ""


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("cost", 359.999, "costs 360"),
        ("hours_used", 999, "add up to 1000"),
        ("stages.s.in_phase", 3, "outside 1..2"),
        ("stages.s.in_phase", 1, "a needs 120"),
        ("stages.s.sizes.v", 65, "may not be 65"),
        ("stages.t.sizes.r", 21, "may not be 21"),
        ("stages.t.sizes.r", 4.9999, "h at t"),
        ("stages.t.sizes.r", 0, "too large or too small"),
        ("stages.t.out_of_phase", 1, "needs 2000 h at t"),
        ("stages.t.sizes", {}, "items of t"),
        ("tanks.s", 89.9, "needs 90"),
        ("tanks", {}, "with no tank"),
        ("tanks.t", 5, "no place for a tank"),
        ("products.a.batch.t", 20, "beyond the ratio"),
        ("products.a.batch.s", 71, "may not be 71"),
        ("products.a.hours", 1001, "the horizon is 1000"),
        ("products.a.batch", {"s": 60}, "every stage"),
    ],
)
def test_each_rule_is_enforced(path, value, words):
    assert words in faults(path, value)


def test_the_rules_that_depend_on_the_plant():
    assert "needs 60" in faults("tanks.s", 59, TEXT.replace("max_ratio", "holds = max; max_ratio"))
    assert "is required" in faults(
        "tanks", {}, TEXT.replace("max_ratio", "required = yes; max_ratio")
    )
    risky = TEXT.replace("1000 }", "1000; service_level = 0.975 }").replace(
        "batch =", "demand_sd = 600; batch ="
    )
    assert "need 1195.99" in faults(text=risky)  # 1000 + 1.95996 * 600 / 6


def test_nan_never_passes():
    design = json_form.convert(Design, GOOD, "")
    design.tanks["s"] = math.nan
    assert check_design(loads(TEXT), design)
