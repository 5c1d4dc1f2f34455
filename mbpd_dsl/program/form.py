"""A geometric program with discrete choices and gates.

It is convex in logarithms, so terms, bounds and points are logarithms throughout; only a gate
stands for itself. A value of 0 is minus infinity.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import repeat
from types import MethodType
from typing import Literal, NamedTuple

from mbpd_dsl.model.plant import LEAST_BATCH
from mbpd_dsl.program.algebra import (
    Figure,
    IndexedMonomial,
    IndexedSum,
    Key,
    Parameter,
    Unknowns,
    picker,
    shared,
    widest,
)
from mbpd_dsl.program.curves import Curve, snapped
from mbpd_dsl.program.tallies import GateGroup, Tally

Point = list[float]
"""A value for each variable, by its number."""

WORKABLE = 690.0
"""A design stays within 1e-300..1e300, where floats can still be computed with."""
LOG_LEAST_BATCH = math.log(LEAST_BATCH)


def log(value: float) -> float:
    return math.log(value) if value else -math.inf


def exp(value: float) -> float:
    return math.inf if value > 709.78 else math.exp(value)


class Variable(NamedTuple):
    """It runs from `low` to `high`, in the user's units; with `values`, through those alone, and
    if it is `whole`, through the whole numbers.

    Gates and counts are a design's structure. A variable that `follows` is best at the least value
    that its rules and its `curve` allow; of gates that follow, the first whose rules hold is best.
    One with a `gate` is only in terms that need that gate open. `stage` tells a search which
    choices are neighbours. `limits` names `low` and `high`, and `held` the chosen value. `marks`
    are further values that are worth stating exactly.
    """

    low: float = 0.0
    high: float = math.inf
    values: tuple[float, ...] = ()
    role: Literal["gate", "count", "amount"] = "amount"
    follows: bool = False
    gate: int | None = None
    stage: int = -1
    limits: tuple[Figure | None, Figure | None] = (None, None)
    held: Figure | None = None
    whole: bool = False
    curve: Curve | None = None
    marks: tuple[float, ...] = ()

    @property
    def is_structure(self) -> bool:
        return self.role != "amount" and not self.follows

    def place(self, value: float) -> float:
        """A value as a point has it."""
        return value if self.role == "gate" else log(value)

    def value(self, place: float) -> float:
        """The other way. Within rounding of a limit or a listed value, it is just that."""
        value = place if self.role == "gate" else exp(place)
        if self.whole and value < math.inf:
            return round(value)
        return snapped(value, self.values or (self.low, self.high, *self.marks))


class Term(NamedTuple):
    """`exp(constant + sum(slope * variable))` where its gate is open, and else 0.

    `figures` gives the slope of that logarithm in the logarithm of each figure that enters it.
    """

    constant: float
    slopes: Mapping[int, float]
    gate: int | None = None
    figures: Callable[[], Mapping[Figure, float]] = dict


@dataclass(frozen=True, eq=False)
class Family:
    """`left <= right` for each key of `index`, with the left summed over its other letters.

    With no `right`, it is just those sums. `links` marks rules that only keep the ratio between
    neighbours in a line within bounds.
    """

    name: str
    index: str
    meaning: str
    left: IndexedSum
    right: IndexedSum | None = None
    links: bool = False

    @property
    def monomials(self) -> tuple[IndexedMonomial, ...]:
        """Those that add up to at most 1."""
        return (self.left / self.right if self.right else self.left).terms

    @cached_property
    def sums(self) -> dict[Key, list[Term]]:
        sums: dict[Key, list[Term]] = {}
        for monomial in self.monomials:
            for key, term in expand(monomial):
                sums.setdefault(key[: len(self.index)], []).append(term)
        return sums


class Rule(NamedTuple):
    """Its terms add up to at most 1."""

    family: Family
    key: Key
    terms: list[Term]


class Dropped(NamedTuple):
    """Variables that a pass took out, with the rules that now decide their common value."""

    variables: tuple[int, ...]
    rules: list[Rule]
    vanishes: bool


@dataclass(frozen=True, eq=False)
class Program:
    """Minimize the variable `objective`, subject to the rules.

    `lines` has each product's batches, stage by stage. `cost`, `investment`, `running` and `hours`
    are sums that a design states; the last by product. The `tallies` come to the `gate_groups`,
    and are among the `rules` too. The stages that are `unbuilt` are in no rule; their counts stand
    at 1, since 0 has no logarithm.
    """

    variables: tuple[Variable, ...]
    unknowns: Mapping[str, Unknowns]
    rules: tuple[Rule, ...]
    objective: int
    lines: tuple[tuple[int, ...], ...]
    cost: Family
    hours: Family
    investment: Family
    running: Family
    dropped: tuple[Dropped, ...] = ()
    tallies: tuple[Tally, ...] = ()
    gate_groups: tuple[GateGroup, ...] = ()
    unbuilt: tuple[str, ...] = ()

    @cached_property
    def gated(self) -> dict[int, list[Rule]]:
        """For each gate that follows, its rules on the variables that were declared before it."""
        found: dict[int, list[Rule]] = {n: [] for group in self.gate_groups for n in group.gates}
        for rule in self.rules if found else ():
            gate = rule.terms[0].gate
            if gate in found and all(n < gate for term in rule.terms for n in term.slopes):
                found[gate].append(rule)
        return found

    @cached_property
    def box(self) -> tuple[Point, Point]:
        """The lower and the upper bounds."""
        return [v.place(v.low) for v in self.variables], [v.place(v.high) for v in self.variables]

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """For each variable, those that it cannot go far without: its line, or itself alone."""
        lined = {n: line for line in self.lines for n in line}
        return [lined.get(n, (n,)) for n in range(len(self.variables))]

    @cached_property
    def sides(self) -> tuple[list[list[Rule]], list[list[Rule]]]:
        """For each variable, the rules that press it up, and those that press it down. Links do
        neither."""
        up: list[list[Rule]] = [[] for _ in self.variables]
        down: list[list[Rule]] = [[] for _ in self.variables]
        for rule in self.rules:
            for term in () if rule.family.links else rule.terms:
                for n, slope in term.slopes.items():
                    found = up[n] if slope < 0 else down[n]
                    if not found or found[-1] is not rule:
                        found.append(rule)
        return up, down

    @cached_property
    def gone(self) -> set[int]:
        return {n for each in self.dropped for n in each.variables}

    def rules_without(self, gone: Callable[[Term], bool]) -> tuple[Rule, ...]:
        rules = (Rule(f, key, [t for t in terms if not gone(t)]) for f, key, terms in self.rules)
        return tuple(rule for rule in rules if rule.terms)

    def numbers(self, name: str) -> Mapping[Key, int]:
        """Empty where the plant has no use for that family."""
        return self.unknowns[name].entries if name in self.unknowns else {}

    def after(self, name: str) -> range:
        """The variables that were declared after a family, and so may follow from it."""
        return range(max(self.numbers(name).values()) + 1, len(self.variables))


def expand(monomial: IndexedMonomial) -> Iterator[tuple[Key, Term]]:
    """Each term of an indexed monomial, with its key."""
    driver = widest(monomial)
    index, keys = driver.index, list(driver.entries)
    for table in (
        f.base for f in monomial if isinstance(f.base, Parameter) and f.base is not driver
    ):
        own = picker(index, table.index)
        keys = [key for key in keys if own(key) in table.entries]
    constants, gates = [0.0] * len(keys), list[int | None]([None] * len(keys))
    slopes: dict[Key, dict[int, float]] = {key: {} for key in keys}
    for base, power, exponent in monomial:
        if isinstance(exponent, Parameter):
            own, letters = picker(exponent.index, base.index), shared(exponent, index)
            raised: dict[Key, list[dict[int, float]]] = {}
            for at, found in zip(map(picker(index, letters), keys), slopes.values(), strict=True):
                raised.setdefault(at, []).append(found)
            for key, value in exponent.entries.items():
                for found in raised.get(key[: len(letters)], ()):
                    _raise(found, int(base.entries[own(key)]), power * value)
            continue
        owns = map(picker(index, base.index), keys)
        if isinstance(base, Parameter):
            logs = [power * math.log(base.entries[own]) for own in owns]
            if exponent:
                gate = picker(index, exponent.index)
                for key, value in zip(keys, logs, strict=True):
                    slopes[key][exponent.entries[gate(key)]] = value
            else:
                constants = [a + b for a, b in zip(constants, logs, strict=True)]
        elif base.gates:
            gates = [base.entries[own] for own in owns]
        else:
            for found, at in zip(slopes.values(), owns, strict=True):
                _raise(found, base.entries[at], power)
    figures = map(MethodType, repeat(partial(_figures, monomial, index)), keys)  # a cheap partial
    return zip(keys, map(Term, constants, slopes.values(), gates, figures), strict=True)


def _raise(slopes: dict[int, float], n: int, power: float) -> None:
    if total := slopes.pop(n, 0) + power:
        slopes[n] = total


def _figures(monomial: IndexedMonomial, index: str, key: Key) -> dict[Figure, float]:
    return {
        figure: power
        for base, power, _ in monomial
        if isinstance(base, Parameter) and base.figure
        if (figure := base.figure(*picker(index, base.index)(key)))
    }
