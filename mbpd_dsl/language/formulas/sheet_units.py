"""Finds the unit in which a formula takes each figure of a sheet.

A value is evaluated a second time, with a symbol for each figure, number and unit. A term such as
`figure * B / R / 60` then shows which unit its figures are taken in, through any `let` or law, and
whether the plant converts them itself.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import sympy

from mbpd_dsl.language import limits
from mbpd_dsl.language.formulas.algebra import VARIABLES, Expr, Formula, powers_of, terms_of
from mbpd_dsl.language.formulas.definitions import reads_sheet, walk_through
from mbpd_dsl.language.formulas.scope import Frame, Scope, formulas_of
from mbpd_dsl.language.sheets.agreement import Term, disagreements
from mbpd_dsl.language.sheets.figures import SheetFigure
from mbpd_dsl.language.sheets.measures import Measure, measure_of
from mbpd_dsl.language.source import Fault, Faults, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import PERCENT, PLAIN, Unit

_Powers = tuple[float, dict[Expr, float]]
"""A term's coefficient, and the power of each of its symbols."""


class UnitCheck(Scope):
    """Evaluates values with symbols, and warns where a term and its sheet disagree."""

    def __init__(self, scope: Scope) -> None:
        products = list(scope.products.values())
        super().__init__(scope.definitions, products, None, Faults(), scope.currency)
        self.sheets = scope.sheets
        self._figures: dict[Expr, SheetFigure] = {}
        self._values: dict[Expr, Expr] = {}
        self._units: dict[Expr, Measure] = {}
        self._quantities: dict[Expr, tuple[list[_Powers], Measure]] = {}
        self._reads_sheet = cache(
            lambda x: any(map(reads_sheet, walk_through(x, self.definitions)))
        )

    def check(
        self, node: s.Node, product: str | None, unit: Unit, is_size: bool = False, **sizes: Unit
    ) -> None:
        """Check each term. A plain one is in `unit`, less those that `sizes` gives V, R and B.

        A figure that `is_size` is for one batch or one item, so `kg/batch` is as good as `kg`.
        """
        self._is_size = is_size
        if not self.sheets.state_units or not self._reads_sheet(node):
            return
        own = {VARIABLES[name]: measure_of(size) ** -1 for name, size in sizes.items()}
        try:
            for formula in formulas_of(self.value(node, product)):
                for term in self._terms(formula):
                    is_stated = not self._units.keys().isdisjoint(term[1])
                    units = self._units if is_stated else own
                    parts = (units[x] ** p for x, p in term[1].items() if x in units)
                    applied = math.prod(parts, start=measure_of(PLAIN if is_stated else unit))
                    self._compare(term, applied, [], is_stated or not applied.parts)
        except (Fault, ArithmeticError):
            message = "this is too involved to check against the units that its sheet states"
            self.sheets.warn(node.span, node, message, "check them by hand")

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
        """The value with numbers in place of their symbols."""
        expr, sums = value.plain, self.algebra.sums
        while found := {x: sums[x][0] for x in expr.free_symbols if x in sums}:
            expr = expr.xreplace(found)
        return replace(value, plain=expr.xreplace(self._values))

    def _function(self, name: str, values: list[Formula], call: s.Call) -> Formula:
        """Apply a function. The values of `min` and `max` share a unit, as terms of a sum do."""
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
            self._quantities[value.plain] = terms, measure_of(unit)
            if unit is PERCENT:
                self._values[value.plain] = self._exponent(given).plain / 100
                return value
        elif unit is PERCENT:  # the 60 of `60 %` converts no minutes
            share = self._exponent(self.algebra.with_unit(value, unit, span))
            return self._symbol(share.plain) if share.is_number else replace(share, is_share=False)
        if unit.is_money:  # it only scales, and leaves the term's variables plain
            scale = (PLAIN if value.plain in self._quantities else unit).scale
            return self.algebra.multiply(value, self._symbol(sympy.Rational(scale)), span)
        symbol = sympy.Symbol(f"in {unit.name}", positive=True)
        self._units[symbol] = measure_of(unit)
        return self.algebra.multiply(value, Formula(united=symbol), span)

    def _terms(self, formula: Formula) -> Iterator[_Powers]:
        """The formula's terms. A sum that cannot be expanded stands for each of its own in turn."""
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

    def _compare(
        self, term: _Powers, applied: Measure, outer: list[float], is_stated: bool
    ) -> None:
        """Warn of a term's figures, which are taken in `applied` and multiplied by `outer`."""
        coefficient, powers = term
        quantities = [x for x in powers if x in self._quantities]
        figures = [(self._figures[x], p) for x, p in powers.items() if x in self._figures]
        numbers = (powers.keys() & self._values.keys()) - self._figures.keys() - {*quantities}
        factors = [float(self._values[x]) ** powers[x] for x in numbers] + outer
        sole = [p for x, p in powers.items() if x in self._units] == [1]
        for x in quantities:
            terms, unit = self._quantities[x]
            beyond = factors if sole or not unit.parts else []
            if unit == measure_of(PERCENT):
                beyond = [factor ** (1 / powers[x]) for factor in factors]
            elif not unit.parts:  # money is for whatever its term is for
                unit *= applied ** (1 / powers[x])
            for inner in terms:
                self._compare(inner, unit, beyond, True)
        factors += [coefficient] * (coefficient != 1)
        alone, is_mass = len(powers) == len(numbers) + 1, abs(applied.dimension[0]) == 1
        by_mass = alone and is_mass and not self._is_size and [p for _, p in figures] == [1]
        used = Term(figures, applied, factors, alone, is_stated, by_mass)
        for figure, message, hint in disagreements(used):
            subject = figure.label.cell, str(applied), used.conversion, hint
            self.sheets.warn(figure.node.span, subject, message, hint)
