import ast
import re
import subprocess
import sys
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import SearchSettings, __version__, check_design, compile, load, loads, optimize
from mbpd_dsl.model import checker
from tests.seeded import CAMPAIGNS, COSTS, DECISIONS, EDGES, EVERYTHING, seeded
from tests.support.plants import PLANTS, QUICK, ROOT, tiny

UNCERTAIN = {"uncertain": True}
FAMILIES = [{}, UNCERTAIN, EDGES, CAMPAIGNS, CAMPAIGNS | EDGES, COSTS, DECISIONS, EVERYTHING]
NAMES = [
    "lambda",
    "np",
    "class",
    "MF 1",
    "MF_1",
    "mf-1",
    "反应",
    "ß",
    "s-s",
    "1",
    "?",
    "genes",
    "l",
    "cost",
    "choose",
]
NAMES += [
    "'); raise SystemExit #\\",
    "{{ 7 * 7 }}",
    "noqa",
    "x" * 150,
    "ｆill",
    "fill",
    "least",
    "fitting",
    "whole filling",
    "A\u202eB",
]


def population(evaluator, seed, count=12):
    points = np.random.default_rng(seed).uniform(
        evaluator.lower, evaluator.upper, (count, len(evaluator.lower))
    )
    points[:, : len(evaluator.plant.products)] *= 0.2
    return points


def oddly_named(batches="continuous"):
    items = "".join(
        f'vessel "{name}" in L {{ cost = V; factor = 1; size = [1, 900] }}\n' for name in NAMES[:15]
    )
    text = f'plant "\\N{{x" {{ horizon = 6000; batches = {batches} }}\n'
    for k, name in enumerate(NAMES):
        text += f'product "{name}" {{ demand = {10 * (k > 0)} }}\n'
        text += f'stage "{name}" {{ time = 1 + B / R; in_phase = 1..2\n{items * (k < 2)}'
        text += f'rate "{NAMES[15 + k % 8]}" in m2 {{ cost = R }} }}\n'
    return loads(text + 'tank after "np" in L { cost = V; factor = 1 }')


@settings(max_examples=350)
@given(st.integers(0, 10**6), st.sampled_from(FAMILIES))
@pytest.mark.slow
def test_the_evaluator_and_the_checker_agree(seed, family):
    """Both ways. Only a break of under a billionth may pass the one and not the other."""
    plant = loads(seeded(seed, **family))
    evaluator = compile(plant)
    points = population(evaluator, seed)
    for genes, cost, violation in zip(points, *evaluator.evaluate(points), strict=True):
        design = evaluator.decode(genes)
        faults = check_design(plant, design)
        assert design.cost == pytest.approx(cost, rel=1e-12)
        assert not any("costs" in fault for fault in faults)
        assert violation > 0 or faults == []
        with patch.object(checker, "TOLERANCE", 1e-11):
            assert violation == 0 or any("costs" not in f for f in check_design(plant, design))


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_no_size_of_a_feasible_design_can_shrink(seed):
    plant = loads(seeded(seed, 3, 3))
    evaluator = compile(plant)
    points = population(evaluator, seed)
    for genes in points[evaluator.evaluate(points)[1] == 0][:3]:
        design = evaluator.decode(genes)
        for name, units in design.stages.items():
            for item, size in units.sizes.items():
                smaller = replace(units, sizes={**units.sizes, item: size * 0.99})
                faults = check_design(
                    plant, replace(design, stages={**design.stages, name: smaller})
                )
                assert any("costs" not in fault for fault in faults)


def test_a_hand_calculation():
    # With G units the batch of 60 kg needs 120 / G litres each, and 50 is the most.
    evaluator = compile(loads(tiny(vessel="size = ..50", stage="in_phase = 1..4")))
    design = evaluator.decode(evaluator.lower)
    assert design.stages["s"].in_phase == 3
    assert design.cost == pytest.approx(3 * 250 * 40**0.6)


def test_a_choice_in_the_fixed_part_of_a_time_with_a_rate_item():
    """A batch of B kg may take B / 10 h, and c = 1 is best."""
    plant = loads("""plant p { horizon = 100 h }
        choose c = 1..2
        product a { demand = 1000 kg; batch = 30.. kg }
        stage s { time = 2 * c + B^2 / R
          vessel v in L { cost = V; factor = 1 }
          rate r in m2 { cost = R } }""")
    found = optimize(plant, method="pso", settings=SearchSettings(generations=150))
    best = min(b + b**2 / (b / 10 - 2) for b in np.linspace(30, 60, 3001))
    assert found.cost == pytest.approx(best, rel=1e-3)


def test_a_plant_without_the_keys_has_no_code_for_them(protein):
    source = compile(protein).source.lower()
    assert not re.search(
        "changeover|least fill|stirred|campaign_mass|oversize|running|price", source
    )


def test_any_point_decodes(protein):
    evaluator = compile(protein)
    for far in (-1e300, 0, 1e300):
        assert check_design(protein, evaluator.decode(np.full(len(evaluator.lower), far))) == []
    with pytest.raises(ValueError, match="24 genes"):
        evaluator.evaluate([[1, 2]])


def test_the_golden_module():
    """To renew it: mbpd-dsl compile plants/starter.plant -o tests/golden/starter.py"""
    golden = (
        (ROOT / "tests" / "golden" / "starter.py").read_text(encoding="utf-8").partition("\n")[2]
    )
    first, _, rest = compile(load(PLANTS / "starter.plant")).source.partition("\n")
    assert __version__ in first
    assert rest == golden


@pytest.mark.slow
def test_modules_pass_ruff_and_import_only_numpy(tmp_path, protein):
    idle = tiny(top="product b { demand = 0 }\nstage t { skip = a, b; time = 1 }")
    plants = [
        protein,
        oddly_named(),
        loads(idle),
        *(loads(seeded(k, uncertain=k < 5)) for k in range(25)),
        *(loads(seeded(k, **CAMPAIGNS)) for k in range(25)),
        *(loads(seeded(k, **COSTS)) for k in range(25)),
        *(loads(seeded(k, **DECISIONS)) for k in range(25)),
    ]
    for k, plant in enumerate(plants):
        source = compile(plant).source
        (tmp_path / f"m{k}.py").write_text(source, encoding="utf-8")
        imports = [
            ast.unparse(n)
            for n in ast.walk(ast.parse(source))
            if isinstance(n, ast.Import | ast.ImportFrom)
        ]
        assert imports == ["from collections import namedtuple", "import numpy as np"]
    ruff = subprocess.run(
        [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", tmp_path],
        capture_output=True,
        text=True,
    )
    assert ruff.returncode == 0, ruff.stdout[-3000:]


@pytest.mark.parametrize("batches", ["continuous", "whole"])
def test_names_stay_text(batches):
    plant = oddly_named(batches)
    design = optimize(plant, method="pso", settings=replace(QUICK, generations=5)).design
    assert list(design.stages) == list(design.products) == NAMES


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.slow
def test_the_module_has_no_dead_line_and_no_numbered_gene(seed):
    family = [UNCERTAIN, EDGES, CAMPAIGNS, COSTS, DECISIONS][seed % 5]
    source = compile(loads(seeded(seed, **family))).source
    assert not re.search(r"genes\[\d", source)
    tree = ast.parse(source)

    def read(node):
        return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}

    used = read(tree)
    for function in (node for node in tree.body if isinstance(node, ast.FunctionDef)):
        assert function.name in used | {"evaluate", "decode", "refit"}
        for k, line in enumerate(function.body):
            if isinstance(line, ast.Assign) and isinstance(target := line.targets[0], ast.Name):
                later = function.body[k + 1 :]
                first = next(e for e in later if re.search(rf"\b{target.id}\b", ast.unparse(e)))
                assert target.id in read(first) or isinstance(first, ast.AugAssign | ast.For)
    constants = {node.targets[0].id for node in tree.body if isinstance(node, ast.Assign)}
    unread = constants - used - {"GENE_STAGE", "HORIZON", "Tank", "Storage"}
    assert all(name.startswith("PACE_") for name in unread)
