"""A program in the writing: what a rule file declares its figures, variables and rules with."""

from collections.abc import Iterator, Mapping
from typing import Any

from mbpd_dsl.program.algebra import ONE, Entries, IndexedSum, Namer, Parameter, Unknowns
from mbpd_dsl.program.curves import Excess
from mbpd_dsl.program.form import Family, Program, Rule, Term, Variable
from mbpd_dsl.program.tallies import Tally

PAYS = "pays"
"""The name of the rule that adds up the cost."""
NO_COST = 1e-150
"""A cost below this is 0, to a float's precision."""
NEXT_TO_NONE = 1e-12
"""Stands for a count of 0, which has no logarithm."""


class Draft:
    """Rule files add their terms to `cost`, and to `hours`, which go by product.

    `investment` and `running` are parts of the cost that a design states.

    Each declaration reads "name[index]: meaning", and is printed in the exports. No two names may
    be alike. The letter that is `unused` is left out of every index.
    """

    def __init__(self, unused: str = "") -> None:
        self._unused = unused
        self._tallies: list[Tally] = []
        self.cost = self.hours = self.investment = self.running = IndexedSum()
        self.variables: list[Variable] = []
        self.declared: dict[str, Unknowns] = {}
        self._families: list[Family] = []

    def parameter(self, text: str, entries: Entries, figure: Namer | None = None) -> IndexedSum:
        """Entries of 0 are left out, and with them the terms that they would multiply."""
        entries = {key: value for key, value in entries.items() if value}
        return IndexedSum.of(Parameter(*self._read(text), entries, figure))

    def powers(self, text: str, entries: Entries) -> IndexedSum:
        return IndexedSum.of(Parameter(*self._read(text), entries))

    def unknowns(self, text: str, variables: Mapping[Any, Variable]) -> IndexedSum:
        """A variable that follows others must be declared after them."""
        numbers = {key: n for n, key in enumerate(variables, len(self.variables))}
        self.variables += variables.values()
        gates = any(variable.role == "gate" for variable in variables.values())
        family = Unknowns(*self._read(text), numbers, gates)
        return IndexedSum.of(self.declared.setdefault(family.name, family))

    def excess(self, text: str, of: IndexedSum, less: float) -> IndexedSum:
        """Variables that are at least those of another family, less a number."""
        least = Variable(NEXT_TO_NONE, follows=True)
        curves = {key: Excess(int(n), less) for key, n in of.symbol.entries.items()}
        return self.unknowns(text, {key: least._replace(curve=c) for key, c in curves.items()})

    def require(self, text: str, sides: tuple[IndexedSum, IndexedSum], links: bool = False) -> None:
        """The letters of its index must be the first of each term's."""
        self._families.append(Family(*self._read(text), *sides, links))

    def tally(
        self, text: str, gates: IndexedSum, parent: IndexedSum = ONE, most: int | None = None
    ) -> None:
        """Just one of the gates is open, if the `parent` is; or else `most` of them at most."""
        above = None if parent == ONE else self.declared[parent.symbol.name]
        self._tallies.append(
            Tally(*self._read(text), self.declared[gates.symbol.name], above, most)
        )

    def finish(self, links: bool) -> Program:
        total = self.unknowns("total: the cost", {(): Variable(NO_COST, follows=True)})
        self.require(f"{PAYS}: The cost is that of all its parts.", self.cost <= total)
        families = [family for family in self._families if links or not family.links]
        lines: dict[str, list[int]] = {}
        for (product, _), n in self.declared["batch"].entries.items():
            lines.setdefault(product, []).append(n)
        rules = (Rule(f, *entry) for f in families for entry in f.sums.items())
        return Program(
            variables=tuple(self.variables),
            unknowns=self.declared,
            rules=(*rules, *(rule for tally in self._tallies for rule in _counting(tally))),
            objective=len(self.variables) - 1,
            lines=tuple(map(tuple, lines.values())),
            cost=Family("cost", "", "The cost of the plant.", self.cost),
            hours=Family("hours", "i", "The hours of a product.", self.hours),
            investment=Family("investment", "", "The price of the equipment.", self.investment),
            running=Family("running", "", "The cost of running the plant.", self.running),
            tallies=tuple(self._tallies),
            gate_groups=tuple(group for tally in self._tallies for group in tally.groups.values()),
        )

    def _read(self, declaration: str) -> tuple[str, str, str]:
        head, meaning = declaration.split(": ", 1)
        name, _, index = head.removesuffix("]").partition("[")
        return name, index.replace(self._unused, ""), meaning


def _counting(tally: Tally) -> Iterator[Rule]:
    """Gates stand for themselves in a term's logarithm, so there they add up."""
    family = Family(tally.name, "", tally.meaning, IndexedSum())
    for key, (gates, parent, most) in tally.groups.items():
        for sign in (1, -1) if most is None else (1,):
            slopes = dict.fromkeys(gates, sign) | ({} if parent is None else {parent: -sign})
            limit = (parent is None) if most is None else most
            yield Rule(family, key or ("all",), [Term(-sign * limit, slopes)])
