import openpyxl
import pytest

from mbpd_dsl import PlantError, load

PLANT = """plant p {{ horizon = 100 }}
product a {{ demand = 1 }}; product "B 2" {{ demand = 1 }}; product c {{ demand = 1 }}
stage s {{ vessel v in L {{ cost = V; factor = 1 }}; time = 1 }}
stage t {{ {skip}; time = 1
  vessel v in L {{ cost = V; factor = row("{file}", "Fermenter") m3/kg }} }}
"""


@pytest.fixture
def read(tmp_path):
    def read(content=None, file="f.csv", skip=""):
        folder = tmp_path / "plant folder"
        folder.mkdir(exist_ok=True)
        if isinstance(content, list):
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(folder / file)
        elif content is not None:
            (folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
        (folder / "p.plant").write_text(PLANT.format(file=file, skip=skip))
        return load(folder / "p.plant").stages[1].vessels[0].factor

    return read


@pytest.mark.parametrize(
    "content",
    [
        "Stage,a,B 2,c\nFermenter,1.25,0.5,no\n",
        ";A;b 2;C\r\nfermenter;1,25;0,5;-\r\n",
        "Factors, 2024;;;\n;;;\nStage;c;a;B 2;Note\n"
        "\n FERMENTER ; No ; 1,250 ;\u00a00,5;ok\nOther;1;2;3\n",
        'Stage,a,B 2,c\nFermenter,"1,25","0,5",none',
        "sep=;\nStage;a;B 2;c\nFermenter;1.25;5E-1;0",
        "Stage\ta\tB 2\tc\nFermenter\t1.25\t.5\tno".encode("utf-16"),
        "Étape,a,B 2,c\nFermenter,1.250,0.5,–".encode("cp1252"),
        "Title,,,,\n,x,a,B 2,c\n,unit,m3,m3,m3\n,Fermenter,1.25,0.5,no\n" + ",,,,\n" * 60,
        "Time,c,a,B 2\nMixer,1,2,3\nSize,a,B 2,c,2025\nFermenter,1.25,0.5,no\n",
        "Time,c,a,B 2\nMixer,1,2,3\n\nSize,a,B 2,c\nFermenter,1.25,0.5,no\n",
    ],
)
def test_csv_as_it_is_saved(read, content):
    assert read(content) == (1250, 500, 0)


def test_a_workbook(read):
    rows = [["Factors"], [], [None, "A", "b 2", "c"], [" fermenter", 1.25, "0,5", "no"]]
    assert read(rows, "f.xlsx") == (1250, 500, 0)


def test_a_skipped_product_may_have_an_empty_cell(read):
    assert read(",a,B 2,c\nFermenter,1,2,", skip="skip = c") == (1000, 2000, 0)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (",a,B 2,c\nFermenter,1,,3", "f.csv, C2, the cell of B 2 is empty"),
        (",a,B 2\nFermenter,1,2", "no column for c"),
        (",a,B 2,c\nFermentor,1,2,3", "did you mean `Fermentor`"),
        (",a,B 2,c\nFermenter,1,2,3\nfermenter,4,5,6", "stands twice"),
        (",a,B 2,c,A\nFermenter,1,2,3,4", "two columns for a"),
        (',a,B 2,c\nFermenter,"1,250",2,3', "two ways"),
        (";a;B 2;c\nFermenter;1.250;2,5;3", "two ways"),
        (",a,B 2,c\nFermenter,1,25,2,3", "more cells"),
        (",a,B 2,c,note\nFermenter,1,25,2,3,lab", "more cells"),
        (",a,B 2,c\nMixer,1,2,3\n\n,x,y,z\nFermenter,4,5,6", "A5 has no header"),
        (",a,B 2,c\nFermenter,2 L,2,3", "not a number"),
        (",a,B 2,c\nFermenter,-2,2,3", "negative"),
        ("", "no header"),
        (b"\0\1\2\3abcdefgh", "not text"),
        (None, "no file f.csv"),
    ],
)
def test_a_doubtful_sheet_is_refused(read, content, words):
    with pytest.raises(PlantError, match=words):
        read(content)


def test_a_damaged_workbook(read):
    with pytest.raises(PlantError, match="damaged"):
        read("not a zip", "f.xlsx")


def test_only_the_plants_folder_is_read(read, tmp_path):
    outside = tmp_path / "outside.csv"
    outside.write_text(",a,B 2,c\nFermenter,1,2,3")
    (tmp_path / "plant folder").mkdir()
    (tmp_path / "plant folder" / "link.csv").symlink_to(outside)
    for file in ("../outside.csv", str(outside), "link.csv"):
        with pytest.raises(PlantError, match="outside the plant's folder"):
            read(file=file)
