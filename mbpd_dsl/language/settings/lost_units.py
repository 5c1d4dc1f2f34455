"""Warns where `--set` drops the unit or the `%` of the value that it replaces.

A unit mattered if some figure of the plant changes when the old value is read without it. Only the
figures that depend on the setting are read again.
"""

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar, cast

import sympy

from mbpd_dsl.language import units
from mbpd_dsl.language.formulas.algebra import BASE_UNITS, NONE, Expr, Formula, terms_of
from mbpd_dsl.language.formulas.definitions import bare_unit, reached, walk_through
from mbpd_dsl.language.formulas.scope import Scope, formulas_of
from mbpd_dsl.language.formulas.shares import in_percent, is_percentage
from mbpd_dsl.language.settings.overrides import Replacement
from mbpd_dsl.language.source import Fault, Faults, Source, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import operand
from mbpd_dsl.language.syntax.parser import parse_value
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.cost_curve import CostCurve
from mbpd_dsl.model.formula_text import figure_text, limits_text
from mbpd_dsl.model.plant import Limits

Definitions = Mapping[str, s.Definition]
Units = units.Unit | dict[str, units.Unit] | None
"""The unit of a figure, or those of the variables in a cost."""
_S = TypeVar("_S", bound=Scope)
_LONGEST_HINT = 400
_REFUSED = "refused"
_MONEY = sympy.Symbol("money", positive=True)


@dataclass(frozen=True)
class UnitUse:
    """A key that takes a unit, with what its reader needs to read it again."""

    reader: Callable[..., Any]
    node: s.Node
    unit: Units
    what: str
    products: Sequence[Any]


class _IgnoredFaults(Faults):
    """Drops the faults of a trial reading, which are not the plant's."""

    def add(self, fault: Fault) -> None:
        return


class _TermScope(Scope):
    """Tells which terms of a value have a unit. Here a currency is one, like any other."""

    def _in_unit(self, value: Formula, unit: units.Unit, span: Span) -> Formula:
        found = super()._in_unit(value, unit, span)
        money = Formula(united=_MONEY)
        return self.algebra.multiply(found, money, span) if unit.is_money else found

    def formulas(self, node: s.Node, product: str | None) -> list[Formula]:
        """The formulas in a value, if it can be read. In `1, 5 m3`, the last unit is for all."""
        with suppress(Fault):
            node = self.follow(node)
            parts = node.parts if isinstance(node, s.List) and not node.bracketed else (node,)
            *others, last = (formulas_of(self.value(part, product)) for part in parts)
            before = [formula for formulas in others for formula in formulas]
            is_shared = isinstance(parts[-1], s.Quantity) and not any(x.has_unit for x in before)
            return last if is_shared else before + last
        return []

    def monomials(self, node: s.Node, *products: str) -> tuple[set[Expr], set[Expr]]:
        """A value's terms without their coefficients: the plain ones, and those with a unit."""
        each = (x for p in products or self.products.values() for x in self.formulas(node, p))
        formulas = self.formulas(node, None) or list(each)
        plain = {term.as_coeff_Mul()[1] for f in formulas for term in terms_of(f.plain)}
        return plain, {term.as_coeff_Mul()[1] for f in formulas for term in terms_of(f.united)}

    def largest(self, node: s.Node, product: str | None) -> Formula:
        """The largest plain number in a value, such as a range; `none` if it has no such number."""
        numbers = (x for x in self.formulas(node, product) if x.is_number and not x.absent)
        return max(numbers, key=lambda number: number.plain, default=NONE)

    def plain_parts(self, node: s.Node) -> Iterator[s.Node]:
        """The largest parts of a value that each want a unit after them."""
        plain, united = self.monomials(node)
        if plain and not united and not isinstance(node, s.Range | s.Negation):
            yield node
        elif plain and not isinstance(node, s.Call | s.Power | s.Quantity | s.Reciprocal):
            for part in s.children(node):
                if not isinstance(node, s.Multiplication) or self.monomials(part)[1]:
                    yield from self.plain_parts(part)


@dataclass(frozen=True)
class LostUnits:
    """Compares the file's `written` definitions with those that `scope` has after the settings."""

    written: Definitions
    scope: Scope
    uses: Sequence[UnitUse]
    folder: Path | None

    def report(self, settings: Sequence[Replacement], faults: Faults) -> None:
        """Warn of each lost unit. It is an error beside that of a key which it has spoilt."""
        changes = [_Change(self, setting) for setting in settings]
        for change in changes:
            if slip := change.percent_slip():
                faults.warn(change.new.span, *slip)
        lost = {change: figure for change in changes if (figure := change.misread_figure())}
        lets = {change.name for change in lost if change.is_let}
        for change, figure in lost.items():
            if lets.isdisjoint(reached(change.new, change.current)):  # else that `let` is to blame
                message = (
                    f"the file gives {change.name} in {' and '.join(change.old_units)}, but a "
                    f"plain number takes the default unit where it is used: {figure}"
                )
                if figure.endswith(_REFUSED):
                    faults.add(Fault(change.new.span, message, change.hint()))
                else:
                    faults.warn(change.new.span, message, change.hint())


class _Change:
    """One setting, with trial readings of its `old` and its `new` value."""

    def __init__(self, plant: LostUnits, setting: Replacement) -> None:
        self.name, self.old, self.new, self.is_let = setting
        self.plant, self.written, self.current = plant, plant.written, plant.scope.definitions
        self.products = list(plant.scope.products.values())
        self.before, self.now = (self._scope(_TermScope, x) for x in (self.written, self.current))
        self.old_units: dict[str, bool] = {}  # each with whether it is made of kg and h
        for span in _unit_spans(walk_through(self.old, self.written), self.written):
            try:
                unit = plant.scope.unit(span)
                self.old_units[unit.name] = unit.scale == 1 and not unit.dimension[-1]
            except Fault:
                self.old_units[span.text] = False

    def _scope(self, kind: type[_S], definitions: Definitions) -> _S:
        folder, currency = self.plant.folder, self.plant.scope.currency
        return kind(dict(definitions), self.products, folder, _IgnoredFaults(), currency)

    def percent_slip(self) -> tuple[str, str] | None:
        """The message and the hint for a `%` that seems to be dropped, or added.

        `0.9` may well replace `85 %`. So the test is one of size: `90` is nearer to 85 than 0.85.
        """
        has_percent = any(map(is_percentage, walk_through(self.new, self.current)))
        if not (has_percent or any(map(is_percentage, walk_through(self.old, self.written)))):
            return None
        for product in self.products:
            old, new = self.before.largest(self.old, product), self.now.largest(self.new, product)
            was, value = float(old.plain), float(new.plain)
            gives, number = f"the file gives {self.name}", f"{value:.12g}"
            if old.is_share and not new.is_share and (value > 10 * was or value > 1 >= was):
                mend = f"`{number} %` for `{number}`" if has_percent else f"`{operand(self.new)} %`"
                message = f"{gives} in %, but {number} is {in_percent(value)}"
                return message, f"write {mend} if that is meant"
            if new.is_share and not old.is_share and was > max(1, 10 * value):
                mend = f"`{100 * value:.12g}` for `{in_percent(value)}`"
                if isinstance(self.new, s.Quantity):
                    mend = f"`{self.new.inner.span.one_line}`"
                message = f"{gives} as {was:.12g}, without %, but {in_percent(value)} is {number}"
                return message, f"write {mend} if the file's formulas divide it by 100"
        return None

    def _lacks_unit(self, product: str) -> bool:
        """Whether the new value has a plain term, or one in money alone that the old had not."""
        plain, united = self.now.monomials(self.new, product)
        added = (x.free_symbols for x in united - self.before.monomials(self.old, product)[1])
        return bool(plain) or any(_MONEY in x and x.isdisjoint(BASE_UNITS) for x in added)

    def misread_figure(self) -> str:
        """A figure that took the old value's unit and now has a term without it, in words."""
        lacking = [p for p in self.products if self.old_units and self._lacks_unit(p)]
        if not lacking or any(self.now.largest(self.new, p).is_share for p in lacking):
            return ""
        kept, bare = self._restored(Scope, True), self._restored(Scope, False)
        readings = kept, bare, (self._scope(Scope, self.current), self.new)
        for use in self.plant.uses:
            is_own = use.node is self.new
            if not (is_own or (self.is_let and self.name in reached(use.node, self.current))):
                continue
            figures = (_figures(use, Values(x), n if is_own else use.node) for x, n in readings)
            for product, was, without, figure in zip(use.products, *figures, strict=True):
                # The old value may not go with the other settings. Then kg and h are the defaults.
                mattered = was != without if was else not all(self.old_units.values())
                if mattered and product in (None, *lacking) and (was or figure):
                    each = f" for {product}" if len(use.products) > 1 else ""
                    return f"{use.what} is now {figure + each if figure else _REFUSED}"
        return ""

    def _restored(self, kind: type[_S], with_units: bool) -> tuple[_S, s.Node]:
        """The plant's names with the old value back in place, and that value.

        Without its units, it still keeps its currency if each term of the new value states one.
        """
        states_money = not self.now.monomials(self.new)[0]

        def trial(node: s.Node) -> s.Node:
            if isinstance(node, s.Choose):
                return node
            numbers = (part for part in s.walk(node) if isinstance(part, s.Number))
            edits = {n.span: "1e-6" for n in numbers if not float(n.digits)}  # `0 t` is 0 kg too
            for span in () if with_units else _unit_spans(s.walk(node), self.written):
                edits[span] = self._money_in(span.text) * states_money or " "
            with suppress(Fault):
                return parse_value(Source("", _edited(node.span, edits)))
            return node

        behind = reached(self.old, self.written)
        if self.is_let:
            behind[self.name] = self.written[self.name]
        trials = {name: replace(each, value=trial(each.value)) for name, each in behind.items()}
        return self._scope(kind, {**self.current, **trials}), trial(self.old)

    def _money_in(self, unit: str) -> str:
        """The currency that a unit starts with, as `kEUR/t` does; else nothing."""
        return unit.partition("/")[0] * bool(self.now.money_multiple(unit))

    def hint(self) -> str:
        """The new value in the old unit, if there was just one and the two then agree in kind."""
        (unit, *others), new, now = self.old_units, self.new, self.now
        if not others and "\n" not in new.span.text:
            money = self._money_in(unit)
            if money and isinstance(self.old, s.Quantity) and not now.monomials(new)[1]:
                return _to_type(self.name, f"{operand(new)} {unit}")
            edits = {part.span: f"{operand(part)} {unit}" for part in now.plain_parts(new)}
            for span in _unit_spans(s.walk(new), self.current):
                if money and span.text == self._money_in(span.text):
                    edits[span] = span.text + unit.removeprefix(money)
            text, (scope, old) = _edited(new.span, edits), self._restored(_TermScope, True)
            with suppress(Fault):
                plain, united = now.monomials(parse_value(Source("", text)))
                is_plain = plain or self.before.monomials(self.old)[0]
                is_alike = united and united <= scope.monomials(old)[1]
                if is_alike and not is_plain and len(text) < _LONGEST_HINT:
                    return _to_type(self.name, text)
        return "give each term of the new value the unit that you mean"


def _to_type(name: str, value: str) -> str:
    """The hint with a setting as a shell takes it, in double quotes where those will do."""
    text = f"{name}=" + (value if "'" in value else value.replace('"', "'"))
    quoted = shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
    return f"write {quoted} to keep that unit"


def _unit_spans(nodes: Iterable[s.Node], definitions: Definitions) -> Iterator[Span]:
    for node in nodes:
        if isinstance(node, s.Quantity) and not is_percentage(node):
            yield node.unit.span
        elif isinstance(node, s.Range) and (unit := bare_unit(node, definitions)):
            yield unit


def _edited(span: Span, edits: Mapping[Span, str]) -> str:
    text = span.text
    for part in sorted(edits, key=lambda part: -part.start):
        text = text[: part.start - span.start] + edits[part] + text[part.end - span.start :]
    return text


def _figures(use: UnitUse, values: Values, node: s.Node) -> tuple[str, ...]:
    """What the key comes to for each of its products; empty where it cannot be read."""
    unit, variables = "", "BR"
    if isinstance(use.unit, dict):
        variables = "B" * (use.reader is Values.batch_cost) + "".join(use.unit)
    elif use.unit and use.reader is not Values.time:
        unit = use.unit.name.replace("money/", "per ").replace("money", "")
        unit += "/kg" if use.reader is Values.factor else ""
    else:
        unit = "h"

    def read(product: str) -> str:
        with suppress(Fault):
            figure = use.reader(values, node, use.unit, use.what, product)
            return f"{_shown(figure, variables)} {unit}".strip()
        return ""

    return tuple(values.each_product(read, use.products).values())


def _shown(figure: object, variables: str) -> str:
    if isinstance(figure, Limits):
        return limits_text(figure, 12)
    if isinstance(figure, CostCurve):
        return f"{figure.formula.at(1000):.12g} at {variables} = 1000"
    if isinstance(figure, list):
        return ", ".join(figure_text(each, 12) for each in figure)
    if isinstance(figure, tuple):
        terms = [
            figure_text(c, 12)
            + "".join(f" * {v}^{p:g}" for v, p in zip(variables, powers, strict=False) if p)
            for c, *powers in figure
        ]
        text = " + ".join(terms) or "0"
        return f"({text})" if " " in text else text
    return figure_text(cast(float, figure), 12)
