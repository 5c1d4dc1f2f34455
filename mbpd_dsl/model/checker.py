"""The plain checker: every rule of the model, recomputed one number at a time.

No design is reported unless it passes here. This module therefore shares no arithmetic with the
generated evaluator or the exact solver, and is written to be read, not to be fast.
"""

import math
from collections.abc import Iterator

from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Limits, Plant, Product

TOLERANCE = 1e-9
"""The relative slack for rounding in each comparison."""


def check_design(plant: Plant, design: Design) -> list[str]:
    """Each rule that `design` breaks, as a sentence. An empty list means that it is feasible."""
    if faults := list(_shape(plant, design)):
        return faults
    try:
        rules = (_equipment, _vessels, _tanks, _hours, _cost)
        return [fault for rule in rules for fault in rule(plant, design)]
    except (OverflowError, ZeroDivisionError):
        return ["the design's figures are too large or too small to compute with"]


def _at_most(value: float, limit: float) -> bool:
    return value <= limit * (1 + TOLERANCE)


def _allowed(value: float, limits: Limits) -> bool:
    if limits.catalogue:
        return any(math.isclose(value, size, rel_tol=TOLERANCE) for size in limits.catalogue)
    return _at_most(limits.low, value) and _at_most(value, limits.high)


def _shape(plant: Plant, design: Design) -> Iterator[str]:
    stages = {stage.name for stage in plant.stages}
    if set(design.stages) != stages:
        yield "the design's stages are not the plant's"
        return
    if set(design.products) != {product.name for product in plant.products}:
        yield "the design's products are not the plant's"
    for name in sorted(set(design.tanks) - {stage.name for stage in plant.stages if stage.tank}):
        yield f"the plant has no place for a tank after {name}"
    numbers = [design.cost, design.hours_used, *design.tanks.values()]
    for stage in plant.stages:
        sizes = design.stages[stage.name].sizes
        numbers += sizes.values()
        if set(sizes) != {item.name for item in stage.items}:
            yield f"the items of {stage.name} are not the plant's"
    for name, campaign in design.products.items():
        numbers += [campaign.hours, *campaign.batch.values()]
        if set(campaign.batch) != stages:
            yield f"{name} needs a batch at every stage"
    for product in (plant.products[i] for i in plant.counted):
        count = own.batches if (own := design.products.get(product.name)) else 1
        if count is None or not (count >= 1 and count % 1 == 0):
            yield f"{product.name} needs a whole number of batches, 1 or more"
    if not all(0 <= number < math.inf for number in numbers):
        yield "every figure must be a finite number, and not negative"


def _equipment(plant: Plant, design: Design) -> Iterator[str]:
    for stage in plant.stages:
        chosen = design.stages[stage.name]
        for key, count, (low, high) in (
            ("out_of_phase", chosen.out_of_phase, stage.out_of_phase),
            ("in_phase", chosen.in_phase, stage.in_phase),
        ):
            if count not in range(low, high + 1):
                yield f"{stage.name}.{key} is {count}, outside {low}..{high}"
        for item in stage.items:
            if not _allowed(size := chosen.sizes[item.name], item.size):
                yield f"{stage.name}.{item.name} may not be {size:.10g} {item.unit}"


def _vessels(plant: Plant, design: Design) -> Iterator[str]:
    for i, product in enumerate(plant.products):
        for stage in plant.stages:
            chosen = design.stages[stage.name]
            batch = design.products[product.name].batch[stage.name]
            if not _allowed(batch, product.batch):
                yield f"the batch of {product.name} at {stage.name} may not be {batch:.10g} kg"
            for vessel in stage.vessels:
                need, size = vessel.factor[i] * batch / chosen.in_phase, chosen.sizes[vessel.name]
                title, (least, greatest) = f"{stage.name}.{vessel.name}", vessel.fill
                if not _at_most(need, greatest * size):
                    yield (
                        f"{title} is {size:.10g} {vessel.unit}, "
                        f"and {product.name} needs {need / greatest:.10g}"
                    )
                if vessel.factor[i] and not _at_most(least * size, need):
                    yield (
                        f"{product.name} fills {title} to {100 * need / size:.10g}%, "
                        f"under its least fill of {100 * least:.10g}%"
                    )


def _tanks(plant: Plant, design: Design) -> Iterator[str]:
    for stage, following in zip(plant.stages, plant.stages[1:], strict=False):
        tank = stage.tank if stage.name in design.tanks else None
        size = design.tanks.get(stage.name, 0.0)
        if stage.tank and stage.tank.required and not tank:
            yield f"the tank after {stage.name} is required"
        if tank and not _allowed(size, tank.size):
            yield f"the tank after {stage.name} may not be {size:.10g} {tank.unit}"
        for i, product in enumerate(plant.products):
            batch = design.products[product.name].batch
            small, large = sorted((batch[stage.name], batch[following.name]))
            if not _at_most(large, small * (tank.max_ratio if tank else 1.0)):
                yield (
                    f"the batch of {product.name} goes from {batch[stage.name]:.10g} to "
                    f"{batch[following.name]:.10g} kg after {stage.name}, "
                    + (f"beyond the ratio of {tank.max_ratio:g}" if tank else "with no tank")
                )
            if tank:
                held = small + large if tank.holds == "sum" else large
                need = tank.factor[i] * held / tank.fill.greatest
                if not _at_most(need, size):
                    yield (
                        f"the tank after {stage.name} is {size:.10g} {tank.unit}, "
                        f"and {product.name} needs {need:.10g}"
                    )


def _hours(plant: Plant, design: Design) -> Iterator[str]:
    total = variance = 0.0
    z = plant.z
    for i, product in enumerate(plant.products):
        campaign = design.products[product.name]
        total += campaign.hours
        if product.demand == 0 and z * product.demand_sd == 0:
            continue
        lost = product.campaigns * product.changeover if product.demand else 0.0
        hours_per_kg = way_through = 0.0
        for stage in plant.stages:
            chosen = design.stages[stage.name]
            batch = campaign.batch[stage.name]
            if not stage.time[i]:
                continue
            if batch == 0:
                yield f"{product.name} has no batch at {stage.name}"
                continue
            rate = chosen.sizes[stage.rate.name] if stage.rate else 1.0
            time = 0.0
            for coefficient, batch_power, rate_power in stage.time[i]:
                time += coefficient * (batch / chosen.in_phase) ** batch_power * rate**rate_power
            way_through += time
            need = time / (chosen.out_of_phase * batch)
            hours_per_kg = max(hours_per_kg, need)
            hours = lost + product.demand * need
            if plant.batches == "continuous" and not _at_most(hours, campaign.hours):
                yield (
                    f"{product.name} needs {hours:.10g} h at {stage.name}, "
                    f"and has {campaign.hours:.10g}"
                )
        if product.demand and plant.batches == "whole":
            yield from _whole_batches(plant, design, product, hours_per_kg, way_through)
        elif product.demand:  # its hours may state a slower pace; rounding in them does not
            stated = campaign.hours - lost * (1 + TOLERANCE)
            hours_per_kg = max(hours_per_kg, stated / product.demand)
        variance += (product.demand_sd * hours_per_kg) ** 2
    if not math.isclose(total, design.hours_used, rel_tol=TOLERANCE):
        yield f"the products' hours add up to {total:.10g}, not {design.hours_used:.10g}"
    if not _at_most(need := total + z * math.sqrt(variance), plant.horizon):
        yield f"the products need {need:.10g} h, and the horizon is {plant.horizon:.10g}"


def _whole_batches(
    plant: Plant, design: Design, product: Product, hours_per_kg: float, way_through: float
) -> Iterator[str]:
    campaign = design.products[product.name]
    count, last = campaign.batches or 0, campaign.batch[plant.stages[-1].name]
    if not _at_most(product.demand, made := product.campaigns * count * last):
        yield f"the batches of {product.name} make {made:.10g} kg, of {product.demand:.10g}"
    length = product.changeover + way_through + (count - 1) * hours_per_kg * last
    for stage, following in zip(plant.stages, plant.stages[1:], strict=False):
        if stage.name in design.tanks:
            length += hours_per_kg * campaign.batch[following.name]
    if not _at_most(hours := product.campaigns * length, campaign.hours):
        yield f"{product.name} needs {hours:.10g} h in whole batches, and has {campaign.hours:.10g}"


def _cost(plant: Plant, design: Design) -> Iterator[str]:
    investment, running = _investment(plant, design), _running_cost(plant, design)
    figures: list[tuple[str, float, float | None]] = [("the equipment", investment, design.cost)]
    if not plant.cost_is_investment:
        figures = [
            ("the design", plant.capital_charge * investment + running, design.cost),
            ("the equipment", investment, design.investment),
            ("running the plant", running, design.running_cost),
        ]
    for what, cost, stated in figures:
        if stated is not None and not math.isclose(cost, stated, rel_tol=TOLERANCE):
            yield f"{what} costs {cost:.10g}, not {stated:.10g}"


def _investment(plant: Plant, design: Design) -> float:
    total = 0.0
    for stage in plant.stages:
        chosen = design.stages[stage.name]
        for item in stage.items:
            total += chosen.out_of_phase * chosen.in_phase * item.cost_at(chosen.sizes[item.name])
        if stage.tank and stage.name in design.tanks:
            total += stage.tank.cost_at(design.tanks[stage.name])
    return total


def _running_cost(plant: Plant, design: Design) -> float:
    total = plant.hourly_cost * design.hours_used
    for stage in plant.stages:
        chosen = design.stages[stage.name]
        for _, item, terms in stage.charges:
            size = chosen.sizes[item.name] if item else 1.0
            for product, own in zip(plant.products, terms, strict=True):
                load = design.products[product.name].batch[stage.name] / chosen.in_phase
                for coefficient, batch_power, size_power in own if product.demand else ():
                    each_batch = coefficient * load**batch_power * size**size_power
                    total += each_batch * product.demand / load
    return total
