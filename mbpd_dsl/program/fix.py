"""Holds some variables at given values, to ask what is best for the rest."""

from collections.abc import Mapping
from dataclasses import replace

from mbpd_dsl.program.curves import Graph
from mbpd_dsl.program.form import Point, Program


def fix(program: Program, values: Mapping[int, float]) -> Program:
    """Put each value in place of its variable's limits, and drop the terms of closed gates."""
    variables = list(program.variables)
    for n, value in values.items():
        old = variables[n]
        listed = (value,) if old.values and (value or old.role == "gate") else ()
        variables[n] = old._replace(low=value, high=value, values=listed, limits=(old.held,) * 2)
    for n, old in enumerate(variables):
        if isinstance(curve := old.curve, Graph) and curve.argument in values:
            variables[n] = old._replace(curve=curve.held_at(values[curve.argument]))
    closed = {n for n, value in values.items() if variables[n].role == "gate" and not value}
    rules = program.rules_without(lambda term: term.gate in closed) if closed else program.rules
    return replace(program, variables=tuple(variables), rules=rules)


def fix_structure(program: Program, point: Point) -> Program:
    """Hold the counts, tanks and options as they are at a point."""
    pairs = enumerate(program.variables)
    return fix(program, {n: v.value(point[n]) for n, v in pairs if v.is_structure})


def fix_discrete(program: Program, point: Point, *roles: str) -> Program:
    """Hold the discrete variables of these roles as they are at a point."""
    pairs = enumerate(program.variables)
    return fix(program, {n: v.value(point[n]) for n, v in pairs if v.values and v.role in roles})
