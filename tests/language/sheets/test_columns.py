"""`column(...)`: a list from a sheet."""

import pytest

from mbpd_dsl import PlantError, loads
from tests.support.plants import tiny
from tests.support.sheets import load_with, workbook

SITE = """Equipment list

Tag,Service,Size,Unit,Price (kEUR),Material
R-101,reaction,6300,L,255,GL
R-102,Reaction,4000,L,200,GL
F-301,filtration,4,m2,90,Hastelloy
D-401,drying,2.5,m3,80,SS316
"""
REACTORS = 'column("d.csv", "Size", "reaction")'


def vessel(folder, sheet, keys, **values):
    plant = load_with(folder, sheet, vessel=keys, keys="currency = EUR", **values)
    return plant.stages[0].vessels[0], [warning.message for warning in plant.warnings]


def test_owned_units_a_catalogue_and_a_price_list(tmp_path):
    cost = '3 * column("d.csv", "Price", "reaction") kEUR'
    item, warnings = vessel(tmp_path, SITE, f"owned = {REACTORS}; size = {REACTORS}", cost=cost)
    assert (item.owned, item.size.catalogue) == ((4000, 6300), (4000, 6300))
    assert (item.prices, warnings) == ((600_000, 765_000), [])


def test_it_goes_with_other_sizes_and_through_a_let(tmp_path):
    item, _ = vessel(tmp_path, SITE, "owned = old, 4000", lets=f"let old = {REACTORS}")
    assert item.owned == (4000, 4000, 6300)


def test_the_values_of_a_choice(tmp_path):
    lets = 'choose n = column("d.csv", "Passes")'
    plant = load_with(tmp_path, "Passes\n3\n2\n5", lets=lets, time="n")
    assert plant.choices[0].limits[0].catalogue == (2, 3, 5)


@pytest.mark.parametrize(
    ("sheet", "more", "sizes"),
    [
        ("Size|1|2|3", "", (1, 2, 3)),
        ("Tag,Size (L)|x,1|y,2|z,3||Note: from the site", "", (1, 2, 3)),
        ("Tag,Size|,L|x,1|y,2||Tag,Age|x,9", "", (1, 2)),
        ("Tag,Size,,Item,Cost|x,1,,p,7|y,2,,q,8|,,,r,9", "", (1, 2)),
        ("Service,Size|drying,9|reaction,1|,2|washing,8", ', "reaction"', (1, 2)),
        ("Use,Size|dry,9||Use,Size|wet,1|wet,2", ', "wet"', (1, 2)),
        ("Tag,Size|Reactors|x,1|y,2|Dryers|z,7", ', "Reactors"', (1, 2)),
        ("Dryers|Tag,Size|z,7||Reactors|Tag,Size|x,1|y,2", ', "Reactors"', (1, 2)),
        ("Tag,Size|Reactors|x,1||Dryers|z,7", "", (1, 7)),
        ("Use,Size|wet,1||wet,2|dry,9", ', "wet"', (1, 2)),
        ("Tag,Use,Size|x,wet,1|y,dry,8|z,,9|Total,,18", ', "wet"', (1,)),
        ("Tag,Size,Note|x,1,total overhaul|y,2,", "", (1, 2)),
        ("Unit,Size|T-1,1|L-2,2", "", (1, 2)),
        ("Tag,Area,Unit,Size,Unit|x,5,m2,1,L|y,6,m2,2,L", "", (1, 2)),
        ("Tag,Unit,Size,Unit,Area|x,L,1,m2,5|y,L,2,m2,6", "", (1, 2)),
        ("Use;Size|x;1 250|x;2,5", ', ""', (2.5, 1250)),
    ],
)
def test_the_rows_of_the_table(tmp_path, sheet, more, sizes):
    item, warnings = vessel(
        tmp_path, sheet.replace("|", "\n"), f'owned = column("d.csv", "Size"{more})'
    )
    assert (item.owned, warnings) == (sizes, [])


def test_the_sheet_is_the_fourth_value(tmp_path):
    book = workbook([["Size"], [1]], Spare=[["Size"], [2], [3]])
    assert vessel(tmp_path, book, 'owned = column("d.xlsx", "Size", "", "Spare")')[0].owned == (
        2,
        3,
    )
    with pytest.raises(PlantError, match="`Size` stands twice"):
        vessel(tmp_path, book, 'owned = column("d.xlsx", "Size")')


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ('column("d.csv", "Size", "drying")', "D7 says `m3`, but C7 is read as 2.5 L"),
        ('column("d.csv", "Size", "filtration")', "D6 says `m2`, but C6 is read as 4 L"),
        (f"{REACTORS} m3", "D4 says `L`, but C4 is read as 6300 m3"),
    ],
)
def test_its_units_are_checked(tmp_path, call, words):
    (warning,) = vessel(tmp_path, SITE, f"owned = {call}")[1]
    assert words in warning


def test_a_price_list_in_thousands(tmp_path):
    cost = 'column("d.csv", "Price", "reaction")'
    (warning,) = vessel(tmp_path, SITE, f"size = {REACTORS}", cost=cost)[1]
    assert "says `kEUR`" in warning


def test_a_total_is_no_unit(tmp_path):
    item, (warning,) = vessel(
        tmp_path, "Tag,Size\nx,1\ny,2\nTotal,3", 'owned = column("d.csv", "Size")'
    )
    assert (item.owned, warning) == ((1, 2), "d.csv, B4 is left out, as a total")


@pytest.mark.parametrize(
    ("sheet", "arguments", "words"),
    [
        (SITE, '"Sise"', "did you mean `Size`"),
        (SITE, '"Size", "reacton"', "did you mean `[rR]eaction`"),
        (SITE, '"Material"', "has no column `Material` with figures"),
        (SITE.replace("4000", ""), '"Size", "reaction"', "C5, under `Size`, has no figure"),
        (SITE.replace("6300", ""), '"Size", "reaction"', "C4, under `Size`, has no figure"),
        (SITE.replace("6300", "tbd"), '"Size", "reaction"', "`tbd`, which is not a number"),
        (SITE.replace("4000", "ca. 4000"), '"Size", "reaction"', "which is not a number"),
        ("Tag,Size\nx,1,5", '"Size"', "more cells"),
        ("Size\n1\ntbd\n3", '"Size"', "`tbd`, which is not a number"),
        (SITE, "Size", "each in quotes"),
    ],
)
def test_what_is_refused(tmp_path, sheet, arguments, words):
    with pytest.raises(PlantError, match=words):
        vessel(tmp_path, sheet, f'owned = column("d.csv", {arguments})')


def test_the_word_is_not_reserved():
    plant = loads(tiny(cost="column(V)", top="law column(x) = 7 * x"))
    assert plant.stages[0].vessels[0].cost == ((7, 1),)


@pytest.mark.parametrize("row", ["Totals,3", "Site total,3", "Average,1.5", ",3", "z"])
def test_a_row_that_is_no_entry_is_left_out_aloud(tmp_path, row):
    sheet = f"Tag,Size\nx,1\ny,2\n{row}"
    item, (warning,) = vessel(tmp_path, sheet, 'owned = column("d.csv", "Size")')
    assert item.owned == (1, 2)
    assert "B4 is left out" in warning


@pytest.mark.parametrize("heading", ["", "Dim", "Note"])
def test_a_unit_under_any_heading(tmp_path, heading):
    sheet = f"Tag,Size,{heading}\nx,1,m3\ny,2,m3"
    (warning,) = vessel(tmp_path, sheet, 'owned = column("d.csv", "Size")')[1]
    assert "C2 says `m3`, but B2 is read as 1 L" in warning


@pytest.mark.parametrize(
    ("sheet", "blank"),
    [
        ("Tag,Use,Size|x,wet,1|y,«»,2|z,dry,9", "B3"),
        ("Tag,Size,Use|x,1,wet|y,2,«»|z,9,dry", "C3"),
        ("Use,Size|wet,1||«»,2|dry,9", "A4"),
    ],
)
def test_a_blank_below_the_filter_is_left_out_aloud(tmp_path, sheet, blank):
    sheet, keys = sheet.replace("|", "\n"), 'owned = column("d.csv", "Size", "wet")'
    item, (warning,) = vessel(tmp_path, sheet.replace("«»", ""), keys)
    assert item.owned == (1,)
    assert warning.endswith(f"is left out: {blank} is blank, below `wet`")
    item, warnings = vessel(tmp_path, sheet.replace("«»", "wet"), keys)
    assert (item.owned, warnings) == ((1, 2), [])


@pytest.mark.parametrize(
    ("sheet", "more"),
    [
        ("Tag,Size|x,1|y,2||«»Budget,50", ""),
        ("Tag,Size|x,1|y,2||Money|«»Budget,50", ""),
        ("Reactors|Tag,Size|x,1|y,2||«»Budget,50", ', "Reactors"'),
        ("Tag,Size,,Item|x,1,,p|y,2,,q|,,,r|«»Budget,50", ""),
    ],
)
def test_a_figure_after_an_empty_row_is_read_aloud(tmp_path, sheet, more):
    sheet, keys = sheet.replace("|", "\n"), f'owned = column("d.csv", "Size"{more})'
    item, (warning,) = vessel(tmp_path, sheet.replace("«»", ""), keys)
    assert item.owned == (1, 2, 50)
    assert warning.endswith("is read under `Size`, after an empty row")
    item, warnings = vessel(tmp_path, sheet.replace("«»", "Item,Cost\n"), keys)
    assert (item.owned, warnings) == ((1, 2), [])
