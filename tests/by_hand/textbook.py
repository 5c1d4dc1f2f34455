"""Plants of the textbook model: vessels, rate items, counts, tanks and uncertain demand."""

from tests.by_hand.text import Z

PLANT = "plant p { horizon = 1000 h }\n"
PRODUCT = "product a { demand = 10000 kg }\n"


def stage(name="s", keys="", time="10", cost="100 * V^0.5", factor="1", size=""):
    """With these defaults, a batch of 100 kg fills the horizon and its vessel costs 1000."""
    size = f"; size = {size}" if size else ""
    vessel = f"vessel v in L {{ cost = {cost}; factor = {factor}{size} }}"
    return f"stage {name} {{\n{keys}\n{vessel}\ntime = {time}\n}}\n"


def line(tank):
    """Without a tank it costs 2000. With one, the second stage needs batches of only 25 kg."""
    return stage("s") + stage("t", time="2.5") + f"tank after s in L {{ {tank} }}\n"


FILTER = "stage f {{ rate r in m2 {{ cost = {} }}; time = {} }}\n"

_OPTIMA = {
    "one vessel": (stage(), 1000),
    "every decision fixed": (stage(keys="out_of_phase = 2; in_phase = 3", size="400"), 12000),
    "least size": (stage(size="400.."), 2000),
    "out of phase": (stage(keys="out_of_phase = 1..5", size="..40"), 300 * (100 / 3) ** 0.5),
    "in phase": (stage(keys="in_phase = 1..5", size="..25"), 2000),
    "catalogue": (stage(size="[81, 144, 1e9]"), 1200),
    "several cost terms": (stage(keys="in_phase = 1..9", cost="400 + V^2"), 5 * 800),
    "free vessel": (stage() + stage("t", cost="0"), 1000),
    "nothing costs": (stage(cost="0", size="..200"), 0),
    "root of the batch": (stage(time="2 * B^0.5"), 2000),
    "time falls with the batch": (stage(time="4000 / B", keys="in_phase = 1..2"), 100 * 200**0.5),
    "square of the batch": (stage(time="7.5 + B^2 / 4000", cost="V"), 100),
    "rate item": (stage(cost="V") + FILTER.format("R", "10 + B / R"), 110 + 2 * 1000**0.5),
    "rate item alone": (FILTER.format("7 * R", "B / R"), 70),
    "batch free of the pace": (stage(time="B / 20", size="4..") + FILTER.format("R", "B / R"), 210),
    "stage without items": (stage(time="1") + "stage wait { time = 10 }", 1000),
    "tank holds the sum": (line("cost = V; factor = 1"), 1625),
    "tank holds the larger": (line("cost = V; factor = 1; holds = max"), 1600),
    "tank ratio": (line("cost = V; factor = 1; max_ratio = 2"), 1150 + 100 * 50**0.5),
    "tank catalogue": (line("cost = V; factor = 1; size = [50, 130, 900]"), 1630),
    "tank of size 0": (
        line("cost = 30 + V; factor = { a: 0, b: 1 }") + "product b { demand = 0 }",
        1530,
    ),
    "dear tank": (line("cost = 450 + V; factor = 1"), 2000),
    "tank too small": (line("cost = V; factor = 1; size = ..20"), 2000),
    "tank too large": (line("cost = V^2; factor = 1; size = 1e9.."), 2000),
    "required tank": (line("cost = 450 + V; factor = 1; required = yes"), 2075),
    "zero demand": (stage() + "product b { demand = 0 }", 1000),
    "small demand, least batch": (stage() + "product b { demand = 1; batch = 400.. }", 2000),
    "two products": (stage(cost="V", factor="{ a: 1, b: 3 }") + "product b { demand = 5000 }", 250),
    "factor of 0": (
        stage(cost="V", factor="{ a: 1, b: none }") + "product b { demand = 5000; batch = ..100 }",
        200,
    ),
    "only a tank makes it feasible": (
        stage()
        + stage("t", time="2.5", size="..30")
        + "tank after s in L { cost = V; factor = 1 }",
        1625,
    ),
}
CASES = {name: (PLANT + PRODUCT + text, cost) for name, (text, cost) in _OPTIMA.items()} | {
    "uncertain demand": (
        "plant p { horizon = 1000 h; service_level = 0.95 }\n"
        "product a { demand = 10000; demand_sd = 1000 }\n" + stage(cost="V"),
        100 + 10 * Z,
    ),
    "uncertain demands add in squares": (
        "plant p { horizon = 1000 h; service_level = 0.95 }\n"
        "product a { demand = 10000; demand_sd = 3000 }\n"
        "product b { demand = 0; demand_sd = 4000 }\n" + stage(cost="V"),
        100 + 50 * Z,
    ),
}


_NO_DESIGN = {
    "the vessel is too small": stage(size="..99"),
    "every listed size is too small": stage(size="[10, 20]", keys="out_of_phase = 1..4"),
    "every batch is too slow": stage(time="B", size="1.."),
    "the fastest batch is too slow": stage(time="10 + B^2"),
    "the required tank is too small": line("cost = V; factor = 1; size = ..110; required = yes"),
    "the least batch is too large": stage(size="..200") + "product b { demand = 1; batch = 400.. }",
}
INFEASIBLE = {name: PLANT + PRODUCT + text for name, text in _NO_DESIGN.items()}
