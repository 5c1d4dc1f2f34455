"""Plants with choices, requirements, options and owned units."""

from math import sqrt

from tests.by_hand.text import body, plant, stage, tanked


def chosen(domain="0.5..5", more=""):
    """It costs 80 / c + 20 c."""
    return plant(f"choose c = {domain}\n{more}", factor="1 / c", time="8 + 2 * c^2")


def two_products(choose, more=""):
    """They cost 40 / c + 10 c, and 10 / c + 40 c."""
    more = f"product b {{ demand = 5000 }}\nchoose {choose} = 0.1..5\n{more}"
    time = "{ a: 8, b: 2 } + { a: 2, b: 8 } * c^2"
    return plant(more, a="demand = 5000", factor="1 / c", time=time)


def either(shared="", more="", top="", **bag):
    """Steel costs 100, and the bag 60."""
    own = body(**{"time": "20", "vessel": "cost = 0.3 * V"} | bag)
    first = f"stage s {{ {shared}\noption steel {{ {body()} }}\noption bag {{ {own} }} }}"
    return plant(more, top, first=first)


def owning(sizes, vessel="cost = V", **figures):
    return plant(vessel=f"{vessel}; owned = {sizes}", **figures)


ROOTED = {"vessel": "cost = V^0.5", "keys": "out_of_phase = 1..4"}
STIRRED = {"vessel": "cost = V; fill = 50..100 %", "a": "demand = 10000; batch = ..200"}
SMALL_BAG = "cost = 0.3 * V; size = ..150"

CASES = {
    "a choice from a range": (chosen(), 80),
    "a choice at its limit": (chosen("0.5..1"), 100),
    "a choice from a list": (chosen("[1, 3, 5]"), 80 / 3 + 60),
    "a fixed choice": (chosen("4"), 100),
    "one choice for both": (two_products("c"), 100),
    "a choice for each": (two_products("c for each product"), 80),
    "a choice in a price": (
        plant("choose c = 1..9", vessel="cost = c * V", time="1 + 9 / c^2"),
        60,
    ),
    "a choice in a batch cost": (
        plant("choose c = 1..9", factor="1 / c", keys="batch_cost = 0.0025 * B * c"),
        100,
    ),
    "a factor that is a sum": (plant("choose c = 0.1..9", factor="c + 4 / c"), 400),
    "at most": (chosen(more="require c <= 1.6"), 82),
    "at least": (chosen(more="require c >= 4"), 100),
    "a sum under a limit": (chosen(more="require c + c^2 <= 2"), 100),
    "an equation": (chosen(more="choose d = 0.5..1\nrequire c * d == 4"), 100),
    "two equations in the same choices": (
        chosen(more="choose d = 0.1..9\nrequire c * d == 4\nrequire c / d^2 == 4"),
        100,
    ),
    "two equations for each": (
        two_products(
            "c for each product",
            "choose d for each product = 0.1..9\nrequire c * d == { a: 4, b: 1 }\nrequire c == d",
        ),
        90,
    ),
    "a limit for each": (two_products("c for each product", "require c <= { a: 1, b: 3 }"), 90),
    "a least size": (plant("require s.v >= 150"), 150),
    "a least size in other units": (plant("require s.v >= 0.2 m3"), 200),
    "a greatest size": (plant("require s.v <= 30", **ROOTED), 20),
    "a least count": (plant("require s.out_of_phase >= 2", **ROOTED), 2 * sqrt(50)),
    "equal sizes": (plant(stage("t", factor="2") + "require s.v == t.v"), 400),
    "a size that holds a choice back": (chosen(more="require c * s.v <= 100"), 100),
    "one tank is allowed": (tanked(top="max_tanks = 1"), 126),
    "no tank is allowed": (tanked(top="max_tanks = 0"), 200),
    "the cheaper option": (either(), 60),
    "an option that is too small": (either(vessel=SMALL_BAG), 100),
    "an option's own count": (either(vessel=SMALL_BAG, keys="in_phase = 2"), 60),
    "an option's own count is not the other's": (
        either(vessel="cost = 2 * V", keys="in_phase = 2", more="require s.v <= 100"),
        100,
    ),
    "an option that is dear to run": (either(keys="batch_cost = 10"), 100),
    "an item in every option": (either("vessel w in L { cost = V; factor = 1 }"), 200),
    "a requirement on the option that is built": (either(more="require s.v >= 250"), 75),
    "options in whole batches": (either(top="batches = whole", time="30"), 0.3 * 10000 / 33),
    "nothing to buy": (owning("100"), 0),
    "one more unit": (owning("50", keys="out_of_phase = 1..2"), 50),
    "a third unit lets the small one serve": (owning("60, 40", keys="in_phase = 1..3"), 100 / 3),
    "an owned unit that is too small": (owning("99"), 100),
    "an owned size outside the limits": (owning("120", "cost = V; size = ..80"), 0),
    "an owned size outside the catalogue": (owning("120", "cost = V; size = [90, 300]"), 0),
    "an owned unit that no batch can fill": (owning("1000", **STIRRED), 100),
    "an owned unit that larger batches fill": (owning("300", **STIRRED), 0),
    "an owned unit that a choice fills": (
        owning("1000", more="choose c = 0.25..1", factor="1 / c", **STIRRED),
        0,
    ),
    "an owned unit is dearer to run": (owning("250", keys="batch_cost = 16"), 640),
    "a new unit is cheaper to run": (owning("150", keys="batch_cost = 16"), 800),
    "an owned tank": (tanked("cost = V; owned = 200"), 125),
    "an owned rate item": (
        plant("stage f { time = B / R; rate r in m2 { cost = R; owned = 12 } }"),
        100,
    ),
    "an owned unit of one option": (either(vessel="cost = 9 * V; owned = 200"), 0),
}
