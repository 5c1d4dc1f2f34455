import json
from dataclasses import asdict

import numpy as np
import pytest

from mbpd_dsl import InputError, SearchSettings, loads, optimize
from mbpd_dsl.errors import check_number
from mbpd_dsl.model import json_form
from tests.support.plants import tiny


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_numpy_settings_are_plain_numbers(preset):
    given = {"population": np.uint8(200), "generations": np.int64(3), "bits": np.int8(16)}
    settings = SearchSettings(preset=preset, c1=np.float32(1.5), **given)
    assert {type(value) for value in asdict(settings.filled()).values()} == {str, int, float}
    result = optimize(loads(tiny()), method="ga", settings=settings, time_limit=np.int32(100))
    stored = json.loads(result.to_json())["settings"]
    assert (stored["population"], stored["c1"], stored["time_limit"]) == (200, 1.5, 100)


def test_numpy_scalars_in_json():
    values = {"a": [np.int64(1), np.float32(0.5), np.True_, np.float32("inf")]}
    assert json.loads(json_form.dumps(values)) == {"a": [1, 0.5, True, None]}


@pytest.mark.parametrize("value", ["3", None, np.nan, np.array([1, 2]), 10**400, 1j])
@pytest.mark.parametrize("whole", [False, True])
def test_what_is_no_number_in_range(value, whole):
    with pytest.raises(InputError, match="must be a"):
        check_number("n", value, 0, 9, whole)
