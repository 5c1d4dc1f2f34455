"""One warm HiGHS LP that closes in on a program from outside, as cuts are added.

HiGHS's tolerances are absolute, and it drops tiny entries. So its word is never taken for a bound:
we keep the rows ourselves, and work out what its dual prices prove of them. A badly scaled row can
then weaken a bound, but not falsify it.
"""

import itertools
import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

import highspy
import numpy as np

from mbpd_dsl.common.arrays import Array, Indices
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.cuts import Cuts, Separator
from mbpd_dsl.exact.envelopes import Line, envelopes_of
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.one_thread import OneThread
from mbpd_dsl.exact.staircases import Chords

_TOLERANCE = 1e-9
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # logarithms and shares are of one size already
    "simplex_dual_edge_weight_strategy": 1,  # Devex needs no set-up after rows change
    "dual_simplex_cost_perturbation_multiplier": 0.0,  # so that its duals are the LP's own
    "simplex_update_limit": 100,
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
    "simplex_strategy": 1,  # dual
}
# Where HiGHS reaches no verdict, or cycles: go on, then start afresh with each of these.
_RETRIES: tuple[dict[str, float], ...] = (
    {"dual_simplex_cost_perturbation_multiplier": 1.0},
    {"simplex_scale_strategy": 2},
    {"simplex_strategy": 4},
)
_ROUNDING = 1e-13  # of a sum of logarithms
_RELEASED = 1e4  # more than the logarithm of any term
_CUTS_PER_ROUND = 30
_FIRST_SOLVES = 15  # made even when the time is up, so that a bound means something
_IDLE_SOLVES = 50  # a cut that has been slack for this many solves is dropped
_BASIC = highspy.HighsBasisStatus.kBasic
_Status, _ERROR = highspy.HighsModelStatus, highspy.HighsStatus.kError


class Outcome(Enum):
    SOLVED = "solved"
    CUT_OFF = "cut off"
    """The bound is at or above the cutoff."""
    INFEASIBLE = "infeasible"
    FAILED = "failed"
    """HiGHS reached no verdict, or one that its dual prices do not prove."""


class Solution(NamedTuple):
    """`bound` is valid whatever the outcome. `error` is the worst break of a rule at `x`."""

    outcome: Outcome
    bound: float
    error: float = math.inf


class Mark(NamedTuple):
    """A basis to come back to, with the serial number of each of its rows."""

    basis: highspy.HighsBasis
    serials: Indices
    solves: int


class Relaxation:
    """With `keep`, it remembers the terms that each cut was made of, and must drop none."""

    def __init__(self, layout: Layout, clock: Clock, keep: bool = False) -> None:
        self.layout, self.clock = layout, clock
        self.separator = separator = Separator(layout)
        shares = separator.width - separator.first_share
        self.lower = np.array(layout.lower + [0.0] * shares)
        self.upper = np.array(layout.upper + [1.0] * shares)
        self.x = np.zeros(separator.width)
        self.refused = 0
        """The number of cuts that HiGHS would not take."""
        self.ceiling = math.inf
        """Its bounds say nothing of points whose objective is above this."""
        self._chords: Chords | None = None
        self._keep = keep
        self._parts = np.zeros((3, 0))  # for each term in each cut: the row, the term, its weight
        self._shifts = np.zeros(len(separator.terms))
        self._solves = 0
        self._all = np.arange(separator.width, dtype=np.int32)
        self._gates = np.array(list(layout.releases), dtype=int)
        self._releases = np.array(list(layout.releases.values()), dtype=int)
        self._rows = np.zeros((256, separator.width))  # with room to grow
        self._bounds, self._last_used = np.zeros(0), np.zeros(0)
        self._serials, self._made = np.zeros(0, dtype=np.intp), 0
        self._costs = (self._all == layout.objective).astype(float)
        self._highs = highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        self._one_thread = OneThread(highs)
        highs.addVars(separator.width, self.lower, self.upper)
        highs.changeColCost(layout.objective, 1.0)
        self._envelopes = envelopes_of(layout)
        if self._envelopes:
            self._add_envelopes()
        if layout.sums:
            self._add_sums()
        for choice in (choice for choice in layout.choices if choice.parts):
            row = np.zeros(separator.width)
            row[list(choice.parts)], row[choice.column] = 1, -1
            self._hold(np.array([row, -row]), np.full(2, _ROUNDING))

    def _hold(self, matrix: Array, bound: Array) -> None:
        """Add rows `matrix @ x <= bound` that are never dropped."""
        first = len(self._bounds)
        self._add_rows(matrix, bound)
        self._last_used[first:] = math.inf

    def lower_ceiling(self, ceiling: float) -> None:
        layout, sizes = self.layout, (self.separator.first_share, self.separator.width)
        if ceiling < self.ceiling and layout.staircases:
            self._chords = Chords(layout.staircases, layout.objective, *sizes, ceiling)
        self.ceiling = min(self.ceiling, ceiling)

    def _add_envelopes(self) -> None:
        floors = [envelope.column for envelope in self._envelopes for _ in envelope.rows]
        self._hold(-np.eye(len(self._all))[floors], -self.lower[floors])
        self._move_envelopes()

    def _move_envelopes(self) -> None:
        for envelope in self._envelopes:
            self._draw(envelope.move(self.lower, self.upper))

    def _draw(self, lines: Iterable[Line]) -> None:
        for row, argument, slope, bound in lines:
            if self._rows[row, argument] != slope:
                self._highs.changeCoeff(row, argument, slope)
            self._rows[row, argument], self._bounds[row] = slope, bound
            self._highs.changeRowBounds(row, -math.inf, bound)

    def shortfalls(self) -> Array:
        """After a solve, by argument: how much the objective owes to lying under the curves."""
        found, x = np.zeros(len(self._all)), self.x
        prices = self.row_prices() if self._envelopes else found
        for envelope in self._envelopes:
            column, curve, rows = envelope.column, envelope.curve, envelope.rows
            price = prices[rows.start : rows.stop].sum() + max(self._slopes[column], 0)
            found[curve.argument] += price * max(curve.at(x[curve.argument]) - x[column], 0)
        return found

    def _add_sums(self) -> None:
        """Each sum's shares add up to at most 1. Two tangents around even shares start them off."""
        separator, sums = self.separator, self.layout.sums
        totals = np.zeros((len(sums), separator.width))
        for row, start in enumerate(separator.sum_starts + separator.first_share):
            totals[row, start : start + len(sums[row])] = 1
        self._hold(totals, np.ones(len(sums)))
        separator.evaluate(self.x)
        even = np.array([1 / len(terms) for terms in sums for _ in terms])
        shares, points = np.tile(np.arange(len(even)), 2), np.concatenate([even * 0.7, even * 1.5])
        self._add(separator.cuts(shares[:0], shares[:0], even[:0], 0, shares, points))

    def restrict(self, lower: Array, upper: Array) -> None:
        """Set the bounds of all columns. A gate's terms count once it is open."""
        self.lower, self.upper = lower, upper.copy()
        self.upper[self._releases] = np.where(lower[self._gates] > 0.5, 0.0, _RELEASED)
        self._highs.changeColsBounds(len(lower), self._all, self.lower, self.upper)
        self.separator.open_gates(lower)
        self._move_envelopes()

    def solve(self, tolerance: float, cutoff: float = math.inf, rounds: int = 2000) -> Solution:
        """Add cuts until no rule is broken beyond `tolerance`, or the bound reaches `cutoff`."""
        bound, error, stalled = -math.inf, math.inf, 0
        for round_ in range(rounds):
            with self._one_thread:
                solution = self._run(cutoff)
            bound = max(bound, solution.bound)
            if solution.outcome is not Outcome.SOLVED:
                return Solution(solution.outcome, bound)
            previous, self.x = self.x, np.array(self._solution.col_value)
            bound = solution.bound
            self.separator.evaluate(self.x)
            cuts, error = self.separator.separate(tolerance, _CUTS_PER_ROUND * (1 + round_ // 4))
            stalled = stalled + 1 if round_ > 3 and np.array_equal(previous, self.x) else 0
            near = max(tolerance, 3 * _TOLERANCE)
            lines = [line for each in self._envelopes if (line := each.separate(self.x, near))]
            self._draw(lines)
            chords = self._chords and self._chords.separate(self.x, max(tolerance / 10, 1e-7))
            late = self.clock.expired and self._solves > _FIRST_SOLVES
            if not (cuts or lines or chords) or stalled > 1 or late:
                break
            if cuts:
                self._add(cuts)
            if chords:
                self._add_rows(*chords)
        return Solution(Outcome.SOLVED, bound, error)

    def _run(self, cutoff: float) -> Solution:
        self._solves += 1
        solution = self._attempt(cutoff, 500 + 3 * len(self._all))
        for options in _RETRIES:
            if solution.outcome is not Outcome.FAILED:
                break
            if options is not _RETRIES[0]:
                self._highs.clearSolver()
            for option, value in options.items():
                self._highs.setOptionValue(option, value)
            solution = self._attempt(math.inf, 2000 + 10 * (len(self._all) + len(self._bounds)))
            for option in options:
                self._highs.setOptionValue(option, _OPTIONS[option])
        return solution

    def _attempt(self, cutoff: float, pivots: int) -> Solution:
        """HiGHS may stop early at the cutoff. Like any verdict, that counts only if proven."""
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff + 1e-9)
        highs.setOptionValue("simplex_iteration_limit", pivots)
        highs.run()
        status, self._solution = highs.getModelStatus(), highs.getSolution()
        if status == _Status.kInfeasible:
            ray = np.abs(highs.getDualRay()[2])
            if ray.any() and self._proven(ray / ray.max(), 0 * self._costs) > 1e-12:
                return Solution(Outcome.INFEASIBLE, math.inf)
        elif status in (_Status.kOptimal, _Status.kObjectiveBound):
            bound = self._proven(np.maximum(self.row_prices(), 0.0), self._costs)
            if bound >= cutoff:
                return Solution(Outcome.CUT_OFF, bound)
            if status == _Status.kOptimal:
                return Solution(Outcome.SOLVED, bound)
        return Solution(Outcome.FAILED, -math.inf)

    def _proven(self, prices: Array, costs: Array) -> float:
        """The least of `costs @ x` by weak duality, which holds for any prices of 0 or more."""
        self._slopes = slopes = costs + prices @ self._rows[: len(prices)]
        return float(slopes @ np.where(slopes > 0, self.lower, self.upper) - prices @ self._bounds)

    def _add(self, cuts: Cuts) -> None:
        first = len(self._bounds)
        if self._add_rows(cuts.matrix, cuts.bound) and self._keep:
            parts = [[first + cuts.owner, terms, cuts.weight] for terms in (cuts.term, cuts.source)]
            self._parts = np.hstack([self._parts, *map(np.array, parts)])

    def term_prices(self) -> Array:
        """How fast the objective rises with the logarithm of each term. It needs `keep`."""
        (rows, terms), weights = self._parts[:2].astype(int), self._parts[2]
        prices = self.row_prices()
        prices = np.pad(prices, (0, len(self._bounds) - len(prices)))  # cuts since the last solve
        return np.asarray(np.bincount(terms, prices[rows] * weights, len(self._shifts)), float)

    def shift_terms(self, shifts: Array) -> None:
        """Raise the logarithm of each term by this much over its own value. It needs `keep`."""
        change, self._shifts = shifts - self._shifts, shifts
        self.separator.constants += change
        (rows, terms), weights = self._parts[:2].astype(int), self._parts[2]
        moves = np.bincount(rows, change[terms] * weights, len(self._bounds))
        self._bounds -= moves
        for row in np.flatnonzero(moves).tolist():
            self._highs.changeRowBounds(row, -math.inf, self._bounds[row])

    def _add_rows(self, matrix: Array, bound: Array) -> bool:
        count, (row, column) = len(bound), matrix.nonzero()
        starts = np.searchsorted(row, np.arange(count)).astype(np.int32)
        entries = len(row), starts, column.astype(np.int32), matrix[row, column]
        if self._highs.addRows(count, np.full(count, -math.inf), bound, *entries) == _ERROR:
            self.refused += count
            return False
        first = len(self._bounds)
        if first + count > len(self._rows):
            self._rows = np.resize(self._rows, (2 * (first + count), len(self._all)))
        self._rows[first : first + count] = matrix
        self._bounds = np.concatenate([self._bounds, bound])
        self._serials = np.concatenate([self._serials, self._made + np.arange(count)])
        self._made += count
        self._last_used = np.concatenate([self._last_used, np.full(count, self._solves)])
        return True

    def mark(self) -> Mark:
        return Mark(self._highs.getBasis(), self._serials, self._solves)

    def resume(self, mark: Mark) -> None:
        """Start the next solve from there, unless one of its tight cuts has been dropped."""
        if mark.solves == self._solves or not len(mark.serials):
            return
        statuses = mark.basis.row_status
        kept = np.searchsorted(self._serials, mark.serials[-1], "right")
        if kept < len(statuses):
            is_kept = np.isin(mark.serials, self._serials[:kept], assume_unique=True)
            if any(statuses[row] != _BASIC for row in np.flatnonzero(~is_kept).tolist()):
                return
            statuses = list(itertools.compress(statuses, is_kept.tolist()))
        mark.basis.row_status = statuses + [_BASIC] * (len(self._serials) - kept)
        self._highs.setBasis(mark.basis)

    def reduced_costs(self) -> Array:
        """How fast the last bound rises with each column."""
        return self._slopes

    def row_prices(self) -> Array:
        """How fast the objective falls as each row's bound rises."""
        return -np.array(self._solution.row_dual)

    def drop_idle_cuts(self) -> None:
        """After a solve: forget cuts that have long been slack, which keeps each solve quick."""
        activity = np.array(self._solution.row_value)
        tight = np.flatnonzero(activity > self._bounds[: len(activity)] - 1e-7)
        self._last_used[tight] = np.maximum(self._last_used[tight], self._solves)
        idle = self._last_used < self._solves - _IDLE_SOLVES
        if np.count_nonzero(idle) > 10 + len(idle) // 5:
            rows = np.flatnonzero(idle).astype(np.int32)
            self._highs.deleteRows(len(rows), rows)
            self._bounds, self._last_used = self._bounds[~idle], self._last_used[~idle]
            self._serials = self._serials[~idle]
            self._rows[: len(self._bounds)] = self._rows[: len(idle)][~idle]
