import re

import pytest

from mbpd_dsl import load, loads
from tests.support.plants import PLANTS

TEXT = (PLANTS / "protein.plant").read_text().replace("USD", "€")
KEYWORDS = r"(?m)^\s*(plant|product|stage|vessel|rate|tank after|let|law|time|skip|horizon)\b"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "my plant (2).plant"
    path.write_bytes(TEXT.rstrip().replace("\n", line_end).encode(encoding))
    plant = load(path)
    assert plant == loads(TEXT)
    assert plant.stages[0].line == 27


EDITS = {
    "tabs": lambda text: text.replace(" ", "\t"),
    "hard spaces": lambda text: text.replace(" ", "\u00a0"),
    "times signs": lambda text: text.replace("*", "×"),
    "dots": lambda text: text.replace("*", "·"),
    "units": lambda text: (
        text.replace("m3", "m³")
        .replace("m2", "m^2")
        .replace("kg", "Kg")
        .replace(" h\n", " hours\n")
    ),
    "capitals": lambda text: re.sub(KEYWORDS, lambda m: m[0].upper(), text).replace(
        "insulin:", "INSULIN:"
    ),
    "curly quotes": lambda text: text.replace("stage fermenter", "stage “fermenter”"),
    "braces on their own lines": lambda text: re.sub(r"(?<!\+) \{ ?", "\n{\n", text).replace(
        " }", "\n}"
    ),
    "trailing commas": lambda text: re.sub(r"(\d|chymosin)( \}|\n)", r"\1,\2", text),
    "definitions last": lambda text: re.sub(
        r"(?s)(law vessel_cost.*?)(stage fermenter.*)", r"\2\1", text
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_the_same_plant(edit):
    edited = EDITS[edit](TEXT)
    assert edited != TEXT
    assert loads(edited) == loads(TEXT)


def test_keywords_are_not_reserved_and_names_are_in_any_script():
    plant = loads("""plant plant { horizon = 1 }
    product product { demand = 1 }; product इंसुलिन { demand = 1 }; product Café { demand = 1 }
    let let = 2; law law(in) = in * V
    stage stage { vessel vessel in L { cost = law(let); factor = 1 }; time = 1 }
    stage after { vessel in in L { cost = V; factor = 1 }
      time = { PRODUCT: 1, इंसुलिन: 2, cafe\u0301: 3 } }
    stage 反应 { time = 1 }
    tank after after in L { cost = V; factor = 1; REQUIRED = Yes }""")
    assert [stage.name for stage in plant.stages] == ["stage", "after", "反应"]
    assert [terms[0].coefficient for terms in plant.stages[1].time] == [1, 2, 3]
    assert plant.stages[1].tank.required
