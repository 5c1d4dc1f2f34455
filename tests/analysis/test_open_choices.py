"""The rating holds the choices that are given, and finds the others."""

import pytest

from tests.by_hand import CASES
from tests.by_hand.decisions import chosen
from tests.by_hand.text import plant


def test_an_open_choice_is_found(rate_files):
    rating = rate_files(chosen(), {"sizes": {"v": 100}}).json
    assert rating["choices"] == {"c": pytest.approx(2, rel=1e-2)}
    assert rating["spare_capacity"] == pytest.approx(0.25, rel=1e-4)


def test_a_given_choice_is_held(rate_files):
    outcome = rate_files(chosen(), {"sizes": {"v": 80}}, choices={"c": 1})
    assert (outcome.status, outcome.json["choices"]) == (3, {"c": 1})
    assert outcome.json["spare_capacity"] == pytest.approx(-0.2)


def test_the_choice_of_one_product_is_held_and_the_other_found(rate_files):
    text = CASES["a choice for each"][0]
    rating = rate_files(text, {"sizes": {"v": 90}}, choices={"c": {"a": 1}}).json
    assert rating["choices"]["c"] == pytest.approx({"a": 1, "b": 0.5}, rel=1e-2)
    assert rating["hours_used"] == pytest.approx(1000, rel=1e-4)


def test_an_open_choice_keeps_the_requirements(rate_files):
    rating = rate_files(CASES["at most"][0], {"sizes": {"v": 100}}).json
    assert rating["choices"]["c"] == pytest.approx(1.6, rel=1e-4)


def test_choices_may_differ_in_case_alone(rate_files):
    text = plant("choose T = 1..9; choose t = 1..9", time="T + t")
    rating = rate_files(text, {"sizes": {"v": 100}}, choices={"T": 2, "t": 3}).json
    assert rating["choices"] == {"T": 2, "t": 3}
