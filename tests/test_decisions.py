"""Decisions: what a result states, and the methods against SCIP and each other."""

import pytest

from mbpd_dsl import InputError, SearchSettings, load, loads, optimize
from tests.by_hand import CASES
from tests.by_hand.decisions import SMALL_BAG, either
from tests.by_hand.text import body, plant
from tests.oracle import oracle
from tests.seeded import DECISIONS, draw, text_of
from tests.support.plants import OPTIMA, PLANTS, exact, kept


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_the_proof_agrees_with_a_separate_model(seed):
    spec = draw(seed, 2, 2, **DECISIONS)
    ours, theirs = exact(text_of(spec)), oracle(spec)
    assert (ours.status, ours.notes) == (theirs.status, ())
    assert (ours.cost or 0) == pytest.approx(theirs.cost or 0, rel=2e-5, abs=1e-3)


def test_a_choice_in_the_fill_of_an_owned_unit():
    """The figure is that of the oracle."""
    assert exact(kept("choice_in_an_owned_fill")).cost == pytest.approx(135_581.44, rel=1e-5)


def test_a_result_states_its_decisions():
    result = exact(CASES["a choice for each"][0])
    assert result.choices == {"c": pytest.approx({"a": 2, "b": 0.5}, rel=1e-2)}
    assert exact(either()).design.stages["s"].option == "bag"
    units = exact(CASES["a third unit lets the small one serve"][0]).design.stages["s"]
    assert (units.in_phase, units.bought, units.reused) == (3, {"v": 1}, {"v": (40, 60)})


def test_an_option_not_taken_has_the_cost_of_its_own_best_design():
    (other,) = exact(either()).other_options
    assert (other.stage, other.option, other.status) == ("s", "steel", "optimal")
    assert (other.cost, other.more) == pytest.approx((100, 40), rel=1e-4)
    (other,) = exact(either(vessel=SMALL_BAG)).other_options
    assert (other.option, other.cost, other.status) == ("bag", None, "infeasible")


def test_the_price_of_a_requirement():
    # 80 / c + 20 c falls by 11.25 for each unit of c at 1.6.
    (price,) = (s for s in exact(CASES["at most"][0]).sensitivities if s.kind == "require")
    assert price.elasticity == pytest.approx(-11.25 * 1.6 / 82, rel=1e-3)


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


@pytest.mark.parametrize("method", ["ga", "pso"])
def test_the_papers_searches_take_a_single_option_and_a_single_value(method):
    only = f"stage s {{ option only {{ {body(factor='c')} }} }}"
    settings = SearchSettings(preset="paper", population=10, generations=3)
    result = optimize(loads(plant("choose c = [2]", first=only)), method=method, settings=settings)
    assert result.cost == pytest.approx(200)


def test_the_biomass_of_the_paper_gives_the_protein_plant():
    """The paper rounds one size factor, from 0.4167 to 0.415."""
    fixed = exact(load(PLANTS / "biomass.plant", {"biomass": "50"}))
    assert fixed.cost == pytest.approx(OPTIMA["protein"], rel=2e-4)


def test_the_antibody_plant_turns_to_steel_as_it_grows():
    plants = (load(PLANTS / "antibody.plant", {"alpha.demand": kg}) for kg in ("90", "150"))
    assert [exact(each).design.options["culture"] for each in plants] == ["single_use", "steel"]


def test_the_revamp_buys_one_reactor():
    # Three reactors, 85% full, share the hours that the changeovers leave.
    size = (600e3 * 4 * 14 + 250e3 * 5.5 * 20) / (3 * 0.85 * (7000 - 48))
    assert exact(load(PLANTS / "revamp.plant", {"batches": "continuous"})).cost == pytest.approx(
        1800 * size**0.6, rel=1e-5
    )
