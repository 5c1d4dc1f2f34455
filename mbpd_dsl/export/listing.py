"""What both printers show of a program: its figures, variables and rules, by family."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from mbpd_dsl.common.python_text import number
from mbpd_dsl.export.log_curves import Curves
from mbpd_dsl.export.ranges import cost_ceiling, ranges
from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import IndexedMonomial, Parameter, Symbol, Unknowns, shared, widest
from mbpd_dsl.program.form import Family, Term, expand, log
from mbpd_dsl.program.keys import Key, picker
from mbpd_dsl.program.points import least_log
from mbpd_dsl.program.rules import program_of

_NEGLIGIBLE = 1e-10


class Summand(NamedTuple):
    """A monomial on the left of a family. It exists at `keys`: those of `driver` that are also in
    the tables of `conditions`. It is summed over the letters of `summed`."""

    monomial: IndexedMonomial
    keys: list[Key]
    driver: Symbol
    conditions: list[Parameter]
    summed: str


class Listing:
    """A program as both printers show it, without the terms and figures that bear on no optimum.

    Gates become big-Ms: a closed gate divides its term by so much that its rule holds, or, beside
    other terms, that it is negligible. `big_m` has those logarithms, by the term's own table.
    """

    def __init__(self, plant: Plant) -> None:
        self.fingerprint, plant = plant.fingerprint, in_use(plant)
        self.plant, self.program = plant, (program := program_of(plant))
        self.ceiling, self.has_design = cost_ceiling(plant, program)
        self.cost_unit = 10.0 ** max(math.floor(math.log10(self.ceiling)) - 2, -300)
        self._ranges = ranges(program, self.ceiling)
        self.unknowns = [
            u for u in program.unknowns.values() if program.objective not in u.entries.values()
        ]
        pairs = list(zip(program.variables, self._ranges, strict=True))
        self._low = [v.place(b if v.role == "gate" else a) for v, (a, b) in pairs]
        self._high = [v.place(b) for v, (_, b) in pairs]
        self._low[program.objective] = log(self.ceiling)
        self._used: dict[Parameter, set[Key]] = defaultdict(set)
        self._big_m: dict[Symbol, dict[Key, float]] = defaultdict(dict)
        families = dict.fromkeys(rule.family for rule in program.rules)
        sums = program.cost, program.hours, program.investment, program.running
        self.parts = {f: list(self._parts(f)) for f in (*families, *sums)}
        self.curves = Curves(program)
        self.tallies = program.tallies
        paying = {r.family for r in program.sides[0][program.objective]}
        self.rules = [family for family in families if self.parts[family] and family not in paying]
        self.big_m = {
            own: Parameter(
                f"{own.name}_big_m", own.index, f"big-M of the terms in {own.name}", entries
            )
            for own, entries in self._big_m.items()
        }
        self.tables = [
            replace(table, entries={key: v for key, v in table.entries.items() if key in used})
            for table, used in self._used.items()
            if used
        ]

    @property
    def letters(self) -> str:
        """The index letters that plants with decisions add, and that this one uses."""
        symbols: list[Symbol] = [*self.unknowns, *self.tables]
        return "".join(x for x in "oscr" if any(x in symbol.index for symbol in symbols))

    @property
    def splits_cost(self) -> bool:
        """Whether the cost is anything but the investment."""
        return self.program.cost.left != self.program.investment.left

    def ranges(self, unknowns: Unknowns) -> dict[Key, tuple[float, float]]:
        return {key: self._ranges[n] for key, n in unknowns.entries.items()}

    def choices(self, unknowns: Unknowns) -> dict[Key, tuple[float, ...]]:
        """Give the lists of values that some variables must pick from."""
        lists = {key: self.program.variables[n].values for key, n in unknowns.entries.items()}
        return {key: own for key, own in lists.items() if len(own) > 1 and not unknowns.gates}

    def is_whole(self, unknowns: Unknowns) -> bool:
        return any(self.program.variables[n].whole for n in unknowns.entries.values())

    def _parts(self, family: Family) -> Iterator[Summand]:
        for left, whole in zip(family.left.terms, family.monomials, strict=True):
            driver = widest(whole)
            index = driver.index
            terms = {key: term for key, term in expand(whole) if self._counts(family, term)}
            for base, _, powers in whole if terms else ():
                if isinstance(base, Parameter):
                    self._used[base].update(map(picker(base.index), terms))
                if isinstance(powers, Parameter):
                    letters = shared(powers, index)
                    met = set(map(picker(letters), terms))
                    self._used[powers].update(k for k in powers.entries if k.only(letters) in met)
            for key, term in terms.items():
                if term.gate is not None and family.right:
                    own, at = self._big_m[widest(left)], key.only(widest(left).index)
                    rule = family.sums[key.only(family.index)]
                    own[at] = max(own.get(at, 0), self._relief(term, rule))
            if terms:
                tables = dict.fromkeys(f.base for f in whole if isinstance(f.base, Parameter))
                others = [table for table in tables if table.index and table is not driver]
                yield Summand(left, list(terms), driver, others, index.removeprefix(family.index))

    def _counts(self, family: Family, term: Term) -> bool:
        is_open = term.gate is None or self._ranges[term.gate][1]
        return family.links or bool(is_open and self.program.gone.isdisjoint(term.slopes))

    def _relief(self, term: Term, rule: list[Term]) -> float:
        assert term.gate is not None
        if self._ranges[term.gate][0]:
            return 0
        alone = all(other.gate == term.gate for other in rule)
        is_cost = self.program.objective in term.slopes
        share = 1 / len(rule) if alone and not is_cost else _NEGLIGIBLE
        # With its own gate closed, a variable can rest at its least value.
        gates = {n: self.program.variables[n].gate for n in term.slopes}
        high: Any = {n: (self._low if gates[n] == term.gate else self._high)[n] for n in gates}
        greatest = least_log(term._replace(gate=None), high, self._low)
        return math.ceil(100 * (greatest - log(share))) / 100

    def logarithm(
        self,
        monomial: IndexedMonomial,
        name: Callable[[Symbol], str],
        add_up: Callable[[Parameter, str, str], str],
    ) -> list[str]:
        """Write the summands of a monomial's logarithm. A printer says how to `name` a symbol
        with its subscripts, and how to `add_up` a formula over a table's further letters."""
        summands, index = [], widest(monomial).index if monomial else ""
        for base, power, exponent in sorted(monomial, key=lambda f: isinstance(f.base, Unknowns)):
            text = f"log({name(base)})" if isinstance(base, Parameter) else name(base)
            if isinstance(base, Unknowns) and base.gates:
                text, power = f"{name(self.big_m[widest(monomial)])} * (1 - {text})", -1
            elif isinstance(exponent, Parameter) and not self._used[exponent]:
                continue
            elif exponent:
                text = f"{name(exponent)} * {text}"
                if isinstance(exponent, Parameter):
                    more = exponent.index.removeprefix(shared(exponent, index))
                    text = add_up(exponent, more, text) if more else text
            scale = "" if abs(power) == 1 else f"{number(abs(power))} * "
            summands.append(f"{'+' if power > 0 else '-'} {scale}{text}")
        return [summands[0].removeprefix("+ "), *summands[1:]] if summands else ["0"]
