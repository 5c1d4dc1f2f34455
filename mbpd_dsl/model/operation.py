"""What follows from equipment and batches: times, paces, needs and costs.

Precondition: the plant is `as_built`; `hours_sd` and `hours_needed` see to that themselves.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from mbpd_dsl.model.checker import TOLERANCE
from mbpd_dsl.model.decided import as_built
from mbpd_dsl.model.design import Design, StageDesign, Stages, Tanks
from mbpd_dsl.model.plant import Item, Plant, Stage, Tank
from mbpd_dsl.model.reuse import supply

ROUNDING = 5e-7
"""The greatest share of a batch that a tank may lack, and still count as holding it."""


def batch_time(stage: Stage, units: StageDesign, product: int, batch: float) -> float:
    """The hours that a product's whole batch keeps the units in phase busy."""
    rate = units.sizes[stage.rate.name] if stage.rate else 1.0
    try:
        return sum(c * (batch / units.in_phase) ** b * rate**r for c, b, r in stage.time[product])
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


def stages_by_section(plant: Plant, tanks: Tanks) -> list[range]:
    """The indices of the stages between one tank and the next, which share their batches."""
    ends = [j + 1 for j, stage in enumerate(plant.stages) if stage.name in tanks]
    return [range(*pair) for pair in pairwise([0, *ends, len(plant.stages)])]


def whole_batches(plant: Plant, design: Design, product: int) -> list[int]:
    """The batches of one campaign at each stage, for a product that has a demand.

    The last stage makes the design's number, or else the fewest that deliver the campaign's share
    of the demand. Each stage before it makes the fewest that feed the next.
    """
    made, batches = plant.products[product], batches_of(plant, design, product)
    count = design.products[made.name].batches if plant.batches == "whole" else None
    needed = made.demand / (made.campaigns * batches[-1])
    counts = [count or max(1, math.ceil(needed / (1 + TOLERANCE)))]
    for section in reversed(stages_by_section(plant, design.tanks)):
        counts += counts[-1:] * (len(section) - 1)
        if j := section.start:
            fillings = counts[-1] * (batches[j] / batches[j - 1])
            counts.append(max(1, math.ceil(less_rounding(fillings))))
    return counts[::-1]


def less_rounding(fillings: Any) -> Any:
    """A number of batches drawn from a tank, or an array of them, less the checker's tolerance,
    up to `ROUNDING`. A solver's last digits must not call for one more batch."""
    return fillings - fillings / (1 / TOLERANCE + fillings / ROUNDING)


def batch_counts(plant: Plant, design: Design, product: int) -> list[float]:
    """The batches at each stage in the whole horizon, as the plant counts them."""
    made = plant.products[product]
    if product in plant.counted:
        return [made.campaigns * count for count in whole_batches(plant, design, product)]
    return [made.demand / batch for batch in batches_of(plant, design, product)]


def hours_sd(plant: Plant, design: Design) -> float:
    """The standard deviation of the hours needed, where demands are uncertain."""
    plant = as_built(plant, design)
    sds = {i: product.demand_sd for i, product in enumerate(plant.products) if product.demand_sd}
    paces = {i: pace(plant, design.stages, i, batches_of(plant, design, i)) for i in sds}
    return math.hypot(*(sds[i] * paces[i] for i in sds))


def hours_needed(plant: Plant, design: Design) -> float:
    """The left side of the horizon rule: the hours used, and the margin for the service level."""
    return design.hours_used + (plant.z * hours_sd(plant, design) if plant.z else 0.0)


def tank_need(tank: Tank, product: int, before: float, after: float) -> float:
    """The least size that holds the product's batches within the tank's greatest fill."""
    held = before + after if tank.holds == "sum" else max(before, after)
    return tank.factor[product] * held / tank.fill.greatest


def investment(plant: Plant, design: Design, stage: Stage, item: Item) -> float:
    """In all the units of an item that are bought, or in the stage's tank."""
    bought = supply(plant, design, stage, item).bought
    sizes = design.tanks if item is stage.tank else design.stages[stage.name].sizes
    return bought * item.cost_at(sizes[item.name]) if bought else 0.0


def item_costs(plant: Plant, design: Design, stage: Stage) -> dict[str, float]:
    return {item.name: investment(plant, design, stage, item) for item in stage.items}
