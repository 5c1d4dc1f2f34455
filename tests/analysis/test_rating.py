"""Given equipment: its cost, its hours, and the rules that it breaks."""

import json
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mbpd_dsl
from mbpd_dsl import InputError, compile, load, loads
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.plant import Count, Limits
from tests.by_hand import CASES
from tests.by_hand.campaigns import STIRRED
from tests.by_hand.costs import SIZES
from tests.by_hand.decisions import either, owning
from tests.by_hand.text import WHOLE, plant, stage
from tests.by_hand.unmade import COLUMNS, FERM, FERMENTER, UNMADE
from tests.seeded import CAMPAIGNS, COSTS, DECISIONS, EDGES, seeded
from tests.support.best_batches import best_batches
from tests.support.given_designs import hours_per_kg
from tests.support.plants import KOCIS, PLANTS, exact, kept, rated, tiny

BY_HAND = {
    "stages": {
        "S1": {"out_of_phase": 2, "sizes": {"main": 1600}},
        "s2": {"out_of_phase": 2, "sizes": {"Main": 2400}},
        "s3": {"out_of_phase": 1, "in_phase": 1, "sizes": {"main": 2500}},
    }
}
HOURS = 200_000 * 10 / 625 + 150_000 * 6 / 400  # 5450


@pytest.fixture
def evaluate(cli, tmp_path):
    def run(design, *options, plant=KOCIS):
        (tmp_path / "d.json").write_text(json.dumps(design), encoding="utf-16")
        return cli("evaluate", plant, "d.json", *options)

    return run


def test_equipment_typed_by_hand(evaluate):
    rating = evaluate(BY_HAND, "--json").json
    assert rating["cost"] == pytest.approx(500 * 1600**0.6 + 1000 * 2400**0.6 + 340 * 2500**0.6)
    assert (rating["hours_used"], rating["spare_capacity"]) == pytest.approx(
        (HOURS, 6000 / HOURS - 1)
    )
    assert rating["performance"]["products"]["p1"]["size_bottlenecks"] == ["s3.main"]
    assert rating["performance"]["products"]["p1"]["time_bottlenecks"] == ["s2"]


def test_a_shortfall_still_prints_everything(evaluate):
    outcome = evaluate(BY_HAND, "--set", "p1.demand=400 t", "--json")
    assert (outcome.status, outcome.json["hours_used"]) == (3, pytest.approx(HOURS + 3200))
    outcome = evaluate(BY_HAND, "--set", "horizon=2725")
    assert outcome.status == 3
    assert "can make 50% of each demand" in outcome.out and "Bottlenecks" in outcome.out


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"tank": {}}, 2, "did you mean `tanks`"),
        ({"tanks": {"s1": 5}}, 2, "no place for a tank"),
        ({"plant": "other"}, 2, "another plant"),
        ({"format": 9}, 2, "newer"),
        ({"s3": {"out_of_phase": 1}}, 2, "stages.s3.sizes.main is missing"),
        ({"s3": {"out_of_phase": 1.5}}, 2, "whole number"),
        ({"s3": {"out_of_phase": 1, "sizes": {"main": "2,5"}}}, 2, "finite number"),
        ({"s3": {"out_of_phase": 1, "sizes": {"main": 2600}}}, 3, "may not be 2600"),
        ({"s3": {"out_of_phase": 1, "sizes": {"main": 0}}}, 3, "no batch of p1"),
    ],
)
def test_bad_equipment(evaluate, change, status, words):
    outcome = evaluate(
        {"stages": BY_HAND["stages"] | change} if "s3" in change else BY_HAND | change
    )
    assert (outcome.status, words in outcome.out + outcome.err) == (status, True)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.booleans())
@pytest.mark.slow
def test_the_best_batches_match_the_exact_solvers_least_horizon(seed, uncertain):
    plant = loads(seeded(seed, 3, 4, uncertain=uncertain))
    if design := exact(plant, gap=0.05).design:

        def fixed(item, size):
            return item and replace(item, size=Limits(size, size))

        def built(stage):
            units, tank = design.stages[stage.name], design.tanks.get(stage.name)
            return replace(
                stage,
                out_of_phase=Count(units.out_of_phase, units.out_of_phase),
                in_phase=Count(units.in_phase, units.in_phase),
                vessels=tuple(fixed(v, units.sizes[v.name]) for v in stage.vessels),
                rate=fixed(stage.rate, units.sizes.get("r")),
                tank=tank and replace(fixed(stage.tank, tank), required=True),
            )

        why = exact(
            replace(plant, horizon=1.0, stages=tuple(map(built, plant.stages)))
        ).infeasibility
        rating = rate(plant, design.stages, design.tanks)
        assert rating.feasible
        assert rating.hours_needed == pytest.approx(why.least_horizon, rel=1e-6)


@pytest.mark.parametrize("level", [0.5, 0.8, 0.95])
def test_the_chance_of_meeting_demand_against_monte_carlo(level):
    plant = load(PLANTS / "uncertain.plant", {"service_level": level, "batches": "continuous"})
    result, rng = exact(plant), np.random.default_rng(1)
    hours = sum(
        rng.normal(p.demand, p.demand_sd, 400_000) * result.design.products[p.name].hours / p.demand
        for p in plant.products
    )
    assert np.mean(hours <= plant.horizon) == pytest.approx(result.performance["chance"], abs=0.003)
    assert result.performance["chance"] == pytest.approx(level, abs=1e-5)
    assert (result.cost == pytest.approx(exact(load(KOCIS)).cost)) == (level == 0.5)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([{}, EDGES]))
def test_the_hours_match_a_reference_that_knows_no_program(seed, mix):
    plant = loads(seeded(seed, **mix))
    evaluator = compile(plant)
    drawn = evaluator.decode(np.random.default_rng(seed).uniform(evaluator.lower, evaluator.upper))
    assume(drawn.cost < 1e300)
    design = rate(plant, drawn.stages, drawn.tanks).design
    both = set(plant.made) & set(plant.sized)
    found = {i: best_batches(plant, drawn.stages, drawn.tanks, i) for i in both}
    for i, batches in found.items() if design else ():
        hours = plant.products[i].demand * hours_per_kg(plant, drawn.stages, i, batches)
        assert design.products[plant.products[i].name].hours == pytest.approx(hours, rel=2e-9)
    assert design or not all(found.values()) or both != set(range(len(plant.products)))


@pytest.mark.parametrize("batches", ["continuous", "whole"])
@pytest.mark.parametrize("short", [0, 2e-10, 9e-10, 1.9e-9, 3e-9])
def test_a_batch_that_only_just_passes_is_rated_as_the_checker_would(short, batches):
    """Just 60 kg both half fill the first vessel and fit the second. Each rule has 1e-9 to give."""
    second = "stage t { vessel w in L { cost = V; factor = 1 }; time = 5 }"
    text = tiny(factor="1", vessel="fill = 50.. %", top=second)
    stages = {"s": {"sizes": {"v": 120}}, "t": {"sizes": {"w": 60 * (1 - short)}}}
    rating = mbpd_dsl.evaluate(
        loads(text, {"horizon": 1100, "batches": batches}), {"stages": stages}
    )
    assert rating.feasible == (short < 2e-9), rating.problems


def test_the_rating_splits_a_campaign_where_that_is_quicker():
    """n batches take (n + 1) (1 + 100 / n) hours, which is least at 10."""
    time = "1 + 0.01 * B"
    rating = rated(plant(top=WHOLE, time=time, more=stage("t", time)), {"s": 1e4, "t": 1e4})
    assert rating.design.products["a"].batches == 10
    assert rating.hours_needed == pytest.approx(121)


def test_equipment_that_no_batch_can_stir():
    rating = rated(plant(vessel=STIRRED, more=stage("t", "1")), {"s": 1000, "t": 400})
    assert rating.problems == (
        "no batch of a can pass: one that reaches the least fill of s.v is too large for t.v",
    )


def test_a_size_with_no_price_is_named():
    rating = rated(plant(vessel=f"cost = [5, 7, 9]; {SIZES}"), {"s": 120})
    assert (rating.cost, rating.problems) == (pytest.approx(7), ("s.v may not be 120 L",))
    assert "no price at 120 L, and is priced as one of 150 L" in rating.warnings[0]


@pytest.mark.parametrize("size", [100, 200, 300, 500])
def test_equipment_where_a_curve_turns_sheer_has_the_price_of_just_that_size(size):
    """The logarithm of a size gives it back a last digit too large, or too small."""
    text = plant(vessel=f"cost_curve = 50 + max(V - {size}, 0)^0.1; size = 100..4000")
    rating = rated(text, {"s": size})
    assert (rating.problems, rating.cost) == ((), pytest.approx(50, rel=1e-12))


@pytest.mark.parametrize(("option", "cost", "spare"), [("steel", 200, 1), ("BAG", 60, 0)])
def test_the_option_is_taken(rate_files, option, cost, spare):
    rating = rate_files(either(), {"option": option, "sizes": {"v": 200}}).json
    assert (rating["cost"], rating["spare_capacity"]) == pytest.approx((cost, spare), abs=1e-6)


def test_only_what_is_bought_is_paid_for(rate_files):
    text = owning("60, 40", keys="in_phase = 1..3")
    rating = rate_files(text, {"in_phase": 3, "sizes": {"v": 50}}).json
    assert rating["cost"] == 100
    assert rating["stages"]["s"]["reused"] == {"v": [60]}


def test_a_broken_requirement_is_a_problem(rate_files):
    outcome = rate_files(CASES["a least size"][0], {"sizes": {"v": 120}})
    assert outcome.status == 3
    assert "require s.v >= 150" in outcome.json["problems"][0]


def test_a_broken_requirement_is_marked(cli, rate_files):
    rate_files(CASES["a least size"][0], {"sizes": {"v": 120}})
    assert re.search(r"120 +at least +150 +broken", cli("evaluate", "d.json", "--full").out)


@pytest.mark.parametrize(
    ("chrom", "cost"),
    [
        ({}, FERMENTER),
        ({"chrom": {"out_of_phase": 0, "in_phase": 0}}, FERMENTER),
        ({"chrom": {"out_of_phase": 2, "sizes": {"col": 50}}}, FERMENTER + COLUMNS),
    ],
)
def test_a_rated_design_may_build_the_stage_or_not(chrom, cost):
    rating = mbpd_dsl.evaluate(loads(UNMADE), {"stages": FERM | chrom})
    assert rating.feasible
    assert (rating.design.cost, rating.spare_capacity) == pytest.approx((cost, 0), abs=1e-6)


def test_a_rated_design_must_build_what_is_needed():
    with pytest.raises(InputError, match=r"stages\.chrom is not built, and pure needs it"):
        mbpd_dsl.evaluate(loads(UNMADE, {"pure.demand": "1 t"}), exact(UNMADE))
    with pytest.raises(InputError, match="has no units, and so can have no option and no size"):
        mbpd_dsl.evaluate(
            loads(UNMADE), {"stages": FERM | {"chrom": {"in_phase": 0, "sizes": {"col": 9}}}}
        )


OPTIMIZED = {f"campaigns {k}": partial(seeded, k, **CAMPAIGNS) for k in (2, 3, 5, 6)}
OPTIMIZED |= {f"campaigns, kept {k}": partial(kept, f"rated_campaigns_{k}") for k in range(1, 5)}
OPTIMIZED |= {f"costs {k}": partial(seeded, k, 2, 3, **COSTS | {"running": 1}) for k in range(8)}
OPTIMIZED |= {f"decisions {k}": partial(seeded, k, 2, 2, **DECISIONS) for k in range(20, 30)}


@pytest.mark.parametrize("name", OPTIMIZED)
@pytest.mark.slow
def test_an_optimum_is_rated_feasible_and_at_its_own_cost(name):
    """With its choices given, and with them left open."""
    loaded = loads(OPTIMIZED[name]())
    if not (design := exact(loaded).design):
        assert not name.startswith("campaigns")
        return
    for choices in (design.choices, {}) if design.choices else ({},):
        rating = rate(loaded, design.stages, design.tanks, choices=choices)
        assert (rating.problems, rating.warnings) == ((), ())
        assert rating.cost == pytest.approx(design.cost, rel=3e-5)
        assert rating.spare_capacity > -1e-9
