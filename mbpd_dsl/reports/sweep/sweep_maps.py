"""Which structure wins where: the key to a sweep's structures, and its maps over two settings."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from mbpd_dsl.common.text import listed
from mbpd_dsl.reports.render.table import Cell, Column, Table, show
from mbpd_dsl.study.sweep import Sweep, SweepPoint, Variation

UNPROVEN = "?"


def differences(sweep: Sweep) -> dict[Column, dict[int | None, Cell]]:
    """Each option, count and tank in which the structures differ, with its value in each."""
    found: dict[Column, dict[int | None, Cell]] = defaultdict(dict)
    for point in sweep.points:
        if (design := point.result.design) is None:
            continue
        k = point.structure
        for j, stage in design.stages.items():
            found[_option_column(j)][k] = stage.option
            found[Column(f"{j} out of phase")][k] = stage.out_of_phase
            found[Column(f"{j} in phase")][k] = stage.in_phase
            found[Column(f"tank after {j}", "text")][k] = "yes" if j in design.tanks else "no"
    return {column: own for column, own in found.items() if len(set(own.values())) > 1}


def _option_column(stage: str) -> Column:
    return Column(f"{stage} option", "text")


def wins(sweep: Sweep) -> Counter[int]:
    """The number of points at which each structure wins."""
    return Counter(point.structure for point in sweep.points if point.structure)


def contested(sweep: Sweep) -> list[str]:
    """The stages at which more than one option wins."""
    found = differences(sweep)
    return [stage.name for stage in sweep.plant.stages if _option_column(stage.name) in found]


def winning_options(sweep: Sweep) -> dict[int, str]:
    """For each structure, its options at the contested stages; or nothing, if there are none."""
    found = differences(sweep)
    options = [found[_option_column(j)] for j in contested(sweep)]
    return {k: ", ".join(str(own[k]) for own in options) for k in wins(sweep) if options}


def structures_table(sweep: Sweep) -> Table:
    found = differences(sweep)
    rows = [[k, count, *(own[k] for own in found.values())] for k, count in wins(sweep).items()]
    note = "A structure is a design's options, counts and tanks. These are where they differ."
    return Table("Structures", [Column("Structure"), Column("Points"), *found], rows, note)


def mark(point: SweepPoint) -> str:
    """What follows the winner at a point; or what stands for it, where there is no design."""
    status = point.result.status
    return {"infeasible": "none", "unknown": "not found", "feasible": UNPROVEN}.get(status, "")


def maps(sweep: Sweep) -> Iterator[str | Table]:
    """The maps of a sweep over two settings. The first runs across, and the second down."""
    note = ""
    if UNPROVEN in map(mark, sweep.points):
        note = f" With a {UNPROVEN}, it is the best that was found, and not proven."
    stages, options = contested(sweep), winning_options(sweep)
    if design := next(filter(None, (point.result.design for point in sweep.points)), None):
        settled = [f"{o} at {j}" for j, o in design.options.items() if o and j not in stages]
        yield from [f"Every design has {listed(settled)}."] * bool(settled)
    if options:
        whose = f" The options are those of {listed(stages)}.{note}"
        yield _map(sweep, "options", lambda p: options.get(p.structure or 0, "") + mark(p), whose)
    yield _map(sweep, "structures", lambda p: f"{p.structure or ''}{mark(p)}", note)
    about = f" Costs are in {sweep.plant.currency}." * bool(sweep.plant.currency)
    about += f" Where the structure has a {UNPROVEN}, a lower cost may exist." * bool(note)
    yield _map(sweep, "costs", lambda p: p.result.cost, about)
    if polished := {p.place: p.result.polished.cost for p in sweep.points if p.result.polished}:
        yield _map(sweep, "polished costs", lambda p: polished.get(p.place), about)


def labels(variation: Variation) -> list[str]:
    """Its values to five figures, or to as many as it takes to tell them apart."""
    short = [show(value) for value in variation.values]
    is_clear = len(set(short)) == len(set(variation.values))
    return short if is_clear else [f"{value:,.12g}" for value in variation.values]


def _map(sweep: Sweep, noun: str, cell: Callable[[SweepPoint], Cell], note: str) -> Table:
    across, down = sweep.variations
    cells = {point.place: cell(point) for point in sweep.points}
    rows = [
        [value, *(cells.get((i, k)) for i in range(len(across.values)))]
        for k, value in enumerate(down.values)
    ]
    columns = [Column(f"{label} {across.unit}".rstrip(), "money") for label in labels(across)]
    heads = [Column(down.name, unit=down.unit), *columns]
    return Table(f"Map of {noun}", heads, rows, f"Across: {across.name}.{note}")
