"""Why this design: how the optimum at its structure moves with each figure, from the duals."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.relaxation import Outcome, Relaxation
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.result import Sensitivity
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.designs import point_of
from mbpd_dsl.program.eliminate import eliminate_batches
from mbpd_dsl.program.fix import fix_discrete
from mbpd_dsl.program.form import Point, Program
from mbpd_dsl.program.straighten import straighten

_NEGLIGIBLE = 1e-6
_NUDGE = 1e-5  # in logarithms: enough to break a tie, and too little to move anything else
_TOLERANCE = 1e-8
_MANY = 100


def sensitivities(program: Program, design: Design, clock: Clock) -> tuple[Sensitivity, ...]:
    """Find the figures that bear on the cost, with every choice held as in the design.

    Those whose slope is unknown come last, with NaN for it.
    """
    point = point_of(program, design)
    held = fix_discrete(program, point, "gate", "count", "amount")
    slopes = elasticities(straighten(hold_few(held, point), point), clock, break_ties=True)
    return tuple(Sensitivity(figure.kind, figure.name, slope) for figure, slope in slopes.items())


def hold_few(program: Program, point: Point) -> Program:
    """Hold the whole numbers that a change of 1% would not move. The others become continuous,
    within a range so narrow that a chord is as good as its curve."""
    variables = list(program.variables)
    for n, old in enumerate(variables):
        if old.whole:
            value = old.value(point[n])
            play = 1 if value < _MANY else 1.25
            variables[n] = old._replace(low=value / play, high=value * play, whole=False)
    return replace(program, variables=tuple(variables))


def elasticities(program: Program, clock: Clock, break_ties: bool) -> dict[Figure, float]:
    """Find the objective's slopes, the strongest first; none if the time runs out. Fix gates first.

    In logarithms a dual price is an elasticity. Where rules tie, as two stages with one time do,
    the duals are not unique: each figure involved is then raised a little, and priced there.
    Its slope is NaN if the equipment has no room for that, or the time runs out first.
    """
    duals = _Duals(program, clock)
    if (slopes := duals.solve()) is None:
        return {}
    unknown = []
    for figure in duals.tied() if break_ties else ():
        if clock.expired and figure.kind == "require":  # left out, it would read as free
            return {}
        if (nudged := None if clock.expired else duals.solve(figure)) is not None:
            slopes[figure] = nudged[figure]
        elif figure.kind == "require":  # no more of it can be had with this equipment
            slopes.pop(figure, None)
        elif clock.expired or figure.kind in ("demand", "factor", "time"):
            slopes.pop(figure, None)
            unknown.append(figure)
    found = [
        (figure, float(slope))
        for figure, slope in slopes.items()
        if abs(slope) > _NEGLIGIBLE or figure.kind in ("demand", "horizon")
    ]
    return dict(sorted(found, key=lambda each: -round(abs(each[1]), 5))) | dict.fromkeys(
        unknown, math.nan
    )


class _Duals:
    def __init__(self, program: Program, clock: Clock) -> None:
        layout = Layout(eliminate_batches(program))
        # A ratio is priced through its gate's column, so even a ratio of 1 needs a coefficient.
        layout.links = self.links = [
            link._replace(log_ratio=max(link.log_ratio, _NUDGE / 10)) for link in layout.links
        ]
        self.lp = lp = Relaxation(layout, clock, keep=True)
        self.lower, self.upper = lp.lower.copy(), lp.upper.copy()
        self.limits = {
            column: program.variables[n].limits
            for n, column in layout.column.items()
            if any(program.variables[n].limits)
        }
        self.terms: dict[Figure, dict[int, float]] = defaultdict(dict)
        for index, term in enumerate(lp.separator.terms):
            for figure, slope in term.figures().items():
                self.terms[figure][index] = slope

    def solve(self, nudged: Figure | None = None) -> dict[Figure, float] | None:
        """Find the slope in every figure; or, with a figure nudged upward, in that one."""
        lower, upper = self.lower.copy(), self.upper.copy()
        shifts = np.zeros(len(self.lp.separator.terms))
        if nudged:
            for index, slope in self.terms.get(nudged, {}).items():
                shifts[index] = _NUDGE * slope
            for column, (least, greatest) in self.limits.items():
                lower[column] += _NUDGE * (least == nudged)
                upper[column] += _NUDGE * (greatest == nudged)
            for link in (link for link in self.links if link.figure == nudged):
                lower[link.gate] = upper[link.gate] = 1 + _NUDGE / link.log_ratio
        self.lp.shift_terms(shifts)
        self.lp.restrict(lower, upper)
        solution = self.lp.solve(_TOLERANCE)
        if solution.outcome is not Outcome.SOLVED or solution.error > 1e-6:
            return None
        prices, reduced = self.lp.term_prices().tolist(), self.lp.reduced_costs()
        slopes: dict[Figure, float] = defaultdict(float)
        for figure in [nudged] if nudged else self.terms:
            own = self.terms.get(figure, {})
            slopes[figure] = sum(prices[k] * slope for k, slope in own.items())
        for column, (least, greatest) in self.limits.items():
            if limit := least if reduced[column] > 0 else greatest:
                slopes[limit] += reduced[column]
        for link in self.links:
            slopes[link.figure] += reduced[link.gate] / link.log_ratio
        return slopes

    def tied(self) -> list[Figure]:
        """List the figures of all that binds in the plain solve, if any of it has no price.

        Cost coefficients are left out, since their slopes are shares of the cost, which are unique.
        """
        binding = self.lp.separator.binding(_NUDGE / 10)
        x, reduced = self.lp.x, self.lp.reduced_costs()
        at_limits: list[tuple[Figure, float]] = [
            (figure, reduced[column])
            for column, pair in self.limits.items()
            for figure, end in zip(pair, (self.lower, self.upper), strict=True)
            if figure and abs(x[column] - end[column]) < _NUDGE / 10
        ]
        prices = [*self.lp.term_prices()[binding], *(price for _, price in at_limits)]
        if all(abs(price) > 1e-9 for price in prices):
            return []
        figures = [
            f for f, terms in self.terms.items() if f.kind != "cost" and binding[list(terms)].any()
        ]
        figures += [figure for figure, _ in at_limits] + [link.figure for link in self.links]
        return sorted(dict.fromkeys(figures), key=lambda figure: figure.kind != "require")
