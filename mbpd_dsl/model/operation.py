"""What follows from equipment and batches: times, paces, needs and costs."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from mbpd_dsl.model.design import Campaign, Design, StageDesign
from mbpd_dsl.model.plant import Plant, Stage, Tank

Stages = Mapping[str, StageDesign]
Tanks = Mapping[str, float]


def batch_time(stage: Stage, units: StageDesign, product: int, batch: float) -> float:
    """The hours that a product's whole batch keeps the units in phase busy."""
    rate = units.sizes[stage.rate.name] if stage.rate else 1.0
    load = batch / units.in_phase
    try:
        return sum(c * load**b * rate**r for c, b, r in stage.time[product])
    except (ZeroDivisionError, OverflowError):
        return math.inf


def stage_pace(stage: Stage, units: StageDesign, product: int, batch: float) -> float:
    """The hours for one kg, if this stage alone set the pace."""
    if not stage.time[product]:
        return 0.0
    if batch == 0:
        return math.inf
    return batch_time(stage, units, product, batch) / (units.out_of_phase * batch)


def pace(plant: Plant, stages: Stages, product: int, batches: Sequence[float]) -> float:
    """The hours for one kg at the product's slowest stage."""
    pairs = zip(plant.stages, batches, strict=True)
    return max(stage_pace(stage, stages[stage.name], product, batch) for stage, batch in pairs)


def batches_of(plant: Plant, design: Design, product: int) -> list[float]:
    batch = design.products[plant.products[product].name].batch
    return [batch[stage.name] for stage in plant.stages]


def subprocesses(plant: Plant, tanks: Tanks) -> list[range]:
    """The indices of the stages between one tank and the next, which share their batches."""
    ends = [j + 1 for j, stage in enumerate(plant.stages) if stage.name in tanks]
    return [range(*pair) for pair in pairwise([0, *ends, len(plant.stages)])]


def hours_sd(plant: Plant, design: Design) -> float:
    """The standard deviation of the hours needed, where demands are uncertain."""
    return math.hypot(
        *(
            product.demand_sd * pace(plant, design.stages, i, batches_of(plant, design, i))
            for i, product in enumerate(plant.products)
            if product.demand_sd
        )
    )


def hours_needed(plant: Plant, design: Design) -> float:
    """The left side of the horizon rule: the hours used, and the margin for the service level."""
    return design.hours_used + (plant.z * hours_sd(plant, design) if plant.z else 0.0)


def tank_need(tank: Tank, product: int, before: float, after: float) -> float:
    return tank.factor[product] * (before + after if tank.holds == "sum" else max(before, after))


def item_costs(stage: Stage, units: StageDesign) -> dict[str, float]:
    """The cost of each item, over all of a stage's units."""
    count = units.out_of_phase * units.in_phase
    return {item.name: count * item.cost_at(units.sizes[item.name]) for item in stage.items}


def equipment_cost(plant: Plant, stages: Stages, tanks: Tanks) -> float:
    return sum(
        sum(item_costs(stage, stages[stage.name]).values())
        + (stage.tank.cost_at(tanks[stage.name]) if stage.tank and stage.name in tanks else 0.0)
        for stage in plant.stages
    )


def fitting_batch(plant: Plant, stages: Stages, tanks: Tanks, product: int) -> float:
    """The largest batch that fits at every stage alike, or 1 kg where nothing limits it."""
    fits = [plant.products[product].batch.high]
    for stage in plant.stages:
        units = stages[stage.name]
        used = (vessel for vessel in stage.vessels if vessel.factor[product])
        fits += [units.in_phase * units.sizes[v.name] / v.factor[product] for v in used]
        if stage.tank and stage.name in tanks and stage.tank.factor[product]:
            fits.append(tanks[stage.name] / tank_need(stage.tank, product, 1, 1))
    return min(fits) if min(fits) < math.inf else 1.0


def assemble(
    plant: Plant, stages: Stages, tanks: Tanks, batches: Mapping[int, Sequence[float]]
) -> Design:
    """The design of this equipment and these batches. Other products get a batch that fits."""
    names = [stage.name for stage in plant.stages]
    products = {}
    for i, product in enumerate(plant.products):
        own = batches.get(i) or [fitting_batch(plant, stages, tanks, i)] * len(names)
        hours = product.demand * pace(plant, stages, i, own) if product.demand else 0.0
        products[product.name] = Campaign(hours, dict(zip(names, own, strict=True)))
    hours_used = sum(campaign.hours for campaign in products.values())
    return Design(equipment_cost(plant, stages, tanks), hours_used, stages, tanks, products)


def without_tiny_batches(plant: Plant, design: Design) -> Design:
    """Replace batches under a thousandth of what fits by those that fit, if they are no slower.

    Solvers take the least batch that keeps the pace, which can be absurd in a vessel of set size.
    """
    stages, tanks = design.stages, design.tanks
    batches = {i: batches_of(plant, design, i) for i in plant.sized}
    changed = False
    for i, own in batches.items():
        full = [fitting_batch(plant, stages, tanks, i)] * len(own)
        if max(own) < 1e-3 * full[0] and pace(plant, stages, i, full) <= pace(
            plant, stages, i, own
        ):
            batches[i], changed = full, True
    return assemble(plant, stages, tanks, batches) if changed else design
