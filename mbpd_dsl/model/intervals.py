"""Interval arithmetic: what a formula can come to, over many ranges of sizes at once."""

from functools import reduce

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.model.cost_curve import Expression

Bounds = tuple[Array, Array]

_RISING = {"exp": np.exp, "ln": np.log, "log10": np.log10, "sqrt": np.sqrt}
_JOINING = {"+": np.add, "min": np.minimum, "max": np.maximum}


@np.errstate(all="ignore")
def enclose(formula: Expression, low: Array, high: Array) -> Bounds:
    """Bounds on the formula's values between each `low` and `high`, to a float's rounding.

    They close in as a range shrinks. NaN says that the formula may have no value there.
    """
    operation = formula.operation
    if not formula.parts:
        return (low, high) if operation == "size" else (np.full_like(low, formula.value),) * 2
    parts = [enclose(part, low, high) for part in formula.parts]
    low, high = parts[0]
    if join := _JOINING.get(operation):
        return reduce(join, (p[0] for p in parts)), reduce(join, (p[1] for p in parts))
    if function := _RISING.get(operation):
        return function(low), function(high)
    if operation == "*":
        return reduce(_product, parts)
    if operation == "negative":
        return -high, -low
    if operation == "step":
        return (low > 0).astype(float), (~(high <= 0)).astype(float)
    if operation == "reciprocal":
        return _power(low, high, -1)
    if formula.parts[1].operation == "number":
        return _power(low, high, formula.parts[1].value)
    low, high = _product(parts[1], (np.log(low), np.log(high)))
    return np.exp(low), np.exp(high)


def _product(left: Bounds, right: Bounds) -> Bounds:
    corners = [a * b for a in left for b in right]
    unknown = reduce(np.logical_or, map(np.isnan, (*left, *right)))
    # Zero times an infinite bound is zero.
    corners = [np.where(np.isnan(corner) & ~unknown, 0.0, corner) for corner in corners]
    return reduce(np.minimum, corners), reduce(np.maximum, corners)


def _power(low: Array, high: Array, power: float) -> Bounds:
    ends = low**power, high**power
    least, most = np.minimum(*ends), np.maximum(*ends)
    spans_zero = (low < 0) & (high >= 0)
    if power < 0:
        return np.where(spans_zero, np.nan, least), np.where(spans_zero, np.nan, most)
    return np.where(spans_zero & (power % 2 == 0) & (power > 0), 0.0, least), most


def halved(low: Array, high: Array) -> Bounds:
    """Each range of positive sizes, cut in two at its geometric middle."""
    middle = np.clip(np.sqrt(low) * np.sqrt(high), low, high)
    return np.concatenate([low, middle]), np.concatenate([middle, high])
