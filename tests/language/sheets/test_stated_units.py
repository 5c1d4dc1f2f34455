import pytest

from mbpd_dsl.language.source import Faults
from tests.support.sheets import load_with, workbook


def warnings(folder, sheet, **values):
    sheet = sheet.replace("|", "\n") if isinstance(sheet, str) else sheet
    return [warning.message for warning in load_with(folder, sheet, **values).warnings]


@pytest.mark.parametrize(
    "sheet",
    [
        "Figure,a,b|X (min),600,300",
        "Figure,a,b|X [minutes],600,300",
        "Figure;a;b|X, min;600;300",
        "Figure,a,b|X / min,600,300",
        "Figure,a,b|X in minutes,600,300",
        "Figure,a,b|X_min,600,300",
        "Figure,a,b|X (min/batch) (lab),600,300",
        "Figure,a (min),b (min)|X,600,300",
        "Figure,Unit,a,b|X,min,600,300",
        "Figure,a,b,Unit|X,600,300,[min]",
        "Figure,a,b|,min,min|X,600,300",
        "Figure,a,b|X,600,300|Unit,min,min",
        "Time (min),a,b|X,600,300",
        "All times in minutes||Figure,a,b|X,600,300",
        "Product,X (min)|a,600|b,300",
        "Product,X|,min|a,600|b,300",
        "Product,Y,Unit,X,Unit|a,1,h,600,min|b,1,h,300,min",
        "Product,Unit,X,Unit,Y|a,min,600,h,1|b,min,300,h,1",
        "Times (min)||Product,X|a,600|b,300",
        ",Times (min)|Product,X|a,600|b,300",
        "Times (min)||,Product,X|,a,600|,b,300",
        workbook([["", "a", "b"], ["X", 600, 300]], formats={"B2": '0 "min"', "C2": r"0\ \m\i\n"}),
        workbook([["", "a", "b"], ["Unit", "min"], ["X", 600, 300]], "B2:C2"),
    ],
    ids=lambda sheet: sheet if isinstance(sheet, str) else "xlsx",
)
def test_a_unit_is_noticed_wherever_it_stands(tmp_path, sheet):
    (warning,) = warnings(tmp_path, sheet, time="@X@")
    assert "read as 600 h, not as 600 min" in warning
    assert warnings(tmp_path, sheet, time="@X@ min") == []


def test_nothing_is_converted(tmp_path):
    plant = load_with(tmp_path, "Figure,a,b\nX (t),3,4", demand="@X@")
    assert [product.demand for product in plant.products] == [3, 4]
    assert plant.warnings[0].message == "d.csv, A2 says `t`, but B2 is read as 3 kg, not as 3 t"
    assert "write `row(...) t`" in plant.warnings[0].hint


@pytest.mark.parametrize(
    ("unit", "values", "read"),
    [
        ("h", {"time": "@X@ min"}, "6 min"),
        ("min", {"time": "1.2 * @X@ + 2 h"}, "6 h"),
        ("min", {"time": "@X@ * 1 h"}, "6 h"),
        ("min", {"time": "x", "lets": "let x = @X@"}, "6 h"),
        ("min", {"time": "f(x)", "lets": "let x = @X@; law f(y) = (y + 1) s"}, "6 s"),
        ("min", {"time": "x min + x", "lets": "let x = @X@"}, "6 h"),
        ("min", {"time": "{ a: @X@, b: @X@ min }"}, "6 h"),
        ("m2 min/kg", {"time": "1 + @X@ * B / R"}, "6 h m2/kg"),
        ("L/kg", {"time": "@X@"}, "6 h"),
        ("m³/kg", {"factor": "@X@"}, "6 L/kg"),
        ("m3 t-1", {"factor": "@X@ m3/kg"}, "6 m3/kg"),
        ("g/L", {"factor": "1 / @X@"}, "6 kg/L"),
        ("g/L", {"factor": "1 / (@X@ + 1)"}, "6 kg/L"),
        ("%", {"factor": "4 / @X@"}, "6,"),
        ("t", {"batch": "1..@X@"}, "6 kg"),
        ("€/t", {"price": "@X@"}, "6 per kg"),
        *(
            (unit, {"demand": "@X@"}, "6 kg")
            for unit in "kt;1000 kg;ton;%;t/yr;tpa;'000;10³ kg;x1000;Mg;t in 2025;kg/month".split(
                ";"
            )
        ),
    ],
)
def test_another_unit_is_applied(tmp_path, unit, values, read):
    (warning,) = warnings(tmp_path, f"Figure,a,b|X ({unit}),6,3", **values)
    assert f"read as {read}" in warning
    assert f"not as 6 {unit}" in warning.replace("× ", "")


@pytest.mark.parametrize(
    ("unit", "values"),
    [
        ("hours", {"time": "2 * @X@ * B^0.3"}),
        ("min", {"time": "@X@ / 60"}),
        ("min", {"time": "@X@ * 1 min"}),
        ("min", {"time": "f(x)", "lets": "let x = @X@; law f(y) = (y + 1) min"}),
        ("m2 h/kg", {"time": "1 h + @X@ * B / R"}),
        ("L/kg", {"time": "1 + 0.01 * @X@ * B / R"}),
        ("m3/kg", {"time": "1 + @X@ m3/kg * B / (200 L/m2/h * R)"}),
        ("-", {"time": "1 + B^@X@"}),
        ("h", {"time": "@X@ * B^(1 / (1 + 2))", "factor": "10^25 / 1e25"}),
        ("m3/t", {"factor": "@X@"}),
        ("g/L", {"factor": "1000 / @X@"}),
        ("%", {"factor": "4 / (@X@ / 100)"}),
        ("t", {"batch": "@X@..9 t"}),
        ("1000 kg", {"demand": "@X@ t"}),
        ("EUR/kg", {"price": "@X@"}),
        *((note, {"demand": "@X@"}) for note in "kg/year;min;2025;1;firm;day shift".split(";")),
    ],
)
def test_no_warning_where_the_units_agree(tmp_path, unit, values):
    assert warnings(tmp_path, f"Figure,a,b|X ({unit}),6,3", **values) == []


@pytest.mark.parametrize(
    "sheet", ["Figure,a,b|Unit,1000 kg,-|X,6,3", "Product,X,Unit|a,6,1000 kg|b,3,drums"]
)
def test_a_row_of_units_may_have_other_entries(tmp_path, sheet):
    (warning,) = warnings(tmp_path, sheet, demand="@X@")
    assert "read as 6 kg, not as 6 × 1000 kg" in warning


def test_a_unit_beside_a_product_is_not_that_of_every_row(tmp_path):
    sheet = "Figure,a (t),b (1000 kg),Note|X,6,3,drums of 25 kg|Y,2,2|Z,4,4"
    assert warnings(tmp_path, sheet, demand="@X@ t", time="@Y@", factor="@Z@") == []


def test_figures_in_one_term_are_checked_together(tmp_path):
    sheet = "Figure,a,b|Volume (m3),6,3|Batch (t),2,2|Charge (kg),2,2"
    assert warnings(tmp_path, sheet, factor="@Volume@ / @Batch@") == []
    (warning,) = warnings(tmp_path, sheet, factor="@Volume@ / @Charge@")
    assert "makes m3/kg, but their term is read in L/kg" in warning


def test_each_kind_of_doubt_is_reported_once(tmp_path, monkeypatch):
    given = []
    monkeypatch.setattr(Faults, "warn", lambda self, span, message, hint: given.append(message))
    load_with(tmp_path, "Figure;a;b\nX (min);1,250;2,250", time="@X@")
    number, unit = given
    assert "not as 1250" in number
    assert "not as 1,250 min" in unit
