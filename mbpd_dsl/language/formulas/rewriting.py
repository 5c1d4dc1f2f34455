"""Looks for a posynomial way to say a requirement that is not written as one."""

from collections.abc import Mapping, Sequence

import sympy

from mbpd_dsl.language.formulas.algebra import (
    ONE,
    ZERO,
    Algebra,
    Expr,
    Formula,
    powers_of,
    raise_number,
    terms_of,
)
from mbpd_dsl.language.formulas.posynomial import monomial_of
from mbpd_dsl.language.source import Fault
from mbpd_dsl.model.decisions import Named
from mbpd_dsl.model.formula_text import posynomial_text

_MOST_STEPS, _MOST_POWER, _LONGEST = 4, 3, 450


def posynomial_form(
    algebra: Algebra, sides: Sequence[Formula], relation: str, names: Mapping[Expr, Named]
) -> str:
    """The requirement without divisors, roots of sums or negative terms; empty if that fails."""
    lesser, greater = (side.plain for side in (sides[::-1] if relation == ">=" else sides))
    excess = lesser - greater
    try:
        for _ in range(_MOST_STEPS):
            if sums := sorted(
                excess.free_symbols & algebra.sums.keys(), key=sympy.default_sort_key
            ):
                excess = _without(algebra, excess, sums[-1])
    except Fault:
        return ""
    under, over = _signed(excess)
    is_known = excess.free_symbols <= names.keys()
    if not (is_known and under and len(over) == 1) or (relation == "==" and len(under) > 1):
        return ""
    left, right = (posynomial_text(monomial_of(t, names) for t in own) for own in (under, over))
    text = f"{left} {'==' if relation == '==' else '<='} {right}"
    return text if len(text) < _LONGEST else ""


def _signed(excess: Expr) -> tuple[list[Expr], list[Expr]]:
    terms = sorted(terms_of(excess), key=sympy.default_sort_key)
    negative = [term for term in terms if term.as_coeff_Mul()[0] < 0]
    return [term for term in terms if term not in negative], [-term for term in negative]


def _without(algebra: Algebra, excess: Expr, symbol: Expr) -> Expr:
    """An expression of the same sign without one sum, which must be positive; or else 0."""
    total, span = algebra.sums[symbol]
    under, over = _signed(excess)
    if _signed(total)[1]:
        return ZERO
    if len(under) == len(over) == 1:
        coefficient, monomial = (under[0] / over[0]).as_coeff_Mul()
        if not (power := powers_of(monomial).get(symbol)):
            return excess / symbol ** powers_of(under[0].as_coeff_Mul()[1])[symbol]
        rest = (
            base ** (-own / power) for base, own in powers_of(monomial).items() if base != symbol
        )
        limit = sympy.Mul(raise_number(coefficient, -ONE / power, span), *rest)
        return (total - limit) * sympy.sign(power)
    powers = [powers_of(term.as_coeff_Mul()[1]).get(symbol, ZERO) for term in terms_of(excess)]
    powers = [power - min(powers) for power in powers]
    if not all(power.is_Integer and power <= _MOST_POWER for power in powers):
        return ZERO
    parts = (
        algebra.multiply(
            Formula(term.xreplace({symbol: ONE})), algebra.power(Formula(total), power, span), span
        )
        for term, power in zip(terms_of(excess), powers, strict=True)
    )
    return algebra.add(list(parts), span).plain
