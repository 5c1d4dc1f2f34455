import itertools
import math
from dataclasses import replace

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import check_design, load, loads, optimize
from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.model.plant import Count
from mbpd_dsl.program.designs import design_at, point_of
from mbpd_dsl.program.points import settle
from mbpd_dsl.program.rules import program_of
from tests.seeded import seeded
from tests.support.plants import KOCIS, OPTIMA, PLANTS, exact, kept, rescaled, tiny


@pytest.mark.parametrize("name", OPTIMA)
def test_the_known_optima(name):
    result = exact(load(PLANTS / f"{name}.plant"))
    assert result.status == "optimal"
    assert result.cost == pytest.approx(OPTIMA[name], abs=0.02)
    assert OPTIMA[name] * (1 - 1e-5) <= result.lower_bound <= result.cost


def test_protein_has_the_papers_tanks_and_its_known_cost_without_them(protein, protein_result):
    assert list(protein_result.design.tanks) == ["fermenter", "ultrafilter_1", "ultrafilter_2"]
    assert [step.method for step in protein_result.steps] == ["ga", "pso", "exact"]
    assert protein_result.evaluations < 400_000  # the searches stop once they stall
    bare = replace(protein, stages=tuple(replace(stage, tank=None) for stage in protein.stages))
    assert exact(bare).cost == pytest.approx(1_386_982, abs=1)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([(1e-9, 1e-5), (1e6, 1e4), (1e-6, 1e6)]))
def test_no_optimum_is_cut_off_at_any_scale(seed, scales):
    plant = loads(seeded(seed, 3, 4))
    own, other = exact(plant), exact(rescaled(plant, *scales))
    assert other.status == own.status
    assert other.cost == pytest.approx(own.cost, rel=1e-5)


def test_alternatives_match_an_enumeration():
    plant, costs = load(KOCIS), []
    for counts in itertools.product([1, 2, 3], repeat=3):
        stages = (
            replace(s, out_of_phase=Count(n, n)) for s, n in zip(plant.stages, counts, strict=True)
        )
        costs.append(exact(replace(plant, stages=tuple(stages))).cost)
    costs = sorted(filter(None, costs))
    for count in (4, 100):
        result = exact(plant, alternatives=count)
        assert [d.cost for d in (result.design, *result.alternatives)] == pytest.approx(
            costs[: count + 1], rel=1e-5
        )


def test_alternatives_differ_in_structure_not_in_catalogue_sizes():
    result = exact(load(PLANTS / "spreadsheet.plant"), alternatives=5)
    assert len({design.structure for design in (result.design, *result.alternatives)}) == 6


@pytest.mark.parametrize("looks", [0, 3, 30, 100, 200, 400])
def test_the_bound_is_valid_whenever_the_search_stops(protein, looks):
    class Countdown(Clock):
        ticks = itertools.count()
        expired = property(lambda self: next(self.ticks) >= looks)

    proof = cheapest(protein, program_of(protein), Countdown())
    assert proof.bound <= OPTIMA["protein"] + 0.01


def test_a_loose_gap_is_honoured(protein):
    result = exact(protein, gap=0.05)
    assert result.status == "optimal"
    assert result.cost * 0.95 <= result.lower_bound <= OPTIMA["protein"]


@pytest.mark.parametrize(
    "status", ["kUnknown", "kIterationLimit", "kUnboundedOrInfeasible", "kObjectiveBound"]
)
@pytest.mark.parametrize("failing", [range(4, 12), range(6, 10**9), range(10**9)])
def test_an_lp_without_a_verdict_prunes_nothing(monkeypatch, status, failing):
    calls, real = itertools.count(), highspy.Highs.getModelStatus

    def flaky(highs):
        return getattr(highspy.HighsModelStatus, status) if next(calls) in failing else real(highs)

    monkeypatch.setattr(highspy.Highs, "getModelStatus", flaky)
    result = exact(load(KOCIS))
    assert result.status != "infeasible"
    assert result.lower_bound <= OPTIMA["kocis_grossmann"] + 0.01
    assert "no verdict" in result.notes[0]
    if result.status == "optimal":
        assert result.cost == pytest.approx(OPTIMA["kocis_grossmann"], rel=1e-5)


def test_infeasible_lps_get_a_verdict():
    """HiGHS cannot confirm some of this plant's infeasible LPs unless it may drop tiny entries."""
    result = exact(replace(loads(kept("tiny_lp_entries")), horizon=952.26))
    assert (result.status, result.notes) == ("optimal", ())


def test_out_of_time_the_searches_design_is_kept(protein):
    result = optimize(protein, time_limit=0)
    assert result.status == "feasible"
    assert result.lower_bound <= OPTIMA["protein"] < result.cost


@pytest.mark.parametrize("over", [0, 3e-10, 9e-10])
@pytest.mark.parametrize("owned", ["", "; owned = 50"])
def test_a_need_just_over_a_listed_size_is_priced_as_the_checker_would(over, owned):
    plant = loads(tiny(vessel=f"size = [120, 1200]{owned}"))
    program = program_of(plant)
    point = point_of(program, exact(plant).design)
    point[program.number("batch", product="a", stage="s")] = math.log(60 * (1 + over))
    settle(program, point)
    design = design_at(program, point)
    assert (design.stages["s"].sizes, check_design(plant, design)) == ({"v": 120}, [])


def test_batches_that_the_checker_finds_enough_do_not_withdraw_the_proof():
    plant = loads(tiny(), {"batches": "whole"})
    design = exact(plant).design
    short = replace(design.products["a"], batch={"s": 60 * (1 - 5e-10)})
    start = replace(design, products={"a": short})
    assert check_design(plant, start) == []
    assert cheapest(plant, program_of(plant), Clock(), starts=[start]).notes == ()
