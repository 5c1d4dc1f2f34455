"""Reads each kind of value that a key takes, as the plain numbers of a `Plant`."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TypeVar

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.formulas.algebra import Formula
from mbpd_dsl.language.formulas.definitions import is_none
from mbpd_dsl.language.formulas.posynomial import PosynomialReader
from mbpd_dsl.language.formulas.scope import Interval, Scope, formulas_of
from mbpd_dsl.language.formulas.shares import refuse_money, refuse_none, refuse_share
from mbpd_dsl.language.formulas.sheet_units import UnitCheck
from mbpd_dsl.language.source import Absence, Fault, NotPosynomial, Span, as_name
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import Unit
from mbpd_dsl.model.formula_text import figure_text
from mbpd_dsl.model.plant import MOST_UNITS, BatchCostTerm, CostTerm, Count, Limits, TimeTerm

T = TypeVar("T")
FILL_EXAMPLE = "give both ends, as in `30..85 %`, or the greatest alone, as in `85 %`"


class Values:
    """Reads values by kind. `what` names one in messages, as in "the cost of dryer.tray"."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._reader = partial(PosynomialReader, scope.algebra)

    @cached_property
    def _check_sheets(self) -> Callable[..., None]:
        return UnitCheck(self.scope).check

    def _constant(
        self, formula: Formula, unit: Unit, what: str, span: Span, choices: bool = False
    ) -> float:
        if unit is units.PLAIN or unit.is_money or any(unit.dimension):  # kg/kg is a share
            refuse_share(formula, what, span)
        if not unit.is_money:
            refuse_money(formula, what, span)
        terms = self._reader(what, span, unit).normal_form(formula, choices)
        return terms[0][0] if terms else 0.0

    def number(self, node: s.Node, unit: Unit, what: str, product: str | None = None) -> float:
        """Read a number that is not negative."""
        formula = self.scope.formula(node, product)
        refuse_none(formula, what, node.span)
        self._check_sheets(node, product, unit)
        return self._constant(formula, unit, what, node.span)

    def ratio(self, node: s.Node, what: str) -> float:
        """Read a plain number that is not negative, or a percentage."""
        return self.number(node, units.SHARE, what)

    def limits(self, node: s.Node, unit: Unit, what: str, product: str | None = None) -> Limits:
        """Read a range, a catalogue or one fixed value."""
        node = self.scope.follow(node)  # a fault in a `let` is reported once, at the `let`
        value, span = self.scope.value(node, product), node.span
        self._check_sheets(node, product, unit, is_size=True)
        if isinstance(value, Interval):
            low = self._constant(value.low, unit, what, span) if value.low else 0.0
            high = self._constant(value.high, unit, what, span) if value.high else math.inf
            if low > high:
                mend = f"{high:.12g}..{low:.12g} {unit.name}".strip()
                hint = f"put the smaller end first: `{mend}`"
                if unit.name and isinstance(node, s.Range) and isinstance(node.low, s.Number):
                    hint += "; or, if the ends differ in unit, give each its own"
                raise Fault(span, f"the range for {what} is reversed", hint)
            found, least = Limits(low, high), high
        else:
            parts = formulas_of(value)
            if not 0 < len(parts) <= limits.CATALOGUE:
                raise Fault(span, f"a catalogue is limited to 1..{limits.CATALOGUE} sizes")
            sizes = sorted({self._constant(part, unit, what, span) for part in parts})
            found = Limits(sizes[0], sizes[-1], tuple(sizes) if len(sizes) > 1 else ())
            least = sizes[0]
        if least == 0:
            raise Fault(span, f"{what} must be above 0", "leave the key out to set no limit")
        return found

    def listed(self, node: s.Node, unit: Unit, what: str, product: None = None) -> list[float]:
        """Read the numbers of a list in their order, or the one number; none for a range."""
        value = self.scope.value(node)
        self._check_sheets(node, None, unit, is_size=True)
        parts = [] if isinstance(value, Interval) else formulas_of(value)
        return [self._constant(part, unit, what, node.span) for part in parts]

    def count(self, node: s.Node, what: str) -> Count:
        node = self.scope.follow(node)
        found = self.limits(node, units.PLAIN, what)
        value = self.scope.value(node)
        low = 1.0 if isinstance(value, Interval) and value.low is None else found.low
        if found.catalogue or math.isinf(found.high):
            hint = "give it an upper end, as in `1..5`"
            if found.catalogue:
                hint = f"to allow any number between, write `{low:g}..{found.high:g}`"
            raise Fault(node.span, f"{what} must be one number or a closed range", hint)
        if low < 1 or not low.is_integer() or not found.high.is_integer():
            hint = "give one number or a range, as in `2` or `1..5`"
            raise Fault(node.span, f"{what} must be a whole number, 1 or more", hint)
        if found.high > MOST_UNITS:
            raise Fault(node.span, f"{what} is above the limit of {MOST_UNITS} units")
        return Count(int(low), int(found.high))

    def shares(self, node: s.Node, what: str) -> tuple[float | None, float | None]:
        """Read the ends of a range of shares, None for an open one. One value is the upper."""
        value = self.scope.value(node)
        if isinstance(value, tuple):
            raise Fault(node.span, f"{what} has a range, not a list", FILL_EXAMPLE)
        self._check_sheets(node, None, units.PLAIN)
        ends = (value.low, value.high) if isinstance(value, Interval) else (None, value)
        for end in filter(None, ends):
            refuse_none(end, what, node.span)
        low, high = (self._constant(x, units.SHARE, what, node.span) if x else None for x in ends)
        return low, high

    def cost(
        self, node: s.Node, size: dict[str, Unit], what: str, product: None = None
    ) -> tuple[CostTerm, ...]:
        """Read an item's cost as a posynomial in V or R, whose unit `size` has."""
        formula = self.scope.formula(node)
        refuse_none(formula, what, node.span, "write 0 for an item that is free")
        refuse_share(formula, what, node.span)
        terms = self._reader(what, node.span, units.MONEY, size).normal_form(formula)
        self._check_sheets(node, None, units.MONEY, **size)
        for coefficient, power in terms:
            if power < 0:
                hint = (
                    f"the term {figure_text(coefficient, 6)} * {''.join(size)}^{power:g} would "
                    "reward oversizing; use powers of 0 or more, "
                    "and `size = LOW..` for a least size"
                )
                raise NotPosynomial(node.span, f"{what} falls as the size grows", hint)
        return tuple(CostTerm(*term) for term in terms)

    def batch_cost(
        self, node: s.Node, size: dict[str, Unit], what: str, product: str
    ) -> tuple[BatchCostTerm, ...]:
        """Read a cost in B, and in V or R if `size` has its unit. `none` costs nothing."""
        formula = self.scope.formula(node, product)
        refuse_share(formula, what, node.span)
        if "V" not in size and _uses(formula, "V"):
            hint = "put a cost that depends on a vessel's size in that vessel's block"
            raise Fault(node.span, f"{what} cannot depend on V", hint)
        variables = {"B": units.KG, **size}
        terms = self._reader(what, node.span, units.MONEY, variables).normal_form(formula)
        self._check_sheets(node, product, units.MONEY, **variables)
        return tuple(BatchCostTerm(*(*term, 0.0)[:3]) for term in terms)

    def factor(self, node: s.Node, unit: Unit, what: str, product: str) -> float:
        formula = self.scope.formula(node, product)
        self._check_sheets(node, product, unit.per(units.KG))
        return self._constant(formula, unit.per(units.KG), what, node.span, choices=True)

    def time(
        self, node: s.Node, rate: Unit | None, what: str, product: str
    ) -> tuple[TimeTerm, ...]:
        formula = self.scope.formula(node, product)
        if formula.absent:
            hint = f"write `skip = {as_name(product)}` if it bypasses the stage"
            raise Fault(node.span, f"{what} is `none` for {product}", hint)
        refuse_share(formula, what, node.span)
        refuse_money(formula, what, node.span)
        variables = {"B": units.KG, "R": rate or units.PLAIN}
        if rate is None and _uses(formula, "R"):
            hint = "add one: `rate NAME in UNIT { cost = ... }`"
            raise Absence(node.span, f"{what} uses R, and the stage has no rate item", hint)
        terms = self._reader(what, node.span, units.HOUR, variables).normal_form(formula)
        if any(rate_power > 0 for _, _, rate_power in terms):
            hint = "divide by R; or fix the item with `size = 10`, and write that number for R"
            raise Fault(node.span, f"{what} rises with R", hint)
        self._check_sheets(node, product, units.HOUR, **variables)
        return tuple(TimeTerm(*term) for term in terms)

    def each_product(self, read: Callable[[str], T], products: Sequence[str]) -> dict[str, T]:
        """Call `read` for each product; just once if it meets no table."""
        found: dict[str, T] = {}
        for product in products:
            before = self.scope.cells_read
            found[product] = read(product)
            if self.scope.cells_read == before:
                return dict.fromkeys(products, found[product]) | found
        return found

    def word(self, node: s.Node, what: str, choices: Sequence[str] = (), hint: str = "") -> str:
        """Read one of `choices` in lower case; without choices, any word or string.

        `hint` is for a word that is no slip for one of the choices.
        """
        if not (isinstance(node, s.Name) and node.text.casefold() in choices):
            node = self.scope.follow(node)
        word = node.text if isinstance(node, s.Name | s.Text) else None
        if choices and (word or "").casefold() not in choices:
            hint = suggest(word or "", choices, hint)
            raise Fault(node.span, f"{what} must be `{'` or `'.join(choices)}`", hint)
        if word is None:
            raise Fault(node.span, f"{what} must be a word or a quoted string")
        return word.casefold() if choices else word

    def products(self, node: s.Node) -> set[str]:
        """Read the products in a list such as `skip`'s, by their declared names."""
        known, found = self.scope.products, set()
        self.scope.algebra.steps = 0
        pending = [node]
        while pending:
            part = pending.pop()
            self.scope.algebra.step(part.span)
            if isinstance(part, s.Name | s.Text) and name_key(part.text) in known:
                found.add(known[name_key(part.text)])
            elif isinstance(part, s.List):
                pending += reversed(part.parts)
            elif (meaning := self.scope.follow(part)) is not part:
                pending.append(meaning)
            elif not is_none(part):
                raise self.scope.no_product(part.span.text, part.span)
        return found


def _uses(formula: Formula, variable: str) -> bool:
    return any(str(symbol) == variable for term in formula.terms for symbol in term.free_symbols)
