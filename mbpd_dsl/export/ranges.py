"""Finite ranges for every variable, which other solvers need, and which hold an optimum."""

import math

from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.common.text import rounded
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.bounds import cap_by_need, tighten, tighten_by_cases
from mbpd_dsl.program.form import LOG_LEAST_BATCH, Program, Variable, exp, log
from mbpd_dsl.program.idle import restore
from mbpd_dsl.program.points import sum_at

_LOG_MAX = 686.0  # GAMS reads no number beyond 1e299
_SLACK = 1e-6


def cost_ceiling(plant: Plant, program: Program) -> tuple[float, bool]:
    """Twice the cost of a checked design, and True; or else a cost that is merely large."""
    if designs := cheapest(plant, program, Clock(), gap=0.9).designs:
        return rounded(2 * designs[0].cost, 2, up=True) or 1.0, True
    ends = zip(*program.box, strict=True)
    large = [high if high < math.inf else max(low, 0) + log(1e6) for low, high in ends]
    return rounded(min(sum_at(program.cost, large), 1e290), 2, up=True) or 1.0, False


def ranges(program: Program, ceiling: float) -> list[tuple[float, float]]:
    """Each variable's range, in the user's units. Only a derived limit is rounded, outwards."""
    variables, (low, high) = program.variables, map(list, program.box)
    batches = set(program.lines.values())
    for n, group in enumerate(program.groups):
        low[n] = max(low[n], min(LOG_LEAST_BATCH if group in batches else -_LOG_MAX, high[n]))
        high[n] = max(low[n], min(high[n], _LOG_MAX))
    high[program.objective] = log(ceiling)
    for _ in range(4 if program.tallies else 2):
        cap_by_need(program, low, high)
        tighten_by_cases(program, low, high, _SLACK)
        tighten(program, low, high, _SLACK)
    found = list(map(_outwards, variables, low, high))
    for n, variable in enumerate(variables):
        low[n], high[n] = map(variable.place, found[n])
    restore(program, low, high)
    for group, _, vanishes in program.dropped:
        for n in group:
            found[n] = (rounded(exp(low[n]), 3, up=not vanishes) if low[n] < _LOG_MAX else 0.0,) * 2
    return found


def _outwards(variable: Variable, low: float, high: float) -> tuple[float, float]:
    if variable.values:
        return variable.value(low), variable.value(high)
    if variable.whole:
        return max(variable.low, math.floor(exp(low))), math.ceil(exp(high))
    low, high = rounded(exp(low - _SLACK), 3, up=False), rounded(exp(high + _SLACK), 3, up=True)
    return max(variable.low, low), min(variable.high, high)
