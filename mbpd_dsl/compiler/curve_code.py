"""A cost curve as a numpy function, under the formula as the user wrote it."""

from functools import reduce

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Function
from mbpd_dsl.model.cost_curve import CostCurve, Expression

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_CALLS = {"ln": "np.log", "min": "np.minimum", "max": "np.maximum"}
_LONGEST = 70  # of a part's code, beyond which its own parts are named first


def curve_function(name: str, variable: str, curve: CostCurve) -> Function:
    formula, *definitions = curve.written
    origin = [f"cost_curve = {formula}", *definitions]
    body = Function(f"{name}({variable})", "The price of one, from its curve.", origin)
    return body.returning(_Writer(body, variable).code(curve.formula, _SUM))


class _Writer:
    def __init__(self, body: Function, variable: str) -> None:
        self._body, self._variable = body, variable

    def code(self, formula: Expression, least: int) -> str:
        """In brackets, if it binds less tightly than `least`."""
        text, rank = self._written(formula)
        return text if rank >= least else f"({text})"

    def _written(self, formula: Expression) -> tuple[str, int]:
        operation, parts = formula.operation, formula.parts
        if operation == "size":
            return self._variable, _ATOM
        if operation == "number":
            return python.number(formula.value), _PRODUCT if formula.value < 0 else _ATOM
        if operation == "+":
            terms = (self.code(part, _PRODUCT) for part in parts)
            return self._joined("{} + {}", *terms).replace("+ -", "- "), _SUM
        if operation == "*":
            return reduce(self._times, parts[1:], self.code(parts[0], _PRODUCT)), _PRODUCT
        if operation == "negative":
            return "-" + self.code(parts[0], _PRODUCT), _PRODUCT
        if operation == "reciprocal":
            return self._times("1", formula), _PRODUCT
        if operation == "^":
            return self._joined("{} ** {}", *(self.code(part, _ATOM) for part in parts)), _POWER
        call, values = _CALLS.get(operation, f"np.{operation}"), [self.code(p, _SUM) for p in parts]
        if len(values) > 1:
            return self._joined(call + "({}, {})", *values), _ATOM
        (value,) = values
        return f"{call}({self._named(value) if len(value) > _LONGEST - 10 else value})", _ATOM

    def _times(self, left: str, right: Expression) -> str:
        if right.operation == "reciprocal":
            return self._joined("{} / {}", left, self.code(right.parts[0], _POWER))
        return self._joined("{} * {}", left, self.code(right, _POWER))

    def _joined(self, pattern: str, *parts: str) -> str:
        def join(left: str, right: str) -> str:
            while len(text := pattern.format(left, right)) > _LONGEST:
                if len(left) >= len(right):
                    left = self._named(left)
                else:
                    right = self._named(right)
            return text

        return reduce(join, parts)

    def _named(self, code: str) -> str:
        return self._body.let(f"part_{len(self._body.all) + 1}", code.replace("+ -", "- "))
