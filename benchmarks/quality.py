"""The searches' gaps to the proven optimum at 200 x 1000 evaluations, beside their peers'."""

import argparse
import math
import sys
from statistics import median

from benchmarks.common import Targets
from benchmarks.peers import PEERS, run_peer
from mbpd_dsl import Plant, SearchSettings, compile, load, loads, optimize
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.search.driver import search
from mbpd_dsl.search.settings import SEARCHES
from mbpd_dsl.study.workers import Workers, open_workers
from tests.seeded import seeded

BARE = tuple(f"{method} without refit" for method in SEARCHES)


def final_cost(plant: Plant, method: str, seed: int) -> float:
    if method in PEERS:
        return run_peer(method, compile(plant), seed)
    if method in BARE:
        return without_refit(plant, method.split()[0], seed)
    design = optimize(plant, method=method, seed=seed).design
    return design.cost if design else math.inf


def without_refit(plant: Plant, method: str, seed: int) -> float:
    """The hint gives each point its own paces back, so the search has only what the peers have."""
    evaluator = compile(plant)
    evaluator.module.refit = lambda line, *_: line.genes[: len(plant.products)].T.copy()
    design = search(evaluator, method, seed, SearchSettings(), Clock()).best_design()
    return design.cost if design else math.inf


def gaps(
    workers: Workers, plants: list[Plant], method: str, seeds: int, optima: list[float]
) -> list[float]:
    """In %, for each seed on each plant."""
    jobs = [(plant, method, seed) for plant in plants for seed in range(1, seeds + 1)]
    costs = sorted(workers.run(final_cost, jobs))  # they come in the order that they end
    pairs = ((cost, optima[k // seeds]) for k, cost in costs)  # a revamp may cost nothing
    return [100 * (cost / (best or 1e-300) - 1) if cost else 0.0 for cost, best in pairs]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--peer-seeds", type=int, default=0, help="runs of each peer")
    parser.add_argument("--random", type=int, default=0, help="also this many random small plants")
    args, targets = parser.parse_args(), Targets()
    groups = {file: [load(file)] for file in args.files}
    if args.random:
        seeds = range(5000, 5000 + args.random)  # apart from those of the tests
        groups["random plants"] = [loads(seeded(k, uncertain=k % 5 == 0)) for k in seeds]
    with open_workers() as workers:
        for name, group in groups.items():
            proofs = [(plant, optimize(plant, method="exact")) for plant in group]
            plants = [plant for plant, proof in proofs if proof.design]
            optima = [proof.design.cost for _, proof in proofs if proof.design]
            print(f"{name}: {len(plants)} with a design")
            medians = {}
            for method in SEARCHES + (BARE + PEERS) * bool(args.peer_seeds):
                found = gaps(
                    workers,
                    plants,
                    method,
                    args.peer_seeds if method in PEERS else args.seeds,
                    optima,
                )
                medians[method] = median(found)
                print(
                    f"  {method}: median {median(found):.4f}%, "
                    f"worst {max(found):.4f}% in {len(found)} runs",
                    flush=True,
                )
            for method in SEARCHES:
                targets.at_most(f"{method}'s median gap, %", medians[method], 0.5)
                if args.peer_seeds:  # gaps under the proof's own 0.001% count as equal
                    best = max(min(medians[peer] for peer in PEERS), 1e-3)
                    targets.at_most(
                        f"{method}'s median against the best peer's", medians[method], best
                    )
    return targets.status


if __name__ == "__main__":
    from benchmarks import quality  # by its name, under which the workers find its functions

    sys.exit(quality.main())
