"""Reads each `require`: a posynomial under a monomial, or an equation of two monomials."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

from mbpd_dsl.common.text import listed, name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.formulas.algebra import ZERO, Formula
from mbpd_dsl.language.formulas.definitions import has_table
from mbpd_dsl.language.formulas.posynomial import REQUIREMENT, PosynomialReader, in_base_units
from mbpd_dsl.language.formulas.rewriting import posynomial_form
from mbpd_dsl.language.source import Absence, Fault, Faults, NotPosynomial, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.decisions import COUNTS, Named, Posynomial, Requirement, Sides
from mbpd_dsl.model.plant import Stage

_FORMS = "a sum may stand only on the lesser side of `<=` or `>=`"


def read_requirements(
    nodes: Sequence[s.Require], values: Values, stages: Sequence[Stage], faults: Faults
) -> Iterator[Requirement]:
    for extra in nodes[limits.REQUIREMENTS :][:1]:
        faults.add(Fault(extra.span, f"a plant is limited to {limits.REQUIREMENTS} requirements"))
    for node in nodes[: limits.REQUIREMENTS]:
        with faults.collect():
            found = _RequirementReader(node, values, stages).requirement()
            for one, other in _unlike_sizes(found, stages):
                message = f"this compares a number of {one} with a number of {other}"
                faults.warn(node.span, message, "give both items the same unit")
            if found.names:
                yield found
            else:
                hint = "name a choice, or a count or a size as in `STAGE.ITEM`"
                faults.warn(node.span, f"{REQUIREMENT} holds for every design", hint)


class _RequirementReader:
    def __init__(self, node: s.Require, values: Values, stages: Sequence[Stage]) -> None:
        self.node, self.values, self.algebra = node, values, values.scope.algebra
        self.stages = {name_key(stage.name): stage for stage in stages}
        self.relation: Any = {"≤": "<=", "≥": ">="}.get(node.relation, str(node.relation))
        self.is_plain = True

    def requirement(self) -> Requirement:
        scope, node = self.values.scope, self.node
        products, before = list(scope.products.values()), scope.cells_read
        found = self.values.each_product(self._sides, products)
        for_each = scope.cells_read > before
        sides = tuple(found[product] for product in products[: None if for_each else 1])
        text = node.left.span.to(node.right.span).one_line
        return Requirement(self.relation, sides, for_each, text, node.span.line, self.is_plain)

    def _sides(self, product: str) -> Sides | None:
        """Its sides for a product; None if one is `none`, the lesser is 0, or both are numbers."""
        nodes = self.node.left, self.node.right
        formulas = [self.values.scope.formula(part, product) for part in nodes]
        if any(formula.absent for formula in formulas):
            return None
        named = self._names(formulas)
        if any(formula.united is not ZERO for formula in formulas):
            self.is_plain = False
            sized = {symbol: unit for symbol, (_, unit) in named.items() if unit}
            formulas = in_base_units(self.algebra, formulas, sized, nodes[1].span)
        names = {symbol: name for symbol, (name, _) in named.items()}
        try:
            readers = (PosynomialReader(self.algebra, REQUIREMENT, x.span) for x in nodes)
            sides = Sides(*map(PosynomialReader.in_decisions, readers, formulas, (names, names)))
            self._check_form(sides)
        except NotPosynomial as fault:
            if mend := posynomial_form(self.algebra, formulas, self.relation, names):
                fault.hint = f"write `require {mend}`"
                if any(has_table(part, self.values.scope.definitions) for part in nodes):
                    fault.hint = f"rearrange it, and keep its tables; for {product} it is `{mend}`"
            raise
        return self._unless_trivial(sides)

    def _check_form(self, sides: Sides) -> None:
        greater = {"<=": [1], ">=": [0], "==": [0, 1]}[self.relation]
        for k in greater:
            if len(sides[k]) > 1:
                place = _second_term((self.node.left, self.node.right)[k])
                side = "each side of `==`" if len(greater) > 1 else "the greater side"
                message = f"{REQUIREMENT} is not a posynomial one: {side} must be a single term"
                raise NotPosynomial(place, message, _FORMS)

    def _unless_trivial(self, sides: Sides) -> Sides | None:
        lesser, greater = sides[::-1] if self.relation == ">=" else sides
        if not lesser and (self.relation != "==" or not greater):
            return None
        rules = Requirement(self.relation, ()).rules(sides).values() if lesser and greater else ()
        if not rules or any(map(_always_over_one, rules)):
            hint = "every choice, count and size is above 0; check the figures"
            raise Fault(self.node.span, f"no design can keep {REQUIREMENT}", hint)
        return sides if any(term.powers for terms in rules for term in terms) else None

    def _names(self, formulas: list[Formula]) -> dict[Any, tuple[Named, Unit | None]]:
        """Each decision under its declared name, with its unit if it is a size."""
        used = {each for formula in formulas for each in self.algebra.symbols_in(formula)}
        return {
            symbol: self._member(node) if isinstance(node, s.Member) else (Named(node.name), None)
            for symbol, node in self.algebra.decisions.items()
            if symbol in used
        }

    def _member(self, node: s.Member) -> tuple[Named, Unit | None]:
        if (stage := self.stages.get(name_key(node.stage.text))) is None:
            hint = suggest(node.stage.text, (stage.name for stage in self.stages.values()))
            raise Absence(node.stage.span, f"there is no stage `{node.stage.text}`", hint)
        if (key := name_key(node.part.text)) in COUNTS:
            return Named(key, stage.name), None
        items = {v.option: k for v in stage.variants for k in v.items if name_key(k.name) == key}
        if not items:
            known = dict.fromkeys(item.name for v in stage.variants for item in v.items)
            hint = suggest(node.part.text, [*known, *COUNTS])
            raise Absence(node.part.span, f"{stage.name} has no item `{node.part.text}`", hint)
        if lacking := [str(v.option) for v in stage.variants if v.option not in items]:
            hint = "a requirement may name an item only if every option has it"
            raise Absence(node.span, f"{node.span.text} is missing from {listed(lacking)}", hint)
        first, *others = items.values()
        if any((other.name, other.unit) != (first.name, first.unit) for other in others):
            message = f"the options of {stage.name} differ in the unit or spelling of {first.name}"
            raise Fault(node.span, message, "write it the same way in each")
        return Named(first.name, stage.name), units.named(first.unit)


def _unlike_sizes(requirement: Requirement, stages: Sequence[Stage]) -> list[tuple[str, str]]:
    """The units of the first two sizes of one kind that it compares without converting them."""
    items = ((stage.name, item) for stage in stages for item in stage.variants[0].items)
    unit = {Named(item.name, j): units.named(item.unit) or units.PLAIN for j, item in items}
    rules = (requirement.rules(sides) for sides in requirement.sides if sides)
    terms = (term for each in rules for rule in each.values() for term in rule)
    return [
        (unit[one].name, unit[other].name)
        for term in (terms if requirement.is_plain else ())
        for (one, up), (other, down) in permutations(term.powers, 2)
        if one.is_size and other.is_size and up == -down > 0
        if unit[one].dimension == unit[other].dimension and unit[one].scale != unit[other].scale
    ][:1]


def _always_over_one(terms: Posynomial) -> bool:
    fixed = sum(term.coefficient for term in terms if not term.powers)
    return fixed > 1 + 1e-12 or (fixed >= 1 and any(term.powers for term in terms))


def _second_term(side: s.Node) -> Span:
    """The place of the second term of a side's first sum; or else of the whole side."""
    sums = (node.parts[1] for node in s.walk(side) if isinstance(node, s.Sum))
    return next(sums, side).span
