import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl.exact.staircases import Chords, staircases
from mbpd_dsl.program.form import Term

OUT, IN, SIZE, TOTAL, SHARE = range(5)


def chords(power=0.6, most=(4, 3), ceiling=10.0, greatest=0.0):
    """For the cost `out * in * size**power`, with sizes up to 1."""
    term = Term(0.0, {OUT: 1, IN: 1, SIZE: power, TOTAL: -1})
    counts = {c: [math.log(n + 1) for n in range(most[c])] for c in (OUT, IN)}
    stairs = staircases([[(term, None)]], TOTAL, counts, lambda *_: greatest)
    return stairs and Chords(stairs, TOTAL, SHARE, 5, math.log(ceiling))


def point(out, within, size, total, cost):
    return np.array([*np.log([out, within, size, total]), cost / total])


def test_between_one_and_two_full_units_the_cost_is_on_the_chord():
    halfway = math.sqrt(2)
    assert chords().separate(point(halfway, 1, 1, 10, 1.499), 1e-9)
    assert not chords().separate(point(halfway, 1, 1, 10, 1.501), 1e-9)


def test_no_two_counts_make_five_units():
    assert chords().separate(point(2, math.sqrt(6), 1, 10, 4.999), 1e-9)
    assert not chords().separate(point(2, math.sqrt(6), 1, 10, 5.001), 1e-9)


def test_an_item_of_any_size_has_no_chords():
    assert not chords(greatest=math.inf)


@settings(max_examples=150)
@given(
    st.floats(0.1, 2),
    st.tuples(st.integers(2, 7), st.integers(1, 5)),
    st.floats(1, 300),
    st.sampled_from([1, 0.999, 0.9, 0.7, 0.4, 0.01]),
    st.sampled_from([1, 0.999, 0.95, 0.7, 0.3, 0.01]),
)
def test_no_chord_cuts_off_a_design_under_the_ceiling(power, most, ceiling, size, part):
    own = chords(power, most, ceiling)
    for out in range(1, most[0] + 1):
        for within in range(1, most[1] + 1):
            cost = out * within * size**power
            assert not own.separate(point(out, within, size, part * ceiling, cost), 1e-12)


def test_the_row_is_the_one_that_was_broken():
    x = point(math.sqrt(2), 1, 1, 10, math.sqrt(2))
    matrix, bound = chords().separate(x, 1e-9)
    assert matrix @ x - bound == pytest.approx([(1.5 - math.sqrt(2)) / 10])
