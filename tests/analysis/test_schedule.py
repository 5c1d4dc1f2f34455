"""The schedule is judged from its tasks alone, by a replay that shares nothing with it."""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import check_design, load, loads
from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.schedule import Schedule
from mbpd_dsl.model.design import StageDesign
from tests.seeded import CAMPAIGNS, seeded
from tests.support.given_designs import given_design, hours_per_kg, stage_times, two_products
from tests.support.plants import PLANTS, exact, tiny

SLACK = 1e-5  # hours


def replay(plant, design, i):
    """The hours of all the product's campaigns, once one of them has been seen to work."""
    product, schedule = plant.products[i], Schedule(plant, design, i)
    campaign = design.products[product.name]
    batches = [campaign.batch[stage.name] for stage in plant.stages]
    times = stage_times(plant, design.stages, i, batches)
    flows = []
    for section in schedule.sections:
        by_unit, by_batch = defaultdict(list), defaultdict(list)
        for task in schedule.tasks(section):
            assert task.unit < design.stages[plant.stages[task.stage].name].out_of_phase
            by_unit[task.stage, task.unit].append(task)
            by_batch[task.batch].append(task)
        for tasks in (*by_unit.values(), *by_batch.values()):
            assert all(one.end <= then.start + SLACK for one, then in pairwise(tasks))
        for tasks in by_batch.values():
            spent = {task.stage: task.end - task.start for task in tasks}
            wanted = {j: times[j] for j in section.stages if times[j]}
            assert spent == pytest.approx(wanted, abs=SLACK)
        spans = [(tasks[0].start, tasks[-1].end) for tasks in by_batch.values()]
        spans = spans or [(section.start + k * section.cycle,) * 2 for k in range(section.count)]
        batch = campaign.batch[plant.stages[section.stages[0]].name]
        flows.append((plant.stages[section.stages[-1]], batch, spans))
        assert product.campaigns * batch * len(spans) >= product.demand * (1 - 2e-9)
        if len(spans) > 1:
            throughput = batch * (len(spans) - 1) / (spans[-1][1] - spans[0][1])
            assert throughput == pytest.approx(1 / hours_per_kg(plant, design.stages, i, batches))
    assert len(flows[-1][2]) == campaign.batches or plant.batches == "continuous"
    for k, ((stage, filled, before), (_, drawn, after)) in enumerate(pairwise(flows)):
        events = [(end - SLACK, filled) for _, end in before] + [
            (start, -drawn) for start, _ in after
        ]
        levels = list(accumulate(kg for _, kg in sorted(events)))
        assert min(levels) >= -1e-6 * filled
        assert max(kg for _, kg in schedule.levels(k)) == pytest.approx(max(levels), rel=1e-3)
        if stage.tank.holds == "sum":
            room = stage.tank.fill.greatest * design.tanks[stage.name]
            assert max(levels) * stage.tank.factor[i] <= room * (1 + 1e-6)
    assert min(spans[0][0] for *_, spans in flows) >= 0
    hours = product.campaigns * (product.changeover + max(spans[-1][1] for *_, spans in flows))
    assert schedule.hours == pytest.approx(hours)
    return hours


def assert_fits(plant, design):
    assert check_design(plant, design) == []
    for i in plant.counted:
        hours, allowed = replay(plant, design, i), design.products[plant.products[i].name].hours
        assert hours <= allowed * (1 + 1e-9)
        assert design.tanks or hours == pytest.approx(allowed, rel=1e-9)
    assert all(
        slot.end <= plant.horizon * (1 + 2e-9)
        for slot in Calendar(EvaluatedDesign(plant, design)).slots()
    )
    assert Calendar(EvaluatedDesign(plant, design)).overrun == 0


RATIOS = st.sampled_from([1, 2, 3, 1 / 2, 1 / 3, 2 / 3, 7 / 5, 1 + 1e-8, 1 - 1e-8, 2 + 1e-10])
RATIOS |= st.floats(1 / 4, 4)
TIMES = st.sampled_from([1, 2, 6]) | st.floats(0.01, 100)


@st.composite
def whole_designs(draw):
    """Any equipment and batches for two products, with tanks and a horizon that only just do."""
    count = draw(st.integers(1, 5))
    places = [j for j in range(count - 1) if draw(st.booleans())]
    kept = draw(st.integers(0, count - 1))  # b may skip every other stage
    lines, stages, tanks, batches = ["plant p { horizon = 1; batches = whole }"], {}, {}, []
    for name in "ab":
        sizes = [draw(st.sampled_from([100.0, 0.3]) | st.floats(1, 500))]
        for j in range(count - 1):
            sizes.append(sizes[-1] * (draw(RATIOS) if j in places else 1))
        campaigns, runs = draw(st.integers(1, 4)), draw(st.integers(1, 3) | st.floats(0.1, 25))
        keys = f"campaigns = {campaigns}; changeover = {draw(st.sampled_from([0, 7.5]))}"
        demand = campaigns * runs * sizes[-1]
        lines.append(f"product {name} {{ demand = {demand!r}; batch = 1e-6..1e6; {keys} }}")
        batches.append(sizes)
    for j in range(count):
        skips = j != kept and draw(st.booleans())
        time = f"{{ a: {draw(TIMES)!r}" + (" }" if skips else f", b: {draw(TIMES)!r} }}")
        time += draw(st.sampled_from(["", "", " + 0.1 * B^0.5"])) + "; skip = b" * skips
        lines.append(f"stage s{j} {{ out_of_phase = 1..4; in_phase = 1..2; time = {time} }}")
        stages[f"s{j}"] = StageDesign(draw(st.integers(1, 4)), draw(st.integers(1, 2)), {})
    for j in places:
        lines.append(f"tank after s{j} in L {{ cost = V; factor = 2; fill = 80 % }}")
        tanks[f"s{j}"] = max(2 * (sizes[j] + sizes[j + 1]) / 0.8 for sizes in batches)
    plant = loads("\n".join(lines))
    design = given_design(plant, stages, tanks, batches, spare=draw(st.sampled_from([0, 0, 2])))
    return replace(plant, horizon=design.hours_used), design


@settings(max_examples=300)
@given(whole_designs())
@pytest.mark.slow
def test_whole_batches_fit_the_horizon_on_any_equipment(case):
    assert_fits(*case)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.booleans())
@pytest.mark.slow
def test_whole_batches_fit_the_horizon_in_an_optimized_plant(seed, tanks):
    text = seeded(seed, 3, 4, **CAMPAIGNS | {"whole": True})
    plant = loads(text.replace("required = no", "required = yes") if tanks else text)
    if design := exact(plant, gap=0.05).design:
        assert_fits(plant, design)


def test_protein_fits_in_whole_batches():
    plant = load(PLANTS / "protein.plant", {"batches": "whole", "changeover": "48 h"})
    assert_fits(plant, exact(plant, gap=0.01).design)


def test_protein(protein, protein_result):
    for i in range(4):
        replay(protein, protein_result.design, i)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_any_plant(seed):
    plant = loads(seeded(seed, 3, 5).replace("required = no", "required = yes"))
    if design := exact(plant, gap=0.05).design:
        for i in range(3):
            replay(plant, design, i)


def test_whole_batches_and_start_up_by_hand():
    # 6000 kg is 86 batches of 70 kg, one each 10 h; the last then needs 10 + 4 h.
    plant = loads(tiny(product="batch = 70", top="stage t { time = 4 }"))
    assert Schedule(plant, exact(plant).design, 0).hours == pytest.approx(85 * 10 + 14)


def test_campaigns_by_hand():
    plant, design = two_products()
    a, b = Schedule(plant, design, 0), Schedule(plant, design, 1)
    assert [(s.count, s.start, s.end) for s in a.sections] == [(3, 0, 24), (5, 12, 26)]
    assert (a.hours, design.products["a"].hours) == pytest.approx((2 * 36, 2 * 39))
    assert (b.hours, design.products["b"].hours) == pytest.approx((20 + 44, 20 + 52))
    assert_fits(plant, design)


def test_each_campaign_of_a_continuous_plant_rounds_its_batches_up():
    # 1500 kg is 22 batches of 70 kg, where 6000 kg in one campaign would be 86.
    plant = loads(tiny(product="batch = 70; campaigns = 4; changeover = 5"))
    design = given_design(plant, {"s": StageDesign(1, 1, {"v": 140.0})}, {}, [[70.0]])
    assert replay(plant, design, 0) == pytest.approx(4 * (5 + 22 * 10))


def test_the_checkers_rounding_adds_no_batch():
    plant = loads(tiny())
    design = given_design(plant, {"s": StageDesign(1, 1, {"v": 120.0})}, {}, [[60 - 3e-8]])
    assert check_design(plant, design) == []
    assert Schedule(plant, design, 0).hours == pytest.approx(1000)


def test_a_solvers_rounding_adds_no_batch_before_a_tank():
    # Five batches of 60 kg after the tank take just three of 100 kg.
    plant, design = two_products(**{"a.demand": 600})
    batches = [[100.0, 60 * (1 + 8e-10)], [75.0, 75.0]]
    design = given_design(plant, design.stages, design.tanks, batches)
    assert [section.count for section in Schedule(plant, design, 0).sections] == [3, 5]


def test_a_campaign_too_long_to_follow_still_fits():
    plant, design = two_products(**{"a.demand": 1e9, "horizon": 1e9})
    assert Schedule(plant, design, 0).hours == pytest.approx(design.products["a"].hours, rel=1e-12)
