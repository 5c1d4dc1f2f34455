"""The table of a sweep, and a revamp's expansion plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.economics import economics
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.decision_tables import chosen_values
from mbpd_dsl.reports.result_tables import enough_hours, structure_changes
from mbpd_dsl.reports.revamp_tables import Lot, lots
from mbpd_dsl.reports.table import Cell, Column, Table, show
from mbpd_dsl.study.sweep import Point, Sweep

_MOST_CHOICES = 6  # columns


def sweep_report(sweep: Sweep) -> Iterator[str | Table]:
    found, points = sum(p.result.design is not None for p in sweep.points), len(sweep.points)
    yield f"{sweep.base.name}: {found} of {points} values of {sweep.variation.name} have a design"
    if left := len(sweep.unfinished):
        yield f"The sweep was interrupted: {left} of its {points + left} values were not finished."
    yield _outcomes(sweep)
    if sweep.base.is_revamp:
        yield expansion_plan(sweep)


def sweep_table(sweep: Sweep) -> Table:
    """All in one table, for a file: a revamp's expansion plan is its last column."""
    table = _outcomes(sweep)
    if not sweep.base.is_revamp:
        return table
    rows = [[*row, _to_buy(point)] for row, point in zip(table.rows, sweep.points, strict=True)]
    return replace(table, heads=[*table.heads, "To buy, from today's plant"], rows=rows)


def expansion_plan(sweep: Sweep) -> Table:
    """A row for each item that is bought at each point."""
    rows: list[list[Cell]] = []
    for point in sweep.points:
        bought = _bought(point)
        rows += [[point.value, k.title, k.units, k.size, k.unit, k.investment] for k in bought]
        if not bought:
            price = 0.0 if point.result.design else None
            rows.append([point.value, _to_buy(point) or "no design", None, None, None, price])
    level = Column(sweep.variation.name, unit=sweep.variation.unit)
    investment = Column("Investment", "money", sweep.base.currency)
    columns = level, "To buy", Column("Units"), Column("Size"), "Unit", investment
    note = "Each level is bought from today's plant, not on top of the level before it."
    return Table("Expansion plan", columns, rows, note)


def _bought(point: Point) -> list[Lot]:
    design = point.result.design
    return [lot for lot in lots(point.plant, design) if lot.use == "bought"] if design else []


def _to_buy(point: Point) -> str | None:
    parts = (f"{lot.title}: {lot.units} x {lot.size_text}" for lot in _bought(point))
    return ("; ".join(parts) or "nothing") if point.result.design else None


def _outcomes(sweep: Sweep) -> Table:
    """Varying the horizon adds the spare capacity that each design has within the plant's own."""
    base, variation = sweep.base, sweep.variation
    horizons = any(point.plant.horizon != base.horizon for point in sweep.points)
    any_polished = any(point.result.polished for point in sweep.points)
    sums, choices = _sums(sweep), _choices(sweep)
    shown = choices if len(choices) <= _MOST_CHOICES else {}
    rows: list[list[Cell]] = []
    last: tuple[float, Design] | None = None
    for k, point in enumerate(sweep.points):
        result, design = point.result, point.result.design
        slope, remark = None, _why_none(point)
        if design and last:
            step = point.value - last[0]
            slope = (design.cost - last[1].cost) / step if step else None
            remark = "; ".join(structure_changes(last[1], design))
        spare = [_spare_capacity(base, point)] if horizons else []
        polished = [result.polished.cost if result.polished else None] if any_polished else []
        outcome: list[Cell] = [result.status, result.cost, result.gap, *polished]
        outcome += [values[k] for values in sums.values()]
        chosen = (values[k] for values in shown.values())
        rows.append([point.value, *spare, *outcome, slope, *chosen, point.structure, remark])
        last = (point.value, design) if design else last
    columns: list[Column | str] = [Column(variation.name, unit=variation.unit)]
    columns += [Column("Spare capacity", "percent")] if horizons else []
    columns += ["Status", Column("Cost", "money", base.currency), Column("Gap", "percent")]
    columns += [Column("Polished", "money", base.currency)] if any_polished else []
    columns += [Column(title, "money", base.currency) for title in sums]
    columns += [Column("Slope"), *map(Column, shown), Column("Structure"), "Changes"]
    note = f"The slope is the change in cost for each unit of {variation.name}, from the row above."
    if "Profit" in sums and any(p.demand and p.price is None for p in base.products):
        note += " In the profit, a product with no price brings nothing."
    if choices and not shown:
        note += f" The {len(choices)} chosen values of each point are in --json."
    if horizons:
        note += (
            f" Spare capacity is the extra demand that the design meets in {show(base.horizon)} h."
        )
        note += " Its choices are held." * bool(choices)
    return Table("Sweep", columns, rows, note)


def _sums(sweep: Sweep) -> dict[str, list[float | None]]:
    """More columns, by title, if the cost is not the investment at some point."""
    plants = [point.plant for point in sweep.points]
    if all(plant.cost_is_investment for plant in plants):
        return {}
    found = [p.result.design and economics(p.plant, p.result.design) for p in sweep.points]
    sums = {"Investment": [each.investment if each else None for each in found]}
    if any(plant.has_running_cost for plant in plants):
        sums["Running cost"] = [each.running_cost if each else None for each in found]
    if any(product.price is not None for plant in plants for product in plant.products):
        sums["Profit"] = [each.profit if each else None for each in found]
    return sums


def _choices(sweep: Sweep) -> dict[str, list[float | None]]:
    """Likewise, for each value that is the optimizer's to choose."""
    found: dict[str, list[float | None]] = {}
    free = set()
    for k, point in enumerate(sweep.points):
        design = point.result.design
        for name, product, value, limits in chosen_values(point.plant, design) if design else ():
            title = f"{name} of {product}" if product else name
            if title not in found:
                found[title] = [None] * len(sweep.points)
            found[title][k] = value
            if limits.low < limits.high:
                free.add(title)
    return {title: values for title, values in found.items() if title in free}


def _spare_capacity(base: Plant, point: Point) -> float | None:
    if (design := point.result.design) is None:
        return None
    plant = replace(point.plant, horizon=base.horizon)
    rating = rate(plant, design.stages, design.tanks, fastest=True, choices=design.choices)
    spare = rating.spare_capacity
    return round(spare, 6) + 0.0 if math.isfinite(spare) else None


def _why_none(point: Point) -> str:
    why = point.result.infeasibility
    if why is None:
        return ""
    if why.least_horizon is None:
        return why.conflicts[0]
    return f"needs a horizon of {enough_hours(why.least_horizon)}"
