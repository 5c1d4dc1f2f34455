import csv
from dataclasses import replace

import pytest

from mbpd_dsl import load, loads, sweep
from mbpd_dsl.errors import Diagnostic
from mbpd_dsl.study import sweep as sweeps
from mbpd_dsl.study.sweep import Variation, new_warnings
from mbpd_dsl.study.variation import read_variations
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


def test_each_design_is_rated_once_for_all_the_tables(monkeypatch, tmp_path):
    real, rated = sweeps.rate_capacity, []
    monkeypatch.setattr(sweeps, "rate_capacity", lambda *given: rated.append(1) or real(*given))
    vary = {"horizon": [5000, 7000]}
    found = sweep(load(KOCIS), vary, method="exact", jobs=1, output=tmp_path)
    assert "Spare capacity" in found.summary()
    assert found.records()[0]["Spare capacity (%)"] == pytest.approx(20)
    assert len(rated) == 2


def test_a_result_travels_without_its_plant_and_gets_it_back():
    plant = load(KOCIS)
    assert sweeps._optimize(plant, {"method": "exact"}).solved is None
    (point,) = sweep(plant, {"horizon": [5000]}, method="exact", jobs=1).points
    assert point.result.solved is point.plant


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
    assert read_variations(text, 3) == [Variation("x", values, unit)]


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


def swept(cli, tmp_path, text, vary, steps):
    """What is printed, and the rows of the CSV file."""
    (tmp_path / "a.plant").write_text(text)
    outcome = cli("sweep", "--vary", vary, "--steps", steps, *OPTIONS, "-o", "s.csv")
    with (tmp_path / "s.csv").open() as stream:
        return " ".join(outcome.out.split()), list(csv.DictReader(stream))


def test_a_revamp_reads_as_an_expansion_plan(cli, tmp_path):
    text = tiny(cost="10 * V", vessel="owned = 120; size = 120", stage="out_of_phase = 1..3")
    out, rows = swept(cli, tmp_path, text, "a.demand=5000..23000", 4)
    assert [row["To buy, from today's plant"] for row in rows] == [
        "nothing",
        "s.v: 1 x 120 L",
        "s.v: 2 x 120 L",
        "",
    ]
    assert "5,000 nothing - - - 0 11,000 s.v 1 120 L 1,200.00 17,000 s.v 2 120 L 2,400.00" in out
    assert "23,000 no design" in out and "Each level is bought from today's plant" in out


def test_the_choices_at_each_point(cli, tmp_path):
    top = "let most = 2\nchoose titre = 1..3\nchoose fixed = 1..1\nrequire titre <= most"
    _, rows = swept(cli, tmp_path, tiny(factor="2 * fixed / titre", top=top), "most=2..4", 2)
    assert [float(row["titre"]) for row in rows] == pytest.approx([2, 3], rel=1e-4)
    assert "fixed" not in rows[0]


def test_spare_capacity_holds_the_choices(cli, tmp_path):
    text = tiny(factor="2 / titre", time="5 + 5 * titre^2", top="choose titre = 0.5..3")
    _, rows = swept(cli, tmp_path, text, "horizon=500..1000", 2)
    assert [float(row["Spare capacity (%)"]) for row in rows] == pytest.approx([100, 0], abs=1e-2)
