"""SCIP on the Pyomo export, and the check of a design that SCIP found."""

import math
import string
import tempfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pyscipopt
from pyomo.repn.plugins.nl_writer import NLWriter

from mbpd_dsl import check_design
from mbpd_dsl.export import export
from mbpd_dsl.model import checker
from mbpd_dsl.model.design import Campaign, Design, StageDesign
from tests.oracle import STATUS, Reference


def exported(plant):
    return export(plant, "pyomo")


def run_script(text):
    """The names that it defines."""
    names = {"__name__": "exported"}
    exec(compile(text, "<script>", "exec"), names)
    return SimpleNamespace(**names)


def as_design(keys):
    """A `Design` from the keys of a result file."""
    return Design(
        cost=keys["cost"],
        hours_used=keys["hours_used"],
        stages={name: StageDesign(**stage) for name, stage in keys["stages"].items()},
        tanks=keys["tanks"],
        products={name: Campaign(**campaign) for name, campaign in keys["products"].items()},
        investment=keys.get("investment"),
        running_cost=keys.get("running_cost"),
        choices=keys.get("choices", {}),
    )


def faults(plant, design):
    """The rules that a design breaks by more than SCIP's tolerance allows."""
    with patch.object(checker, "TOLERANCE", 1e-5):
        return check_design(plant, design)


def solve_export(plant, time_limit=60.0, gap=1e-6):
    """Solve the exported script, on one thread."""
    script = run_script(exported(plant))
    model, unit = script.model, script.COST_UNIT
    model.cost.expr = model.cost.expr / unit  # SCIP takes 1e-9 for 0, and 1e20 for infinity
    scip, variables = _to_scip(model)
    scip.setParams(
        {"limits/time": time_limit, "limits/gap": gap, "lp/threads": 1, "parallel/maxnthreads": 1}
    )
    scip.setParam("numerics/feastol", 1e-6)
    scip.optimize()
    if scip.getStatus() == "userinterrupt":
        raise KeyboardInterrupt
    status, seconds = STATUS.get(scip.getStatus(), "limit"), scip.getSolvingTime()
    bound = math.inf if status == "infeasible" else max(scip.getDualbound(), 0.0) * unit
    if not scip.getNSols():
        return Reference(status, None, bound, seconds)
    for ours, theirs in variables:
        ours.set_value(scip.getVal(theirs), skip_validation=True)
    design = as_design(script.read_design(model))
    return Reference(status, scip.getObjVal() * unit, bound, seconds, design)


def _to_scip(model):
    """SCIP's copy of a Pyomo model, by way of an NL file, and the pairs of their variables."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plant.nl")
        with path.open("w", newline="") as file:
            written = NLWriter().write(model, file, linear_presolve=False, scale_model=False)
        scip.readProblem(str(path))
    # SCIP names a variable by a letter for its kind and its place in the file.
    places = {v.name.lstrip(string.ascii_letters): v for v in scip.getVars()}
    return scip, [(v, places[str(n)]) for n, v in enumerate(written.variables)]


def solved_by_script(plant):
    """The checked design of the script's own `solve`."""
    script = run_script(exported(plant))
    script.solve(script.model)
    design = as_design(script.read_design(script.model))
    assert faults(plant, design) == []
    return design
