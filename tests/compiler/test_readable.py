"""A generated module reads as the plant's model, and then the search's aids."""

import ast
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from mbpd_dsl import check_design, compile, load, loads
from mbpd_dsl.common import python_text
from tests.support.plants import PLANTS, ROOT, tiny
from tests.test_imports import import_graph

MODEL, AIDS = "\n# THE MODEL\n", "\n# THE SEARCH'S AIDS\n"
RARE = {
    "one stage": tiny(),
    "no vessel": """
        plant p { horizon = 6000 }
        product a { demand = 900 }
        stage s { rate r in m2 { cost = R }; time = 1 + B / R; batch_cost = 2 + B^2 }
    """,
    "an idle product": tiny(top="product b { demand = 0; batch = ..7 }"),
    "decisions": """
        plant p { horizon = 6000; max_tanks = 1 }
        product a { demand = 9000 }
        product b { demand = 4000 }
        choose x = 1..9
        choose y for each product = 2..5
        stage s {
          out_of_phase = 1..3
          vessel v in L { cost = 70 * V^0.6; factor = 3 / y }
          time = 3 + x
        }
        stage t { vessel v in L { cost = 50 * V^0.6; factor = 2 }; time = 3 }
        tank after s in L { cost = 3 * V; factor = 3 }
        require x * y == 12
        require s.v >= 0.2 m3
    """,
}
NAMES = [*sorted(path.stem for path in PLANTS.glob("*.plant")), *RARE]
each_plant = pytest.mark.parametrize("name", NAMES)


@cache
def evaluator_of(name):
    return compile(loads(RARE[name]) if name in RARE else load(PLANTS / f"{name}.plant"))


def nodes(source, kinds):
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, kinds)]


def names_in(source):
    return {node.id for node in nodes(source, ast.Name)}


def defined(source):
    body = ast.parse(source).body
    return {getattr(n, "name", None) or n.targets[0].id for n in body if hasattr(n, "type_comment")}


@each_plant
def test_no_loop_is_dead(name):
    evaluator = evaluator_of(name)
    module, loops = vars(evaluator.module), nodes(evaluator.source, ast.For | ast.comprehension)
    line = evaluator.module.build([evaluator.lower])
    for loop in (ast.unparse(each.iter) for each in loops):
        if re.fullmatch(r"range\(([A-Z_]+|\d+)\)", loop):
            assert len(eval(loop, module)) > 1, loop
        elif re.fullmatch(r"([A-Z_]+|line\.\w+)(\.\w+\(\))?", loop):
            assert len(eval(loop, module, {"line": line})), loop
    assert "stage_vessels" not in module or any(module["stage_vessels"](line.genes))


@each_plant
def test_no_statement_does_nothing(name):
    source = evaluator_of(name).source
    assert not re.search(r"(?m)^ *\w+ = (\{\}|\[\])$|^    return 0(\.0)?$", source)
    assert not re.search(r"\b(\w+) \* \w+ / \1\b", source)


@each_plant
def test_every_figure_has_a_unit(name):
    evaluator = evaluator_of(name)
    source = evaluator.source
    figures = source[: source.index(AIDS)] + source[source.index("# From genes to paces") - 90 :]
    lines = figures.split("\n")
    for node in (node for node in ast.parse(figures).body if isinstance(node, ast.Assign)):
        if isinstance(getattr(evaluator.module, node.targets[0].id), int | float | np.ndarray):
            assert re.search(r"  # \[.+\]", lines[node.end_lineno - 1]), node.targets[0].id


@each_plant
def test_no_figure_stands_bare_in_a_function_of_the_model(name):
    """Only 0, 1, powers and indices do, and the numbers of a cost curve."""
    model = evaluator_of(name).source.partition("\n# Evaluating and decoding\n")[0]
    for function in nodes(model, ast.FunctionDef):
        code = re.sub(r"\*\* [\d.]+|\[[^\[\]]*\d\]|, -?[\d.]+\)", "", ast.unparse(function))
        numbers = set(map(float, re.findall(r"(?<![\w.])\d[\d.e]*", code)))
        assert function.name.endswith("_price") or numbers <= {0, 1}, function.name


@each_plant
def test_the_aids_come_after_the_model(name):
    model, aids = evaluator_of(name).source.partition(MODEL)[2].split(AIDS)
    assert {"HORIZON", "DEMAND", "product_hours", "assess", "evaluate", "decode"} <= defined(model)
    assert {"LOWER", "NOMINAL_PACE", "choose_pace", "choose_batches", "refit"} <= defined(aids)
    aid = re.compile("(?i)nominal|level|restrain|lever|fit_horizon|least_batch|aims|floors")
    assert not [each for each in defined(model) if aid.search(each)]


def test_figures_are_those_of_the_plant():
    module = evaluator_of("antibody").module
    assert module.CULTURE_STEEL_REACTOR_MAX_FILL == 0.85
    assert module.CULTURE_STEEL_REACTOR_FACTOR[0, 0] == pytest.approx(1000 / (4 * 0.7))
    sides = module.REQUIREMENT_1_LEFT, module.REQUIREMENT_1_LEFT_2, module.REQUIREMENT_1_RIGHT
    assert sides == (0.6, 0.25, 45)


def test_the_page_shows_the_real_code():
    page = (ROOT / "docs" / "generated-code.md").read_text(encoding="utf-8")
    for part in re.search(r"(?s)From `revamp`:\n\n```\n(.*?)```", page)[1].split("\n\n"):
        assert part in evaluator_of("revamp").source


def test_the_hours_are_stated_once():
    """Whatever `product_hours` gives reaches the horizon rule, the hourly cost and `decode`."""
    plant = replace(evaluator_of("revamp").plant, hourly_cost=10.0)
    evaluator = compile(plant)
    module, line = evaluator.module, evaluator.module.build([0.3 * evaluator.upper])
    state, real = (line.genes, line.units, line.batches), module.product_hours
    pace, hours = real(*state)
    module.product_hours = lambda *_: (pace, np.full_like(hours, plant.horizon))
    assert module.running_cost(*state) == 10 * 2 * plant.horizon
    assert module.overrun(*state) > 1
    assert evaluator.decode(evaluator.upper).hours_used == 2 * plant.horizon


def test_decode_states_what_is_bought_and_reused():
    evaluator = evaluator_of("revamp")
    shape = 200, evaluator.lower.size
    points = np.random.default_rng(1).uniform(evaluator.lower, evaluator.upper, shape)
    designs = [evaluator.decode(genes) for genes in points[evaluator.evaluate(points)[1] == 0]]
    assert not any(check_design(evaluator.plant, design) for design in designs)
    reactors = [design.stages["reaction"] for design in designs]
    assert len({(own.bought["reactor"], own.reused["reactor"]) for own in reactors}) > 3
    assert {tuple(design.reused_tanks.items()) for design in designs} == {
        (),
        (("filtration", 6000),),
    }


def test_a_choice_may_have_any_name_that_a_module_has():
    evaluator = evaluator_of("decisions")
    genes = np.random.default_rng(1).uniform(evaluator.lower, evaluator.upper)
    own = names_in(evaluator.source) | defined(evaluator_of("antibody").source)
    names = {name.lower() for name in own if name.isupper() and name.count("_") < 2}
    for name in [*sorted(names - {"y"}), "left", "term", "units", "反应"]:
        renamed = compile(loads(re.sub(r"\bx\b", name, RARE["decisions"])))
        assert renamed.decode(genes).cost == evaluator.decode(genes).cost, name


def test_a_unit_stays_text():
    plant = replace(loads(tiny()), currency="]\nraise SystemExit  # noqa")
    assert "# [] raise SystemExit  % noqa/L^0.6]" in compile(plant).source


@pytest.mark.parametrize(
    "code",
    [
        "x = " + " + ".join(["f(a, b) * -c"] * 12),
        "x = " + " * ".join(["a_long_name"] * 12),
        f"x = {{{', '.join([repr('(, # for ' * 3) + ': [1, 2]'] * 9)}}}",
        f"x = [{'a' * 50} for {'a' * 50} in b]",
        f"g(x[{'a' * 90}], ({'a' * 90}), lambda a, b: ({'a' * 90},))",
    ],
)
def test_a_broken_line_means_the_same(code):
    text = python_text.statement(code)
    assert "\n" in text
    assert ast.dump(ast.parse(text)) == ast.dump(ast.parse(code))


def test_the_templates_have_no_slot_in_a_definition():
    for path in (ROOT / "templates" / "evaluator").iterdir():
        if path.name != "module.py.j2":
            assert not re.search(r"\{[{%]", path.read_text(encoding="utf-8"))


def test_the_compiler_and_the_searches_know_only_the_plant():
    graph = import_graph(ROOT / "mbpd_dsl")
    own = (name for name in graph if name.startswith(("mbpd_dsl.compiler", "mbpd_dsl.search")))
    strangers = re.compile(r"mbpd_dsl\.(program|analysis|model\.(reuse|operation))")
    assert not [each for name in own for each in graph[name] if strangers.match(each)]
