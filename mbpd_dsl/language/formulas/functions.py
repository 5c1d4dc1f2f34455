"""Applies the built-in functions to constants. `curve_formula.py` applies them to a size."""

import math

from mbpd_dsl.language.formulas.algebra import NONE, ONE, VARIABLES, ZERO, Algebra, Formula, number
from mbpd_dsl.language.source import Fault, NotPosynomial
from mbpd_dsl.language.syntax import nodes as s

FUNCTIONS = ("exp", "ln", "log10", "sqrt", "min", "max")


def ambiguous_log(name: s.Name) -> Fault:
    hint = "write `ln` for the natural logarithm, or `log10` for that to base 10"
    return Fault(name.span, f"`{name.text}` is ambiguous", hint)


def called(call: s.Call) -> str | None:
    """The function's name in lower case, if it is one and has as many values as it takes."""
    if (name := call.law.text.casefold()) not in FUNCTIONS:
        return None
    several, count = name in ("min", "max"), len(call.parts)
    if count < 2 if several else count != 1:
        message = f"`{name}` takes {'2 values or more' if several else '1 value'}, and has {count}"
        raise Fault(call.span, message, "values are parted by commas; a decimal has a point: 1.5")
    return name


def apply(algebra: Algebra, name: str, values: list[Formula], call: s.Call) -> Formula:
    if any(value.absent for value in values):
        return NONE
    if name == "sqrt":
        return algebra.power(values[0], ONE / 2, call.span)
    for value, part in zip(values, call.parts, strict=True):
        symbols = {symbol for term in value.terms for symbol in term.free_symbols}
        if not symbols.isdisjoint([*VARIABLES.values(), *algebra.sums, *algebra.decisions]):
            message = f"`{name}` takes only constants here"
            what = "V, R or B" if symbols.isdisjoint(algebra.decisions) else "a decision"
            raise NotPosynomial(part.span, message, f"of {what}, it would give no posynomial")
    if name in ("min", "max"):
        return _extreme(name, values, call)
    if not values[0].is_number:
        hint = "divide by a unit to cancel it, as in `t / (1 h)`"
        raise Fault(call.parts[0].span, f"`{name}` takes a plain number", hint)
    argument = float(values[0].plain)
    if name == "exp":
        return number(repr(math.exp(min(max(argument, -700), 700))), call.span)
    if argument <= 0:
        message = f"`{name}` takes a number above 0, and this is {argument:g}"
        raise Fault(call.parts[0].span, message)
    return number(repr(math.log(argument) if name == "ln" else math.log10(argument)), call.span)


def _extreme(name: str, values: list[Formula], call: s.Call) -> Formula:
    kinds = {(v.united is ZERO, term.as_coeff_Mul()[1]) for v in values for term in v.terms}
    if len(kinds) > 1:
        hint = "give each value a unit of the same kind, or none of them a unit"
        raise Fault(call.span, f"`{name}` cannot compare these values", hint)
    pick = min if name == "min" else max
    return pick(values, key=lambda value: (value.plain + value.united).as_coeff_Mul()[0])
