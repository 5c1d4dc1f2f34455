"""Following a hint gives the figure that was meant, or another error."""

import re

import pytest

from mbpd_dsl import loads
from mbpd_dsl.errors import suggest
from tests.support.plants import errors_of, tiny

LAW = "law f(a, b, c, x) = a + b * x^c"


def hint(**parts):
    return errors_of(tiny(**parts))[0].hint


def demand(value):
    return tiny().replace("6000 kg", value)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("kt", "1 kt is 1000 t"),
        ("KT", "1 KT is 1000 t"),
        ("Gt", "1000000000 t"),
        ("Mt", "a megatonne is 1e6 t"),
        ("mT", "a megatonne is 1e6 t"),
        ("ML", "a megalitre is 1000 m3"),
        ("kilotonnes", "1000 t"),
        *((micro, "1e-06 g") for micro in ("ug", "µg", "μg", "mcg", "micrograms")),
        ("kL", "1000 L"),
        ("dL", "0.1 L"),
        ("cl", "0.01 L"),
        ("decilitres", "0.1 L"),
        ("MW", "1 MW is 1000000 W"),
        ("km³", "1 km3 is 1000000000 m3"),
        ("Mm", "write `mm` if it is millimetres"),
        ("L/ms", "1 ms is 0.001 s"),
        ("oz", "28.349523125 g"),
        *(
            (other, "convert")
            for other in ("mol", "bar", "m3h", "kgh", "hs", "Nm3", "dram", "tonns")
        ),
        *((other, "convert") for other in ("workdays", "kiloton", "km99", "e3", "_")),
    ],
)
def test_no_unit_of_another_size_is_offered(unit, size):
    found = hint(time=f"2 {unit}")
    assert size in found
    assert "did you mean" not in found


@pytest.mark.parametrize(
    ("slip", "meant"), [("kilogramm", "kilogram"), ("litrs", "litres"), ("milimeter", "millimeter")]
)
def test_a_misspelled_unit(slip, meant):
    assert hint(time=f"2 {slip}") == f"did you mean `{meant}`?"


@pytest.mark.parametrize(
    ("written", "kg"),
    [
        ("300k", 300e3),
        ("1.25 K", 1250),
        ("1.5 Mio", 1.5e6),
        ("1,250,000", 1.25e6),
        ("1,234.567", 1234.567),
        ("1.234,567", 1234.567),
        ("1 234,5", 1234.5),
        ("61500,32500", 61500.325),
    ],
)
def test_a_number_is_rewritten_with_its_own_figure(written, kg):
    (error,) = errors_of(demand(written))
    (mend,) = re.findall("`(.*?)`", error.hint)
    assert loads(demand(mend)).products[0].demand == kg


@pytest.mark.parametrize("written", ["1e3k", "(1 + 2)k", "2^3k"])
def test_no_number_is_offered_that_would_change_the_sum(written):
    assert "`" not in errors_of(demand(written))[0].hint


@pytest.mark.parametrize(
    ("key", "written", "meant"),
    [
        ("cost", "f(61500,32500,0.8,V)", "f(61500, 32500, 0.8, V)"),
        ("cost", "f(250 600, 0.8, V)", "f(250, 600, 0.8, V)"),
        ("vessel", "size = [400,630, 1000]", "size = [400, 630, 1000]"),
        ("vessel", "size = [400,630,800, 1000]", "size = [400, 630, 800, 1000]"),
    ],
)
def test_in_a_list_separate_values_are_the_first_reading(key, written, meant):
    (error,) = errors_of(tiny(**{key: written}, top=LAW))
    run, mend = (re.findall("`(.*?)`", text)[0] for text in (error.message, error.hint))
    assert "61500.32500" not in error.hint
    followed, wanted = (
        tiny(**{key: text}, top=LAW) for text in (written.replace(run, mend), meant)
    )
    assert loads(followed) == loads(wanted)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"cost": "f(61500,32500,0.8,V)", "top": LAW}, "add a space after each comma"),
        ({"vessel": "size = [1,5, 2,5]"}, "`1, 5`; else write `1.5` for a decimal"),
        ({"vessel": "size = 400,630"}, "`[400, 630]` for a catalogue"),
        ({"vessel": "size <= 600"}, "`= ..MOST`"),
        ({"vessel": "size = 1 L to 5 L"}, "`..` for `to`"),
        ({"vessel": "size = [2 L x]"}, "a comma between"),
        ({"vessel": "maxsize = 600"}, "choose from"),
        ({"product": "batch = [1, 2] t"}, "`1000..2000 kg`"),
        ({"time": "B / 2 R"}, "brackets around the whole divisor"),
        ({"time": "B / 2 (1 + 3)"}, "brackets around the whole divisor"),
        ({"time": "10 // 2"}, "`/` to divide"),
        ({"cost": "250 * V 0.6"}, "a power takes `^`"),
        ({"cost": "€250"}, '`currency = "€"`'),
        ({"time": "1 + b * B"}, "define it with `let b = ...`"),
        ({"time": "1 + B2"}, "define it"),
        ({"cost": "250 * Vr"}, "define it"),
        ({"vessel": "size = 2.. kL", "top": "let L = 9"}, "a unit follows"),
    ],
)
def test_each_reading_is_named(parts, words):
    assert words in hint(**parts)


def test_a_leading_zero_is_no_value_of_its_own():
    assert hint(vessel="size = [1,050, 2500]").startswith("write `1050` for thousands")


def test_a_service_level_in_percent():
    assert errors_of(tiny(), service_level=90)[0].hint.startswith("write `90 %` for that chance")


@pytest.mark.parametrize(
    ("word", "other"),
    [
        ("reactor2", "reactor1"),
        ("p10", "p1"),
        ("steel", "steel304"),
        ("Filter II", "Filter I"),
        ("cost_V", "cost_R"),
        ("costB", "costR"),
        ("product_c", "product_a"),
        ("paint.demand", "resin.demand"),
        ("minsize", "maxsize"),
        ("time_min", "time"),
    ],
)
def test_a_sibling_is_no_slip(word, other):
    assert suggest(word, [other]) == f"choose from {other}"


def test_slips_are_still_mended_and_ties_are_named():
    assert suggest("reactr2", ["reactor1", "reactor2"]) == "did you mean `reactor2`?"
    assert suggest("outofphase", ["in_phase", "out_of_phase"]) == "did you mean `out_of_phase`?"
    assert suggest("resins", ["resina", "resinb"]) == "did you mean `resina` or `resinb`?"


def test_a_yield_is_sent_to_the_factor():
    (error,) = errors_of(tiny(stage="yield = 85 %"))
    factor = error.hint.rpartition("factor = ")[2].rstrip("`")
    assert loads(tiny(factor=factor)).stages[0].vessels[0].factor == pytest.approx((6.4,))
