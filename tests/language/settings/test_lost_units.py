"""`--set` with no unit, in the place of a value that had one."""

import re

import pytest

from mbpd_dsl import PlantError, load, loads
from tests.support.plants import tiny

NAMES = "let base = 300 t; let n = 2; law tonnes(q) = q t; law twice(q) = 2 * q"
KEYS = {
    "demand": tiny().replace("6000 kg", "x"),
    "horizon": tiny().replace("1000 h", "x"),
    "batch": tiny(product="batch = x"),
    "least batch": tiny(product="batch = x..6 t"),
    "size": tiny(vessel="size = x"),
    "size in m3": tiny(vessel="size = x").replace("in L", "in m3"),
    "factor": tiny(factor="x"),
    "time": tiny(time="x", top="product b { demand = 1 }"),
    "pace": tiny(time="1 + B / x"),
    "through": tiny(time="twice(y)", top="let y = x + 1 h"),
}


def plant(key, old):
    return f"{KEYS[key]}\n{NAMES}\nlet x = {old}"


def offered(warning):
    return dict(re.findall(r'write "(.*?)=(.*)" to keep', warning.hint))


@pytest.mark.parametrize(
    ("key", "old", "new", "unit", "figure", "meant"),
    [
        ("demand", "300 t", "330", "t", "330 kg", "330000 kg"),
        ("demand", "0 t", "330", "t", "330 kg", "330000 kg"),
        ("demand", "twice(base)", "300 + 30", "t", "330 kg", "330000 kg"),
        ("demand", "tonnes(3)", "10^2", "t", "100 kg", "100000 kg"),
        ("demand", "10^2 tonnes", "1/2", "t", "0.5 kg", "500 kg"),
        ("demand", "base", "n", "t", "2 kg", "2000 kg"),
        ("demand", "base", "base - 30", "t", "299970 kg", "270000 kg"),
        ("demand", "base", "n * (base + 1)", "t", "600002 kg", "602000 kg"),
        ("horizon", "250 d", "300", "d", "300 h", "7200 h"),
        ("batch", "..2 t", "..3", "t", "..3 kg", "..3000 kg"),
        ("least batch", "500 kg", "2", "kg", "2000..6000 kg", "2 kg"),
        ("size", "1..6 m3", "2..2*4", "m3", "2..8 L", "2000..8000 L"),
        ("size", "1.. m3", "2..", "m3", "2.. L", "2000.. L"),
        ("size", "[1, 2] m3", "[3, 4]", "m3", "[3, 4] L", "[3000, 4000] L"),
        ("size", "[1 m3, 2 m3]", "[3 m3, 4]", "m3", "[4, 3000] L", "[3000, 4000] L"),
        ("size in m3", "3 L", "4", "L", "4 m3", "0.004 m3"),
        ("factor", "2 m3/kg", "3", "m3/kg", "3 L/kg", "3000 L/kg"),
        ("time", "{ a: 60, b: 90 } min", "30", "min", "30 h for a", "0.5 h"),
        ("time", "60 min", '{ "a": 1 h, b: 30 }', "min", "30 h for b", "{ a: 1, b: 0.5 }"),
        ("pace", "2 t/h", "4", "t/h", "(1 + 0.25 * B^1) h", "4000 kg/h"),
        ("through", "30 min", "60", "min", "122 h", "1 h"),
    ],
)
def test_the_warning_and_its_hint(key, old, new, unit, figure, meant):
    text = plant(key, old)
    (warning,) = loads(text, {"x": new}).warnings
    assert f"gives x in {unit}," in warning.message
    assert warning.message.endswith(f"is now {figure}")
    mended = loads(text, offered(warning))
    assert (mended, mended.warnings) == (loads(text, {"x": meant}), ())


@pytest.mark.parametrize(
    ("key", "old", "new"),
    [
        ("time", "1 h + 30 min", "2"),
        ("time", "1 + 30 min", "2"),
        ("time", "{ a: 1 h, b: 30 min }", "{ a: 1 h, b: 45 }"),
        ("time", "1 h + B / (2 t/h)", "3"),
        ("time", "30 min", "20 + 0.1 * B"),
        ("size", "500 L..6 m3", "1..5"),
        ("demand", "3 kt", "4"),
    ],
)
def test_no_one_unit_is_offered_where_none_is_sure(key, old, new):
    (warning,) = loads(plant(key, old), {"x": new}).warnings
    assert warning.hint == "give each term of the new value the unit that you mean"


@pytest.mark.parametrize(
    ("key", "old", "new"),
    [
        ("horizon", "6000 h", "7000"),
        ("horizon", "6000 hours", "7000"),
        ("size", "500..6000 L", "600..7000"),
        ("size", "0 L..6000 dm3", "[600, 700]"),
        ("size", "500.. L", "600.."),
        ("size", "1..6 m3", "2..7 m3"),
        ("factor", "2 m3/t", "3"),
        ("pace", "50 kg/h", "60"),
        ("demand", "300", "330"),
        ("demand", "300 t", "2 * base"),
        ("demand", "300 t", "tonnes(330)"),
        ("batch", "1..2 t", "0..3 t"),
        ("time", "{ a: 1 h, b: 30 min }", "{ a: 2, b: 45 min }"),
    ],
)
def test_no_warning_where_no_unit_is_lost(key, old, new):
    assert loads(plant(key, old), {"x": new}).warnings == ()


@pytest.mark.parametrize(
    ("settings", "blamed"),
    [
        ({"A.demand": 330}, ["A.demand"]),
        ({"a.demand": 330, "horizon": 300, "r": 60}, ["a.demand", "horizon"]),
        ({"a.demand": 330, "base": 1}, ["a.demand"]),
        ({"a.demand": "2 * base", "base": 330}, ["base"]),
        ({"a.demand": "2 * n", "n": "3 t"}, []),
        ({"m": 300, "r": 60}, []),
    ],
)
def test_keys_and_several_settings(settings, blamed):
    text = tiny(time="m / r", top=f"{NAMES}; let m = 200 kg; let r = 50 kg/h")
    text = text.replace("6000 kg", "base").replace("1000 h", "250 d")
    if "r" in settings:
        settings = {"m": 300, **settings}
    warnings = loads(text, settings).warnings
    assert [warning.file for warning in warnings] == [f"--set {name}" for name in blamed]
    for warning in warnings:
        settings = settings | offered(warning)
    assert loads(text, settings).warnings == ()


def test_a_row_of_a_spreadsheet(tmp_path):
    (tmp_path / "t.csv").write_text(",a,b\nOld,60,90\nNew,30,120\n")
    path = tmp_path / "p.plant"
    path.write_text(plant("time", 'row("t.csv", "Old") min'))
    (warning,) = load(path, {"x": 'row("t.csv", "New")'}).warnings
    assert load(path, offered(warning)) == load(path, {"x": "{ a: 0.5, b: 2 }"})


@pytest.mark.parametrize("old", ["x + 1 t", "-" * 3000 + "1 t", "gone * 1 t", "1e999 t", "1 t, 2"])
def test_an_old_value_that_cannot_be_read(old):
    (warning,) = loads(plant("demand", old), {"x": 5}).warnings
    assert warning.message.endswith("the demand of a is now 5 kg")


def test_a_refusal_names_the_setting_that_lost_its_unit():
    text = tiny(time="1 h + 4 L/kg * B / x", top="let x = 200 L/h")
    with pytest.raises(PlantError) as refusal:
        loads(text, overrides={"x": 250})
    (blame,) = (each for each in refusal.value.diagnostics if each.file == "--set x")
    assert "the file gives x in L/h" in blame.message
    assert loads(text, overrides=offered(blame)).warnings == ()


def test_a_setting_is_not_blamed_for_a_fault_of_the_file():
    with pytest.raises(PlantError) as refusal:
        loads(tiny(time="x + unknown", top="let x = 20 min"), overrides={"x": 25})
    assert "--set" not in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "offer", "litres"),
    [
        ("1, 3 m3", "1, 5", "1, 5 m3", (1000, 5000)),
        ("1, 3 m3", "5", "5 m3", (5000,)),
        ("3 m3", "1, 5", "1, 5 m3", (1000, 5000)),
        ("[1, 3] m3", "1, 5", "1, 5 m3", (1000, 5000)),
        ("1 m3, 3 m3", "2 m3, 5", "2 m3, 5 m3", (2000, 5000)),
    ],
)
@pytest.mark.parametrize("name", ["s.v.owned", "x"])
def test_a_list_without_brackets(name, old, new, offer, litres):
    text = tiny(vessel=f"owned = {'x' if name == 'x' else old}", top=f"let x = {old}")
    (warning,) = loads(text, {name: new}).warnings
    assert offered(warning) == {name: offer}
    mended = loads(text, offered(warning))
    assert (mended.stages[0].vessels[0].owned, mended.warnings) == (litres, ())


def test_a_setting_that_names_itself():
    with pytest.raises(PlantError, match="cycle"):
        loads(tiny(top="let x = 20 min"), {"x": "x"})


def in_euros(**parts):
    return tiny(**parts).replace("1000 h", "1000 h; currency = EUR")


@pytest.mark.parametrize(
    ("old", "new", "offer"),
    [
        ("1500 EUR/t", "1600 EUR", "1600 EUR/t"),
        ("1500 EUR/t", "1.6 kEUR", "1.6 kEUR/t"),
        ("1.5 kEUR/t", "1600 €", "1600 €/t"),
        ("1500 EUR/t", "1600", "1600 EUR/t"),
        ("1500 EUR/t", "1500 EUR/t + 100 EUR", "1500 EUR/t + 100 EUR/t"),
        ("0.001 kEUR", "0.001 kEUR + 0.0006", "0.001 kEUR + 0.0006 kEUR"),
    ],
)
def test_money_that_loses_a_part_of_its_unit(old, new, offer):
    text = in_euros(product=f"price = {old}")
    (warning,) = loads(text, {"a.price": new}).warnings
    assert offered(warning) == {"a.price": offer}
    mended = loads(text, offered(warning))
    assert (mended.products[0].price, mended.warnings) == (pytest.approx(1.6), ())


@pytest.mark.parametrize(
    ("key", "old", "new"),
    [
        ("product", "price = 1.5 kEUR", "1600 EUR"),
        ("product", "price = 1.5 kEUR/kg", "1600 EUR"),
        ("stage", "batch_cost = 2 kEUR + 30 EUR/t * B", "3 kEUR + 40 EUR/t * B"),
        ("stage", "batch_cost = 2 kEUR + 30 EUR/t * B", "500 EUR"),
        ("stage", "batch_cost = 2 kEUR", "500 EUR + 2 EUR * B"),
    ],
)
def test_money_that_loses_nothing(key, old, new):
    name = "a.price" if key == "product" else "s.batch_cost"
    assert loads(in_euros(**{key: old}), {name: new}).warnings == ()
