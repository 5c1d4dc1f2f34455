import pytest

from mbpd_dsl import PlantError, load, loads
from mbpd_dsl.language.source import Faults, Source, Span
from tests.support.plants import PLANTS, errors_of, tiny

TWO = tiny(top="stage t { time = 1 }")
TANK = "tank after s in L { cost = V; factor = 1; %s }"


def test_an_error_reads_as_the_style_guide_shows():
    text = (PLANTS / "protein.plant").read_text().replace("63400 * V^0.6", "63400 * V^0.6 - 10")
    assert str(errors_of(text)[0]) == (
        "<plant>:29:47: the cost of fermenter.reactor is not a posynomial\n"
        "  vessel reactor in m3 { cost = 63400 * V^0.6 - 10; factor = broth }\n"
        "                                              ^^^^\n"
        "  every term must be positive; this one is negative; "
        "for any formula that rises with the size, write `cost_curve`"
    )


CASES = [
    (tiny(time="1,5"), 5, "`1.5` for a decimal"),
    (tiny().replace("6000 kg", "40,000 kg"), 2, "`40000` for thousands"),
    (tiny(time="24 000"), 5, "`24000` for thousands"),
    (tiny(factor="{ a: 1,5 }"), 4, "comma"),
    (tiny(vessel="size = [1,000, 2,500]"), 4, "comma"),
    (tiny(vessel="size = 0.1...6"), 4, "two dots"),
    (tiny(vessel="size = 250-2500"), 4, "two dots"),
    (tiny(vessel="size = 250 to 2500"), 4, "two dots"),
    (tiny(vessel="size = [400 630]"), 4, "commas between"),
    (tiny(time="1 h 30 min"), 5, "`1 h + 30 min`"),
    (tiny(time="1/2 h"), 5, "`(1/2) h`"),
    (tiny(factor="{ a: no }"), 4, "write `none`"),
    (tiny(stage="out of phase = 2"), 6, "write `out_of_phase`"),
    (TWO.replace("time = 10", "vessel w in L {\n    factor = { a: 1\n  }"), 6, "`{` is not closed"),
    (tiny(cost="0·6 * V"), 4, "two ways"),
    (tiny(cost="$250 * V"), 4, "currency sign"),
    (tiny().replace("time =", "time"), 5, "`=` is missing after `time`"),
    (TWO.replace("\n}\n", "\n\n"), 3, "`{` is not closed"),
    (tiny().replace("stage s {", "stage s"), 3, "`{` is missing"),
    (tiny(top="}"), 8, "closes nothing"),
    (tiny(time="(1 + 2"), 5, "`(` is not closed"),
    (tiny(time="12.5 B/R"), 5, "write `* B/R`"),
    (tiny(time="2 (1 + B)"), 5, "write `*`"),
    (tiny(stage="out_of_phas = 2"), 6, "did you mean `out_of_phase`"),
    (tiny(stage="TIME = 2"), 6, "given twice"),
    (tiny(top="product A { demand = 1 }"), 8, "declared twice"),
    (tiny(top="stages x { time = 1 }"), 8, "did you mean `stage`"),
    (tiny(time="2 huors"), 5, "did you mean `hours`"),
    (tiny(time="2 L"), 5, "must be in h"),
    (tiny(factor="2 kg/kg"), 4, "must be in L/kg"),
    (tiny(cost="2 h * V"), 4, "must come out as money"),
    (tiny().replace("6000 kg", "6 ton"), 2, "1000 kg"),
    (tiny().replace("6000 kg", "6 mt"), 2, "ambiguous"),
    (tiny().replace("6000 kg", "6000 kg/year"), 2, "within the horizon"),
    (tiny(factor="2 gal/kg"), 4, "3.785"),
    (tiny(stage="skip = b"), 6, "no product `b`"),
    (tiny(top="product b { demand = 1 }", time="{ a: 1 }"), 5, "no entry for b"),
    (tiny(vessel="size = 9..1"), 4, "reversed"),
    (tiny(vessel="size = 1 m3..5000"), 4, "only the lower end"),
    (tiny(stage="in_phase = 1.5"), 6, "whole number"),
    (tiny(stage="in_phase = 1.."), 6, "closed range"),
    (tiny(top=TANK % ""), 8, "last stage"),
    (TWO + (TANK % "").replace("after s", "after ss"), 9, "did you mean `s`"),
    (TWO + TANK % "holds = mux", 9, "did you mean `max`"),
    (TWO + TANK % "max_ratio = 0.5", 9, "1 or more"),
    (tiny(top="let x = y + 1\nlet y = 2 * x"), 8, "cycle"),
    (tiny(top="law f(x) = f(x)", cost="f(V)"), 8, "cycle"),
    (tiny(top="let steel = 3", cost="stel * V"), 4, "did you mean `steel`"),
    (tiny(time="1 / (2 - 2)"), 5, "division by zero"),
    (tiny(cost="{ a: 1 } * V"), 4, "tables belong"),
    (tiny(cost="B"), 4, "cannot depend on B"),
    (tiny(time="1 + B / R"), 5, "no rate item"),
    (tiny(stage="rate r in m2 { cost = R }; rate q in m2 { cost = R }"), 6, "at most one"),
    (tiny().replace("1000 h", "1000 h; service_level = 1"), 1, "below 1"),
    (tiny().replace("horizon = 1000 h", ""), 1, "no `horizon`"),
    ("# nothing\n", 1, "empty"),
    # Posynomials that the model cannot honour.
    (tiny(cost="V + 1 / V"), 4, "falls as the size grows"),
    (tiny(time="R", stage="rate r in m2 { cost = R }"), 5, "rises with R"),
    (tiny(stage="rate r in m2 { cost = R }"), 6, "size = 1.."),
    (tiny(time="1 + B / R", stage="rate r in m2 { cost = 5 }"), 6, "size = ..100"),
    (tiny(stage="vessel w in L { cost = V; factor = none }"), 6, "size = 100.."),
    (tiny(cost="100"), 2, "batch = ..1000 kg"),
    (tiny(time="0.1 * B"), 2, "batch = 10.. kg"),
    # Limits.
    (tiny(cost="9^9^9^9"), 4, "too large"),
    (tiny(cost="1e999999999 * V"), 4, "too large"),
    (tiny(cost="(1 + V)^100000"), 4, "limit of 100 terms"),
    (tiny(cost="V^100000"), 4, "limit of 20"),
    (tiny(cost="(" * 5000 + "V" + ")" * 5000), 4, "limit of 50"),
    (tiny(cost="-" * 5000 + "V"), 4, "limit of 150"),
    (tiny(cost="+".join("V" * 20000)), 4, "limit of 20,000"),
    (tiny(stage="in_phase = 1..1e9"), 6, "limit of 1000"),
    (tiny(top="".join(f"stage x{k} {{ time = 1 }}; " for k in range(300))), 8, "limit of 200"),
    (
        tiny(
            cost="f40(V)",
            top="law f0(x) = x"
            + "".join(f"; law f{k + 1}(x) = f{k}(x) + f{k}(x)" for k in range(40)),
        ),
        8,
        "steps",
    ),
    (tiny() + "#" * 1_000_000, 1, "1,000,000 bytes"),
]


@pytest.mark.parametrize(("text", "line", "words"), CASES, ids=[case[2] for case in CASES])
def test_the_cause_and_its_place(text, line, words):
    error = errors_of(text)[0]
    assert (error.line, words in f"{error.message} {error.hint}") == (line, True), str(error)


def test_all_faults_at_once():
    meaning = tiny(cost="V - 1", factor="2 h", time="x", stage="colour = 3")
    assert [error.line for error in errors_of(meaning)] == [4, 4, 5, 6]
    syntax = tiny(cost="$2", time="1,5", stage="in_phase 3", top="let = 2")
    assert [error.line for error in errors_of(syntax)] == [4, 5, 6, 8]
    both = tiny(cost="x * V - 1", time="1,5", stage="colour = 3", top="let x = $2")
    assert [error.line for error in errors_of(both)] == [5, 6, 8]  # x is not called undefined


@pytest.mark.parametrize("parts", [{"cost": "63.000 * V"}, {"vessel": "size = [1, 2, 3 m3]"}])
def test_a_likely_slip_that_has_a_meaning_is_a_warning(parts):
    assert [warning.line for warning in loads(tiny(**parts)).warnings] == [4]


def test_one_place_keeps_each_of_its_warnings_once():
    faults, span = Faults(), Span(Source("p", "text"), 0, 4)
    for message in ("first", "second", "first"):
        faults.warn(span, message)
    assert [warning.message for warning in faults.warnings] == ["first", "second"]


def test_a_mistyped_override():
    assert errors_of(tiny(), horizn=5)[0].hint == "did you mean `horizon`?"
    assert "comma" in errors_of(tiny(), horizon="6,000")[0].message


def test_files_that_are_no_plant(tmp_path):
    (tmp_path / "image.plant").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01\x02")
    for name, words in (("image.plant", "binary"), (".", "folder"), ("imag.plant", "did you mean")):
        with pytest.raises(PlantError, match=words):
            load(tmp_path / name)


def test_an_unused_stage_is_a_warning():
    plant = loads(
        tiny(top="stage t { skip = a; time = 1; vessel v in L { cost = V; factor = 1 } }")
    )
    assert [(w.severity, w.line) for w in plant.warnings] == [("warning", 8)]
