"""A reduced program as the columns and terms of an LP. No bound is invented, beyond a float's."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from mbpd_dsl.exact.staircases import staircases
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.curves import Graph
from mbpd_dsl.program.eliminate import BatchTerm, Reduced
from mbpd_dsl.program.form import LOG_LEAST_BATCH, Point, Rule, Term
from mbpd_dsl.program.points import settle
from mbpd_dsl.program.tallies import GateGroup

REACH = 750.0
"""No column goes further from 0, since no float does."""
_LONG = 4


class Discrete(NamedTuple):
    """A column that must take one of `values`, which rise; with a `gate`, once that is open.

    Between its two values, one that is `whole` takes any whole number, and one that is
    `continuous` any number at all: it is split only to close in on a curve.
    """

    column: int
    values: tuple[float, ...]
    role: str
    stage: int
    gate: int | None
    whole: bool = False
    continuous: bool = False
    is_structure: bool = False
    parts: tuple[int, ...] = ()
    """The columns that it is the sum of, if it only follows from other choices."""


class Layout:
    """`numbers` has the variable of each column, and `column` the reverse. Three kinds are added.

    `margin` is in every curved rule. Raising it moves the optimum inside the feasible set.
    Each gate has a *release*, which is in the gate's terms, and is free until the gate is open:
    so their cuts hold at every node, with no big-M.
    Counts that multiply the cost of an item of limited size have a column for their product. At
    that size the LP can trade one count for another at no cost, so a split on either gains little.
    """

    def __init__(self, reduced: Reduced) -> None:
        self.reduced, self.program = reduced, (program := reduced.program)
        self.shape = len(reduced.lines), len(program.numbers("in_phase"))
        variables, (low, high) = program.variables, program.box
        terms = [term for _, terms in reduced.rules for term, _ in terms]
        terms += [term for term, _ in (*reduced.sources, *reduced.rests.values())]
        used = {n for term in terms for n in (*term.slopes, term.gate) if n is not None}
        used |= {n for n, v in enumerate(variables) if len(v.values) > 1}
        used |= {curve.argument for n in used if (curve := variables[n].curve)}
        used |= {n for group in program.gate_groups for n in group.gates}
        used |= {group.parent for group in program.gate_groups if group.parent is not None}
        used |= {program.objective, *(link.gate for link in reduced.links)}
        self.numbers = sorted(used, key=lambda n: (variables[n].stage, n))
        self.column = column = {n: c for c, n in enumerate(self.numbers)}
        self.objective, self.margin = column[program.objective], len(column)
        gates = [column[n] for n in self.numbers if variables[n].role == "gate"]
        self.releases = {gate: c for c, gate in enumerate(gates, self.margin + 1)}
        self.lower, self.upper = (
            [min(max(ends[n], -REACH), REACH) for n in self.numbers] + [0.0] * (1 + len(gates))
            for ends in (low, high)
        )
        gated: dict[int | None, int] = {self.numbers[gate]: gate for gate in gates}
        self.groups = [
            GateGroup(tuple(column[n] for n in own), gated.get(parent), most)
            for own, parent, most in program.gate_groups
        ]
        parents = {c: group.parent for group in self.groups for c in group.gates}
        self.choices = []
        for n, c in column.items():
            if len((v := variables[n]).values) > 1:
                values, gate = tuple(map(v.place, v.values)), parents.get(c, gated.get(v.gate))
                choice = Discrete(c, values, v.role, v.stage, gate, is_structure=v.is_structure)
                self.choices.append(choice)
        self.choices += [
            Discrete(c, (self.lower[c], self.upper[c]), v.role, v.stage, None, whole=True)
            for n, c in column.items()
            if (v := variables[n]).whole and v.low < v.high
        ]
        self.curves = {
            c: curve._replace(argument=column[curve.argument])
            for n, c in column.items()
            if (curve := variables[n].curve)
        }
        """By the column that each is a floor under."""
        self.choices += [
            Discrete(c, (self.lower[c], self.upper[c]), "amount", -1, None, continuous=True)
            for c in (curve.argument for curve in self.curves.values() if isinstance(curve, Graph))
            if self.lower[c] < self.upper[c]
        ]
        self.links = [link._replace(gate=column[link.gate]) for link in reduced.links]
        self.sources = [
            (self._term(term, n in reduced.rests), place)
            for n, (term, place) in enumerate(reduced.sources)
        ]
        self.rests = {n: (self._term(t, False), power) for n, (t, power) in reduced.rests.items()}
        self.rules: list[list[BatchTerm]] = []
        self.sums: list[list[BatchTerm]] = []
        """Long rules. Each of their terms gets cuts of its own, which then converge faster."""
        for rule, own in reduced.rules:
            self._add(rule, _merged(own) if len(own) > 2 else own)
        counts = {c.column: c.values for c in self.choices if c.role == "count"}
        self.staircases = staircases(self.sums, self.objective, counts, self._greatest)
        for parts, stairs in {s.counts: s for s in self.staircases if len(s.counts) > 1}.items():
            stage = variables[self.numbers[parts[0]]].stage
            product = Discrete(len(self.lower), stairs.steps, "amount", stage, None, parts=parts)
            self.choices.append(product)
            self.lower.append(stairs.steps[0])
            self.upper.append(stairs.steps[-1])

    def __getstate__(self) -> dict[str, object]:
        """For a worker, which only bounds: without the program and the names of the figures."""
        state = {k: v for k, v in vars(self).items() if k not in ("program", "reduced")}
        for name in ("rules", "sums"):
            state[name] = [_unnamed(terms) for terms in state[name]]
        rests = dict(zip(self.rests, _unnamed(self.rests.values()), strict=True))
        return state | {"sources": _unnamed(self.sources), "rests": rests}

    def _greatest(self, column: int, slope: float) -> float:
        """Of `slope` times a column."""
        end = self.upper[column] if slope > 0 else self.lower[column]
        return slope * end if abs(end) < REACH else math.inf

    def _add(self, rule: Rule | None, terms: list[BatchTerm]) -> None:
        is_sum = len(terms) > _LONG or bool(rule and rule.key.is_plant_wide)
        curved = (is_sum or len(terms) > 1) and self.program.objective not in terms[0][0].slopes
        if curved and rule and not rule.key.is_plant_wide:
            # Lists alone may meet a rule exactly, and leave no room.
            free = (not self.program.variables[n].values for t, _ in terms for n in t.slopes)
            curved = any(free) or any(place for _, place in terms)
        placed = [(self._term(term, curved), place) for term, place in terms]
        (self.sums if is_sum else self.rules).append(placed)

    def _term(self, term: Term, curved: bool) -> Term:
        slopes = {self.column[n]: slope for n, slope in term.slopes.items()}
        if curved:
            slopes[self.margin] = 1
        if term.gate is None:
            return Term(term.constant, slopes, None, term.figures)
        gate = self.column[term.gate]
        return Term(term.constant, {**slopes, self.releases[gate]: -1}, gate, term.figures)

    def choices_at(self, point: Point) -> list[float]:
        return [sum(point[self.numbers[c]] for c in k.parts or (k.column,)) for k in self.choices]

    def point(self, x: Sequence[float], batches: Sequence[Sequence[float]]) -> Point:
        """The LP's point with its least batches, and all that follows from them.

        A variable that is held at 0, which no column can reach, is 0 again. So is a floor.
        """
        point, high = list(self.program.box[0]), self.program.box[1]
        for n, value in zip(self.numbers, x, strict=False):
            point[n] = min(value, high[n]) if n <= self.program.objective else -math.inf
        for line, row in zip(self.reduced.lines, batches, strict=True):
            for n, batch in zip(line, row, strict=True):
                point[n] = max(batch, LOG_LEAST_BATCH)
        settle(self.program, point)
        return point


def _unnamed(terms: Iterable[tuple[Term, Any]]) -> list[tuple[Term, Any]]:
    return [(term._replace(figures=dict), more) for term, more in terms]


def _merged(terms: list[BatchTerm]) -> list[BatchTerm]:
    """Terms that differ only by a constant become one, such as the fixed times along a line."""
    alike: dict[object, list[BatchTerm]] = {}
    for term, place in terms:
        alike.setdefault((*term.slopes.items(), term.gate, place), []).append((term, place))
    return [(_sum([term for term, _ in own]), own[0][1]) for own in alike.values()]


def _sum(terms: list[Term]) -> Term:
    if len(terms) == 1:
        return terms[0]
    top = max(term.constant for term in terms)
    constant = top + math.log(sum(math.exp(term.constant - top) for term in terms))

    def figures() -> dict[Figure, float]:
        slopes: dict[Figure, float] = defaultdict(float)
        for term in terms:
            for figure, slope in term.figures().items():
                slopes[figure] += slope * math.exp(term.constant - constant)
        return slopes

    return terms[0]._replace(constant=constant, figures=figures)
