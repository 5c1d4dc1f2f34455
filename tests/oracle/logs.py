"""A plant's formulas in logarithms, in which no figure overflows."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mbpd_dsl.model.plant import Item, Limits, Plant, Stage, Tank, TimeTerm

Place = tuple[int, Item]
"""A vessel, a rate item or a tank, with the index of its stage."""


class Span(NamedTuple):
    """The logarithms of a least and a greatest value."""

    low: float
    high: float

    def clamp(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def within(self, limits: "Span") -> "Span":
        """This span inside `limits`, and never empty: the rules, not the bounds, refuse a plant."""
        low = limits.clamp(self.low)
        return Span(low, max(low, limits.clamp(self.high)))


def log(value: float) -> float:
    return math.log(value) if value else -math.inf


def log_sum(logs: Iterable[float]) -> float:
    """The logarithm of a sum, from those of its terms."""
    logs = list(logs)
    top = max(logs, default=-math.inf)
    return top if math.isinf(top) else top + log(sum(math.exp(x - top) for x in logs))


def span(limits: Limits) -> Span:
    return Span(log(limits.low), log(limits.high))


def places(plant: Plant) -> Iterator[Place]:
    for j, stage in enumerate(plant.stages):
        for item in (*stage.items, stage.tank) if stage.tank else stage.items:
            yield j, item


def optional(item: Item) -> bool:
    return isinstance(item, Tank) and not item.required


def fewest(stage: Stage, item: Item) -> float:
    """The least number of copies of an installed item."""
    return 0.0 if item is stage.tank else log(stage.out_of_phase.low * stage.in_phase.low)


def cost(item: Item, size: float) -> float:
    return log_sum(log(c) + (power * size if power else 0.0) for c, power in item.cost)


def affordable(item: Item, budget: float) -> float:
    """The size beyond which one term alone of the item's cost exceeds `budget`."""
    return min(((budget - log(c)) / power for c, power in item.cost if power), default=math.inf)


def room(item: Item, i: int) -> float:
    """The size that each kg of product `i` needs of a vessel or a tank, at its greatest fill."""
    return log(item.factor[i] / item.fill.greatest)


def stirred(plant: Plant) -> list[Place]:
    """The vessels with a least fill."""
    return [(j, v) for j, stage in enumerate(plant.stages) for v in stage.vessels if v.fill.least]


def one_campaign(plant: Plant, i: int) -> float:
    """The kg that each campaign of product `i` must make."""
    return log(plant.products[i].demand / plant.products[i].campaigns)


def slowest(plant: Plant, i: int) -> float:
    """The hours per kg at which product `i` alone fills the horizon.

    Whole batches are no quicker: the last tank's wait, or with no tank the first batch's way
    through, is at least the one cycle that `n - 1` leaves out.
    """
    product = plant.products[i]
    return log(plant.horizon) - log(product.demand + plant.z * product.demand_sd)


def pace(term: TimeTerm, batch: float, rate: float, out_of_phase: int, in_phase: int) -> float:
    """The hours per kg that one term of a time asks for: `c (B/G)^p R^r / (M B)`."""
    value = log(term.coefficient / out_of_phase) - term.batch_power * log(in_phase)
    if term.batch_power != 1:
        value += (term.batch_power - 1) * batch
    return value + term.rate_power * rate if term.rate_power else value


def best_pace(term: TimeTerm, stage: Stage, batch: float, rate: float) -> float:
    """`pace` with the numbers of units that make it least."""
    return min(pace(term, batch, rate, stage.out_of_phase.high, g) for g in stage.in_phase)


def worst_pace(term: TimeTerm, stage: Stage, batch: float, rate: float) -> float:
    """`pace` with the numbers of units that make it greatest."""
    return max(pace(term, batch, rate, stage.out_of_phase.low, g) for g in stage.in_phase)
