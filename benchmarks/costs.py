"""Running costs, price lists and curves: the proof beside SCIP, and the searches beside the proof.

Each FILE is solved by the proof, and by SCIP on the Pyomo export.
"""

import sys

from benchmarks.common import Targets
from benchmarks.exact import against_scip
from benchmarks.seeded import searches, seeded_parser
from tests.seeded import COSTS, seeded


def main() -> int:
    parser = seeded_parser(__doc__, 80_000, 120)
    args, targets = parser.parse_args(), Targets()
    if not (args.files or args.random):
        parser.error("give a FILE or --random")
    against_scip(args.files, args.time_limit, targets, within=10)
    if args.random:
        texts = (seeded(args.first + k, **COSTS) for k in range(args.random))
        searches(texts, args.seeds, args.time_limit, targets)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
