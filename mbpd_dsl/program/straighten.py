"""Replaces each price that follows a curve by the monomial that touches it at a point."""

import math
from dataclasses import replace

from mbpd_dsl.program.algebra import IndexedSum
from mbpd_dsl.program.curves import Graph, Listed
from mbpd_dsl.program.form import Family, Point, Program, Rule, Term, exp
from mbpd_dsl.program.keys import Key

_TANGENT = Family("tangent", "", "A price is at least its curve's tangent.", IndexedSum())
_STEP = 1e-5


def straighten(program: Program, point: Point) -> Program:
    """Put tangents in place of the curves. An optimum stays one, with the same slope in every
    figure. Precondition: listed sizes are held."""
    variables, rules = list(program.variables), list(program.rules)
    for n, old in enumerate(variables):
        if isinstance(curve := old.curve, Listed | Graph):
            variables[n] = old._replace(low=old.low / 2, high=old.high * 2, curve=None)
            size, place = curve.argument, point[curve.argument]
            for slope in _slopes(curve, place, *(ends[size] for ends in program.box)):
                term = Term(curve.at(place) - slope * place, {size: slope, n: -1})
                rules.append(Rule(_TANGENT, Key(requirement=str(n)), [term]))
    return replace(program, variables=tuple(variables), rules=tuple(rules))


def _slopes(curve: Listed | Graph, place: float, low: float, high: float) -> list[float]:
    """Find a curve's slope; both, at a corner that turns upward, where an optimum may rest.

    A listed price has none, unless it is from a formula.
    """
    if isinstance(curve, Listed):
        slope = curve.graph.elasticity.at(exp(place)) if curve.graph else 0.0
        return [slope if math.isfinite(slope) else 0.0]
    steps = [step for step in (-_STEP, _STEP) if low <= place + step <= high]
    slopes = [(curve.at(place + step) - curve.at(place)) / step for step in steps] or [0.0]
    return slopes if slopes[-1] > slopes[0] + 1e-3 else [sum(slopes) / len(slopes)]
