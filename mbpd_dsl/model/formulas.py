"""A plant's formulas and limits as text, in their normal form."""

import math
from collections.abc import Callable, Iterable

from mbpd_dsl.model.plant import BatchCostTerm, CostTerm, Count, Item, Limits, TimeTerm


def raised(variable: str, power: float, exponent: Callable[[float], str] = "^{:g}".format) -> str:
    """` * variable^power`, or the same more simply."""
    sign, size = "*" if power > 0 else "/", abs(power)
    return f" {sign} {variable}{'' if size == 1 else exponent(size)}" if power else ""


def cost_term(term: CostTerm, variable: str) -> str:
    return f"{term.coefficient:.7g}{raised(variable, term.power)}"


def time_term(term: TimeTerm) -> str:
    return f"{term.coefficient:.7g}{raised('B', term.batch_power)}{raised('R', term.rate_power)}"


def batch_cost_term(term: BatchCostTerm, item: Item | None) -> str:
    size = raised(item.variable, term.size_power) if item else ""
    return f"{term.coefficient:.7g}{raised('B', term.batch_power)}{size}"


def price_text(item: Item) -> str:
    """A curve as the user wrote it; a list or a posynomial in its normal form."""
    if item.curve:
        return item.curve.written[0]
    if item.prices:
        return "[" + ", ".join(f"{price:.10g}" for price in item.prices) + "]"
    return cost_formula(item.cost, item.variable)


def cost_formula(terms: Iterable[CostTerm], variable: str) -> str:
    return " + ".join(cost_term(term, variable) for term in terms) or "0"


def time_formula(terms: Iterable[TimeTerm]) -> str:
    return " + ".join(map(time_term, terms)) or "0"


def limits_text(limits: Limits | Count, digits: int = 7) -> str:
    """As the language writes it: `2`, `1..5`, `..6000`, `[400, 630]`; or `any`."""
    if isinstance(limits, Limits) and limits.catalogue:
        return "[" + ", ".join(f"{size:.{digits}g}" for size in limits.catalogue) + "]"
    low, high = (f"{end:.{digits}g}" * (0 < end < math.inf) for end in (limits.low, limits.high))
    return (low or "any") if low == high else f"{low}..{high}"
