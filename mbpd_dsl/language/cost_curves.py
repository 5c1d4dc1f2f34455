"""Reads a `cost_curve`, and refuses one that falls over its sizes, with the sizes that would do."""

import math
from collections.abc import Iterator
from itertools import pairwise

from mbpd_dsl.common.text import rounded
from mbpd_dsl.language.formulas.curve_formula import CurveReader
from mbpd_dsl.language.formulas.definitions import reached
from mbpd_dsl.language.formulas.elasticity import elasticity
from mbpd_dsl.language.formulas.scope import Scope
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.cost_curve import CostCurve
from mbpd_dsl.model.plant import Limits
from mbpd_dsl.model.rising import LEAST, MOST, SizeRange, rises, size_ranges

_FAULTS = {
    "no value": "has no value, or one beyond 1e100,",
    "not positive": "is not above 0",
    "falls": "falls",
    "undecided": "cannot be shown to be positive and to rise",
}


def read_curve(
    values: Values, node: s.Node, size: dict[str, Unit], what: str, product: None = None
) -> CostCurve:
    """Read a curve in V or R, whose unit `size` has, and find its elasticity."""
    formula = CurveReader(scope := values.scope, size, what).curve(node)
    return CostCurve(formula, elasticity(formula), tuple(_written(node, scope)))


def _written(node: s.Node, scope: Scope) -> Iterator[str]:
    yield node.span.one_line
    for name, each in reached(node, scope.definitions).items():
        names = ", ".join(parameter.text for parameter in each.parameters or ())
        head = f"let {name}" if each.parameters is None else f"law {name}({names})"
        yield f"{head} = {each.value.span.one_line}"


def check_curve(node: s.Node, curve: CostCurve, size: Limits, unit: str, what: str) -> None:
    if not (size.low > 0 and size.high < math.inf):
        hint = f"give the range that the correlation holds for, as in `size = 200..6000 {unit}`"
        raise Fault(node.span, f"{what} needs a `size` with both ends", hint)
    if size.catalogue or size.low == size.high:
        _check_listed(node, curve, size.catalogue or (size.low,), unit, what)
        return
    found = size_ranges(curve, size.low, size.high)
    if found[0].verdict == "undecided" and curve.formula.at(size.low) < LEAST:
        found[0] = found[0]._replace(verdict="not positive")
    for verdict, fault in _FAULTS.items():
        if own := [sizes for sizes in found if sizes.verdict == verdict]:
            low, high = (f"{float(f'{end:.4g}'):.15g}" for end in max(own, key=_width)[:2])
            place = f"at {low}" if low == high else f"between {low} and {high}"
            hint = _rising_hint(curve, found, unit)
            raise Fault(node.span, f"{what} {fault} {place} {unit}", hint)


def _width(sizes: SizeRange) -> float:
    return sizes.high / sizes.low


def _rising_hint(curve: CostCurve, found: list[SizeRange], unit: str) -> str:
    """Offer the widest range that rises, rounded inwards so that it works as typed."""
    good = [sizes for sizes in found if sizes.verdict == "rises"]
    for sizes in sorted(good, key=_width, reverse=True)[:3]:
        for digits in (3, 6):
            low, high = sizes[:2]
            low = low if low == found[0].low else rounded(low, digits, up=True)
            high = high if high == found[-1].high else rounded(high, digits, up=False)
            if low < high and rises(curve, low, high):
                return f"it is positive and rises over `size = {low:.15g}..{high:.15g} {unit}`"
    return "no range within these sizes would do: check its figures, and the unit that it is for"


def _check_listed(
    node: s.Node, curve: CostCurve, sizes: tuple[float, ...], unit: str, what: str
) -> None:
    prices = {size: curve.formula.at(size) for size in sizes}
    for size, price in prices.items():
        if not LEAST <= price <= MOST:
            fault = _FAULTS["not positive" if price < LEAST else "no value"]
            raise Fault(node.span, f"{what} {fault} at {size:g} {unit}", "leave that size out")
    for smaller, larger in pairwise(sizes):
        if prices[larger] < prices[smaller] * (1 - 1e-12):
            kept = [v for v in sizes if all(prices[v] >= prices[w] for w in sizes if w < v)]
            hint = f"it rises over `size = [{', '.join(f'{v:.15g}' for v in kept)}] {unit}`"
            raise Fault(node.span, f"{what} falls between {smaller:g} and {larger:g} {unit}", hint)
