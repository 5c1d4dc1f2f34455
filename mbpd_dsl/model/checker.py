"""The plain checker: every rule of the model, recomputed one number at a time.

No design is reported unless it passes here. So it shares no rule with the program or the generated
evaluator, only the plant's own figures and prices, and is written to be read, not to be fast.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from mbpd_dsl.errors import expect
from mbpd_dsl.model.decided import named_values, with_choices, with_options
from mbpd_dsl.model.decisions import Posynomial, value_of
from mbpd_dsl.model.design import Choices, Design
from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.plant import Item, Limits, Plant, Product, Stage, check_plant

TOLERANCE = 1e-9
"""The relative slack for rounding in each comparison."""


def check_design(plant: Plant, design: Design) -> list[str]:
    """List each rule that `design` breaks, as a sentence. With none, it is feasible."""
    check_plant(plant)
    expect("design", design, Design, "a result's `design`, where it has one")
    if faults := list(_shape(plant, design)):
        return faults
    try:
        unmet: Choices = {choice.name: {} for choice in plant.choices}
        design = replace(design, choices={**unmet, **design.choices})
        built = with_choices(with_options(plant, design.options), design.choices)
        rules = (_choices, _equipment, _reuse, _vessels, _tanks, _hours, _requirements, _cost)
        return [fault for rule in rules for fault in rule(built, design)]
    except (OverflowError, ZeroDivisionError):
        return ["the design's figures are too large or too small to compute with"]


def _at_most(value: float, limit: float) -> bool:
    return value <= limit * (1 + TOLERANCE)


def _allowed(value: float, limits: Limits) -> bool:
    if limits.catalogue:
        return any(math.isclose(value, size, rel_tol=TOLERANCE) for size in limits.catalogue)
    return _at_most(limits.low, value) and _at_most(value, limits.high)


def _made(plant: Plant) -> list[tuple[int, Product]]:
    """List the products that the rules hold for, each with its index."""
    return [(i, p) for i, p in enumerate(plant.products) if p.demand > 0 or p.demand_sd > 0]


def _built(plant: Plant, design: Design) -> list[Stage]:
    return [stage for stage in plant.stages if design.stages[stage.name].is_built]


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
        sizes, option = design.stages[stage.name].sizes, design.stages[stage.name].option
        numbers += sizes.values()
        if not design.stages[stage.name].is_built:
            if users := [product.name for i, product in _made(plant) if stage.used_by[i]]:
                yield f"{stage.name} is not built, and {users[0]} needs it"
            elif option or any(sizes.values()):
                yield f"{stage.name} is not built, and so can have no option and no size above 0"
        elif option not in (variant.option for variant in stage.variants):
            yield (
                f"{stage.name} has no option {option}"
                if option
                else f"{stage.name} needs an option"
            )
        elif set(sizes) != {item.name for item in stage.variant(option).items}:
            yield f"the items of {stage.name} are not the plant's"
    needed = {choice.name: choice.met_by for choice in in_use(plant, design.stages).choices}
    if not set(needed) <= set(design.choices) <= {choice.name for choice in plant.choices}:
        yield "the design's choices are not the plant's"
    for choice in (choice for choice in plant.choices if choice.name in design.choices):
        value = design.choices[choice.name]
        by_product = value if isinstance(value, Mapping) else {"": value}
        known = {product.name for product in plant.products} if choice.for_each else {""}
        wanted = needed.get(choice.name) or () if choice.for_each else known
        if not set(wanted) <= set(by_product) <= known:
            yield f"{choice.name} needs one value{' for each product' * choice.for_each}"
        if not all(0 < each < math.inf for each in by_product.values()):
            yield f"{choice.name} must be a finite number above 0"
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
    for stage in _built(plant, design):
        chosen = design.stages[stage.name]
        for key, count, (low, high) in (
            ("out_of_phase", chosen.out_of_phase, stage.out_of_phase),
            ("in_phase", chosen.in_phase, stage.in_phase),
        ):
            if count not in range(low, high + 1):
                yield f"{stage.name}.{key} is {count}, outside {low}..{high}"
        for item in stage.items:
            if not _may_have(plant, design, stage, item, size := chosen.sizes[item.name]):
                yield f"{stage.name}.{item.name} may not be {size:.10g} {item.unit}"
    if plant.max_tanks is not None and len(design.tanks) > plant.max_tanks:
        yield f"the design has {len(design.tanks)} tank(s), and max_tanks is {plant.max_tanks}"


def _choices(plant: Plant, design: Design) -> Iterator[str]:
    for choice in plant.choices:
        value = design.choices[choice.name]
        if not isinstance(value, Mapping):
            if not _allowed(value, choice.limits[0]):
                yield f"{choice.name} may not be {value:.10g}"
            continue
        for i, product in _made(plant):
            if product.name in value and not _allowed(value[product.name], choice.limits[i]):
                yield f"{choice.name} of {product.name} may not be {value[product.name]:.10g}"


def _requirements(plant: Plant, design: Design) -> Iterator[str]:
    unbuilt = {name for name, units in design.stages.items() if not units.is_built}

    def standing(side: Posynomial) -> Posynomial:
        return tuple(t for t in side if not any(named.stage in unbuilt for named, _ in t.powers))

    for rule in plant.requirements:
        for i, product in _made(plant) if rule.for_each else [(0, plant.products[0])]:
            sides = [standing(side) for side in rule.sides[i] or ()]
            if not (sides and all(sides)):  # the lesser side is 0, or the rule has lapsed
                continue
            values = named_values(design, product.name)
            if all(math.isnan(values[n]) for side in sides for t in side for n, _ in t.powers):
                continue  # it has only choices that the product never meets
            left, right = (value_of(side, values) for side in sides)
            too_great = rule.relation != ">=" and not _at_most(left, right)
            if too_great or (rule.relation != "<=" and not _at_most(right, left)):
                whose = f" for {product.name}" * rule.for_each
                yield f"{rule.title} is broken{whose}: {left:.10g} against {right:.10g}"


def _serving(plant: Plant, design: Design, stage: Stage, item: Item) -> list[float]:
    """List the owned units that are large enough, and that each product fills to the least fill."""
    chosen = design.stages[stage.name]
    size = design.tanks[stage.name] if item is stage.tank else chosen.sizes[item.name]
    serving = [own for own in item.owned if _at_most(size, own)]
    for i, product in _made(plant) if serving and item.fill.least else ():
        if factor := item.factor[i]:
            load = factor * design.products[product.name].batch[stage.name] / chosen.in_phase
            serving = [own for own in serving if _at_most(item.fill.least * own, load)]
    return serving


def _asked(design: Design, stage: Stage, item: Item) -> int:
    chosen = design.stages[stage.name]
    return 1 if item is stage.tank else chosen.out_of_phase * chosen.in_phase


def _bought(plant: Plant, design: Design, stage: Stage, item: Item) -> int:
    return max(0, _asked(design, stage, item) - len(_serving(plant, design, stage, item)))


def _may_have(plant: Plant, design: Design, stage: Stage, item: Item, size: float) -> bool:
    """Whether a size is allowed. Where none is bought, an owned size is too."""
    is_owned = any(math.isclose(size, own, rel_tol=TOLERANCE) for own in item.owned)
    return _allowed(size, item.size) or (is_owned and not _bought(plant, design, stage, item))


def _reuse(plant: Plant, design: Design) -> Iterator[str]:
    """Check what a design states that it buys and reuses, if anything."""
    for stage in plant.stages:
        j, chosen = stage.name, design.stages[stage.name]
        stated = []
        for item in stage.items if chosen.is_built else ():
            bought = _bought(plant, design, stage, item)
            if chosen.bought is not None and (given := chosen.bought.get(item.name, 0)) != bought:
                yield f"{bought} of {j}.{item.name} must be bought, not {given}"
            if chosen.reused is not None:
                stated.append((f"{j}.{item.name}", item, chosen.reused.get(item.name, ())))
        if stage.tank and j in design.tanks and (tanks := design.reused_tanks) is not None:
            stated.append((f"the tank after {j}", stage.tank, (tanks[j],) if j in tanks else ()))
        for title, item, reused in stated:
            count = _asked(design, stage, item) - _bought(plant, design, stage, item)
            serving = Counter(f"{own:.10g}" for own in _serving(plant, design, stage, item))
            if len(reused) != count or not Counter(f"{own:.10g}" for own in reused) <= serving:
                yield f"the reused units of {title} are not the {count} that can serve"


def _vessels(plant: Plant, design: Design) -> Iterator[str]:
    for i, product in _made(plant):
        for stage in plant.stages:
            chosen = design.stages[stage.name]
            batch = design.products[product.name].batch[stage.name]
            if not _allowed(batch, product.batch):
                yield f"the batch of {product.name} at {stage.name} may not be {batch:.10g} kg"
            for vessel in stage.vessels if chosen.is_built else ():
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
        if stage.tank and stage.tank.required and _made(plant) and not tank:
            yield f"the tank after {stage.name} is required"
        if tank and not _may_have(plant, design, stage, tank, size):
            yield f"the tank after {stage.name} may not be {size:.10g} {tank.unit}"
        for i, product in _made(plant):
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


def _downtime(product: Product) -> float:
    """Add up the hours for which the plant stands still for a product."""
    hours = product.campaigns * product.changeover
    return hours if product.demand else 0.0


def _hours(plant: Plant, design: Design) -> Iterator[str]:
    total = variance = 0.0
    z = plant.z
    for i, product in enumerate(plant.products):
        campaign = design.products[product.name]
        total += campaign.hours
        if product.demand == 0 and z * product.demand_sd == 0:
            continue
        lost = _downtime(product)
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
    length = way_through + (count - 1) * hours_per_kg * last
    for stage, following in zip(plant.stages, plant.stages[1:], strict=False):
        if stage.name in design.tanks:
            length += hours_per_kg * campaign.batch[following.name]
    if not _at_most(hours := _downtime(product) + product.campaigns * length, campaign.hours):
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
        sized = [(item, chosen.sizes[item.name]) for item in stage.items if chosen.is_built]
        if stage.tank and stage.name in design.tanks:
            sized.append((stage.tank, design.tanks[stage.name]))
        for item, size in sized:
            if bought := _bought(plant, design, stage, item):
                total += bought * item.cost_at(size)
    return total


def _running_cost(plant: Plant, design: Design) -> float:
    total = plant.hourly_cost * design.hours_used
    for stage in _built(plant, design):
        chosen = design.stages[stage.name]
        for _, item, terms in stage.charges:
            size = chosen.sizes[item.name] if item else 1.0
            for product, own in zip(plant.products, terms, strict=True):
                load = design.products[product.name].batch[stage.name] / chosen.in_phase
                for coefficient, batch_power, size_power in own if product.demand else ():
                    each_batch = coefficient * load**batch_power * size**size_power
                    total += each_batch * product.demand / load
    return total
