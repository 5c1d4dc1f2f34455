"""The batches with which given equipment makes one product fastest.

A slower pace never needs a larger batch, so the fastest pace is found by bisection: at each,
take the least batches that keep it, and see whether they fit. An LP would be quicker, but its
tolerance can refuse equipment that was sized exactly.
"""

from mbpd_dsl.program.algebra import Key
from mbpd_dsl.program.form import LEAST_BATCH, Point, Program, log
from mbpd_dsl.program.points import least, settle, total

_ROUNDING = 1e-10
_SLOWEST = 300.0  # as a logarithm


def run_fastest(program: Program, product: Key, point: Point) -> bool:
    """Put the product's pace and batches into the point, unless no batch of it can pass.

    Precondition: the program fixes the equipment, and no rule presses two batches up at once.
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
            point[n] = max(low[n], min(log(LEAST_BATCH), high[n]))
        for rule, n in steps:
            point[n] = max(point[n], least(rule, (n,), point, point, 1e-13))
        return all(point[n] <= high[n] + _ROUNDING for n in line) and all(
            total(rule.terms, point) <= 1 + _ROUNDING for rule in rules
        )

    slow, fast = _SLOWEST, -_SLOWEST
    while slow - fast > 1e-13 * max(1.0, abs(slow)):
        middle = (slow + fast) / 2
        slow, fast = (middle, fast) if fits(middle) else (slow, middle)
    passes = fits(slow)
    settle(program, point, [pace])
    return passes
