"""Reads a formula as a posynomial of the right dimension, or says why it is none."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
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

_MEANINGS = {"B": "B is a mass", "V": "V has its item's unit", "R": "R has its item's unit"}
REQUIREMENT = "this requirement"
"""What a message calls a side of a `require`."""


@dataclass(frozen=True)
class PosynomialReader:
    """Reads the formula at `span`, which messages call `what`.

    It comes out in `unit`, and may use the `variables`, which are given with their units.
    """

    algebra: Algebra
    what: str
    span: Span
    unit: Unit = units.PLAIN
    variables: Mapping[str, Unit] = field(default_factory=dict)

    def normal_form(self, formula: Formula, choices: bool = True) -> list[tuple[float, ...]]:
        """The terms, each a positive coefficient and its variables' powers.

        Where it may depend on `choices`, a coefficient that does is a `Varying`.
        """
        if formula.is_number:  # as most entries of a table are
            number = formula.plain.p / formula.plain.q if abs(formula.plain.p) < 1e199 else 0
            if number > 1e-199:
                return [(number, *[0.0] * len(self.variables))]
        self.refuse_decisions(formula, but_choices=choices)
        decisions = self.algebra.decisions.items()
        names = {x: Named(node.name) for x, node in decisions if isinstance(node, s.Choose)}
        alike: dict[tuple[float, ...], list[Expr]] = {}
        for term, powers in self._terms(formula):
            exponents = tuple(float(powers.get(VARIABLES[name], 0)) for name in self.variables)
            alike.setdefault(exponents, []).append(term)
        terms = [(figure_of(_in_order(parts, names)), *key) for key, parts in alike.items()]
        return sorted(terms, key=lambda term: (*(-power for power in term[2:]), *term[1:2]))

    def in_decisions(self, formula: Formula, names: Mapping[Expr, Named]) -> Posynomial:
        """The normal form of a plain formula in any of the decisions that `names` has."""
        return _in_order((term for term, _ in self._terms(formula)), names)

    def refuse_decisions(self, formula: Formula, but_choices: bool = False) -> None:
        used = self.algebra.symbols_in(formula) if self.algebra.decisions else ()
        for node in (node for symbol, node in self.algebra.decisions.items() if symbol in used):
            if isinstance(node, s.Member):
                hint = "only a `require` may name a count or a size of a stage"
                raise self._dependence(node.span.text, hint)
            if not but_choices:
                hint = "a choice may stand in `factor`, `time`, `batch_cost`, `require`, and a"
                hint += " `cost` that is one formula"
                raise self._dependence(f"the choice {node.name}", hint)

    def _dependence(self, name: str, hint: str) -> Fault:
        return Fault(self.span, f"{self.what} cannot depend on {name}", hint)

    def _terms(self, formula: Formula) -> Iterator[tuple[Expr, dict[Expr, Expr]]]:
        """Each term as a plain one, with its powers. It must be positive."""
        algebra, what, span, variables = self.algebra, self.what, self.span, self.variables
        plain, united = (_simplified(algebra, x, what) for x in (formula.plain, formula.united))
        for term in terms_of(sympy.Add(plain, *map(self._converted, terms_of(united)))):
            coefficient, monomial = term.as_coeff_Mul()
            if stray := self._stray_variable(term):
                hint = f"it may use {' and '.join(variables)}" if variables else "it is a number"
                if what == REQUIREMENT:
                    hint = "write `STAGE.ITEM` for a size; `batch` limits a product's batches"
                raise self._dependence(stray, hint)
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
            yield term, powers_of(monomial)

    def _stray_variable(self, term: Expr) -> str:
        used = (name for name, symbol in VARIABLES.items() if symbol in term.free_symbols)
        return next((name for name in used if name not in self.variables), "")

    def _converted(self, term: Expr) -> Expr:
        """A term that has a unit, as a plain one in `unit`."""
        sizes = {VARIABLES[name]: own for name, own in self.variables.items()}
        plain, found = measured(term, sizes, self.span)
        if found != self.unit.dimension and not self._stray_variable(plain):
            raise self.wrong_dimension(found)
        return plain / rational(self.unit.scale)

    def wrong_dimension(self, found: units.Dimension) -> Fault:
        """The fault of a term that comes out in the dimension `found`."""
        unit, span, hint = self.unit, self.span, f"a term here comes out in {units.describe(found)}"
        meanings = [_MEANINGS[name] for name in self.variables]
        if fraction := _fraction_of(unit, found, span):
            mixed = _WHOLE_PART.search(span.text, 0, fraction.start())
            slip = (mixed[1] if mixed else "") + fraction[0]
            mend = f"({f'{mixed[2]} + ' if mixed else ''}{fraction[1]}) {fraction[2]}"
            hint += f"; a unit belongs to the number before it, so for `{slip}` write `{mend}`"
        elif meanings:
            hint += f"; in a term that has a unit, {listed(meanings)}"
        wanted = f"must be in {unit.name}, or a unit of that kind"
        if unit.is_money:
            wanted = f"must come out as {unit.name.replace('/', ' per ')}"
        return Fault(span, f"{self.what} {wanted if unit.name else 'takes plain numbers'}", hint)


def in_base_units(
    algebra: Algebra, sides: Sequence[Formula], sizes: Mapping[Expr, Unit], span: Span
) -> list[Formula]:
    """Make the sides of a comparison plain, in kg, h and m, with each of `sizes` in its unit."""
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


def monomial_of(term: Expr, names: Mapping[Expr, Named]) -> Monomial:
    """A term's coefficient, and its powers of the decisions that `names` has."""
    coefficient, monomial = term.as_coeff_Mul()
    own = sorted((names[x], float(p)) for x, p in powers_of(monomial).items() if x in names)
    return Monomial(coefficient.p / coefficient.q, tuple(own))


def _in_order(terms: Iterable[Expr], names: Mapping[Expr, Named]) -> Posynomial:
    found = (monomial_of(term, names) for term in terms)
    return tuple(sorted(found, key=lambda term: [(n.stage, n.name, p) for n, p in term.powers]))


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
