"""A line of straight pieces, in logarithms, that is proven to lie just under a cost curve."""

from functools import lru_cache

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.model.cost_curve import CostCurve
from mbpd_dsl.model.intervals import enclose, halved

Polyline = tuple[Array, Array]

_CLOSE = 3e-8
_NARROW = 1e-12
_MOST_PIECES = 50_000  # of one width


@lru_cache(maxsize=256)
def polyline(curve: CostCurve, least: float, greatest: float) -> Polyline:
    """Lay straight pieces under a curve that rises over these sizes, halved until close."""
    lows, highs = np.array([least], dtype=float), np.array([greatest], dtype=float)
    starts, sags = [], []
    while len(lows):
        sag = _sag(curve, lows, highs)
        done = (sag <= _CLOSE) | (highs < lows * (1 + _NARROW)) | (len(lows) > _MOST_PIECES)
        starts.append(lows[done])
        sags.append(sag[done])
        lows, highs = halved(lows[~done], highs[~done])
    order = np.argsort(sizes := np.concatenate(starts))
    sizes, sag = np.append(sizes[order], greatest), np.pad(np.concatenate(sags)[order], 1)
    return np.log(sizes), _log_price(curve, sizes) - np.maximum(sag[:-1], sag[1:])


def part_of(line: Polyline, low: float, high: float) -> Polyline:
    places, values = line
    inner = slice(np.searchsorted(places, low, "right"), np.searchsorted(places, high, "left"))
    first, last = np.interp([low, high], places, values)
    return np.r_[low, places[inner], high], np.r_[first, values[inner], last]


def _log_price(curve: CostCurve, sizes: Array) -> Array:
    return np.log(enclose(curve.formula, sizes, sizes)[0])


@np.errstate(all="ignore")
def _sag(curve: CostCurve, lows: Array, highs: Array) -> Array:
    """How far the curve can lie under each chord: by the spread of its slope, or by its rise."""
    flattest, steepest = enclose(curve.elasticity, lows, highs)
    rise = np.abs(_log_price(curve, highs) - _log_price(curve, lows))
    return np.asarray(np.fmin((steepest - flattest) * np.log(highs / lows) / 4, rise))
