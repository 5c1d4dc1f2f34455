"""Imports point one way, wherever in a module they stand."""

import ast
from functools import cache
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support.plants import ROOT


@cache
def import_graph(package):
    """What each module imports by name: at its top, in a function, or only for its types."""
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in paths}

    def imported(name):
        for node in ast.walk(ast.parse(paths[name].read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                above = name.split(".")[: -node.level]
                home = ".".join(filter(None, [*above, node.module]))
                parts = (f"{home}.{alias.name}" for alias in node.names)
                yield from (part if part in modules else home for part in parts)

    return {name.removesuffix(".__init__"): modules & set(imported(name)) for name in paths}


def test_the_package_has_no_import_circle():
    TopologicalSorter(import_graph(ROOT / "mbpd_dsl")).prepare()


LAYERS = """version errors common model program language compiler search exact analysis export
optimizer study reports api cli __main__""".split()


def test_each_layer_imports_only_from_those_below_it():
    def layer(name):
        return LAYERS.index(name.split(".")[1])

    graph = import_graph(ROOT / "mbpd_dsl")
    pairs = [(a, b) for a in graph for b in graph[a] if "mbpd_dsl" not in (a, b)]
    assert [(a, b) for a, b in pairs if layer(b) > layer(a)] == []


@pytest.mark.parametrize("back", ["import p.a", "from p import a", "from .a import x"])
def test_a_circle_through_a_function_is_found(tmp_path, back):
    package = tmp_path / "p"
    package.mkdir()
    (package / "a.py").write_text("from p.b import f")
    (package / "b.py").write_text(f"def f():\n    {back}")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(package)).prepare()


@pytest.mark.parametrize(
    ("room", "strangers"),
    [
        ("exact", ("model", "program.rules", "program.designs", "analysis", "compiler")),
        ("export", ("compiler", "program.rules.")),
        ("compiler", ("program",)),
        ("analysis.schedule", ("program", "analysis")),
    ],
)
def test_each_room_keeps_to_its_own(room, strangers):
    graph = import_graph(ROOT / "mbpd_dsl")
    own = [name for name in graph if name.startswith(f"mbpd_dsl.{room}")]
    imported = {each.removeprefix("mbpd_dsl.") for name in own for each in graph[name]}
    assert own and not [each for each in imported if each.startswith(strangers)]
