"""The oracle: SCIP on a model that is written by hand, as a reference for our own solvers.

A seeded plant reaches it as a `Spec`, without passing through any of `mbpd_dsl`. Of a loaded plant
it reads only the figures. It is meant for small plants: one with several cost curves over ranges
may be left open.
"""

import math
from dataclasses import dataclass, field

from mbpd_dsl.model.design import Design
from tests.oracle import logarithms
from tests.oracle.described import described
from tests.oracle.model import Model
from tests.oracle.solution import design_of
from tests.seeded.spec import Spec

STATUS = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible"}
_SETTINGS = {"limits/absgap": 1e-6, "lp/threads": 1, "parallel/maxnthreads": 1, "nlp/disable": True}
# A bound is off by this tolerance times a variable's range, and the ranges are wide.
_SETTINGS |= {"numerics/dualfeastol": 1e-9}


@dataclass(frozen=True)
class Reference:
    """`status` is "optimal", "infeasible" or "limit". `seconds` is SCIP's own solve alone.

    The cost and the design hold to SCIP's tolerance, a few parts in a million.
    """

    status: str
    cost: float | None
    lower_bound: float
    seconds: float
    design: Design | None = field(default=None, repr=False)


def oracle(plant, time_limit=60.0, tolerance=1e-7):
    """Solve a `Spec` or a `Plant`, on one thread."""
    model = Model(plant if isinstance(plant, Spec) else described(plant))
    scip = model.scip
    scip.setParams(_SETTINGS | {"limits/time": time_limit, "numerics/feastol": tolerance})
    scip.optimize()
    if scip.getStatus() == "userinterrupt":
        raise KeyboardInterrupt
    status, seconds = STATUS.get(scip.getStatus(), "limit"), scip.getSolvingTime()
    bound = math.inf if status == "infeasible" else _cost(scip.getDualbound())
    if not scip.getNSols():
        return Reference(status, None, bound, seconds)
    return Reference(status, _cost(scip.getObjVal()), bound, seconds, design_of(model))


def _cost(logarithm):
    """A plant that costs nothing ends at the least logarithm."""
    return math.exp(logarithm) if logarithm > 1 - logarithms.REACH else 0.0
