"""Rewrites a cost curve for a model in logarithms, so that `ln` and `exp` cancel where they can.

The result is still a formula in the size. In it, `LOG_SIZE` is the model's variable.
"""

import math

import numpy as np

from mbpd_dsl.model.cost_curve import SIZE, Expression, applied, constant
from mbpd_dsl.model.intervals import enclose, halved

LOG_SIZE = applied("ln", SIZE)
EXTREMES = ("min", "max")

_LOG_TEN = applied("ln", constant(10))
_PRODUCTS = ("size", "number", "*", "reciprocal", "^", "sqrt")
_SUMS = ("+", "negative", "ln", "log10")
_PIECES, _HALVINGS, _MOST_PIECES = 256, 26, 50_000


class Rewriter:
    """Rewrites formulas for sizes from `least` to `greatest`, where it knows the sign of a part."""

    def __init__(self, least: float, greatest: float) -> None:
        self._cuts = np.geomspace(least, greatest, _PIECES + 1)

    def bounds(self, formula: Expression) -> tuple[float, float]:
        """Bounds on the formula, wherever it has a value that a float can hold."""
        lows, highs = self._cuts[:-1], self._cuts[1:]
        floor, ceiling = math.inf, -math.inf
        for _ in range(_HALVINGS):
            least, most = enclose(formula, lows, highs)
            known = np.isfinite(least) & np.isfinite(most)
            floor = least.min(initial=floor, where=known)
            ceiling = most.max(initial=ceiling, where=known)
            if known.all() or len(lows) > _MOST_PIECES:
                break
            lows, highs = halved(lows[~known], highs[~known])
        return float(floor), float(ceiling)

    def logarithm(self, formula: Expression) -> Expression:
        """The logarithm of a formula, which must be positive."""
        operation, parts = formula.operation, formula.parts
        if operation == "exp":
            return self.value(parts[0])
        if operation == "reciprocal":
            return applied("negative", self.logarithm(parts[0]))
        if operation == "sqrt":
            return _times(constant(0.5), self.logarithm(parts[0]))
        if operation == "^" and (parts[1].operation != "number" or self._positive(parts[0])):
            return _times(self.value(parts[1]), self.logarithm(parts[0]))
        if operation in ("*", *EXTREMES) and self._positive(*parts):
            return applied(operation.replace("*", "+"), *map(self.logarithm, parts))
        if operation == "+" and (scale := self._scale(formula)) != 1:
            shares = applied("+", *(self._share(part, scale) for part in parts))
            return applied("+", applied("ln", constant(scale)), applied("ln", shares))
        return applied("ln", self.value(formula))

    def value(self, formula: Expression, in_logs: bool = True) -> Expression:
        """The formula rewritten. A `min` or `max` is taken `in_logs` if it can: a smaller big-M.

        Not under a root of what may be 0, as in `sqrt(max(V, 9) - 9)`: `exp(ln(9))` may be under 9.
        """
        operation, parts = formula.operation, formula.parts
        if operation == "ln":
            return self.logarithm(parts[0])
        if operation == "log10":
            return _times(self.logarithm(parts[0]), applied("reciprocal", _LOG_TEN))
        if operation == "^" and parts[1].operation != "number":
            is_zero = parts[0] == constant(0)
            return parts[0] if is_zero else applied("exp", self.logarithm(formula))
        if operation in ("^", "sqrt", "reciprocal"):
            is_positive = self._positive(parts[0])
            if is_positive and _is_monomial(parts[0]):
                return applied("exp", self.logarithm(formula))
            in_logs &= is_positive
        elif operation in EXTREMES and in_logs and self._positive(*parts):
            return applied("exp", self.logarithm(formula))
        return formula._replace(parts=tuple(self.value(part, in_logs) for part in parts))

    def _scale(self, formula: Expression) -> float:
        """A power of ten for a sum to be counted in, since a solver's tolerances are absolute."""
        least, most = self.bounds(formula)
        if not 0 < most < math.inf:
            return 1
        return 10.0 ** round((math.log10(max(least, most / 1e6)) + math.log10(most)) / 2)

    def _share(self, term: Expression, scale: float) -> Expression:
        """The term over `scale`, which goes into its exponent if it has one."""
        if term.operation == "number":
            return constant(float(f"{term.value / scale:.15g}"))
        if term.operation in ("+", "negative"):
            return term._replace(parts=tuple(self._share(part, scale) for part in term.parts))
        if self._positive(term) and all(p.operation not in _SUMS for p in term.walk()):
            unit = applied("negative", applied("ln", constant(scale)))
            return applied("exp", applied("+", self.logarithm(term), unit))
        return _times(self.value(term), applied("reciprocal", constant(scale)))

    def _positive(self, *formulas: Expression) -> bool:
        return all(self.bounds(formula)[0] > 0 for formula in formulas)


def _times(*factors: Expression) -> Expression:
    return applied("*", *factors)


def _is_monomial(formula: Expression) -> bool:
    return all(part.operation in _PRODUCTS for part in formula.walk())
