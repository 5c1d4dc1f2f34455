from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbpd_dsl.analysis.calendar import Calendar, running_order
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from tests.by_hand.text import Z
from tests.support.given_designs import TWO_PRODUCTS, two_products


@pytest.mark.parametrize(
    ("campaigns", "order"),
    [
        ([1, 1, 1], "abc"),
        ([2, 1, 1], "abac"),
        ([1, 1, 1, 1, 2], "eabecd"),
        ([3, 3, 3], "abcabcabc"),
        ([1, 2, 4], "cbcacbc"),
    ],
)
def test_the_running_order(campaigns, order):
    assert "".join("abcde"[i] for i in running_order(dict(enumerate(campaigns)))) == order


@given(st.lists(st.integers(1, 30), min_size=1, max_size=6))
def test_every_campaign_runs_and_the_most_frequent_are_evenly_apart(campaigns):
    order = running_order(dict(enumerate(campaigns)))
    assert Counter(order) == dict(enumerate(campaigns))
    places = [k for k, i in enumerate(order) if i == campaigns.index(max(campaigns))]
    gaps = [then - one for one, then in pairwise([*places, len(order)])]
    assert max(gaps) - min(gaps) <= 1


def test_the_calendar_by_hand():
    calendar = Calendar(EvaluatedDesign(*two_products()))
    slots = [(0, 0, 0, 10, 36), (1, 0, 36, 56, 100), (0, 1, 100, 110, 136)]
    assert list(calendar.slots()) == [pytest.approx(slot) for slot in slots]
    figures = calendar.hours, calendar.plant.changeover_hours, calendar.idle
    assert figures == pytest.approx((136, 40, 164))
    assert calendar.reserve == calendar.overrun == 0


def test_a_product_with_no_demand_has_no_changeover():
    calendar = Calendar(EvaluatedDesign(*two_products(**{"b.demand": 0})))
    assert [slot.product for slot in calendar.slots()] == [0, 0]
    assert (calendar.hours, calendar.plant.changeover_hours) == pytest.approx((72, 20))


@pytest.mark.parametrize(
    ("horizon", "reserve", "idle", "overrun"),
    [(300, 6 * Z, 164 - 6 * Z, 0), (140, 4, 0, 0), (120, 0, 0, 16)],
)
def test_what_is_left_of_the_horizon(horizon, reserve, idle, overrun):
    # 100 kg of a take 6 h. The model counts 95.6 h, and the schedule 136 h.
    text = TWO_PRODUCTS.replace("batches = whole", "service_level = 0.95")
    calendar = Calendar(
        EvaluatedDesign(*two_products(text, horizon=horizon, **{"a.demand_sd": 100}))
    )
    left = calendar.reserve, calendar.idle, calendar.overrun
    assert left == pytest.approx((reserve, idle, overrun))
