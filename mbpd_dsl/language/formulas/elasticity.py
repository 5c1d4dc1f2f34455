"""Finds a curve's elasticity: its slope in logarithms, whose sign says whether the curve rises."""

import math
from typing import Any

import sympy

from mbpd_dsl.language.formulas.algebra import Expr
from mbpd_dsl.model.cost_curve import SIZE, Expression, applied, constant

_LOG_SIZE = sympy.Symbol("x", real=True)
_Step = sympy.Function("step")


class _Greater(sympy.Function):
    """`Max` of two, without the time that sympy takes to try and compare them."""

    def fdiff(self, argindex: int = 1) -> Expr:
        first = _Step(self.args[0] - self.args[1])
        return first if argindex == 1 else 1 - first


def _greatest(*parts: Expr) -> Expr:
    """Pair the parts off by halves, since sympy differentiates by recursion."""
    half = len(parts) // 2
    return _Greater(_greatest(*parts[:half]), _greatest(*parts[half:])) if half else parts[0]


_TO_SYMPY: dict[str, Any] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "negative": lambda a: -a,
    "reciprocal": lambda a: 1 / a,
    "^": sympy.Pow,
    "exp": sympy.exp,
    "ln": sympy.log,
    "log10": lambda a: sympy.log(a) / math.log(10),
    "sqrt": sympy.sqrt,
    "max": _greatest,
    "min": lambda *parts: -_greatest(*(-part for part in parts)),
}
_FROM_SYMPY = {
    sympy.Add: "+",
    sympy.Mul: "*",
    sympy.Pow: "^",
    sympy.exp: "exp",
    sympy.log: "ln",
    _Greater: "max",
    _Step: "step",
}


def elasticity(formula: Expression) -> Expression:
    """The formula of d ln(cost) / d ln(size). It may have no real value where the cost has none."""
    return _from_sympy(_log_slope(_to_sympy(formula)))


def _log_slope(expr: Expr) -> Expr:
    """Differentiate ln(expr) factor by factor, so that its value cancels and bounds are tight."""
    if not expr.has(_LOG_SIZE):
        return sympy.S.Zero
    if expr.is_Mul:
        return sympy.Add(*map(_log_slope, expr.args))
    if isinstance(expr, sympy.exp):
        return expr.args[0].diff(_LOG_SIZE)
    if expr.is_Pow:
        rise = expr.exp.diff(_LOG_SIZE)
        return expr.exp * _log_slope(expr.base) + (rise * sympy.log(expr.base) if rise != 0 else 0)
    return expr.diff(_LOG_SIZE) / expr


def _to_sympy(formula: Expression) -> Expr:
    if formula.operation == "number":
        whole = formula.value.is_integer() and abs(formula.value) < 5  # a greater power may swell
        return sympy.Integer(int(formula.value)) if whole else sympy.Float(formula.value)
    if formula.operation == "size":
        return sympy.exp(_LOG_SIZE)
    return _TO_SYMPY[formula.operation](*map(_to_sympy, formula.parts))


def _from_sympy(expr: Expr) -> Expression:
    if expr == _LOG_SIZE:
        return applied("ln", SIZE)
    if expr == sympy.exp(_LOG_SIZE):
        return SIZE
    if operation := _FROM_SYMPY.get(expr.func):
        parts = [_from_sympy(part) for part in expr.args]
        found = applied(operation, *parts)
        return constant(found.at(1)) if all(p.operation == "number" for p in parts) else found
    if isinstance(expr, sympy.Abs):
        inner = _from_sympy(expr.args[0])
        return applied("max", inner, applied("negative", inner))
    if isinstance(expr, sympy.sign):
        step = applied("step", _from_sympy(expr.args[0]))
        return applied("+", applied("*", constant(2), step), constant(-1))
    return constant(float(expr) if expr.is_number and expr.is_real else math.nan)
