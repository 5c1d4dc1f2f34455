"""The searches beside the proof, on a family of seeded plants."""

import math
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from statistics import median

from benchmarks.common import Targets
from benchmarks.quality import gaps
from mbpd_dsl import Plant, Result, loads, optimize
from mbpd_dsl.search.settings import SEARCHES
from mbpd_dsl.study.workers import open_workers


def seeded_parser(description: str | None, first: int, limit: float) -> ArgumentParser:
    """With the arguments of every benchmark on files and on a family of plants."""
    parser = ArgumentParser(description=description)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=limit, help="for each proof, and SCIP")
    parser.add_argument("--random", type=int, default=0, help="solve this many seeded plants")
    parser.add_argument("--first", type=int, default=first, help="the seed of the first plant")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each search on each plant")
    return parser


def prove(plant: Plant, limit: float) -> Result:
    return optimize(plant, method="exact", time_limit=limit, jobs=1)


def searches(texts: Iterable[str], runs: int, limit: float, targets: Targets) -> None:
    drawn = [loads(text) for text in texts]
    searches_beside(drawn, proofs_of(drawn, limit), runs, targets)


def proofs_of(plants: Sequence[Plant], limit: float) -> list[Result]:
    with open_workers() as workers:
        proofs = dict(workers.run(prove, [(plant, limit) for plant in plants]))
    return [proofs[k] for k in range(len(plants))]


def searches_beside(
    drawn: Sequence[Plant], proofs: Sequence[Result], runs: int, targets: Targets
) -> None:
    """Where a proof is left open, the gap is to its bound."""
    with open_workers() as workers:
        pairs = list(zip(drawn, proofs, strict=True))
        plants = [plant for plant, proof in pairs if proof.design]
        optima = [reference(proof) for _, proof in pairs if proof.design]
        left = [plant.name for plant, proof in pairs if proof.status in ("feasible", "unknown")]
        print(f"{len(plants)} of {len(drawn)} with a design; proofs left open: {left}")
        for method in SEARCHES if plants else ():
            found = gaps(workers, plants, method, runs, optima)
            far = [(plants[k // runs].name, round(g, 2)) for k, g in enumerate(found) if g > 1]
            print(f"{method}'s runs over 1%: {far}")
            targets.at_most(f"{method}'s runs without a design", found.count(math.inf), 0)
            targets.at_most(f"{method}'s median gap, %", median(found), 0.2)
            targets.at_most(f"{method}'s worst gap, %", max(found), 2)


def reference(proof: Result) -> float:
    assert proof.design
    return (proof.status != "optimal" and proof.lower_bound) or proof.design.cost
