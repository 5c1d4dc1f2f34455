"""Finite bounds on the logarithm of every size, batch and pace.

They follow from the declared limits, from the horizon, and from a ceiling on the cost of the
optimum. Nothing else enters, so they move with the plant's units and scale.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from mbpd_dsl.model.plant import LEAST_BATCH, Item, Plant, Tank
from tests.oracle import logs
from tests.oracle.logs import Place, Span, log

_REACH = 690.0  # a float holds no more


@dataclass(frozen=True)
class Bounds:
    """`size` lacks the items of size 0; a tank's span holds where it is installed.

    `batch` has a span at each stage for `Plant.sized`, and `pace` one for each of `Plant.made`.
    """

    size: dict[Place, Span]
    batch: dict[int, list[Span]]
    pace: dict[int, Span]


def derive_bounds(plant: Plant, ceiling: float) -> Bounds:
    """Bounds that hold an optimum, if the logarithm of its cost is at most `ceiling`."""
    largest = {
        (j, item): logs.span(item.size).clamp(
            logs.affordable(item, ceiling - logs.fewest(plant.stages[j], item))
        )
        for j, item in logs.places(plant)
    }
    rates = [largest[j, stage.rate] if stage.rate else 0.0 for j, stage in enumerate(plant.stages)]
    batch = {i: _batches(plant, i, largest, rates) for i in plant.sized}
    size = {}
    for (j, item), high in largest.items():
        limits = logs.span(item.size)
        if item is plant.stages[j].rate:
            needed = _rate(plant, j, batch)
        else:
            needed = _room(plant, j, item, batch)
        if item.size.catalogue:
            size[j, item] = limits
        elif item.size.low or needed.low > -math.inf:
            ends = Span(needed.low, min(needed.high, high)).within(Span(-750, _REACH))
            size[j, item] = ends.within(limits)
    pace = {}
    for i in plant.made:
        high = logs.slowest(plant, i)
        low = max(
            value for j, rate in enumerate(rates) for value in _paces(plant, i, j, batch, rate)
        )
        pace[i] = Span(min(low, high), high)
    return Bounds(size, batch, pace)


def _batches(plant: Plant, i: int, largest: dict[Place, float], rates: list[float]) -> list[Span]:
    """A batch fits the largest items, keeps the slowest pace, and stays near its neighbours."""
    limits, stages = logs.span(plant.products[i].batch), plant.stages
    limits = limits.within(Span(min(log(LEAST_BATCH), limits.high), _REACH))
    faster = i in plant.made and any(t.batch_power < 1 for stage in stages for t in stage.time[i])
    if not (faster or i in plant.counted or any(v.factor[i] for _, v in logs.stirred(plant))):
        return [Span(limits.low, limits.low)] * len(stages)  # a larger batch gains nothing
    low, high = [limits.low] * len(stages), [limits.high] * len(stages)
    for j, stage in enumerate(stages):
        for vessel in stage.vessels:
            if vessel.factor[i]:
                fits = largest[j, vessel] + log(stage.in_phase.high) - logs.room(vessel, i)
                stirs = vessel.fill.least * vessel.size.low * stage.in_phase.low / vessel.factor[i]
                low[j], high[j] = max(low[j], log(stirs)), min(high[j], fits)
        if (tank := stage.tank) and tank.required and tank.factor[i]:
            fits = largest[j, tank] - logs.room(tank, i)
            high[j], high[j + 1] = min(high[j], fits), min(high[j + 1], fits)
        for term in stage.time[i] if i in plant.made else ():
            spare = logs.slowest(plant, i) - logs.best_pace(term, stage, 0.0, rates[j])
            if term.batch_power < 1:
                low[j] = max(low[j], spare / (term.batch_power - 1))
            elif term.batch_power > 1:
                high[j] = min(high[j], spare / (term.batch_power - 1))
    links = [
        (j, j + 1, log(s.tank.max_ratio) if s.tank else 0.0) for j, s in enumerate(stages[:-1])
    ]
    for source, target, step in links + [(b, a, step) for a, b, step in reversed(links)]:
        low[target] = max(low[target], low[source] - step)
        high[target] = min(high[target], high[source] + step)
    return [Span(*ends).within(limits) for ends in zip(low, high, strict=True)]


def _room(plant: Plant, j: int, item: Item, batch: dict[int, list[Span]]) -> Span:
    """What the smallest and the largest batches need of a vessel or a tank."""
    low = high = -math.inf
    in_phase = plant.stages[j].in_phase
    for i, spans in batch.items():
        if isinstance(item, Tank):
            held = logs.log_sum if item.holds == "sum" else max
            least, most = (held(ends) for ends in zip(spans[j], spans[j + 1], strict=True))
        else:
            least, most = spans[j].low - log(in_phase.high), spans[j].high - log(in_phase.low)
        low, high = max(low, logs.room(item, i) + least), max(high, logs.room(item, i) + most)
    return Span(low, high)


def _rate(plant: Plant, j: int, batch: dict[int, list[Span]]) -> Span:
    """A rate item keeps the slowest pace. One that no time depends on need not grow."""
    needs = [
        (logs.slowest(plant, i) - value) / term.rate_power
        for i in plant.made
        for term, value in zip(plant.stages[j].time[i], _paces(plant, i, j, batch, 0), strict=True)
        if term.rate_power
    ]
    return Span(max(needs), math.inf) if needs else Span(-math.inf, -math.inf)


def _paces(
    plant: Plant, i: int, j: int, batch: dict[int, list[Span]], rate: float
) -> Iterator[float]:
    """The least pace that each term of a time allows. Without a batch, none depends on it."""
    stage = plant.stages[j]
    ends = batch[i][j] if i in batch else (0.0,)
    for term in stage.time[i]:
        yield min(logs.best_pace(term, stage, end, rate) for end in ends)
