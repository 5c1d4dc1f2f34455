"""A SCIP model in which every figure is a logarithm, so that no unit or scale matters.

A gate is a binary variable, or None for one that is always open. A rule behind a closed gate does
not hold. Gates are SCIP's indicator constraints, which need no bounds to be worked out.
"""

import math

import pyscipopt
from pyscipopt import Expr, quicksum

REACH = 200
"""No logarithm goes further from 0."""
NEGLIGIBLE = -23
"""The logarithm of the least share that a term takes of its sum."""


class Logarithms:
    def __init__(self):
        self.scip = pyscipopt.Model()
        self.scip.hideOutput()

    def between(self, low=0, high=math.inf):
        """The logarithm of a figure in this range."""
        low = math.log(low) if low else -REACH
        return self.scip.addVar(lb=low, ub=max(low, min(math.log(high), REACH)))

    def binary(self):
        return self.scip.addVar(vtype="B")

    def one_of(self, keys, gate=None):
        """A gate for each key. One is open if `gate` is, and none if it is not."""
        picks = {key: self.binary() for key in keys}
        self.scip.addCons(quicksum(picks.values()) == (1 if gate is None else gate))
        return picks

    def picked(self, pairs):
        """The logarithm of the value whose gate is open, from pairs of a value and a gate."""
        return quicksum(math.log(value) * gate for value, gate in pairs)

    def within(self, values):
        """The logarithm of a value from a range or a list."""
        if isinstance(values, list):
            return self.picked(self.one_of(values).items())
        return self.between(*values)

    def holds(self, excess, gate=None):
        """A linear expression is at most 0."""
        if gate is None:
            self.scip.addCons(Expr() + excess <= 0)
        else:
            self.scip.addConsIndicator(Expr() + excess <= 0, gate)

    def equal(self, one, other, gate=None):
        self.holds(one - other, gate)
        self.holds(other - one, gate)

    def at_most(self, logs, limit, gate=None):
        """The figures of these logarithms add up to no more than that of `limit`."""
        self.sum_at_most([(x, gate) for x in logs], limit)

    def sum_at_most(self, terms, limit):
        """As `at_most`, for pairs of a logarithm and a gate of its own."""
        if len(terms) == 1:
            self.holds(terms[0][0] - limit, terms[0][1])
        elif terms:
            shares = [self.scip.addVar(lb=NEGLIGIBLE, ub=0) for _ in terms]
            for (x, gate), share in zip(terms, shares, strict=True):
                self.holds(x - limit - share, gate)
            self.scip.addCons(quicksum(map(pyscipopt.exp, shares)) <= 1)

    def is_open(self, gate):
        return gate is None or self.scip.getVal(gate) > 0.5

    def value(self, logarithm):
        return float(f"{math.exp(self.scip.getVal(Expr() + logarithm)):.12g}")

    def total(self, terms):
        return sum(self.value(x) for x, gate in terms if self.is_open(gate))
