"""The schedule is judged from its tasks alone, by a replay that shares nothing with it."""

from collections import defaultdict
from itertools import accumulate, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import loads
from mbpd_dsl.analysis.schedule import Schedule
from tests.support.plants import exact, tiny
from tests.support.random_plants import random_plant

SLACK = 1e-5  # hours


def replay(plant, design, i):
    product, schedule = plant.products[i], Schedule(plant, design, i)
    campaign = design.products[product.name]
    flows = []
    for section in schedule.subprocesses:
        by_unit, by_batch = defaultdict(list), defaultdict(list)
        for task in schedule.tasks(section):
            assert task.unit < design.stages[plant.stages[task.stage].name].out_of_phase
            by_unit[task.stage, task.unit].append(task)
            by_batch[task.batch].append(task)
        for tasks in (*by_unit.values(), *by_batch.values()):
            assert all(one.end <= then.start + SLACK for one, then in pairwise(tasks))
        spans = [(tasks[0].start, tasks[-1].end) for tasks in by_batch.values()]
        spans = spans or [(section.start + k * section.cycle,) * 2 for k in range(section.count)]
        batch = campaign.batch[plant.stages[section.stages[0]].name]
        flows.append((plant.stages[section.stages[-1]], batch, spans))
        assert batch * len(spans) >= product.demand * (1 - 1e-9)
        if len(spans) > 1:
            throughput = batch * (len(spans) - 1) / (spans[-1][1] - spans[0][1])
            assert throughput == pytest.approx(product.demand / campaign.hours)
    for k, ((stage, filled, before), (_, drawn, after)) in enumerate(pairwise(flows)):
        events = [(end - SLACK, filled) for _, end in before] + [
            (start, -drawn) for start, _ in after
        ]
        levels = list(accumulate(kg for _, kg in sorted(events)))
        assert min(levels) >= -1e-6 * filled
        assert max(kg for _, kg in schedule.levels(k)) == pytest.approx(max(levels), rel=1e-3)
        if stage.tank.holds == "sum":
            assert max(levels) * stage.tank.factor[i] <= design.tanks[stage.name] * (1 + 1e-6)
    assert schedule.hours == pytest.approx(max(spans[-1][1] for *_, spans in flows))


def test_protein(protein, protein_result):
    for i in range(4):
        replay(protein, protein_result.design, i)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_any_plant(seed):
    plant = loads(random_plant(seed, 3, 5).replace("required = no", "required = yes"))
    if design := exact(plant, gap=0.05).design:
        for i in range(3):
            replay(plant, design, i)


def test_whole_batches_and_start_up_by_hand():
    # 6000 kg is 86 batches of 70 kg, one each 10 h; the last then needs 10 + 4 h.
    plant = loads(tiny(product="batch = 70", top="stage t { time = 4 }"))
    assert Schedule(plant, exact(plant).design, 0).hours == pytest.approx(85 * 10 + 14)
