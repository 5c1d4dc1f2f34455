"""A plant's formulas and limits as text, in their normal form."""

import math
from collections.abc import Iterable

from mbpd_dsl.common.text import raised
from mbpd_dsl.model.decisions import Monomial, Named, Varying
from mbpd_dsl.model.plant import Count, Item, Limits


def named_text(named: Named) -> str:
    parts = (
        part if part.isidentifier() else f'"{part}"' for part in (named.stage, named.name) if part
    )
    return ".".join(parts)


def posynomial_text(terms: Iterable[Monomial], digits: int = 10) -> str:
    def text(term: Monomial) -> str:
        powers = sorted(term.powers, key=lambda pair: pair[1] < 0)
        parts = (raised(named_text(name), p, f"^{{:.{digits}g}}".format) for name, p in powers)
        return f"{term.coefficient:.{digits}g}{''.join(parts)}".removeprefix("1 * ")

    return " + ".join(map(text, terms))


def figure_text(figure: float, digits: int = 7) -> str:
    """A number, or a formula in choices; in brackets, if that is a sum."""
    if not isinstance(figure, Varying):
        return f"{figure:.{digits}g}"
    text = posynomial_text(figure.terms, digits)
    return f"({text})" if len(figure.terms) > 1 else text


def terms_text(terms: Iterable[tuple[float, ...]], variables: str) -> str:
    """Write a price, a time or a batch cost. Each term has a power for each of the `variables`."""
    parts = (figure_text(c) + "".join(map(raised, variables, powers)) for c, *powers in terms)
    return " + ".join(parts) or "0"


def price_text(item: Item) -> str:
    """A curve as the user wrote it; a list or a posynomial in its normal form."""
    if item.curve:
        return item.curve.written[0]
    if item.prices:
        return "[" + ", ".join(f"{price:.10g}" for price in item.prices) + "]"
    return terms_text(item.cost, item.variable)


def limits_text(limits: Limits | Count, digits: int = 7) -> str:
    """Write limits as the language does: `2`, `1..5`, `..6000`, `[400, 630]`; or `any`."""
    if isinstance(limits, Limits) and limits.catalogue:
        return "[" + ", ".join(f"{size:.{digits}g}" for size in limits.catalogue) + "]"
    low, high = (f"{end:.{digits}g}" * (0 < end < math.inf) for end in (limits.low, limits.high))
    return (low or "any") if low == high else f"{low}..{high}"
