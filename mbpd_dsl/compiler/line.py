"""The model of the whole line: its products, what joins its stages, its cost and its limits."""

import math
from collections.abc import Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Block
from mbpd_dsl.compiler.downtime import total_downtime
from mbpd_dsl.compiler.figures import NO_UNIT, by_product, money
from mbpd_dsl.compiler.stage_form import if_sized, sized_products
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Plant


def product_block(plant: Plant) -> Block:
    block, products = Block("The horizon and the products"), plant.products
    block.let("HORIZON", python.number(plant.horizon), "h")
    block.let("PRODUCTS", python.joined(python.string(product.name) for product in products))
    block.let("DEMAND", by_product(product.demand for product in products), "kg")
    block.let("MIN_BATCH", by_product(product.batch.low for product in products), "kg")
    block.let("MAX_BATCH", by_product(product.batch.high for product in products), "kg")
    if not all(sized := sized_products(plant)):
        note = "The others bear on no size: any batch that fits will do, and `decode` finds one."
        block.let("SIZED", by_product(sized), NO_UNIT, note)
    return block


def line_block(stages: Sequence[StageCode]) -> Block:
    block = Block("The line")
    rows = (f"{python.string(s.stage.name)}, {s.time or None}, {s.equipment}" for s in stages)
    block.let("STAGES", python.joined(f"Stage({row})" for row in rows))
    tanks = python.joined((code.tank.entry for code in stages if code.tank), "{}")
    block.let("TANKS", tanks, note="By the index of the stage that each follows.")
    filled = (j for j, s in enumerate(stages) if any(code.least_load for code, _ in s.vessels))
    block.let("LEAST_FILLS", str([*filled]), note="The index of each stage with a least fill.")
    return block


def cost_block(plant: Plant, stages: Sequence[StageCode], requirements: Sequence[str]) -> Block:
    """The cost of a design and the limits that it breaks. `requirements` names their functions."""
    block = Block("The cost and the limits", "limits")
    block.let("REQUIREMENTS", python.joined(requirements))
    if not plant.cost_is_investment:
        block.let("CAPITAL_CHARGE", python.number(plant.capital_charge), "1/horizon")
    if plant.has_running_cost:
        _running_cost(block, plant, stages)
    summary = "The equipment for these paces and batches, its cost, and the limits it breaks."
    body = block.function("assess(genes, pace, batches)", summary)
    parts, fields = body.let("units", "stage_equipment(genes, pace, batches)"), ""
    if tanks := [code.tank.installed for code in stages if code.tank]:
        each = "{j: tank.equipment(genes, *batches[j : j + 2]) for j, tank in TANKS.items()}"
        fields = ", " + body.let("tanks", each)
        parts = body.let("parts", "[*units, *tanks.values()]")
    body.let("investment", f"total(genes, [part.cost for part in {parts}])")
    running = " + running_cost(genes, units, batches)" * plant.has_running_cost
    body.let("cost", "CAPITAL_CHARGE * " * (not plant.cost_is_investment) + f"investment{running}")
    block.let("MAX_TANKS", str(plant.max_tanks), "tanks")
    limited = any(product.batch.high < math.inf for product in plant.products)
    largest = if_sized(plant, "np.maximum.reduce(batches)")
    breaks = {
        f"*(excess for part in {parts} for excess in part.excess)": True,
        f"np.add.reduce(over({largest}, MAX_BATCH))": limited,
        "lateness(genes, units, batches)": any(code.may_be_late for code in stages),
        "overrun(genes, units, batches)": plant.counted,
        "underfill(units, batches)": plant.has_least_fill,
        "unmet(genes, units)": requirements,
        f"np.maximum({python.total(tanks)} - MAX_TANKS, 0)": tanks and plant.max_tanks is not None,
        "np.inf": total_downtime(plant) >= plant.horizon,
    }
    body.let("breaks", python.joined(code for code, possible in breaks.items() if possible))
    body.let("violation", "total(genes, breaks)")
    body.returning(f"Line(genes, pace, batches, units, investment, cost, violation{fields})")
    return block


def _running_cost(block: Block, plant: Plant, stages: Sequence[StageCode]) -> None:
    body = block.function("running_cost(genes, units, batches)", "The cost of running the plant.")
    terms = [
        f"{code.batch_cost}(genes, units[{j}], batches[{j}])"
        for j, code in enumerate(stages)
        if code.batch_cost
    ]
    if plant.hourly_cost:
        block.let("HOURLY_COST", python.number(plant.hourly_cost), f"{money(plant)}/h")
        body.let("hours", "product_hours(genes, units, batches)[1]")
        terms.append("HOURLY_COST * np.add.reduce(hours)")
    body.returning(python.total(terms))
