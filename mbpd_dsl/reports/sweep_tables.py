"""The table of a sweep."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.economics import economics
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.result_tables import enough_hours, structure_changes
from mbpd_dsl.reports.table import Cell, Column, Table, show
from mbpd_dsl.study.sweep import Point, Sweep


def sweep_report(sweep: Sweep) -> Iterator[str | Table]:
    found, points = sum(p.result.design is not None for p in sweep.points), len(sweep.points)
    yield f"{sweep.base.name}: {found} of {points} values of {sweep.variation.name} have a design"
    if left := len(sweep.unfinished):
        yield f"The sweep was interrupted: {left} of its {points + left} values were not finished."
    yield sweep_table(sweep)


def sweep_table(sweep: Sweep) -> Table:
    """Varying the horizon adds the spare capacity that each design has within the plant's own."""
    base, variation = sweep.base, sweep.variation
    horizons = any(point.plant.horizon != base.horizon for point in sweep.points)
    any_polished = any(point.result.polished for point in sweep.points)
    sums = _sums(sweep)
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
        rows.append([point.value, *spare, *outcome, slope, point.structure, remark])
        last = (point.value, design) if design else last
    columns: list[Column | str] = [Column(variation.name, unit=variation.unit)]
    columns += [Column("Spare capacity", "percent")] if horizons else []
    columns += ["Status", Column("Cost", "money", base.currency), Column("Gap", "percent")]
    columns += [Column("Polished", "money", base.currency)] if any_polished else []
    columns += [Column(title, "money", base.currency) for title in sums]
    columns += [Column("Slope"), Column("Structure"), "Changes"]
    note = f"The slope is the change in cost for each unit of {variation.name}, from the row above."
    if "Profit" in sums and any(p.demand and p.price is None for p in base.products):
        note += " In the profit, a product with no price brings nothing."
    if horizons:
        note += (
            f" Spare capacity is the extra demand that the design meets in {show(base.horizon)} h."
        )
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


def _spare_capacity(base: Plant, point: Point) -> float | None:
    if (design := point.result.design) is None:
        return None
    plant = replace(point.plant, horizon=base.horizon)
    spare = rate(plant, design.stages, design.tanks, fastest=True).spare_capacity
    return round(spare, 6) + 0.0 if math.isfinite(spare) else None


def _why_none(point: Point) -> str:
    why = point.result.infeasibility
    if why is None:
        return ""
    if why.least_horizon is None:
        return why.conflicts[0]
    return f"needs a horizon of {enough_hours(why.least_horizon)}"
