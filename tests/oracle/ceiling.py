"""A ceiling on the cost of the optimum that needs no feasible design.

Take any feasible design. Clamp each product's batches into a range outside which nothing worth
having is gained, and enlarge each rate item to its limit, or until its time is negligible. Clamping
keeps the ratio rules, and the other rules move by a negligible share at most. The result is no
dearer than a plant with every unit and every tank, each sized for the top of those ranges.
"""

import math

from mbpd_dsl.model.plant import Item, Plant, Stage
from tests.oracle import logs
from tests.oracle.logs import Span, log

NEGLIGIBLE = 1e-9
"""A share of the horizon or of a size that is far below any solver's tolerance."""


def oversized_cost(plant: Plant) -> float:
    """The logarithm of a cost that the optimum does not exceed, if the plant has a design."""
    batches = {i: _useful_batches(plant, i) for i in plant.sized}
    costs = []
    for j, item in logs.places(plant):
        stage = plant.stages[j]
        if item.size.high < math.inf:
            size = log(item.size.high)
        elif item is stage.rate:
            size = _ample_rate(plant, stage, batches)
        else:
            needs = (log(2 * item.factor[i]) + batch.high for i, batch in batches.items())
            size = max(needs, default=-math.inf)
        copies = 1 if item is stage.tank else stage.out_of_phase.high * stage.in_phase.high
        costs.append(log(copies) + logs.cost(item, max(size, log(item.size.low))))
    return logs.log_sum(costs)


def _negligible_pace(plant: Plant, i: int, stage: Stage) -> float:
    return logs.slowest(plant, i) + log(NEGLIGIBLE / len(plant.made) / len(stage.time[i]))


def _greatest(item: Item | None) -> float:
    return log(item.size.high) if item else 0.0


def _useful_batches(plant: Plant, i: int) -> Span:
    """Below this range a batch saves no room or time to speak of, and above it no time."""
    limits = logs.span(plant.products[i].batch)
    small = [limits.high]
    small += [
        _greatest(item) + log(NEGLIGIBLE / item.factor[i])
        for j, item in logs.places(plant)
        if item is not plant.stages[j].rate and item.factor[i]
    ]
    large = [limits.low]
    for stage in plant.stages if i in plant.made else ():
        for term in stage.time[i]:
            pace = logs.worst_pace(term, stage, 0.0, _greatest(stage.rate))
            if term.batch_power != 1 and pace > -math.inf:
                batch = (_negligible_pace(plant, i, stage) - pace) / (term.batch_power - 1)
                (large if term.batch_power < 1 else small).append(batch)
    low, high = min(small), max(large)
    if math.isinf(high):  # the rate items can make up for any batch
        high = min(low, 0.0)
    return Span(min(low, high), high).within(limits)


def _ample_rate(plant: Plant, stage: Stage, batches: dict[int, Span]) -> float:
    """The size at which every time that depends on a rate item is negligible."""
    sizes = (
        (_negligible_pace(plant, i, stage) - logs.worst_pace(term, stage, batch, 0.0))
        / term.rate_power
        for i in plant.made
        for term in stage.time[i]
        if term.rate_power
        for batch in batches.get(i, (0.0,))
    )
    return max(sizes, default=-math.inf)
