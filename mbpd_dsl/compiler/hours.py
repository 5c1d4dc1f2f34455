"""The code of the hours: those of each product, and the horizon rule."""

from collections.abc import Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Block
from mbpd_dsl.compiler.downtime import available_hours, downtime, total_downtime
from mbpd_dsl.compiler.figures import NO_UNIT, by_product
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Plant

_RULE = "sum(hours) + z * sqrt(sum((demand_sd * pace)**2)) <= horizon"


def hours_block(plant: Plant, stages: Sequence[StageCode]) -> Block:
    block, stands_still = Block("Hours", "hours"), bool(total_downtime(plant))
    own = [downtime(product) for product in plant.products]
    rows = {name: [hours[name] for hours in own] for name in own[0]}
    parts = [block.let(name, by_product(row), "h") for name, row in rows.items() if any(row)]
    note = "The hours for which the plant stands still for each product, in the whole horizon."
    block.let("DOWNTIME", python.total(parts), "h", note)
    block.let("AVAILABLE_HOURS", "HORIZON - DOWNTIME.sum()", "h")
    _product_hours(block, plant, stages)

    summary = "The hours that the products take, with any margin for the service level."
    body = block.function("hours_needed(pace, hours)", summary)
    body.returning(f"np.add.reduce({with_margin(plant, 'hours')})")
    block.let("DEMAND_SD", by_product(product.demand_sd for product in plant.products), "kg")
    note = f"For a service level of {plant.service_level:g}."
    block.let("Z", python.number(plant.z), NO_UNIT, note)

    summary = "By what fraction the batches overrun the hours that there are for them."
    body = block.function("overrun(genes, units, batches)", summary)
    body.let("needed", "hours_needed(*product_hours(genes, units, batches))")
    body.returning(f"over(needed{' - DOWNTIME.sum()' * stands_still}, {available_hours(plant)})")
    return block


def with_margin(plant: Plant, hours: str) -> str:
    """The code for these `hours`, and each product's share of the margin where there is one."""
    is_uncertain = plant.z and any(product.demand_sd for product in plant.products)
    return f"{hours} + service_margin(pace)" if is_uncertain else hours


def _product_hours(block: Block, plant: Plant, stages: Sequence[StageCode]) -> None:
    summary = "Each product's pace, and the hours that it takes of the horizon."
    body = block.function("product_hours(genes, units, batches)", summary, [_RULE])
    body.let("times", "batch_times(genes, units, batches)")
    body.let("pace", "fastest_pace(times, units, batches)")
    making = "DEMAND * pace"
    if plant.counted:
        campaigns = (product.campaigns * bool(product.demand) for product in plant.products)
        block.let("CAMPAIGNS", by_product(campaigns), "campaigns")
        block.let("CAMPAIGN_MASS", "divided(DEMAND, CAMPAIGNS)", "kg")
        note = "The first batch passes through every stage, and the rest follow at the pace."
        body.let("way_through", "sum(times.values())", note)
        masses = [body.let("rest", "(batch_count(batches[-1]) - 1) * batches[-1]")]
        if waiting := [
            f"{code.tank.installed} * batches[{j + 1}]".removeprefix("1 * ")
            for j, code in enumerate(stages)
            if code.tank
        ]:
            note = "The mass of one batch waits in each tank that stands."
            masses.append(body.let("waiting", python.total(waiting), note))
        making = f"CAMPAIGNS * (way_through + pace * {python.total(masses, bracketed=True)})"
    body.let("hours", making + " + DOWNTIME" * bool(total_downtime(plant)))
    body.returning("pace, hours")
