"""Finds the variables that nothing holds, from the signs of their powers, and takes them out."""

import math
from dataclasses import replace

from mbpd_dsl.program.form import Dropped, Point, Program
from mbpd_dsl.program.points import fitting_batch, least


def bounded(program: Program) -> tuple[set[int], set[int]]:
    """Find the variables that stay above 0, and those that stay finite, at any finite cost.

    A term is at most 1. If none of its other variables can make it small, it bounds the last.
    """
    variables, groups = program.variables, program.groups
    head = [group[0] for group in groups]
    # (n, True) says that n cannot fall to 0, and (n, False) that it cannot grow without end.
    known = {(head[n], True) for n, v in enumerate(variables) if v.low or v.role == "gate"}
    known |= {(head[n], False) for n, v in enumerate(variables) if v.high < math.inf}
    known.add((program.objective, False))
    terms = {
        (
            gate if gate is not None and not variables[gate].low else None,
            tuple([(head[n], s > 0) for n, s in slopes.items() if not variables[n].values]),
        )
        for rule in program.rules
        if not rule.family.links
        for _, slopes, gate, _ in rule.terms
    }
    count = 0
    while count < len(known):
        count = len(known)
        for gate, signs in terms:
            if len(loose := [sign for sign in signs if sign not in known]) <= 1:
                for n, rises in loose or signs:
                    if gate in (None, variables[n].gate):
                        known.add((n, not rises))
    floored = {m for n, is_floor in known if is_floor for m in groups[n]}
    return floored, {m for n, is_floor in known if not is_floor for m in groups[n]}


def drop_idle(program: Program) -> Program:
    """Take out what bears on no optimum, such as the batches of a product with no demand.

    Precondition, for a variable or a line that may be 0: either no rule presses it up, and then its
    terms vanish; or it follows, nothing holds it down, and every term of its rules falls as it
    grows, and then those rules can always be met.
    """
    (up, down), variables = program.sides, program.variables
    groups = [g for n, g in enumerate(program.groups) if n == g[0] and n not in program.gone]
    groups = [g for g in groups if not variables[g[0]].low and not variables[g[0]].values]
    found = [
        Dropped(group, [rule for n in group for rule in down[n]], vanishes=True)
        for group in groups
        if not any(up[n] for n in group)
    ] or [
        Dropped((n,), up[n], vanishes=False)
        for n, *_ in groups
        if variables[n].follows and variables[n].high == math.inf and not down[n]
        if all(n in term.slopes for rule in up[n] for term in rule.terms)
    ]
    if not (out := {n for each in found for n in each.variables}):
        return program
    rules = program.rules_without(lambda term: not out.isdisjoint(term.slopes))
    return drop_idle(replace(program, rules=rules, dropped=(*program.dropped, *found)))


def restore(program: Program, low: Point, high: Point) -> None:
    """Give the dropped variables values that suit every point of a box, or the one point."""
    for group, rules, vanishes in reversed(program.dropped):
        if not vanishes:
            value = max((least(rule, group, high, low) for rule in rules), default=-math.inf)
        elif group in program.lines.values():
            value = fitting_batch(program, group, rules, low, high)
        else:
            value = -math.inf
        for n in group:
            low[n] = high[n] = value
