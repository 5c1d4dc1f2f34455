"""Running costs, price lists and curves: the proof beside SCIP, and the searches beside the proof.

Each FILE is solved by the proof, and by SCIP on the Pyomo export.
"""

import argparse
import sys

from benchmarks.common import Targets
from benchmarks.exact import against_scip
from benchmarks.seeded import searches
from tests.support.cost_plants import cost_plant


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=120, help="for each proof, and SCIP")
    parser.add_argument("--random", type=int, default=0, help="search this many seeded plants")
    parser.add_argument("--first", type=int, default=80_000, help="the seed of the first plant")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each search on each plant")
    args, targets = parser.parse_args(), Targets()
    if not (args.files or args.random):
        parser.error("give a FILE or --random")
    against_scip(args.files, args.time_limit, targets, within=10)
    if args.random:
        texts = map(cost_plant, range(args.first, args.first + args.random))
        searches(texts, args.seeds, args.time_limit, targets)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
