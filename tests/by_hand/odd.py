"""Odd plants: nothing to make, nothing to decide, and figures far from the usual."""

from statistics import NormalDist

from tests.support.plants import tiny

BASE = 250 * 120**0.6
UNUSED = "stage t { skip = a; time = 1; out_of_phase = 2..3\n"
UNUSED += "vessel w in L { cost = 5 + V; factor = 1; %s } }"
RISKY = tiny(product="demand_sd = 600").replace("1000 h", "1000 h; service_level = 0.9")
CASES = {
    "one product, one stage": (tiny(), BASE),
    "a second product with no demand": (tiny(top="product b { demand = 0 }"), BASE),
    "zero demand with a least batch": (tiny(top="product b { demand = 0; batch = 100.. }"), BASE),
    "no demand at all": (tiny().replace("6000", "0"), 0),
    "no demand, least size": (tiny(vessel="size = 10..").replace("6000", "0"), 0),
    "an unused stage": (tiny(top=UNUSED % ""), BASE),
    "an unused stage, least size": (tiny(top=UNUSED % "size = 7..9"), BASE),
    "a vessel of size 0, for a product that takes none of the horizon": (
        tiny(
            stage="vessel w in L { cost = 900 * V^0.001; size = ..50; factor = { a: 0, b: 1 } }",
            top="product b { demand = 0; demand_sd = 5 }",
        ),
        BASE,
    ),
    "equal ends": (tiny(vessel="size = 130..130", stage="in_phase = 1..1"), 250 * 130**0.6),
    "all fixed, just enough": (tiny(vessel="size = 120", product="batch = 60"), BASE),
    "tiny sizes": (tiny(factor="2e-8"), 250 * 1.2e-6**0.6),
    "huge sizes": (tiny(factor="2e7"), 250 * 1.2e9**0.6),
    "a free vessel": (tiny(cost="0", vessel="size = ..500"), 0),
    "splitting pays": (tiny(cost="V^2 + 1600", stage="in_phase = 1..9"), 3 * (40**2 + 1600)),
    "a catalogue and units in phase": (
        tiny(cost="V", vessel="size = [45, 70, 200]", stage="in_phase = 1..4"),
        135,
    ),
    "a root of B": (tiny(time="B^0.5"), 250 * 72**0.6),  # B^0.5 = B / 6
    "a square of B": (tiny(time="4 + B^2 / 900"), 250 * 60**0.6 * ((75 - 2025**0.5) / 30) ** 0.6),
    "a negative power": (tiny(time="150 / B"), 250 * 60**0.6),
    # B = 6 / (1 - 6 / R), and 2 B + 2 R is least at R = 12.
    "a rate item": (tiny(cost="V", time="1 + B / R", stage="rate r in m2 { cost = 2 * R }"), 48),
    "no fixed time": (
        tiny(cost="V", time="B / R", vessel="size = 5..", stage="rate r in m2 { cost = R }"),
        11,
    ),
    "a batch that could underflow": (
        tiny(time="0.0002 * B^0.99", vessel="size = 100.."),
        250 * 100**0.6,
    ),
    "a service level": (RISKY, 250 * (120 + 12 * NormalDist().inv_cdf(0.9)) ** 0.6),
}
