"""What docs/deap.md shows and lists is so."""

import json
import re
import shlex
import subprocess
import sys

from deap import base

from mbpd_dsl import compile
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.search.driver import search
from mbpd_dsl.search.ga import make_toolbox
from tests.support.plants import OPTIMA, QUICK, ROOT

PAGE = (ROOT / "docs" / "deap.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.S)[1]


def first_column(heading):
    table = re.search(rf"(?m)^\| {heading} \|.*\n(?:\|.*\n)+", PAGE)[0]
    return set(re.findall(r"(?m)^\| `(\w+)`", table))


def test_a_stock_algorithm_runs_on_a_generated_module(cli, tmp_path):
    for line in block("sh").splitlines():
        assert cli(*shlex.split(line)[1:]).status == 0
    # In a process of its own, as the example makes global classes and seeds the global generator.
    script = block("python") + "import json; print(json.dumps(design))"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    summary, design = printed.splitlines()
    cost = json.loads(design)["cost"]
    assert summary == f"cost {cost:,.0f}, violation 0"
    assert OPTIMA["protein"] <= cost < 1.15 * OPTIMA["protein"]
    (tmp_path / "design.json").write_text(design)
    rating = cli("evaluate", "design.json")
    assert (rating.status, "meets the demand" in rating.out) == (0, True)


def test_the_tables_name_every_operator_and_column(protein):
    run = search(compile(protein), "ga", 1, QUICK, Clock())
    assert first_column("Operator") == set(vars(make_toolbox(run))) - set(vars(base.Toolbox()))
    assert first_column("Column") == set(run.logbook[0])
