"""A program in the writing: what a rule file declares its figures, variables and rules with."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Self

from mbpd_dsl.program.algebra import ONE, IndexedSum, Namer, Parameter, Unknowns
from mbpd_dsl.program.following import sources_of
from mbpd_dsl.program.form import Family, Kind, Part, Program, Rule, Term, Variable
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.tallies import Tally

PAYS = "pays"
"""The name of the rule that adds up the cost."""
NO_COST = 1e-150
"""A cost below this is 0, to a float's precision."""


class Draft:
    """Collects what the rule files declare, in any order, and makes a `Program` of it.

    Each declaration reads "name[index]: meaning", and is printed in the exports. No two names may
    be alike. The letter that is `unused` is left out of every index.
    """

    def __init__(self, unused: str = "") -> None:
        self._unused = unused
        self.variables: list[Variable] = []
        self.declared: dict[str, Unknowns] = {}
        self.parts: list[Part] = []
        self._tallies: list[Tally] = []
        self._families: list[Family] = []
        self._quantities: dict[str, list[Family]] = {}
        self._shared: dict[Any, IndexedSum] = {}

    def parameter(
        self, text: str, entries: Mapping[Key, float], figure: Namer | None = None
    ) -> IndexedSum:
        """Declare figures. Entries of 0 are left out, and with them the terms that they are in."""
        entries = {key: value for key, value in entries.items() if value}
        return IndexedSum.of(Parameter(*self._read(text), entries, figure))

    def powers(self, text: str, entries: Mapping[Key, float]) -> IndexedSum:
        return IndexedSum.of(Parameter(*self._read(text), entries))

    def unknowns(self, text: str, variables: Mapping[Key, Variable]) -> IndexedSum:
        """Declare variables. Any that follow from each other are settled in the order given."""
        numbers = {key: n for n, key in enumerate(variables, len(self.variables))}
        self.variables += variables.values()
        gates = any(variable.role == "gate" for variable in variables.values())
        family = Unknowns(*self._read(text), numbers, gates)
        return IndexedSum.of(self.declared.setdefault(family.name, family))

    def numbers(self, variables: IndexedSum) -> Mapping[Key, int]:
        return self.declared[variables.symbol.name].entries

    def shared(self, declare: Callable[[Self], IndexedSum]) -> IndexedSum:
        """Give a formula that several rule files use. The first to ask for it declares it."""
        if declare not in self._shared:
            self._shared[declare] = declare(self)
        return self._shared[declare]

    def require(
        self, text: str, sides: tuple[IndexedSum, IndexedSum], links: bool = False, use: str = ""
    ) -> None:
        """Add a family of rules. The exports need its letters to be the first of each term's.

        `use` names a quantity: the left side over the right, in the tightest rule of that name.
        """
        self._families.append(family := Family(*self._read(text), *sides, links))
        if use:
            self._quantities.setdefault(use, []).append(family)

    def tally(
        self, text: str, gates: IndexedSum, parent: IndexedSum = ONE, most: int | None = None
    ) -> None:
        """Require just one open gate, if the `parent` is open; or else `most` of them at most."""
        above = None if parent == ONE else self.declared[parent.symbol.name]
        self._tallies.append(
            Tally(*self._read(text), self.declared[gates.symbol.name], above, most)
        )

    def quantity(self, text: str, formula: IndexedSum) -> None:
        """Name a formula for the reports. It is summed over the letters that its index lacks."""
        family = Family(*self._read(text), formula)
        self._quantities[family.name] = [family]

    def add(
        self, kind: Kind, name: str, terms: IndexedSum, items: Mapping[Key, str] | None = None
    ) -> None:
        """Add a part to the hours, which go by product, or to the cost. Reports show its name."""
        self.parts.append(Part(kind, name, terms, items or {}))

    def total(self, *kinds: Kind) -> IndexedSum:
        """Add up the parts so far. Only the rules in `TOTALS` can be sure that those are all."""
        parts = (part.terms for kind in kinds for part in self.parts if part.kind == kind)
        return sum(parts, IndexedSum())

    def finish(self, links: bool) -> Program:
        cost = self.total("capital", "running")
        total = self.unknowns("total: the cost", {Key(): Variable(NO_COST, follows=True)})
        self.require(f"{PAYS}: The cost is that of all its parts.", cost <= total)
        families = [family for family in self._families if links or not family.links]
        lines: dict[Key, list[int]] = {}
        for key, n in self.declared["batch"].entries.items():
            lines.setdefault(key._replace(stage=None), []).append(n)
        rules = (Rule(f, *entry) for f in families for entry in f.sums.items())
        return Program(
            variables=tuple(self.variables),
            unknowns=self.declared,
            rules=(*rules, *(rule for tally in self._tallies for rule in _counting(tally))),
            objective=self.declared["total"].entries[Key()],
            lines={product: tuple(line) for product, line in lines.items()},
            cost=Family("cost", "", "The cost of the plant.", cost),
            hours=Family("hours", "i", "The hours of a product.", self.total("hours")),
            investment=Family(
                "investment", "", "The price of the equipment.", self.total("investment")
            ),
            running=Family("running", "", "The cost of running the plant.", self.total("running")),
            parts=tuple(self.parts),
            quantities=self._quantities,
            sources=sources_of(self.variables, self.declared, families),
            tallies=tuple(self._tallies),
            gate_groups=tuple(group for tally in self._tallies for group in tally.groups.values()),
        )

    def _read(self, declaration: str) -> tuple[str, str, str]:
        head, meaning = declaration.split(": ", 1)
        name, _, index = head.removesuffix("]").partition("[")
        return name, index.replace(self._unused, ""), meaning


def _counting(tally: Tally) -> Iterator[Rule]:
    """Write a tally as rules. Gates stand for themselves in a term's logarithm, and so add up."""
    family = Family(tally.name, "", tally.meaning, IndexedSum())
    for key, (gates, parent, most) in tally.groups.items():
        for sign in (1, -1) if most is None else (1,):
            slopes = dict.fromkeys(gates, sign) | ({} if parent is None else {parent: -sign})
            limit = (parent is None) if most is None else most
            yield Rule(family, key._replace(requirement=tally.name), [Term(-sign * limit, slopes)])
