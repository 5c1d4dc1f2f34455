"""Seeded plants, by `auto` and by SCIP: half ordinary ones, half at the edges of the language.

They disagree if either's bound lies above the other's design by more than 2e-5, or if a proof of
ours is withdrawn. A plant that either leaves open is counted apart. SCIP may break a rule by 1e-7,
which can save far more than that: where they disagree, it is held to our 1e-9 and run again.
"""

import argparse
import math
import sys
from collections import Counter

from benchmarks.common import Targets
from mbpd_dsl import SearchSettings, loads, optimize
from mbpd_dsl.study.workers import open_workers
from tests.oracle import oracle
from tests.seeded import EDGES, draw, text_of

TOLERANCE = 2e-5


def verdict(seed: int, limit: float) -> tuple[str, str]:
    kind, figures = compare(seed, limit, 1e-7)
    if kind == "disagree" and (strict := compare(seed, limit, 1e-9)[0]) != "disagree":
        return f"{strict} with SCIP at 1e-9", figures
    return kind, figures


def compare(seed: int, limit: float, tolerance: float) -> tuple[str, str]:
    spec = draw(seed, **EDGES) if seed % 2 else draw(seed, 3, 4, uncertain=seed % 6 == 0)
    plant, settings = loads(text_of(spec)), SearchSettings(population=40, generations=60)
    ours = optimize(plant, settings=settings, jobs=1)
    theirs = oracle(spec, limit, tolerance)
    cost, other = (math.inf if c is None else c for c in (ours.cost, theirs.cost))
    bound = math.inf if ours.status == "infeasible" else ours.lower_bound
    figures = (
        f"ours {ours.status}, {bound}..{cost}; SCIP {theirs.status}, {theirs.lower_bound}..{other}"
    )
    if bound is None or bound > other * (1 + TOLERANCE):
        return "disagree", figures
    if theirs.lower_bound > cost * (1 + TOLERANCE):
        return "disagree", figures
    if ours.status != theirs.status:
        return "left open by " + ("SCIP" if theirs.status == "limit" else "us"), figures
    return ours.status, ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=1000)
    parser.add_argument("--first", type=int, default=10_000, help="seed; the tests use low ones")
    parser.add_argument("--time-limit", type=float, default=20, help="SCIP's, for each plant")
    parser.add_argument("--jobs", type=int)
    args, targets, counts = parser.parse_args(), Targets(), Counter[str]()
    jobs = [(args.first + k, args.time_limit) for k in range(args.plants)]
    with open_workers(args.jobs) as workers:
        for k, (kind, figures) in workers.run(verdict, jobs):
            counts[kind] += 1
            if figures:
                print(f"seed {jobs[k][0]}: {kind}: {figures}", flush=True)
    print(", ".join(f"{count} {kind}" for kind, count in counts.most_common()))
    targets.at_most("disagreements", counts["disagree"], 0)
    return targets.status


if __name__ == "__main__":
    from benchmarks import agreement  # by its name, under which the workers find its functions

    sys.exit(agreement.main())
