"""Whole batches, changeovers and fills: the proof beside SCIP, and the searches beside the proof.

Each FILE is solved by the proof, and by SCIP on the Pyomo export.
"""

import math
import sys
from pathlib import Path

from benchmarks.common import Targets
from benchmarks.exact import against_scip
from benchmarks.seeded import searches, seeded_parser
from mbpd_dsl import load, optimize
from tests.seeded import CAMPAIGNS, seeded
from tests.support.plants import PLANTS

PROTEIN = PLANTS / "protein.plant"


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
    parser = seeded_parser(__doc__, 70_000, 120)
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
        texts = (seeded(args.first + k, **CAMPAIGNS) for k in range(args.random))
        searches(texts, args.seeds, args.time_limit, targets)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
