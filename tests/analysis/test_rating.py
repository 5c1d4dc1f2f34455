import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mbpd_dsl
from mbpd_dsl import compile, load, loads
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.plant import Count, Limits
from tests.seeded import EDGES, seeded
from tests.support.best_batches import best_batches
from tests.support.given_designs import hours_per_kg
from tests.support.plants import KOCIS, PLANTS, exact, tiny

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
