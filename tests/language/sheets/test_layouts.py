import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import PlantError, loads
from tests.support.plants import tiny
from tests.support.sheets import demands, workbook


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    "sheet",
    [
        "Product,Demand|a,1|b,2",
        "Plan||No;Product;Solvent;Demand;Note|1;b;oil;2,0;x|2;a;water;1;y|;Total;;3",
        "Product,Follows,Demand|a,b,1|b,a,2",
        "Product,Time|a,5|b,6||Product,Demand|b,2|a,1",
        "Product,Time,Demand|a,5,1||Product,Demand,Time|b,2,6",
        "Product,Time,,Product,Demand|a,5,,b,2|b,6,,a,1",
        "Product,Demand|,kg|a,1|other,n/a|b,2",
        "Demand,Product|1,a|2,b",
        "Follows,Product,Demand|b,a,1|a,b,2",
        "Product,Time,,Demand,Product|a,5,,2,b|b,6,,1,a",
        "a,1|b,2|Product,Demand",
        "Figure,a,b|Time,5,6||Product,Demand|a,1|b,2",
        "No,Figure,a,b|1,Time,5,6|2,Demand,1,2",
        "a,b,Figure|5,6,Time|1,2,Demand",
        "No,a,b,Figure|1,1,2,Demand",
        "Figure,a,Note,b|Demand,1,firm,2",
        "Figure,a,Note,b|,5,x,6|Demand,1,firm,2",
        "Figure,a,b|Demand,1,2||Best,a,58",
        "Figure,a,b,Note|Time,5,6,Demand|Demand,1,2,",
        "Figure,a,b|Demand,1,2,from sales",
        "Group,Figure,a,b|Sales,Demand,1,2|,Time,5,6",
        "Figure,a,b|Time,5,6|Solvent,water,water|Demand,1,2",
        "Figure,a,b|Time,5,6|Solvent,water,|Demand,1,2",
        "Figure,a,b|Time,5,6||a|Demand,1,2",
        "a|Figure,a,b|Demand|Demand,1,2",
        "Time,a,b,,Sales,b,a|Mixer,5,6,,Demand,2,1",
        "Figure,a,b|Time,5,6|Size,b (kg),a (kg)|Demand,2,1",
        "Figure,a,b|Time,5,6|Size,2025,b,a|Demand,9,2,1",
        "Figure,a (kg),b [kg]|Demand,1,2",
        "Figure;a, kg;b / kg|Demand;1;2",
        "Product;Demand|a, kg;1,0|b, kg;2,0",
        "Figure,a (old),a,b (new)|Demand,9,1,2",
        'Figure,"a\r\n(kg)",b|"Demand_x000D_\n(kg)",1,2',
        "Figure,a,b|Demand (kg),8,9|Demand,1,2",
        "Figure,a,b|Demand (firm) [kg],1,2|Demand growth,8,9",
        "Figure;a;b|Demand, kg;1;2",
    ],
)
def test_a_layout_is_read_as_it_is_seen(tmp_path, sheet):
    assert demands(tmp_path, lines(sheet)) == ([1, 2], [])


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Figure,a,b|Time,5,6||Other,x,y|Demand,1,2", "A5 has no header"),
        ("Figure,a,b|Time,5,6||Plant 2|Other,x,y|Demand,1,2", "A6 has no header"),
        ("Figure,a,b|Time,5,6|Figure,x,y|Demand,1,2", "A4 has no header"),
        ("Times,a,b|Time,5,6|Stage,x,y|Demand,1,2", "A4 has no header"),
        ("Figure,a,b|Time,5,6|,x,y|Demand,1,2", "A4 has no header"),
        ("Figure,a,b,,Item,Cost|Time,5,6,,Demand,7", "E2 has no header"),
        ("Product,Time,,Item,Demand|a,5,,pump,1|b,6,,tank,2", "E1 has no header"),
        ("Product,Demand|a,1||Product,Time|b,2", "no row for b"),
        ("Product,Demand|a,1|b,2|a,3", "two rows for a: A2 and A4"),
        ("Product,Demand|a,1,5|b,2", "more cells"),
        ("Figure,a,b,,a,b|Demand,1,2,,3,4", "two columns for a: B1 and E1"),
        ("Figure,a (kg),a (t),b|Demand,1,2,3", "two columns for a: B1 and C1"),
        ("Figure,a,b|Demand (min),1,2|Demand (max),3,4", "twice: d.csv, A2 and d.csv, A3"),
        ("Figure,a G,b|Demand,1,2", "no column for a"),
    ],
)
def test_no_figure_is_read_under_the_wrong_name(tmp_path, sheet, words):
    with pytest.raises(PlantError, match=words):
        demands(tmp_path, lines(sheet))


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Figure,a,b|Time,5,6|Solvent,water,oil|Demand,1,2", "`water` in B3 may head another"),
        ("Figure,a,b|Time,5,6||Year,2025,2026|Demand,1,2", "`2025` in B4 may head another"),
        ("Group,Figure,a,b|Sales,Demand,8,9|,Demand,1,2", "B3 and d.csv, B2; the first is read"),
        ("Figure,a,b|Demand,1,2|Other,x,y|Demand,8,9", "A2 and d.csv, A4; the first is read"),
        ("Figure,a,b|Demand,1,2||Old,a (t),b (t)|Demand,8,9", "A2 and d.csv, A5; the first is"),
        ("Figure,a,b|Time,5,6|Unit,x,y|Demand,1,2", "`x` in B3 may head another"),
        ("Code,Follows,Demand|a,b,1|b,a,2", "`b` in B2 may head another"),
        ("Figure;a;b|Demand;1,000;2,000", "`1,000`, which is read as 1, not as 1000"),
        ("Figure,a,b|Demand,1.000,2.000", "`1.000`, which is read as 1, not as 1000"),
        ("Product,Demand,Time|a,1.000,6.5|b,2.000,4", "read as 1, not as 1000"),
        ("Figure,a,b|Demand,1.000,2.000|Rev,1.2,", "read as 1, not as 1000"),
        ("Product,Demand,,Time|,2024,2025,|a,1,8,3|b,2,9,4", "read as 1, but C3 has 8"),
        ("Figure,a,,b,,Note|,2024,2025,2024,2025,|Demand,1,8,2,9,x", "read as 1, but C3 has 8"),
        ("Product,Case,Demand|a,low,1|,high,8|b,low,2|,high,9", "read as 1, but C3 has 8"),
        ("Figure,Case,a,b|Demand,low,1,2|,high,8,9", "read as 1, but C3 has 8"),
        ("Figure;a;b|Demand;1,000;2|X;1,200,000;0,5", "read as 1, not as 1000"),
    ],
)
def test_a_second_reading_gets_one_warning(tmp_path, sheet, words):
    figures, (warning,) = demands(tmp_path, lines(sheet))
    assert figures == [1, 2]
    assert words in warning


@pytest.mark.parametrize("rest", ["2,0", "2\nX;1.200,5;1"])
def test_its_own_row_or_a_thousands_mark_settles_a_decimal(tmp_path, rest):
    assert demands(tmp_path, f"Figure;a;b\nDemand;1,250;{rest}") == ([1.25, 2], [])


def test_a_merged_last_heading_is_not_taken_for_a_decimal_comma(tmp_path):
    with pytest.raises(PlantError, match="its own heading") as refusal:
        demands(tmp_path, lines("Figure,a,,b,|,2024,2025,2024,2025|Demand,6,8,3,4"))
    assert "decimal" not in refusal.value.diagnostics[0].hint


@pytest.mark.parametrize(
    ("rows", "address"),
    [
        ([["Figure", '="a"', '="b"'], ["Demand", 1, 2]], "B1"),
        ([["Figure", "a", '="b"'], ["Demand", 1, 2]], "C1"),
        ([["Figure", "a", "b"], ['="Demand"', 1, 2]], "A2"),
        ([["Product", '="Demand"'], ["a", 1], ["b", 2]], "B1"),
    ],
)
def test_an_uncalculated_name(tmp_path, rows, address):
    with pytest.raises(PlantError, match=f"{address} is a formula that was never calculated"):
        demands(tmp_path, workbook(rows))


@pytest.mark.parametrize(
    "rows",
    [
        [["Figure", "a", "b", "Unit"], ["Demand", 1, 2, '="t"']],
        [["Product", "Demand", "Unit"], ["a", 1, '="t"'], ["b", 2, '="t"']],
    ],
)
def test_an_uncalculated_unit(tmp_path, rows):
    figures, (warning,) = demands(tmp_path, workbook(rows))
    assert figures == [1, 2]
    assert "the unit of B2 is a formula that was never calculated" in warning


def test_an_uncalculated_total_is_no_unit(tmp_path):
    rows = [["Figure", "a", "b", "Total"], ["Demand", 1, 2, "=B2+C2"]]
    assert demands(tmp_path, workbook(rows)) == ([1, 2], [])


def test_a_label_broken_over_lines(tmp_path):
    sheet = 'Figure,a,b\n"Yearly\r\ndemand\n(kg)",1,2'
    for label in ("Yearly demand (kg)", "Yearly demand(kg)", "yearly demand"):
        assert demands(tmp_path, sheet, label) == ([1, 2], [])


@settings(max_examples=150)
@given(st.data())
def test_any_layout_gives_the_known_figures(tmp_path_factory, data):
    def either(*options):
        return data.draw(st.sampled_from(options))

    unit = either("", " (kg)", " [kg]", ", kg", " / kg", "\n(kg)")
    columns = {
        "Figure": [either("Demand", "Demand (kg)", "DEMAND\n[kg]"), "Time", "Solvent"],
        f"a{unit}": [1.5, 5, "water"],
        f"B{unit}": [2, 6, "water"],
    }
    extras = {"No": [1, 2, 3], "Note": ["firm", "", "ask"], "other": [7, 8, "oil"]}
    columns |= {name: cells for name, cells in extras.items() if either(True, False)}
    order = data.draw(st.permutations([0, 1, 2]))
    table = [[n, *(columns[n][k] for k in order)] for n in data.draw(st.permutations([*columns]))]
    rows = table if either(True, False) else zip(*table, strict=True)
    margin = [""] * either(0, 1, 2)
    rows = either([], [["Plan"]], [["Plan"], []]) + [[*margin, *row] for row in rows]
    if delimiter := either("", ",", ";", "\t"):
        csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
        content = stream.getvalue()
    else:
        content = workbook(rows)
    assert demands(tmp_path_factory.mktemp("layout"), content) == ([1.5, 2], [])


def test_a_scale_may_be_the_only_figure_of_the_only_product(tmp_path):
    (tmp_path / "d.csv").write_text("Product,Scale\na,1000")
    plant = loads(tiny().replace("6000 kg", 'row("d.csv", "Scale")'), folder=tmp_path)
    assert (plant.products[0].demand, plant.warnings) == (1000, ())
