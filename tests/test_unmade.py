"""A product that is not made, and a stage that nothing uses: by hand, and against a twin plant."""

import json
from dataclasses import replace

import pytest

from mbpd_dsl import InputError, check_design, evaluate, loads, optimize, report, sweep
from mbpd_dsl.model.design import StageDesign
from mbpd_dsl.reports.result.result_tables import structure_changes
from tests.by_hand.unmade import COLUMNS, FERM, FERMENTER, TANK, UNMADE
from tests.seeded import DECISIONS, seeded
from tests.seeded.unmade import GHOST, SPARE
from tests.support.plants import QUICK, ROOT, exact, tiny
from tests.support.scip import solve_export

FROZEN = ROOT / "tests" / "frozen" / "unmade"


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


def test_the_checker_wants_each_stage_that_a_made_product_uses():
    design = exact(UNMADE).design
    made = loads(UNMADE, {"pure.demand": "1 t"})
    assert "chrom is not built, and pure needs it" in check_design(made, design)
    sized = replace(design, stages={**design.stages, "chrom": StageDesign(0, 0, {"col": 50})})
    assert "no size above 0" in check_design(loads(UNMADE), sized)[0]


@pytest.mark.parametrize(
    ("chrom", "cost"),
    [
        ({}, FERMENTER),
        ({"chrom": {"out_of_phase": 0, "in_phase": 0}}, FERMENTER),
        ({"chrom": {"out_of_phase": 2, "sizes": {"col": 50}}}, FERMENTER + COLUMNS),
    ],
)
def test_a_rated_design_may_build_the_stage_or_not(chrom, cost):
    rating = evaluate(loads(UNMADE), {"stages": FERM | chrom})
    assert rating.feasible
    assert (rating.design.cost, rating.spare_capacity) == pytest.approx((cost, 0), abs=1e-6)


def test_a_rated_design_must_build_what_is_needed():
    with pytest.raises(InputError, match=r"stages\.chrom is not built, and pure needs it"):
        evaluate(loads(UNMADE, {"pure.demand": "1 t"}), exact(UNMADE))
    with pytest.raises(InputError, match="has no units, and so can have no option and no size"):
        evaluate(loads(UNMADE), {"stages": FERM | {"chrom": {"in_phase": 0, "sizes": {"col": 9}}}})


def test_a_result_stored_with_the_stage_built_opens_without_its_proof(cli, tmp_path):
    plant, stored = FROZEN / "built.plant", FROZEN / "built.json"
    assert json.loads(stored.read_text())["status"] == "optimal"
    assert cli("report", plant, stored, "-o", "r.html").status == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"{FERMENTER + COLUMNS:,.2f}" in page
    assert "No design costs less" not in page
    rating = cli("evaluate", plant, stored, "--json")
    assert (rating.status, rating.json["cost"]) == (0, pytest.approx(FERMENTER + COLUMNS))


def test_a_sweep_from_0_says_when_the_stage_is_built():
    first, second = (exact(loads(UNMADE, {"pure.demand": kg})).design for kg in (0, 1000))
    assert structure_changes(first, second) == ["chrom: built"]
    assert structure_changes(second, first) == ["chrom: not built"]
    rows = sweep(loads(UNMADE), {"pure.demand": [0, 1000]}, method="exact", jobs=1).records()
    assert [row["Cost"] for row in rows] == pytest.approx([first.cost, second.cost])


def test_the_reports_say_so(cli, tmp_path):
    (tmp_path / "p.plant").write_text(UNMADE)
    out = cli("optimize", "--method=exact", "--report", "r.html").out
    assert "not built" in out
    assert "cycles" not in out
    assert "not built" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(8))
def test_a_plant_has_the_optimum_of_its_twin_without_the_product(seed):
    plant, twin = (loads(seeded(seed, **DECISIONS, unmade=has)) for has in (True, False))
    ours, theirs = exact(plant), exact(twin)
    assert ours.status == theirs.status
    if ours.design:
        assert ours.design.cost == pytest.approx(theirs.design.cost, rel=1e-5)
        assert not ours.design.stages[SPARE].is_built
        assert ours.design.products[GHOST].hours == 0
        assert evaluate(plant, ours).design.cost == pytest.approx(ours.design.cost, rel=1e-5)


@pytest.mark.parametrize(("demand", "cost"), [("100 t", FERMENTER), ("0", 0)])
def test_the_export_by_hand(demand, cost):
    found = solve_export(loads(UNMADE, {"crude.demand": demand}))
    assert [found.cost, found.design.cost] == pytest.approx([cost, cost], rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_evaluator_and_the_export_leave_the_stage_out(seed):
    plant = loads(seeded(seed, **DECISIONS, unmade=True))
    ours, theirs = exact(plant), solve_export(plant)
    assert ours.status == theirs.status == "optimal"
    assert theirs.cost == pytest.approx(ours.design.cost, rel=1e-4)
    assert not theirs.design.stages[SPARE].is_built
    searched = optimize(plant, method="ga")
    assert not searched.steps[0].rejected
    assert 1 - 1e-6 <= searched.design.cost / ours.design.cost < 1.05
