"""What `check` prints of a good plant: what is free, and each formula in its normal form."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from mbpd_dsl.common.text import listed, some
from mbpd_dsl.model.decisions import Varying
from mbpd_dsl.model.formula_text import limits_text, posynomial_text, price_text, terms_text
from mbpd_dsl.model.plant import Count, Fill, Item, Limits, Plant
from mbpd_dsl.reports.design.cost_tables import cost_rule
from mbpd_dsl.reports.render.table import Cell, Column, Table, show


def plant_report(plant: Plant) -> Iterator[str | Table]:
    yield f"{plant.origin.file}: plant {plant.name} is well formed"
    level = f", at a service level of {show(plant.service_level, 'percent')}" if plant.z else ""
    products, stages = some(len(plant.products), "product"), some(len(plant.stages), "stage")
    whole = ", in whole batches" if plant.batches == "whole" else ""
    yield f"{products} and {stages}, within {show(plant.horizon)} h{whole}{level}."
    if not plant.cost_is_investment:
        yield cost_rule(plant)
    yield _freedom(plant)
    if plant.max_tanks is not None:
        yield f"By max_tanks, a design has at most {some(plant.max_tanks, 'tank')}."
    yield from _own_figures(plant)
    yield from (_products(plant), _choices(plant), _stages(plant), _items(plant), _factors(plant))
    yield from (_times(plant), _batch_costs(plant), _requirements(plant))


def price_tables(plant: Plant) -> list[Table]:
    """List the prices for a report, where the plant has more than posynomial prices."""
    priced = any(item.curve or item.prices for _, item in _all_items(plant))
    return [_items(plant), _batch_costs(plant)] if priced or not plant.cost_is_investment else []


def _all_items(plant: Plant) -> Iterator[tuple[str, Item]]:
    for stage in plant.stages:
        yield from ((f"{own.title}.{k.name}", k) for own in stage.variants for k in own.items)
        if stage.tank:
            yield f"tank after {stage.name}", stage.tank


def _freedom(plant: Plant) -> str:
    counts = [n for stage in plant.stages for n in (stage.out_of_phase, stage.in_phase) if n.free]
    tanks = sum(1 for stage in plant.stages if stage.tank and not stage.tank.required)
    sizes = sum(item.size.low < item.size.high for _, item in _all_items(plant))
    structures = _structures(plant, tanks)
    total = some(structures, "structure")
    if structures > 10**9:
        total = f"over 1e{math.floor(math.log10(structures))} structures"
    parts = [some(len(counts), "unit count"), some(tanks, "tank")]
    if options := sum(len(stage.options) > 1 for stage in plant.stages):
        parts.append(f"the option at {some(options, 'stage')}")
    values = sum(own.low < own.high for choice in plant.choices for own in choice.limits)
    chosen = f"{some(values, 'value')} to choose, " * bool(values)
    return f"Free: {listed(parts)} ({total}), {some(sizes, 'size')}, {chosen}and the batches."


def _structures(plant: Plant, free_tanks: int) -> int:
    """Count the ways to set options, counts and tanks, whatever the requirements say."""

    def ways(count: Count) -> int:
        return count.high - count.low + 1

    required = sum(1 for stage in plant.stages if stage.tank) - free_tanks
    most = free_tanks if plant.max_tanks is None else min(free_tanks, plant.max_tanks - required)
    return sum(math.comb(free_tanks, k) for k in range(most + 1)) * math.prod(
        sum(ways(own.out_of_phase) * ways(own.in_phase) for own in stage.variants)
        for stage in plant.stages
    )


def _choices(plant: Plant) -> Table:
    rows = []
    for choice in plant.choices:
        if len(set(choice.limits)) == 1:
            whose = "each product" if choice.for_each else "the whole plant"
            rows.append([choice.name, whose, limits_text(choice.limits[0])])
        else:
            pairs = zip(plant.products, choice.limits, strict=True)
            rows += [[choice.name, product.name, limits_text(own)] for product, own in pairs]
    return Table("Choices", ["Choice", "For", "Allowed"], rows)


def _requirements(plant: Plant) -> Table:
    """Make a row for each formula, with the products that it holds for."""
    rows: list[list[Cell]] = []
    for rule in plant.requirements:
        holders: dict[str, list[str]] = {}
        for product, sides in zip(plant.products, rule.sides, strict=False):
            if sides:
                left, right = (posynomial_text(side, 7) or "0" for side in sides)
                holders.setdefault(f"{left} {rule.relation} {right}", []).append(product.name)
        for formula, names in holders.items():
            whose = "each product" if len(names) == len(plant.products) else ", ".join(names)
            rows.append([str(rule.line), whose if rule.for_each else "the whole plant", formula])
    sized = any(name.is_size for rule in plant.requirements for name in rule.names)
    note = "A size is that of one unit, in its item's unit." * sized
    return Table("Requirements", ["Line", "For", "Normal form"], rows, note)


def _by_keys(parts: Sequence[Any], *kinds: str) -> tuple[list[Column], list[list[Cell]]]:
    """Make a column for each key of some kinds of block, and a row for each part of that kind."""
    from mbpd_dsl.language.keys import KEYS  # its package needs sympy

    columns, rows = [], [list[Cell]() for _ in parts]
    keys = {key: None for kind in kinds for key in KEYS[kind].values() if key.heading is not None}
    for key in [k for k in keys if k.always] + [k for k in reversed(keys) if not k.always]:
        name = key.name
        defaults = [getattr(type(part), name, None) for part in parts]
        values = [getattr(part, name, None) for part in parts]
        if key.always or values != defaults:
            is_text = any(isinstance(value, tuple | Limits | str) for value in values)
            title = key.heading or name.replace("_", " ").capitalize()
            unit = "" if "money" in key.unit else key.unit
            columns.append(Column(title, "text" if is_text else "number", unit))
            for row, value, default in zip(rows, values, defaults, strict=True):
                row.append(None if value == default and not value else _cell(value))
    return columns, rows


def _cell(value: Any) -> Cell:
    """Write a value as the language does."""
    if isinstance(value, Fill):
        least = f"{100 * value.least:.7g}" * (value.least > 0)
        return None if value == Fill() else f"{least}..{100 * value.greatest:.7g} %"
    if isinstance(value, Limits | Count):
        return limits_text(value)
    return ", ".join(f"{each:.7g}" for each in value) if isinstance(value, tuple) else value


def _own_figures(plant: Plant) -> Iterator[str]:
    """State the plant's keys that no sentence of their own does."""
    columns, (row,) = _by_keys([plant], "plant")
    yield from (f"{c.heading}: {show(cell)}" for c, cell in zip(columns, row, strict=True))


def _products(plant: Plant) -> Table:
    columns, cells = _by_keys(plant.products, "product")
    rows = [[product.name, *own] for product, own in zip(plant.products, cells, strict=True)]
    return Table("Products", ["Product", *columns], rows)


def _stages(plant: Plant) -> Table:
    columns, cells = _by_keys(plant.variants, "stage")
    rows, figures = [], iter(cells)
    for stage in plant.stages:
        skips = [p.name for p, used in zip(plant.products, stage.used_by, strict=True) if not used]
        tank = None
        if stage.tank:
            tank = "required" if stage.tank.required else "optional"
            tank += f", holds {stage.tank.holds}, ratio {stage.tank.max_ratio:g}"
        for own in stage.variants:
            rows.append([own.title, *next(figures), ", ".join(skips) or None, tank])
    note = "An option is in brackets. One is built at each stage." * plant.has_options
    return Table("Stages", ["Stage", *columns, "Skipped by", "Tank after it"], rows, note)


def _items(plant: Plant) -> Table:
    items = [item for _, item in _all_items(plant)]
    columns, cells = _by_keys(items, "vessel", "rate", "tank")
    rows = [
        [title, item.unit, *own, " ".join(price_text(item).split())]
        for (title, item), own in zip(_all_items(plant), cells, strict=True)
    ]
    notes = ["A list has the price of each size, in the same order."] * any(k.prices for k in items)
    if used := dict.fromkeys(text for k in items if k.curve for text in k.curve.written[1:]):
        notes.append(f"The curves use: {'; '.join(' '.join(text.split()) for text in used)}.")
    price = "Cost" if plant.cost_is_investment else "Price of one"
    return Table("Items", ["Item", "Unit", *columns, price], rows, " ".join(notes))


def _factors(plant: Plant) -> Table:
    rows: list[list[Cell]] = [
        [title, f"{item.unit}/kg", *map(_factor, item.factor)]
        for title, item in _all_items(plant)
        if item.factor
    ]
    return Table("Size factors", ["Item", "Unit", *(Column(p.name) for p in plant.products)], rows)


def _factor(factor: float) -> Cell:
    return posynomial_text(factor.terms, 7) if isinstance(factor, Varying) else factor or None


def _times(plant: Plant) -> Table:
    rows = []
    for stage in plant.variants:
        times = zip(stage.time, stage.used_by, strict=True)
        rows.append(
            [stage.title, *(terms_text(time, "BR") if used else None for time, used in times)]
        )
    note = "B is the kg that one unit handles, and R the size of its rate item."
    return Table("Times (h)", ["Stage", *(p.name for p in plant.products)], rows, note)


def _batch_costs(plant: Plant) -> Table:
    """Make a row for each formula, with the products that pay it."""
    rows = []
    for stage in plant.variants:
        for charge in stage.charges:
            payers: dict[str, list[str]] = {}
            for product, own in zip(plant.products, charge.terms, strict=True):
                if own:
                    payers.setdefault(terms_text(own, charge.variables), []).append(product.name)
            title = f"{stage.title}.{charge.owner.name}" if charge.owner else stage.title
            for formula, names in payers.items():
                everyone = len(names) == len(plant.products) > 1
                rows.append([title, "all" if everyone else ", ".join(names), formula])
    note = "Paid each time that one unit handles a batch. B is its kg, and V or R the item's size."
    cost = Column("Cost", "text", plant.currency)
    return Table("Batch costs", ["Stage or item", "Products", cost], rows, note)
