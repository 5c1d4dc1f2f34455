"""A cost curve's formula as text, in the spelling of numpy, Pyomo or GAMS."""

from collections.abc import Mapping
from typing import NamedTuple

from mbpd_dsl.common.python_text import number
from mbpd_dsl.model.cost_curve import Expression

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_CALLS = {"ln": "log", "min": "minimum", "max": "maximum"}
_SIGNS = {"+": ("+", "-", "negative"), "*": ("*", "/", "reciprocal")}


class Infix(NamedTuple):
    """Prints formulas. `names` has the text for the size, and for any part that is a variable.

    `module` goes before a function. `whole_power` is a function for whole powers,
    where `**` takes no negative base.
    """

    names: Mapping[Expression, str]
    module: str = ""
    whole_power: str = ""

    def text(self, formula: Expression, level: int = _SUM) -> str:
        """The formula as text: in brackets, unless it binds as tightly as `level`."""
        text, own = self._spelt(formula)
        return text if own >= level else f"({text})"

    def _spelt(self, formula: Expression) -> tuple[str, int]:
        operation, parts = formula.operation, formula.parts
        if formula in self.names:
            return self.names[formula], _ATOM
        match operation:
            case "number":
                return number(formula.value), _SUM if formula.value <= 0 else _ATOM
            case "+" | "*":
                return self._chain(formula), _SUM if operation == "+" else _PRODUCT
            case "negative":
                return f"-{self.text(parts[0], _PRODUCT)}", _SUM
            case "reciprocal":
                return f"1 / {self.text(parts[0], _POWER)}", _PRODUCT
            case "^" if self.whole_power and float(parts[1].value).is_integer():
                return f"{self.whole_power}({self.text(parts[0])}, {self.text(parts[1])})", _ATOM
            case "^":
                return f"{self.text(parts[0], _ATOM)} ** {self.text(parts[1], _ATOM)}", _POWER
        if len(parts) > 2:  # numpy's take two values, and Python only so many brackets
            halves = parts[: len(parts) // 2], parts[len(parts) // 2 :]
            parts = tuple(own[0] if len(own) == 1 else Expression(operation, own) for own in halves)
        values = ", ".join(map(self.text, parts))
        return f"{self.module}{_CALLS.get(operation, operation)}({values})", _ATOM

    def _chain(self, formula: Expression) -> str:
        """A sum or a product as text. No sign follows an operator, which GAMS would refuse."""
        sign, opposite, inverse = _SIGNS[formula.operation]
        level = _SUM if sign == "+" else _PRODUCT
        first, *others = _flat(formula)
        text = self.text(first, level)
        for part in others:
            if part.operation == inverse:
                text += f" {opposite} {self.text(part.parts[0], level + 1)}"
            elif sign == "+" and (unsigned := _without_minus(part)):
                text += f" - {self.text(unsigned, _PRODUCT)}"
            else:
                text += f" {sign} {self.text(part, _PRODUCT)}"
        return text


def _flat(formula: Expression) -> list[Expression]:
    """The parts of a sum of sums, or of a product of products."""
    nested = (_flat(p) if p.operation == formula.operation else [p] for p in formula.parts)
    return [part for parts in nested for part in parts]


def _without_minus(formula: Expression) -> Expression | None:
    """The opposite of a negative number, or of a product that starts with one."""
    if formula.operation == "*" and (first := _without_minus(formula.parts[0])):
        return formula._replace(parts=(first, *formula.parts[1:]))
    return formula._replace(value=-formula.value) if formula.value < 0 else None
