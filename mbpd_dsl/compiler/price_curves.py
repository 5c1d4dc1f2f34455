"""A cost curve as a numpy function, under the formula as the user wrote it."""

from functools import reduce

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Block, Function
from mbpd_dsl.model.cost_curve import CostCurve, Expression
from mbpd_dsl.model.plant import Item

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_CALLS = {"ln": "np.log", "min": "np.minimum", "max": "np.maximum"}
_LONGEST = 60  # of a part's code, beyond which it gets a name before it is used


def curve_function(block: Block, name: str, item: Item, curve: CostCurve, currency: str) -> None:
    """Add the function. Its numbers stay in the formula, since they have no units of their own."""
    formula, *definitions = curve.written
    origin = [f"cost_curve = {formula}", *definitions, f"[{currency}], for a size in [{item.unit}]"]
    body = block.function(f"{name}({item.variable})", "The price of one, from its curve.", origin)
    body.returning(_Writer(body, item.variable).code(curve.formula, _SUM))


class _Writer:
    def __init__(self, body: Function, variable: str) -> None:
        self._body, self._variable, self._parts = body, variable, 0

    def code(self, formula: Expression, least: int) -> str:
        """The formula's code, in brackets if it binds less tightly than `least`."""
        text, rank = self._written(formula)
        return text if rank >= least else f"({text})"

    def _written(self, formula: Expression) -> tuple[str, int]:
        operation, parts = formula.operation, formula.parts
        if operation == "size":
            return self._variable, _ATOM
        if operation == "number":
            return python.number(formula.value), _PRODUCT if formula.value < 0 else _ATOM
        if operation == "+":
            return self._joined("{} + {}", *(self.code(part, _PRODUCT) for part in parts)), _SUM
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
        return f"{call}({self._short(values[0])})", _ATOM

    def _times(self, left: str, right: Expression) -> str:
        if right.operation == "reciprocal":
            return self._joined("{} / {}", left, self.code(right.parts[0], _POWER))
        return self._joined("{} * {}", left, self.code(right, _POWER))

    def _joined(self, pattern: str, *parts: str) -> str:
        text = reduce(lambda *pair: pattern.format(*map(self._short, pair)), parts)
        return text.replace("+ -", "- ")

    def _short(self, code: str) -> str:
        if len(code) <= _LONGEST:
            return code
        self._parts += 1
        return self._body.let(f"part_{self._parts}", code.replace("+ -", "- "))
