"""Holds the program to the checker: a design that passes the one must satisfy the other.

A program that is too tight gives a bound that is too high, and nothing in the solver can see that.
"""

from collections.abc import Iterator

from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.designs import design_at
from mbpd_dsl.program.form import Point, Program, log
from mbpd_dsl.program.points import broken_rule, reprice, settle, total
from mbpd_dsl.program.rules.horizon import horizon_rule

TOLERANCE = 1e-6
"""In logarithms. It leaves room for the checker's own tolerance, added up along a line."""
_STEP = 1e-4
_SEEN = 1e-3  # beside a changeover, a step in a smaller share of the hours is lost in rounding


def too_tight(plant: Plant, program: Program, points: list[Point]) -> str:
    """A rule that refuses what the checker passes, among checked points or next to the first."""
    for point in points:
        if rule := broken_rule(program, point, TOLERANCE):
            return rule
    for probe in _probes(plant, program, points[0]) if points else ():
        reprice(program, probe)
        passed = not check_design(plant, design_at(program, probe))
        if passed and (rule := broken_rule(program, probe, TOLERANCE)):
            return rule
    return ""


def _probes(plant: Plant, program: Program, point: Point) -> Iterator[Point]:
    """The solver's own points satisfy even a wrong program. These lie just outside it: each size
    or product's hours a little smaller, and all hours a little too many for the horizon."""
    numbers, variables, (low, _) = program.numbers, program.variables, program.box
    timed = {
        n: f"{i[0]} needs "
        for i, terms in program.hours.sums.items()
        for term in terms
        if total([term], point) > _SEEN * total(terms, point)
        for n in term.slopes
    }
    names = {n: f"{key[0]}.{key[-1]} is " for key, n in numbers("size").items()} | timed
    names |= {n: f"the tank after {j} is " for (j,), n in numbers("tank_size").items()}
    free = (n for n in names if variables[n].follows and not variables[n].values)
    # A size that is tied to another variable could not be cut without that one.
    free = (n for n in free if all(rule.family.index[:1] in "i" for rule in program.sides[0][n]))
    cut = {n: point[n] - _STEP for n in free if point[n] - _STEP > low[n]}
    # To save time, all are cut at once. Only one that no fault then names is tried alone.
    faults = check_design(plant, design_at(program, [cut.get(n, x) for n, x in enumerate(point)]))
    for n in cut:
        if not any(fault.startswith(names[n]) for fault in faults):
            yield [*point[:n], cut[n], *point[n + 1 :]]
    if timed:
        terms = horizon_rule(program).terms
        fixed = total((term for term in terms if not term.slopes), point)
        moving = total((term for term in terms if term.slopes), point)
        slower, probe = log(max(1 + _STEP - fixed, 0)) - log(moving), list(point)
        for n in timed:
            probe[n] += slower
        settle(program, probe, range(max(timed) + 1, len(probe)))
        yield probe
