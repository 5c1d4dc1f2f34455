"""Finite ranges for every variable, which other solvers need, and which hold an optimum."""

import math

from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.clock import Clock
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.bounds import cap_by_need, tighten
from mbpd_dsl.program.form import LEAST_BATCH, Program, exp, log
from mbpd_dsl.program.idle import restore
from mbpd_dsl.program.points import cost_at
from mbpd_dsl.text import rounded

_REACH = 686.0  # GAMS reads no number beyond 1e299
_SLACK = 1e-6


def cost_ceiling(plant: Plant, program: Program) -> tuple[float, bool]:
    """Twice the cost of a checked design, and True; or else a cost that is merely large."""
    if designs := cheapest(plant, program, Clock(), gap=0.9).designs:
        return rounded(2 * designs[0].cost, 2, up=True) or 1.0, True
    ends = zip(*program.box, strict=True)
    large = [high if high < math.inf else max(low, 0) + log(1e6) for low, high in ends]
    return rounded(min(cost_at(program, large), 1e290), 2, up=True) or 1.0, False


def ranges(program: Program, ceiling: float) -> list[tuple[float, float]]:
    """In the user's units. A declared limit is exact; a derived one is rounded outwards."""
    variables, (low, high) = program.variables, map(list, program.box)
    for n, group in enumerate(program.groups):
        low[n] = max(low[n], min(log(LEAST_BATCH) if group in program.lines else -_REACH, high[n]))
        high[n] = max(low[n], min(high[n], _REACH))
    high[program.objective] = log(ceiling)
    for _ in range(2):
        cap_by_need(program, low, high)
        tighten(program, low, high, _SLACK)
    found = [
        (v.value(a), v.value(b))
        if v.values
        else (
            max(v.low, rounded(exp(a - _SLACK), 3, up=False)),
            min(v.high, rounded(exp(b + _SLACK), 3, up=True)),
        )
        for v, a, b in zip(variables, low, high, strict=True)
    ]
    low, high = (
        [v.place(e[side]) for v, e in zip(variables, found, strict=True)] for side in (0, 1)
    )
    restore(program, low, high)
    for group, _, vanishes in program.dropped:
        for n in group:
            found[n] = (rounded(min(exp(low[n]), exp(_REACH)), 3, up=not vanishes),) * 2
    return found
