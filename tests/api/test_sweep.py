"""Sweeps from Python, and over two settings."""

import csv
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from mbpd_dsl import InputError, load, loads, sweep
from tests.support.plants import ENVIRONMENT, PLANTS, QUICK, tiny
from tests.support.reports import words

PLANT = tiny(cost="10 * V")
"""It costs 200 * demand / horizon."""
OPTIONS = """plant bags { horizon = 1000 h; currency = "$" }
product a { demand = 6000 kg }
let bag = 1
stage s {
  option steel { vessel v in L { cost = 10 * V; factor = 2; size = ..250 }; time = 10 }
  option "$bag$" { vessel v in L { cost = bag * V; factor = 4; size = ..300 }; time = 10 }
}
"""
"""Steel costs demand / 5, up to 12.5 t. A bag costs bag * demand / 25, up to 7.5 t."""
MAP = {"a.demand": "5..15 t", "bag": [1, 10]}


def swept(plant, vary, **options):
    return sweep(
        loads(plant) if isinstance(plant, str) else plant, vary, method="exact", jobs=1, **options
    )


@pytest.mark.parametrize(
    ("vary", "steps"),
    [
        ({"horizon": [500, 1000, 1500]}, None),
        ({"horizon": np.linspace(500, 1500, 3, dtype="float32")}, None),
        ({"horizon": pd.Series([500, 1000, 1500], index=[7, 8, 9])}, None),
        ({"horizon": range(500, 1501, 500)}, None),
        ({"horizon": ["500 h", "1000 h", "1500 h"]}, None),
        ({"horizon": "500..1500"}, np.int64(3)),
        ({"horizon": "500..1500"}, np.array(3)),
        ("horizon=500..1500 h", 3),
        (["horizon = [500, 1000, 1500] h"], None),
    ],
)
def test_each_way_to_give_the_values(vary, steps):
    points = swept(PLANT, vary, steps=steps).points
    assert [point.values for point in points] == [{"horizon": k} for k in (500, 1000, 1500)]
    assert [point.result.cost for point in points] == approx([2400, 1200, 800])


def test_values_keep_their_order_and_overrides_hold():
    found = swept(loads(PLANT, {"a.demand": 3000}), {"horizon": [1000, 200, 500]})
    assert list(pd.DataFrame(found.records())["Cost"]) == approx([600, 3000, 1200])
    assert found.points[1].result.records()[0]["Size"] == approx(300)


@pytest.mark.parametrize(
    ("vary", "steps", "said"),
    [
        ({"horizon": (500, 1500)}, 3, "two ways"),
        ({"horizon": [500, 1500]}, 3, "a list has its own values"),
        ({"horizon": []}, None, "a list of numbers"),
        ({"horizon": 500}, None, "a list of numbers"),
        ({"horizon": [500, np.nan]}, None, "a list of numbers"),
        ({"horizon": ["2 d", "50 h"]}, None, "one unit"),
        ({"horizon": [2, "50 d"]}, None, "one unit"),
        ("horizon=[2 d, 3] h", None, "a list of numbers"),
        ({"batches": ["whole", "continuous"]}, None, "a list of numbers"),
        ({}, None, "one name or two"),
        (["horizon=1..2", "changeover=1..2", "a.demand=1..2"], None, "one name or two"),
        (["horizon=1..2", "Horizon=1..2"], None, "varied twice"),
        (["horizon=1..2", "changeover=1..2"], [2, 3, 4], "one for each range"),
        (["horizon=1..2", "changeover=1..2"], 101, "at most 10,000 points"),
        (["horizon=1..2", "a.campaigns=1..4"], None, "--steps 4 takes each"),
        (500, None, "give a dict"),
    ],
)
def test_what_is_refused(vary, steps, said):
    with pytest.raises(InputError, match=said):
        swept(PLANT, vary, steps=steps)


def test_it_is_the_plant_in_hand_that_is_swept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for suffix in (".plant", ".csv"):
        shutil.copy(PLANTS / f"spreadsheet{suffix}", ".")
    plant, sheet = load("spreadsheet.plant"), tmp_path / "spreadsheet.csv"
    Path("spreadsheet.plant").write_text("edited since")
    monkeypatch.chdir(tmp_path.parent)
    assert swept(plant, {"horizon": [6000]}).points[0].plant == plant
    with pytest.raises(InputError, match="changed since it was loaded"):
        swept(replace(plant, hourly_cost=5), {"horizon": [6000]})
    sheet.write_bytes(sheet.read_bytes().replace(b"1", b"2"))
    with pytest.raises(InputError, match="changed since it was loaded"):
        swept(plant, {"horizon": [6000]})


def test_a_lost_unit_is_a_python_warning():
    with pytest.warns(UserWarning, match="5 t"):
        found = swept(PLANT.replace("6000 kg", "6 t"), {"a.demand": [5, 7]})
    assert "1 warning" in repr(found)


def test_the_map_of_which_option_wins():
    found = swept(OPTIONS, MAP, steps=3)
    options, costs = (
        [list(row.values()) for row in found.records(f"Map of {noun}")]
        for noun in ("options", "costs")
    )
    assert options == [[1, "$bag$", "steel", "none"], [10, "steel", "steel", "none"]]
    assert costs == [[1, approx(200), approx(2000), None], [10, approx(1000), approx(2000), None]]
    assert found.records("Structures") == [
        {"Structure": 1, "Points": 1, "s option": "$bag$"},
        {"Structure": 2, "Points": 3, "s option": "steel"},
    ]
    assert [tuple(point.values.values()) for point in found.points[:3]] == [
        (5, 1),
        (5, 10),
        (10, 1),
    ]
    assert found.plot().startswith(b"\x89PNG")


def test_a_map_marks_what_is_not_proven():
    found = sweep(loads(OPTIONS), MAP, steps=2, method="ga", settings=QUICK, jobs=1)
    assert "1 $bag$? none" in words(found.summary()) and "not proven" in found.summary()


def test_the_command_over_two_settings(cli):
    Path("a.plant").write_text(tiny(cost="V", vessel="size = 125", stage="in_phase = 1..2"))
    vary = "--vary", "a.demand=6..18 t", "--vary", "horizon=1000..2000", "--steps", 3, "--steps", 2
    outcome = cli("sweep", *vary, "--method", "exact", "--jobs", 1, "-o", "out")
    assert "horizon 6 t 12 t 18 t" in words(outcome.out)
    with Path("out/sweep.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert [row["s in phase"] for row in rows] == ["1", "1", "2", "1", "", "2"]
    assert "1,000 1 2 none 2,000 1 1 2" in words(outcome.out)
    data = cli("sweep", *vary, "--method", "exact", "--jobs", 1, "--json").json
    assert [own["values"] for own in data["variations"]] == [[6, 12, 18], [1000, 2000]]
    assert data["points"][3]["values"] == {"a.demand": 12, "horizon": 2000}


@pytest.mark.parametrize("how", ["file", "stdin"])
def test_a_script_without_a_main_guard_runs_once(tmp_path, how):
    script = f"""
import mbpd_dsl
print("start", flush=True)
plant = mbpd_dsl.loads({PLANT!r})
found = mbpd_dsl.sweep(plant, "horizon=[500, 1000]", method="exact", jobs=2)
print([round(point.result.cost) for point in found.points])
"""
    (tmp_path / "s.py").write_text(script)
    command = [sys.executable, tmp_path / "s.py" if how == "file" else "-"]
    run = subprocess.run(command, input=script, env=ENVIRONMENT, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("start\n[2400, 1200]\n", "")


def test_a_variation_replaces_an_override_but_not_in_one_command(cli):
    assert swept(loads(PLANT, {"Horizon": 10}), {"horizon": [500]}).points[0].plant.horizon == 500
    outcome = cli("sweep", PLANTS / "starter.plant", "--set", "Horizon=1", "--vary", "horizon=1..2")
    assert (outcome.status, "in both" in outcome.err) == (2, True)


def test_an_error_in_progress_waits_until_the_finished_points_are_saved(tmp_path):
    def progress(news):
        assert news.done < 0.5

    with pytest.raises(AssertionError):
        swept(PLANT, {"horizon": [500, 600, 700]}, progress=progress, output=tmp_path)
    assert len(pd.read_csv(tmp_path / "sweep.csv")) == 2


def test_values_that_differ_in_a_late_digit_keep_their_columns():
    (row,) = swept(PLANT, {"horizon": [1000, 1000.01], "changeover": [0]}).records("Map of costs")
    assert list(row) == ["changeover", "1,000", "1,000.01"]


def test_a_map_has_the_polished_costs():
    vary = {"horizon": [1000], "changeover": [0]}
    found = sweep(loads(PLANT), vary, method="ga", settings=QUICK, polish=True)
    assert found.records("Map of polished costs") == [{"changeover": 0, "1,000": approx(1200)}]
