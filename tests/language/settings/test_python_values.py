"""What Python callers give to `load` and `loads`."""

import shutil
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbpd_dsl import InputError, load, loads
from tests.support.plants import PLANTS, tiny

PLANT = tiny(factor="f", vessel="size = s", top="let f = 2\nlet s = 1..")


@pytest.mark.parametrize(
    "kind", [int, float, np.uint16, np.int64, np.float32, np.float64, np.array, Fraction, Decimal]
)
def test_each_kind_of_number(kind):
    plant = loads(PLANT, {"horizon": kind(500), "a.campaigns": kind(4), "changeover": kind(2)})
    assert (plant.horizon, plant.changeover_hours) == (500, 8)


@given(st.floats(1e-90, 1e90))
def test_no_digit_is_lost(hours):
    assert loads(PLANT, {"horizon": np.float64(hours)}).horizon == hours


@pytest.mark.parametrize("kind", [list, tuple, np.array, lambda each: list(map(np.float32, each))])
def test_a_list_is_a_catalogue(kind):
    (stage,) = loads(PLANT, {"s": kind([100, 250, 400])}).stages
    assert stage.vessels[0].size.catalogue == (100, 250, 400)


@pytest.mark.parametrize("table", [{"a": np.float64(3)}, pd.Series({"a": 3}), {"a": "0.003 m3/kg"}])
def test_a_dict_is_a_table(table):
    assert loads(PLANT, {"f": table}).stages[0].vessels[0].factor == pytest.approx((3,))


def test_a_row_of_a_data_frame_serves_as_the_overrides():
    row = pd.DataFrame({"horizon": [700], "f": [2.5]}).iloc[0]
    assert loads(PLANT, row) == loads(PLANT, {"horizon": "700 h", "f": "2.5"})


@pytest.mark.parametrize("value", [True, np.True_])
def test_true_is_yes(value):
    tank = "tank after s in L { cost = V; factor = 1; required = r }"
    text = tiny(top=f"let r = no\n{tank}\nstage t {{ time = 1 }}")
    assert loads(text, {"r": value}).stages[0].tank.required


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"s": (100, 400)}, '"100..400" for a range, or [100, 400] for two'),
        ({"horizon": np.nan}, "horizon must be a finite number"),
        ({"horizon": np.float32("inf")}, "horizon must be a finite number"),
        ({"horizon": True}, "yes"),
        ("horizon=5", "give a dict"),
    ],
)
def test_what_is_refused(overrides, words):
    with pytest.raises(InputError) as caught:
        loads(PLANT, overrides)
    assert words in str(caught.value)


def test_loads_reads_spreadsheets_in_a_folder(tmp_path):
    file = PLANTS / "spreadsheet.plant"
    shutil.copy(file.with_suffix(".csv"), tmp_path)
    assert loads(file.read_text(), folder=tmp_path) == load(file)
    with pytest.raises(InputError, match="give `loads` a `folder`"):
        loads(file.read_text())
    with pytest.raises(InputError, match="no such folder"):
        loads(file.read_text(), folder=tmp_path / "absent")


def test_load_and_loads_point_to_each_other():
    with pytest.raises(InputError, match="use `loads`"):
        load(PLANT)
    with pytest.raises(InputError, match="use `load`"):
        loads(PLANTS / "starter.plant")
