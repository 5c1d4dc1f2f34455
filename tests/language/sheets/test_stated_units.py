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
        "Times (min)|Source: lab||Figure,a,b|X,600,300",
        "Times (min)|Revision,3|Figure,a,b|X,600,300",
        "Times in minutes,,,Updated 2024-03-01|Figure,a,b|X,600,300",
        "Plan|Unit:,min||Figure,a,b|X,600,300",
        "Plan|Unit:,min||Product,X|a,600|b,300",
        "Times (min)|Acme|No,Product,X|1,a,600|2,b,300",
        "Figure,a,b|X,600,300||All times in minutes",
        "Product,X|a,600|b,300||All times in minutes",
        "Times (s)|Figure,a,b|Drying (min)|X,600,300",
        ",Times (min),|Product,Y,X|a,1,600|b,1,300",
        "Group,Stage,a,b|Times (min),Y,1,1|,X,600,300",
        "Figure,a,b,Unit|Y,1,1,min|X,600,300,",
        "Figure,a,b|X (in min),600,300",
        workbook([], **{"Times (min)": [["", "a", "b"], ["X", 600, 300]]}),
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
            for unit in "kt;1000 kg;ton;%;t/yr;tpa;10³ kg;Mg;t in 2025;kg/month".split(";")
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
    "sheet", ["Figure,a,b|Unit,1000 kg,-|X,6,3", "Product,X,Unit|a,6,1000 kg|b,3,-"]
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


@pytest.mark.parametrize("unit", ["000s", "'000", "x1000", "in 1000s"])
def test_thousands_are_spelt_out(tmp_path, unit):
    (warning,) = warnings(tmp_path, f"Figure,a,b|X ({unit}),6,3", demand="@X@")
    assert warning.endswith("read as 6 kg, not as 6 × 1000")


@pytest.mark.parametrize(
    ("sheet", "key"),
    [
        ("Prices (€/t)|Figure,a,b|X,6,3", "factor"),
        ("Figure,a,b|X,6,3||Costs in k€", "demand"),
        ("Times (min)|Drying (h)|Figure,a,b|X,6,3", "time"),
        ("Figure,a,b|X (h),6,3||All times in minutes", "time"),
        ("Plan for the year 2025|Updated last week|Figure,a,b|X,6,3", "time"),
        ("Times (min)|Figure,a,b|Y,1,1||Figure,a,b|X,6,3", "time"),
        ("Figure,a,b|X,6,3||Times (min)|Figure,a,b|Y,1,1", "time"),
        ("Item,Delivery (days)|Pump,9||Figure,a,b|X,6,3", "time"),
        ("Product,Y (min),X|a,1,6|b,1,3", "time"),
        (",,Drying (min)|Product,X,Y|a,6,1|b,3,1", "time"),
        ("Group,Stage,a,b|Mixing (min),Y,1,1|Drying,Z,1,1|,X,6,3", "time"),
        ("Figure,a,b,Unit|Y,1,1,%|X,6,3,", "demand"),
    ],
)
def test_a_unit_of_other_figures_is_ignored(tmp_path, sheet, key):
    assert warnings(tmp_path, sheet, **{key: "@X@"}) == []


@pytest.mark.parametrize(
    ("unit", "values", "words"),
    [
        ("min", {"time": "@X@ min / 60"}, "10 min, not as 600 min: the formula divides by 60"),
        ("h", {"time": "1.1 * @X@ / 60"}, "10 h, not as 600 h"),
        ("h", {"time": "x / 60", "lets": "let x = @X@ h"}, "10 h, not as 600 h"),
        ("s", {"time": "@X@ / 60"}, "10 h, not as 600 s"),
        ("s", {"time": "@X@ h / 60"}, "10 h, not as 600 s"),
        ("t", {"demand": "1000 * @X@ t"}, "600000 t, not as 600 t: the formula multiplies by 1000"),
    ],
)
def test_a_conversion_that_does_not_apply(tmp_path, unit, values, words):
    (warning,) = load_with(tmp_path, f"Figure,a,b\nX ({unit}),600,300", **values).warnings
    assert f"is read as {words}" in warning.message
    assert "take it out" in warning.hint


@pytest.mark.parametrize(
    "time", ["@X@ / 50", "@X@ * 110 / 100", "@X@ h * B / 60 kg", "@X@ + 5 / 60"]
)
def test_other_numbers_are_no_conversion(tmp_path, time):
    assert warnings(tmp_path, "Figure,a,b|X (h),6,3", time=time) == []


@pytest.mark.parametrize(
    ("sheet", "time", "words"),
    [
        ("F,a,Unit,b,Unit\nX,6,h,300,min", "@X@", "E2 says `min`, but D2 is read as 300 h"),
        ("F,a,Unit,b,Unit\nX,6,h,300,min", "@X@ min", "C2 says `h`, but B2 is read as 6 min"),
        ("F,Unit,a,Unit,b\nX,h,6,min,300", "@X@", "D2 says `min`, but E2 is read as 300 h"),
        ("Product,X,Unit\na,6,h\nb,300,min", "@X@", "C3 says `min`, but B3 is read as 300 h"),
    ],
)
def test_a_row_that_mixes_units(tmp_path, sheet, time, words):
    (warning,) = load_with(tmp_path, sheet, time=time).warnings
    assert words in warning.message
    assert "the row mixes units" in warning.message
    assert "in one unit" in warning.hint


def test_a_title_may_state_a_part_of_the_unit(tmp_path):
    (warning,) = warnings(tmp_path, "Times (min)|Figure,a,b|X,6,3", time="1 + @X@ * B / R")
    assert "read as 6 h m2/kg" in warning
