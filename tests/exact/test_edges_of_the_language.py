"""Legal plants that are hard on a solver's arithmetic."""

import pytest

from tests.support.plants import exact


@pytest.mark.parametrize("power", [0.9, 0.99, 0.9999, 1 - 1e-6, 1 - 1e-9, 1 - 1e-12, 1 + 1e-9])
def test_a_lone_time_term_with_a_power_near_1(power):
    """Stage s sets the batch at 100 kg, whatever f does; f then needs 0.1 * 100^power m2."""
    result = exact(f"""plant p {{ horizon = 1000 h }}
product a {{ demand = 10000 kg }}
stage s {{ vessel v in L {{ cost = 100 * V^0.5; factor = 1 }}; time = 10 }}
stage f {{ out_of_phase = 1..3; rate r in m2 {{ cost = 5 + 7 * R }}; time = B^{power!r} / R }}""")
    assert result.status == "optimal"
    assert result.cost == pytest.approx(1005 + 0.7 * 100**power, rel=1e-6)


def test_no_proof_rests_on_the_end_of_the_floats():
    """The best rate item is smaller than any float, and at 1e-300 m2 it still costs 50."""
    result = exact("""plant p { horizon = 1000 h }
product a { demand = 10000 kg; batch = 500 }
stage f { rate r in m2 { cost = 100 * R^0.001 }; time = 1 / R^0.001 }""")
    assert result.status == "feasible"
    assert result.lower_bound <= 100 * 5e-324**0.001 < result.cost
