"""How plants, results, ratings, sweeps and studies show themselves."""

import base64
import copy
import json
import pickle
import re
from dataclasses import asdict, replace
from xml.etree import ElementTree

import pandas as pd
import pytest
from pytest import approx

from mbpd_dsl import InputError, Result, SearchSettings, compare, evaluate, load, loads, sweep
from tests.support.plants import PLANTS, ROOT, exact, tiny
from tests.support.reports import MARKUP, OPTIONS

HOSTILE = tiny(cost="10 * V", top="let x = 1").replace("stage s", f'stage "{MARKUP}"')
HOSTILE = HOSTILE.replace("plant tiny", f'plant "{MARKUP}"')


def each_kind(plant):
    result = exact(plant)
    yield from (plant, result, Result.from_json(result.to_json()))
    if result.design:
        yield evaluate(plant, result)
    hours = [plant.horizon, 2 * plant.horizon]
    yield sweep(plant, {"horizon": hours}, method="exact", jobs=1)
    yield compare(plant, runs=2, settings=SearchSettings(generations=2), jobs=1)


@pytest.mark.parametrize(
    "text",
    [
        HOSTILE,
        tiny(vessel="size = ..1"),
        OPTIONS + "choose c = 1..2\nrequire s.out_of_phase * c <= 3",
    ],
    ids=["markup", "infeasible", "decisions"],
)
def test_each_kind_in_each_form(text):
    for shown in each_kind(loads(text)):
        assert len(repr(shown)) < 160 and "\n" not in repr(shown)
        page = shown._repr_html_()
        assert "<script" not in page and "<b>" not in page
        assert shown.summary().splitlines()[0] and shown.tables()
        for records in shown.tables().values():
            assert json.loads(json.dumps(records)) == records
            assert pd.DataFrame(records).shape == (len(records), len(records[0]) if records else 0)


def test_a_result_in_a_notebook(protein, protein_result):
    assert repr(protein) == "<Plant 'protein': 4 products, 8 stages, 6000 h>"
    assert re.fullmatch(r"<Result 'protein': optimal, 820,41\d\.\d\d USD>", repr(protein_result))
    picture = re.search(r"svg\+xml;base64,([^\"]*)", protein_result._repr_html_())[1]
    labels = ElementTree.fromstring(base64.b64decode(picture)).iterfind(".//{*}text")
    assert "fermenter" in [label.text for label in labels]
    equipment, tanks = (pd.DataFrame(protein_result.records(title)) for title in (None, "tanks"))
    assert equipment["Cost (USD)"].sum() + tanks["Cost (USD)"].sum() == approx(protein_result.cost)
    assert len(protein_result.records("Why this design")) == len(protein_result.sensitivities)
    assert protein_result.records("Time utilization")[0]["insulin (%)"] == approx(100)
    with pytest.raises(InputError, match="did you mean `Equipment`"):
        protein_result.records("Equipmnt")


def test_a_product_named_as_a_column_loses_no_figure():
    plant = loads(tiny().replace("product a", "product Unit"))
    assert plant.records("Size factors") == [{"Item": "s.v", "Unit": "L/kg", "Unit 2": 2}]


def test_a_result_takes_its_plant_along_but_not_into_its_data(protein_result):
    for same in (pickle.loads(pickle.dumps(protein_result)), copy.deepcopy(protein_result)):
        assert same == protein_result and "Batches" in same.tables()
    assert "Batches" not in replace(protein_result, plant="other").tables()
    assert "_solved" not in protein_result.to_json() + str(asdict(protein_result))


@pytest.mark.parametrize(
    "file", sorted((ROOT / "tests/frozen").glob("*.json")), ids=lambda p: p.stem
)
def test_a_stored_result_shows_what_to_buy(file):
    result = Result.from_json(file.read_text(encoding="utf-8"))
    stages = [row["Stage"] for row in result.records("What to buy")]
    assert len(stages) == len(result.design.stages) + len(result.design.tanks)
    assert "What to buy" in result._repr_html_()


def test_warnings_are_in_sight():
    with pytest.warns(UserWarning, match="5 t") as caught:
        plant = loads(tiny().replace("6000 kg", "6 t"), {"a.demand": 5})
    assert [each.filename for each in caught] == [__file__]
    for shown in (plant, exact(plant)):
        assert "1 warning>" in repr(shown)
        assert all("5 t" in text for text in (shown.summary(), shown._repr_html_()))


@pytest.mark.parametrize("name", ["antibody", "revamp", "spreadsheet"])
def test_the_main_table_keeps_its_shape_in_a_stored_result(name):
    result = exact(load(PLANTS / f"{name}.plant"))
    stored = Result.from_json(result.to_json())
    assert all(stored.records(title) == result.records(title) for title in (None, "Tanks"))
    cells = [cell for row in result.records("Summary") for cell in row.values()]
    assert {type(cell) for cell in (*cells, result.currency)} <= {str, float, type(None)}
    assert exact(tiny(vessel="size = ..1")).records() == []
