"""What if: optimizes a plant again at each of a range of values of one setting."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from mbpd_dsl.clock import Progress
from mbpd_dsl.errors import Diagnostic, InputError
from mbpd_dsl.model import json_form
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import optimize
from mbpd_dsl.search.settings import check_number
from mbpd_dsl.study.workers import Stop, Workers, gather

_END = r"\s*(-?(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\W\d][\w/^]*)?\s*"
_RANGE = re.compile(rf"([^=]+)={_END}\.\.(?!\.){_END}")


@dataclass(frozen=True)
class Variation:
    """Evenly spaced values of a name that `--set` takes, all in `unit`, which may be empty."""

    name: str
    values: tuple[float, ...]
    unit: str

    def setting(self, value: float) -> str:
        return f"{value:.12g} {self.unit}".rstrip()


def parse_variation(text: str, steps: int) -> Variation:
    check_number("steps", steps, 1, 10_000, whole=True)
    match = _RANGE.fullmatch(text)
    try:
        low, high = (float(match[2]), float(match[4])) if match else (math.nan, math.nan)
    except ValueError:
        low = high = math.nan
    if not match or not math.isfinite(high - low):
        raise InputError(f'--vary {text}: write NAME=LOW..HIGH, as in "horizon=4000..8000 h"')
    if match[3] and match[3] != match[5]:
        raise InputError(f"--vary {text}: give one unit, after the range")
    if low > high:
        raise InputError(f"--vary {text}: the range is reversed; put the smaller end first")
    if steps == 1 and low < high:
        raise InputError("steps must be 2 or more, to take in both ends of the range")
    values = (low + (high - low) * k / max(steps - 1, 1) for k in range(steps))
    return Variation(match[1].strip(), tuple(float(f"{v:.12g}") for v in values), match[5] or "")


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
    variation: Variation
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
    result = optimize(plant, **options)
    if result.interrupted:
        raise KeyboardInterrupt
    return result


def sweep(
    base: Plant,
    variation: Variation,
    plants: Sequence[Plant],
    options: dict[str, Any],
    workers: Workers,
    progress: Callable[[Progress], None] | None = None,
) -> Sweep:
    """`plants` has the plant at each value, and `options` the arguments of `optimize`."""
    results: dict[int, Result] = {}

    def take(index: int, result: Result) -> None:
        results[index] = result
        if progress:
            progress(
                Progress(f"point {len(results)} of {len(plants)}", len(results) / len(plants), None)
            )

    stop = gather(workers.run(_optimize, [(plant, options) for plant in plants]), take)
    numbers: dict[object, int] = {}
    points = []
    for index, result in sorted(results.items()):
        design = result.design
        number = numbers.setdefault(design.structure, len(numbers) + 1) if design else None
        points.append(Point(variation.values[index], plants[index], result, number))
    unfinished = tuple(value for k, value in enumerate(variation.values) if k not in results)
    return Sweep(base, variation, tuple(points), unfinished, stop)
