"""Arithmetic on formulas, as expanded sympy sums with exact coefficients.

sympy gets numbers and our own symbols, never the user's text. Each operation is bounded, and
remembers which part of the source would be to blame if the outcome is no posynomial.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy

from mbpd_dsl.language import limits
from mbpd_dsl.language.source import Fault, LimitFault, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import PERCENT, Unit

Expr = Any  # sympy has no type hints

VARIABLES = {name: sympy.Symbol(name, positive=True) for name in "VRB"}
BASE_UNITS = tuple(sympy.Symbol(name, positive=True) for name in ("kg", "h", "m"))
ZERO, ONE = sympy.S.Zero, sympy.S.One


@dataclass(frozen=True)
class Formula:
    """A sum of terms, those without a unit apart from those with one.

    `negatives` has the places that made a term negative, each with that term's variables.
    `absent` marks the zero of `none`, which may be divided by. `is_share` marks a percentage
    that has not multiplied a figure yet, and `is_money` a sum of money likewise. `percent_cell` is
    the place of a sheet's figure that is shown as a percentage, and so is a fraction already.
    """

    plain: Expr = ZERO
    united: Expr = ZERO
    negatives: tuple[tuple[Span, Expr], ...] = ()
    absent: bool = False
    is_share: bool = False
    is_money: bool = False
    percent_cell: str = ""

    @property
    def is_number(self) -> bool:
        """Whether it has no unit and no variable."""
        return self.united is ZERO and self.plain.is_Rational

    @property
    def has_unit(self) -> bool:
        return self.united is not ZERO or self.is_money

    @property
    def terms(self) -> list[Expr]:
        return terms_of(self.plain) + terms_of(self.united)


NONE = Formula(absent=True)


def terms_of(expr: Expr) -> list[Expr]:
    return [] if expr is ZERO else list(sympy.Add.make_args(expr))


def rational(value: Fraction) -> Expr:
    return sympy.Rational(value.numerator, value.denominator)


def number(digits: str, span: Span) -> Formula:
    if len(digits) > 100:
        raise Fault(span, "this number has more than the limit of 100 digits")
    if not digits.lower().partition("e")[0].strip("+-0."):
        return Formula()
    _check_magnitude(math.log10(abs(float(digits)) or 1e-300), span)
    return Formula(rational(Fraction(digits)))


def _check_magnitude(log10: float, span: Span) -> None:
    if abs(log10) > limits.MAGNITUDE:
        size = "large" if log10 > 0 else "small"
        hint = f"numbers are limited to 1e-{limits.MAGNITUDE}..1e{limits.MAGNITUDE}, and 0"
        raise Fault(span, f"this number is too {size}", hint)


def _log10(value: Expr) -> float:
    return math.log10(abs(value.p)) - math.log10(value.q)


def raise_number(base: Expr, exponent: Expr, span: Span) -> Expr:
    """A positive number to any power: exact where that is cheap, else to a float's precision."""
    if base is ONE:
        return ONE
    _check_magnitude(_log10(base) * float(exponent), span)
    if exponent.is_Integer and abs(exponent) <= 400:
        return base**exponent
    return rational(Fraction(f"{float(base) ** float(exponent):.15g}"))


class Algebra:
    """The operations for one plant.

    A sum under a power that cannot be expanded, such as `1 / (1 + V)`, becomes a symbol of its
    own. `sums` maps each such symbol to its sum and its place. `decisions` has the symbols of
    the choices, counts and sizes that were met, each with its first mention.
    """

    def __init__(self) -> None:
        self.sums: dict[Expr, tuple[Expr, Span]] = {}
        self.decisions: dict[Expr, s.Choose | s.Member] = {}
        self.steps = 0
        self._total_steps = 0
        self._symbols: dict[object, Expr] = {}

    def decision(self, key: object, node: s.Choose | s.Member) -> Formula:
        if key not in self._symbols:
            self._symbols[key] = symbol = sympy.Symbol(f"x{len(self._symbols):04}", positive=True)
            self.decisions[symbol] = node
        return Formula(self._symbols[key])

    def symbols_in(self, value: Formula) -> set[Expr]:
        """The symbols of a formula, with those in its sums."""
        found: set[Expr] = set()
        pending = [value.plain, value.united]
        while pending:
            new = pending.pop().free_symbols - found
            found |= new
            pending += (self.sums[symbol][0] for symbol in new if symbol in self.sums)
        return found

    def step(self, span: Span, count: int = 1) -> None:
        """Count work, so that no formula can expand without end."""
        self.steps += count
        self._total_steps += count
        if self.steps > limits.STEPS or self._total_steps > limits.TOTAL_STEPS:
            most = limits.STEPS if self.steps > limits.STEPS else limits.TOTAL_STEPS
            message = f"expanding this takes more than the limit of {most:,} steps"
            raise LimitFault(span, message, "write it with fewer terms, or fewer calls of laws")

    def with_unit(self, value: Formula, unit: Unit, span: Span) -> Formula:
        if value.has_unit:
            raise Fault(span, "this value has a unit already", "give the unit once")
        if unit.is_money:  # it only scales, so that V in its term stays a plain number
            return replace(self.multiply(value, Formula(rational(unit.scale)), span), is_money=True)
        if unit is PERCENT:
            if value.is_share:
                raise Fault(span, "this value is a percentage already", "give the `%` once")
            if value.percent_cell:
                message = f"{value.percent_cell} is formatted as a percentage already"
                raise Fault(span, message, "take this `%` out: a cell that shows 85% is 0.85")
            share = self.multiply(value, Formula(rational(unit.scale)), span)
            return replace(share, is_share=not share.absent)
        powers = (x ** rational(p) for x, p in zip(BASE_UNITS, unit.dimension, strict=True))
        return self.multiply(value, Formula(united=sympy.Mul(rational(unit.scale), *powers)), span)

    def negate(self, value: Formula, span: Span) -> Formula:
        blamed = tuple((span, term.as_coeff_Mul()[1]) for term in value.terms)
        return self._bounded(replace(value, plain=-value.plain, united=-value.united), span, blamed)

    def add(self, parts: list[Formula], span: Span) -> Formula:
        self.step(span, sum(len(part.terms) for part in parts) // 4)
        is_share = any(part.is_share for part in parts)
        if is_share:  # `1 + 10 %` is 1.1 whether the 1 is a share or a figure, and serves as either
            is_share = sum(part.plain for part in parts if not part.is_share) != 1
        total = Formula(
            sympy.Add(*(part.plain for part in parts)),
            sympy.Add(*(part.united for part in parts)),
            absent=all(part.absent for part in parts),
            is_share=is_share,
        )
        return self._bounded(total, span, (n for part in parts for n in part.negatives))

    def multiply(self, left: Formula, right: Formula, span: Span) -> Formula:
        if left.absent or right.absent:
            return NONE
        self.step(span, len(left.terms) * len(right.terms))
        united = _distribute(left.united, right.plain + right.united)
        product = Formula(
            _distribute(left.plain, right.plain),
            united + _distribute(left.plain, right.united),
            is_share=left.is_share and right.is_share,
        )
        blamed = (
            (place, monomial * term.as_coeff_Mul()[1])
            for one, other in ((left, right), (right, left))
            for place, monomial in one.negatives[:4]
            for term in other.terms
        )
        return self._bounded(product, span, blamed)

    def power(self, base: Formula, exponent: Expr, span: Span) -> Formula:
        whole = base.plain + base.united
        if base.absent:
            return NONE
        if whole is ZERO:
            if exponent <= 0:
                raise Fault(span, "division by zero" if exponent else "0^0 has no value")
            return Formula()
        if whole.is_Add and exponent.is_Integer and exponent >= 0:
            if exponent >= limits.TERMS:
                raise _too_many_terms(span)
            result = Formula(ONE)
            for _ in range(exponent):
                result = self.multiply(result, base, span)
            return result
        if whole.is_Add:
            self.step(span, 10)
            symbol = sympy.Dummy(positive=True)
            self.sums[symbol], whole = (whole, span), symbol
        raised = _raise_term(whole, exponent, span)
        blamed = [(place, raised.as_coeff_Mul()[1]) for place, _ in base.negatives[:1]]
        result = Formula(raised) if base.united is ZERO else Formula(united=raised)
        return self._bounded(result, span, blamed)

    def _bounded(self, value: Formula, span: Span, blamed: Iterable[tuple[Span, Expr]]) -> Formula:
        """Hold a new value to the limits, and keep only the blame that still applies."""
        terms = value.terms
        if len(terms) > limits.TERMS:
            raise _too_many_terms(span)
        negative, long = set(), False
        for term in terms:
            coefficient, monomial = term.as_coeff_Mul()
            _check_magnitude(_log10(coefficient), span)
            long = long or coefficient.q.bit_length() > 600
            for power in powers_of(monomial).values():
                if abs(power.p) > limits.POWER * power.q or power.q.bit_length() > 600:
                    raise Fault(span, f"this power is beyond the limit of {limits.POWER}")
            if coefficient.p < 0:
                negative.add(monomial)
        if long:
            value = replace(value, plain=_rounded(value.plain), united=_rounded(value.united))
        kept = tuple(pair for pair in blamed if pair[1] in negative) if negative else ()
        return replace(value, negatives=kept[: limits.TERMS])


def powers_of(monomial: Expr) -> dict[Expr, Expr]:
    """Each symbol of a product of powers, with its exponent."""
    return {} if monomial is ONE else dict(f.as_base_exp() for f in sympy.Mul.make_args(monomial))


def _raise_term(term: Expr, exponent: Expr, span: Span) -> Expr:
    coefficient, monomial = term.as_coeff_Mul()
    if coefficient < 0 and not exponent.is_Integer:
        raise Fault(span, "a negative number has no fractional power")
    sign = -1 if coefficient < 0 and exponent.p % 2 else 1
    powers = (symbol ** (power * exponent) for symbol, power in powers_of(monomial).items())
    return sympy.Mul(sign * raise_number(abs(coefficient), exponent, span), *powers)


def _distribute(left: Expr, right: Expr) -> Expr:
    return sympy.Add(*(a * b for a in terms_of(left) for b in terms_of(right)))


def _rounded(expr: Expr) -> Expr:
    pairs = (term.as_coeff_Mul() for term in terms_of(expr))
    return sympy.Add(*(rational(Fraction(float(c))) * monomial for c, monomial in pairs))


def _too_many_terms(span: Span) -> Fault:
    return LimitFault(span, f"this expands to more than the limit of {limits.TERMS} terms")
