"""A plant with no optimum is refused, for a size or a batch that has no bound."""

import pytest

from mbpd_dsl import InputError, loads
from tests.by_hand.costs import FILTER
from tests.by_hand.text import WHOLE, body, plant


def test_whole_batches_need_a_least_batch_where_no_time_is_fixed():
    with pytest.raises(InputError, match="the batch of a shrinks without end"):
        loads(plant(top=WHOLE, vessel="factor = 1; size = 50..", time="0.01 * B"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (plant(time="B / 20", vessel="cost = V; size = 9..", keys="batch_cost = B^2"), "shrinks"),
        (plant(vessel="cost = 5; batch_cost = B / V", a="batch = ..200"), "cheaper to run"),
        (plant(vessel="cost = 5; size = 9..", time="B / 20", keys="batch_cost = 1"), "grows"),
        (plant(top="hourly_cost = 1", more=FILTER.format("cost = 5")), "f.r grows"),
    ],
)
def test_a_cost_that_falls_without_end_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        loads(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (plant("choose c = 1..2", time="c * B / 20"), "shrinks"),
        (plant("choose c = 1..2", vessel="cost = c", time="c"), "grows|needs"),
    ],
)
def test_a_choice_does_not_hide_a_missing_bound(text, words):
    with pytest.raises(InputError, match=words):
        loads(text)


@pytest.mark.parametrize(
    ("loose", "words"),
    [
        ({"time": "0"}, "takes no time"),
        ({"vessel": "cost = 5"}, "grows without end"),
        ({"time": "B / 20"}, "shrinks without end"),
    ],
)
def test_a_bound_that_only_one_combination_of_options_lacks(loose, words):
    firm, loose = f"option firm {{ {body()} }}\n", f"option loose {{ {body(**loose)} }}\n"
    with pytest.raises(InputError, match=words):
        loads(plant(first=f"stage s {{ {firm}{loose} }}\nstage t {{ {loose}{firm} }}"))
    assert loads(plant(first=f"stage s {{ {firm}{loose} }}\nstage t {{ {firm} }}"))
