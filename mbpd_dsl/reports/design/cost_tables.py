"""A design's cost by item, stage and product, and the sentences that say what it is made of."""

from collections.abc import Iterable, Iterator

from mbpd_dsl.model.economics import Costs, Economics
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.render.table import Cell, Column, Table, money, show

HOURS = "hours used"
"""The row of the `hourly_cost`, which belongs to no stage."""
_NOTABLE = 0.01  # of the running cost


def cost_rule(plant: Plant) -> str:
    """What is minimized, in words."""
    charge = plant.capital_charge
    parts = ["the whole investment" if charge == 1 else f"{100 * charge:.5g}% of the investment"]
    if any(stage.charges for stage in plant.variants):
        parts.append("the batch costs")
    if plant.hourly_cost:
        parts.append(f"{money(plant.hourly_cost, plant.currency)} for each hour used")
    return f"The cost is that of one horizon: {', plus '.join(parts)}."


def beside_cost(plant: Plant, costs: Costs) -> str:
    """What follows the cost in a headline, where it is not just the investment."""
    if plant.cost_is_investment:
        return ""
    running = f", running cost {money(costs.running_cost, plant.currency)}" * plant.has_running_cost
    return f" (investment {money(costs.investment, plant.currency)}{running})"


def whole_batch_warning(plant: Plant, found: Economics) -> Iterator[str]:
    """Where the model's fractions of batches hide a part of the running cost."""
    whole, counted = found.whole_running_cost, found.running_cost
    if whole is not None and whole > counted * (1 + _NOTABLE) > 0:
        yield (
            "Batch costs are counted for the demand, in fractions of batches. Paying for every "
            f"whole batch that is run would make the running cost {money(whole, plant.currency)}, "
            f"which is {show(whole / counted - 1, 'percent')} more."
        )


def split_columns(plant: Plant) -> list[Column]:
    """The parts of a cost, for a table that has the cost itself. `split` gives their cells."""
    titles = ["Investment"] * (not plant.cost_is_investment)
    titles += ["Running cost"] * plant.has_running_cost
    return [Column(title, "money", plant.currency) for title in titles]


def split(plant: Plant, costs: Costs | None) -> list[Cell]:
    cells: list[Cell] = [costs.investment, costs.running_cost] if costs else [None, None]
    return cells[: len(split_columns(plant))]


def _columns(plant: Plant) -> list[Column]:
    """Only those that differ from the cost, and then the cost."""
    capital = [Column("Capital charge", "money", plant.currency)]
    both = plant.has_running_cost and plant.capital_charge != 1
    parts = split_columns(plant)
    return [*parts[:1], *capital * both, *parts[1:], Column("Cost", "money", plant.currency)]


def _cells(plant: Plant, costs: Costs) -> list[Cell]:
    values = {
        "Investment": costs.investment or None,
        "Capital charge": costs.capital_cost or None,
        "Running cost": costs.running_cost or None,
        "Cost": costs.cost,
    }
    return [values[column.title] for column in _columns(plant)]


def _running(cost: float) -> Costs:
    return Costs(0.0, 0.0, cost, cost)


def items(plant: Plant, found: Economics) -> Iterator[tuple[str, Costs]]:
    """The smallest parts of the cost: items, the stages' own batch costs, tanks, and the hours."""
    for j, stage in found.stages.items():
        yield from ((f"{j}.{name}", costs) for name, costs in stage.items.items())
        if stage.own_batch_cost:
            yield f"batches at {j}", _running(stage.own_batch_cost)
        if j in found.tanks:
            yield f"tank after {j}", found.tanks[j]
    if plant.hourly_cost:
        yield HOURS, _running(found.hourly_cost)


def _stages(plant: Plant, found: Economics) -> Iterator[tuple[str, Costs]]:
    for j, stage in found.stages.items():
        yield j, stage
        if j in found.tanks:
            yield f"tank after {j}", found.tanks[j]
    if plant.hourly_cost:
        yield HOURS, _running(found.hourly_cost)


def _breakdown(
    plant: Plant, found: Economics, noun: str, parts: Iterable[tuple[str, Costs]], note: str
) -> Table:
    rows: list[list[Cell]] = [
        [name, *_cells(plant, costs), costs.cost / found.cost if found.cost else None]
        for name, costs in (*parts, ("whole plant", found))
    ]
    once = "The investment is paid once; the other sums are for one horizon. "
    note = (once * (not plant.cost_is_investment) + note).rstrip()
    columns = *_columns(plant), Column("Share of cost", "percent")
    return Table(f"Cost by {noun}", [noun.capitalize(), *columns], rows, note)


def by_item(plant: Plant, found: Economics) -> Table:
    own = any(stage.own_batch_cost for stage in found.stages.values())
    note = "The batches at a stage bear the batch cost that belongs to none of its items." * own
    return _breakdown(plant, found, "item", items(plant, found), note)


def by_stage(plant: Plant, found: Economics) -> Table:
    return _breakdown(plant, found, "stage", _stages(plant, found), "")


def by_product(plant: Plant, found: Economics) -> Table:
    rows: list[list[Cell]] = [
        [name, own.share, *_cells(plant, own), own.cost_per_kg]
        for name, own in found.products.items()
    ]
    rows.append(["all products", 1.0, *_cells(plant, found), None])
    shared = "The investment" if plant.capital_charge == 1 else "The capital charge"
    note = f"{shared} is shared among the products by their hours"
    note += ", changeovers included." if plant.changeover_hours else "."
    if not any(product.demand for product in plant.products):
        note = "There is no demand, so the shares are equal."
    elif not any(stage.time[i] for stage in plant.variants for i in plant.made):
        note += " Where none takes any time, their masses stand in."
    if plant.has_running_cost:
        note += " Each pays its own running cost."
    if plant.capital_charge == 1:
        note += " The whole investment counts in one horizon; a capital_charge would spread it."
    if plant.counted:
        note += " The cost per kg is for the demand, though whole batches may make more."
    each = Column("Cost per kg", "money", plant.currency)
    columns = Column("Share of hours", "percent"), *_columns(plant), each
    return Table("Cost by product", ["Product", *columns], rows, note)


def running_by_product(plant: Plant, found: Economics) -> Table:
    """A row for each stage that has batch costs, and a column for each product.

    Precondition: the plant is `as_built`.
    """
    made = {p.name: found.products[p.name] for p in plant.products if p.demand}
    rows: list[list[Cell]] = [
        [stage.name, *(own.batch_costs.get(stage.name) for own in made.values())]
        for stage in plant.stages
        if stage.charges
    ]
    if rows and plant.hourly_cost:
        rows.append([HOURS, *(own.hourly_cost for own in made.values())])
    if rows:
        rows.append(["whole plant", *(own.running_cost for own in made.values())])
    columns = (Column(name, "money", plant.currency) for name in made)
    note = "A stage's batch costs include those of its items."
    return Table("Running cost by product", ["Stage", *columns], rows if made else [], note)
