"""What if: optimizes a plant again at each value of one setting, or each pair of values of two."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from mbpd_dsl.analysis.rating import Rating, rate_capacity
from mbpd_dsl.common.clock import Listener, Progress
from mbpd_dsl.common.text import listed, some
from mbpd_dsl.errors import Diagnostic
from mbpd_dsl.model import json_form
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import optimize
from mbpd_dsl.study.experiment import Experiment
from mbpd_dsl.study.workers import Workers, gather


@dataclass(frozen=True)
class Variation:
    """The values of a name that `--set` takes, all in `unit`, which may be empty."""

    name: str
    values: tuple[float, ...]
    unit: str

    def written(self, value: float) -> str:
        return f"{value:.12g} {self.unit}".rstrip()


@dataclass(frozen=True)
class SweepPoint:
    """The plant and its result at one point. `place` has the index of each of its `values`.

    `structure` numbers the distinct structures from 1, in the order in which they appear.
    """

    values: dict[str, float]
    place: tuple[int, ...]
    plant: Plant
    result: Result
    structure: int | None
    base_horizon: float

    @cached_property
    def rating(self) -> Rating | None:
        """The capacity of its design within the horizon that the plant has before the sweep."""
        plant, design = replace(self.plant, horizon=self.base_horizon), self.result.design
        return rate_capacity(plant, design) if design else None


@dataclass(frozen=True, repr=False)
class Sweep(Experiment):
    """The optimizations of `plant` at each point of the `variations`. `points` are those that
    ended, in the order of the values; with two settings, the second changes fastest."""

    plant: Plant
    variations: tuple[Variation, ...]
    points: tuple[SweepPoint, ...]
    unfinished: tuple[dict[str, float], ...] = ()

    _view = "of_sweep"

    def __repr__(self) -> str:
        designs = sum(point.structure is not None for point in self.points)
        facts = (
            f"{some(len(self.points), 'point')} over {listed([k.name for k in self.variations])}",
            f"{designs} with a design",
            f"{len(self.unfinished)} unfinished" * bool(self.unfinished),
        )
        return self._labelled(self.plant.name, *facts, warnings=len(self.warnings))

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """The plant's own, and those that the points add."""
        return *self.plant.warnings, *new_warnings(self.plant, (p.plant for p in self.points))

    def to_json(self) -> str:
        """The sweep as JSON. `vary` and `value` are those of the first setting."""
        first, *others = self.variations
        data = {
            "format": 1,
            "plant": self.plant.name,
            "vary": {"name": first.name, "unit": first.unit},
            "variations": [asdict(each) for each in self.variations],
            "interrupted": bool(self.unfinished),
            "unfinished": [own if others else own[first.name] for own in self.unfinished],
            "warnings": [str(warning) for warning in self.warnings],
            "points": [
                {"value": p.values[first.name], "values": p.values, "structure": p.structure}
                | p.result.to_plain()
                for p in self.points
            ],
        }
        return json_form.dumps(data, 3) + "\n"


def new_warnings(base: Plant, plants: Iterable[Plant]) -> list[Diagnostic]:
    """The warnings that the points add. Of those that differ only in their figures, the first."""
    first: dict[object, Diagnostic] = {}
    for plant in (base, *plants):
        for each in plant.warnings:
            words = re.sub(r"-?\d[\d.,_]*(e[-+]?\d+)?", "", each.message)
            first.setdefault((each.file, each.line, each.column, words), each)
    return [warning for warning in first.values() if warning not in base.warnings]


def _optimize(plant: Plant, options: dict[str, Any]) -> Result:
    result = optimize(plant, **options, jobs=1)  # the points share out the cores
    if result.interrupted:
        raise KeyboardInterrupt
    return replace(result)  # without its plant, which a worker need not send back


def run_sweep(
    base: Plant,
    variations: Sequence[Variation],
    plants: Sequence[Plant],
    options: dict[str, Any],
    workers: Workers,
    progress: Listener = None,
) -> Sweep:
    """Optimize `plants`, one for each point, with `options` as the arguments of `optimize`."""
    results: dict[int, Result] = {}

    def take(index: int, result: Result) -> None:
        results[index] = result.of(plants[index])
        if progress:
            count = len(results)
            progress(Progress(f"point {count} of {len(plants)}", count / len(plants), None))

    stop = gather(workers.run(_optimize, [(plant, options) for plant in plants]), take)
    numbers: dict[object, int] = {}
    points, unfinished = [], []
    for index, place in enumerate(product(*(range(len(each.values)) for each in variations))):
        values = {each.name: each.values[k] for each, k in zip(variations, place, strict=True)}
        if result := results.get(index):
            design = result.design
            number = numbers.setdefault(design.structure, len(numbers) + 1) if design else None
            points.append(SweepPoint(values, place, plants[index], result, number, base.horizon))
        else:
            unfinished.append(values)
    return Sweep(base, tuple(variations), tuple(points), tuple(unfinished), stopped_by=stop)
