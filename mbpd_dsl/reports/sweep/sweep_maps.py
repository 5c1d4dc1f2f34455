"""Which structure wins where: the key to a sweep's structures, and its maps over two settings."""

from collections import Counter
from collections.abc import Callable, Iterator

from mbpd_dsl.common.text import listed
from mbpd_dsl.model.design import Design
from mbpd_dsl.reports.render.table import Cell, Column, Table, show
from mbpd_dsl.study.sweep import Sweep, SweepPoint, Variation

NO_DESIGN, NOT_FOUND, UNPROVEN = "none", "not found", "?"


def differences(sweep: Sweep) -> dict[int, dict[str, Cell]]:
    """For each structure by its number, its options, counts and tanks, where they are not the same
    in all."""
    designs = {
        p.structure: p.result.design for p in sweep.points if p.structure and p.result.design
    }
    found = {number: _features(design) for number, design in designs.items()}
    titles = next(iter(found.values()), {})
    varied = [title for title in titles if len({own[title] for own in found.values()}) > 1]
    return {k: {title: own[title] for title in varied} for k, own in found.items()}


def _features(design: Design) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for j, stage in design.stages.items():
        found[_option_title(j)] = stage.option
        found[f"{j} out of phase"], found[f"{j} in phase"] = stage.out_of_phase, stage.in_phase
        found[f"tank after {j}"] = "yes" if j in design.tanks else "no"
    return found


def _option_title(stage: str) -> str:
    return f"{stage} option"


def contested(sweep: Sweep) -> list[str]:
    """The stages at which more than one option wins."""
    varied = next(iter(differences(sweep).values()), {})
    return [stage.name for stage in sweep.plant.stages if _option_title(stage.name) in varied]


def winning_options(sweep: Sweep) -> dict[int, str]:
    """For each structure, its options at the contested stages; or nothing, if there are none."""
    titles = list(map(_option_title, contested(sweep)))
    found = differences(sweep) if titles else {}
    return {k: ", ".join(str(own[title]) for title in titles) for k, own in found.items()}


def feature_columns(features: dict[str, Cell]) -> list[Column]:
    return [Column(t, "text" if isinstance(v, str) else "number") for t, v in features.items()]


def structures_table(sweep: Sweep) -> Table:
    found, wins = differences(sweep), Counter(point.structure for point in sweep.points)
    rows = [[k, wins[k], *own.values()] for k, own in found.items()]
    columns = feature_columns(next(iter(found.values()), {}))
    note = "A structure is a design's options, counts and tanks. These are where they differ."
    return Table("Structures", [Column("Structure"), Column("Points"), *columns], rows, note)


def mark(point: SweepPoint) -> str:
    """What follows the winner at a point; or what stands for it, where there is no design."""
    status = point.result.status
    return {"infeasible": NO_DESIGN, "unknown": NOT_FOUND, "feasible": UNPROVEN}.get(status, "")


def maps(sweep: Sweep) -> Iterator[str | Table]:
    """The first setting runs across, and the second down. Precondition: it has two."""
    marks = set(map(mark, sweep.points))
    note = f" With a {UNPROVEN}, it is the best that was found, and not proven." * (
        UNPROVEN in marks
    )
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
    if any(point.result.polished for point in sweep.points):
        polished = {p.place: p.result.polished.cost for p in sweep.points if p.result.polished}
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
