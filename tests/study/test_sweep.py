import csv
from dataclasses import replace

import pytest

from mbpd_dsl import loads
from mbpd_dsl.errors import Diagnostic
from mbpd_dsl.study.sweep import new_warnings
from mbpd_dsl.study.variation import Variation, parse_variation
from tests.support.plants import KOCIS, OPTIMA, tiny

OPTIONS = ("--method", "exact", "--jobs", 1)


def test_the_price_of_spare_capacity(cli, tmp_path):
    outcome = cli(
        "sweep", KOCIS, "--vary", "horizon=3000..7000 h", "--steps", 5, *OPTIONS, "-o", "out"
    )
    with (tmp_path / "out" / "sweep.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert outcome.status == 0
    assert [row["Status"] for row in rows] == ["infeasible"] + ["optimal"] * 4
    assert [row["Structure"] for row in rows] == ["", "1", "2", "3", "3"]
    assert float(rows[3]["Cost"]) == pytest.approx(OPTIMA["kocis_grossmann"], abs=0.01)
    assert float(rows[2]["Spare capacity (%)"]) == pytest.approx(20)
    assert rows[0]["Spare capacity (%)"] == ""
    assert rows[3]["Changes"] == "s2: 2 out of phase, not 3"
    assert (tmp_path / "out" / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_let_with_a_unit_on_two_workers(cli, tmp_path):
    (tmp_path / "a.plant").write_text(tiny(cost="V", time="t", top="let t = 600 min"))
    points = cli(
        "sweep",
        "--vary",
        "t=60..180 min",
        "--steps",
        3,
        "--jobs",
        2,
        "--set",
        "a.demand=3 t",
        "--json",
    ).json["points"]
    assert [point["cost"] for point in points] == pytest.approx([6, 12, 18])


def test_no_point_is_feasible(cli, tmp_path):
    outcome = cli("sweep", KOCIS, "--vary", "horizon=10..20", "--steps", 2, *OPTIONS, "-o", "s.csv")
    assert (outcome.status, outcome.out.count("infeasible")) == (3, 2)
    assert (tmp_path / "s.png").exists()


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("horizon", "NAME=LOW..HIGH"),
        ("horizon=9..1", "reversed"),
        ("horizon=0.1...6", "NAME=LOW..HIGH"),
        ("horizn=1..2", "did you mean"),
        ("horizon=1,5..2", "NAME=LOW"),
        ("horizon=1..", "NAME=LOW"),
        ("horizon=1..1e999", "NAME=LOW"),
        ("horizon=1..2 * 3", "NAME=LOW"),
        ("=1..2", "NAME=LOW"),
        ("horizon=1 d..200 h", "one unit"),
    ],
)
def test_a_bad_range(cli, vary, words):
    outcome = cli("sweep", KOCIS, "--vary", vary)
    assert (outcome.status, words in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "values", "unit"),
    [
        ("x=1..3", (1, 2, 3), ""),
        (" x = -1 h .. 1_000e-3 h ", (-1, 0, 1), "h"),
        ("x=.5..1.5L/m^2/h", (0.5, 1, 1.5), "L/m^2/h"),
        ("x=−3..−1 m³", (-3, -2, -1), "m³"),
    ],
)
def test_a_range_is_written_as_in_a_plant(text, values, unit):
    assert parse_variation(text, 3) == Variation("x", values, unit)


def test_a_warning_of_the_points_is_shown_once(cli, tmp_path):
    (tmp_path / "a.plant").write_text(tiny(time="t", top="let t = 600 min"))
    outcome = cli("sweep", "--vary", "t=1..12", "--steps", 4, *OPTIONS, "--json")
    (warning,) = outcome.json["warnings"]
    assert (outcome.err.count("warning:"), warning in outcome.err) == (1, True)
    assert (outcome.json["interrupted"], outcome.json["unfinished"]) == (False, [])


def test_a_warning_of_a_later_point_is_not_missed():
    def plant(*messages):
        found = (Diagnostic("a.plant", 1, 1, 1, 2, message) for message in messages)
        return replace(loads(tiny()), warnings=tuple(found))

    points = plant("own"), plant("own", "9.5 is low"), plant("own", "1e+06 is low", "other")
    assert [w.message for w in new_warnings(plant("own"), points)] == ["9.5 is low", "other"]
