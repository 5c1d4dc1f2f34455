"""A plant's formulas and limits as text, in their normal form."""

import math
from collections.abc import Iterable

from mbpd_dsl.model.plant import CostTerm, Count, Limits, TimeTerm


def _raised(variable: str, power: float) -> str:
    if power == 0:
        return ""
    return f" {'*' if power > 0 else '/'} {variable}" + (
        "" if abs(power) == 1 else f"^{abs(power):g}"
    )


def cost_term(term: CostTerm, variable: str) -> str:
    return f"{term.coefficient:.7g}{_raised(variable, term.power)}"


def time_term(term: TimeTerm) -> str:
    return f"{term.coefficient:.7g}{_raised('B', term.batch_power)}{_raised('R', term.rate_power)}"


def cost_formula(terms: Iterable[CostTerm], variable: str) -> str:
    return " + ".join(cost_term(term, variable) for term in terms) or "0"


def time_formula(terms: Iterable[TimeTerm]) -> str:
    return " + ".join(map(time_term, terms)) or "0"


def limits_text(limits: Limits | Count) -> str:
    """As the language writes it: `2`, `1..5`, `..6000`, `[400, 630]`; or `any`."""
    if isinstance(limits, Limits) and limits.catalogue:
        return "[" + ", ".join(f"{size:.7g}" for size in limits.catalogue) + "]"
    low = f"{limits.low:.7g}" if limits.low else ""
    high = f"{limits.high:.7g}" if limits.high < math.inf else ""
    return (low or "any") if low == high else f"{low}..{high}"
