"""The exact solver beside SCIP on the Pyomo export, each on one core and to a gap of 1e-5.

Our time is all of `optimize`, with its sensitivities; SCIP's is its solve alone.
"""

import argparse
import math
import sys
from functools import partial
from statistics import geometric_mean

from benchmarks.common import Targets, best_time
from mbpd_dsl import load, optimize


def against_scip(files: list[str], limit: float, targets: Targets, within: float) -> list[float]:
    """SCIP's time over ours, for each file. Our proofs are to end `within` so many seconds."""
    from tests.support.scip import solve_export

    ratios = []
    for file in files:
        plant = load(file)
        ours = optimize(plant, method="exact", time_limit=limit, jobs=1)
        seconds = ours.seconds
        if seconds < 1:
            seconds = best_time(partial(optimize, plant, method="exact", jobs=1), rounds=3)
        scip = partial(solve_export, plant, limit, 1e-5)
        runs = [scip()]
        runs += [scip() for _ in range(2 * (runs[0].seconds < 1))]
        theirs = min(runs, key=lambda run: run.seconds)
        cost, other = ours.cost or math.inf, theirs.cost or math.inf
        print(
            f"{plant.name}: ours {cost:,.2f} {ours.status} in {seconds:.3f} s; SCIP {other:,.2f} "
            f"{theirs.status} in {theirs.seconds:.2f} s, gap {1 - theirs.lower_bound / other:.2%}"
        )
        ratios.append(theirs.seconds / seconds)
        targets.at_least("SCIP's time over ours", ratios[-1], 1)
        targets.at_most(
            "our seconds to a proof", seconds if ours.status == "optimal" else math.inf, within
        )
        targets.at_most("our cost over SCIP's, less 1", cost / other - 1, 2e-5)
        targets.at_most("SCIP's bound over our cost, less 1", theirs.lower_bound / cost - 1, 2e-5)
    return ratios


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=120)
    args, targets = parser.parse_args(), Targets()
    ratios = against_scip(args.files, args.time_limit, targets, within=50)
    targets.at_least("geometric mean of the time ratios", geometric_mean(ratios), 30)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
