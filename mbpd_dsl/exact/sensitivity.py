"""Why this design: how the optimum at its structure moves with each figure, from the duals."""

from collections import defaultdict

import numpy as np

from mbpd_dsl.clock import Clock
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.exact.program import Figure
from mbpd_dsl.exact.relaxation import Outcome, Relaxation
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.result import Sensitivity

_NEGLIGIBLE = 1e-6


def sensitivities(form: Formulation, design: Design, clock: Clock) -> tuple[Sensitivity, ...]:
    """The figures that bear on the objective, the strongest first; none if the time runs out.

    In logarithms a dual price is an elasticity. For the cost, every choice is held as in
    `design`. For the hours only the tanks are, so that the limits on the others show.
    """
    lp = Relaxation(form.program, clock, keep=True)
    lower, upper = lp.lower.copy(), lp.upper.copy()
    for choice, value in zip(form.program.choices, form.choices_of(design), strict=True):
        if form.goal == "cost" or choice.role == "tank":
            lower[choice.column] = upper[choice.column] = value
    lp.restrict(lower, upper)
    solution = lp.solve(1e-8)
    if solution.outcome is not Outcome.SOLVED or solution.error > 1e-6:
        return ()
    slopes = _term_slopes(lp)
    reduced = lp.reduced_costs()
    for column, (least, greatest) in form.program.limits.items():
        figure = least if reduced[column] > 0 else greatest
        if figure and not (form.goal == "cost" and figure.kind == "count"):
            slopes[figure] += reduced[column]
    for link in form.program.links:
        if link.log_ratio and lower[link.column]:
            slopes[link.figure] += reduced[link.column] / link.log_ratio
    found = [
        Sensitivity(figure.kind, figure.name, float(slope))
        for figure, slope in slopes.items()
        if abs(slope) > _NEGLIGIBLE or figure.kind in ("demand", "horizon")
    ]
    return tuple(sorted(found, key=lambda each: -round(abs(each.elasticity), 5)))


def _term_slopes(lp: Relaxation) -> dict[Figure, float]:
    """Share each cut's price among the terms that it was made of, and these among their figures."""
    terms, prices = lp.separator.terms, lp.row_prices()[lp.first_cut :]
    by_term, first = np.zeros(len(terms)), 0
    for cuts in lp.cuts or ():
        if first < len(prices):  # the last cuts may have come after the last solve
            weight = prices[first + cuts.owner] * cuts.weight
            np.add.at(by_term, cuts.term, weight)
            np.add.at(by_term, cuts.source, weight)
        first += len(cuts.bound)
    slopes: dict[Figure, float] = defaultdict(float)
    for term, price in zip(terms, by_term.tolist(), strict=True):
        for figure, slope in term.figures.items():
            slopes[figure] += price * slope
    return slopes
