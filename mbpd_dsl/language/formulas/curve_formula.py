"""Reads the formula of a `cost_curve` as it is written, with its `let`s and laws put in."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from mbpd_dsl.language import limits, units
from mbpd_dsl.language.formulas.algebra import VARIABLES
from mbpd_dsl.language.formulas.definitions import uncalled, walk_through
from mbpd_dsl.language.formulas.posynomial import PosynomialReader, measured
from mbpd_dsl.language.formulas.scope import Scope
from mbpd_dsl.language.formulas.shares import added_share, refuse_none
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import Dimension, Unit
from mbpd_dsl.model.cost_curve import SIZE, Expression, applied, constant

_PLAIN = units.PLAIN.dimension


class Part(NamedTuple):
    """A part of a curve, in kg, h and m if it has a dimension."""

    formula: Expression
    dimension: Dimension = _PLAIN


Arguments = Mapping[str, Part]

_OPERATIONS = {
    s.Sum: "+",
    s.Multiplication: "*",
    s.Negation: "negative",
    s.Reciprocal: "reciprocal",
    s.Power: "^",
}
_DEEPEST = 40  # sympy differentiates by recursion
_TOO_DEEP = f"a curve is limited to {_DEEPEST} levels within each other"


class CurveReader:
    """Reads a curve in V or R, whose unit `size` has. Its constant parts are left to the scope."""

    def __init__(self, scope: Scope, size: Mapping[str, Unit], what: str) -> None:
        self._scope, self._what, self._sizes = scope, what, size
        self._reader = partial(PosynomialReader, scope.algebra, what)
        ((self._variable, self._unit),) = size.items()
        self._size = Part(SIZE)
        self._steps = 0

    def curve(self, node: s.Node) -> Expression:
        """Read the formula. As in a `cost`, the size has its unit in each term that has one."""
        scaled = applied("*", SIZE, constant(float(self._unit.scale)))
        terms = []
        for term in self._terms(node) if self._has_unit(node) else [node]:
            self._size = Part(scaled, self._unit.dimension) if self._has_unit(term) else Part(SIZE)
            formula, dimension = self._checked(term, {})
            if dimension != _PLAIN:
                raise self._reader(term.span, units.MONEY, self._sizes).wrong_dimension(dimension)
            terms.append(formula)
        return applied("+", *terms) if len(terms) > 1 else terms[0]

    def _terms(self, node: s.Node) -> Iterator[s.Node]:
        pending = [node]
        while pending:
            self._scope.algebra.step(node.span)
            match part := self._scope.follow(pending.pop()):
                case s.Group():
                    pending.append(part.inner)
                case s.Sum():
                    self._refuse_shares(part, {})
                    pending += reversed(part.parts)
                case _:
                    yield part

    def _has_unit(self, node: s.Node) -> bool:
        """Whether it has a unit other than `%` and the currency, which only scale."""
        parts = (x for x in walk_through(node, self._scope.definitions) if type(x) is s.Quantity)
        found = (self._scope.unit(part.unit.span) for part in parts)
        return any(unit is not units.PERCENT and not unit.is_money for unit in found)

    def _checked(self, node: s.Node, arguments: Arguments, depth: int = 0) -> Part:
        self._steps += 1
        if depth > _DEEPEST:
            raise Fault(node.span, _TOO_DEEP)
        found, dimension = self._read(node, arguments, depth + 1)
        if found.parts and all(part.operation == "number" for part in found.parts):
            if not abs(value := found.at(1)) <= 10.0**limits.MAGNITUDE:
                raise Fault(node.span, "this has no value, or one that is too large")
            return Part(constant(value), dimension)
        if max(sum(1 for _ in found.walk()), self._steps / 10) > limits.CURVE_PARTS:
            raise Fault(node.span, f"a curve is limited to {limits.CURVE_PARTS} parts")
        if _depth(found) > _DEEPEST:
            raise Fault(node.span, _TOO_DEEP)
        return Part(found, dimension)

    def _read(self, node: s.Node, arguments: Arguments, depth: int) -> Part:
        def read(part: s.Node) -> Part:
            return self._checked(part, arguments, depth)

        if self._is_constant(node, arguments):
            return self._constant(node)
        match node:
            case s.Name() if node.text in arguments:
                return arguments[node.text]
            case s.Name() if node.text == self._variable:
                return self._size
            case s.Name() if node.text in VARIABLES:
                message = f"{self._what} cannot depend on {node.text}"
                raise Fault(node.span, message, f"it may use {self._variable}")
            case s.Name() if (let := self._scope.definition(node)).parameters is None:
                return self._checked(let.value, {}, depth)
            case s.Name():
                raise uncalled(node, self._scope.definition(node))
            case s.Group():
                return read(node.inner)
            case s.Quantity():
                unit = self._scope.unit(node.unit.span)
                factor = Part(constant(float(unit.scale)), unit.dimension)
                return self._applied("*", [read(node.inner), factor], node)
            case s.Call() if function := self._scope.function_of(node, arguments):
                return self._applied(function, [*map(read, node.parts)], node)
            case s.Call():
                law = self._scope.law_of(node, arguments)
                names = (parameter.text for parameter in law.parameters or ())
                given = dict(zip(names, map(read, node.parts), strict=True))
                return self._checked(law.value, given, depth)
            case s.Sum():
                self._refuse_shares(node, arguments)
            case s.Multiplication():
                self._scope.warn_of_money_divisor(node)
        if operation := _OPERATIONS.get(type(node)):
            return self._applied(operation, [*map(read, s.children(node))], node)
        hint = "it is the same for all products; a list of prices goes in `cost`"
        raise Fault(node.span, f"{self._what} must be one formula in {self._variable}", hint)

    def _applied(self, operation: str, parts: list[Part], node: s.Node) -> Part:
        formulas, dimensions = zip(*parts, strict=True)
        power = {"reciprocal": -1.0, "sqrt": 0.5, "negative": 1.0}.get(operation)
        if operation == "^" and formulas[1].operation == "number" and dimensions[1] == _PLAIN:
            power = formulas[1].value
        if operation == "*":
            dimension = tuple(sum(own, Fraction()) for own in zip(*dimensions, strict=True))
        elif power is not None:
            dimension = tuple(p * Fraction(power).limit_denominator(10**9) for p in dimensions[0])
        else:  # the values of a sum are alike, and those of a function are plain
            dimension = dimensions[0] if operation in ("+", "min", "max") else _PLAIN
            if other := next((each for each in dimensions if each != dimension), None):
                raise self._mixed(node, dimension, other)
        return Part(applied(operation, *formulas), dimension)

    def _mixed(self, node: s.Node, wanted: Dimension, found: Dimension) -> Fault:
        message = f"this has {units.describe(found)} where {units.describe(wanted)} belongs"
        size, unit = self._variable, self._unit.name
        hint = f"in a term that has a unit, {size} has its item's: `{size} / (1 {unit})` is plain"
        return Fault(node.span, message, hint)

    def _is_constant(self, node: s.Node, arguments: Arguments) -> bool:
        names = (x for x in walk_through(node, self._scope.definitions) if isinstance(x, s.Name))
        return not any(name.text in VARIABLES or name.text in arguments for name in names)

    def _constant(self, node: s.Node) -> Part:
        formula = self._scope.formula(node)
        refuse_none(formula, self._what, node.span)
        self._reader(node.span).refuse_decisions(formula)
        terms = [measured(term, {}, node.span) for term in formula.terms]
        kinds = list(dict.fromkeys(dimension for _, dimension in terms)) or [_PLAIN]
        if len(kinds) > 1:
            raise self._mixed(node, *kinds[:2])
        if not all(number.is_Rational for number, _ in terms):
            raise Fault(node.span, "this divides by a sum of unlike units", "give them one kind")
        return Part(constant(sum(number.p / number.q for number, _ in terms)), kinds[0])

    def _refuse_shares(self, node: s.Sum, arguments: Arguments) -> None:
        """Refuse a percentage added to a cost, but not `1 + x %` for a law's constant `x`."""
        names = {part.text for part in s.walk(node) if isinstance(part, s.Name)}
        if names & arguments.keys() and all(
            arguments[name].formula.operation == "number" for name in names & arguments.keys()
        ):
            return
        for part in node.parts:
            if self._is_constant(part, arguments) and (share := self._scope.formula(part)).is_share:
                raise added_share(node.parts, part, share)


def _depth(formula: Expression) -> int:
    return 1 + max(map(_depth, formula.parts), default=0)
