"""Which keys and names a file of equipment may have."""

import json
from pathlib import Path

import pytest
from pyomo.environ import Var

from mbpd_dsl import InputError, compile, evaluate, load, loads, sweep
from mbpd_dsl.analysis.equipment import read_equipment
from tests.by_hand.decisions import chosen, either
from tests.support.plants import ROOT, exact
from tests.support.scip import exported, run_script

TEXT = """plant p { horizon = 3000 h }
product resin { demand = 300 t }
stage reaction { vessel reactor in m3 { cost = V; factor = 4 L/kg }; time = 10 h }
tank after reaction in m3 { cost = V; factor = 1 L/kg; required = yes }
stage drying { vessel dryer in m3 { cost = V; factor = 1 L/kg }; time = 1 h }
"""
PLANT = loads(TEXT)
TYPED = {
    "stages": {
        "reaction": {"sizes": {"reactor": 500}, "bought": {"reactor": 1}},
        "drying": {"sizes": {"dryer": 1}, "reused": {"dryer": []}},
    },
    "tanks": {"reaction": 900},
    "reused_tanks": {"reaction": 1},
    "units": {"stages": {"reaction": {"reactor": "L"}}, "tanks": {"reaction": "L"}},
    "products": {"resin": {"hours": 1, "batch": {"drying": 1}}},
}


def paths(data):
    for key, value in data.items():
        yield (key,)
        yield from ((key, *path) for path in paths(value)) if isinstance(value, dict) else ()


def mistyped(data, path):
    key, *rest = path
    others = {k: v for k, v in data.items() if k != key}
    return others | ({key: mistyped(data[key], rest)} if rest else {key[:-1]: data[key]})


@pytest.fixture(scope="module")
def result():
    return exact(PLANT)


def test_the_units_that_are_typed_count():
    assert evaluate(PLANT, TYPED).hours_needed == pytest.approx(24_000)


def test_overrides_that_are_typed_are_not_passed_over():
    typed = TYPED | {"overrides": {"resin.demand": "30 t"}}
    with pytest.raises(InputError, match=r"overrides: .* --set"):
        evaluate(PLANT, typed)
    assert evaluate(loads(TEXT, typed["overrides"]), typed).hours_needed == pytest.approx(2400)


@pytest.mark.parametrize("more", [{}, {"format": 1}])
@pytest.mark.parametrize("path", list(paths(TYPED)), ids=".".join)
def test_every_mistyped_key_and_name_is_refused(path, more):
    with pytest.raises(InputError, match=f"'{path[-1][:-1]}'; did you mean .*`{path[-1]}`"):
        evaluate(PLANT, mistyped(TYPED, path) | more)


def test_a_key_like_no_other_is_refused():
    with pytest.raises(InputError, match="no key 'zzz'; choose from stages, tanks"):
        evaluate(PLANT, TYPED | {"zzz": 1})


@pytest.mark.parametrize("path", [("tanks",), *paths({"units": TYPED["units"]})], ids=".".join)
def test_a_slip_in_editing_a_result_is_refused(result, path):
    with pytest.raises(InputError, match=f"`{path[-1]}`"):
        evaluate(PLANT, mistyped(result.to_plain(), path))


def test_a_result_of_a_later_release_opens(result):
    data = result.to_plain() | {"chance": 1, "tank_plan": {}}
    for part in (data["units"], data["stages"]["drying"], data["products"]["resin"]):
        part["options"] = {}
    assert evaluate(PLANT, data).cost == pytest.approx(result.cost)


def test_an_answer_outlives_a_product(result):
    plant = loads(TEXT.replace("resin", "glue"))
    assert evaluate(plant, result).feasible and evaluate(plant, result.design).feasible


def test_every_key_that_is_written_is_known(result):
    for answer in (result, evaluate(PLANT, result)):
        data = json.loads(answer.to_json())
        del data["format"]
        assert evaluate(PLANT, data).feasible


@pytest.mark.parametrize("name", ["campaigns", "costs", "decisions"])
def test_every_design_that_the_product_writes_can_be_rated(name):
    """A module's `decode`, an exported script, an alternative and a point of a sweep."""
    plant = load(ROOT / "tests/frozen" / f"{name}.plant")
    result = exact(plant, alternatives=1)
    module = run_script(compile(plant).source)
    swept = sweep(plant, {"horizon": [plant.horizon]}, method="exact", jobs=1)
    script = run_script(exported(plant))
    for variable in script.model.component_data_objects(Var):
        variable.set_value(variable.ub or 0, skip_validation=True)
    for design in (
        module.decode(module.UPPER),
        {"plant": script.PLANT, **script.read_design(script.model)},
        *json.loads(result.to_json())["alternatives"],
        *json.loads(swept.to_json())["points"],
    ):
        stages, *_ = read_equipment(plant, json.dumps(design), "design")
        for j, given in design["stages"].items():
            assert stages[j].sizes == given["sizes"]


@pytest.mark.parametrize(
    "file", sorted((ROOT / "tests/frozen").glob("*.json")), ids=lambda f: f.stem
)
def test_a_frozen_result_opens(file: Path):
    overrides = json.loads(file.read_text()).get("overrides")
    assert evaluate(load(file.with_suffix(".plant"), overrides), file).feasible


@pytest.mark.parametrize(
    ("text", "units", "more", "words"),
    [
        (either(), {}, {}, "option is missing; choose from steel, bag"),
        (either(), {"option": "bags"}, {}, "did you mean `bag`"),
        (chosen(), {}, {"choices": {"d": 1}}, "no choice 'd'"),
        (chosen(), {}, {"choices": {"c": 0}}, "choices.c must be from"),
        (chosen(), {}, {"choice": {"c": 1}}, "did you mean `choices`"),
    ],
)
def test_a_bad_option_or_choice(rate_files, text, units, more, words):
    outcome = rate_files(text, {"sizes": {"v": 100}} | units, **more)
    assert outcome.status == 2
    assert words in outcome.err
