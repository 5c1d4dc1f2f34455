"""What the manual says of the plants that are shipped."""

import pytest

from mbpd_dsl import load
from tests.support.plants import OPTIMA, PLANTS, exact


def test_thousands_of_whole_batches_are_proven():
    result = exact(load(PLANTS / "protein.plant", {"batches": "whole", "changeover": "48 h"}))
    assert (result.status, result.notes) == ("optimal", ())
    assert result.cost > exact(load(PLANTS / "protein.plant", {"changeover": "48 h"})).cost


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
