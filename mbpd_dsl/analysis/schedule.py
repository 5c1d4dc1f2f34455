"""One campaign of a product, batch by batch, from an empty plant. Its changeover ends at 0 h.

Between two tanks, a batch starts every cycle and passes from stage to stage without waiting; the
units out of phase take turns. Transfers take no time. The stages after a tank start as early as
they can without ever finding it dry. That is at most one of their cycles after its first
filling, which keeps its level within the sum of the two batches. No section ends after the
next one, whose last draw waits for its last batch. So the campaign is never longer than
`batches = whole` allows for.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from mbpd_dsl.model.design import Design
from mbpd_dsl.model.operation import (
    ROUNDING,
    batch_time,
    batches_of,
    less_rounding,
    pace,
    stages_by_section,
    whole_batches,
)
from mbpd_dsl.model.plant import Plant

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
        """How many of the events at `first`, a cycle later and so on, come by `until`."""
        return int(min(self.count, max(0.0, (until - first) / self.cycle + 1)))


class Schedule:
    """Whole batches, enough of them in every section to deliver the campaign's share."""

    def __init__(self, plant: Plant, design: Design, product: int) -> None:
        self.plant, self.design, self.product = plant, design, product
        self._units = [design.stages[stage.name] for stage in plant.stages]
        batches = batches_of(plant, design, product)
        hours_per_kg = pace(plant, design.stages, product, batches)
        counts = whole_batches(plant, design, product)
        sections: list[Section] = []
        for group in stages_by_section(plant, design.tanks):
            batch, count = batches[group[0]], counts[group[0]]
            times = (batch_time(plant.stages[j], self._units[j], product, batch) for j in group)
            start = _earliest_start(sections[-1], batch, count) if sections else 0.0
            cycle = hours_per_kg * batch
            sections.append(Section(group, tuple(times), batch, cycle, count, start))
        self.sections = sections

    @property
    def length(self) -> float:
        """From the first batch's start to the last one's end."""
        return max(section.end for section in self.sections)

    @property
    def hours(self) -> float:
        """Of all the product's campaigns, each with its changeover."""
        product = self.plant.products[self.product]
        return product.changeover_hours + product.campaigns * self.length

    @property
    def delivered(self) -> float:
        """The kg that leave the last stage."""
        return self.sections[-1].count * self.sections[-1].batch

    def unit(self, stage: int, batch: int) -> int:
        """Which of the stage's units out of phase takes this batch."""
        return batch % self._units[stage].out_of_phase

    def tasks(self, section: Section, until: float = math.inf) -> Iterator[Task]:
        """The section's tasks, for the batches that enter it by `until`."""
        offsets = [0.0, *accumulate(section.times)]
        for k in range(section.count_before(section.start, until)):
            entry = section.start + k * section.cycle
            for n, j in enumerate(section.stages):
                if section.times[n]:
                    yield Task(j, self.unit(j, k), k, entry + offsets[n], entry + offsets[n + 1])

    def levels(self, tank: int, until: float = math.inf) -> list[tuple[float, float]]:
        """The kg in the tank after section `tank`: each time it changes, and its new level."""
        before, after = self.sections[tank : tank + 2]
        early = 2 * ROUNDING * min(before.cycle, after.cycle)  # at one instant, filling is first
        fills = range(before.count_before(before.first_out, until))
        draws = range(after.count_before(after.start, until))
        events = [(before.first_out + k * before.cycle - early, before.batch) for k in fills]
        events += [(after.start + k * after.cycle, -after.batch) for k in draws]
        events.sort()
        levels = accumulate(kg for _, kg in events)
        return [(time, level) for (time, _), level in zip(events, levels, strict=True)]


def _earliest_start(before: Section, batch: float, count: int) -> float:
    """Each draw must wait for the filling that completes it."""
    ratio = batch / before.batch
    if count > _MOST_BATCHES:
        return before.first_out + ratio * before.cycle
    import numpy as np

    draws = np.arange(count)
    fillings = np.ceil(less_rounding((draws + 1) * ratio))
    return before.first_out + before.cycle * float((fillings - 1 - draws * ratio).max())
