"""Asks how far one figure of the plant must give way for a design to exist."""

import math
from collections.abc import Callable
from dataclasses import replace

from mbpd_dsl.model.plant import MOST_UNITS
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.form import WORKABLE, Family, Program, Rule, Term, Variable, log
from mbpd_dsl.program.keys import Key

Moves = Callable[[Figure], bool]

_LIMIT = Family("limit", "", "A limit gives way by the objective at most.", IndexedSum())


def relax(
    program: Program, moves: Moves, margin: float = 0, least: float = 1 / math.e
) -> tuple[Program, int]:
    """Minimize the factor by which some figures move; and 1 if they move up, or -1 if down.

    Precondition: moving them that way loosens every rule that they are in. Where one is raised to
    the power of a gate, that gate is taken as open. The cost no longer counts. The rules that all
    products share are made tighter by `margin`. A factor of `least` is as good as any smaller one.
    """
    give, sign = len(program.variables), 1
    variables, rules, opened = list(program.variables), [], dict[int, float]()
    for family, key, terms in program.rules:
        if program.objective in terms[0].slopes:
            _keep_priceable(variables, terms)
            continue
        shift = margin * key.is_plant_wide
        terms = [t._replace(constant=t.constant + shift) for t in terms] if shift else [*terms]
        for t, term in enumerate(terms):
            if slope := sum(own for figure, own in term.figures().items() if moves(figure)):
                terms[t] = term._replace(slopes={**term.slopes, give: -abs(slope)})
                opened |= {n: 1 for n in term.slopes if variables[n].role == "gate"}
                family, sign = _LIMIT, 1 if slope < 0 else -1
        rules.append(Rule(family, key, terms))
    for n, old in enumerate(variables):
        if (figure := old.limits[1]) and moves(figure):
            rules.append(_limit(figure, Term(-log(old.high), {n: 1, give: -1})))
            values = tuple(range(int(old.low), MOST_UNITS + 1)) if old.role == "count" else ()
            variables[n] = old._replace(high=max(values, default=math.inf), values=values)
        elif (figure := old.limits[0]) and moves(figure):
            rules.append(_limit(figure, Term(log(old.low), {n: -1, give: -1})))
            variables[n], sign = old._replace(low=0.0, values=()), -1
    variables.append(Variable(low=least, follows=True))
    wider = replace(program, variables=tuple(variables), rules=tuple(rules), objective=give)
    return fix(wider, opened), sign


def _limit(figure: Figure, term: Term) -> Rule:
    return Rule(_LIMIT, Key(requirement=figure.name), [term])


def _keep_priceable(variables: list[Variable], costs: list[Term]) -> None:
    """Cap each size where its cost would overflow, since no price holds it back now."""
    for term in costs:
        for n, slope in term.slopes.items():
            if slope > 0 and not (old := variables[n]).limits[1]:
                most = math.exp((WORKABLE - max(term.constant, 0)) / max(slope, 1))
                variables[n] = old._replace(high=max(old.low, min(old.high, most)))
