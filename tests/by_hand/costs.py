"""Plants with running costs, price lists and curves."""

from math import log, sqrt

from tests.by_hand.text import WHOLE, plant, stage, tanked


def curved(curve, keys=""):
    return plant(vessel=f"cost_curve = {curve}; size = 10..5000", keys=keys)


CLEANING = "batch_cost = 16"  # 160,000 / B in all, so that a batch of 400 kg costs 400 + 400
SIZES = "size = [50, 150, 400]"
FILTER = "stage f {{ time = B / R; rate r in m2 {{ {} }} }}"

CASES = {
    "capital charge": (plant(top="capital_charge = 20 %"), 20),
    "batch cost": (plant(keys=CLEANING), 800),
    "a batch cost too small to matter": (plant(keys="batch_cost = 0.25"), 100 + 25),
    "a charge and a batch cost": (plant(top="capital_charge = 25 %", keys=CLEANING), 200 + 200),
    "raw material": (plant(keys="batch_cost = 0.1 * B"), 100 + 1000),
    "each unit in phase pays": (plant(keys="in_phase = 2; batch_cost = 8"), 800),
    "units out of phase share the batches": (plant(keys="out_of_phase = 4; batch_cost = 16"), 1600),
    "a bag": (plant(vessel="cost = V; batch_cost = 0.8 * V^0.5"), 3 * 4000 ** (2 / 3)),
    "a batch fills a large vessel": (plant(vessel="cost = V; size = 1000..", keys=CLEANING), 1160),
    "a batch that is dearer when large": (
        plant(vessel="cost = V; size = 1000", keys=CLEANING + " + 1e-4 * B^2"),
        1000 + 800,
    ),
    "a larger vessel is cheaper to run": (plant(vessel="cost = V; batch_cost = 9 * B / V"), 600),
    "only its cost holds the batch": (plant(time="B / 20", keys=CLEANING), 800),
    "no demand, no batches": (plant(keys=CLEANING, more="product b { demand = 0 }"), 800),
    "a tank for the sake of a batch cost": (
        plant(
            time="1",
            keys=CLEANING,
            more=stage("t") + "tank after s in L { cost = V / 100; factor = 1 }",
        ),
        2 * sqrt(1.01 * 160_000) + 101,
    ),
    "a batch that is dearer when large, on one side of a tank": (
        plant(
            time="1",
            vessel="cost = 1; size = 1000",
            keys=CLEANING + " + 1e-4 * B^2",
            more=stage("t", "1", "cost = 1; size = 1000", CLEANING)
            + "tank after s in L { cost = 1; size = 2000; factor = 1 }",
        ),
        3 + 800 + 160,
    ),
    "hourly cost": (plant(top="hourly_cost = 1.6"), 800),
    "changeovers are paid for": (plant(top="hourly_cost = 1.6; changeover = 100"), 800 + 160),
    "hours at a rate item": (
        plant(top="hourly_cost = 0.25", more=FILTER.format("cost = R")),
        2 * sqrt(110_000 * 0.25),
    ),
    "hours of whole batches": (plant(top=f"{WHOLE}; hourly_cost = 6", time="100"), 2500 + 2400),
    "whole batches are paid for as fractions": (
        plant(top=WHOLE, time="300", keys="batch_cost = 4900"),
        2 * 7000,
    ),
    "price list": (plant(vessel=f"cost = [5, 7, 9]; {SIZES}"), 7),
    "a bargain": (plant(vessel=f"cost = [5, 9, 7]; {SIZES}"), 7),
    "a bargain that no batch can fill": (
        plant(a="batch = ..150", vessel=f"cost = [5, 9, 7]; {SIZES}; fill = 50..100 %"),
        9,
    ),
    "two small ones": (plant(vessel=f"cost = [4, 9, 20]; {SIZES}", keys="in_phase = 1..3"), 8),
    "a tank's list": (tanked("cost = [1, 60, 20]; size = [50, 130, 900]"), 125 + 20),
    "curve": (curved("sqrt(V) + ln(V)"), 10 + log(100)),
    "a curve over a catalogue": (plant(vessel=f"cost_curve = ln(V); {SIZES}"), log(150)),
    "a curve at one size": (plant(vessel="cost_curve = ln(V); size = 300"), log(300)),
    "a tank's curve": (tanked("cost_curve = sqrt(V) - 1; size = 10..900"), 124 + sqrt(125)),
    "a dear tank's curve": (tanked("cost_curve = 80 + ln(V); size = 10..900"), 200),
    "a rate item's curve": (
        plant(more=FILTER.format("cost_curve = 7 * R + ln(R); size = 1..90")),
        170 + log(10),
    ),
    "a steep curve splits the batch": (curved("exp(V / 25)", "in_phase = 1..9"), 4 * 2.718281828),
    "the farther of two valleys": (curved("min(V, 500 + V / 10)", CLEANING), 500 + 2 * sqrt(16000)),
    "the nearer of two valleys": (curved("min(V, 550 + V / 10)", CLEANING), 800),
    "a curve that starts sheer": (
        plant(time="1", vessel="cost_curve = 50 + (V - 100)^0.1; size = 100..4000"),
        50,
    ),
    "a corner": (curved("max(100, 4 * V - 1100)", CLEANING), 100 + 160_000 / 300),
}
