"""python -m benchmarks.speed FILE: evaluator against checker, and searches against pymoo."""

import sys
from functools import partial

from benchmarks.common import Targets, best_time, peak_megabytes, population
from benchmarks.peers import run_peer
from mbpd_dsl import check_design, compile, load, optimize


def main(file: str) -> int:
    plant, targets = load(file), Targets()
    evaluator = compile(plant)
    points = population(evaluator)
    designs = [evaluator.decode(genes) for genes in points]
    fast = len(points) / best_time(lambda: evaluator.evaluate(points), 200, 15)
    plain = len(points) / best_time(lambda: [check_design(plant, d) for d in designs], 2, 15)
    print(f"designs a second: evaluator {fast:,.0f}, checker {plain:,.0f}")
    targets.at_least("evaluator over checker", fast / plain, 25)

    ours = {m: best_time(partial(optimize, plant, method=m), rounds=3) for m in ("ga", "pso")}
    targets.at_most("peak memory of ours, MB", peak_megabytes(), 300)
    for method, target in (("ga", 5), ("pso", 20)):
        theirs = best_time(partial(run_peer, f"pymoo-{method}", evaluator, 1), rounds=2)
        print(f"{method}: ours {ours[method]:.2f} s, pymoo {theirs:.2f} s")
        targets.at_least(f"pymoo's {method} time over ours", theirs / ours[method], target)
    return targets.status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 2 else __doc__)
