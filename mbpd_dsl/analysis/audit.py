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
    """Name a rule that refuses what the checker passes, at checked points or beside the first."""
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
    """Give points just outside the program, since the solver's own satisfy even a wrong one: each
    size or product's hours a little smaller, and all hours a little too many for the horizon."""
    numbers, variables, (low, _) = program.numbers, program.variables, program.box
    timed = {
        n: f"{key.product} needs "
        for key, terms in program.hours.sums.items()
        for term in terms
        if total([term], point) > _SEEN * total(terms, point)
        for n in term.slopes
    }
    names = {n: f"{key.stage}.{key.item} is " for key, n in numbers("size").items()} | timed
    names |= {n: f"the {key.title} is " for key, n in numbers("tank_size").items()}
    free = (n for n in names if variables[n].follows and not variables[n].values)
    # A size that is tied to another variable could not be cut without that one.
    up = program.sides[0]
    free = (n for n in free if all(r.key.product or r.key.is_plant_wide for r in up[n]))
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
        settle(program, probe, set(program.following("pace")) - timed.keys())
        yield probe
