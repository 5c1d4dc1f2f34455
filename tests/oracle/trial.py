"""A plain feasible design, whose cost is a ceiling on the optimum.

It has only the required tanks, one batch for each product, and the same budget for every item.
The least budget that meets the horizon is found by bisection.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Campaign, Design, StageDesign
from mbpd_dsl.model.plant import Count, Item, Plant, Tank
from tests.oracle import logs
from tests.oracle.bounds import Bounds
from tests.oracle.logs import Place, log

_SHARES = ((0.0, 0.0), (0.5, 0.0), (1.0, 0.0), (1.0, 1.0))
"""How far along their ranges the units out of phase and in phase are, in each trial."""


def trial_cost(plant: Plant, bounds: Bounds) -> float | None:
    """The least cost among the trials that pass the checker. Tight limits may defeat them all."""
    costs = []
    for shares in _SHARES:
        with suppress(OverflowError):
            design = _Trial(plant, bounds, *shares).design()
            if design and not check_design(plant, design):
                costs.append(design.cost)
    return min(costs, default=None)


class _Run(NamedTuple):
    """The logarithms of a product's batch, its pace and its hours; and its whole batches."""

    batch: float
    pace: float
    hours: float
    batches: int | None = None


class _Trial:
    """Budgets, sizes, batches and paces are logarithms."""

    def __init__(self, plant: Plant, bounds: Bounds, out_of_phase: float, in_phase: float) -> None:
        self.plant, self.bounds = plant, bounds
        self.units = [
            (_along(stage.out_of_phase, out_of_phase), _along(stage.in_phase, in_phase))
            for stage in plant.stages
        ]
        self.places = [(j, item) for j, item in logs.places(plant) if not logs.optional(item)]
        self.holders = [(j, item) for j, item in self.places if item is not plant.stages[j].rate]

    def design(self) -> Design | None:
        budgets = [
            log(coefficient) + power * size
            for (_, item), ends in self.bounds.size.items()
            for coefficient, power in item.cost
            for size in ends
        ]
        low, high = min(budgets, default=0.0), max(budgets, default=0.0)
        if not self._meets_horizon(high):
            return None
        for _ in range(math.ceil(math.log2(1 + (high - low) / 0.05))):
            middle = (low + high) / 2
            low, high = (low, middle) if self._meets_horizon(middle) else (middle, high)
        return self._equip(high)

    def _buy(self, budget: float) -> dict[Place, float]:
        """The largest sizes within the budget, less what a least fill forbids."""
        sizes = {p: self._allowed(p, logs.affordable(p[1], budget)) for p in self.bounds.size}
        stirred = [(j, v) for j, v in logs.stirred(self.plant) if any(v.factor)]
        for _ in range(2 * len(stirred)):
            before = dict(sizes)
            batches = {i: self._run(i, sizes).batch for i in self.plant.sized}
            for j, vessel in stirred:
                load = min(log(f) + batches[i] for i, f in enumerate(vessel.factor) if f)
                most = self._allowed((j, vessel), load - log(vessel.fill.least * self.units[j][1]))
                sizes[j, vessel] = min(sizes[j, vessel], most)
            if sizes == before:
                break
        return sizes

    def _allowed(self, place: Place, size: float) -> float:
        size = self.bounds.size[place].clamp(size)
        return max((log(s) for s in place[1].size.catalogue if log(s) <= size), default=size)

    def _room_per_kg(self, i: int, j: int, item: Item) -> float:
        room = item.factor[i] / item.fill.greatest
        if isinstance(item, Tank):
            return room * (2 if item.holds == "sum" else 1)
        return room / self.units[j][1]

    def _run(self, i: int, sizes: dict[Place, float]) -> _Run:
        """The best batch that fits, and its pace, which is infinite if no allowed batch does."""
        plant, product = self.plant, self.plant.products[i]
        terms = [
            (term, sizes.get((j, stage.rate), 0.0) if stage.rate else 0.0, j)
            for j, stage in enumerate(plant.stages)
            for term in stage.time[i]
            if i in plant.made
        ]

        def pace(batch: float) -> float:
            by_stage: dict[int, list[float]] = {}
            for term, rate, j in terms:
                by_stage.setdefault(j, []).append(logs.pace(term, batch, rate, *self.units[j]))
            return max(map(logs.log_sum, by_stage.values()), default=-math.inf)

        def way_through(batch: float) -> float:
            return logs.log_sum(
                logs.pace(term, batch, rate, 1, self.units[j][1]) + batch for term, rate, j in terms
            )

        def campaign(batch: float) -> float:
            """Within a cycle of its length in whole batches, and convex."""
            return logs.log_sum((way_through(batch), logs.one_campaign(plant, i) + pace(batch)))

        def run(batch: float) -> _Run:
            if not product.demand:
                return _Run(batch, pace(batch), -math.inf)
            count, parts = None, [logs.one_campaign(plant, i) + pace(batch)]
            if i in plant.counted:
                count = max(1, math.ceil(math.exp(logs.one_campaign(plant, i) - batch)))
                cycles = count - 1 + sum(isinstance(item, Tank) for _, item in self.places)
                parts = [way_through(batch), log(cycles) + pace(batch) + batch]
            hours = log(product.campaigns) + logs.log_sum([log(product.changeover), *parts])
            return _Run(batch, pace(batch), hours, count)

        fits = min(
            (
                sizes.get((j, item), -math.inf) - log(self._room_per_kg(i, j, item))
                for j, item in self.holders
                if item.factor[i]
            ),
            default=math.inf,
        )
        if i not in plant.sized:
            return run(min(fits, log(product.batch.high), 0.0))
        low = max(ends.low for ends in self.bounds.batch[i])
        batch = min(fits, *(ends.high for ends in self.bounds.batch[i]))
        if batch < low - 1e-12:
            return _Run(batch, math.inf, math.inf)
        if i in plant.counted:
            batch = _minimize(campaign, low, batch)
        elif any(term.batch_power > 1 for term, _, _ in terms):
            batch = _minimize(pace, low, batch)
        return run(batch)

    def _meets_horizon(self, budget: float) -> bool:
        plant, sizes = self.plant, self._buy(budget)
        runs = [self._run(i, sizes) for i in range(len(plant.products))]
        paces = [(p, run.pace) for p, run in zip(plant.products, runs, strict=True)]
        if any(pace == math.inf for _, pace in paces):
            return False
        mean = logs.log_sum(run.hours for run in runs)
        spread = logs.log_sum(2 * (log(plant.z * p.demand_sd) + pace) for p, pace in paces) / 2
        return logs.log_sum((mean, spread)) <= log(plant.horizon)

    def _equip(self, budget: float) -> Design:
        """The design that `budget` buys, with each vessel cut down to what it must hold."""
        plant, bought = self.plant, self._buy(budget)
        runs = [self._run(i, bought) for i in range(len(plant.products))]
        batches = [math.exp(run.batch) for run in runs]
        needs = {place: math.exp(bought.get(place, -math.inf)) for place in self.places}
        for j, item in self.holders:
            needs[j, item] = max(self._room_per_kg(i, j, item) * b for i, b in enumerate(batches))
        sizes = {(j, item): item.size.round_up(need) for (j, item), need in needs.items()}
        products = {
            p.name: Campaign(math.exp(run.hours), {s.name: b for s in plant.stages}, run.batches)
            for p, b, run in zip(plant.products, batches, runs, strict=True)
        }
        return Design(
            cost=sum(
                item.cost_at(size) * (1 if isinstance(item, Tank) else math.prod(self.units[j]))
                for (j, item), size in sizes.items()
            ),
            hours_used=sum(campaign.hours for campaign in products.values()),
            stages={
                s.name: StageDesign(*self.units[j], {item.name: sizes[j, item] for item in s.items})
                for j, s in enumerate(plant.stages)
            },
            tanks={item.name: size for (_, item), size in sizes.items() if isinstance(item, Tank)},
            products=products,
        )


def _along(count: Count, share: float) -> int:
    return round(count.low * (count.high / count.low) ** share)


def _minimize(convex: Callable[[float], float], low: float, high: float) -> float:
    """A point near the least value of a convex function."""
    for _ in range(math.ceil(math.log2(1 + abs(high - low) / 1e-3))):
        middle = (low + high) / 2
        low, high = (middle, high) if convex(middle + 1e-6) < convex(middle) else (low, middle)
    return high
