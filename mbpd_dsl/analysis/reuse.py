"""Which of the units that a plant owns serve in a design, which are bought, and which are idle."""

from dataclasses import replace
from typing import NamedTuple

from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.model.checker import TOLERANCE, check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.in_use import without_unmade_batches
from mbpd_dsl.model.plant import Item, Plant, Stage


class Supply(NamedTuple):
    """Where the units of one item come from. Of those that could serve, the smallest are reused."""

    bought: int
    reused: tuple[float, ...]
    idle: tuple[float, ...]


def supply(evaluated: EvaluatedDesign, stage: Stage, item: Item) -> Supply:
    """Sort the units of an item, or of the tank, of a stage as it is built."""
    j, design, at = stage.name, evaluated.design, evaluated.at
    k: str | None = item.name
    kind, count = "item", design.stages[j].out_of_phase * design.stages[j].in_phase
    if item is stage.tank:
        kind, k, count = "tank", None, int(j in design.tanks)
    reused, idle = list[float](), list[float]()
    for u, own in enumerate(item.owned):
        unit = {"stage": j, "item": k, "owned_unit": u}
        misfits = [at("too_empty", product=name, **unit) for name in design.products]
        serves = max(at(f"{kind}_too_small", **unit), *misfits) <= 1 + TOLERANCE
        (reused if serves and len(reused) < count else idle).append(own)
    return Supply(count - len(reused), tuple(reused), tuple(idle))


def real_sizes(evaluated: EvaluatedDesign, stage: Stage, item: Item) -> tuple[float, float]:
    """Give the sizes of an item's smallest and its largest unit in use."""
    bought, reused, _ = supply(evaluated, stage, item)
    sizes = [*reused, *[evaluated.design.stages[stage.name].sizes[item.name]] * bool(bought)]
    return min(sizes), max(sizes)


def as_reported(plant: Plant, design: Design) -> Design:
    """Put a checked design at its owned sizes, and state what it reuses."""
    return with_reuse(plant, _at_owned_sizes(plant, without_unmade_batches(plant, design)))


def _at_owned_sizes(plant: Plant, design: Design) -> Design:
    """Ask for the smallest unit that serves, where nothing is bought and the design still passes.
    Any size up to that one would do, and it shows the room that there is."""
    if not plant.is_revamp:
        return design
    evaluated = EvaluatedDesign(plant, design)
    for stage in evaluated.built.stages:
        j = stage.name
        for item in (item for item in stage.equipment if item.owned):
            bought, reused, _ = supply(evaluated, stage, item)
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
    """State what a design buys and what it reuses, if the plant owns anything."""
    return stating_reuse(EvaluatedDesign(plant, design)) if plant.is_revamp else design


def stating_reuse(evaluated: EvaluatedDesign) -> Design:
    design, stages, tanks = evaluated.design, {}, {}
    for stage in evaluated.built.stages:
        own = {item.name: supply(evaluated, stage, item) for item in stage.items}
        stages[stage.name] = replace(
            design.stages[stage.name],
            bought={name: each.bought for name, each in own.items()},
            reused={name: each.reused for name, each in own.items()},
        )
        if stage.tank and (kept := supply(evaluated, stage, stage.tank).reused):
            tanks[stage.name] = kept[0]
    return replace(design, stages=stages, reused_tanks=tanks)
