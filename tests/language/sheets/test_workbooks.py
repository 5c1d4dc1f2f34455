import datetime

import pytest

from mbpd_dsl import PlantError
from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.xlsx_archive import Archive
from tests.support.sheets import demands, edited, load_with, workbook

HEADER = ["Figure", "a", "b"]
TABLE = [HEADER, ["Demand", 1, 2]]
FORMULA = [HEADER, ["Demand", 1, "=B2*2"]]
NO_VALUE = r"<v ?/>|<v></v>"
CALCULATED = (' fullCalcOnLoad="1"', "")
LOG = "xl/worksheets/sheet2.xml"


@pytest.mark.parametrize(
    ("rows", "merge", "figures"),
    [
        ([HEADER, ["Demand", 3]], "B2:C2", [3, 3]),
        ([["Product", "Demand"], ["a", 3], ["b"]], "B2:B3", [3, 3]),
        ([["Plan"], *TABLE], "A1:C1", [1, 2]),
        ([HEADER, ["Time", 5, 6], [], ["Demand"], ["Demand", 1, 2]], "A4:C4", [1, 2]),
        ([HEADER, ["Time", 5, 6], ["a"], ["Demand", 1, 2]], "A3:C3", [1, 2]),
        ([HEADER, [], ["Demand", 1, 2]], "A1:A2 B1:B2 C1:C2", [1, 2]),
        ([["Figure", None, "a", "b"], ["Demand", None, 1, 2]], "A1:B1 A2:B2", [1, 2]),
        ([HEADER, ["Demand"], [None, 1, 2]], "A2:A3", [1, 2]),
        ([["Figure", "a", None, "b"], ["Demand", 1, None, 2]], "B1:C1 B2:C2", [1, 2]),
        ([["Figure", "a", None, "b"], ["Demand", 1, "kg", 2]], "B1:C1", [1, 2]),
        ([[None, *HEADER], ["Sales", "Time", 5, 6], [None, "Demand", 1, 2]], "A2:A3", [1, 2]),
    ],
)
def test_merged_cells_are_read_as_they_are_seen(tmp_path, rows, merge, figures):
    assert demands(tmp_path, workbook(rows, merge)) == (figures, [])


def test_a_group_and_a_label_name_a_row_together(tmp_path):
    rows = [[None, *HEADER], ["Old", "Demand", 5, 6], ["New", "Time", 7, 8], [None, "Demand", 1, 2]]
    assert demands(tmp_path, workbook(rows, "A3:A4"), "New Demand") == ([1, 2], [])


def test_what_a_merge_hides_is_not_read(tmp_path):
    merge = ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="B2:XFD99999"/></mergeCells>')
    assert demands(tmp_path, edited(workbook(TABLE), merge)) == ([1, 1], [])


@pytest.mark.parametrize(
    ("rows", "merge", "words"),
    [
        ([["Figure", "a", None, "b"], ["Demand", 1, 2, 3]], "B1:C1", "columns for a: B2 and C2"),
        ([["Product", "Demand"], ["a", 1], [None, 2], ["b", 3]], "A2:A3", "rows for a: B2 and B3"),
        ([HEADER, ["Demand", 1, 2], [None, 3, 4]], "A2:A3", "over two figures: B2 and B3"),
    ],
)
def test_a_name_merged_over_two_figures_is_refused(tmp_path, rows, merge, words):
    with pytest.raises(PlantError, match=words):
        demands(tmp_path, workbook(rows, merge))


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [CALCULATED],
        [(NO_VALUE, "<v>0</v>")],
        [(NO_VALUE, "<v>0</v>"), ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"')],
    ],
)
def test_a_formula_that_was_never_calculated(tmp_path, changes):
    with pytest.raises(PlantError, match=r"sheet Sheet, C2, .* never calculated"):
        demands(tmp_path, edited(workbook(FORMULA), *changes))


def test_the_placeholders_of_an_array_formula(tmp_path):
    array = ("<v>5</v>", '<f t="array" ref="B2:B3">X</f><v>0</v>')
    book = workbook([HEADER, ["Time", 5, 6], ["Demand", 0, 2]])
    with pytest.raises(PlantError, match=r"B3, .* never calculated"):
        demands(tmp_path, edited(book, array))


def test_a_calculated_formula_gives_its_value(tmp_path):
    book = workbook(FORMULA)
    assert demands(tmp_path, edited(book, (NO_VALUE, "<v>2</v>"))) == ([1, 2], [])
    assert demands(tmp_path, edited(book, (NO_VALUE, "<v>0</v>"), CALCULATED)) == ([1, 0], [])


def test_a_zero_among_calculated_formulas_is_in_doubt(tmp_path):
    book = workbook([HEADER, ["Demand", "=1", "=0"]])
    book = edited(book, (rf"<f>(\d)</f>(?:{NO_VALUE})", r"<f>\1</f><v>\1</v>"))
    figures, (warning,) = demands(tmp_path, book)
    assert figures == [1, 0]
    assert "C2, the cell of b is a formula that is read as 0" in warning


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("#DIV/0!", "has the error #DIV/0!"),
        (datetime.date(2025, 5, 1), "is a date"),
        (datetime.time(1, 30), "is a date or a time"),
        (True, "is `True`"),
    ],
)
def test_a_cell_that_is_no_number(tmp_path, value, words):
    with pytest.raises(PlantError, match=f"C2, the cell of b {words}"):
        demands(tmp_path, workbook([HEADER, ["Demand", 1, value]]))


def test_a_percentage_is_a_fraction_with_a_warning(tmp_path):
    book = workbook([HEADER, ["Share (%)", 0.85, 0.5]], formats={"B2": "0%", "C2": "0.0%"})
    figures, (warning,) = demands(tmp_path, book, "Share")
    assert figures == [0.85, 0.5]
    assert "shows 85%, and is read as 0.85, not as 85" in warning


def with_shared_strings(book, strings, **parts):
    link = '<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/>'
    table = "<sst>" + "".join(f"<si>{text}</si>" for text in strings) + "</sst>"
    styles = ('(<Relationship [^>]*Target="styles.xml")', link + r"\1")
    return edited(book, styles, add={"xl/strings.xml": table, **parts})


def test_shared_text_in_runs_with_a_line_break(tmp_path):
    book = edited(workbook(TABLE), ('<c r="A2".*?</c>', '<c r="A2" t="s"><v>1</v></c>'))
    text = "<r><t>Yearly_x000D_\nde</t></r><r><t>mand</t></r><rPh><t>sound</t></rPh>"
    book = with_shared_strings(book, ["<t/>", text])
    assert demands(tmp_path, book, "Yearly demand") == ([1, 2], [])


def test_a_link_to_a_part_that_was_left_out(tmp_path):
    book = edited(workbook(TABLE), ('Target="styles.xml"', 'Target="gone.xml"'))
    assert demands(tmp_path, book) == ([1, 2], [])


def test_strict_open_xml(tmp_path):
    old, new = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
    book = edited(
        workbook(TABLE),
        (f"{old}/spreadsheetml/2006/main", f"{new}/spreadsheetml/main"),
        (f"{old}/officeDocument/2006/relationships", f"{new}/officeDocument/relationships"),
    )
    assert demands(tmp_path, book) == ([1, 2], [])


def long_sheet(rows, start=""):
    row = '<row><c t="s"><v>0</v></c>' + "<c><v>1234.5678</v></c>" * 8 + "</row>"
    return f"<worksheet><sheetData>{start}{row * rows}</sheetData></worksheet>"


def text_row(*texts):
    return "<row>" + "".join(f'<c t="inlineStr"><is><t>{t}</t></is></c>' for t in texts) + "</row>"


@pytest.mark.parametrize("start", ["", text_row("Demand"), text_row("Batch", "a", "b")])
def test_a_large_unrelated_sheet_is_only_skimmed(tmp_path, monkeypatch, start):
    parsed, tree = [], Archive.tree
    monkeypatch.setattr(Archive, "tree", lambda self, part: parsed.append(part) or tree(self, part))
    log = {LOG: long_sheet(60_000, start)}
    book = with_shared_strings(workbook(TABLE, Log=[]), ["<t>pump</t>"], **log)
    assert demands(tmp_path, book) == ([1, 2], [])
    assert parsed
    assert LOG not in parsed


def test_a_long_sheet_with_the_label_is_searched(tmp_path):
    log = {LOG: long_sheet(2000, text_row(*HEADER) + text_row("Time", 5, 6))}
    book = with_shared_strings(workbook(TABLE, Log=[]), ["<t>pump</t>"], **log)
    assert demands(tmp_path, book, "Time") == ([5, 6], [])


def test_a_sheet_past_the_limit_that_may_matter_is_named(tmp_path):
    log = {LOG: long_sheet(60_000, text_row(*HEADER) + text_row("Demand", "Time"))}
    book = with_shared_strings(workbook(TABLE, Log=[]), ["<t>pump</t>"], **log)
    figures, (warning,) = demands(tmp_path, book)
    assert figures == [1, 2]
    assert "sheet Log was not searched for `Demand`" in warning
    assert not load_with(tmp_path, book, demand='row("d.xlsx", "Demand", "Sheet")').warnings
    with pytest.raises(PlantError, match="sheet Log: unpacked, it is larger than the limit"):
        demands(tmp_path, book, "Time")


def test_no_more_than_the_limit_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 100_000)
    book = with_shared_strings(workbook(TABLE), ["<t>x</t>"] * 10_000)
    with pytest.raises(PlantError, match="unpacked, it is larger than the limit of 100,000"):
        demands(tmp_path, book)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("</sheetData>", ""), "damaged"),
        (("<v>1</v>", "<v>one</v>"), "damaged"),
        (("<worksheet", '<!DOCTYPE x [<!ENTITY e "e">]><worksheet'), "entities"),
    ],
)
def test_a_damaged_sheet(tmp_path, change, words):
    with pytest.raises(PlantError, match=words):
        demands(tmp_path, edited(workbook(TABLE), change))
