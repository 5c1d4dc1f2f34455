"""Turns a point of the LP, which lies just outside the feasible set, into a checked design."""

import math
from dataclasses import replace

import numpy as np

from mbpd_dsl.exact.cuts import Array
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.exact.program import WORKABLE
from mbpd_dsl.exact.relaxation import Outcome, Relaxation
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design, StageDesign
from mbpd_dsl.model.operation import assemble, tank_need, without_tiny_batches
from mbpd_dsl.model.plant import LEAST_BATCH, Item


def read_design(form: Formulation, relaxation: Relaxation) -> Design:
    """The LP's counts, tanks and rate items, its least batches, and the sizes that hold them."""
    plant, x = form.plant, relaxation.x.tolist()
    with np.errstate(over="ignore"):
        batches = dict(
            zip(
                plant.sized,
                np.maximum(np.exp(relaxation.separator.batches), LEAST_BATCH).tolist(),
                strict=True,
            )
        )
    stages, tanks = {}, {}
    for j, (stage, columns) in enumerate(zip(plant.stages, form.stages, strict=True)):
        in_phase = round(math.exp(x[columns.in_phase]))
        sizes = {
            v.name: _allowed(
                v, max((v.factor[i] * b[j] for i, b in batches.items()), default=0) / in_phase
            )
            for v in stage.vessels
        }
        if rate := stage.rate:
            column = columns.sizes.get(rate.name)
            sizes[rate.name] = 0.0 if column is None else _allowed(rate, math.exp(x[column]))
        stages[stage.name] = StageDesign(round(math.exp(x[columns.out_of_phase])), in_phase, sizes)
        if stage.tank and columns.tank and x[columns.tank.column] > 0.5:
            needs = (tank_need(stage.tank, i, b[j], b[j + 1]) for i, b in batches.items())
            tanks[stage.name] = _allowed(stage.tank, max(needs, default=0))
    return without_tiny_batches(plant, assemble(plant, stages, tanks, batches))


def _allowed(item: Item, need: float) -> float:
    """The least allowed size. A need within rounding of a limit gets just that limit."""
    near = (
        limit
        for limit in (item.size.low, item.size.high)
        if math.isclose(need, limit, rel_tol=1e-12)
    )
    return next(near, item.size.round_up(need))


def feasible_design(
    form: Formulation, relaxation: Relaxation, lower: Array, upper: Array, margin: float
) -> tuple[Design | None, str]:
    """The best design within bounds that fix every choice, to within about `margin`; or else
    what the checker holds against it, if the LP had one.

    The curved rules are tightened by the margin and solved to a fraction of it. Where that leaves
    no room, the design must lie on the very edge, and is solved to the checker's precision.
    """
    plant = form.plant if form.goal == "cost" else replace(form.plant, horizon=math.inf)
    lower, upper, fault = np.maximum(lower, -WORKABLE), np.minimum(upper, WORKABLE), ""
    lower[list(form.batches.values())] = math.log(LEAST_BATCH)
    for tightening in dict.fromkeys((margin, margin / 30, 0.0)):
        lower[form.program.margin] = upper[form.program.margin] = tightening
        relaxation.restrict(lower, upper)
        if relaxation.solve(max(tightening / 2, 1e-10)).outcome is Outcome.SOLVED:
            design = read_design(form, relaxation)
            if not (faults := check_design(plant, design)):
                return design, ""
            fault = "" if relaxation.clock.expired else faults[0]  # it may not have converged
    return None, fault
