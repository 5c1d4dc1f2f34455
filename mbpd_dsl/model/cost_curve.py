"""A cost curve: any formula in the size of an item."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

_ARITHMETIC: dict[str, Callable[..., float]] = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "negative": operator.neg,
    "reciprocal": lambda divisor: 1 / divisor,
    "^": math.pow,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "min": min,
    "max": max,
    "step": lambda value: float(value > 0),
}


class Expression(NamedTuple):
    """An operation on its `parts`; or with none, the "size" or a "number", which has a `value`."""

    operation: str
    parts: tuple["Expression", ...] = ()
    value: float = 0.0

    def at(self, size: float) -> float:
        """The value at a size; NaN where the formula has none, or overflows."""
        if not self.parts:
            return size if self.operation == "size" else self.value
        values = [part.at(size) for part in self.parts]
        try:
            return (
                math.nan if any(map(math.isnan, values)) else _ARITHMETIC[self.operation](*values)
            )
        except (ArithmeticError, ValueError):
            return math.nan

    def walk(self) -> Iterator["Expression"]:
        yield self
        for part in self.parts:
            yield from part.walk()


SIZE = Expression("size")


def constant(value: float) -> Expression:
    return Expression("number", value=float(value))


def applied(operation: str, *parts: Expression) -> Expression:
    return Expression(operation, parts)


@dataclass(frozen=True)
class CostCurve:
    """A price as a formula in the size. `elasticity` is its slope on logarithmic axes.

    `written` has the user's own text, and then each `let` and law that it uses.
    """

    formula: Expression
    elasticity: Expression = field(compare=False, repr=False)
    written: tuple[str, ...] = field(compare=False, repr=False)
