"""A geometric program with discrete choices and gates.

It is convex in logarithms, so terms, bounds and points are logarithms throughout; only a gate
stands for itself. A value of 0 is minus infinity.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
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
    Parameter,
    Unknowns,
    shared,
    widest,
)
from mbpd_dsl.program.curves import Curve, snapped
from mbpd_dsl.program.keys import Key, picker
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
    """One unknown, from `low` to `high` in the user's units. With `values` it takes those alone,
    and if it is `whole`, the whole numbers.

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
        """Turn a value into what a point holds for it."""
        return value if self.role == "gate" else log(value)

    def value(self, place: float) -> float:
        """Turn what a point holds into a value: a limit or a listed one, if within rounding."""
        value = place if self.role == "gate" else exp(place)
        if self.whole and value < math.inf:
            return round(value)
        return snapped(value, self.values or (self.low, self.high, *self.marks))


class Term(NamedTuple):
    """A term: `exp(constant + sum(slope * variable))` where its gate is open, and else 0.

    `figures` gives the slope of that logarithm in the logarithm of each figure that enters it.
    """

    constant: float
    slopes: Mapping[int, float]
    gate: int | None = None
    figures: Callable[[], Mapping[Figure, float]] = dict


@dataclass(frozen=True, eq=False)
class Family:
    """The rules `left <= right` for each key of `index`, the left summed over its other letters.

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
        """The terms of the left side over the right, which add up to at most 1."""
        return (self.left / self.right if self.right else self.left).terms

    @cached_property
    def sums(self) -> dict[Key, list[Term]]:
        sums: dict[Key, list[Term]] = {}
        own = picker(self.index)
        for monomial in self.monomials:
            for key, term in expand(monomial):
                sums.setdefault(own(key), []).append(term)
        return {Key(*key): terms for key, terms in sums.items()}


class Rule(NamedTuple):
    """One rule of a family: its terms add up to at most 1."""

    family: Family
    key: Key
    terms: list[Term]


Kind = Literal["hours", "investment", "capital", "running"]
"""What a part adds to. The cost is the capital, charged on the investment, plus the running."""


class Part(NamedTuple):
    """A named part of the hours or of the cost. Each term goes to the product, the stage and the
    item of its key; or to the one that `items` has for that key."""

    kind: Kind
    name: str
    terms: IndexedSum
    items: Mapping[Key, str]


class Dropped(NamedTuple):
    """Variables that a pass took out, with the rules that now decide their common value."""

    variables: tuple[int, ...]
    rules: list[Rule]
    vanishes: bool


@dataclass(frozen=True, eq=False)
class Program:
    """Minimize the variable `objective`, subject to the rules.

    `lines` has each product's batches, stage by stage. `cost`, `investment`, `running` and `hours`
    are the sums of the `parts`; the last by product. `quantities` are for the reports alone.
    `sources` has what each family of variables follows from. The `tallies` come to the
    `gate_groups`, and are among the `rules` too. The stages that are `unbuilt` are in no rule;
    their counts stand at 1, since 0 has no logarithm.
    """

    variables: tuple[Variable, ...]
    unknowns: Mapping[str, Unknowns]
    rules: tuple[Rule, ...]
    objective: int
    lines: Mapping[Key, tuple[int, ...]]
    cost: Family
    hours: Family
    investment: Family
    running: Family
    parts: tuple[Part, ...]
    quantities: Mapping[str, Sequence[Family]]
    sources: Mapping[str, set[str]]
    dropped: tuple[Dropped, ...] = ()
    tallies: tuple[Tally, ...] = ()
    gate_groups: tuple[GateGroup, ...] = ()
    unbuilt: tuple[str, ...] = ()

    @cached_property
    def gated(self) -> dict[int, list[Rule]]:
        """For each gate, the rules that decide it: those on no variable that it decides in turn."""
        found: dict[int, list[Rule]] = {n: [] for group in self.gate_groups for n in group.gates}
        for rule in self.rules if found else ():
            if (gate := rule.terms[0].gate) in found:
                used = (n for term in rule.terms for n in term.slopes)
                if all(n != self.objective and self.variables[n].gate != gate for n in used):
                    found[gate].append(rule)
        return found

    @cached_property
    def box(self) -> tuple[Point, Point]:
        """The lower and the upper bounds."""
        return [v.place(v.low) for v in self.variables], [v.place(v.high) for v in self.variables]

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """For each variable, those that it cannot go far without: its line, or itself alone."""
        lined = {n: line for line in self.lines.values() for n in line}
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
        """Give a family's variables by key; none where the plant has no use for it."""
        return self.unknowns[name].entries if name in self.unknowns else {}

    def number(self, name: str, **names: str | None) -> int:
        return self.numbers(name)[Key(**names)]

    @cached_property
    def followers(self) -> list[int]:
        """The variables that follow, each after its sources. The objective is last."""
        numbers = (n for name in self.sources for n in self.numbers(name).values())
        others = [n for n in numbers if self.variables[n].follows and n != self.objective]
        return [*others, self.objective]

    def following(self, *names: str) -> list[int]:
        """List the variables that follow from these families, however indirectly."""
        later = (name for name, own in self.sources.items() if not own.isdisjoint(names))
        return [n for name in later for n in self.numbers(name).values()]


def expand(monomial: IndexedMonomial) -> Iterator[tuple[Key, Term]]:
    """Give each term of an indexed monomial, with its key."""
    driver = widest(monomial)
    index, keys = driver.index, list(driver.entries)
    for table in (f.base for f in monomial if isinstance(f.base, Parameter)):
        if table is not driver:
            own = picker(table.index)
            keys = [key for key in keys if own(key) in table.entries]
    picked = {index: keys}

    def at(letters: str) -> list[Key]:
        if letters not in picked:
            picked[letters] = list(map(picker(letters), keys))
        return picked[letters]

    constants, gates = [0.0] * len(keys), list[int | None]([None] * len(keys))
    slopes: list[dict[int, float]] = [{} for _ in keys]
    for base, power, exponent in monomial:
        if isinstance(exponent, Parameter):
            letters, raised = shared(exponent, index), dict[Key, list[dict[int, float]]]()
            for key, found in zip(at(letters), slopes, strict=True):
                raised.setdefault(key, []).append(found)
            own, of_term = picker(base.index), picker(letters)
            for key, value in exponent.entries.items():
                for found in raised.get(of_term(key), ()):
                    _raise(found, int(base.entries[own(key)]), power * value)
        elif isinstance(base, Parameter):
            logs = [power * math.log(base.entries[key]) for key in at(base.index)]
            if exponent:
                for key, found, value in zip(at(exponent.index), slopes, logs, strict=True):
                    found[exponent.entries[key]] = value
            else:
                constants = [a + b for a, b in zip(constants, logs, strict=True)]
        elif base.gates:
            gates = [base.entries[key] for key in at(base.index)]
        else:
            for key, found in zip(at(base.index), slopes, strict=True):
                _raise(found, base.entries[key], power)
    figures = map(MethodType, repeat(partial(_figures, monomial)), keys)  # a cheap partial
    return zip(keys, map(Term, constants, slopes, gates, figures), strict=True)


def _raise(slopes: dict[int, float], n: int, power: float) -> None:
    if total := slopes.pop(n, 0) + power:
        slopes[n] = total


def _figures(monomial: IndexedMonomial, key: Key) -> dict[Figure, float]:
    return {
        figure: power
        for base, power, _ in monomial
        if isinstance(base, Parameter) and base.figure
        if (figure := base.figure(key.only(base.index)))
    }
