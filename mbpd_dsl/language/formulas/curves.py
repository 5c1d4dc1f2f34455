"""Reads the formula of a `cost_curve` as it is written, with its `let`s and laws put in."""

from collections.abc import Mapping

from mbpd_dsl.language import limits
from mbpd_dsl.language.formulas.algebra import VARIABLES
from mbpd_dsl.language.formulas.definitions import walk_through
from mbpd_dsl.language.formulas.posynomial import refuse_decisions
from mbpd_dsl.language.formulas.scope import Scope
from mbpd_dsl.language.formulas.shares import is_percentage
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.model.curves import SIZE, Expression, applied, constant

Arguments = Mapping[str, Expression]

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
    """`variable` is V or R. Whatever does not depend on it is left to the scope."""

    def __init__(self, scope: Scope, variable: str, what: str) -> None:
        self._scope, self._variable, self._what = scope, variable, what
        self._steps = 0

    def read(self, node: s.Node, arguments: Arguments, depth: int = 0) -> Expression:
        self._steps += 1
        if depth > _DEEPEST:
            raise Fault(node.span, _TOO_DEEP)
        found = self._read(node, arguments, depth + 1)
        if found.parts and all(part.operation == "number" for part in found.parts):
            if not abs(value := found.at(1)) <= 10.0**limits.MAGNITUDE:
                raise Fault(node.span, "this has no value, or one that is too large")
            return constant(value)
        if max(sum(1 for _ in found.walk()), self._steps / 10) > limits.CURVE_PARTS:
            raise Fault(node.span, f"a curve is limited to {limits.CURVE_PARTS} parts")
        if _depth(found) > _DEEPEST:
            raise Fault(node.span, _TOO_DEEP)
        return found

    def _read(self, node: s.Node, arguments: Arguments, depth: int) -> Expression:
        def read(part: s.Node) -> Expression:
            return self.read(part, arguments, depth)

        if self._is_constant(node, arguments):
            return self._constant(node)
        match node:
            case s.Name() if node.text in arguments:
                return arguments[node.text]
            case s.Name() if node.text == self._variable:
                return SIZE
            case s.Name() if node.text in VARIABLES:
                message = f"{self._what} cannot depend on {node.text}"
                raise Fault(node.span, message, f"it may use {self._variable}")
            case s.Name() if (let := self._scope.definition(node)).parameters is None:
                return self.read(let.value, {}, depth)
            case s.Name():
                raise Fault(node.span, f"`{node.text}` is a law", f"call it: `{node.text}(V)`")
            case s.Group():
                return read(node.inner)
            case s.Quantity() if is_percentage(node):
                return applied("*", read(node.inner), constant(0.01))
            case s.Quantity():
                raise self._has_unit(node)
            case s.Call() if function := self._scope.function_of(node, arguments):
                return applied(function, *map(read, node.parts))
            case s.Call():
                law = self._scope.law_of(node, arguments)
                names = (parameter.text for parameter in law.parameters or ())
                given = dict(zip(names, map(read, node.parts), strict=True))
                return self.read(law.value, given, depth)
            case s.Sum():
                self._refuse_shares(node, arguments)
        if operation := _OPERATIONS.get(type(node)):
            return applied(operation, *map(read, s.children(node)))
        hint = "it is the same for all products; a list of prices goes in `cost`"
        raise Fault(node.span, f"{self._what} must be one formula in {self._variable}", hint)

    def _is_constant(self, node: s.Node, arguments: Arguments) -> bool:
        names = (x for x in walk_through(node, self._scope.definitions) if isinstance(x, s.Name))
        return not any(name.text in VARIABLES or name.text in arguments for name in names)

    def _constant(self, node: s.Node) -> Expression:
        formula = self._scope.formula(node)
        if formula.absent:
            raise Fault(node.span, f"{self._what} cannot be `none`", "give a number")
        refuse_decisions(self._scope.algebra, formula, self._what, node.span)
        if not formula.is_number:
            raise self._has_unit(node)
        return constant(formula.plain.p / formula.plain.q)

    def _has_unit(self, node: s.Node) -> Fault:
        hint = f"remove the unit: {self._variable} is a number, in the unit of its item"
        return Fault(node.span, f"{self._what} takes plain numbers", hint)

    def _refuse_shares(self, node: s.Sum, arguments: Arguments) -> None:
        """`1 + x %` in a law is no such slip, since it does not depend on the size."""
        names = {part.text for part in s.walk(node) if isinstance(part, s.Name)}
        if names & arguments.keys() and all(
            arguments[name].operation == "number" for name in names & arguments.keys()
        ):
            return
        for part in node.parts:
            if self._is_constant(part, arguments) and self._scope.formula(part).is_share:
                message = "a percentage cannot be added to a figure, or taken from it"
                raise Fault(part.span, message, "multiply the figure, as in `* (1 + 10 %)`")


def _depth(formula: Expression) -> int:
    return 1 + max(map(_depth, formula.parts), default=0)
