"""What given equipment can do: each product's fastest pace, and how much demand that meets.

Both are found by bisection. An LP would be quicker, but its tolerance can refuse equipment that
was sized exactly.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from mbpd_dsl.program.algebra import Key
from mbpd_dsl.program.form import LOG_LEAST_BATCH, Point, Program
from mbpd_dsl.program.points import least, settle, total
from mbpd_dsl.program.relax import relax

_ROUNDING = 1e-10
_FAR = 300.0  # as a logarithm


def run_fastest(program: Program, product: Key, point: Point) -> bool:
    """Put the product's pace and batches into the point, unless no batch of it can pass.

    At each pace it takes the least batches that keep it, and sees whether they fit. Precondition:
    the program fixes the equipment, and no rule presses two batches up at once.
    """
    pace = program.numbers("pace")[product]
    line = [n for key, n in program.numbers("batch").items() if key[:1] == product]
    rules = [r for r in program.rules if r.family.index[:1] == "i" and r.key[:1] == product]
    links = [
        (rule, n)
        for rule in rules
        if rule.family.links
        for n, slope in rule.terms[0].slopes.items()
        if slope < 0 and n in line
    ]
    steps = [(rule, n) for n in line for rule in program.sides[0][n]] + links + links[::-1]
    low, high = program.box

    def fits(value: float) -> bool:
        point[pace] = value
        for n in line:
            point[n] = max(low[n], min(LOG_LEAST_BATCH, high[n]))
        for rule, n in steps:
            point[n] = max(point[n], least(rule, (n,), point, point, 1e-13))
        return all(point[n] <= high[n] + _ROUNDING for n in line) and all(
            total(rule.terms, point) <= 1 + _ROUNDING for rule in rules
        )

    passes = fits(_least_that(fits))
    settle(program, point, [pace])
    return passes


def demand_scale(program: Program, point: Point) -> float:
    """The factor on every demand at which the point's paces just fill the horizon."""
    shared = replace(program, rules=tuple(rule for rule in program.rules if not rule.key))
    wider, _ = relax(shared, lambda figure: figure.kind == "demand")

    def fits(cut: float) -> bool:
        settle(wider, scaled := [*point, cut], program.after("pace"))
        return all(total(rule.terms, scaled) <= 1 + 1e-13 for rule in wider.rules)

    if fits(-_FAR):  # there is no demand
        return math.inf
    return math.exp(-_least_that(fits)) if fits(_FAR) else 0.0


def _least_that(holds: Callable[[float], bool]) -> float:
    low, high = -_FAR, _FAR
    while high - low > 1e-13 * max(1.0, abs(high)):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
