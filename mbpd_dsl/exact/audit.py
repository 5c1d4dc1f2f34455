"""Holds the program to the checker: a design that passes the one must satisfy the other.

A program that is too tight gives a bound that is too high, and nothing in the solver can see that.
"""

import numpy as np

from mbpd_dsl.exact.cuts import Separator
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.model.design import Design

TOLERANCE = 1e-6
"""In logarithms. It leaves room for the checker's own tolerance, added up along a line."""


def broken_rule(form: Formulation, separator: Separator, design: Design) -> str:
    """A rule of the program that a checked design breaks, in the user's names; else nothing.

    The design is also tried at the slowest paces that the horizon allows. The solver's own designs
    would never show a horizon that is too short.
    """
    program = form.program
    for slowed in (False, True):
        x = form.point_of(design, slowed)
        for column, ends in enumerate(zip(program.lower, program.upper, strict=True)):
            for side, excess in enumerate((ends[0] - x[column], x[column] - ends[1])):
                if excess > TOLERANCE:
                    figure = program.limits.get(column, (None, None))[side]
                    return figure.name if figure else "the range of a variable"
        separator.open_gates(x)
        separator.evaluate(x)
        for terms, excess in zip(
            (*program.rules, *program.sums), separator.excesses(), strict=True
        ):
            if not excess <= TOLERANCE:
                names = [figure.name for term in terms for figure in term.figures]
                return max(names, key=names.count, default="a time")
        if (np.log(form.batches_of(design)) < separator.batches - TOLERANCE).any():
            return "a least batch"
    return ""
