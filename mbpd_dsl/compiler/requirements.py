"""The code of the requirements: how far each is broken, and the moves that meet it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.choices import ChoiceCode
from mbpd_dsl.compiler.code import Assignments, Function
from mbpd_dsl.compiler.equations import separated
from mbpd_dsl.compiler.figures import by_powers, product_of
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.decisions import Named, Powers, Requirement
from mbpd_dsl.model.plant import Plant

_MOST_ROUNDS = 4
Rows = dict[Powers, list[float]]


class RequirementCode:
    """A *lever* is a decision that may move to meet a rule: a choice from a range, or a size that
    the rule wants larger. Rules on choices alone are met first, and the others once there are
    `units`. A design that still breaks one has a violation."""

    def __init__(
        self, plant: Plant, stages: Sequence[StageCode], choices: ChoiceCode, names: Identifiers
    ) -> None:
        self.constants, self.functions = Assignments(), list[Function]()
        self._plant, self._choices, self._names = plant, choices, names
        self._stages = {code.stage.name: (j, code) for j, code in enumerate(stages)}
        self._rules: list[str] = []
        self._early: list[list[str]] = []
        self._late: list[list[str]] = []
        self._sizes: list[list[str]] = []
        self._requirements = separated(plant)
        for k, requirement in enumerate(self._requirements, 1):
            rules = [requirement.rules(sides) if sides else {} for sides in requirement.sides]
            for way in dict.fromkeys(way for own in rules for way in own):
                stem = f"requirement {k}" + " reversed" * (way == ">=" != requirement.relation)
                self._add(stem, requirement, by_powers([own.get(way, ()) for own in rules]))

    def _add(self, stem: str, requirement: Requirement, rows: Rows) -> None:
        name, variables = (
            self._names.claim(stem, ""),
            Identifiers(["np", "genes", "units", "pick", "l", "o", "i"]),
        )
        summary = "The terms that may add up to 1 at most."
        body = Function(f"{name}(genes, units)", summary, [requirement.title])
        used = dict.fromkeys(named for powers in rows for named, _ in powers)
        code = {
            named: body.let(
                variables.claim(f"{named.stage} {named.name}", "the"), self._value(named)
            )
            for named in used
        }
        terms = [self._coefficient(name, row) + product_of(own, code) for own, row in rows.items()]
        self.functions.append(body.returning(body.call("terms", "[", terms, "]")))
        self._rules.append(name)
        powers = {named: [dict(own).get(named, 0.0) for own in rows] for named in used}
        if any(named.is_size for named in used):
            self._sizes.append(list(self._size_levers(name, powers)))
        else:
            levers = self._late if any(named.stage for named in used) else self._early
            levers.append(list(self._choice_levers(name, powers)))

    def _value(self, named: Named) -> str:
        if not named.stage:
            return self._choices.values[named]
        j, stage = self._stages[named.stage]
        return (
            f"units[{j}].{named.name}"
            if named.is_count
            else stage.size_of(named.name, f"units[{j}]")
        )

    def _coefficient(self, rule: str, row: list[float]) -> str:
        if len(set(row)) == 1:
            return python.number(row[0])
        return self.constants.by_product(self._names.constant(rule, "term"), row)

    def _size_levers(self, rule: str, powers: dict[Named, list[float]]) -> Iterator[str]:
        for named, own in powers.items():
            if named.is_size and min(own) < 0:
                size = f"lambda genes, units: {self._value(named)}"
                yield _lever(rule, self._choices.rows[named], own, size)

    def _choice_levers(self, rule: str, powers: dict[Named, list[float]]) -> Iterator[str]:
        """Those in the fewest equations first, so that meeting one seldom breaks another."""
        equations = (own for own in self._requirements if own.relation == "==")
        tied = Counter(named.name for own in equations for named in own.names if not named.stage)
        for choice in sorted(self._plant.choices, key=lambda c: (tied[c.name], not c.for_each)):
            if Named(choice.name) in powers and not any(own.catalogue for own in choice.limits):
                ends = [own.low for own in choice.limits], [own.high for own in choice.limits]
                row = self._choices.rows[Named(choice.name)]
                yield _lever(rule, row, powers[Named(choice.name)], *map(_column, ends))

    def tables(self) -> Assignments:
        """They name the `functions`, and so must follow them."""
        tables = Assignments()
        tables.call("REQUIREMENTS", "[", self._rules, "]")
        note = "Each lever has its requirement, its gene, its power in each term, and its range."
        for name, rules in (("EARLY_LEVERS", self._early), ("LATE_LEVERS", self._late)):
            tables.let(name, _listed([lever for own in rules for lever in own]), note)
        turns = max(map(len, self._sizes), default=0)
        by_turn = ([own[k % len(own)] for own in self._sizes if own] for k in range(turns))
        note = "By turn: a requirement, the gene of a least size, its powers, and that size."
        tables.let("SIZE_LEVERS", _listed([_listed(own, "    ") for own in by_turn]), note)
        return tables

    def moves(self, body: Function) -> None:
        """Add the statements that meet the requirements to a function of the genes."""
        for _ in range(min(sum(map(bool, self._early)), _MOST_ROUNDS)):
            body.do("move_choices(genes, None, EARLY_LEVERS)")
        if any(self._late):
            body.do("move_choices(genes, units_of(genes), LATE_LEVERS)")
        turns = max(map(len, self._sizes), default=0)
        chain = sum(map(bool, self._sizes)) + turns - 1
        for k in range(min(chain, _MOST_ROUNDS) if turns else 0):
            body.do(f"raise_sizes(genes, units_of(genes), SIZE_LEVERS[{k % turns}])")


def _lever(rule: str, row: str, powers: list[float], *more: str) -> str:
    return f"({', '.join([rule, row, '[' + ', '.join(map(python.number, powers)) + ']', *more])})"


def _column(values: list[float]) -> str:
    if len(set(values)) == 1:
        return python.number(values[0])
    return f"by_product({', '.join(map(python.number, values))})"


def _listed(entries: list[str], margin: str = "") -> str:
    return "[\n" + "".join(f"{margin}    {entry},\n" for entry in entries) + f"{margin}]"
