"""Turns a point of the LP, which lies just outside the feasible set, into one that is inside."""

from collections.abc import Callable

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.exact.layout import REACH
from mbpd_dsl.exact.relaxation import Outcome, Relaxation
from mbpd_dsl.program.form import LOG_LEAST_BATCH, WORKABLE, Point

Check = Callable[[Point], str]
"""What is wrong with a point; nothing, if it may be reported."""
_SAFE_MARGIN = 2e-8  # beyond the LP's own tolerance, added up over the terms of a sum


def feasible_point(
    relaxation: Relaxation, check: Check, lower: Array, upper: Array, margin: float
) -> tuple[Point | None, str]:
    """The best point within bounds that fix every choice, to within about `margin`; or else
    what the check holds against it, if the LP had one.

    The curved rules are tightened by the margin and solved to a fraction of it. Where that leaves
    no room, the point must lie on the very edge, and is solved to the checker's precision.
    """
    layout, fault = relaxation.layout, ""
    is_zero = upper <= -REACH  # as is the size of what is absent from given equipment
    lower = np.where(is_zero, upper, np.maximum(lower, -WORKABLE))
    upper = np.minimum(upper, WORKABLE)
    batches = [layout.column[n] for n in layout.reduced.kept]
    lower[batches] = np.maximum(lower[batches], LOG_LEAST_BATCH)
    for tightening in dict.fromkeys((margin, max(margin, _SAFE_MARGIN), margin / 30, 0.0)):
        lower[layout.margin] = upper[layout.margin] = tightening
        relaxation.restrict(lower, upper)
        if relaxation.solve(max(tightening / 2, 1e-10)).outcome is Outcome.SOLVED:
            x = np.clip(relaxation.x, lower, upper)
            x[layout.margin] = 0  # the batches take none of the room that it made
            relaxation.separator.evaluate(x)
            point = layout.point(x.tolist(), relaxation.separator.batches.tolist())
            if not (fault := check(point)):
                return point, ""
            fault = "" if relaxation.clock.expired else fault  # it may not have converged
    return None, fault
