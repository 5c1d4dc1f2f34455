"""`--set` of a key gives the plant that writing it in the file gives."""

import pytest

from mbpd_dsl import loads
from mbpd_dsl.common.text import setting_parts
from mbpd_dsl.language.keys import KEYS
from tests.support.plants import errors_of, tiny

PLANT = """plant p { horizon = 6000; <plant> }
product a { demand = 9000; <product> }
stage s {
  vessel v in L { cost = 9 * V^0.6; factor = 2; size = 1..9000; <vessel> }
  rate r in m2 { cost = R; size = 1..9; <rate> }
  time = 3 + B / R; <stage>
}
tank after s in L { cost = V; factor = 2; size = 1..9000; <tank> }
stage d {
  time = 4
  option spray { vessel dryer in L { cost = V; factor = 1 }; <option> }
  option tray { vessel dryer in L { cost = 2 * V; factor = 3 } }
}
"""
PREFIXES = {"plant": "", "product": "a.", "stage": "s.", "option": "d.spray."}
PREFIXES |= {"vessel": "s.v.", "rate": "s.r.", "tank": "s.tank."}
VALUES = {"service_level": "90 %", "batches": "whole", "capital_charge": "20 %", "max_tanks": "0"}
VALUES |= {"batch": "5..900 kg", "skip": "a", "cost": "7 * X^0.5", "cost_curve": "9 + ln(X)"}
VALUES |= {"size": "2..8", "fill": "80 %", "holds": "max", "required": "yes"}


def written(kind="", key="", value=""):
    lines = PLANT.split("\n")
    for k, line in enumerate(lines):
        if f"<{kind}>" in line:
            head, brace, body = line.partition("{") if kind != "stage" else ("", "", line)
            replaced = ("cost" if key == "cost_curve" else key) + " ="
            kept = (entry for entry in body.split(";") if not entry.strip().startswith(replaced))
            lines[k] = head + brace + ";".join(kept).replace(f"<{kind}>", f"{key} = {value}")
    text = "\n".join(lines)
    for each in KEYS:
        text = text.replace(f"<{each}>", "")
    return text


@pytest.mark.parametrize(
    ("kind", "key"), [(kind, key) for kind in KEYS for key in KEYS[kind] if key != "currency"]
)
def test_each_key(kind, key):
    value = VALUES.get(key, "5").replace("X", "R" if kind == "rate" else "V")
    plant = loads(written(), {PREFIXES[kind] + key: value})
    assert plant == loads(written(kind, key, value)) != loads(written())


def test_an_item_of_several_options():
    def factors(name):
        return [o.vessels[0].factor[0] for o in loads(written(), {name: 7}).stages[1].options]

    assert factors("d.dryer.factor") == [7, 7]
    assert factors("D.Tray.dryer.factor") == [1, 7]


def test_a_tank_by_its_header():
    assert loads(written(), {'tank after "s".factor': 7}).stages[0].tank.factor == (7,)


def test_a_key_that_each_option_replaces():
    text = written("option", "time", "2").replace("factor = 3 }", "factor = 3 }; time = 5")
    (warning,) = loads(text, {"d.time": 9}).warnings
    assert warning.hint == "set that of an option: `d.spray.time`"


def test_a_name_for_two_blocks():
    (error,) = errors_of(written().replace("vessel v", "vessel tank"), **{"s.tank.factor": 1})
    assert error.message == "`s.tank.factor` is a key of the vessel and of the tank"


def test_a_price_that_loses_its_unit():
    (warning,) = loads(tiny(product="price = 1500 / (1 t)"), {"a.price": 1600}).warnings
    assert warning.message.endswith("the price of a is now 1600 per kg")


@pytest.mark.parametrize(
    ("declared", "typed"),
    [
        ("'2\" pipe'", '2" pipe'),
        ("'2\" pipe'", "'2\" pipe'"),
        ('"Ann\'s"', "Ann's"),
        ('"API 7"', "“api 7”"),
        ('"pH=7"', '"pH=7"'),
        ('"pH=7"', "pH=7"),
        ('"v1.2"', "v1.2"),
    ],
)
def test_a_name_with_any_sign_in_it(declared, typed):
    name, value = setting_parts(f"{typed}.demand = 40 t")
    plant = loads(tiny().replace("product a", f"product {declared}"), {name: value})
    assert plant.products[0].demand == 40_000


@pytest.mark.parametrize("value", ['row("a.csv", "n=1")', '{ "x.y=1": 2 }', "a.b"])
def test_a_value_with_an_equals_sign(value):
    assert setting_parts(f"x={value}") == ("x", value)
