"""A bound is only as good as the lines under the curves: they must never cross them."""

import numpy as np
import pytest

from mbpd_dsl.exact.envelopes import Envelope
from mbpd_dsl.program.curves import Graph, Listed
from tests.language.test_cost_curves import CURVES, item


@pytest.mark.parametrize("written", CURVES)
def test_the_outline_lies_just_under_the_curve(written):
    places, values = Graph(0, item(written).curve, 10, 2000).outline(np.log(10), np.log(2000))
    between = np.random.default_rng(0).uniform(places[0], places[-1], 3000)
    truth = np.log([CURVES[written](size) for size in np.exp(between)])
    gaps = truth - np.interp(between, places, values)
    assert gaps.min() > -1e-12
    assert gaps.max() < 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_lines_stay_under_a_list_and_reach_its_hull(seed):
    rng = np.random.default_rng(seed)
    places, values = np.sort(rng.uniform(0, 5, 12)), rng.uniform(0, 3, 12)
    envelope = Envelope(1, Listed(0, tuple(places), tuple(values)), 0.0, 0)
    for _ in range(6):
        first, last = np.sort(rng.choice(12, 2, replace=False))
        own, span = slice(first, last + 1), (places[first], places[last])
        lines = list(envelope.move(np.array([span[0], 0]), np.array([span[1], 0])))
        place = rng.uniform(*span)
        lines += filter(None, [envelope.separate(np.array([place, -1.0]), 1e-9)])
        for line in lines:
            assert (line.slope * places[own] - values[own] <= line.bound + 1e-12).all()
        hull = min(
            np.interp(place, places[[a, b]], values[[a, b]])
            for a in range(first, last)
            for b in range(a + 1, last + 1)
            if places[a] <= place <= places[b]
        )
        assert not lines or max(n.slope * place - n.bound for n in lines) == pytest.approx(hull)
