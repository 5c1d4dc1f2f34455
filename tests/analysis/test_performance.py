import pytest

from mbpd_dsl.analysis.performance import performance
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from tests.support.given_designs import two_products


def test_whole_batches_are_counted_whole():
    found = performance(EvaluatedDesign(*two_products()))
    a, b = found.products.values()
    assert [visit.batches for run in (a, b) for visit in run.stages.values()] == [6, 10, 4, 4]
    assert (a.made, a.changeover_hours, b.made, b.changeover_hours) == (500, 20, 300, 20)
    busy = {"react": 10 * 12 / 2 / 150, "dry": (10 * 2 + 4 * 8) / 150}
    assert (found.stage_use, found.bottleneck) == (pytest.approx(busy), "react")


def test_no_stage_is_busy_in_a_changeover():
    # 5 and 3.2 batches pass the first stage, and 10 and 3.2 the second, in 30 + 25.6 + 40 h.
    found = performance(EvaluatedDesign(*two_products(batches="continuous")))
    busy = {"react": 8.2 * 12 / 2 / 95.6, "dry": (10 * 2 + 3.2 * 8) / 95.6}
    assert found.stage_use == pytest.approx(busy)
    assert found.products["b"].made == 240


def test_sizes_are_used_up_to_their_greatest_fill():
    plant, design = two_products()
    a, b = performance(EvaluatedDesign(plant, design)).products.values()
    assert [run.stages["react"].fill["pot"] for run in (a, b)] == pytest.approx([0.8, 0.3])
    assert [run.stages["react"].size_use["pot"] for run in (a, b)] == pytest.approx([1, 0.375])
    assert a.tank_use == pytest.approx({"react": (100 + 50) / 0.75 / 200})
    assert (a.size_bottlenecks, a.at_least_fill) == (["react.pot", "tank after react"], [])
    assert (b.size_bottlenecks, b.at_least_fill) == (["tank after react"], ["react.pot"])
