"""What both printers show of a program's curves, by family.

A variable with a curve has the key of its argument, in the argument's own family.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mbpd_dsl.common.text import rounded
from mbpd_dsl.export.logarithms import EXTREMES, Rewriter
from mbpd_dsl.model.cost_curve import Expression, applied
from mbpd_dsl.program.algebra import Unknowns
from mbpd_dsl.program.curves import Excess, Graph, Listed
from mbpd_dsl.program.form import Program
from mbpd_dsl.program.keys import Key

Families = tuple[Unknowns, Unknowns]
"""That of the variables with a curve, and that of their arguments."""


class Extreme(NamedTuple):
    """A `min` or a `max`, which becomes a variable from `low` to `high`. A binary picks the part
    that it equals, and no other part is further from it than its `big_m`."""

    formula: Expression
    low: float
    high: float
    big_m: tuple[float, ...]


class LogCurve(NamedTuple):
    """The logarithm of a `Graph`, with its `extremes` from the inside out, and the user's text."""

    formula: Expression
    extremes: tuple[Extreme, ...]
    written: tuple[str, ...]


class Curves:
    """A list of one value needs no rule, since its variable's range is that value."""

    def __init__(self, program: Program) -> None:
        self.excesses: dict[Families, float] = {}
        self.lists: dict[Families, dict[Key, tuple[float, ...]]] = {}
        self.graphs: dict[Families, dict[Key, LogCurve]] = {}
        owners = {n: (u, key) for u in program.unknowns.values() for key, n in u.entries.items()}
        for n, (family, key) in owners.items():
            if (curve := program.variables[n].curve) is None:
                continue
            argument, argument_key = owners[curve.argument]
            assert key == argument_key
            match curve:
                case Excess():
                    self.excesses[family, argument] = curve.less
                case Listed() if len(curve.values) > 1:
                    values = tuple(float(f"{math.exp(value):.13g}") for value in curve.values)
                    self.lists.setdefault((family, argument), {})[key] = values
                case Graph():
                    self.graphs.setdefault((family, argument), {})[key] = floor_of(curve)

    @property
    def warning(self) -> str:
        """Why the model is not convex; nothing where it is."""
        if self.excesses:
            return "Whole batches make it nonconvex"
        return "Cost curves can make it nonconvex" if self.graphs else ""

    @property
    def has_extremes(self) -> bool:
        return any(floor.extremes for own in self.graphs.values() for floor in own.values())


def floor_of(graph: Graph) -> LogCurve:
    rewriter = Rewriter(graph.least, graph.greatest)
    formula = rewriter.logarithm(graph.curve.formula)
    extremes = tuple(_extreme(each, rewriter) for each in dict.fromkeys(_extremes(formula)))
    return LogCurve(formula, extremes, graph.curve.written)


def _extremes(formula: Expression) -> Iterator[Expression]:
    for part in formula.parts:
        yield from _extremes(part)
    if formula.operation in EXTREMES:
        yield formula


def _extreme(formula: Expression, rewriter: Rewriter) -> Extreme:
    low, high = rewriter.bounds(formula)
    gaps = (rewriter.bounds(applied("+", formula, applied("negative", p))) for p in formula.parts)
    big_m = tuple(rounded(max(map(abs, gap)), 3, up=True) for gap in gaps)
    return Extreme(formula, rounded(low, 3, up=False), rounded(high, 3, up=True), big_m)
