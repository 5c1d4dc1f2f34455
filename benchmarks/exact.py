"""The exact solver beside SCIP on the Pyomo export, each on one core and to a gap of 1e-5.

Our time is all of `optimize`, with its sensitivities; SCIP's is its solve alone.
"""

import argparse
import math
import sys
from functools import partial
from statistics import geometric_mean

from benchmarks.common import Targets, best_time, peak_megabytes
from mbpd_dsl import check_design, load, loads, optimize
from tests.support.random_plants import random_plant


def against_scip(files: list[str], limit: float, targets: Targets, within: float) -> list[float]:
    """SCIP's time over ours, for each file. Our proofs are to end `within` so many seconds."""
    from tests.support.scip import exported, solve_with_scip

    ratios = []
    for file in files:
        plant = load(file)
        ours = optimize(plant, method="exact", time_limit=limit)
        seconds = ours.seconds
        if seconds < 1:
            seconds = best_time(partial(optimize, plant, method="exact"), rounds=3)
        scip = partial(solve_with_scip, plant, limit, 1e-5, write=exported)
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


def large(targets: Targets) -> None:
    plant = loads(random_plant(1, 40, 24))
    for method in ("exact", "auto"):
        result = optimize(plant, method=method, time_limit=60)
        assert result.design and not check_design(plant, result.design)
        print(
            f"40 x 24, {method}: cost {result.cost:,.0f}, bound {result.lower_bound:,.0f}, "
            f"gap {result.gap:.2%}, {result.seconds:.1f} s"
        )
    targets.at_most("peak memory, MB", peak_megabytes(), 1000)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--large", action="store_true", help="a seeded plant of 40 x 24, for 60 s")
    args, targets = parser.parse_args(), Targets()
    if args.large:
        large(targets)
    if args.files:
        ratios = against_scip(args.files, args.time_limit, targets, within=50)
        targets.at_least("geometric mean of the time ratios", geometric_mean(ratios), 5)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
