"""sympy's check that a simplified formula is a posynomial of the right dimension."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction

import sympy

from mbpd_dsl.language import units
from mbpd_dsl.language.formulas.algebra import (
    BASE_UNITS,
    VARIABLES,
    ZERO,
    Algebra,
    Expr,
    Formula,
    powers_of,
    raise_number,
    rational,
    terms_of,
)
from mbpd_dsl.language.source import Fault, NotPosynomial, Span
from mbpd_dsl.language.units import Unit

_MAX_DEGREE = 60  # of a polynomial that sympy is asked to cancel


def normal_form(
    algebra: Algebra,
    formula: Formula,
    variables: Mapping[str, Unit],
    unit: Unit,
    what: str,
    span: Span,
) -> list[tuple[float, ...]]:
    """The terms of `formula` in `unit`, each a positive coefficient and its variables' powers.

    `variables` are those allowed, with their units. `what` names the formula in messages.
    """
    if formula.is_number:  # as most entries of a table are
        number = formula.plain.p / formula.plain.q if abs(formula.plain.p) < 1e199 else 0
        if number > 1e-199:
            return [(number, *[0.0] * len(variables))]
    plain = _simplified(algebra, formula.plain, what)
    united = _simplified(algebra, formula.united, what)
    if united is not ZERO and unit is units.PLAIN:
        raise Fault(span, f"{what} takes plain numbers", "remove the unit")
    converted = (_convert(term, variables, unit, what, span) for term in terms_of(united))
    found = []
    for term in terms_of(sympy.Add(plain, *converted)):
        coefficient, monomial = term.as_coeff_Mul()
        powers = powers_of(monomial)
        for name, symbol in VARIABLES.items():
            if symbol in powers and name not in variables:
                hint = f"it may use {' and '.join(variables)}" if variables else "it is a number"
                raise Fault(span, f"{what} cannot depend on {name}", hint)
        if coefficient < 0:
            blamed = [p for p, m in formula.negatives if m == monomial]
            place = (blamed or [p for p, _ in formula.negatives] or [span])[-1]
            if not variables:
                dash = re.search(r"\d *[-–−] *\d", span.text)
                hint = "write a range with two dots: `1..5`" if dash else "no figure is below 0"
                raise Fault(place, f"{what} is negative", hint)
            hint = "every term must be positive; this one is negative"
            raise NotPosynomial(place, f"{what} is not a posynomial", hint)
        if not 1e-200 < coefficient < 1e200:
            raise Fault(span, f"{what} has a number that is too large or too small")
        exponents = (float(powers.get(VARIABLES[name], 0)) for name in variables)
        found.append((coefficient.p / coefficient.q, *exponents))
    return sorted(found, key=lambda term: (*(-power for power in term[2:]), *term[1:2]))


def _convert(term: Expr, variables: Mapping[str, Unit], unit: Unit, what: str, span: Span) -> Expr:
    """A term that has a unit, as a plain one in `unit`."""
    coefficient, monomial = term.as_coeff_Mul()
    powers = powers_of(monomial)
    dimension = [powers.pop(base, ZERO) for base in BASE_UNITS]
    for name, own in variables.items():
        if power := powers.get(VARIABLES[name]):
            coefficient *= raise_number(rational(own.scale), power, span)
            dimension = [
                d + power * rational(p) for d, p in zip(dimension, own.dimension, strict=True)
            ]
    found = tuple(Fraction(d.p, d.q) for d in dimension)
    stray = any(str(symbol) not in variables for symbol in powers)  # the caller names it
    if found != unit.dimension and not stray:
        hint = f"a term here comes out in {units.describe(found)}"
        if re.match(r"[\d.]+ */ *[\d.]+ *[^\W\d]", span.text):
            hint += "; a unit belongs to the number before it, so write `(1/2) h`"
        elif variables:
            hint += "; in a term that has a unit, B is in kg and R in its item's unit"
        raise Fault(span, f"{what} must be in {unit.name}, or a unit of that kind", hint)
    return sympy.Mul(coefficient / rational(unit.scale), *(s**p for s, p in powers.items()))


def _simplified(algebra: Algebra, expr: Expr, what: str) -> Expr:
    """`expr` without sums under powers, if they cancel."""
    sums = [symbol for symbol in expr.free_symbols if symbol in algebra.sums]
    if not sums:
        return expr
    place = min((algebra.sums[symbol][1] for symbol in sums), key=lambda span: span.start)
    algebra.step(place, 200)
    if (result := _cancel(algebra, expr)) is None:
        hint = "a sum cannot be a divisor, or have a negative or fractional power"
        raise NotPosynomial(place, f"{what} is not a posynomial", hint)
    return result


def _cancel(algebra: Algebra, expr: Expr) -> Expr | None:
    """Put the sums back and let sympy simplify, where the formula is small enough."""
    sums: dict[Expr, Expr] = {}
    pending = [expr]
    while pending and len(sums) <= 4:
        for symbol in pending.pop().free_symbols & algebra.sums.keys() - sums.keys():
            sums[symbol] = algebra.sums[symbol][0]
            pending.append(sums[symbol])
    terms = [term for part in (expr, *sums.values()) for term in terms_of(part)]
    powers = [pair for term in terms for pair in powers_of(term.as_coeff_Mul()[1]).items()]
    if len(sums) > 4 or len(terms) > 16:
        return None
    if math.prod(max(1, *(abs(p) for s, p in powers if s == symbol)) for symbol in sums) > 4:
        return None
    roots = {s: math.lcm(*(p.q for t, p in powers if t == s)) for s, _ in powers if s not in sums}
    degrees = [max(abs(p) * roots[s] for t, p in powers if t == s) for s in roots]
    if math.prod(1 + degree for degree in degrees) > _MAX_DEGREE:
        return None
    for _ in sums:
        expr = expr.xreplace(sums)
    # With V^0.6 written as W^3, the formula is a quotient of polynomials.
    whole = expr.xreplace({symbol: symbol**root for symbol, root in roots.items()})
    whole = whole.replace(
        lambda e: e.is_Pow and e.base.is_Add, lambda e: sympy.sqf(e.base) ** e.exp
    )
    back = {symbol: symbol ** sympy.Rational(1, root) for symbol, root in roots.items()}
    result = sympy.expand(sympy.cancel(whole).xreplace(back))
    monomials = (powers_of(term.as_coeff_Mul()[1]) for term in terms_of(result))
    return result if all(base.is_Symbol for bases in monomials for base in bases) else None
