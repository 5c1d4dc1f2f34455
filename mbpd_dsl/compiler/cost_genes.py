"""The genes that a plant needs where the least batch, size or speed is not always the cheapest."""

import math
from collections.abc import Callable, Iterator

from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.model.decided import middle_choices, with_choices
from mbpd_dsl.model.plant import Item, Plant, Stage

_LEVEL_WHY = (
    "How large the equipment is at least, in all and at each stage and tank: larger "
    "batches are fewer, and cost less to run."
)
SPEED = Gene(
    "SPEED", "", -1, -2, 3, why="How far the hours stay under the horizon: each one has a cost."
)
LEVEL = Gene("LEVEL", "", -1, -2.5, 3, why=_LEVEL_WHY)


def gains_from_room(plant: Plant, i: int, stage: Stage) -> bool:
    """Whether a larger batch there can lower the product's running cost."""
    return any(t.batch_power < 1 for v in stage.variants for t in plant.batch_cost_terms(i, v))


def fills_room(plant: Plant) -> bool:
    return any(gains_from_room(plant, i, stage) for i in plant.made for stage in plant.stages)


def line_genes(plant: Plant) -> list[Gene]:
    return [SPEED] * bool(plant.hourly_cost) + [LEVEL] * fills_room(plant)


def product_genes(plant: Plant, i: int, name: Callable[[str], str]) -> Iterator[Gene]:
    if not any(gains_from_room(plant, i, stage) for stage in plant.stages):
        return
    times = [term.batch_power for stage in plant.variants for term in stage.time[i]]
    costs = [term.batch_power for s in plant.variants for term in plant.batch_cost_terms(i, s)]
    if i in plant.counted or max(times + costs) > 1:
        why = "How much of its spare room a product leaves: a larger batch may be slower or dearer."
        yield Gene(name("restraint"), "restraint", -1, -1, 1, why=why)
    if max(costs) > 1:
        why = "The room that it leaves after a tank: a larger batch may be dearer on one side."
        for j, stage in enumerate(plant.stages):
            if stage.tank:
                yield Gene(name(f"restraint {stage.name}"), f"restraint {j}", -1, -1, 1, why=why)
    if all(
        any(all(t.batch_power >= 1 for t in v.time[i]) for v in s.variants) for s in plant.stages
    ):
        why = "The batch of a product whose pace needs no least one, as its logarithm in kg."
        yield Gene(name("batch"), "batch", -1, -20, 25, why=why)


def level_genes(plant: Plant, j: int, name: Callable[[str], str]) -> Iterator[Gene]:
    stage = plant.stages[j]
    vessels = any(variant.vessels for variant in stage.variants)
    for role, applies in (("level", vessels), ("tank_level", stage.tank)):
        if applies and fills_room(plant):
            yield Gene(name(role), role, j, -2, 2, why=_LEVEL_WHY)


def floor_sizes(stage: Stage, item: Item) -> list[float]:
    """The listed sizes that may be worth taking where a smaller one would do; and the least."""
    sizes, prices = item.size.catalogue, item.prices
    if any(power < 0 for power in stage.size_powers(item)):
        return list(sizes)
    return [v for k, v in enumerate(sizes) if not k or prices[k] < max(prices[:k])]


def floor_gene(stage: Stage, j: int, item: Item, name: str) -> Gene:
    """For an item of which a larger one may be cheaper. It picks one of `floor_sizes`, or scales
    the `balanced_size`."""
    why = "A least size at {}, where a larger item may be cheaper to buy or to run."
    if item.size.catalogue:
        return Gene(name, "", j, 0, len(floor_sizes(stage, item)) - 1, True, why)
    return Gene(name, "", j, -6, 6, why=why)


def balanced_size(plant: Plant, stage: Stage, item: Item) -> float:
    """Roughly, the size at which one unit costs least to buy and to run, for 500 batches."""
    stages = with_choices(plant, middle_choices(plant)).variants
    place, stage = stage.items.index(item), stages[plant.variants.index(stage)]
    item = stage.items[place]
    terms = [
        (coefficient * 500 * (product.demand / 500) ** batch_power, size_power)
        for charge in stage.charges
        if charge.sized_by is item
        for product, own in zip(plant.products, charge.terms, strict=True)
        for coefficient, batch_power, size_power in own
        if product.demand
    ]

    def cost(size: float) -> float:
        try:
            return plant.capital_charge * item.cost_at(size) + sum(c * size**p for c, p in terms)
        except OverflowError:
            return math.inf

    return min((item.size.round_up(2.0**k) for k in range(-100, 100)), key=cost)
