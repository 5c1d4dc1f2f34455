"""A product that is not made has no rules, and a stage that nothing uses is not built."""

import pytest

from mbpd_dsl import check_design, loads, optimize, report
from mbpd_dsl.model.design import StageDesign
from tests.by_hand.unmade import COLUMNS, FERMENTER, TANK, UNMADE
from tests.support.plants import QUICK, exact, tiny


@pytest.mark.parametrize("method", ["auto", "exact", "ga", "pso"])
def test_a_stage_that_nothing_uses_is_not_built(method):
    plant = loads(UNMADE)
    design = optimize(plant, method=method, settings=QUICK).design
    assert design.cost == pytest.approx(FERMENTER)
    assert design.stages["chrom"] == StageDesign(0, 0, {"col": 0})
    assert (design.choices, design.products["pure"].hours) == ({}, 0)
    assert not any(design.products["pure"].batch.values())
    assert not check_design(plant, design)


def test_a_choice_is_only_for_the_products_that_meet_it():
    assert set(exact(loads(UNMADE, {"pure.demand": "10 t"})).design.choices["cycles"]) == {"pure"}


@pytest.mark.parametrize("own", ["batch = 1e4.. kg", "batch = ..1 kg", "changeover = 999 h"])
def test_no_rule_holds_for_a_product_that_is_not_made(own):
    text = tiny(factor="{ a: 2, b: 1e-3 }", vessel="fill = 50..100 %")
    found = exact(f"{text}product b {{ demand = 0; {own} }}")
    assert found.design.cost == pytest.approx(250 * 120**0.6)


def test_an_uncertain_demand_about_0_is_made():
    text = UNMADE.replace("0 t; price = 200", "0 t; demand_sd = 1 t")
    design = exact(text.replace("6000 h", "6000 h; service_level = 90 %")).design
    assert design.stages["chrom"].out_of_phase == 2
    assert design.cost > FERMENTER + COLUMNS


def test_a_required_tank_stands_after_a_stage_that_is_not_built():
    design = exact(UNMADE + TANK).design
    assert set(design.tanks) == {"chrom"}
    assert design.cost == pytest.approx(FERMENTER + 7 * (400 + 400 / 10))


@pytest.mark.parametrize("method", ["auto", "exact", "ga"])
def test_where_nothing_is_made_nothing_is_built(method):
    plant = loads(UNMADE + TANK, {"crude.demand": 0})
    result = optimize(plant, method=method, settings=QUICK)
    assert (result.design.cost, result.design.tanks) == (0, {})
    assert not any(stage.is_built for stage in result.design.stages.values())
    assert "no investment to pay back" in report(plant, result)


@pytest.mark.parametrize(
    ("rule", "size"),
    [
        ("chrom.col >= ferm.f", 4000),
        ("ferm.f == 3 * chrom.col", 4000),
        ("chrom.col + 4500 L <= ferm.f", 4500),
        ("ferm.f >= 1000 * chrom.col", 4000),
    ],
)
def test_a_requirement_that_names_a_stage_that_is_not_built(rule, size):
    plant = loads(f"{UNMADE}require {rule}")
    design = exact(plant).design
    assert design.cost == pytest.approx(5000 * size**0.6)
    assert not check_design(plant, design)
