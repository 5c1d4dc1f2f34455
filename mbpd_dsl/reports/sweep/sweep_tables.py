"""The table of a sweep, and a revamp's expansion plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mbpd_dsl.analysis.economics import economics
from mbpd_dsl.analysis.performance import chosen_values
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.common.text import listed
from mbpd_dsl.model.design import Design
from mbpd_dsl.reports.design.revamp_tables import Lot, lots
from mbpd_dsl.reports.render.table import Cell, Column, Table, show
from mbpd_dsl.reports.result.result_tables import enough_hours, structure_changes
from mbpd_dsl.reports.sweep import sweep_maps
from mbpd_dsl.study.sweep import Sweep, SweepPoint

_MOST_CHOICES = 6  # columns
_MOST_COLUMNS, _MOST_CHANGES = 9, 3  # of the key to the structures, and in a row; unless `full`
_Columns = list[tuple[Column, Sequence[Cell]]]


def sweep_report(sweep: Sweep, full: bool = False) -> Iterator[str | Table]:
    """A sweep's sentences and tables. Over two settings, maps stand in for a row for each point."""
    found, points = sum(p.result.design is not None for p in sweep.points), len(sweep.points)
    is_map, names = len(sweep.variations) > 1, listed([each.name for each in sweep.variations])
    values = "pairs" if is_map else "values"
    yield f"{sweep.plant.name}: {found} of {points} {values} of {names} have a design"
    if left := len(sweep.unfinished):
        yield f"The sweep was interrupted: {left} of its {points + left} {values} did not end."
    if is_map:
        yield from sweep_maps.maps(sweep)
    if full or not is_map:
        yield _points_table(sweep, full)
    if full or is_map:
        key = sweep_maps.structures_table(sweep)
        is_short = full or len(key.columns) <= _MOST_COLUMNS
        yield key if is_short else "The structures differ in many places, which --full lists."
    if sweep.plant.is_revamp and (full or not is_map):
        yield expansion_plan(sweep)


def sweep_table(sweep: Sweep) -> Table:
    """The sweep as one table, for a file: a revamp's expansion plan is its last column."""
    table = _points_table(sweep)
    if not sweep.plant.is_revamp:
        return table
    rows = [[*row, _to_buy(point)] for row, point in zip(table.rows, sweep.points, strict=True)]
    return replace(table, heads=[*table.heads, "To buy, from today's plant"], rows=rows)


def expansion_plan(sweep: Sweep) -> Table:
    """A row for each item that is bought at each point."""
    rows: list[list[Cell]] = []
    for point in sweep.points:
        bought, level = _bought(point), point.values.values()
        rows += [[*level, k.title, k.units, k.size, k.unit, k.investment] for k in bought]
        if not bought:
            price = 0.0 if point.result.design else None
            rows.append([*level, _to_buy(point) or "no design", None, None, None, price])
    investment = Column("Investment", "money", sweep.plant.currency)
    columns: list[Column | str] = [*_settings(sweep), "To buy", Column("Units"), Column("Size")]
    note = "Each level is bought from today's plant, not on top of the level before it."
    return Table("Expansion plan", [*columns, "Unit", investment], rows, note)


def _settings(sweep: Sweep) -> list[Column]:
    return [Column(each.name, unit=each.unit) for each in sweep.variations]


def _bought(point: SweepPoint) -> list[Lot]:
    design = point.result.design
    return (
        [lot for lot in lots(EvaluatedDesign(point.plant, design)) if lot.use == "bought"]
        if design
        else []
    )


def _to_buy(point: SweepPoint) -> str | None:
    parts = (f"{lot.title}: {lot.units} x {lot.size_text}" for lot in _bought(point))
    return ("; ".join(parts) or "nothing") if point.result.design else None


def _points_table(sweep: Sweep, full: bool = True) -> Table:
    """A row for each point. Varying the horizon adds the spare capacity within the plant's own."""
    base, points = sweep.plant, sweep.points
    results, notes = [point.result for point in points], []
    found: _Columns = [(own, [p.values[own.title] for p in points]) for own in _settings(sweep)]
    if horizons := any(point.plant.horizon != base.horizon for point in points):
        found += [(Column("Spare capacity", "percent"), [_spare_capacity(p) for p in points])]
    found += [(Column("Status", "text"), [result.status for result in results])]
    found += [(Column("Cost", "money", base.currency), [result.cost for result in results])]
    if full or any(result.status == "feasible" for result in results):
        found += [(Column("Gap", "percent"), [result.gap for result in results])]
    sums, choices = _cost_parts(sweep), _choices(sweep)
    if any(result.polished for result in results):
        sums = {"Polished": [r.polished.cost if r.polished else None for r in results], **sums}
    found += [(Column(title, "money", base.currency), own) for title, own in sums.items()]
    if len(sweep.variations) == 1:
        slopes, changes = zip(*_slopes_and_changes(sweep, full), strict=True)
        found += [(Column("Slope"), slopes)]
        last: _Columns = [(Column("Changes", "text"), changes)]
        name = sweep.variations[0].name
        notes += [f"The slope is the change in cost for each unit of {name}, from the row above."]
    else:
        differences = sweep_maps.differences(sweep).items()
        last = [(column, [own.get(p.structure) for p in points]) for column, own in differences]
    if "Profit" in sums and any(p.demand and p.price is None for p in base.products):
        notes += ["In the profit, a product with no price brings nothing."]
    if len(choices) <= _MOST_CHOICES:
        found += [(Column(title), own) for title, own in choices.items()]
    else:
        notes += [f"The {len(choices)} chosen values of each point are in --json."]
    found += [(Column("Structure"), [point.structure for point in points]), *last]
    if horizons:
        notes += [
            f"Spare capacity is the extra demand that the design meets in {show(base.horizon)} h."
        ]
        notes += ["Its choices are held."] * bool(choices)
    columns, cells = zip(*found, strict=True)
    return Table("Sweep", columns, list(zip(*cells, strict=True)), " ".join(notes))


def _slopes_and_changes(sweep: Sweep, full: bool) -> Iterator[tuple[float | None, str]]:
    """The slope of the cost at each point, and what has changed. The first names its options."""
    last: tuple[float, Design] | None = None
    for point in sweep.points:
        (value,), design = point.values.values(), point.result.design
        if design is None:
            yield None, _why_none(point)
            continue
        if last is None:
            yield None, "; ".join(f"{j}: option {o}" for j, o in design.options.items() if o)
        else:
            slope = (design.cost - last[1].cost) / (value - last[0]) if value != last[0] else None
            changes = structure_changes(last[1], design)
            if not full and len(changes) > _MOST_CHANGES + 1:
                changes[_MOST_CHANGES:] = [f"and {len(changes) - _MOST_CHANGES} more"]
            yield slope, "; ".join(changes)
        last = value, design


def _cost_parts(sweep: Sweep) -> dict[str, list[float | None]]:
    """The columns of the cost's parts, by title; none if it is the investment at every point."""
    plants = [point.plant for point in sweep.points]
    if all(plant.cost_is_investment for plant in plants):
        return {}
    found = [
        p.result.design and economics(EvaluatedDesign(p.plant, p.result.design))
        for p in sweep.points
    ]
    sums = {"Investment": [each.investment if each else None for each in found]}
    if any(plant.has_running_cost for plant in plants):
        sums["Running cost"] = [each.running_cost if each else None for each in found]
    if any(product.price is not None for plant in plants for product in plant.products):
        sums["Profit"] = [each.profit if each else None for each in found]
    return sums


def _choices(sweep: Sweep) -> dict[str, list[float | None]]:
    """The column of each value that is the optimizer's to choose, by title."""
    found: dict[str, list[float | None]] = defaultdict(lambda: [None] * len(sweep.points))
    free = set()
    for k, point in enumerate(sweep.points):
        design = point.result.design
        for name, product, value, limits in chosen_values(point.plant, design) if design else ():
            title = f"{name} of {product}" if product else name
            found[title][k] = value
            if limits.low < limits.high:
                free.add(title)
    return {title: values for title, values in found.items() if title in free}


def _spare_capacity(point: SweepPoint) -> Cell:
    if (rating := point.rating) is None:
        return None
    if rating.spare_capacity_range:
        return "unknown"
    spare = rating.spare_capacity
    return round(spare, 6) + 0.0 if math.isfinite(spare) else None


def _why_none(point: SweepPoint) -> str:
    why = point.result.infeasibility
    if why is None:
        return ""
    if why.least_horizon is None:
        return why.conflicts[0]
    at_most = "at most " * ("least_horizon" in why.unknown)
    return f"needs a horizon of {at_most}{enough_hours(why.least_horizon)}"
