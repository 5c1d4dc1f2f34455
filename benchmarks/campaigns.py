"""Whole batches, changeovers and fills: the proof beside SCIP, and the searches beside the proof.

Each FILE is solved by the proof, and by SCIP on the Pyomo export.
"""

import argparse
import math
import sys
from pathlib import Path
from statistics import median

from benchmarks.common import Targets
from benchmarks.exact import against_scip
from benchmarks.quality import OURS, gaps
from mbpd_dsl import Plant, Result, load, loads, optimize
from mbpd_dsl.study.workers import open_workers
from tests.support.campaign_plants import campaign_plant

PROTEIN = Path(__file__).resolve().parents[1] / "plants" / "protein.plant"


def prove(plant: Plant, limit: float) -> Result:
    return optimize(plant, method="exact", time_limit=limit)


def searches(seeds: range, runs: int, limit: float, targets: Targets) -> None:
    """Where a proof is left open, the gap is to its bound."""
    drawn = [loads(campaign_plant(seed)) for seed in seeds]
    with open_workers() as workers:
        proofs = dict(workers.run(prove, [(plant, limit) for plant in drawn]))
        pairs = [(plant, proofs[k]) for k, plant in enumerate(drawn)]
        plants = [plant for plant, proof in pairs if proof.design]
        optima = [reference(proof) for _, proof in pairs if proof.design]
        left = [plant.name for plant, proof in pairs if proof.status in ("feasible", "unknown")]
        print(f"{len(plants)} of {len(drawn)} with a design; proofs left open: {left}")
        for method in OURS if plants else ():
            found = gaps(workers, plants, method, runs, optima)
            targets.at_most(f"{method}'s runs without a design", found.count(math.inf), 0)
            targets.at_most(f"{method}'s median gap, %", median(found), 0.2)
            targets.at_most(f"{method}'s worst gap, %", max(found), 2)


def reference(proof: Result) -> float:
    assert proof.design
    return (proof.status != "optimal" and proof.lower_bound) or proof.design.cost


def in_whole_batches(
    file: str | Path, changeover: float, seconds: float, gap: float, targets: Targets
) -> None:
    """The default method, stopped at `seconds` or at a proof. `gap` is in %."""
    plant = load(file, {"batches": "whole", "changeover": f"{changeover:g} h"})
    result = optimize(plant, time_limit=seconds)
    print(
        f"{plant.name}, in whole batches with {changeover:g} h for a changeover: "
        f"{result.cost or math.inf:,.2f} {result.status} in {result.seconds:.1f} s"
    )
    reached = math.inf if result.gap is None else 100 * result.gap
    targets.at_most(f"gap within {seconds:g} s, %", reached, gap)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=120, help="for each proof, and SCIP")
    parser.add_argument("--random", type=int, default=0, help="search this many seeded plants")
    parser.add_argument("--first", type=int, default=70_000, help="the seed of the first plant")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each search on each plant")
    parser.add_argument("--protein", action="store_true", help="in whole batches, for 10 s")
    parser.add_argument("--large", metavar="FILE", help="this plant in whole batches, for 60 s")
    args, targets = parser.parse_args(), Targets()
    if not (args.files or args.random or args.protein or args.large):
        parser.error("give a FILE, --random, --protein or --large")
    against_scip(args.files, args.time_limit, targets, within=10)
    if args.protein:
        in_whole_batches(PROTEIN, changeover=48, seconds=10, gap=0.01, targets=targets)
    if args.large:
        in_whole_batches(args.large, changeover=24, seconds=60, gap=0.5, targets=targets)
    if args.random:
        searches(range(args.first, args.first + args.random), args.seeds, args.time_limit, targets)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
