"""Whatever could be a unit gets a warning until it is shown to agree, or the plant settles it."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import PlantError
from tests.support.sheets import load_with, workbook

SPELLINGS = [
    *("MMlb/yr", "Mio. t", "Zentner", "lakh kg", "M t", "M", "MM", "bbl", "Stk", "t resin/year"),
    *("1,000 t Methanol/year", "kg/Schicht", "25 kg bags", "t/month", "t/d", "quintals", "万吨"),
    *("тыс. т", "short tons", "k lb", "kg x 10^3", "10⁶ lb", "bn", "Mlb", "m t", "kg/100"),
]


def read(folder, sheet, **values):
    sheet = sheet.replace("|", "\n") if isinstance(sheet, str) else sheet
    return load_with(folder, sheet, **values)


@pytest.mark.parametrize("unit", SPELLINGS)
@pytest.mark.parametrize(
    "sheet",
    [
        "Product;X ({})|a;6|b;3",
        "Figure;a;b|X [{}];6;3",
        "Figure;Unit;a;b|X;{};6;3",
        "Product;X;Unit|a;6;{0}|b;3;{0}",
        "Product;X|;{}|a;6|b;3",
        "Figure;a;b|;{0};{0}|X;6;3",
        "Figure;a ({0});b ({0})|X;6;3",
        "Demand ({});a;b|X;6;3",
    ],
)
def test_any_spelling_in_any_heading_is_told_once(tmp_path, sheet, unit):
    plant = read(tmp_path, sheet.format(unit), demand="@X@ kg")
    (warning,) = plant.warnings
    assert f"says `{unit}`, but" in warning.message
    assert "is read as 6 kg" in warning.message


@pytest.mark.parametrize(
    "label",
    [
        *("Demand MMlb", "Demand kt 2027", "kt demand", "Demand in Zentner", "Demand, Stk"),
        *("Monthly demand", "Demand per month", "Demand per day", "Demand/day", "Demand x1000"),
        *("Demand '000", "Demand_kt", "Demand in thousands", "Demand (t¹)", "Tonnes"),
    ],
)
def test_a_unit_outside_brackets(tmp_path, label):
    assert len(read(tmp_path, f"Product;{label}|a;6|b;3", demand=f"@{label}@").warnings) == 1


@pytest.mark.parametrize(
    "label",
    [
        *("t1", "T2", "Step 2", "Time (max)", "Time (1)", "Time (a)", "Time (2027)", "t", "Day 1"),
        *("Time (R-101)", "Time (drying)", "Time in reactor", "Fill/drain", "Second wash", "MW in"),
        *("Time per batch", "Time (h at 80 °C)", "Acid 98%", "Line M", "Heat, hold and cool"),
        *("Time (h/batch)", "Min time", "Time (base case)", "Time for 1 t (h)", "Time (v)"),
    ],
)
def test_plain_labels_are_quiet(tmp_path, label):
    assert read(tmp_path, f"Product;{label}|a;6|b;3", time=f"@{label}@").warnings == ()


def test_a_label_is_no_unit_after_a_row(tmp_path):
    with pytest.raises(PlantError, match="`t1` is not a unit"):
        read(tmp_path, "Product,t1|a,6|b,3", demand="@t1@ t1")


def test_remarks_on_single_products_are_quiet(tmp_path):
    assert read(tmp_path, "Figure,a (azo),b (vat)|X,6,3", demand="@X@").warnings == ()


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.from_regex(r"[bcfjqxz]{3,7}", fullmatch=True).filter(lambda word: set(word) != {"x"}))
def test_no_word_is_ignored_for_being_unknown(tmp_path_factory, word):
    sheet = f"Product,X ({word})|a,6|b,3"
    assert read(tmp_path_factory.mktemp("s"), sheet, demand="@X@ t").warnings


@pytest.mark.parametrize(
    ("sheet", "label"),
    [
        ("Product,X (MMlb/yr)|a,6|b,3", "X (MMlb/yr)"),
        ("Product,X [1000 Ztr]|a,6|b,3", "X [1000 Ztr]"),
        ("Product,X,Unit|a,6,Ztr|b,3,Ztr", "X (Ztr)"),
        ("Demand (MMlb)|Figure,a,b|X,6,3", "X (MMlb)"),
        ("Product,X (lb/d)|a,6|b,3", "X (lb/d)"),
        (
            workbook([["", "a", "b"], ["X", 6, 3]], formats=dict.fromkeys(["B2", "C2"], '0 "Ztr"')),
            "X (Ztr)",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "xlsx",
)
def test_the_label_in_full_and_a_unit_settle_it(tmp_path, sheet, label):
    (warning,) = read(tmp_path, sheet, demand="50 * @X@ lb").warnings
    assert re.search('`"(.*)"`', warning.hint)[1] == label
    assert "convert" not in warning.hint
    plant = read(tmp_path, sheet, demand=f"50 * @{label}@ lb")
    assert (plant.products[0].demand, plant.warnings) == (pytest.approx(300 * 0.45359237), ())


def test_a_factor_alone_does_not(tmp_path):
    (warning,) = read(tmp_path, "Product,X (MMlb)|a,6|b,3", demand="1000 * @X@ lb").warnings
    assert warning.message.endswith("is read as 6 lb, times 1000")


def test_the_label_alone_does_not(tmp_path):
    (warning,) = read(tmp_path, "Product,X (Ztr)|a,6|b,3", demand="@X (Ztr)@").warnings
    assert warning.hint.endswith("then state the unit after `row(...)`")


@pytest.mark.parametrize("label", ["X (t)", "X (1000 kg resin)"])
def test_what_is_plainly_wrong_is_never_settled(tmp_path, label):
    assert read(tmp_path, f"Product,{label}|a,6|b,3", demand=f"@{label}@ kg").warnings


def test_a_note_that_the_sheet_lacks_is_refused(tmp_path):
    with pytest.raises(PlantError, match="no row `X \\(t\\)`"):
        read(tmp_path, "Product,X,Unit|a,6,kg|b,3,kg", demand="@X (t)@ t")


@pytest.mark.parametrize(
    ("sheet", "values"),
    [
        ("Product,X (t/month)|a,6|b,3", {"demand": "12 * @X@ t"}),
        ("Product,X (kt)|a,6|b,3", {"demand": "1000 * @X@ t"}),
        ("In thousands|Product,X (t)|a,6|b,3", {"demand": "1000 * @X@ t"}),
        ("Product,X (L/kg SM)|a,6|b,3", {"factor": "@X@"}),
        ("Product,X (bbl),Y (bbl)|a,6,1|b,3,1", {"time": "@X@ / @Y@ * 2 h"}),
        ("Product,X,Unit|a,6,MMlb|b,3,MMlb", {"demand": "1e6 * @X@ lb"}),
    ],
)
def test_what_is_shown_to_agree(tmp_path, sheet, values):
    assert [w.message for w in read(tmp_path, sheet, **values).warnings] == []


@pytest.mark.parametrize(
    ("sheet", "key", "formula", "meant"),
    [
        ("Product,X (kt)|a,6|b,3", "demand", "@X@ t", 6e6),
        ("Product,X (1000 kg)|a,6|b,3", "demand", "1.1 * @X@", 6600),
        ("In thousands|Product,X (t)|a,6|b,3", "demand", "@X@ t", 6e6),
        ("Product,X (t)|a,6|b,3", "demand", "@X@", 6000),
        ("Product,X (EUR/t)|a,6|b,3", "price", "@X@", 0.006),
        ("Product,X (k€/kg)|a,6|b,3", "price", "@X@", 6000),
    ],
)
def test_obeying_the_hint_gives_what_the_sheet_says(tmp_path, sheet, key, formula, meant):
    (warning,) = read(tmp_path, sheet, **{key: formula}).warnings
    mend = re.search("write `(.*?)`", warning.hint)[1].replace("row(...)", "@X@")
    plant = read(tmp_path, sheet, **{key: formula.replace("@X@", mend)})
    assert (getattr(plant.products[0], key), plant.warnings) == (pytest.approx(meant), ())


@pytest.mark.parametrize(
    ("unit", "price", "count"),
    [
        ("EUR/t", "@X@ EUR/t", 0),
        ("€/kg", "@X@", 0),
        ("k€/kg", "@X@ kEUR/kg", 0),
        ("k€/kg", "@X@ kEUR", 0),
        ("EUR/t", "@X@ EUR/kg", 1),
        ("USD/kg", "@X@", 1),
        ("$/kg", "0.9 * @X ($/kg)@ EUR/kg", 0),
    ],
)
def test_the_currency(tmp_path, unit, price, count):
    plant = read(tmp_path, f"Product,X ({unit})|a,6|b,3", price=price, keys="currency = EUR")
    assert len(plant.warnings) == count


@pytest.mark.parametrize(
    ("key", "label"),
    [
        *(("demand", f"X ({x})") for x in "to;to/a;q;x10;10 kg;10E3;0.001;kg/q;kg/5 yr".split(";")),
        *(("demand", x) for x in "Demand T;Demand m3;demand.t;demand-kt;DemandTonnes".split(";")),
        *(("demand", x) for x in "X【t】;X - Ztr;需求量/吨;Спрос, тыс. т;X (batches)".split(";")),
        *(("demand", x) for x in "X per quarter;Bedarf pro Monat;X tpd;X /1000".split(";")),
        *(("time", x) for x in "Time s;Time d;Time MIN;TimeMin;时间/分钟;X (h:mm)".split(";")),
        *(("price", x) for x in "X (c/kg);X (¢/kg);X (₽/kg);X (€/to);Price €k".split(";")),
    ],
)
def test_short_words_and_odd_joints_are_told_once(tmp_path, key, label):
    assert len(read(tmp_path, f"Product;{label}|a;6|b;3", **{key: f"@{label}@"}).warnings) == 1


@pytest.mark.parametrize(
    "label", ["Mill M-1", "Kettle K-1", "Time (T-1)", "t 1", "Wash (1st)", "Time (A/B)", "X (h/a)"]
)
def test_tags_are_no_units(tmp_path, label):
    assert read(tmp_path, f"Line;Figure;a;b|G;{label};6;3", time=f"@{label}@").warnings == ()


@pytest.mark.parametrize(
    ("title", "says"),
    [
        *((title, "Ztr") for title in ("Demand (Ztr)", "Unit: Ztr", "Unit;Ztr", "Figures in Ztr")),
        *(("单位：万吨", "万吨"), ("Plan (kg/d)", "kg/d"), ("Demand per day", "per day")),
        *(("Plan;tonnes", "tonnes"), ("Demand (25 kg bags)", "25 kg bags")),
    ],
)
def test_a_title_is_told_and_settled(tmp_path, title, says):
    sheet = f"{title}||Figure;a;b|X;6;3|Y;1;1"
    (warning,) = read(tmp_path, sheet, demand="@X@").warnings
    assert f"says `{says}`" in warning.message
    assert read(tmp_path, sheet, demand=f"@X ({says})@ t").warnings == ()


@pytest.mark.parametrize("title", ["Acme (confidential)", "Plan (March 2027)", "Site in Leeds"])
def test_plain_titles_are_quiet(tmp_path, title):
    assert read(tmp_path, f"{title}||Figure;a;b|X;6;3", demand="@X@").warnings == ()


@pytest.mark.parametrize("heading", ["U/M", "Unit of measurement", "ME", "Unités", "单位"])
@pytest.mark.parametrize("sheet", ["Figure;{};a;b|X;Ztr;6;3", "Product;X;{}|a;6;Ztr|b;3;Ztr"])
def test_a_column_of_units_under_another_name(tmp_path, sheet, heading):
    (warning,) = read(tmp_path, sheet.format(heading), demand="@X@").warnings
    assert "says `Ztr`" in warning.message


@pytest.mark.parametrize(
    "sheet", ["Product,X,Note|a,6,in tonnes|b,3,firm", "Figure,Unit,a,b|X (tonnes/a),t,6,3"]
)
def test_a_unit_in_a_note_or_in_two_places_is_told_once(tmp_path, sheet):
    (warning,) = read(tmp_path, sheet, demand="@X@").warnings
    assert "is read as 6 kg, not as 6 tonnes" in warning.message


def test_the_least_time_beside_the_most_can_be_settled(tmp_path):
    sheet = "Figure,a,b|Time (min),6,3|Time (max),8,4"
    assert read(tmp_path, sheet, time="@Time (min)@").warnings
    assert read(tmp_path, sheet, time="@Time (min)@ h").warnings == ()
    assert read(tmp_path, sheet.replace("max", "h"), time="@Time (min)@ h").warnings


@pytest.mark.parametrize(
    ("key", "label"),
    [
        *(("demand", f"Demand {x}") for x in ("(kg/batch)", "(t/campaign)", "kg/run", "per batch")),
        *(("demand", f"Demand {x}") for x in ("(B)", "kmol", "mol", "pcs", "Stk 2027", "L")),
        *(("demand", x) for x in ("Demand_Ztr", "Need m3", "X (200 L drums)", "1000 t demand")),
        *(("price", x) for x in ("X (€/unit)", "X (EUR per item)")),
        *(("factor", x) for x in ("X (L/batch)", "m3 feed")),
        *(("time", x) for x in ("Time m", "Drying m", "Time (min/batch)", "Time min/batch")),
    ],
)
def test_what_could_be_a_unit_is_told_once(tmp_path, key, label):
    values = {key: f"@{label}@", "keys": "currency = EUR"}
    assert len(read(tmp_path, f"Product;{label}|a;6|b;3", **values).warnings) == 1


@pytest.mark.parametrize("label", ["X (kg/batch)", "X per batch", "X_Ztr", "X (B)"])
def test_it_is_settled_by_its_label_and_a_unit(tmp_path, label):
    plant = read(tmp_path, f"Product;{label}|a;6|b;3", demand=f"50 * @{label}@ kg")
    assert (plant.products[0].demand, plant.warnings) == (300, ())


@pytest.mark.parametrize(
    "sheet",
    [
        "Scale;1000||Figure;a;b|X;6;3",
        "Scale;1000|Product;X|a;6|b;3",
        "Product;X|a;6|b;3||Multiplier:;1000",
        "Figure;a;b|Scale;1000|X;6;3",
        "Figure;a;b|X;6;3|Scale;1000;1000",
        "Figure;Unit;a;b|X;1000;6;3",
        "Figure;a;b;Unit|X;6;3;1000",
        "Product;X;Unit|a;6;1000|b;3;1000",
        "Product;Unit;X|a;1000;6|b;1000;3",
    ],
)
def test_a_scale_that_is_a_bare_number(tmp_path, sheet):
    (warning,) = read(tmp_path, sheet, demand="@X@").warnings
    assert warning.message.endswith("is read as 6 kg, not as 6 × 1000")
    plant = read(tmp_path, sheet, demand="1000 * @X@")
    assert (plant.products[0].demand, plant.warnings) == (6000, ())


@pytest.mark.parametrize(
    ("keys", "label"),
    [
        *(("time factor", x) for x in ("Mg addition", "100 L reactor", "Time (100 L reactor)")),
        *(("time factor", x) for x in ("Reactor R-101", "Wash THF", "Add HCl", "Fill/drain")),
        *(("time factor demand", x) for x in ("X (5 bar)", "X (0.5 MPa)", "Step 2", "X (A)")),
        *(("demand", x) for x in ("Demand north", "Demand_east", "Demand UK", "X per product")),
        ("batch", "X (kg/batch)"),
        *(("time", x) for x in ("X (B)", "Time t", "Reactor 100 L", "Time w/o CIP")),
    ],
)
def test_a_description_is_no_unit(tmp_path, keys, label):
    values = dict.fromkeys(keys.split(), f"@{label}@")
    assert read(tmp_path, f"Figure;a;b|{label};6;3", **values).warnings == ()


def test_a_description_hides_no_title(tmp_path):
    sheet = "Times (min)|Figure;a;b|100 L reactor;6;3"
    (warning,) = read(tmp_path, sheet, time="@100 L reactor@").warnings
    assert warning.message.endswith("not as 6 min")
