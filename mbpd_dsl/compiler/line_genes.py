"""The genes of the whole line and of each product, and the sizes that a floor may have."""

import math
from functools import partial

from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.genes import LEVEL_WHY, Gene
from mbpd_dsl.compiler.stage_form import fills_room, gains_from_room
from mbpd_dsl.model.decided import middle_choices, with_choices
from mbpd_dsl.model.plant import Item, Plant, Stage

_SPEED_WHY = "How far the hours stay under the horizon: each one has a cost."
_PACE_WHY = "Each product's pace, in logarithms from a nominal one: they compete for the horizon."
_ROUNDING_WHY = "How readily a number of batches is rounded up; rounding down takes larger ones."


def line_genes(plant: Plant, names: Identifiers, reach: float) -> list[Gene]:
    """The pace of each product, within its `reach`, and then the genes of the whole line."""
    paces = (names.constant("pace", product.name) for product in plant.products)
    genes = [Gene(name, "", -1, -reach, reach, why=_PACE_WHY) for name in paces]
    genes += [Gene("COUNT_ROUNDING", "", -1, -0.5, 0.5, why=_ROUNDING_WHY)] * bool(plant.counted)
    genes += [Gene("SPEED", "", -1, -2, 3, why=_SPEED_WHY)] * bool(plant.hourly_cost)
    return genes + [Gene("LEVEL", "", -1, -2.5, 3, why=LEVEL_WHY)] * fills_room(plant)


def product_genes(plant: Plant, i: int, names: Identifiers) -> dict[str, Gene]:
    """A product's genes beside its pace, by role."""
    if not any(gains_from_room(plant, i, stage) for stage in plant.stages):
        return {}
    name, genes = partial(names.constant, "of", plant.products[i].name), []
    times = [term.batch_power for stage in plant.variants for term in stage.time[i]]
    costs = [term.batch_power for s in plant.variants for term in plant.batch_cost_terms(i, s)]
    if i in plant.counted or max(times + costs) > 1:
        why = "How much of its spare room a product leaves: a larger batch may be slower or dearer."
        genes.append(Gene(name("restraint"), "restraint", -1, -1, 1, why=why))
    if max(costs) > 1:
        why = "The room that it leaves after a tank: a larger batch may be dearer on one side."
        for j, after in ((j, stage.name) for j, stage in enumerate(plant.stages) if stage.tank):
            genes.append(Gene(name(f"restraint {after}"), f"restraint {j}", -1, -1, 1, why=why))
    if all(
        any(all(t.batch_power >= 1 for t in v.time[i]) for v in s.variants) for s in plant.stages
    ):
        why = "The batch of a product whose pace needs no least one, as its logarithm in kg."
        genes.append(Gene(name("batch"), "batch", -1, -20, 25, why=why))
    return {gene.role: gene for gene in genes}


def floor_sizes(stage: Stage, item: Item) -> list[float]:
    """The listed sizes that may be worth taking where a smaller one would do; and the least."""
    sizes, prices = item.size.catalogue, item.prices
    if any(power < 0 for power in stage.size_powers(item)):
        return list(sizes)
    return [v for k, v in enumerate(sizes) if not k or prices[k] < max(prices[:k])]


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
