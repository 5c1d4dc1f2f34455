"""The public API: what was released stays, is typed, and cannot be shadowed."""

import inspect
import subprocess
import sys
import typing

import pytest

import mbpd_dsl
from tests.support.plants import ENVIRONMENT, KOCIS

RELEASED = {
    "check_design": "plant design",
    "compare": "plant runs methods seed settings time_limit polish reference proof_time_limit "
    "output jobs scheduler progress warn",
    "compile": "plant",
    "evaluate": "plant design",
    "export": "plant format path",
    "load": "path overrides",
    "loads": "text overrides folder",
    "optimize": "plant method seed settings time_limit gap alternatives polish progress jobs",
    "report": "plant result path",
    "sweep": "plant vary steps method seed settings time_limit gap polish output jobs scheduler "
    "progress warn",
}
CLASSES = "Design Evaluator InputError Plant PlantError Rating Result SearchSettings Study Sweep"


def test_the_public_names_stay():
    assert {*RELEASED, *CLASSES.split(), "__version__"} <= set(mbpd_dsl.__all__)
    assert all(inspect.isclass(getattr(mbpd_dsl, name)) for name in CLASSES.split())


@pytest.mark.parametrize("name", RELEASED)
def test_each_function_keeps_its_arguments_and_types_them(name):
    function, released = getattr(mbpd_dsl, name), RELEASED[name].split()
    arguments = list(inspect.signature(function).parameters)
    assert arguments[: len(released)] == released
    assert set(typing.get_type_hints(function)) == {*arguments, "return"}


def test_no_submodule_takes_the_place_of_a_function():
    script = """
import importlib, inspect, pkgutil, sys, mbpd_dsl
for module in pkgutil.walk_packages(mbpd_dsl.__path__, "mbpd_dsl."):
    importlib.import_module(module.name)
from mbpd_dsl import *
print([name for name in mbpd_dsl.__all__ if inspect.ismodule(globals()[name])])
print(export is mbpd_dsl.api.export, "pandas" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, capture_output=True)
    assert run.stdout.split() == [b"[]", b"True", b"False"], run.stderr


@pytest.mark.parametrize("name", ["compare", "compile", "export", "optimize"])
def test_a_file_name_is_no_plant(name):
    with pytest.raises(mbpd_dsl.InputError, match=r"mbpd_dsl\.load"):
        getattr(mbpd_dsl, name)(str(KOCIS))


def test_other_slips_of_type():
    plant = mbpd_dsl.load(KOCIS)
    result = mbpd_dsl.optimize(plant, method="exact")
    for slip in (
        lambda: mbpd_dsl.check_design(plant, result),
        lambda: mbpd_dsl.Result.from_json(KOCIS),
        lambda: mbpd_dsl.load(sys.stdin),
        lambda: mbpd_dsl.report(plant, result, sys.stdout),
    ):
        with pytest.raises(mbpd_dsl.InputError, match="is of the type"):
            slip()
