"""`evaluate`, `compare`, `report` and `export`, against hand figures and the commands."""

import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

from mbpd_dsl import (
    InputError,
    Result,
    SearchSettings,
    compare,
    evaluate,
    export,
    load,
    loads,
    report,
)
from tests.support.plants import KOCIS, OPTIMA, PLANTS, exact, tiny

PLANT = tiny(cost="10 * V")
BRIEF = SearchSettings(population=10, generations=5)


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def test_every_form_of_a_design_is_rated_alike():
    """120 L make 6000 kg in the horizon, so a demand of 4000 kg has 50% to spare."""
    result, plant = exact(PLANT), loads(PLANT, {"a.demand": 4000})
    Path("r.json").write_text(result.to_json(), encoding="utf-16")
    typed = {"stages": {"S": {"out_of_phase": np.int64(1), "sizes": {"v": np.float32(120)}}}}
    for design in (result, result.design, typed, "r.json", Path("r.json"), evaluate(plant, result)):
        rating = evaluate(plant, design)
        assert (rating.feasible, rating.cost, rating.spare_capacity) == (
            True,
            approx(1200),
            approx(0.5),
        )


def test_a_shortfall_is_an_answer():
    rating = evaluate(loads(PLANT, {"a.demand": 8000}), exact(PLANT))
    assert (rating.feasible, rating.spare_capacity, rating.warnings) == (False, approx(-0.25), ())
    with pytest.raises(InputError, match="no feasible design"):
        report(rating.plant, rating)


def test_a_result_keeps_its_units():
    in_m3 = loads(PLANT.replace("in L", "in m3").replace("factor = 2", "factor = 2 L/kg"))
    rating = evaluate(in_m3, exact(PLANT))
    assert rating.design.stages["s"].sizes["v"] == approx(0.12)
    assert "which is 0.12 m3" in rating.summary()


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"stages": {"t": {}}}, "no stage 't'"),
        ({"stages": {"s": {"sizes": {"v": np.nan}}}}, "design: stages.s.sizes.v must be a finite"),
        ({"stages": {"s": {"sizes": {"v": object()}}}}, "must be a finite number"),
        ({"stages": {1: {}}}, "no stage '1'"),
        (None, "give a result"),
        ('{"stages": {}}', "not its text"),
        ("absent.json", "cannot read"),
        (Result(plant="tiny", method="ga", status="unknown"), "no design"),
    ],
)
def test_a_bad_design(design, words):
    with pytest.raises(InputError, match=words):
        evaluate(loads(PLANT), design)


def test_a_report_is_the_commands(cli):
    Path("a.plant").write_text(PLANT)
    cli(
        "optimize",
        "--method",
        "exact",
        "--set",
        "horizon=500",
        "-o",
        "r.json",
        "--report",
        "a.html",
    )
    plant = load("a.plant")  # the result's own override is applied to it
    assert report(plant, "r.json") == Path("a.html").read_text(encoding="utf-8")
    assert report(plant, Path("r.json"), Path("b.xlsx")) is None
    assert openpyxl.load_workbook("b.xlsx")["Equipment"]["E2"].value == approx(240)
    assert "2,400.00" in report(plant, evaluate(plant, "r.json"))


def test_a_report_checks_the_design_against_the_plant_that_it_is_given():
    result = exact(PLANT)
    with pytest.raises(InputError, match="does not fit"):
        report(loads(PLANT, {"horizon": 900}), result)
    assert "not proven" in report(loads(PLANT, {"horizon": 1100}), result)
    with pytest.raises(InputError, match="does not fit"):  # its own horizon does not sneak in
        report(loads(PLANT), exact(loads(PLANT, {"horizon": 2000})))
    with pytest.raises(InputError, match="another plant"):
        report(load(KOCIS), result)
    with pytest.raises(InputError, match=r"ends in \.html"):
        report(loads(PLANT), result, "r.pdf")


def test_an_export_is_the_commands(cli):
    plant = load(KOCIS)
    assert export(plant) == cli("export", KOCIS).out
    assert export(plant, path="k.gms") == Path("k.gms").read_text() == export(plant, "gams")
    with pytest.raises(InputError, match="goes in `path`"):
        export(plant, "k.gms")


def test_no_input_is_written_over_even_from_another_folder(monkeypatch, tmp_path):
    for suffix in (".plant", ".csv"):
        shutil.copy(PLANTS / f"spreadsheet{suffix}", ".")
    plant = load(Path("spreadsheet.plant").rename("plant.txt"))
    monkeypatch.chdir(tmp_path.parent)
    for name in ("plant.txt", "spreadsheet.csv"):
        with pytest.raises(InputError, match="this is an input"):
            export(plant, path=tmp_path / name)


def test_a_study_is_the_commands(cli):
    study = compare(
        load(KOCIS), runs=np.int64(2), seed=np.int8(3), settings=BRIEF, jobs=1, output="s"
    )
    small = "--population", 10, "--generations", 5, "--jobs", 1, "--json"
    theirs = cli("compare", KOCIS, "--runs", 2, "--seed", 3, *small).json["methods"]
    assert {k: own.costs for k, own in study.methods.items()} == {
        k: theirs[k]["costs"] for k in theirs
    }
    assert study.reference.cost == approx(OPTIMA["kocis_grossmann"])
    assert [(run["Method"], run["Seed"]) for run in study.records()][1:3] == [("ga", 4), ("pso", 3)]
    assert Path("s/study.json").read_text() == study.to_json()
    assert sorted(study.files) == sorted(Path("s").glob("*.*"))
    assert study.plot() == Path("s/convergence.png").read_bytes()


def test_a_study_of_a_plant_without_a_design():
    study = compare(load(KOCIS, {"horizon": 100}), methods="ga", jobs=1)
    assert (study.methods, json.loads(study.to_json())["status"]) == ({}, "infeasible")
    assert all("least horizon" in text for text in (study.summary(), study._repr_html_()))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"progress": True}, "must be a function"),
        ({"output": True}, "a name on the disk"),
        ({"methods": None}, "give a list"),
        ({"methods": []}, "no search"),
        ({"methods": ["ga", "exact"]}, "no search `exact`"),
        ({"runs": 1.5}, "runs must be a whole number"),
        ({"settings": {"population": 5}}, "SearchSettings"),
    ],
)
def test_a_bad_study(options, words):
    with pytest.raises(InputError, match=words):
        compare(loads(PLANT), **options)
