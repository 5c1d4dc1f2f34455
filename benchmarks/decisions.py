"""Choices, requirements, options and owned units: the proof beside SCIP, and the searches beside
the proof.

Each FILE is solved by the proof, and by SCIP on the Pyomo export. The seeded plants are solved by
the proof, and by SCIP on the oracle, which shares nothing with the product, not even its parser.
"""

import json
import math
import sys
from collections.abc import Sequence
from dataclasses import astuple, replace
from pathlib import Path

from benchmarks.common import Targets
from benchmarks.exact import against_scip
from benchmarks.seeded import proofs_of, searches_beside, seeded_parser
from mbpd_dsl import Result, loads, optimize
from tests.oracle import Reference, oracle
from tests.seeded import DECISIONS, draw, seeded

_AGREES = 2e-5


def references(seeds: Sequence[int], limit: float, store: Path | None) -> list[Reference]:
    """SCIP's answers. Those in the `store` are not solved again."""
    known = json.loads(store.read_text()) if store and store.exists() else {}
    for seed in (seed for seed in seeds if str(seed) not in known):
        known[str(seed)] = astuple(replace(oracle(draw(seed, **DECISIONS), limit), design=None))
        if store:
            store.write_text(json.dumps(known))
    return [Reference(*known[str(seed)]) for seed in seeds]


def disagree(ours: Result, theirs: Reference) -> bool:
    """Whether the design of either lies under the bound of the other."""
    bound = math.inf if ours.status == "infeasible" else ours.lower_bound or 0.0
    pairs = (ours.cost, theirs.lower_bound), (theirs.cost, bound)
    return any(cost is not None and cost < floor * (1 - _AGREES) - 1e-3 for cost, floor in pairs)


def agreement(proofs: Sequence[Result], scip: Sequence[Reference], targets: Targets) -> None:
    pairs = list(zip(proofs, scip, strict=True))
    apart = [(a.plant, a.cost, b.cost) for a, b in pairs if disagree(a, b)]
    left = sum(each.status == "limit" for each in scip)
    print(f"SCIP left {left} of {len(scip)} open; disagreements: {apart}")
    ours, theirs = (sum(each.seconds for each in own) for own in (proofs, scip))
    print(f"seconds in all: ours {ours:.0f}, SCIP {theirs:.0f}")
    targets.at_most("disagreements with the oracle", len(apart), 0)
    targets.at_most("results with a note", sum(bool(proof.notes) for proof in proofs), 0)


def lines(seeds: Sequence[int], targets: Targets) -> None:
    """The time is that of the proof, without the options that are not taken."""
    for kind in ("clear", "close"):
        for seed in seeds:
            text = seeded(seed, 3, 10, long=True, **{f"{kind}_options": True})
            result = optimize(loads(text), method="exact", time_limit=65)
            step, proven = result.steps[-1], result.status == "optimal"
            print(f"{result.plant}, {kind} options: {step.nodes} nodes, gap {result.gap:.2%}")
            targets.at_most("seconds to a proof", step.seconds if proven else math.inf, 60)


def main() -> int:
    parser = seeded_parser(__doc__, 90_000, 60)
    parser.add_argument("--store", type=Path, metavar="JSON", help="keeps SCIP's answers")
    parser.add_argument("--lines", type=int, default=0, help="lines of 10 stages, of each kind")
    args, targets = parser.parse_args(), Targets()
    if not (args.files or args.random or args.lines):
        parser.error("give a FILE, --random or --lines")
    against_scip(args.files, args.time_limit, targets, within=10)
    lines(range(args.first, args.first + args.lines), targets)
    if seeds := range(args.first, args.first + args.random):
        plants = [loads(seeded(seed, **DECISIONS)) for seed in seeds]
        proofs = proofs_of(plants, args.time_limit)
        agreement(proofs, references(seeds, args.time_limit, args.store), targets)
        if args.seeds:
            searches_beside(plants, proofs, args.seeds, targets)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
