"""Where a design's cost comes from, which product bears it, and what the design earns.

Investments are paid once. Every other sum is that of one horizon:

    cost    = capital_charge * investment + running_cost
    profit  = revenue - cost
    payback = investment / (revenue - running_cost)
"""

import math
from dataclasses import dataclass

from mbpd_dsl.model import operation
from mbpd_dsl.model.checker import TOLERANCE
from mbpd_dsl.model.decided import as_built
from mbpd_dsl.model.design import Design, StageDesign
from mbpd_dsl.model.plant import Charge, Plant, Stage


@dataclass(frozen=True)
class Costs:
    """`capital_cost` is the capital charge on the `investment`."""

    investment: float
    capital_cost: float
    running_cost: float
    cost: float


@dataclass(frozen=True)
class StageCosts(Costs):
    """Those of its `items` over all of its units, and of the stage's own `batch_cost`."""

    items: dict[str, Costs]
    own_batch_cost: float


@dataclass(frozen=True)
class ProductCosts(Costs):
    """It bears its `share` of the investment, its `batch_costs` by stage, and its own hours.

    `cost_per_kg` is for a kg of its demand. Without a price it has no `revenue` and no `profit`.
    """

    share: float
    batch_costs: dict[str, float]
    hourly_cost: float
    cost_per_kg: float | None
    revenue: float | None
    profit: float | None


@dataclass(frozen=True)
class Economics(Costs):
    """The stages, the tanks and `hourly_cost` add up to the whole; and so do the products.

    The `unpriced` products have a demand and no price: they bring nothing, and their costs count.
    `profit` and `payback` are None with no price at all, or where the demand is missed. `payback`
    is in horizons, and also None where the revenue does not pass the running cost.
    `whole_running_cost` pays for the batches that are run, where the plant makes whole ones.
    """

    hourly_cost: float
    stages: dict[str, StageCosts]
    tanks: dict[str, Costs]
    products: dict[str, ProductCosts]
    revenue: float | None
    profit: float | None
    payback: float | None
    unpriced: list[str]
    whole_running_cost: float | None


def economics(plant: Plant, design: Design) -> Economics:
    """From the equipment, batches and hours. The costs that the design states are not read."""
    plant = as_built(plant, design)
    stages = {stage.name: _stage(plant, design, stage) for stage in plant.stages}
    tanks = {
        s.name: _costs(plant, operation.investment(plant, design, s, s.tank), 0.0)
        for s in plant.stages
        if s.tank and s.name in design.tanks
    }
    parts, hourly = [*stages.values(), *tanks.values()], plant.hourly_cost * design.hours_used
    investment = sum(part.investment for part in parts)
    whole = _costs(plant, investment, hourly + sum(part.running_cost for part in parts))
    met = operation.hours_needed(plant, design) <= plant.horizon * (1 + 2 * TOLERANCE)
    products = {
        plant.products[i].name: _product(plant, design, i, share, investment, met)
        for i, share in enumerate(_shares(plant, design))
    }
    revenues = [each.revenue for each in products.values() if each.revenue is not None]
    revenue, earns = sum(revenues), met and bool(revenues)
    margin = revenue - whole.running_cost
    return Economics(
        **vars(whole),
        hourly_cost=hourly,
        stages=stages,
        tanks=tanks,
        products=products,
        revenue=revenue if revenues else None,
        profit=revenue - whole.cost if earns else None,
        payback=investment / margin if earns and margin > 0 else None,
        unpriced=[p.name for p in plant.products if p.demand and p.price is None],
        whole_running_cost=hourly + _whole_batches(plant, design) if plant.counted else None,
    )


def _costs(plant: Plant, investment: float, running: float) -> Costs:
    capital = plant.capital_charge * investment
    return Costs(investment, capital, running, capital + running)


def _stage(plant: Plant, design: Design, stage: Stage) -> StageCosts:
    everyone = range(len(plant.products))
    paid = {
        charge.owner and charge.owner.name: sum(
            _paid(plant, design, stage, charge, i) for i in everyone
        )
        for charge in stage.charges
    }
    prices = operation.item_costs(plant, design, stage)
    return StageCosts(
        **vars(_costs(plant, sum(prices.values(), 0.0), sum(paid.values(), 0.0))),
        items={name: _costs(plant, price, paid.get(name, 0.0)) for name, price in prices.items()},
        own_batch_cost=paid.get(None, 0.0),
    )


def _shares(plant: Plant, design: Design) -> list[float]:
    """By hours, changeovers included. If nothing takes any time, by mass; failing that, evenly."""
    hours = [design.products[product.name].hours for product in plant.products]
    masses = [product.demand for product in plant.products]
    weights = next(each for each in (hours, masses, [1.0] * len(hours)) if any(each))
    return [weight / sum(weights) for weight in weights]


def _product(
    plant: Plant, design: Design, i: int, share: float, investment: float, met: bool
) -> ProductCosts:
    product = plant.products[i]
    batch_costs = {
        stage.name: sum(_paid(plant, design, stage, charge, i) for charge in stage.charges)
        for stage in plant.stages
        if plant.batch_cost_terms(i, stage)
    }
    hourly = plant.hourly_cost * design.products[product.name].hours
    own = _costs(plant, share * investment, hourly + sum(batch_costs.values()))
    revenue = None if product.price is None else product.price * product.demand
    return ProductCosts(
        **vars(own),
        share=share,
        batch_costs=batch_costs,
        hourly_cost=hourly,
        cost_per_kg=own.cost / product.demand if product.demand else None,
        revenue=revenue,
        profit=revenue - own.cost if met and revenue is not None else None,
    )


def _paid(plant: Plant, design: Design, stage: Stage, charge: Charge, i: int) -> float:
    """One charge on a product's whole demand, with its batches counted as a fraction."""
    product = plant.products[i]
    if not (product.demand and charge.terms[i]):
        return 0.0
    batch = design.products[product.name].batch[stage.name]
    return product.demand * _per_kg(charge, design.stages[stage.name], i, batch)


def _per_kg(charge: Charge, units: StageDesign, i: int, batch: float) -> float:
    """Each unit in phase pays for its own part of a batch."""
    size = units.sizes[charge.sized_by.name] if charge.sized_by else 1.0
    load = batch / units.in_phase
    try:
        return sum(c * load ** (b - 1) * size**s for c, b, s in charge.terms[i])
    except (ZeroDivisionError, OverflowError):
        return math.inf


def _whole_batches(plant: Plant, design: Design) -> float:
    """All the batch costs, if every batch that is run is paid for in full."""
    total = 0.0
    for i in plant.counted:
        runs = operation.batch_counts(plant, design, i), operation.batches_of(plant, design, i)
        for stage, count, batch in zip(plant.stages, *runs, strict=True):
            units = design.stages[stage.name]
            total += count * batch * sum(_per_kg(c, units, i, batch) for c in stage.charges)
    return total
