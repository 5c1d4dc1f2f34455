"""Where a design's cost comes from, which product bears it, and what the design earns.

Investments are paid once. Every other sum is that of one horizon:

    cost    = capital_charge * investment + running_cost
    profit  = revenue - cost
    payback = investment / (revenue - running_cost)
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from mbpd_dsl.analysis.quantities import Entry, EvaluatedDesign
from mbpd_dsl.analysis.schedule import batch_counts
from mbpd_dsl.model.checker import TOLERANCE
from mbpd_dsl.model.plant import Product
from mbpd_dsl.program.form import Kind
from mbpd_dsl.program.rules.investment import ITEMS, TANKS
from mbpd_dsl.program.rules.running import BATCH_COSTS, HOURS_USED

_KINDS: tuple[Kind, ...] = "investment", "capital", "running"


@dataclass(frozen=True)
class Costs:
    """An investment, the capital charge on it, a running cost, and the sum of the last two."""

    investment: float
    capital_cost: float
    running_cost: float
    cost: float


@dataclass(frozen=True)
class StageCosts(Costs):
    """A stage's costs: those of its `items` over all of its units, and its own `batch_cost`."""

    items: dict[str, Costs]
    own_batch_cost: float


@dataclass(frozen=True)
class ProductCosts(Costs):
    """A product's costs: its own, such as its `batch_costs` by stage, and a `share` of the rest.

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
    """The whole cost. Its stages, tanks, `hourly_cost` and `others` add up; so do its products.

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
    others: dict[str, Costs]


def economics(evaluated: EvaluatedDesign) -> Economics:
    """Group the parts of a design's cost by stage, item and product."""
    plant, design = evaluated.built, evaluated.design
    parts = _grouped(evaluated, lambda entry: entry.part)
    places = _grouped(evaluated, lambda entry: (entry.part, entry.stage, entry.item))
    stages = {}
    for j, stage in ((stage.name, stage) for stage in plant.stages):
        own = places[BATCH_COSTS, j, None]
        items = {
            k.name: _added(places[part, j, k.name] for part in (ITEMS, BATCH_COSTS))
            for k in stage.items
        }
        whole = _added([*items.values(), own])
        stages[j] = StageCosts(**vars(whole), items=items, own_batch_cost=own.running_cost)
    met = evaluated.hours_needed <= plant.horizon * (1 + 2 * TOLERANCE)
    whole, products = _added(parts.values()), _products(evaluated, met)
    revenues = [each.revenue for each in products.values() if each.revenue is not None]
    revenue, earns = sum(revenues), met and bool(revenues)
    margin = revenue - whole.running_cost
    return Economics(
        **vars(whole),
        hourly_cost=parts[HOURS_USED].running_cost,
        stages=stages,
        tanks={j: places[TANKS, j, None] for j in stages if j in design.tanks},
        products=products,
        revenue=revenue if revenues else None,
        profit=revenue - whole.cost if earns else None,
        payback=whole.investment / margin if earns and margin > 0 else None,
        unpriced=[p.name for p in plant.products if p.demand and p.price is None],
        whole_running_cost=_in_whole_batches(evaluated) if plant.counted else None,
        others={k: v for k, v in parts.items() if k not in (ITEMS, TANKS, BATCH_COSTS, HOURS_USED)},
    )


def _costs(investment: float = 0.0, capital: float = 0.0, running: float = 0.0) -> Costs:
    return Costs(investment, capital, running, capital + running)


def _added(parts: Iterable[Costs], share: float = 1.0) -> Costs:
    figures = ((each.investment, each.capital_cost, each.running_cost) for each in parts)
    return _costs(*(share * sum(column) for column in zip(*figures, strict=True)))


def _grouped(evaluated: EvaluatedDesign, group: Callable[[Entry], Any]) -> dict[Any, Costs]:
    """Add up the cost by what `group` gives for each entry. A group with no entry costs 0."""
    sums = defaultdict[Any, dict[str, float]](lambda: defaultdict(float))
    for kind in _KINDS:
        for entry in evaluated.entries(kind):
            sums[group(entry)][kind] += entry.value
    return defaultdict(_costs, {key: _costs(**own) for key, own in sums.items()})


def _products(evaluated: EvaluatedDesign, met: bool) -> dict[str, ProductCosts]:
    """Share what is no product's own by hours; if none takes any, by mass; or else evenly."""
    plant, hours = evaluated.built, evaluated.design.products
    ways = [hours[p.name].hours for p in plant.products], [p.demand for p in plant.products]
    weights = next((each for each in ways if any(each)), [1.0] * len(hours))
    borne = _grouped(evaluated, lambda entry: entry.product)
    paid = evaluated.sums("running", "part", "product", "stage")

    def costs(product: Product, share: float) -> ProductCosts:
        i, places = product.name, (stage.name for stage in plant.stages)
        own = _added([borne[i], _added([borne[None]], share)])
        revenue = None if product.price is None else evaluated.at("revenue", product=i)
        return ProductCosts(
            **vars(own),
            share=share,
            batch_costs={j: cost for j in places if (cost := paid[BATCH_COSTS, i, j])},
            hourly_cost=paid[HOURS_USED, i, None],
            cost_per_kg=own.cost / product.demand if product.demand else None,
            revenue=revenue,
            profit=revenue - own.cost if met and revenue is not None else None,
        )

    pairs = zip(plant.products, weights, strict=True)
    return {product.name: costs(product, weight / sum(weights)) for product, weight in pairs}


def _in_whole_batches(evaluated: EvaluatedDesign) -> float:
    """Add up the running cost with every batch that the schedule runs paid for in full."""
    plant, cost = evaluated.built, evaluated.total("running")
    paid = evaluated.sums("running", "part", "product", "stage")
    for i, name in ((i, plant.products[i].name) for i in plant.counted):
        for stage, count in zip(
            plant.stages, batch_counts(plant, evaluated.design, i), strict=True
        ):
            share = count / evaluated.at("batch_count", product=name, stage=stage.name)
            cost += paid[BATCH_COSTS, name, stage.name] * (share - 1)
    return cost
