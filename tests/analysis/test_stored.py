"""A stored result meets a plant that has changed; warnings reach every output."""

import json

import openpyxl
import pytest

from tests.by_hand.unmade import COLUMNS, FERMENTER
from tests.support.plants import ROOT, tiny

TANK = "stage t { time = 1 }\ntank after s in L { cost = 3 * V; factor = 1; required = yes }"
LITRES = tiny(top=TANK)
CUBIC = (
    tiny(cost="250 * (1000 * V)^0.6", factor="0.002", top=TANK)
    .replace("in L", "in m3")
    .replace("3 * V; factor = 1", "3000 * V; factor = 0.001")
)


@pytest.fixture
def stored(cli, tmp_path):
    (tmp_path / "old.plant").write_text(LITRES)
    (tmp_path / "new.plant").write_text(CUBIC)
    return cli("optimize", "old.plant", "--method=exact", "--json", "-o", "r.json").json


def test_sizes_are_converted(cli, stored, tmp_path):
    assert stored["units"] == {"stages": {"s": {"v": "L"}, "t": {}}, "tanks": {"s": "L"}}
    outcome = cli("evaluate", "new.plant", "r.json", "--json")
    assert (outcome.status, outcome.json["cost"]) == (0, pytest.approx(stored["cost"]))
    assert "the plant has changed" in outcome.err
    assert "s.v is 120 L, which is 0.12 m3" in outcome.err
    assert outcome.json["warnings"] == outcome.err.splitlines()
    assert cli("report", "new.plant", "r.json").status == 0
    assert "which is 0.12 m3" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_an_unchanged_plant_has_no_warning(cli, stored):
    assert cli("evaluate", "old.plant", "r.json").err == ""


def test_a_result_without_units_is_taken_as_it_stands(cli, stored, tmp_path):
    del stored["units"]
    (tmp_path / "r.json").write_text(json.dumps(stored))
    assert "records no units" in cli("evaluate", "new.plant", "r.json").err


def test_another_dimension_is_refused(cli, stored, tmp_path):
    (tmp_path / "new.plant").write_text(LITRES.replace("v in L", "v in kg"))
    outcome = cli("evaluate", "new.plant", "r.json")
    assert (outcome.status, "cannot be converted to kg" in outcome.err) == (2, True)


def test_a_size_that_is_left_out_is_not_converted(cli, stored, tmp_path):
    (tmp_path / "new.plant").write_text(CUBIC.replace("0.002;", "0.002; size = 0.2"))
    del stored["stages"]["s"]["sizes"]
    (tmp_path / "r.json").write_text(json.dumps(stored))
    rating = cli("evaluate", "new.plant", "r.json", "--json").json
    assert rating["stages"]["s"]["sizes"] == {"v": 0.2}


def test_a_warning_goes_into_the_result_and_both_reports(cli, tmp_path):
    (tmp_path / "p.plant").write_text(tiny().replace("6000 kg", "6 t"))
    outcome = cli("optimize", "--set", "a.demand=7", "--json", "-o", "r.json", "--report", "r.xlsx")
    (warning,) = outcome.json["warnings"]
    assert warning in outcome.err
    summary = openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"]
    assert [row[0] for row in summary.values].count("Warning") == 1
    cli("report", tmp_path / "p.plant", "r.json")
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("warning: ") == 1


def test_a_sheet_in_a_doubtful_code_page_is_warned_of(cli, tmp_path):
    (tmp_path / "p.plant").write_text(tiny(factor='row("d.csv", "f")'))
    (tmp_path / "d.csv").write_bytes("Показатель;a\nf;2\n".encode("cp1251"))
    assert "another code page" in cli("check").err


FROZEN = ROOT / "tests" / "frozen" / "unmade"


def test_a_result_stored_with_the_stage_built_opens_without_its_proof(cli, tmp_path):
    plant, stored = FROZEN / "built.plant", FROZEN / "built.json"
    assert json.loads(stored.read_text())["status"] == "optimal"
    assert cli("report", plant, stored, "-o", "r.html").status == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"{FERMENTER + COLUMNS:,.2f}" in page
    assert "No design costs less" not in page
    rating = cli("evaluate", plant, stored, "--json")
    assert (rating.status, rating.json["cost"]) == (0, pytest.approx(FERMENTER + COLUMNS))
