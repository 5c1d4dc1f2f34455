import pytest

from mbpd_dsl import loads
from tests.support.plants import errors_of, tiny

LETS = "let low = 30 %; let high = 85 %; let stirred = 30..85 %; let bare = 30..85"


def vessel(fill):
    return tiny(vessel=f"fill = {fill}", top=LETS)


def tank(fill):
    second = "stage u { vessel v in L { cost = V; factor = 1 }; time = 1 }"
    return tiny(top=f"{second}\ntank after s in L {{ cost = V; factor = 1; fill = {fill} }}")


@pytest.mark.parametrize(
    ("written", "fill"),
    [
        *(
            (same, (0.3, 0.85))
            for same in (
                *("30..85 %", "30 %..85 %", "30%..85％", "0.3..0.85", "30 %..0.85", "(30..85) %"),
                *("stirred", "bare %", "low..high", "low..85 %", "30 %..high", "(1 - 70 %)..85 %"),
            )
        ),
        *((same, (0, 0.85)) for same in ("..85%", "85 %", "0.85", "0..85 %", "high")),
        *((same, (0.3, 1)) for same in ("30.. %", "30 %..", "0.3..", "30..100 %")),
        ("low / 2..85 %", (0.15, 0.85)),
        ("80..80 %", (0.8, 0.8)),
        ("1", (0, 1)),
    ],
)
def test_a_vessel(written, fill):
    plant = loads(vessel(written))
    assert (plant.stages[0].vessels[0].fill, plant.warnings) == (fill, ())


@pytest.mark.parametrize("written", ["85 %", "..85 %", "0..85 %"])
def test_a_tank(written):
    assert loads(tank(written)).stages[0].tank.fill == (0, 0.85)


@pytest.mark.parametrize(
    ("text", "message", "hint"),
    [
        (vessel("85"), "within 0..100 %", "write `85 %`"),
        (vessel("30..85"), "within 0..100 %", "write `30..85 %`"),
        (vessel("20 %..75"), "within 0..100 %", "write `20..75 %`"),
        (vessel("40.."), "within 0..100 %", "write `40.. %`"),
        (vessel("30..120 %"), "within 0..100 %", "`30..85 %`"),
        (vessel("85..30 %"), "reversed", "`30..85 %`"),
        (vessel("0"), "above 0", "leave the key out"),
        (vessel("-0.1..0.8"), "negative", "below 0"),
        (vessel("30-85 %"), "has a range", "`30..85 %`"),
        (vessel("30 % - 85 %"), "has a range", "`30 %..85 %`"),
        (vessel("30 % to 85 %"), "an operator is missing", "`..` for `to`"),
        (vessel("none"), "cannot be `none`", "give a number"),
        (vessel("100..500 L"), "takes plain numbers", "comes out in m3"),
        (vessel("[30, 85] %"), "not a list", "`30..85 %`"),
        (vessel("30 %, 85 %"), "not a list", "`30..85 %`"),
        (vessel("{ a: 85 } %"), "the same for all products", "`30..85 %`"),
        (vessel('row("f.csv", "Fill") %'), "the same for all products", "`30..85 %`"),
        (tank("30..85 %"), "only have an upper end", "write `85 %`"),
    ],
)
def test_a_bad_fill(text, message, hint):
    (error,) = errors_of(text)
    assert message in error.message
    assert hint in error.hint
    assert "fill" in text.split("\n")[error.line - 1][: error.column]


@pytest.mark.parametrize(
    ("written", "read", "meant"),
    [
        ("0.85 %", "0.85 %", "85 %"),
        ("0.3..0.85 %", "0.3..0.85 %", "30..85 %"),
        ("0.3..85 %", "0.3..85 %", "30..85 %"),
    ],
)
def test_a_fraction_with_a_percent_sign(written, read, meant):
    (warning,) = loads(vessel(written)).warnings
    assert warning.message == f"the fill of s.v is read as {read}"
    assert f"`{meant}`" in warning.hint
