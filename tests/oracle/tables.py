"""The data of the exported model, by the user's names. Both formats write these same tables."""

import math
from dataclasses import dataclass
from itertools import count

from mbpd_dsl.model.plant import Item, Plant, Tank, TimeTerm
from tests.oracle import logs
from tests.oracle.bounds import Bounds, derive_bounds
from tests.oracle.ceiling import oversized_cost
from tests.oracle.logs import Span, log
from tests.oracle.trial import trial_cost

Pair = tuple[str, str]
Range = tuple[float, float]

_MARGIN = 1e-3
"""Added to the logarithm of the ceiling, so that rounding cannot cut off the design behind it."""


@dataclass(frozen=True)
class Tables:
    """`items` goes by stage and item, and has each tank too, under the name `tank_name`.

    `ruled_out` has the stages whose optional tank alone costs more than the ceiling. Those tanks
    are left out, since such a figure would swamp the others in a solver's arithmetic.
    """

    tank_name: str
    items: dict[Pair, Item]
    tanks: dict[str, Tank]
    ruled_out: list[str]
    factors: dict[Pair, dict[str, float]]
    times: dict[Pair, tuple[TimeTerm, ...]]
    log_size: dict[Pair, Range]
    log_batch: dict[Pair, Range]
    log_pace: dict[str, Range]
    trial_cost: float | None
    cost_unit: float


def tabulate(plant: Plant) -> Tables:
    ceiling = min(oversized_cost(plant), 600.0) + _MARGIN
    trial = trial_cost(plant, derive_bounds(plant, ceiling))
    if trial is not None:
        ceiling = log(trial) + _MARGIN
    bounds = derive_bounds(plant, ceiling)

    products = [product.name for product in plant.products]
    stages = [stage.name for stage in plant.stages]
    tank_name = _tank_name(plant)
    active = sorted({*plant.made, *plant.sized})
    items, factors, log_size, ruled_out = {}, {}, {}, []
    for j, item in logs.places(plant):
        if logs.optional(item) and _least_cost(bounds, j, item) > ceiling:
            ruled_out.append(stages[j])
            continue
        key = stages[j], tank_name if isinstance(item, Tank) else item.name
        items[key] = item
        if item is not plant.stages[j].rate:
            factors[key] = {products[i]: item.factor[i] for i in active if item.factor[i]}
        if (j, item) in bounds.size:
            log_size[key] = _rounded(bounds.size[j, item])
    return Tables(
        tank_name=tank_name,
        items=items,
        tanks={stage: item for (stage, _), item in items.items() if isinstance(item, Tank)},
        ruled_out=ruled_out,
        factors=factors,
        times={
            (products[i], stage.name): stage.time[i]
            for i in plant.made
            for stage in plant.stages
            if stage.time[i]
        },
        log_size=log_size,
        log_batch={
            (products[i], stage): _rounded(ends)
            for i, spans in bounds.batch.items()
            for stage, ends in zip(stages, spans, strict=True)
        },
        log_pace={products[i]: _rounded(ends) for i, ends in bounds.pace.items()},
        trial_cost=trial,
        cost_unit=_cost_unit(plant, bounds, trial),
    )


def _tank_name(plant: Plant) -> str:
    taken = {item.name for stage in plant.stages for item in stage.items}
    names = (f"tank_{n}" if n > 1 else "tank" for n in count(1))
    return next(name for name in names if name not in taken)


def _least_cost(bounds: Bounds, j: int, item: Item) -> float:
    ends = bounds.size.get((j, item))
    return logs.cost(item, ends.low if ends else -math.inf)


def _cost_unit(plant: Plant, bounds: Bounds, trial: float | None) -> float:
    """A power of ten in which the optimum is a hundred or more, since tolerances are absolute."""
    least = logs.log_sum(
        logs.fewest(plant.stages[j], item) + _least_cost(bounds, j, item)
        for j, item in logs.places(plant)
        if not logs.optional(item)
    )
    digits = least / log(10) - 2
    if trial:  # the least cost can lie far below the optimum
        digits = max(digits, math.log10(trial) - 5)
    return 1.0 if math.isinf(digits) else 10.0 ** math.floor(min(max(digits, -300), 300))


def _rounded(ends: Span) -> Range:
    """Outwards, to two decimals. The model applies the declared limits exactly."""
    return math.floor(ends.low * 100 - 1e-6) / 100, math.ceil(ends.high * 100 + 1e-6) / 100
