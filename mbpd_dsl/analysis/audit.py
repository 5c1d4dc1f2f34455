"""Holds the program to the checker: a design that passes the one must satisfy the other.

A program that is too tight gives a bound that is too high, and nothing in the solver can see that.
"""

from collections.abc import Iterator

from mbpd_dsl.model.checker import passes
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.designs import design_at
from mbpd_dsl.program.form import Point, Program, log
from mbpd_dsl.program.points import broken_rule, settle, total
from mbpd_dsl.program.rules.horizon import HORIZON

TOLERANCE = 1e-6
"""In logarithms. It leaves room for the checker's own tolerance, added up along a line."""
_STEP = 1e-4


def too_tight(plant: Plant, program: Program, points: list[Point]) -> str:
    """A rule that refuses what the checker passes, among checked points or next to the first."""
    for point in points:
        if rule := broken_rule(program, point, TOLERANCE):
            return rule
    for probe in _probes(program, points[0]) if points else ():
        if passes(plant, design_at(program, probe)) and (
            rule := broken_rule(program, probe, TOLERANCE)
        ):
            return rule
    return ""


def _probes(program: Program, point: Point) -> Iterator[Point]:
    """The solver's own points satisfy even a wrong program. These lie just outside it: each size
    or pace a little smaller, and all paces a little too slow for the horizon."""
    hours = {i: total(terms, point) for i, terms in program.hours.sums.items()}
    paces = [program.numbers("pace")[i] for i in hours]
    sizes = [*program.numbers("size").values(), *program.numbers("tank_size").values()]
    for n in (*sizes, *paces):
        variable = program.variables[n]
        if variable.follows and not variable.values and point[n] - _STEP > program.box[0][n]:
            yield [*point[:n], point[n] - _STEP, *point[n + 1 :]]
    for rule in program.rules:
        if paces and not rule.key and HORIZON in rule.terms[0].figures():
            slower, probe = _STEP - log(total(rule.terms, point)), list(point)
            for n in paces:
                probe[n] += slower
            settle(program, probe, range(max(program.numbers("pace").values()) + 1, len(point)))
            yield probe
