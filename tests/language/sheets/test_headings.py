"""Long tables, titles and numbers as labels."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import PlantError
from tests.support.sheets import demands, load_with, workbook

LONG = "product,parameter,2025,2030|a,demand,8,1|a,time,5,5|b,demand,9,2|b,time,6,6"
TITLED = "Forecast|Year,a,b|2027,1,2||Standard deviation|Year,a,b|2027,8,9"


@pytest.mark.parametrize(
    ("sheet", "label"),
    [
        (LONG, "demand 2030"),
        (LONG, "2030, Demand"),
        (LONG.replace("a,time", ",time").replace("b,time", ",time"), "demand 2030"),
        ("product,parameter,2030|a,time,5|,demand,1|b,time,6|,demand,2", "demand 2030"),
        ("product,parameter,value|a,demand,1|a,time,5|b,time,6|b,demand,2", "demand"),
        ("product,parameter,x|a,demand,1|a,time,5|b,time,6|b,demand,2", "demand"),
        ("Figure,Product,Value,Unit|demand,a,1,kg|,b,2,kg|time,a,5,h|,b,6,h", "demand"),
        ("Product,Year,Demand|a,2027,8|a,2028,1|b,2027,9|b,2028,2", "Demand 2028"),
        (
            "Case,Year,Product,Q|low,2027,a,8|low,2027,b,9|base,2027,a,1|base,2027,b,2",
            "Q base 2027",
        ),
        ("product,parameter,x,note|a,demand,1,firm|a,time,5,|b,demand,2,", "demand"),
        ("Case,Year,a,b|low,2031.0,8,9|base,2031.0,1,2", "base 2031"),
        (TITLED, "Forecast 2027"),
        (TITLED, "Forecast Year 2027"),
        ("Spread|Year,a,b|2027,8,9||Forecast|Rev 3||Year,b,a|2027,2,1", "Forecast 2027"),
        ("Year,a,b|Spread|2027,8,9|Forecast|2026,7,7|2027,1,2", "Forecast 2027"),
        ("Forecast|Year,a,b|2027,1,2|Spread|2027,8,9", "Forecast 2027"),
        ("Spread,,,,Forecast|Year,a,b,,Year,a,b|2027,8,9,,2027,1,2", "Forecast 2027"),
        ("Spread|Product,2027|a,8|b,9||Forecast|Product,2027|a,1|b,2", "Forecast 2027"),
        ("Spread|Product,Q|a,8|b,9||Forecast|Product,Q|a,1|b,2", "Forecast Q"),
        ("Product,Q|Spread|a,8|b,9|Forecast|a,1|b,2", "Forecast Q"),
        ("Spread,,,Forecast|Product,Q,,Product,Q|a,8,,a,1|b,9,,b,2", "Forecast Q"),
        (",Spread,,Forecast,|Product,2027,2028,2027,2028|a,8,8,7,1|b,9,9,7,2", "Forecast 2028"),
        ("Case,Year,a,b|low,2031,8,9|base,2030,7,7|base,2031,1,2", "base 2031"),
        ("Case,Year,a,b|low,2031,8,9|base,2030,7,7|,2031,1,2", "base 2031"),
        ("Figure,a,,b,|,low,high,low,high|Demand,8,1,9,2", "Demand high"),
        ("Spread,a,b|2027,8,9||Forecast,a,b|2027,1,2", "Forecast 2027"),
        ("2026|Figure,a,b|Demand,8,9||2027|Figure,a,b|Demand,1,2", "Demand 2027"),
    ],
)
@pytest.mark.parametrize("as_workbook", [False, True])
def test_headings_tell_figures_apart(tmp_path, sheet, label, as_workbook):
    rows = [[int(x) if x.isdigit() else x for x in line.split(",")] for line in sheet.split("|")]
    content = workbook(rows) if as_workbook else sheet.replace("|", "\n")
    assert demands(tmp_path, content, label) == ([1, 2], [])


@pytest.mark.parametrize(
    ("sheet", "label", "words"),
    [
        (LONG, "2030", "two rows for a"),
        (LONG, "demand 2031", "no row `demand 2031`"),
        (LONG, "demand", "is `demand`, which is not a number|no row `demand`|has no header"),
        (LONG + "|a,demand,3,3", "demand 2030", "two rows for a"),
        (LONG.replace("b,demand", "b,price"), "demand 2030", "no row for b"),
        (TITLED, "2027", "stands twice"),
        (TITLED.replace("2027,1", "2026,1"), "Forecast 2027", "no row `Forecast 2027`"),
        ("Forecast|Year,a,b|2026,1,2|Spread|2027,8,9", "Spread 2026", "no row"),
    ],
)
def test_what_is_not_told_apart_is_refused(tmp_path, sheet, label, words):
    with pytest.raises(PlantError, match=words):
        demands(tmp_path, sheet.replace("|", "\n"), label)


@pytest.mark.parametrize(
    "sheet",
    [
        "product,parameter,2030|a,demand (t),1|a,time (h),5|b,demand (t),2|b,time (h),6",
        "product,parameter,unit,2030|a,demand,t,1|a,time,h,5|b,demand,t,2|b,time,h,6",
        "Time (h)|Year,a,b|2030,5,6||Demand (t)|Year,a,b|2030,1,2",
        "Time (h)|Product,2030|a,5|b,6||Demand in t|Product,2030|a,1|b,2",
    ],
)
def test_the_unit_in_a_heading(tmp_path, sheet):
    sheet = sheet.replace("|", "\n")
    (warning,) = demands(tmp_path, sheet, "demand 2030")[1]
    assert "is read as 1 kg, not as 1 t" in warning
    assert load_with(tmp_path, sheet, demand="@demand 2030@ t", time="@time 2030@").warnings == ()


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.permutations(range(8)), st.permutations(range(4)))
def test_a_long_table_in_any_order(tmp_path_factory, rows, columns):
    cases = itertools.product("ab", ["demand", "stock"], ["2027", "2028"])
    table = [[*case, str(10 + k)] for k, case in enumerate(cases)]
    lines = [["Product", "Parameter", "Year", "Value"], *(table[k] for k in rows)]
    sheet = "\n".join(",".join(line[k] for k in columns) for line in lines)
    assert demands(tmp_path_factory.mktemp("s"), sheet, "demand 2028") == ([11, 15], [])


@pytest.mark.parametrize("heading", ["Stock,see note", "Stock,,see note", "Stock,,,3"])
def test_a_heading_with_a_note_ends_the_section_above(tmp_path, heading):
    sheet = f"Year,a,b,Rev\nForecast\n2026,1,2\n{heading}\n2027,8,9"
    with pytest.raises(PlantError, match="no row `Forecast 2027`"):
        demands(tmp_path, sheet, "Forecast 2027")
    assert demands(tmp_path, sheet, "Stock 2027") == ([8, 9], [])
    assert demands(tmp_path, sheet.replace("2026", "2027"), "Forecast 2027") == ([1, 2], [])


def test_a_heading_with_a_note_where_products_run_down(tmp_path):
    sheet = "Product,Q\nForecast\na,1\nStock,see note\nb,9"
    with pytest.raises(PlantError, match="no row for b"):
        demands(tmp_path, sheet, "Forecast Q")
    assert demands(tmp_path, sheet.replace("a,1", "a,1\nb,2"), "Forecast Q") == ([1, 2], [])


def test_a_word_for_each_product_is_no_heading(tmp_path):
    sheet = "Year,a,b\nForecast\n2026,7,7\nBasis,firm,firm\n2027,1,2\nStock\n2027,8,9"
    assert demands(tmp_path, sheet, "Forecast 2027") == ([1, 2], [])


@pytest.mark.parametrize("rows", ["Sales (t),see note", "Sales (t)\nY,5,5\nSolvent,water,"])
def test_a_note_hides_no_unit_of_a_section(tmp_path, rows):
    (warning,) = demands(tmp_path, f"Figure,a,b\n{rows}\nDemand,1,2")[1]
    assert "not as 1 t" in warning
