"""The exported files as text: stable, tidy, able to stand alone, and safe from any name."""

import ast
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from mbpd_dsl.export import export
from mbpd_dsl.language import load, loads
from mbpd_dsl.model import checker
from mbpd_dsl.version import __version__
from tests.by_hand import text as by_hand
from tests.oracle import oracle
from tests.seeded import MIXES, seeded
from tests.support.plants import exact, kept, rescaled
from tests.support.scip import as_design, solve_export

HERE = Path(__file__).parent
FEATURES, COSTS = HERE / "features.plant", HERE / "costs.plant"
DECISIONS = HERE.parent / "frozen" / "decisions.plant"

HOSTILE = [
    ['"""; raise SystemExit #', "'; abort 1; *", "\\"],
    ["a\n$call echo\nraise SystemExit", "\r$include x\x00", "\u2028\u202e\x85"],
    ["%system.date%", "$ontext", "* / ; . , {{ 1 }}"],
    ["class", "all", "inf"],
    ["t1", "2", "low"],
    ["a b", "A-B", "a_b"],
    ["反応", "乾燥", "ﬁlter"],
    ["x" * 199 + "1", "x" * 199 + "2", "長 " * 100],
    ["tank", "TANK", "tank_2"],
]


@pytest.fixture(scope="module")
def plant():
    return load(FEATURES)


@pytest.fixture(scope="module")
def optimum(plant):
    return oracle(plant).cost


def renamed(plant, names):
    """The plant with `names` wherever it has a text, even those that no file could spell."""
    stages = tuple(
        replace(
            stage,
            name=name,
            vessels=(replace(stage.vessels[0], name=name, unit=name),),
            rate=stage.rate and replace(stage.rate, name=names[0]),
            tank=stage.tank and replace(stage.tank, name=name),
        )
        for stage, name in zip(plant.stages, names, strict=True)
    )
    products = tuple(replace(p, name=n) for p, n in zip(plant.products, names, strict=False))
    return replace(plant, name=names[0], currency=names[1], products=products, stages=stages)


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
        timeout=120,
    )


def gams_code(text):
    return [line for line in text.splitlines() if not line.startswith("*")]


def test_unknown_format(plant):
    with pytest.raises(ValueError, match="'pyomo' or 'gams'"):
        export(plant, "ampl")


@pytest.mark.parametrize("path", [FEATURES, COSTS], ids=["features", "costs"])
def test_golden_gams(path):
    text = export(load(path), "gams").replace(f"mbpd-dsl {__version__}", "mbpd-dsl VERSION")
    assert text == path.with_suffix(".gms").read_text(encoding="utf-8")


def test_the_text_is_the_same_in_another_process(plant):
    script = (
        "import sys; from mbpd_dsl.export import export; from mbpd_dsl.language import load;"
        "print(*(export(load(sys.argv[1]), f) for f in ('pyomo', 'gams')), sep='', end='')"
    )
    printed = python("-c", script, FEATURES, PYTHONHASHSEED="7").stdout
    assert printed == export(plant, "pyomo") + export(plant, "gams")


def test_pyomo_imports_only_pyomo_and_the_standard_library(plant):
    nodes = list(ast.walk(ast.parse(export(plant, "pyomo"))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
    assert {module.split(".")[0] for module in modules} - sys.stdlib_module_names == {"pyomo"}


def test_the_script_prints_the_design(plant, optimum, tmp_path, monkeypatch):
    (path := tmp_path / "dye.py").write_text(export(plant, "pyomo"), encoding="utf-8")
    design = as_design(json.loads(python(path).stdout))
    monkeypatch.setattr(checker, "TOLERANCE", 1e-5)
    assert checker.check_design(plant, design) == []
    assert design.cost == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("money", [1e-9, 1e7, 1e12])
@pytest.mark.parametrize("name", ["large_money_1", "large_money_2"])
@pytest.mark.slow
def test_the_script_finds_the_optimum_in_any_money(name, money, tmp_path):
    plant = rescaled(loads(kept(name)), 1, 1, money)
    (path := tmp_path / "model.py").write_text(export(plant, "pyomo"), encoding="utf-8")
    assert json.loads(python(path).stdout)["cost"] == pytest.approx(exact(plant).cost, rel=2e-5)


def test_the_script_says_when_there_is_no_solver(plant, tmp_path):
    (path := tmp_path / "dye.py").write_text(export(plant, "pyomo"), encoding="utf-8")
    assert python(path, "absent").stderr == "there is no solver absent: install it\n"


def test_the_script_says_when_there_is_no_design(tmp_path):
    plant = loads(FEATURES.read_text(encoding="utf-8").replace("6000 h", "60 h"))
    (path := tmp_path / "dye.py").write_text(export(plant, "pyomo"), encoding="utf-8")
    run = python(path)
    assert (run.returncode, run.stderr.strip()) == (1, "no optimum: infeasible")


def test_pyomo_passes_ruff(plant, tmp_path):
    costs = load(COSTS)
    variants = [plant, costs, load(DECISIONS), *(renamed(plant, names) for names in HOSTILE)]
    for n, variant in enumerate(variants + [renamed(costs, HOSTILE[n]) for n in (0, 1, 5, 6, 7)]):
        (tmp_path / f"plant_{n}.py").write_text(export(variant, "pyomo"), encoding="utf-8")
    rules = "--select=E,F,W,I,B,UP,SIM,C4,RET,PIE"
    run = python("-m", "ruff", "check", "--isolated", "--no-cache", rules, tmp_path)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("names", HOSTILE, ids=range(len(HOSTILE)))
def test_names_stay_text_in_pyomo(plant, optimum, names):
    result = solve_export(renamed(plant, names))
    assert result.cost == pytest.approx(optimum, rel=1e-5)
    assert list(result.design.stages) == names
    assert list(result.design.products) == names[:2]
    assert list(result.design.stages[names[1]].sizes) == [names[1], names[0]]


@pytest.mark.parametrize("names", HOSTILE, ids=range(len(HOSTILE)))
def test_names_stay_labels_in_gams(plant, names):
    def without_labels(text):
        return re.sub(r"'[a-z0-9_]{1,63}'|[\s,]", "", "".join(gams_code(text)))

    def declared(text, name):
        return re.search(rf"^Set {name} .*? /\n(.*?)/;", text, re.M | re.S)[1].split()

    text = export(renamed(plant, names), "gams")
    comments = "".join(line for line in text.splitlines() if line.startswith("*"))
    assert comments.isprintable()
    assert not set(comments) & set("$%")
    for name, count in (("i", 2), ("j", 3), ("k", 3)):
        assert len({label.lower() for label in declared(text, name)}) == count
    plain = export(renamed(plant, ["a", "b", "c"]), "gams")
    assert without_labels(text) == without_labels(plain)


@pytest.mark.parametrize(
    "source",
    [
        None,
        *(seeded(seed, **MIXES["edges"]) for seed in range(1, 12)),
        *(seeded(seed, **MIXES["campaigns"]) for seed in range(6)),
        COSTS.read_text(encoding="utf-8"),
        *(seeded(seed, 2, 3, **MIXES["costs"]) for seed in range(4)),
        *(seeded(seed, 2, 3, **MIXES["decisions"]) for seed in range(6)),
        DECISIONS.read_text(encoding="utf-8"),
    ],
    ids=range(30),
)
def test_gams_declares_each_name_once_and_before_its_use(plant, source):
    text = export(loads(source) if source else plant, "gams")
    code = re.sub(r'"[^"]*"', "", "\n".join(gams_code(text)))
    code = re.sub(
        r"'\w+'|\d\.?\d*e[+-]?\d+|\.(l|lo|up|low|high|modelStat|solveStat)\b|=[leg]=", "", code
    )
    known = set(
        """onEmpty offDigit low high log exp max sum not and or all option optCR solve using minlp
    minimizing abort display sqrt power""".split()
    )
    kinds = r"(Set|Scalar|Parameter|(Binary |Integer )?Variables?|Equations?|Model) "
    for statement in code.split(";"):
        assert statement.count("(") == statement.count(")")
        if head := re.search(rf"^{kinds}(.*?)(/|\Z)", statement, re.M | re.S):
            names = re.findall(r"\w+", re.sub(r"\(.*?\)", "", head[3]))
            assert not known & set(names)
            known |= set(names)
            statement = head[3]
        assert set(re.findall(r"[A-Za-z_]\w*", statement)) <= known


@pytest.mark.parametrize("format", ["pyomo", "gams"])
@pytest.mark.parametrize(
    ("vessel", "is_convex"),
    [
        ("cost = [90, 70]; size = [1000, 2000]", True),
        ("cost_curve = ln(V); size = [1000, 2000]", True),
        ("cost_curve = ln(V); size = 1000..2000", False),
    ],
)
def test_the_header_says_whether_it_is_convex(vessel, is_convex, format):
    plant = loads(by_hand.plant(top="hourly_cost = 1", a="demand = 100_000 kg", vessel=vessel))
    header = export(plant, format).partition("Written by")[0]
    assert ("a convex MINLP" in header, "global solver" in header) == (is_convex, not is_convex)
