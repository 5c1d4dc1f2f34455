"""Which of the units that a plant owns serve in a design, which are bought, and which are idle."""

from dataclasses import replace
from typing import NamedTuple

from mbpd_dsl.model.checker import TOLERANCE, check_design
from mbpd_dsl.model.decided import as_built
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.in_use import without_unmade_batches
from mbpd_dsl.model.plant import Item, Plant, Stage


class Supply(NamedTuple):
    """Where the units of one item come from. Of those that could serve, the smallest are reused."""

    bought: int
    reused: tuple[float, ...]
    idle: tuple[float, ...]


def supply(plant: Plant, design: Design, stage: Stage, item: Item) -> Supply:
    """Of an item of the stage, or of its tank. Precondition: the plant is `as_built`."""
    units = design.stages[stage.name]
    if item is stage.tank:
        count, size = int(stage.name in design.tanks), design.tanks.get(stage.name, 0.0)
    else:
        count, size = units.out_of_phase * units.in_phase, units.sizes[item.name]
    loads = [
        factor * design.products[product.name].batch[stage.name] / units.in_phase
        for product, factor in zip(plant.products, item.factor, strict=False)
        if factor and item.fill.least
    ]
    reused, idle = list[float](), list[float]()
    for own in item.owned:
        filled = all(item.fill.least * own <= load * (1 + TOLERANCE) for load in loads)
        serves = filled and size <= own * (1 + TOLERANCE) and len(reused) < count
        (reused if serves else idle).append(own)
    return Supply(count - len(reused), tuple(reused), tuple(idle))


def as_reported(plant: Plant, design: Design) -> Design:
    """A checked design that the optimizer found, at its owned sizes and with what it reuses."""
    return with_reuse(plant, _at_owned_sizes(plant, without_unmade_batches(plant, design)))


def _at_owned_sizes(plant: Plant, design: Design) -> Design:
    """Where nothing is bought, any size up to the smallest unit that serves would do. Ask for that
    one, if the checked design still passes at its cost, so that it shows the room that there is."""
    if not plant.is_revamp:
        return design
    built = as_built(plant, design)
    for stage in built.stages:
        j = stage.name
        for item in (item for item in stage.equipment if item.owned):
            bought, reused, _ = supply(built, design, stage, item)
            if bought or not reused:
                continue
            if item is stage.tank:
                trial = replace(design, tanks={**design.tanks, j: reused[0]})
            else:
                sizes = {**design.stages[j].sizes, item.name: reused[0]}
                units = replace(design.stages[j], sizes=sizes)
                trial = replace(design, stages={**design.stages, j: units})
            design = design if check_design(plant, trial) else trial
    return design


def with_reuse(plant: Plant, design: Design) -> Design:
    """The design, stating what is bought and what is reused, if the plant owns anything."""
    if not plant.is_revamp:
        return design
    built, stages, tanks = as_built(plant, design), {}, {}
    for stage in built.stages:
        own = {item.name: supply(built, design, stage, item) for item in stage.items}
        stages[stage.name] = replace(
            design.stages[stage.name],
            bought={name: each.bought for name, each in own.items()},
            reused={name: each.reused for name, each in own.items()},
        )
        if stage.tank and (kept := supply(built, design, stage, stage.tank).reused):
            tanks[stage.name] = kept[0]
    return replace(design, stages=stages, reused_tanks=tanks)
