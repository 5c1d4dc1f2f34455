"""One campaign of a product, batch by batch, from an empty plant. Its changeover ends at 0 h.

Between two tanks, a batch starts every cycle and passes from stage to stage without waiting; the
units out of phase take turns. Transfers take no time. The stages after a tank start as early as
they can without ever finding it dry. That is at most one of their cycles after its first
filling, which keeps its level within the sum of the two batches. No section ends after the
next one, whose last draw waits for its last batch. So the campaign is never longer than
`batches = whole` allows for.

It works from the plant's own figures and not from the program, so that each tests the other.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from mbpd_dsl.model.checker import TOLERANCE
from mbpd_dsl.model.design import Design, StageDesign, Tanks
from mbpd_dsl.model.plant import Plant, Stage

_ROUNDING = 5e-7  # the greatest share of a batch that a tank may lack, and count as holding it
_MOST_BATCHES = 100_000  # past this, a start is set by its bound and not batch by batch


@dataclass(frozen=True)
class Task:
    """A batch in one of a stage's units out of phase. Both count from 0."""

    stage: int
    unit: int
    batch: int
    start: float
    end: float


@dataclass(frozen=True)
class Section:
    """The stages between two tanks. Batch k enters at `start + k * cycle`."""

    stages: range
    times: tuple[float, ...]
    batch: float
    cycle: float
    count: int
    start: float

    @property
    def first_out(self) -> float:
        return self.start + sum(self.times)

    @property
    def end(self) -> float:
        return self.first_out + (self.count - 1) * self.cycle

    def count_before(self, first: float, until: float) -> int:
        """Count the events at `first`, a cycle later and so on, that come by `until`."""
        return int(min(self.count, max(0.0, (until - first) / self.cycle + 1)))


class Schedule:
    """A campaign in whole batches, with enough in every section to deliver its share."""

    def __init__(self, plant: Plant, design: Design, product: int) -> None:
        self.plant, self.design, self.product = plant, design, product
        self._units = [design.stages[stage.name] for stage in plant.stages]
        batches = _batches(plant, design, product)
        visits = list(zip(plant.stages, self._units, batches, strict=True))
        times = [_batch_time(stage, units, product, batch) for stage, units, batch in visits]
        pairs = zip(times, visits, strict=True)
        pace = max(
            time and time / (units.out_of_phase * batch) for time, (_, units, batch) in pairs
        )
        counts = _campaign_counts(plant, design, product)
        sections: list[Section] = []
        for group in stages_by_section(plant, design.tanks):
            batch, count, own = batches[group[0]], counts[group[0]], tuple(times[j] for j in group)
            start = _earliest_start(sections[-1], batch, count) if sections else 0.0
            sections.append(Section(group, own, batch, pace * batch, count, start))
        self.sections = sections

    @property
    def length(self) -> float:
        """The hours from the first batch's start to the last one's end."""
        return max(section.end for section in self.sections)

    @property
    def hours(self) -> float:
        """The hours of all the product's campaigns, each with its changeover."""
        product = self.plant.products[self.product]
        return product.changeover_hours + product.campaigns * self.length

    @property
    def delivered(self) -> float:
        """The kg that leave the last stage."""
        return self.sections[-1].count * self.sections[-1].batch

    def unit(self, stage: int, batch: int) -> int:
        """Say which of the stage's units out of phase takes this batch."""
        return batch % self._units[stage].out_of_phase

    def tasks(self, section: Section, until: float = math.inf) -> Iterator[Task]:
        """List a section's tasks, for the batches that enter it by `until`."""
        offsets = [0.0, *accumulate(section.times)]
        for k in range(section.count_before(section.start, until)):
            entry = section.start + k * section.cycle
            for n, j in enumerate(section.stages):
                if section.times[n]:
                    yield Task(j, self.unit(j, k), k, entry + offsets[n], entry + offsets[n + 1])

    def levels(self, tank: int, until: float = math.inf) -> list[tuple[float, float]]:
        """List the kg in the tank after section `tank`: each time it changes, and its new level."""
        before, after = self.sections[tank : tank + 2]
        early = 2 * _ROUNDING * min(before.cycle, after.cycle)  # at one instant, filling is first
        fills = range(before.count_before(before.first_out, until))
        draws = range(after.count_before(after.start, until))
        events = [(before.first_out + k * before.cycle - early, before.batch) for k in fills]
        events += [(after.start + k * after.cycle, -after.batch) for k in draws]
        events.sort()
        levels = accumulate(kg for _, kg in events)
        return [(time, level) for (time, _), level in zip(events, levels, strict=True)]


def stages_by_section(plant: Plant, tanks: Tanks) -> list[range]:
    """List the indices of the stages between one tank and the next, which share their batches."""
    ends = [j + 1 for j, stage in enumerate(plant.stages) if stage.name in tanks]
    return [range(*pair) for pair in pairwise([0, *ends, len(plant.stages)])]


def batch_counts(plant: Plant, design: Design, product: int) -> list[int]:
    """Count a product's whole batches at each stage, over all its campaigns."""
    campaigns = plant.products[product].campaigns
    return [campaigns * count for count in _campaign_counts(plant, design, product)]


def _batches(plant: Plant, design: Design, product: int) -> list[float]:
    batch = design.products[plant.products[product].name].batch
    return [batch[stage.name] for stage in plant.stages]


def _batch_time(stage: Stage, units: StageDesign, product: int, batch: float) -> float:
    rate = units.sizes[stage.rate.name] if stage.rate else 1.0
    return sum(c * (batch / units.in_phase) ** b * rate**r for c, b, r in stage.time[product])


def _campaign_counts(plant: Plant, design: Design, product: int) -> list[int]:
    """Count the batches of one campaign at each stage, for a product that has a demand.

    The last stage makes the design's number, or else the fewest that deliver the campaign's share
    of the demand. Each stage before it makes the fewest that feed the next.
    """
    made, batches = plant.products[product], _batches(plant, design, product)
    count = design.products[made.name].batches if plant.batches == "whole" else None
    needed = made.demand / (made.campaigns * batches[-1])
    counts = [count or max(1, math.ceil(needed / (1 + TOLERANCE)))]
    for section in reversed(stages_by_section(plant, design.tanks)):
        counts += counts[-1:] * (len(section) - 1)
        if j := section.start:
            fillings = counts[-1] * (batches[j] / batches[j - 1])
            counts.append(max(1, math.ceil(_less_rounding(fillings))))
    return counts[::-1]


def _less_rounding(fillings: Any) -> Any:
    """Take the checker's tolerance, up to `_ROUNDING`, off a number of batches drawn from a tank,
    or off an array of them. A solver's last digits must not call for one more batch."""
    return fillings - fillings / (1 / TOLERANCE + fillings / _ROUNDING)


def _earliest_start(before: Section, batch: float, count: int) -> float:
    """Find when a section can start: each draw must wait for the filling that completes it."""
    ratio = batch / before.batch
    if count > _MOST_BATCHES:
        return before.first_out + ratio * before.cycle
    import numpy as np

    draws = np.arange(count)
    fillings = np.ceil(_less_rounding((draws + 1) * ratio))
    return before.first_out + before.cycle * float((fillings - 1 - draws * ratio).max())
