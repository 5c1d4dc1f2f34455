"""A ceiling on the cost of the optimum that needs no feasible design.

Take any feasible design. Clamp each product's batches into a range outside which nothing worth
having is gained, and enlarge each rate item to its limit, or until its time is negligible. Clamping
keeps the ratio rules, and the other rules move by a negligible share at most. The result is no
dearer than a plant with every unit and every tank, each sized for the top of those ranges.
Least fills tie the products' batches together, so the ranges widen to what those ties may ask for.
"""

import math

from mbpd_dsl.model.plant import Item, Plant, Stage
from tests.oracle import logs
from tests.oracle.logs import Span, log

NEGLIGIBLE = 1e-9
"""A share of the horizon or of a size that is far below any solver's tolerance."""


def oversized_cost(plant: Plant) -> float:
    """The logarithm of a cost that the optimum does not exceed, if the plant has a design."""
    batches = _tied(plant, {i: _useful_batches(plant, i) for i in plant.sized})
    costs = []
    for j, item in logs.places(plant):
        stage = plant.stages[j]
        if item.size.high < math.inf:
            size = log(item.size.high)
        elif item is stage.rate:
            size = _ample_rate(plant, stage, batches)
        else:
            needs = (log(2) + logs.room(item, i) + batch.high for i, batch in batches.items())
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
    if i in plant.counted:
        small.append(logs.one_campaign(plant, i) + log(NEGLIGIBLE))
        large.append(logs.one_campaign(plant, i))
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


def _tied(plant: Plant, batches: dict[int, Span]) -> dict[int, Span]:
    """Through a vessel, a batch drags the others along. A chain passes each vessel once."""
    stirred = logs.stirred(plant)
    for j, vessel in stirred * len(stirred):
        users = {i: log(factor) for i, factor in enumerate(vessel.factor) if factor}
        (least, greatest), limits = map(log, vessel.fill), logs.span(vessel.size)
        fewest, most = map(log, plant.stages[j].in_phase)
        # The size of all the units in phase: how low it may be held, and how high it may be forced.
        held, forced = limits if vessel.size.catalogue else reversed(limits)
        held = min([held + fewest, *(f + batches[i].low - least for i, f in users.items())])
        forced = max([forced + most, *(f + batches[i].high - greatest for i, f in users.items())])
        for i, factor in users.items():
            low = min(batches[i].low, greatest + held - factor)
            high = max(batches[i].high, least + forced - factor)
            batches[i] = Span(low, high).within(logs.span(plant.products[i].batch))
    return batches


def _ample_rate(plant: Plant, stage: Stage, batches: dict[int, Span]) -> float:
    """The size at which every time that depends on a rate item is negligible."""

    def negligible(i: int, batch: float) -> float:
        """A whole campaign waits for all of its first batch, even for one beyond its demand."""
        pace = _negligible_pace(plant, i, stage)
        if i in plant.counted:
            pace -= log(stage.out_of_phase.high) + max(0.0, batch - logs.one_campaign(plant, i))
        return pace

    sizes = (
        (negligible(i, batch) - logs.worst_pace(term, stage, batch, 0.0)) / term.rate_power
        for i in plant.made
        for term in stage.time[i]
        if term.rate_power
        for batch in batches.get(i, (0.0,))
    )
    return max(sizes, default=-math.inf)
