"""What if: optimizes a plant again at each of a range of values of one setting."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mbpd_dsl.clock import Listener, Progress
from mbpd_dsl.errors import Diagnostic
from mbpd_dsl.model import json_form
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import optimize
from mbpd_dsl.study.workers import Stop, Workers, gather

if TYPE_CHECKING:  # a worker imports this module, and need not wait for the language
    from mbpd_dsl.study.variation import Variation


@dataclass(frozen=True)
class Point:
    """`structure` numbers the distinct structures from 1, in the order in which they appear."""

    value: float
    plant: Plant
    result: Result
    structure: int | None


@dataclass(frozen=True)
class Sweep:
    """`base` is the plant as it stands, without the variation. `points` are those that ended."""

    base: Plant
    variation: "Variation"
    points: tuple[Point, ...]
    unfinished: tuple[float, ...] = ()
    stopped_by: Stop | None = None

    def to_json(self) -> str:
        warnings = (*self.base.warnings, *new_warnings(self.base, (p.plant for p in self.points)))
        data = {
            "format": 1,
            "plant": self.base.name,
            "vary": {"name": self.variation.name, "unit": self.variation.unit},
            "interrupted": bool(self.unfinished),
            "unfinished": self.unfinished,
            "warnings": [str(warning) for warning in warnings],
            "points": [
                {"value": p.value, "structure": p.structure, **p.result.to_plain()}
                for p in self.points
            ],
        }
        return json_form.dumps(data, 3) + "\n"


def new_warnings(base: Plant, plants: Iterable[Plant]) -> list[Diagnostic]:
    """What the points add to the base's. Of those that differ only in their figures, the first."""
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
    return result


def sweep(
    base: Plant,
    variation: "Variation",
    plants: Sequence[Plant],
    options: dict[str, Any],
    workers: Workers,
    progress: Listener = None,
) -> Sweep:
    """`plants` has the plant at each value, and `options` the arguments of `optimize`."""
    results: dict[int, Result] = {}

    def take(index: int, result: Result) -> None:
        results[index] = result
        if progress:
            count = len(results)
            progress(Progress(f"point {count} of {len(plants)}", count / len(plants), None))

    stop = gather(workers.run(_optimize, [(plant, options) for plant in plants]), take)
    numbers: dict[object, int] = {}
    points = []
    for index, result in sorted(results.items()):
        design = result.design
        number = numbers.setdefault(design.structure, len(numbers) + 1) if design else None
        points.append(Point(variation.values[index], plants[index], result, number))
    unfinished = tuple(value for k, value in enumerate(variation.values) if k not in results)
    return Sweep(base, variation, tuple(points), unfinished, stop)
