"""Designs put together by hand, with hours by the formulas of docs/model.md."""

import math

from mbpd_dsl import Result, check_design, loads
from mbpd_dsl.model.design import Campaign, Design, StageDesign


def stage_times(plant, stages, i, batches):
    times = []
    for stage, batch in zip(plant.stages, batches, strict=True):
        units = stages[stage.name]
        rate = units.sizes[stage.rate.name] if stage.rate else 1
        times.append(sum(c * (batch / units.in_phase) ** b * rate**r for c, b, r in stage.time[i]))
    return times


def hours_per_kg(plant, stages, i, batches):
    visits = zip(plant.stages, stage_times(plant, stages, i, batches), batches, strict=True)
    return max(time / (stages[s.name].out_of_phase * batch) for s, time, batch in visits)


def campaign(plant, stages, tanks, i, batches, spare=0):
    """With whole batches: the fewest that meet the demand, and `spare` more."""
    product, names = plant.products[i], [stage.name for stage in plant.stages]
    pace, count = hours_per_kg(plant, stages, i, batches), None
    run = pace * product.demand / product.campaigns
    if plant.batches == "whole" and product.demand:
        count = math.ceil(product.demand / product.campaigns / batches[-1]) + spare
        waits = sum(pace * batches[names.index(j) + 1] for j in tanks)
        run = sum(stage_times(plant, stages, i, batches)) + waits + (count - 1) * pace * batches[-1]
    hours = product.campaigns * (product.changeover + run) if product.demand else 0.0
    return Campaign(hours, dict(zip(names, batches, strict=True)), count)


def given_design(plant, stages, tanks, batches, spare=0):
    """`batches` has a list by stage for each product."""
    products = {
        product.name: campaign(plant, stages, tanks, i, batches[i], spare)
        for i, product in enumerate(plant.products)
    }
    cost = sum(s.tank.cost_at(tanks[s.name]) for s in plant.stages if s.name in tanks)
    for stage in plant.stages:
        units = stages[stage.name]
        each = sum(item.cost_at(units.sizes[item.name]) for item in stage.items)
        cost += units.out_of_phase * units.in_phase * each
    return Design(cost, sum(c.hours for c in products.values()), stages, tanks, products)


TWO_PRODUCTS = """plant two { horizon = 300 h; batches = whole; changeover = 10 h }
product a { demand = 500 kg; campaigns = 2 }
product b { demand = 240 kg; changeover = 20 h }
stage react {
  out_of_phase = 2
  vessel pot in L { cost = V; factor = { a: 2, b: 1 }; fill = 30..80 % }
  time = 12
}
stage dry { vessel oven in L { cost = V; factor = 1 }; time = { a: 2, b: 8 } }
tank after react in L { cost = V; factor = 1; fill = 75 % }
"""


def two_products(text=TWO_PRODUCTS, **overrides):
    """A plant and its design. The cycles of a are 6 h, then 3 h; those of b are 8 h and 8 h.

    A campaign of a is 3 batches of 100 kg, out at 12, 18 and 24 h, and then 5 of 50 kg, from 12 h
    to 26 h. The model allows 14 + 3 + 4 * 3 = 29 h. That of b is 4 batches of 75 kg, and ends at
    12 + 8 + 3 * 8 = 44 h. The model allows 52 h.
    """
    plant = loads(text, overrides)
    stages = {"react": StageDesign(2, 1, {"pot": 250.0}), "dry": StageDesign(1, 1, {"oven": 100.0})}
    return plant, given_design(plant, stages, {"react": 200.0}, [[100.0, 50.0], [75.0, 75.0]])


def as_result(plant, design):
    assert check_design(plant, design) == []
    return Result(plant=plant.name, method="evaluate", status="feasible", design=design)
