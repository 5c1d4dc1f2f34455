"""A reference for the rating, written on the plant's own figures and not on the program."""

import math

from mbpd_dsl.model.design import Stages, Tanks
from mbpd_dsl.model.plant import Plant

_ROUNDING = 1 + 1e-10
_SLOWEST, _FASTEST = 300.0, -300.0  # logarithms of the pace


def best_batches(plant: Plant, stages: Stages, tanks: Tanks, product: int) -> list[float] | None:
    """The fastest batches of a made and sized product, or None where none can pass."""
    line = _Line(plant, stages, tanks, product)
    slow, fast = _SLOWEST, _FASTEST
    best = line.at(math.exp(slow))
    while best and slow - fast > 1e-13 * max(1.0, abs(slow)):
        middle = (slow + fast) / 2
        if found := line.at(math.exp(middle)):
            slow, best = middle, found
        else:
            fast = middle
    return best


def stage_pace(stage, units, i, batch):
    if not stage.time[i]:
        return 0.0
    rate = units.sizes[stage.rate.name] if stage.rate else 1.0
    try:
        time = sum(c * (batch / units.in_phase) ** b * rate**r for c, b, r in stage.time[i])
        return time / (units.out_of_phase * batch)
    except (ZeroDivisionError, OverflowError):
        return math.inf


def tank_need(tank, i, before, after):
    held = before + after if tank.holds == "sum" else max(before, after)
    return tank.factor[i] * held / tank.fill.greatest


class _Line:
    def __init__(self, plant: Plant, stages: Stages, tanks: Tanks, product: int) -> None:
        self.product, self.tanks, self.limits = product, tanks, plant.products[product].batch
        self.stages = [(stage, stages[stage.name]) for stage in plant.stages]
        self.ratios = [
            s.tank.max_ratio if s.tank and s.name in tanks else 1.0 for s in plant.stages
        ]

    def at(self, pace: float) -> list[float] | None:
        """The least batches that keep this pace, if they fit."""
        try:
            batches = [max(self.limits.low, self._least(j, pace)) for j in range(len(self.stages))]
        except (OverflowError, ValueError):  # no such batch, or a rate item of size 0
            return None
        for j in range(1, len(batches)):
            batches[j] = max(batches[j], batches[j - 1] / self.ratios[j - 1])
        for j in reversed(range(len(batches) - 1)):
            batches[j] = max(batches[j], batches[j + 1] / self.ratios[j])
        in_time = all(
            stage_pace(stage, units, self.product, batch) <= pace * (1 + 1e-12)
            for (stage, units), batch in zip(self.stages, batches, strict=True)
        )
        return batches if in_time and self.fits(batches) else None

    def _least(self, j: int, pace: float) -> float:
        """Newton's method in logarithms, from below, on the time that one unit takes for a kg."""
        stage, units = self.stages[j]
        rate = units.sizes[stage.rate.name] if stage.rate else 1.0
        allowed = units.out_of_phase * units.in_phase * pace
        logs = [
            (math.log(c) + (r and r * math.log(rate)), b - 1)
            for c, b, r in stage.time[self.product]
        ]
        spare = math.log(allowed - sum(math.exp(c) for c, power in logs if power == 0))
        logs = [(c - spare, power) for c, power in logs if power]
        if not any(power < 0 for _, power in logs):
            return 0.0
        x = max(-c / power for c, power in logs if power < 0)
        for _ in range(100):
            parts = [(math.exp(c + power * x), power) for c, power in logs]
            total, slope = sum(part for part, _ in parts), sum(part * p for part, p in parts)
            if total <= 1 + 1e-14 or slope >= 0:
                break
            x -= math.log(total) * total / slope
        return units.in_phase * math.exp(max(x, -200))

    def fits(self, batches: list[float]) -> bool:
        i = self.product
        for j, ((stage, units), batch) in enumerate(zip(self.stages, batches, strict=True)):
            needs = [
                (v.factor[i] * batch / units.in_phase, units.sizes[v.name]) for v in stage.vessels
            ]
            if stage.tank and stage.name in self.tanks:
                needs.append(
                    (tank_need(stage.tank, i, batch, batches[j + 1]), self.tanks[stage.name])
                )
            if any(need > room * _ROUNDING for need, room in [*needs, (batch, self.limits.high)]):
                return False
        return True
