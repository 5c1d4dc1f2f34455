"""`--set` and `--vary` on campaigns, fills and percentages."""

import pytest

from mbpd_dsl import load, loads
from mbpd_dsl.errors import InputError
from mbpd_dsl.study.variation import plants_at, read_variations
from tests.support.plants import errors_of, tiny

PLANT = tiny(
    vessel="fill = stirred",
    factor="1.7 / yield",
    top="product b { demand = 1; changeover = 6 }\nlet stirred = 30..85 %; let yield = 85 %",
).replace("1000 h", "8760 h * 90 %; changeover = 2 d")


def vessel(plant):
    return plant.stages[0].vessels[0]


def test_the_keys_of_campaigns():
    plant = loads(PLANT, {"batches": "whole", "changeover": "1 d", "B.campaigns": 3})
    assert (plant.batches, plant.warnings) == ("whole", ())
    assert [(p.changeover, p.campaigns) for p in plant.products] == [(24, 1), (6, 3)]
    plant = loads(PLANT, {"a.changeover": "30 min", "b.changeover": 0})
    assert [p.changeover for p in plant.products] == [0.5, 0]


@pytest.mark.parametrize(
    ("value", "fill"),
    [("40..90%", (0.4, 0.9)), ("70 %", (0, 0.7)), ("20.. %", (0.2, 1)), (0.9, (0, 0.9))],
)
def test_a_let_that_is_a_fill(value, fill):
    plant = loads(PLANT, {"stirred": value})
    assert (vessel(plant).fill, plant.warnings) == (fill, ())


@pytest.mark.parametrize("name", ["changeover", "a.changeover"])
def test_a_changeover_that_loses_its_unit(name):
    warning = next(w for w in loads(PLANT, {name: 3}).warnings if w.file == f"--set {name}")
    assert warning.message.endswith("is now 3 h")
    assert warning.hint == f'write "{name}=3 d" to keep that unit'


@pytest.mark.parametrize(
    "settings", [{"yield": "90%"}, {"yield": 0.9}, {"yield": 1}, {"horizon": 7000}]
)
def test_no_percent_sign_is_lost(settings):
    assert loads(PLANT, settings).warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "words", "mend"),
    [
        ("85 %", "90", "in %, but 90 is 9000 %", "`90 %`"),
        ("2 %", "0.5", "in %, but 0.5 is 50 %", "`0.5 %`"),
        ("{ a: 85 } %", "{ a: 90 }", "in %, but 90 is 9000 %", "`{ a: 90 } %`"),
        ("85", "90%", "as 85, without %, but 90 % is 0.9", "`90`"),
    ],
)
def test_a_percent_sign_that_is_lost_or_added(old, new, words, mend):
    (warning,) = loads(tiny(factor="2 / x", top=f"let x = {old}"), {"x": new}).warnings
    assert warning.message == f"the file gives x {words}"
    assert mend in warning.hint


def test_a_percentage_does_not_scale_the_old_value():
    text = tiny(top="let base = 6 t").replace("6000 kg", "base")
    for name in ("a.demand", "base"):
        (error,) = errors_of(text, **{name: "110%"})
        assert error.message == "the demand of a cannot be a percentage alone"


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("fill", "choose from s.v.fill"),
        ("s.v.fil", "did you mean `s.v.fill`?"),
        ("s.v.colour", "choose from s.v.cost, s.v.factor, s.v.size, s.v.fill"),
        ("currency", "set a `let`, such as stirred, or a key: KEY, PRODUCT.KEY, STAGE.KEY"),
    ],
)
def test_what_can_be_set(name, hint):
    (error,) = errors_of(PLANT, **{name: "80 %"})
    assert error.hint.startswith(hint)


def test_the_words_are_not_reserved():
    text = """plant batches { horizon = 100 * batches }
    product whole { demand = campaigns }
    product continuous { demand = 1 }
    stage fill { vessel fill in L { cost = V; factor = fill }; time = changeover }
    stage whole { skip = whole; time = 1 }
    let batches = 10; let campaigns = 50; let changeover = 2; let fill = 3"""
    plant = loads(text, {"batches": 20, "changeover": 4, "fill": 85, "whole.demand": 60})
    product, stage = plant.products[0], plant.stages[0]
    assert (plant.horizon, plant.batches, plant.warnings) == (2000, "continuous", ())
    assert (product.demand, product.changeover, product.campaigns) == (60, 0, 1)
    assert (stage.time[0], plant.stages[1].used_by) == (((4, 0, 0),), (False, True))
    assert (vessel(plant).factor, vessel(plant).fill) == ((85, 85), (0, 1))


@pytest.fixture
def base(tmp_path):
    (tmp_path / "p.plant").write_text(PLANT)
    return load(tmp_path / "p.plant")


@pytest.mark.parametrize(
    ("vary", "read", "figures"),
    [
        ("service_level=90%..99％", lambda p: p.service_level, [0.9, 0.945, 0.99]),
        ("stirred=70..90 %", lambda p: vessel(p).fill.greatest, [0.7, 0.8, 0.9]),
        ("changeover=0..2 d", lambda p: p.products[0].changeover, [0, 24, 48]),
        ("a.campaigns=1..5", lambda p: p.products[0].campaigns, [1, 3, 5]),
    ],
)
def test_a_sweep(base, vary, read, figures):
    assert list(map(read, plants_at(base, read_variations(vary, 3)))) == figures


def test_campaigns_are_swept_over_whole_numbers(base):
    with pytest.raises(InputError, match=r"(?s)to 1\.375,.*a whole number.*\n--steps 4 takes each"):
        plants_at(base, read_variations("a.campaigns=1..4"))


def test_no_steps_are_offered_for_a_range_that_starts_under_a_count(base):
    with pytest.raises(InputError, match="a whole number") as caught:
        plants_at(base, read_variations("a.campaigns=0..3"))
    assert "--steps" not in str(caught.value)
