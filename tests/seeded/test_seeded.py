"""The generator gives each feature that is asked for, in any mix."""

import subprocess
import sys

import pytest

from mbpd_dsl import loads
from tests.seeded import EVERYTHING, FEATURES, seeded
from tests.support.plants import ENVIRONMENT


@pytest.mark.parametrize("feature", FEATURES)
def test_a_feature_changes_the_plant(feature):
    assert loads(seeded(1, 2, 3, **{feature: True})) != loads(seeded(1, 2, 3))


@pytest.mark.parametrize("seed", range(10))
def test_features_mix_freely(seed):
    assert loads(seeded(seed, most=(3, 4), **dict.fromkeys(FEATURES, 0.7)))


def test_a_number_is_the_chance_of_a_feature():
    assert 30 < sum("batches = whole" in seeded(seed, 1, 1, whole=0.5) for seed in range(100)) < 70


def test_an_unknown_feature_is_refused():
    with pytest.raises(TypeError, match="unknown features: hole"):
        seeded(1, hole=True)


def test_a_seed_gives_the_same_plant_in_another_process():
    mix = EVERYTHING | {"edges": False}
    script = f"from tests.seeded import seeded; print([seeded(k, **{mix}) for k in range(40)])"
    environment = ENVIRONMENT | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed == f"{[seeded(k, **mix) for k in range(40)]}\n"
