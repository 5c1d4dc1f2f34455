"""The whole horizon: every product's campaigns, one after another, each after its changeover.

The schedule lays out those two parts of the hours. Any other part stops the plant after them.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.schedule import Schedule
from mbpd_dsl.program.rules.campaigns import CHANGEOVERS, PRODUCTION

_SLACK = 1e-8  # of the horizon: the checker's rounding, in the several rules that make up the hours


class Slot(NamedTuple):
    """A product's campaign, counted from 0. Its changeover runs from `changeover` to `start`."""

    product: int
    campaign: int
    changeover: float
    start: float
    end: float


class Stop(NamedTuple):
    """A time for which the plant stands still, for a `part` of a product's hours."""

    part: str
    product: str
    start: float
    end: float


class Calendar:
    def __init__(self, evaluated: EvaluatedDesign) -> None:
        self.evaluated, self.plant, self.design = evaluated, evaluated.built, evaluated.design
        self._wanted_reserve = evaluated.at("reserve")

    @cached_property
    def schedules(self) -> dict[int, Schedule]:
        """The schedule of each product with a demand, by its index. Its campaigns are alike."""
        products = enumerate(self.plant.products)
        return {i: Schedule(self.plant, self.design, i) for i, p in products if p.demand}

    @cached_property
    def stops(self) -> list[Stop]:
        """The parts of the hours that the schedules do not lay out, after the last campaign."""
        found, time = [], sum(schedule.hours for schedule in self.schedules.values())
        for (part, product), hours in self.evaluated.sums("hours", "part", "product").items():
            if part not in (CHANGEOVERS, PRODUCTION):
                found.append(Stop(part, product, time, time := time + hours))
        return found

    @cached_property
    def hours(self) -> float:
        """When the last campaign, or the last stop, ends."""
        return self.stops[-1].end if self.stops else sum(s.hours for s in self.schedules.values())

    @property
    def overrun(self) -> float:
        """The hours by which it ends after the horizon."""
        over = self.hours - self.plant.horizon
        return over if over > _SLACK * self.plant.horizon else 0.0

    @property
    def reserve(self) -> float:
        """The hours that the service level keeps for uncertain demand, as far as they are left."""
        return max(0.0, min(self._wanted_reserve, self.plant.horizon - self.hours))

    @property
    def fits(self) -> bool:
        """Whether the horizon holds every campaign and stop, and the whole reserve."""
        return self.hours + self._wanted_reserve <= self.plant.horizon * (1 + _SLACK)

    @property
    def idle(self) -> float:
        """What the campaigns and the reserve leave of the horizon."""
        return max(0.0, self.plant.horizon - self.hours - self.reserve)

    def slots(self) -> Iterator[Slot]:
        """List the campaigns in running order."""
        products, time = self.plant.products, 0.0
        lengths = {i: schedule.length for i, schedule in self.schedules.items()}
        done = dict.fromkeys(lengths, 0)
        for i in running_order({i: products[i].campaigns for i in lengths}):
            start = time + products[i].changeover
            yield Slot(i, done[i], time, start, start + lengths[i])
            time = start + lengths[i]
            done[i] += 1


def running_order(campaigns: Mapping[int, int]) -> list[int]:
    """List each product as often as it has campaigns, spread evenly among the others.

    From the rarest up, each product's campaigns cut the order so far into equal parts. Products
    with as many campaigns as each other keep the plant's order.
    """
    order: list[int] = []
    for product in sorted(campaigns, key=lambda i: (campaigns[i], -i)):
        others, order, count = order, [], campaigns[product]
        for k in range(count):
            first, last = (-(-part * len(others) // count) for part in (k, k + 1))
            order += [product, *others[first:last]]
    return order
