"""A design's cost by item, stage and product, and the sentences that say what it is made of."""

from collections.abc import Iterable, Iterator

from mbpd_dsl.analysis.economics import Costs, Economics
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.rules import drafted
from mbpd_dsl.program.rules.running import HOURS_USED
from mbpd_dsl.reports.render.table import Cell, Column, Table, money, show

_NOTABLE = 0.01  # of the running cost


def cost_rule(plant: Plant) -> str:
    """Say in words what is minimized."""
    charge = plant.capital_charge
    parts = ["the whole investment" if charge == 1 else f"{100 * charge:.5g}% of the investment"]
    running = dict.fromkeys(part.name for part in drafted(plant).parts if part.kind == "running")
    hourly = f"{money(plant.hourly_cost, plant.currency)} for each hour used"
    parts += (hourly if name == HOURS_USED else f"the {name}" for name in running)
    return f"The cost is that of one horizon: {', plus '.join(parts)}."


def beside_cost(plant: Plant, design: Design) -> str:
    """Write what follows the cost in a headline, where it is not just the investment."""
    sums = zip(split_columns(plant), split(plant, design), strict=True)
    parts = ", ".join(f"{own.title.lower()} {money(k, plant.currency)}" for own, k in sums)
    return f" ({parts})" * bool(parts)


def whole_batch_warning(plant: Plant, found: Economics) -> Iterator[str]:
    """Warn where the model's fractions of batches hide a part of the running cost."""
    whole, counted = found.whole_running_cost, found.running_cost
    if whole is not None and whole > counted * (1 + _NOTABLE) > 0:
        yield (
            "Batch costs are counted for the demand, in fractions of batches. Paying for every "
            f"whole batch that is run would make the running cost {money(whole, plant.currency)}, "
            f"which is {show(whole / counted - 1, 'percent')} more."
        )


def split_columns(plant: Plant) -> list[Column]:
    """Head the parts of a cost, in a table that has the cost itself. `split` gives the cells."""
    titles = ["Investment"] * (not plant.cost_is_investment)
    titles += ["Running cost"] * plant.has_running_cost
    return [Column(title, "money", plant.currency) for title in titles]


def split(plant: Plant, design: Design) -> list[float]:
    """Give the sums that a checked design states; or evaluate one that does not state them."""
    count, stated = len(split_columns(plant)), [design.investment, design.running_cost]
    if len(known := [each for each in stated if each is not None]) < 2 and count:
        evaluated = EvaluatedDesign(plant, design)
        known = [evaluated.total("investment"), evaluated.total("running")]
    return known[:count]


def _columns(plant: Plant) -> list[Column]:
    """Head the sums that differ from the cost, and then the cost."""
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


def _of_no_stage(found: Economics) -> Iterator[tuple[str, Costs]]:
    if found.hourly_cost:
        yield HOURS_USED, _running(found.hourly_cost)
    yield from found.others.items()


def items(found: Economics) -> Iterator[tuple[str, Costs]]:
    """List the smallest parts of the cost: items, stages' own batch costs, tanks, and the rest."""
    for j, stage in found.stages.items():
        yield from ((f"{j}.{name}", costs) for name, costs in stage.items.items())
        if stage.own_batch_cost:
            yield f"batches at {j}", _running(stage.own_batch_cost)
        if j in found.tanks:
            yield f"tank after {j}", found.tanks[j]
    yield from _of_no_stage(found)


def _stages(found: Economics) -> Iterator[tuple[str, Costs]]:
    for j, stage in found.stages.items():
        yield j, stage
        if j in found.tanks:
            yield f"tank after {j}", found.tanks[j]
    yield from _of_no_stage(found)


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
    return _breakdown(plant, found, "item", items(found), note)


def by_stage(plant: Plant, found: Economics) -> Table:
    return _breakdown(plant, found, "stage", _stages(found), "")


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


def running_by_product(evaluated: EvaluatedDesign, found: Economics) -> Table:
    """Show each stage's batch costs and each other running cost, by product."""
    plant, paid = evaluated.built, evaluated.sums("running", "part", "product")
    made = {p.name: found.products[p.name] for p in plant.products if p.demand}
    rows: list[list[Cell]] = [
        [stage.name, *(own.batch_costs.get(stage.name) for own in made.values())]
        for stage in plant.stages
        if stage.charges
    ]
    for part, costs in _of_no_stage(found) if rows or found.others else ():
        shares = (paid[part, i] + own.share * paid[part, None] for i, own in made.items())
        rows += [[part, *shares]] if costs.running_cost else []
    if rows:
        rows.append(["whole plant", *(own.running_cost for own in made.values())])
    columns = (Column(name, "money", plant.currency) for name in made)
    note = "A stage's batch costs include those of its items."
    return Table("Running cost by product", ["Stage", *columns], rows if made else [], note)
