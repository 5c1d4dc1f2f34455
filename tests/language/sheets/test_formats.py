"""A cell that shows one thing and holds another is never read in silence."""

import datetime

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from mbpd_dsl import PlantError, loads
from tests.support.sheets import demands, edited, load_with, workbook


def formatted(code, label="X", values=(300_000, 120_000)):
    return workbook([["", "a", "b"], [label, *values]], formats={"B2": code, "C2": code})


def raised(text, mark, place="superscript"):
    return CellRichText([text, TextBlock(InlineFont(vertAlign=place), mark)])


@pytest.mark.parametrize(("code", "shown"), [("#,##0,", "300"), ("0.0,,", "0.3"), ("0,.0", "300")])
@pytest.mark.parametrize("label", ["X", "X (t)"])
def test_a_format_that_scales(tmp_path, code, shown, label):
    book = formatted(code, label)
    (warning,) = load_with(tmp_path, book, demand=f"@{label}@ t").warnings
    assert f"B2 shows {shown}" in warning.message
    assert "holds 300000, but B2 is read as 300000 t" in warning.message
    mend = warning.hint.split("`")[1].replace("row(...)", "@X@")
    plant = load_with(tmp_path, book, demand=f"{mend} t")
    assert (plant.products[0].demand, plant.warnings) == (pytest.approx(1000 * float(shown)), ())


def test_a_format_that_names_what_it_shows(tmp_path):
    assert demands(tmp_path, formatted('#,##0," t"', "Demand (kg)")) == ([300_000, 120_000], [])
    assert load_with(tmp_path, formatted('#,##0," t"'), demand="@X@ t").warnings


@pytest.mark.parametrize(
    "code", ['0"000"', r"0\.0,", '0"."0', ";;;", '"tbd"', '[>999999]0,,"M";[>999]0,"k";0', "0%%"]
)
def test_a_format_that_we_cannot_follow(tmp_path, code):
    figures, (warning,) = demands(tmp_path, formatted(code, "Demand"))
    assert figures == [300_000, 120_000]
    assert "is read as the 300000 that it holds" in warning


@pytest.mark.parametrize(
    "code",
    [
        *("#,##0", "0.00E+00", "#,##0.00;[Red]-#,##0.00", "@", "General", '0 "kg"', "# ?/8"),
        *('_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', "[$-407]0.0", "000000000", "[<0]0.0;0"),
    ],
)
def test_plain_formats_are_quiet(tmp_path, code):
    assert demands(tmp_path, formatted(code, "Demand")) == ([300_000, 120_000], [])


def built_in(number):
    return edited(formatted("0.00", "Demand", (0.5, 2)), ('numFmtId="2"', f'numFmtId="{number}"'))


@pytest.mark.parametrize(
    "number", [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 79), 80, 81]
)
def test_every_built_in_date(tmp_path, number):
    with pytest.raises(PlantError, match="is a date or a time"):
        demands(tmp_path, built_in(number))


@pytest.mark.parametrize("number", [9, 10, 67, 68])
def test_every_built_in_percentage(tmp_path, number):
    assert "shows 50%" in demands(tmp_path, built_in(number))[1][0]


def hours(plant):
    return [terms[0].coefficient for terms in plant.stages[0].time], len(plant.warnings)


@pytest.mark.parametrize(
    ("code", "time", "warnings"),
    [
        ("[h]:mm", "@X@", 0),
        ("[HH]:MM:SS", "@X@ h", 0),
        ("[mm]:ss", "@X@ min", 0),
        ("[H]", "@X@", 1),
    ],
)
def test_an_elapsed_time(tmp_path, code, time, warnings):
    book = formatted(code, values=(14 / 24, 30.5 / 24))
    assert hours(load_with(tmp_path, book, time=time)) == ([14, 30.5], warnings)


def test_an_elapsed_time_in_text_and_in_another_unit(tmp_path):
    sheet = "F,a,b\nX,14:00,30:30:00"
    assert hours(load_with(tmp_path, sheet, time="@X@")) == ([14, 30.5], 0)
    assert "says `h`" in load_with(tmp_path, sheet, time="@X@ min").warnings[0].message


@pytest.mark.parametrize("space", [" ", "\u00a0", "\u202f", "\u2009", "'", "’"])
def test_thousands_parted_by_a_space(tmp_path, space):
    sheet = f"F;a;b\nDemand;1{space}300{space}000;2{space}500,5"
    assert demands(tmp_path, sheet) == ([1_300_000, 2500.5], [])


@pytest.mark.parametrize("place", ["superscript", "subscript"])
def test_a_raised_digit_is_no_part_of_a_number(tmp_path, place):
    book = workbook([["", "a", "b"], ["Demand", raised("14", "1", place), 2]])
    with pytest.raises(PlantError, match="B2, the cell of a is `14¹`"):
        demands(tmp_path, book)


def test_a_raised_digit_in_a_shared_text(tmp_path):
    runs = '<r><t>14</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r>'
    book = edited(
        workbook([["", "a", "b"], ["Demand", 77, 2]]),
        ('<c r="B2"[^>]*><v>77</v>', '<c r="B2" t="s"><v>0</v>'),
    )
    book = edited(book, add={"xl/sharedStrings.xml": f"<sst><si>{runs}</si></sst>"})
    with pytest.raises(PlantError, match="B2, the cell of a is `14¹`"):
        demands(tmp_path, book)


def test_a_raised_digit_in_a_label(tmp_path):
    label = CellRichText([*raised("Demand (10", "3"), " kg)"])
    book = workbook([["", "a", "b"], [label, 6, 3]])
    assert load_with(tmp_path, book, demand="@Demand@ t").warnings == ()
    assert demands(tmp_path, workbook([["", "a", "b"], [raised("CO", "2"), 6, 3]]), "CO2")[0] == [
        6,
        3,
    ]


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("000", ("007", "012")),
        ('"P-"00', ("P-07", "P-12")),
        ("000", ("7", "12")),
        ("0-0", ("0-7", "1-2")),
    ],
)
def test_codes_as_they_are_shown(tmp_path, code, names):
    book = workbook([["Code", "Time"], [7, 14], [12, 20]], formats={"A2": code, "A3": code})
    (tmp_path / "d.xlsx").write_bytes(book)
    text = "".join(f'product "{name}" {{ demand = 1 }}\n' for name in names)
    text += 'stage s { vessel v in L { cost = V; factor = 1 }; time = row("d.xlsx", "Time") }'
    assert hours(loads(f"plant p {{ horizon = 99 }}\n{text}", folder=tmp_path)) == ([14, 20], 0)


def test_labels_as_they_are_shown(tmp_path):
    rows = [["Step", "a", "b"], [7, 1, 2], [datetime.date(2027, 1, 1), 3, 4]]
    book = workbook(rows, formats={"A2": "000", "A3": "yyyy"})
    assert demands(tmp_path, book, "007") == demands(tmp_path, book, "7") == ([1, 2], [])
    assert demands(tmp_path, book, "2027") == ([3, 4], [])


@pytest.mark.parametrize("code", ['[<1000]0 "kg";0 "t"', "[<1]0;0%", "0‰", "General,", "0!.0000"])
def test_a_format_whose_unit_is_easy_to_miss(tmp_path, code):
    assert len(demands(tmp_path, formatted(code, "Demand"))[1]) == 1


def test_a_dash_for_zero_is_plain(tmp_path):
    assert demands(tmp_path, formatted('[=0]"-";0', "Demand")) == ([300_000, 120_000], [])


def test_bare_hours_with_a_word(tmp_path):
    book = formatted('[h]" hours"', values=(0.5, 2))
    assert hours(load_with(tmp_path, book, time="@X@")) == ([12, 48], 1)


@pytest.mark.parametrize("note", ["h:mm", "hh:mm:ss", "h:min"])
def test_a_heading_for_hours_and_minutes(tmp_path, note):
    plant = load_with(tmp_path, f"F,a,b\nX ({note}),14:00,30:30", time="@X@")
    assert hours(plant) == ([14, 30.5], 0)


@pytest.mark.parametrize("note", ["mm:ss", "min:s", "min"])
def test_a_heading_for_minutes_and_seconds(tmp_path, note):
    sheet = f"F,a,b\nX ({note}),15:00,7:30"
    assert "write `row(...) min`" in load_with(tmp_path, sheet, time="@X@").warnings[0].hint
    assert hours(load_with(tmp_path, sheet, time="@X@ min")) == ([0.25, 0.125], 0)


@pytest.mark.parametrize("time", ["@X@", "@X@ min"])
def test_a_heading_against_its_format_is_offered_neither(tmp_path, time):
    (warning,) = load_with(tmp_path, formatted("[h]:mm", "X (min)", (1, 2)), time=time).warnings
    assert "in one unit" in warning.hint
