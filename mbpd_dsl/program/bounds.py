"""Narrows the range of each continuous variable, from the rules and the others' ranges."""

from dataclasses import replace

from mbpd_dsl.program.form import Point, Program
from mbpd_dsl.program.points import greatest, least, needed, total

_SWEEPS = 12


def tighten(program: Program, low: Point, high: Point, slack: float) -> None:
    """Shrink a box to what the rules allow, each taken `slack` looser than it is.

    Precondition: none; every feasible point of the box stays in it. A variable with a gate gets
    the range that it has where the gate is open, and a gate that cannot open is closed. The box
    never becomes empty: the rules, not the bounds, refuse a plant.
    """
    variables = program.variables
    steps = [
        (rule, n, rises)
        for rule in program.rules
        for n, rises in dict.fromkeys((n, s > 0) for t in rule.terms for n, s in t.slopes.items())
        if not variables[n].values and low[n] < high[n]
    ]
    for _ in range(_SWEEPS):
        before = low + high
        for rule, n, rises in steps:
            sure = _opened(low, variables[n].gate)
            if rises:
                high[n] = max(low[n], min(high[n], greatest(rule, (n,), sure, high, slack)))
            else:
                low[n] = min(high[n], max(low[n], least(rule, (n,), sure, high, slack)))
        if before == low + high:
            break
        steps.reverse()  # so that a bound travels the whole line both ways
    for rule in program.rules:
        for gate in {term.gate for term in rule.terms}:
            if gate is not None and total(rule.terms, _opened(low, gate), high) > 1 + 2 * slack:
                high[gate] = low[gate]


def tighten_by_cases(program: Program, low: Point, high: Point, slack: float) -> None:
    """Shrink a box where just one of some gates is open: a variable lies within the widest of the
    ranges that each would give it. Precondition: none, as for `tighten`."""
    variables = program.variables
    for gates, parent, most in program.gate_groups:
        if most is not None or len(gates) < 2:
            continue
        rules = tuple(r for r in program.rules if any(t.gate in gates for t in r.terms))
        local, cases = replace(program, rules=rules), []
        for gate in gates:
            case = _opened(_opened(low, parent), gate), list(high)
            tighten(local, *case, slack)
            cases.append(case)
        is_sure = parent is None or low[parent] > 0.5
        for n in {n for rule in rules for term in rule.terms for n in term.slopes}:
            if not variables[n].values and (is_sure or variables[n].gate == parent):
                low[n] = min(case[0][n] for case in cases)
                high[n] = max(case[1][n] for case in cases)


def cap_by_need(program: Program, low: Point, high: Point) -> None:
    """Lower the upper bounds that no optimum needs.

    Precondition: the variable follows, or no rule presses its line up. Some optimum stays in the
    box, though other feasible points may not.
    """
    up = program.sides[0]
    for n, group in enumerate(program.groups):
        variable = program.variables[n]
        if variable.curve and not variable.curve.rises:
            continue
        if not variable.values and (variable.follows or not any(up[m] for m in group)):
            high[n] = min(high[n], max(low[n], needed(program, n, high, low)))


def _opened(low: Point, gate: int | None) -> Point:
    return low if gate is None else [*low[:gate], 1.0, *low[gate + 1 :]]
