"""sympy's check that a simplified formula is a posynomial of the right dimension."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import sympy

from mbpd_dsl.common.text import listed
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
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import range_hint
from mbpd_dsl.language.units import Unit
from mbpd_dsl.model.decisions import Monomial, Named, Posynomial, figure_of

_MAX_DEGREE = 60  # of a polynomial that sympy is asked to cancel
_NUMBER = r"(?>(?:\d[\d_]*(?:\.\d+)?|(?<!\.)\.\d+)(?:[eE][-+]?\d+)?)"
_FRACTION = re.compile(
    r"(?<![\w^/])(?<![^.]\.)(?<![\^/] )(?<!\*\*)(?<!\*\* )(?<!\d[eE][-+])"
    rf"({_NUMBER} */ *{_NUMBER}) *([^\W\d][\w/^]*)"
)
_WHOLE_PART = re.compile(r"(?:^|[(\[:,+]|\.\.) *((\d+)(?:-| *\+ *))$")  # as in `1-1/2 h`

REQUIREMENT = "this requirement"
"""What a message calls a side of a `require`."""


def normal_form(
    algebra: Algebra,
    formula: Formula,
    variables: Mapping[str, Unit],
    unit: Unit,
    what: str,
    span: Span,
    choices: bool,
) -> list[tuple[float, ...]]:
    """The terms of `formula` in `unit`, each a positive coefficient and its variables' powers.

    `variables` are those allowed, with their units. `what` names the formula in messages. Where
    it may depend on `choices`, a coefficient that does is a `Varying`.
    """
    if formula.is_number:  # as most entries of a table are
        number = formula.plain.p / formula.plain.q if abs(formula.plain.p) < 1e199 else 0
        if number > 1e-199:
            return [(number, *[0.0] * len(variables))]
    refuse_decisions(algebra, formula, what, span, but_choices=choices)
    names = {x: Named(n.name) for x, n in algebra.decisions.items() if isinstance(n, s.Choose)}
    found: dict[tuple[float, ...], list[Monomial]] = {}
    for coefficient, powers in _terms(algebra, formula, variables, unit, what, span):
        exponents = tuple(float(powers.get(VARIABLES[name], 0)) for name in variables)
        found.setdefault(exponents, []).append(monomial_of(coefficient, powers, names))
    terms = [(figure_of(_in_order(parts)), *exponents) for exponents, parts in found.items()]
    return sorted(terms, key=lambda term: (*(-power for power in term[2:]), *term[1:2]))


def in_decisions(
    algebra: Algebra, names: Mapping[Expr, Named], what: str, formula: Formula, span: Span
) -> Posynomial:
    """The normal form of a plain formula in any of the decisions that `names` has."""
    terms = _terms(algebra, formula, {}, units.PLAIN, what, span)
    return _in_order(monomial_of(coefficient, powers, names) for coefficient, powers in terms)


def refuse_decisions(
    algebra: Algebra, formula: Formula, what: str, span: Span, but_choices: bool = False
) -> None:
    used = algebra.symbols_in(formula) if algebra.decisions else ()
    for node in (node for symbol, node in algebra.decisions.items() if symbol in used):
        if isinstance(node, s.Member):
            hint = "only a `require` may name a count or a size of a stage"
            raise Fault(span, f"{what} cannot depend on {node.span.text}", hint)
        if not but_choices:
            hint = "a choice may stand in `factor`, `time`, `batch_cost`, `require`, and a `cost`"
            hint += " that is one formula"
            raise Fault(span, f"{what} cannot depend on the choice {node.name}", hint)


def in_base_units(
    algebra: Algebra, sides: Sequence[Formula], sizes: Mapping[Expr, Unit], span: Span
) -> list[Formula]:
    """Formulas that are compared, as plain ones. Where any term has a unit, so do the `sizes`."""
    found, kinds = [], dict[units.Dimension, None]()
    for side in sides:
        whole = _simplified(algebra, side.plain + side.united, REQUIREMENT)
        terms = [measured(term, sizes, span) for term in terms_of(whole)]
        kinds |= dict.fromkeys(dimension for _, dimension in terms)
        found.append(replace(side, plain=sympy.Add(*(term for term, _ in terms)), united=ZERO))
    if len(kinds) > 1:
        first, second = map(units.describe, list(kinds)[:2])
        hint = "with no unit anywhere, each size is a plain number in the unit of its item"
        raise Fault(span, f"this compares {first} with {second}", hint)
    return found


def _terms(
    algebra: Algebra,
    formula: Formula,
    variables: Mapping[str, Unit],
    unit: Unit,
    what: str,
    span: Span,
) -> Iterator[tuple[float, dict[Expr, Expr]]]:
    plain = _simplified(algebra, formula.plain, what)
    united = _simplified(algebra, formula.united, what)
    converted = (_convert(term, variables, unit, what, span) for term in terms_of(united))
    for term in terms_of(sympy.Add(plain, *converted)):
        coefficient, monomial = term.as_coeff_Mul()
        powers = powers_of(monomial)
        for name, symbol in VARIABLES.items():
            if symbol in powers and name not in variables:
                hint = f"it may use {' and '.join(variables)}" if variables else "it is a number"
                if what == REQUIREMENT:
                    hint = "write `STAGE.ITEM` for a size; `batch` limits a product's batches"
                raise Fault(span, f"{what} cannot depend on {name}", hint)
        if coefficient < 0:
            blamed = [p for p, m in formula.negatives if m == monomial]
            place = (blamed or [p for p, _ in formula.negatives] or [span])[-1]
            if not variables and algebra.symbols_in(formula).isdisjoint(algebra.decisions):
                dash = re.search(r"\d *[-–−] *\d", span.text)
                hint = "a range has two dots, as in `1..5`" if dash else "no figure is below 0"
                raise Fault(place, f"{what} is negative", range_hint(span) or hint)
            hint = "every term must be positive; this one is negative"
            raise NotPosynomial(place, f"{what} is not a posynomial", hint)
        if not 1e-200 < coefficient < 1e200:
            raise Fault(span, f"{what} has a number that is too large or too small")
        yield coefficient.p / coefficient.q, powers


def monomial_of(
    coefficient: float, powers: Mapping[Expr, Expr], names: Mapping[Expr, Named]
) -> Monomial:
    own = sorted((names[symbol], float(p)) for symbol, p in powers.items() if symbol in names)
    return Monomial(coefficient, tuple(own))


def _in_order(terms: Iterable[Monomial]) -> Posynomial:
    return tuple(sorted(terms, key=lambda term: [(n.stage, n.name, p) for n, p in term.powers]))


def measured(term: Expr, sizes: Mapping[Expr, Unit], span: Span) -> tuple[Expr, units.Dimension]:
    """A term in kg, h and m, without those; and its dimension."""
    coefficient, monomial = term.as_coeff_Mul()
    powers = powers_of(monomial)
    dimension = [powers.pop(base, ZERO) for base in BASE_UNITS]
    for symbol, own in sizes.items():
        if power := powers.get(symbol):
            coefficient *= raise_number(rational(own.scale), power, span)
            dimension = [
                d + power * rational(p) for d, p in zip(dimension, own.dimension, strict=True)
            ]
    mass, time, length = (Fraction(d.p, d.q) for d in dimension)
    return sympy.Mul(coefficient, *(x**p for x, p in powers.items())), (mass, time, length)


def _convert(term: Expr, variables: Mapping[str, Unit], unit: Unit, what: str, span: Span) -> Expr:
    """A term that has a unit, as a plain one in `unit`."""
    plain, found = measured(term, {VARIABLES[name]: own for name, own in variables.items()}, span)
    stray = any(x in plain.free_symbols for name, x in VARIABLES.items() if name not in variables)
    if found != unit.dimension and not stray:  # the caller names a stray variable
        raise wrong_dimension(found, unit, variables, what, span)
    return plain / rational(unit.scale)


def wrong_dimension(
    found: units.Dimension, unit: Unit, variables: Iterable[str], what: str, span: Span
) -> Fault:
    """The fault of a term that comes out in the dimension `found`, where `unit` belongs."""
    hint = f"a term here comes out in {units.describe(found)}"
    if fraction := _fraction_of(unit, found, span):
        mixed = _WHOLE_PART.search(span.text, 0, fraction.start())
        slip = (mixed[1] if mixed else "") + fraction[0]
        mend = f"({f'{mixed[2]} + ' if mixed else ''}{fraction[1]}) {fraction[2]}"
        hint += f"; a unit belongs to the number before it, so for `{slip}` write `{mend}`"
    elif variables:
        meanings = [f"{x} is a mass" if x == "B" else f"{x} has its item's unit" for x in variables]
        hint += f"; in a term that has a unit, {listed(meanings)}"
    wanted = f"must be in {unit.name}, or a unit of that kind"
    if unit.is_money:
        wanted = f"must come out as {unit.name.replace('/', ' per ')}"
    return Fault(span, f"{what} {wanted if unit.name else 'takes plain numbers'}", hint)


def _fraction_of(unit: Unit, found: units.Dimension, span: Span) -> re.Match[str] | None:
    """A fraction such as `1/2 d`, whose unit would give the wanted dimension if it were on top."""
    missing = tuple((a - b) / 2 for a, b in zip(unit.dimension, found, strict=True))
    for fraction in _FRACTION.finditer(span.text):
        if (own := units.named(fraction[2])) and own.dimension == missing:
            return fraction
    return None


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
    if math.prod(max(1, *(abs(p) for x, p in powers if x == symbol)) for symbol in sums) > 4:
        return None
    roots = {x: math.lcm(*(p.q for t, p in powers if t == x)) for x, _ in powers if x not in sums}
    degrees = [max(abs(p) * roots[x] for t, p in powers if t == x) for x in roots]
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
