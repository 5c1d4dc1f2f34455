"""Evaluates at a design all that the rules name. Every report groups these figures."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from mbpd_dsl.model.decided import as_built
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import CostTerm, Count, Item, Limits, Plant, Stage
from mbpd_dsl.program.designs import point_of
from mbpd_dsl.program.form import Kind, Point, Program, Term, expand
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import total
from mbpd_dsl.program.rules import formulate
from mbpd_dsl.program.rules.campaigns import PRODUCTION


class Entry(NamedTuple):
    """One term of a `part` of the hours or of the cost, with the names that it goes to."""

    part: str
    product: str | None
    stage: str | None
    item: str | None
    value: float


class EvaluatedDesign:
    """A design, with the value of each quantity, and of each part of its hours and its cost.

    `plant` has all its options and choices, and `built` only the design's. The design need not be
    feasible, and the costs that it states are not read.
    """

    def __init__(self, plant: Plant, design: Design) -> None:
        self.plant, self.built, self.design = plant, as_built(plant, design), design
        self._program = formulate(_held(self.built, design), links=False)
        self._point = point_of(self._program, design)
        self._quantities: dict[str, dict[Key, float]] = {}
        self._entries: dict[Kind, list[Entry]] = {}

    def at(self, name: str, **names: Any) -> float:
        """Look up a quantity by the names of its index. It is 0 where it has no terms."""
        if name not in self._quantities:
            values = self._quantities[name] = {}
            for family in self._program.quantities.get(name, ()):
                for key, terms in family.sums.items():
                    values[key] = max(values.get(key, 0.0), _value(terms, self._point))
        return self._quantities[name].get(Key(**names), 0.0)

    def sums(self, kind: Kind, *names: str) -> defaultdict[Any, float]:
        """Add up the parts of one kind by some fields of an `Entry`: by one, or by a tuple."""
        found, group = defaultdict[Any, float](float), attrgetter(*names)
        for entry in self.entries(kind):
            found[group(entry)] += entry.value
        return found

    def total(self, kind: Kind) -> float:
        return sum((entry.value for entry in self.entries(kind)), 0.0)

    def entries(self, kind: Kind) -> list[Entry]:
        if kind not in self._entries:
            self._entries[kind] = [
                Entry(part.name, key.product, key.stage, part.items.get(key, key.item), value)
                for part in self._program.parts
                if part.kind == kind
                for monomial in part.terms.terms
                for key, term in expand(monomial)
                if (value := _value([term], self._as_stated))
            ]
        return self._entries[kind]

    @cached_property
    def downtime(self) -> dict[str, float]:
        """The hours in which nothing is made, by part: the changeovers, and any others."""
        return {part: h for part, h in self.sums("hours", "part").items() if part != PRODUCTION}

    @property
    def hours_needed(self) -> float:
        """The left side of the horizon's rule: the hours used, and the service level's reserve."""
        return self.design.hours_used + self.at("reserve")

    @cached_property
    def _as_stated(self) -> Point:
        """The point at the hours that the design states, which may be more than it needs."""
        point = list(self._point)
        for key, terms in self._program.hours.sums.items():
            needed = total(moving := [term for term in terms if term.slopes], self._point)
            more = self.design.products[key.product].hours - total(terms, self._point)
            if 0 < needed < math.inf and 1e-9 * needed < abs(more) and more > -needed:
                for n in {n for term in moving for n in term.slopes}:
                    point[n] += math.log1p(more / needed)
        return point


def fixed_hours(program: Program) -> dict[str, float]:
    """Add up each part of the hours that no design changes, by its name."""
    found = defaultdict[str, float](float)
    for part in (part for part in program.parts if part.kind == "hours"):
        for _, term in (pair for monomial in part.terms.terms for pair in expand(monomial)):
            if not term.slopes:
                found[part.name] += _value([term], [])
    return found


def _value(terms: list[Term], point: Point) -> float:
    """Add up terms, and keep a round figure round, whatever its logarithm did to the last digit."""
    short = float(f"{(value := total(terms, point)):.9g}")
    return short if math.isclose(short, value, rel_tol=2e-14) else value


def _held(built: Plant, design: Design) -> Plant:
    """Make the design's counts, and its sizes of what is owned, the only ones that are allowed.

    The ways in which owned units may serve are laid out for the limits, which a rated design may
    break. With these, they are always its own.
    """

    def held(stage: Stage) -> Stage:
        units = design.stages[stage.name]

        def item(old: Item) -> Item:
            size = design.tanks.get(stage.name) if old is stage.tank else units.sizes[old.name]
            if size is None or not old.owned:
                return old
            cost = (CostTerm(old.cost_at(size), 0.0),)
            return replace(old, size=Limits(size, size), cost=cost, curve=None, prices=())

        across, down = (Count(n, n) for n in (units.out_of_phase, units.in_phase))
        return replace(stage.with_items(item), out_of_phase=across, in_phase=down)

    stages = tuple(map(held, built.stages)) if built.is_revamp else built.stages
    return replace(built, stages=stages, choices=(), requirements=(), max_tanks=None)
