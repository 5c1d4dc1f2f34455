"""Long lines: the default method on all cores, the growth of a proof, and the searches' gaps."""

import argparse
import math
import sys
from statistics import median

from benchmarks.common import Targets, peak_megabytes
from benchmarks.quality import gaps
from mbpd_dsl import Plant, Result, load, loads, optimize
from mbpd_dsl.search.settings import SEARCHES
from mbpd_dsl.study.workers import open_workers
from tests.seeded import seeded

_SIZES = (8, 16), (12, 16), (10, 20), (30, 20), (40, 24)
_SECONDS = {"long_8x16": 15, "long_12x16": 15, "long_10x20": 15, "free_12x12": 3}
_GAPS = {"long_30x20": 0.5, "long_40x24": 1.5}


def solved(plant: Plant, limit: float, method: str = "auto") -> Result:
    result = optimize(plant, method=method, time_limit=limit)
    print(
        f"{plant.name}, {len(plant.products)} x {len(plant.stages)}, {method}: "
        f"{result.cost:,.2f}, gap {result.gap:.2%}, "
        f"{result.steps[-1].nodes} nodes, {result.seconds:.1f} s"
    )
    return result


def files(names: list[str], limit: float, targets: Targets) -> None:
    for plant in map(load, names):
        result = solved(plant, limit)
        if plant.name in _SECONDS:
            seconds = result.seconds if result.status == "optimal" else math.inf
            targets.at_most("seconds to a proof", seconds, _SECONDS[plant.name])
        if plant.name in _GAPS:
            targets.at_most("gap, %", 100 * (result.gap or 0), _GAPS[plant.name])
        if result.status != "optimal":
            solved(plant, limit / 4, "exact")
    worker = peak_megabytes(children=True)
    targets.at_most("peak memory with one worker, MB", peak_megabytes() + worker, 1000)


def searches(seeds: range, limit: float, targets: Targets) -> None:
    """Each gap is to the best design that the proof or either search found."""
    plants = [loads(seeded(seed, *_SIZES[seed % len(_SIZES)], long=True)) for seed in seeds]
    costs = [solved(plant, limit, "exact").cost or math.inf for plant in plants]
    with open_workers() as workers:
        found = {method: gaps(workers, plants, method, 1, costs) for method in SEARCHES}
    best = [min(0, *own) for own in zip(*found.values(), strict=True)]
    for method, own in found.items():
        above = [100 * (gap - low) / (100 + low) for gap, low in zip(own, best, strict=True)]
        print(f"{method}'s gaps, %: {[round(gap, 2) for gap in above]}")
        targets.at_most(f"{method}'s median gap, %", median(above), 0.25)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=60, help="for each proof")
    parser.add_argument("--growth", type=int, default=0, help="plants of each of 8 to 32 stages")
    parser.add_argument("--searches", type=int, default=0, help="plants of 16 to 24 stages")
    parser.add_argument("--first", type=int, default=70_000, help="the seed of the first plant")
    args, targets = parser.parse_args(), Targets()
    if not (args.files or args.growth or args.searches):
        parser.error("give a FILE, --growth or --searches")
    if args.files:
        files(args.files, args.time_limit, targets)
    for stages in (8, 12, 16, 20, 24, 32):
        for seed in range(args.first, args.first + args.growth):
            solved(loads(seeded(seed, 10, stages, long=True)), args.time_limit)
    if args.searches:
        searches(range(args.first, args.first + args.searches), args.time_limit, targets)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
