"""Plants with whole batches, changeovers and fills."""

from tests.by_hand.text import WHOLE, Z, plant, stage

STIRRED = "factor = 1; fill = 50..80 %"


def tank(keys=""):
    return f"tank after s in L {{ cost = 0.01 * V; factor = 1; {keys} }}\n"


CASES = {
    "changeover": (plant(top="changeover = 200"), 125),
    "campaigns": (plant(top="changeover = 50", a="campaigns = 4"), 125),
    "a product's own changeover": (plant(top="changeover = 900", a="changeover = 200"), 125),
    "no demand, no changeover": (
        plant(top="changeover = 200", more="product b { demand = 0 }"),
        125,
    ),
    "greatest fill": (plant(vessel="factor = 1; fill = 80 %"), 125),
    # The least vessel asks for 200 kg, which the next stage must hold too.
    "least fill": (
        plant(vessel="factor = 1; fill = 50..80 %; size = 400..", more=stage("t", "1")),
        400 + 200,
    ),
    "hardly any demand, least fill": (
        plant(
            vessel="factor = { a: 1, b: 1 }; fill = 50..100 %",
            more=stage("t", "1", "factor = { a: 1, b: 6 }") + "product b { demand = 1e-3 }",
        ),
        100 + 6 * 50,
    ),
    "a tank's fill": (
        plant(more=stage("t", "2.5") + tank("fill = 50 %")),
        100 + 25 + 0.01 * 250,
    ),
    "three batches": (plant(top=WHOLE, time="300"), 10000 / 3),
    "one batch": (plant(top=WHOLE, time="600"), 10000),
    "one batch, beyond the demand": (plant(top=WHOLE, a="batch = 30000..", time="600"), 30000),
    # 2 (50 + 100 + 150 + (n - 1) 150) <= 1000, so n = 2.
    "the way through": (
        plant(top=WHOLE, a="campaigns = 2; changeover = 50", time="100", more=stage("t", "150")),
        2 * 2500,
    ),
    # 300 + 100 + 300 + (n - 1) 300 <= 1000, so n = 2; without the wait it would be 3.
    "the wait after a tank": (
        plant(
            top=WHOLE, time="300", more=stage("t", "100") + tank("required = yes; max_ratio = 1")
        ),
        2 * 5000 + 0.01 * 10000,
    ),
    # The hours are 100 n, and the reserve is Z * 1000 * 100 / B. With n = 8, B = 1250 leaves room.
    "uncertain demand in whole batches": (
        plant(top=f"{WHOLE}; service_level = 0.95", a="demand_sd = 1000", time="100"),
        1250,
    ),
    # Now n = 8 needs a larger batch for the sake of the reserve, and is still better than n = 7.
    "a batch for the reserve": (
        plant(top=f"{WHOLE}; service_level = 0.95", a="demand_sd = 1600", time="100"),
        Z * 1600 * 100 / 200,
    ),
    "ten million batches": (plant(top=WHOLE, time="1e-4"), 1e-3),
}

INFEASIBLE = {
    "changeovers fill the horizon": plant(top="changeover = 300", a="campaigns = 4"),
    "one batch is too long": plant(top=WHOLE, time="600", more=stage("t", "600")),
    "the greatest fill is too little": plant(vessel="factor = 1; fill = 80 %; size = ..120"),
    "the batch cannot fill the vessel": plant(a="batch = ..150", vessel=f"{STIRRED}; size = 400"),
    "no vessels serve both products": plant(
        vessel=STIRRED,
        more=stage("t", "1", "factor = { a: 1, b: 3 }; fill = 50..80 %")
        + "product b { demand = 1 }",
    ),
}
