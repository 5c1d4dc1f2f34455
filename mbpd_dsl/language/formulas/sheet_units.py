"""Warns where a sheet states one unit and the plant applies another.

A value is evaluated a second time, with a symbol for each figure, number and unit. A term such as
`figure * B / R / 60` then shows which unit its figures are taken in, through any `let` or law, and
whether the plant converts them itself.
"""

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy

from mbpd_dsl.language import limits
from mbpd_dsl.language.formulas.algebra import VARIABLES, Expr, Formula, powers_of, terms_of
from mbpd_dsl.language.formulas.definitions import is_row, walk_through
from mbpd_dsl.language.formulas.scope import Frame, Scope, formulas_of
from mbpd_dsl.language.sheets.figures import SheetFigure
from mbpd_dsl.language.sheets.measures import Measure, read_measure
from mbpd_dsl.language.sheets.stated_units import StatedUnit, mixes_units
from mbpd_dsl.language.source import Fault, Faults, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import PERCENT, Unit, is_unit

_ROUNDING = 0.005  # 0.454 converts pounds
_CONVERTED = ("s", "min", "h", "d", "week", "mg", "g", "kg", "t", "lb", "mL", "L", "m3")
_PERCENT = Measure(multiple=float(PERCENT.scale))

_Term = tuple[float, dict[Expr, float]]
_Reading = tuple[tuple[SheetFigure, StatedUnit, float], ...]
"""Each figure of a term, with one of the units that its sheet states, and its power."""


class UnitCheck(Scope):
    def __init__(self, scope: Scope) -> None:
        products = list(scope.products.values())
        super().__init__(scope.definitions, products, None, Faults(), scope.currency)
        self.sheets = scope.sheets
        self._figures: dict[Expr, SheetFigure] = {}
        self._values: dict[Expr, Expr] = {}
        self._units: dict[Expr, Measure] = {}
        self._quantities: dict[Expr, tuple[list[_Term], Measure]] = {}
        self._warned: set[object] = set()
        self._reads: dict[s.Node, bool] = {}

    def check(self, node: s.Node, product: str | None, default: Unit, **variables: Unit) -> None:
        """`default` is the unit of a term that has none; `variables` have theirs."""
        if product is None or not self.sheets.state_units or not self._reads_sheet(node):
            return
        try:
            for formula in formulas_of(self.value(node, product)):
                for coefficient, powers in self._terms(formula):
                    given = [(self._units[x], p) for x, p in powers.items() if x in self._units]
                    implied = [(_measure(default.name), 1.0)]
                    for name, unit in variables.items():
                        implied.append((_measure(unit.name), -powers.get(VARIABLES[name], 0)))
                    self._compare((coefficient, powers), _multiplied(given or implied), [])
        except (Fault, ArithmeticError):
            message = "this is too involved to check against the units that its sheet states"
            self.sheets.warn(node.span, node, message, "check them by hand")

    def _reads_sheet(self, node: s.Node) -> bool:
        if node not in self._reads:
            self._reads[node] = any(map(is_row, walk_through(node, self.definitions)))
        return self._reads[node]

    def _figure(self, figure: SheetFigure, frame: Frame) -> Formula:
        number = super()._figure(figure, frame)
        if not number.terms:  # 0 and `none` are alike in every unit
            return number
        symbol = sympy.Dummy(positive=True)
        self._figures[symbol], self._values[symbol] = figure, self._exponent(number).plain
        return Formula(symbol)

    def _number(self, node: s.Number) -> Formula:
        return self._symbol(super()._number(node).plain)

    def _symbol(self, number: Expr) -> Formula:
        if number in (0, 1):
            return Formula(number)
        symbol = sympy.Symbol(str(number), positive=True)
        self._values[symbol] = number
        return Formula(symbol)

    def _exponent(self, value: Formula) -> Formula:
        """As the number that it is."""
        expr, sums = value.plain, self.algebra.sums
        while found := {x: sums[x][0] for x in expr.free_symbols if x in sums}:
            expr = expr.xreplace(found)
        return replace(value, plain=expr.xreplace(self._values))

    def _function(self, name: str, values: list[Formula], call: s.Call) -> Formula:
        """The values of `min` and `max` share a unit, as the terms of a sum do."""
        if name in ("min", "max"):
            return self.algebra.add(values, call.span)
        if name == "sqrt":
            return super()._function(name, values, call)
        numbers = [self._exponent(value) for value in values]
        return self._symbol(super()._function(name, numbers, call).plain)

    def _in_unit(self, value: Formula, unit: Unit, span: Span) -> Formula:
        terms = list(self._terms(value))
        if any(x in self._figures for _, powers in terms for x in powers):
            given, value = value, Formula(sympy.Dummy(positive=True))
            self._quantities[value.plain] = terms, _measure(unit.name)
            if unit is PERCENT:
                self._values[value.plain] = self._exponent(given).plain / 100
                return value
        elif unit is PERCENT:  # the 60 of `60 %` converts no minutes
            share = self._exponent(self.algebra.with_unit(value, unit, span))
            return self._symbol(share.plain) if share.is_number else replace(share, is_share=False)
        symbol = sympy.Symbol(f"in {unit.name}", positive=True)
        self._units[symbol] = _measure(unit.name)
        return self.algebra.multiply(value, Formula(united=symbol), span)

    def _terms(self, formula: Formula) -> Iterator[_Term]:
        """A sum that cannot be expanded stands for each of its terms in turn: they share a unit."""
        pending = formula.terms
        for _ in range(4 * limits.TERMS):
            if not pending:
                return
            coefficient, monomial = pending.pop().as_coeff_Mul()
            powers = powers_of(monomial)
            if total := next((x for x in powers if x in self.algebra.sums), None):
                parts = terms_of(self.algebra.sums[total][0])
                pending += [coefficient * monomial.xreplace({total: abs(x)}) for x in parts]
            else:
                size = math.prod(float(x**p) for x, p in powers.items() if x.is_number)
                symbols = {x: float(p) for x, p in powers.items() if x.is_Symbol}
                yield abs(float(coefficient)) * size, symbols

    def _compare(self, term: _Term, applied: Measure, outer: list[float]) -> None:
        """The term's figures are taken in `applied`, and then multiplied by the `outer` numbers."""
        coefficient, powers = term
        quantities = [x for x in powers if x in self._quantities]
        numbers = [x for x in powers if x in self._values and x not in self._figures]
        numbers = [x for x in numbers if x not in quantities]
        factors = [float(self._values[x]) ** powers[x] for x in numbers] + outer
        sole = [p for x, p in powers.items() if x in self._units] == [1]
        for x in quantities:
            terms, unit = self._quantities[x]
            beyond = factors if sole else []
            if unit == _PERCENT:
                beyond = [factor ** (1 / powers[x]) for factor in factors]
            for inner in terms:
                self._compare(inner, unit, beyond)
        figures = [(self._figures[x], p) for x, p in powers.items() if x in self._figures]
        figures = sorted((f for f in figures if f[0].units), key=lambda f: f[0].node.span.start)
        if not figures:
            return
        alone = len(powers) == 1 and coefficient == 1
        scales = [*factors, coefficient * math.prod(factors)]
        options = ([(figure, unit, p) for unit in figure.units] for figure, p in figures)
        for reading in itertools.islice(itertools.product(*options), 20):
            _, first, power = reading[0]
            if len(reading) == 1 and not first.concerns(applied ** (1 / power)):
                continue
            stated = _multiplied((unit.measure, p) for _, unit, p in reading)
            size, alike = stated.size_in(applied), stated.dimension == applied.dimension
            conversion = math.prod(x for x in factors if alike and _converts(x, applied))
            fits = any(math.isclose(size, x, rel_tol=_ROUNDING) for x in [conversion, *scales])
            if not fits or (alone and first.sure and not alike):
                self._warn(reading, stated, applied, conversion)

    def _warn(self, found: _Reading, stated: Measure, applied: Measure, conversion: float) -> None:
        figure, unit, power = found[0]
        if (subject := (figure.label.cell, str(stated), str(applied), conversion)) in self._warned:
            return
        self._warned.add(subject)
        says = " and ".join(f"{f.label.grid.place(u.cell)} says `{u.text}`" for f, u, _ in found)
        hint = "nothing is converted: convert the figures in the sheet, or in the formula"
        if len(found) > 1:
            made = f"{stated.multiple:g} " * (stated.multiple != 1) + str(stated)
            message = f"{says}, which makes {made}, but their term is read in {applied}"
        else:
            cell, read = figure.cell, applied ** (1 / power)
            value = float(cell.text.replace(",", ".")) * conversion ** (1 / power)
            shown = cell.text if conversion == 1 else f"{value:g}"
            shown += f" {read}" if read.parts and (unit.measure.parts or power == 1) else ""
            shown += " %" * (read == _PERCENT)
            meant = re.sub(r"^(?:[x×] ?1|['’1]?)000(?:['’]?s)?\b", "1000", unit.text)
            meant = f"{cell.text} {'× ' * meant[0].isdigit()}{meant}"
            message = f"{says}, but {cell.address} is read as {shown}, not as {meant}"
            is_writable = all(map(is_unit, unit.text.split("/")))
            if mixes_units(figure.label, unit.measure):
                message += "; the row mixes units"
                hint = "give all of the row's figures in one unit, and write that after `row(...)`"
            elif unit.text == "%" or (unit.measure.dimension == read.dimension and is_writable):
                hint = "unless the formula converts it, " * (conversion == 1)
                hint += f"write `row(...) {unit.text}` wherever this row is read"
        if conversion != 1:
            verb = "divides" if conversion < 1 else "multiplies"
            message += f": the formula {verb} by {max(conversion, 1 / conversion):g}"
            hint = f"if that is to convert units, take it out; then {hint}"
        self.sheets.warn(figure.node.span, subject, message, hint)


def _converts(factor: float, applied: Measure) -> bool:
    """Whether it is the ratio of one of these units to another of its kind."""
    if applied == _PERCENT:
        return math.isclose(factor, _PERCENT.multiple)
    others = [unit for name in _CONVERTED for unit, _ in _measure(name).parts]
    pairs = itertools.product((unit for unit, _ in applied.parts), others)
    ratios = (a.scale / b.scale for a, b in pairs if a.dimension == b.dimension and a != b)
    return any(math.isclose(factor, x**sign, rel_tol=1e-3) for x in ratios for sign in (1, -1))


def _measure(name: str) -> Measure:
    return read_measure(name.replace("money", "$")) or Measure()


def _multiplied(factors: Iterable[tuple[Measure, float]]) -> Measure:
    return math.prod((measure**power for measure, power in factors), start=Measure())
