"""What given equipment can do: each product's fastest pace, and how much demand that meets.

Both are found by bisection. An LP would be quicker, but its tolerance can refuse equipment that
was sized exactly. Whole batches make hours rise in steps, so they need the exact solver too.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.model.checker import TOLERANCE
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.form import LOG_LEAST_BATCH, Point, Program, exp
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import least, own_check, settle, total
from mbpd_dsl.program.relax import Moves, relax
from mbpd_dsl.program.rules.horizon import HORIZON, horizon_rule

if TYPE_CHECKING:
    from mbpd_dsl.exact.proof import Proof

_ROUNDING = 1e-10
_CHECKER_SLACK = 0.99 * TOLERANCE
_FAR = 300.0  # as a logarithm
_NO_SHARE = 23.0  # rounding alone leaves hours for less than this, where changeovers take them all
_GOLDEN = (5**0.5 - 1) / 2
_LP_SLACK = 1e-7  # in a stage's curved rules: equipment sized exactly leaves the LP no room
_SECONDS = 10  # for each run of the exact solver
KNOWN = 1e-4
"""A figure counts as known once it is this close to its bound, as a logarithm."""


class Scale(NamedTuple):
    """The greatest factor on every demand: the `least` is shown to fit, and none above `most`."""

    least: float
    most: float

    @property
    def is_known(self) -> bool:
        return self.most <= self.least * (1 + KNOWN)


class _Passage:
    """One product's way through fixed equipment.

    A least fill in one vessel and the size of another may leave it just one batch, and rounding not
    even that. Its rules then have nearly as much `slack` as the checker allows.

    Precondition: no rule presses two batches up at once.
    """

    def __init__(self, program: Program, product: Key, point: Point) -> None:
        self.program, self.pace = program, program.numbers("pace")[product]
        self.line, self.later = program.lines[product], set(program.following("pace", "batches"))
        self.rules = [
            rule
            for rule in program.rules
            if rule.key.product == product.product
            if not any(n in self.later for term in rule.terms for n in term.slopes)
        ]
        links = [
            (rule, n)
            for rule in self.rules
            if rule.family.links
            for n, slope in rule.terms[0].slopes.items()
            if slope < 0 and n in self.line
        ]
        own = set(map(id, self.rules))
        ups = [(rule, n) for n in self.line for rule in program.sides[0][n]]
        self.steps = [(rule, n) for rule, n in ups if id(rule) in own] + links + links[::-1]
        self.larger_may_pay = any(id(r) not in own and not r.key.is_plant_wide for r, _ in ups)
        """A time that falls as its batch grows shortens the first batch's way through."""
        self.floor = {n: min(LOG_LEAST_BATCH, program.box[1][n]) for n in self.line}
        self.slack = 0.0
        if not self.fits(list(point), _FAR):
            self.slack = _CHECKER_SLACK

    def fits(self, point: Point, pace: float) -> bool:
        """Put the pace into the point, with the least batches that keep it. Do they fit?"""
        low, high = self.program.box
        point[self.pace] = pace
        for n in self.line:
            point[n] = max(low[n], self.floor[n])
        for rule, n in self.steps:
            is_fill = self.slack and not rule.family.links and self.pace not in rule.terms[0].slopes
            point[n] = max(point[n], least(rule, (n,), point, point, 1e-13) - self.slack * is_fill)
        over = max(_ROUNDING, 1.001 * self.slack)
        return all(point[n] <= min(high[n] + over, _FAR) for n in self.line) and all(
            total(rule.terms, point) <= 1 + over for rule in self.rules
        )

    def hours(self, point: Point, pace: float) -> float:
        """Find the share of the horizon that all products need, with this one at that pace."""
        if not self.fits(point, pace):
            return math.inf
        settle(self.program, point, [self.pace, *self.later])
        return total(horizon_rule(self.program).terms, point)


def run_fastest(program: Program, product: Key, point: Point) -> bool:
    """Put the product's fastest pace and its batches into the point, unless no batch can pass."""
    line = _Passage(program, product, point)
    passes = line.fits(point, _least_that(partial(line.fits, point)))
    settle(program, point, [line.pace])
    return passes


def fewest_hours(program: Program, start: Point) -> tuple[Point, bool]:
    """Find the point that needs the least horizon in whole batches, and whether it is proven.

    The exact solver chooses the numbers of batches. The paces are then settled without it.
    Precondition: the `start` breaks no rule but the horizon's.
    """
    proof = _give_way(program, HORIZON.__eq__, [[*start, 0.0]], Clock(_SECONDS))
    guess, point = proof.points[0] if proof.points else start, list(start)
    for product, count in program.numbers("batches").items():
        line = _Passage(program, product, start)
        if not line.fits([*point[:count], guess[count], *point[count + 1 :]], _FAR):
            line.slack = _CHECKER_SLACK  # that many batches may fit only to within rounding
        near = [{n: guess[n] - less for n in line.line} for less in (10 * _LP_SLACK, 0)]
        for floor in [*near, line.floor] if line.larger_may_pay else [line.floor]:
            line.floor = floor
            trial = [*point[:count], guess[count], *point[count + 1 :]]
            hours, pace = partial(line.hours, trial), guess[line.pace]
            # The last gives the least batches, which make no more than the demand: it wins a tie.
            for choice in (_lowest(hours, pace - 0.1, pace + 0.1), _FAR):
                if hours(choice) <= total(horizon_rule(program).terms, point) * (1 + 1e-12):
                    point = list(trial)
    return point, total(horizon_rule(program).terms, point) <= exp(proof.bound + KNOWN)


def least_horizon(program: Program) -> Point | None:
    """Find the point that needs the least horizon, if there is one, by the exact solver alone."""
    proof = _give_way(program, HORIZON.__eq__, [[*program.box[0], 0.0]], Clock(_SECONDS))
    return proof.points[0][:-1] if proof.points else None


def demand_scale(program: Program, fastest: Point, clock: Clock | None = None) -> Scale:
    """Find the greatest factor on every demand, from the point that needs the least horizon.

    In a steady flow that point is the best for any demand. In whole batches it need not be.
    """
    if program.numbers("batches"):
        return search_demand_scale(program, [fastest], clock)
    scale = scale_at(program, fastest)
    return Scale(scale, scale)


def search_demand_scale(
    program: Program, starts: Iterable[Point], clock: Clock | None = None
) -> Scale:
    """Find the greatest factor on every demand, by the exact solver.

    Precondition: the `starts`, one or more, break no rule but the horizon's.
    """
    scaled = [(scale_at(program, start), start) for start in starts]
    if (least := max(scale for scale, _ in scaled)) == math.inf:
        return Scale(least, least)
    points, clock = [[*start, -math.log(s)] for s, start in scaled if s], clock or Clock()
    with clock.share(0.5, most=_SECONDS):
        proof = _give_way(program, _is_demand, points, clock)
    least = max([least, *(exp(-point[-1]) for point in proof.points)])
    most = exp(-proof.bound) if proof.bound > 1 - _FAR else math.inf
    if most < math.exp(-_NO_SHARE):
        return Scale(0.0, 0.0) if not least else Scale(least, math.inf)
    # A bound under a point that is known to fit is no bound.
    return Scale(least, max(least, most) if least <= most * (1 + KNOWN) else math.inf)


def scale_at(program: Program, point: Point) -> float:
    """Find the greatest factor on every demand that fits, at a point's batches and paces."""
    later = _following_demand(program)
    own = [rule for rule in program.rules if rule.key.is_plant_wide or program.numbers("batches")]
    wider, _ = relax(replace(program, rules=tuple(own)), _is_demand)

    def loads(cut: float) -> list[float]:
        settle(wider, scaled := [*point, cut], later)
        return [total(rule.terms, scaled) for rule in wider.rules]

    # A rule that the demand does not move has no say, since it may hold only to within rounding.
    moved = [k for k, (a, b) in enumerate(zip(loads(0), loads(-_FAR), strict=True)) if a != b]
    limits = [k for k in moved if wider.rules[k].key.is_plant_wide]

    def fits(cut: float) -> bool:
        found = loads(cut)
        return all(found[k] <= 1 + 1e-13 for k in limits)

    if fits(-_FAR):  # there is no demand
        return math.inf
    return math.exp(-_least_that(fits)) if fits(_NO_SHARE) else 0.0


def _following_demand(program: Program) -> list[int]:
    """List the variables that move with the demand, where the batches and paces are held."""
    return [*program.numbers("batches").values(), *program.following("pace", "batches")]


def _is_demand(figure: Figure) -> bool:
    return figure.kind == "demand"


def _give_way(program: Program, moves: Moves, starts: list[Point], clock: Clock) -> "Proof":
    """Search for the point at which some figures give way least.

    Each point, the `starts` too, has the logarithm of that factor at its end.
    """
    from mbpd_dsl.exact.proof import solve

    rules = (
        rule._replace(
            terms=[term._replace(constant=term.constant - _LP_SLACK) for term in rule.terms]
        )
        if rule.key.stage and len(rule.terms) > 1
        else rule
        for rule in program.rules
    )
    wider, _ = relax(replace(program, rules=tuple(rules)), moves, least=math.exp(-_FAR))
    check = own_check(wider)
    for start in starts:
        settle(wider, start, _following_demand(program) if start[-1] else [wider.objective])
    return solve(
        wider, check, clock, 5 * _LP_SLACK, [start for start in starts if not check(start)]
    )


def _lowest(function: Callable[[float], float], low: float, high: float) -> float:
    """Find where a function is least, by golden sections.

    It is convex, except that it may be infinite on the left and level off on the right.
    """
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    while high - low > 1e-11:
        if at_left < math.inf and at_left <= at_right * (1 + 1e-14):
            high, right, at_right = right, left, at_left
            at_left = function(left := high - _GOLDEN * (high - low))
        else:
            low, left, at_left = left, right, at_right
            at_right = function(right := low + _GOLDEN * (high - low))
    return high


def _least_that(holds: Callable[[float], bool]) -> float:
    low, high = -_FAR, _FAR
    while high - low > 1e-13 * max(1.0, abs(high)):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
