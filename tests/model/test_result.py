import json

import pytest

from mbpd_dsl import InputError, Result, check_design, load
from tests.support.plants import KOCIS, ROOT, exact

FROZEN = ROOT / "tests" / "frozen"


def test_json_round_trip(protein_result):
    infeasible = exact(load(KOCIS, {"horizon": 100}))
    for result in (protein_result, infeasible):
        assert Result.from_json(result.to_json()) == result
    assert (
        not {"cost", "hours_used", "stages", "tanks", "products"}
        & json.loads(infeasible.to_json()).keys()
    )


@pytest.mark.parametrize("stored", sorted(FROZEN.glob("*.plant")), ids=lambda path: path.stem)
def test_the_frozen_plants_and_results_open_whole(stored):
    """Never regenerate these files: they stand for what users have stored."""
    plant, text = load(stored), stored.with_suffix(".json").read_text()
    result = Result.from_json(text)
    assert json.loads(result.to_json()).items() >= json.loads(text).items()
    assert check_design(plant, result.design) == []
    assert result.fingerprint == plant.fingerprint
    assert exact(plant).cost == pytest.approx(result.cost, rel=1e-5)


def test_unknown_keys_are_kept(protein_result):
    text = json.dumps(json.loads(protein_result.to_json()) | {"approved_by": ["x"]})
    assert json.loads(Result.from_json(text).to_json())["approved_by"] == ["x"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "r.json:1:2: this is not JSON"),
        ("[]", "JSON object"),
        ("{}", "no `format`"),
        ('{"format": 2}', "newer"),
        ('{"format": 1, "format": 1}', "twice"),
        ('{"format": 1}', "plant is missing"),
        ('{"format": 1, "plant": "p", "method": "ga", "status": "good"}', "status must be one of"),
        (
            '{"format": 1, "plant": "p", "method": "ga", "status": "feasible", '
            '"stages": {}, "cost": NaN}',
            "finite",
        ),
    ],
)
def test_a_bad_file(text, words):
    with pytest.raises(InputError, match=words):
        Result.from_json(text, "r.json")
