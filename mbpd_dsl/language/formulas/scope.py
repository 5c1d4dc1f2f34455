"""Evaluates a value of the syntax tree for one product: names, laws, tables, ranges and units."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.formulas import algebra, functions
from mbpd_dsl.language.formulas.algebra import Algebra, Formula
from mbpd_dsl.language.formulas.definitions import (
    SHEET_COLUMN,
    SHEET_ROW,
    bare_unit,
    check_references,
    is_none,
    uncalled,
    unknown_name,
    walk_through,
)
from mbpd_dsl.language.formulas.shares import check_sum, is_percentage
from mbpd_dsl.language.sheets.figures import SheetFigure
from mbpd_dsl.language.sheets.lookup import SheetLookup
from mbpd_dsl.language.source import (
    Absence,
    Fault,
    Faults,
    LimitFault,
    NotPosynomial,
    Span,
    as_name,
)
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import product_hint
from mbpd_dsl.language.units.money import worth


@dataclass(frozen=True)
class Interval:
    low: Formula | None
    high: Formula | None


Catalogue = tuple[Formula, ...]
Value = Formula | Interval | Catalogue


@dataclass(frozen=True)
class Frame:
    """The product that a value is evaluated for, and the arguments of the law that it is in."""

    product: str | None
    arguments: Mapping[str, Value] = field(default_factory=dict)


class Scope:
    """The names of one plant. A `let` is evaluated once, or once a product if it has a table."""

    def __init__(
        self,
        definitions: dict[str, s.Definition],
        products: Sequence[str],
        folder: Path | None,
        faults: Faults,
        currency: str = "",
    ) -> None:
        self.algebra = Algebra()
        self.definitions = definitions
        self.products = {name_key(name): name for name in products}
        self.sheets = SheetLookup(folder, self.products, faults)
        self.currency = currency
        self.cells_read = 0
        self.faults = faults
        self._in_cycles = check_references(definitions, faults)
        self._lets: dict[tuple[str, str | None], Value] = {}
        self._tables: dict[s.Node, dict[str, s.Node]] = {}
        self._depth = 0

    def value(self, node: s.Node, product: str | None = None) -> Value:
        """Evaluate a node. A table gives its entry for `product`, and is refused without one."""
        self.algebra.steps = 0
        return self._evaluate(node, Frame(product))

    def formula(self, node: s.Node, product: str | None = None) -> Formula:
        return _as_formula(self.value(node, product), node.span)

    def follow(self, node: s.Node) -> s.Node:
        """What a name stands for, unevaluated."""
        while isinstance(node, s.Name) and node.text in self.definitions:
            definition = self.definition(node)
            if definition.parameters is not None or isinstance(definition.value, s.Choose):
                break
            node = definition.value
        return node

    def _evaluate(self, node: s.Node, frame: Frame) -> Value:
        self.algebra.step(node.span)
        if self._depth >= limits.DEPTH:
            message = f"this nests deeper than the limit of {limits.DEPTH} levels"
            raise LimitFault(node.span, message)
        self._depth += 1
        try:
            return self._dispatch(node, frame)
        finally:
            self._depth -= 1

    def _dispatch(self, node: s.Node, frame: Frame) -> Value:
        def formula(part: s.Node) -> Formula:
            return _as_formula(self._evaluate(part, frame), part.span)

        match node:
            case s.Number():
                return self._number(node)
            case s.Name():
                return self._name(node, frame)
            case s.Group():
                return self._evaluate(node.inner, frame)
            case s.Negation():
                return self.algebra.negate(formula(node.inner), node.span)
            case s.Reciprocal():
                return self.algebra.power(formula(node.inner), -algebra.ONE, node.span)
            case s.Sum():
                terms = [formula(part) for part in node.parts]
                check_sum(node.parts, terms)
                return self.algebra.add(terms, node.span)
            case s.Multiplication():
                return self._multiplied(node, frame)
            case s.Power():
                base, exponent = formula(node.base), self._exponent(formula(node.exponent))
                if exponent.absent:
                    return algebra.NONE
                if not exponent.is_number or exponent.is_money:
                    hint = "it can have no unit, no choice, and no V, R or B"
                    kind = Fault if exponent.has_unit else NotPosynomial
                    raise kind(node.exponent.span, "an exponent must be a plain number", hint)
                return self.algebra.power(base, exponent.plain, node.span)
            case s.Quantity():
                return self._with_unit(self._evaluate(node.inner, frame), node.unit.span, frame)
            case s.Range():
                return self._range(node, frame)
            case s.List(bracketed=True):
                sizes = tuple(formula(part) for part in node.parts)
                if [size.has_unit for size in sizes][-2:] == [False, True]:
                    last, hint = node.parts[-1], "a unit for all of them goes after the `]`"
                    self.faults.warn(last.span, "this unit is for the last size only", hint)
                return sizes
            case s.List():
                hint = f"a catalogue is `{_bracketed(node)}`; a decimal has a point"
                raise Fault(node.span, "one value belongs here", hint)
            case s.Call():
                return self._call(node, frame)
            case s.Member():
                names = name_key(node.stage.text), name_key(node.part.text)
                return self.algebra.decision(names, node)
            case s.PerProduct():
                return self._table_entry(node, frame)
            case s.Entry():
                return self._named_entry(node, frame)
        raise Fault(node.span, "a number belongs here, and this is text", "remove the quotes")

    def _multiplied(self, node: s.Multiplication, frame: Frame) -> Value:
        """Multiply factors, of which one may be a list, as in `installation * [21000, 27500]`."""
        self.warn_of_money_divisor(node)
        first, *others = node.parts
        result, times = self._evaluate(first, frame), partial(self.algebra.multiply, span=node.span)
        for part in others:
            value = self._evaluate(part, frame)
            if isinstance(result, tuple):
                result = tuple(times(each, _as_formula(value, part.span)) for each in result)
            elif isinstance(value, tuple):
                result = tuple(times(_as_formula(result, first.span), each) for each in value)
            else:
                result = times(_as_formula(result, first.span), _as_formula(value, part.span))
        return result

    def warn_of_money_divisor(self, node: s.Multiplication) -> None:
        """Warn of `1/2 MEUR`, which divides by 2,000,000. Money has no dimension to show that."""

        def multiple(part: s.Node) -> int:
            return self.money_multiple(part.unit.text) if isinstance(part, s.Quantity) else 0

        for k, part in enumerate(node.parts):
            match part:
                case s.Reciprocal(inner=s.Quantity() as divisor) if multiple(divisor) > 1:
                    before = (x for y in node.parts[:k] for x in walk_through(y, self.definitions))
                    if not any(map(multiple, before)):
                        mend = f"({node.span.to(divisor.inner.span).one_line}) {divisor.unit.text}"
                        hint = f"write `{mend}`; or, if that is meant, put the divisor in brackets"
                        message = f"this divides by `{divisor.span.one_line}`, its unit included"
                        self.faults.warn(node.span.to(part.span), message, hint)

    def money_multiple(self, unit: str) -> int:
        """The multiple of the currency that a unit starts with; else 0."""
        word = unit.partition("/")[0]
        return 0 if units.is_unit(word) else worth(word, self.currency) or 0

    def definition(self, name: s.Name) -> s.Definition:
        if name.text not in self.definitions:
            raise unknown_name(name, self.definitions)
        if name.text in self._in_cycles:
            self.faults.raise_any()
            raise Fault(name.span, f"`{name.text}` is defined in a cycle")
        return self.definitions[name.text]

    def _name(self, name: s.Name, frame: Frame) -> Value:
        if name.text in frame.arguments:
            return frame.arguments[name.text]
        if name.text in algebra.VARIABLES:
            return Formula(algebra.VARIABLES[name.text])
        if is_none(name):
            return algebra.NONE
        definition = self.definition(name)
        if definition.parameters is not None:
            raise uncalled(name, definition)
        if isinstance(definition.value, s.Choose):
            return self._choice(name, definition.value, frame)
        if (name.text, None) in self._lets:
            return self._lets[name.text, None]
        if (name.text, frame.product) in self._lets:
            self.cells_read += 1
            return self._lets[name.text, frame.product]
        before = self.cells_read
        value = self._evaluate(definition.value, Frame(frame.product))
        self._lets[name.text, frame.product if self.cells_read > before else None] = value
        return value

    def _choice(self, name: s.Name, choice: s.Choose, frame: Frame) -> Formula:
        if choice.for_each and frame.product is None:
            message = f"`{name.text}` is chosen for each product, and one value belongs here"
            raise Fault(name.span, message, "it may stand in a factor, a time or a batch cost")
        self.cells_read += choice.for_each
        return self.algebra.decision(choice.name, choice)

    def _call(self, call: s.Call, frame: Frame) -> Value:
        name = call.law.text
        if name.casefold() == SHEET_ROW and name not in self.definitions:
            words = self._texts(call, 3, "a label", 'row("factors.csv", "Fermenter")')
            (figure,) = self.sheets.figures(call, self._product(call, frame), *words)
            return self._figure(figure, frame)
        if name.casefold() == SHEET_COLUMN and name not in self._names(frame):
            words = self._texts(call, 4, "a heading", 'column("site.xlsx", "Size", "reaction")')
            return tuple(self._figure(x, frame) for x in self.sheets.figures(call, None, *words))
        if function := self.function_of(call, frame.arguments):
            values = [_as_formula(self._evaluate(part, frame), part.span) for part in call.parts]
            return self._function(function, values, call)
        law = self.law_of(call, frame.arguments)
        pairs = zip(law.parameters or (), call.parts, strict=True)
        arguments = {parameter.text: self._evaluate(part, frame) for parameter, part in pairs}
        return self._evaluate(law.value, Frame(frame.product, arguments))

    def function_of(self, call: s.Call, parameters: Container[str]) -> str | None:
        """The built-in function that is called, unless the user has a name like it."""
        if call.law.text in self.definitions or call.law.text in parameters:
            return None
        return functions.called(call)

    def law_of(self, call: s.Call, parameters: Container[str]) -> s.Definition:
        name = call.law.text
        known = name in algebra.VARIABLES or name in parameters
        law = None if known else self.definition(call.law)
        if law is None or law.parameters is None:
            bracket = replace(call.span, start=call.law.span.end)
            hint = product_hint(bracket, f"{name} * (...)")
            if name_key((inner := bracket.text.strip()[1:-1].strip()).strip('"')) in self.products:
                hint = f"for one product's entry, write `{name}[{inner}]`"
            if name.casefold() in functions.FUNCTIONS:
                hint = f"your own `{name}` hides the function: rename it; otherwise, {hint}"
            raise Fault(call.law.span, f"`{name}` is not a law", hint)
        if len(call.parts) != len(law.parameters):
            wanted = ", ".join(parameter.text for parameter in law.parameters)
            message = f"`{name}` takes {len(law.parameters)} value(s), and has {len(call.parts)}"
            raise Fault(call.span, message, f"it is `{name}({wanted})`; a decimal has a point: 1.5")
        return law

    def _product(self, table: s.Node, frame: Frame) -> str:
        """The product whose entry of a table is wanted."""
        if frame.product is None:
            hint = "tables belong in `time`, `factor` and `batch_cost`, which go by product"
            hint += "; for one product's entry, write `[PRODUCT]` after the table or its name"
            raise Fault(table.span, "this table is used where one value belongs", hint)
        self.cells_read += 1
        return frame.product

    def _texts(self, call: s.Call, most: int, second: str, example: str) -> list[s.Text]:
        words = [word for part in call.parts if isinstance(word := self.follow(part), s.Text)]
        if len(words) != len(call.parts) or not 2 <= len(words) <= most:
            message = f"`{call.law.text.casefold()}` takes a file and {second}, each in quotes"
            raise Fault(call.span, message, f"write {example}")
        return words

    # `UnitCheck` replaces these five steps, to follow a sheet's figures through a formula.

    def _figure(self, figure: SheetFigure, frame: Frame) -> Formula:
        number = _as_formula(self._evaluate(figure.node, frame), figure.node.span)
        if figure.format.kind == "percent" and not number.absent:
            return replace(number, percent_cell=figure.label.grid.place(figure.cell))
        return number

    def _number(self, node: s.Number) -> Formula:
        if re.fullmatch(r"[1-9][0-9]{0,2}\.000", text := node.span.text):
            hint = f"if it means thousands, write {text.replace('.', '_')}"
            self.faults.warn(node.span, f"`{text}` is read as {text[:-4]}", hint)
        return algebra.number(node.digits, node.span)

    def _exponent(self, value: Formula) -> Formula:
        return value

    def _function(self, name: str, values: list[Formula], call: s.Call) -> Formula:
        return functions.apply(self.algebra, name, values, call)

    def _in_unit(self, value: Formula, unit: units.Unit, span: Span) -> Formula:
        return self.algebra.with_unit(value, unit, span)

    def _table_entry(self, table: s.PerProduct, frame: Frame) -> Value:
        if table not in self._tables:
            self._tables[table] = self._index(table)
        cell = self._tables[table].get(name_key(self._product(table, frame)))
        if cell is None:
            name = as_name(str(frame.product))
            hint = f"add `{name}: ...`; as a factor or a batch cost, it may be `none`"
            raise Absence(table.span, f"this table has no entry for {frame.product}", hint)
        return self._evaluate(cell, frame)

    def _named_entry(self, node: s.Entry, frame: Frame) -> Value:
        """One product's entry, which is the same whichever product asks."""
        if not (product := self.products.get(name_key(node.product.text))):
            raise self.no_product(node.product.text, node.product.span)
        for part in s.walk(node.inner):
            if isinstance(part, s.Name) and part.text in frame.arguments:
                hint = f"take the entry where the law is called: `NAME[{node.product.span.text}]`"
                raise Fault(part.span, "a law's parameter is one value, and has no entries", hint)
        for part in walk_through(node.inner, self.definitions):
            if isinstance(part, s.Choose) and part.for_each:
                message = f"`{part.name}` is chosen for each product, so it has no fixed entries"
                raise Fault(node.span, message, "a product's formula may use only its own choice")
        before = self.cells_read
        value = self._evaluate(node.inner, Frame(product))
        self.cells_read = before
        return value

    def _index(self, table: s.PerProduct) -> dict[str, s.Node]:
        cells = {}
        for label, value in table.cells:
            key = name_key(label.text)
            if key not in self.products:
                self.faults.add(self.no_product(label.text, label.span))
            elif key in cells:
                self.faults.add(Fault(label.span, f"`{label.text}` is in this table twice"))
            cells[key] = value
        return cells

    def no_product(self, name: str, span: Span) -> Fault:
        return Absence(span, f"there is no product `{name}`", suggest(name, self.products.values()))

    def unit(self, span: Span, frame: Frame | None = None) -> units.Unit:
        return units.read_unit(span, self._names(frame or Frame(None)), self.currency)

    def _with_unit(self, value: Value, span: Span, frame: Frame) -> Value:
        unit = self.unit(span, frame)
        apply = partial(self._in_unit, unit=unit, span=span)
        if isinstance(value, Interval):
            return Interval(value.low and apply(value.low), value.high and apply(value.high))
        return apply(value) if isinstance(value, Formula) else tuple(map(apply, value))

    def _range(self, node: s.Range, frame: Frame) -> Value:
        """Evaluate a range. The unit at its end is also that of a lower end without one."""
        low, high, unit = node.low, node.high, _closing_unit(node.high)
        if bare := bare_unit(node, self._names(frame)):
            unit, high = bare, None
        first = _as_formula(self._evaluate(low, frame), low.span) if low else None
        last = _as_formula(self._evaluate(high, frame), high.span) if high else None
        if not first and not last:
            raise Fault(node.span, "this range has no ends", "write `1..5`, `..5` or `1..`")
        if low and isinstance(high, s.Quantity) and is_percentage(high):
            has_own = any(map(is_percentage, walk_through(low, self.definitions)))
            unit = None if has_own else high.unit.span
        if first and unit and not first.has_unit and not first.is_share:
            first = _as_formula(self._with_unit(first, unit, frame), unit)
        if low and _closing_unit(low) and last and not last.has_unit:
            hint = "put the unit after the range, or on both ends"
            raise Fault(node.span, "only the lower end of this range has a unit", hint)
        return Interval(first, last)

    def _names(self, frame: Frame) -> Container[str]:
        return {*self.definitions, *frame.arguments} if frame.arguments else self.definitions


def formulas_of(value: Value) -> list[Formula]:
    if isinstance(value, Interval):
        return [end for end in (value.low, value.high) if end]
    return [value] if isinstance(value, Formula) else list(value)


def _bracketed(node: s.List) -> str:
    """A list in square brackets. A unit that only its last value has goes after them."""
    *others, last = node.parts
    if isinstance(last, s.Quantity) and all(isinstance(part, s.Number) for part in others):
        return f"[{node.span.to(last.inner.span).one_line}] {last.unit.text}"
    return f"[{node.span.one_line}]"


def _closing_unit(node: s.Node | None) -> Span | None:
    """The unit that a value ends in. A percentage only scales: that of `6 m3 * 90 %` is `m3`."""
    parts = node.parts if isinstance(node, s.Multiplication) else (node,)
    last = next((part for part in reversed(parts) if not is_percentage(part)), None)
    return last.unit.span if isinstance(last, s.Quantity) else None


def _as_formula(value: Value, span: Span) -> Formula:
    if not isinstance(value, Formula):
        kind = "a range" if isinstance(value, Interval) else "a catalogue"
        raise Fault(span, f"one value belongs here, and this is {kind}")
    return value
