"""What a stage must cost while none of its options is built yet.

Without this it would be free, and the tree could rule out few combinations before their last
option. Each option's *floor* is the least of `cost / product(x ** price)` for its stage alone,
where `x` are the variables that all stages share, such as the paces. Any prices give a valid floor.
Those at a good design give one that is close.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.relaxation import Outcome, Relaxation
from mbpd_dsl.program.draft import NO_COST, PAYS
from mbpd_dsl.program.eliminate import eliminate_batches
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.form import Point, Program, Rule, Term, Variable

Bound = Callable[[Program], float]
"""A proven bound on the objective of a program."""


class Floor(NamedTuple):
    """While none of the `gates` is open, `variable` is the least of their `values`, among those
    that still may be. Then it is 0."""

    variable: int
    gates: tuple[int, ...]
    values: tuple[float, ...]


def open_options(program: Program) -> list[tuple[int, ...]]:
    """For each stage with a choice, the gates that may open; none if no cost is minimized."""
    (low, high), variables = program.box, program.variables
    groups = (gates for gates, _, most in program.gate_groups if most is None)
    free = (tuple(n for n in gates if high[n] > low[n]) for gates in groups)
    found = [gates for gates in free if len(gates) > 1 and variables[gates[0]].is_structure]
    return found if any(rule.family.name == PAYS for rule in program.rules) else []


def with_floors(
    program: Program, near: Point, bound: Bound, clock: Clock
) -> tuple[Program, list[Floor]]:
    """The program with a further variable, and a term of the cost, for each floor."""
    floors, terms = list[Floor](), list[Term]()
    for n, gates in enumerate(open_options(program), len(program.variables)):
        parts = {gate: _alone(program, gate) for gate in gates}
        prices = _prices(parts[max(gates, key=near.__getitem__)], near, clock)
        floors.append(Floor(n, gates, tuple(bound(_priced(p, prices)) for p in parts.values())))
        terms.append(Term(0, {program.objective: -1, n: 1, **prices}))
    wider = replace(program, variables=(*program.variables, *[Variable()] * len(floors)))
    return _with_cost(wider, lambda own: [*own, *terms]), floors


def _with_cost(program: Program, change: Callable[[list[Term]], Iterable[Term]]) -> Program:
    rules = (
        r._replace(terms=[*change(r.terms)]) if r.family.name == PAYS else r for r in program.rules
    )
    return replace(program, rules=tuple(rules))


def _alone(program: Program, gate: int) -> Program:
    """A relaxation with the gate open: the rules of its stage, and the cost of that option."""
    variables, stage = program.variables, program.variables[gate].stage
    inner = tuple(group for group in program.gate_groups if group.parent == gate)
    paying = {gate, *(n for group in inner for n in group.gates)}

    def counts(rule: Rule, term: Term) -> bool:
        is_sure = term.gate in paying or (term.gate is None and rule.family.name != PAYS)
        own = (variables[n] for n in term.slopes)
        return is_sure and all(v.stage in (-1, stage) and v.role != "gate" for v in own)

    rules = (r._replace(terms=[t for t in r.terms if counts(r, t)]) for r in program.rules)
    kept = tuple(rule for rule in rules if rule.terms and not rule.family.links)
    used = paying | {n for rule in kept for term in rule.terms for n in term.slopes}
    used |= {curve.argument for n in used if (curve := variables[n].curve)}
    idle = {n: v.low for n, v in enumerate(variables) if len(v.values) > 1 and n not in used}
    return fix(replace(program, rules=kept, gate_groups=inner), idle | {gate: 1})


def _prices(alone: Program, near: Point, clock: Clock) -> dict[int, float]:
    """The slopes of its cost in the shared variables, where those are as at the point."""
    own = tuple(rule for rule in alone.rules if rule.key.stage or rule.family.name == PAYS)
    layout = Layout(eliminate_batches(replace(alone, rules=own)))
    apart = {alone.objective, *(n for line in alone.lines.values() for n in line)}
    variables = ((n, alone.variables[n]) for n in layout.numbers if n not in apart)
    shared = {n: layout.column[n] for n, v in variables if v.stage < 0 and not (v.curve or v.gate)}
    lp = Relaxation(layout, clock)
    lower, upper = lp.lower.copy(), lp.upper.copy()
    for n, column in shared.items():
        lower[column] = upper[column] = min(max(near[n], lower[column]), upper[column])
    lp.restrict(lower, upper)
    if lp.solve(1e-4).outcome is not Outcome.SOLVED:
        return {}
    slopes = lp.reduced_costs()
    return {n: float(slopes[c]) for n, c in shared.items() if 1e-4 < abs(slopes[c]) < 10}


def _priced(alone: Program, prices: Mapping[int, float]) -> Program:
    def divided(term: Term) -> Term:
        slopes = {n: term.slopes.get(n, 0) - prices.get(n, 0) for n in (*term.slopes, *prices)}
        return term._replace(slopes={n: slope for n, slope in slopes.items() if slope})

    return _with_cost(alone, lambda terms: map(divided, terms))


def floor_at(floor: Floor, low: list[float], high: list[float]) -> float:
    """Its value in a box whose gates have been propagated."""
    if any(low[n] for n in floor.gates):
        return -math.inf
    value = min(value for n, value in zip(floor.gates, floor.values, strict=True) if high[n])
    return value if value > math.log(NO_COST) + 1 else -math.inf
