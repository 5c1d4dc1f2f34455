"""What a result says beyond its design: the verdict, the methods, and the reasons."""

from collections.abc import Iterable, Iterator, Sequence

from mbpd_dsl.analysis.quantities import fixed_hours
from mbpd_dsl.common.text import listed
from mbpd_dsl.model.design import Design, StageDesign
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Infeasibility, Result, Sensitivity
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.rules.horizon import has_no_hours_left
from mbpd_dsl.reports.design.cost_tables import beside_cost, split, split_columns
from mbpd_dsl.reports.design.decision_tables import decisions_note, other_options_table
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.render.table import Cell, Column, Table, money, show
from mbpd_dsl.search.settings import SEARCHES

_STRONGEST = 12  # sensitivities that `--full` shows
_MOST_UNKNOWN = 4  # figures of unknown slope that a note names


def result_report(plant: Plant, result: Result) -> Iterator[str | Table]:
    """Give all that `optimize --full` prints."""
    yield from verdict(plant, result)
    if result.infeasibility:
        yield from why_no_design(plant, result.infeasibility)
    if result.design:
        tables = DesignTables(plant, result.design, result.sensitivities)
        yield from tables.revamp_summary()
        yield from tables.cost_summary()
        yield from tables.hours_summary()
        yield from spare_hours(tables, result)
        yield from (*tables.main(), *tables.costs())
        yield sensitivity_table(result, _STRONGEST)
        yield other_options_table(result)
        yield alternatives_table(plant, result)
    yield from polished_tables(plant, result)
    yield methods_table(result)


def polished_tables(plant: Plant, result: Result) -> Iterator[Table]:
    if result.polished:
        own = DesignTables(plant, result.polished)
        for table in (own.equipment(), own.tanks(), own.revamp(), own.choices()):
            yield Table(f"{table.title}, polished", table.columns, table.rows)


def verdict(plant: Plant, result: Result) -> Iterator[str]:
    if result.design is None:
        proven = result.status == "infeasible"
        yield f"{plant.name}: " + (
            "no design meets the demand" if proven else "no design was found"
        )
        if not proven:
            mend = "--method auto" if result.method in SEARCHES else "more time"
            yield f"That does not prove that there is none: try {mend}, or a longer horizon."
    else:
        beside = beside_cost(plant, result.design)
        yield f"{plant.name}: {money(result.design.cost, plant.currency)}, {result.status}{beside}"
        if result.lower_bound is None:
            mend = ": --method exact can do that" if result.method not in ("auto", "exact") else ""
            yield f"The design passed the check. It is not proven best{mend}."
        else:
            bound, gap = money(result.lower_bound, plant.currency), show(result.gap, "percent")
            gap = "under 0.0001%" if gap == "0%" else gap
            yield f"No design costs less than {bound}: the proven gap is {gap}."
            yield from _cut_short(result)
    if result.polished:
        cost = money(result.polished.cost, plant.currency)
        beside = beside_cost(plant, result.polished)
        yield f"Polished, the same structure costs {cost}{beside}."
    if result.interrupted:
        yield "Stopped by Ctrl-C; this is the best so far."
    yield from result.notes


def _cut_short(result: Result) -> Iterator[str]:
    """Say if the time limit stopped the proof, which ends a little early to leave time."""
    limit = result.settings.get("time_limit")
    is_late = isinstance(limit, int | float) and result.seconds >= 0.8 * limit
    if is_late and result.status == "feasible" and not result.interrupted:
        also = "" if result.sensitivities else ", and leave time for the sensitivities"
        yield f"The proof stopped at {limit:g} s. A longer --time-limit may close the gap{also}."


def spare_hours(tables: DesignTables, result: Result) -> Iterator[str]:
    """Explain the hours that the best design leaves unused, which look like a mistake."""
    if result.status == "optimal" and (plant := tables.plant).has_running_cost:
        spare = plant.horizon - tables.evaluated.hours_needed
        if spare > 0.01 * plant.horizon:
            yield (
                f"It has {show(spare)} h to spare: with its running cost, "
                "a design that used them would be no cheaper."
            )


def enough_hours(hours: float) -> str:
    """Write hours rounded up, so that the figure works when it is typed back in."""
    return f"{hours * (1 + 1e-6):.7g} h"


def why_no_design(
    plant: Plant, why: Infeasibility, most: int | None = None
) -> Iterator[str | Table]:
    """Explain why there is no design, with the `most` strongest of the limits that bind."""
    if why.least_horizon is None:
        yield "No horizon would do, and no share of the demand can be met, because:"
        yield from (f"- {conflict}" for conflict in why.conflicts)
    else:
        hours, own = enough_hours(why.least_horizon), f"the plant has {show(plant.horizon)} h"
        if "least_horizon" in why.unknown:
            yield f"The least horizon is unknown: {hours} would do, and {own}."
        else:
            yield f"The least horizon that would do is {hours}; {own}."
        if lost := fixed_hours(program := program_of(plant)):
            rest = " That leaves no time to make anything." * has_no_hours_left(program)
            verb = "take" if listed([*lost]).endswith("s") or len(lost) > 1 else "takes"
            yield f"The {listed([*lost])} alone {verb} {show(sum(lost.values()))} h.{rest}"
        share = 100 * why.demand_share * (1 - 1e-5)  # rounded down, likewise
        if "demand_share" in why.unknown:
            least = f": it is at least {share:.6g}%" * bool(share)
            yield f"The share of each demand that it can meet within its horizon is unknown{least}."
        else:
            yield f"Within its horizon it can meet {share:.6g}% of each demand."
        note = "The % change in the least horizon for 1% more of each limit."
        if any(each.kind == "require" for each in why.limits):
            note += " The limit of a `require` is its right side."
        yield _changes("Limits that bind", "Limit", why.limits[:most], note)
    if rows := [(each.name, f"{each.value:g} {each.unit}".strip()) for each in why.remedies]:
        note = "Any one of these gives a design. Keep the other end of its range as it is."
        if {each.name for each in why.remedies} & {rule.title for rule in plant.requirements}:
            note += " In a `require`, change the right side."
        yield Table("What would do", ["Limit", "Change it to"], rows, note)


def _changes(title: str, subject: str, found: Iterable[Sensitivity], note: str) -> Table:
    rows = [(each.name, each.elasticity) for each in found]
    return Table(title, [subject, Column("Change", "change", "%")], rows, note)


def cost_figures_note(found: Sequence[Sensitivity], most: int | None) -> str:
    """Say what 1% more means, where that is not plain for one of the `most` strongest."""
    names = [each.name for each in found[:most]]
    listed = (each.name.rpartition(": price list") for each in found)
    note = ""
    if any(name.endswith((": cost curve", ": price list")) for name in names):
        note += " A cost curve or a price list rises by 1% at every size."
    if any(mark and f"{item}: its catalogue size" in names for item, mark, _ in listed):
        note += " A catalogue size with a listed price grows at that same price."
    if "capital_charge" in names:
        note += " The capital_charge rises by 1% of itself, not by one point."
    return note


def unknown_slopes_note(result: Result) -> str:
    """Name the figures that the sensitivities leave out, though they may matter."""
    names = list(result.unknown_slopes)
    if len(names) > _MOST_UNKNOWN + 1:
        names[_MOST_UNKNOWN:] = [f"{len(names) - _MOST_UNKNOWN} more, which --json has"]
    note = (
        " The slope is unknown where the design has no room for more of a figure, or the time ran "
        f"out: {'; '.join(names)}."
    )
    return note * bool(names)


def sensitivity_table(result: Result, most: int | None = None) -> Table:
    found = result.sensitivities
    note = "The % change in the cost for 1% more of each figure, with the same counts and tanks."
    note += cost_figures_note(found, most) + decisions_note(result, most)
    note += unknown_slopes_note(result)
    if result.design and any(each.batches for each in result.design.products.values()):
        note += (
            " A campaign of under 100 batches keeps their number. The cost then moves in steps, so "
            "a figure with no slope may still matter: `sweep` shows that."
        )
    if most and len(found) > most:
        note += f" These are the strongest {most} of {len(found)}; --json has all."
    return _changes("Why this design", "Figure", found[:most], note)


def structure_changes(old: Design, new: Design) -> list[str]:
    """Say how the options, the unit counts and the tanks of `new` differ from those of `old`."""
    changes = []
    for name, was in old.stages.items():
        now = new.stages[name]
        if now.is_built != was.is_built:
            changes.append(f"{name}: {'built' if now.is_built else 'not built'}")
        else:
            changes += (f"{name}: {change}" for change in _stage_changes(was, now))
        if (name in new.tanks) != (name in old.tanks):
            changes.append(f"{'a' if name in new.tanks else 'no'} tank after {name}")
    return changes


def _stage_changes(was: StageDesign, now: StageDesign) -> Iterator[str]:
    if now.option != was.option:
        yield f"option {now.option}, not {was.option}"
    if now.out_of_phase != was.out_of_phase:
        yield f"{now.out_of_phase} out of phase, not {was.out_of_phase}"
    if now.in_phase != was.in_phase:
        yield f"{now.in_phase} in phase, not {was.in_phase}"


def alternatives_table(plant: Plant, result: Result) -> Table:
    rows: list[list[Cell]] = []
    if best := result.design:
        for rank, other in enumerate(result.alternatives, 2):
            share = other.cost / best.cost - 1 if best.cost else None
            changes = "; ".join(structure_changes(best, other))
            rows.append(
                [rank, other.cost, other.cost - best.cost, share, *split(plant, other), changes]
            )
    sums = [Column(title, "money", plant.currency) for title in ("Cost", "More")]
    columns = Column("Rank"), *sums, Column("More", "percent"), *split_columns(plant)
    return Table("Next-best structures", [*columns, "Differs in"], rows)


def methods_table(result: Result) -> Table:
    bound = result.lower_bound
    rows: list[list[Cell]] = []
    for step in result.steps:
        gap = 1 - bound / step.cost if bound is not None and step.cost else None
        counts = step.evaluations or None, step.nodes or None
        rows.append([step.method, step.cost, gap, *counts, round(step.seconds, 2)])
    costs = Column("Cost", "money", result.currency), Column("Proven gap", "percent")
    effort = map(Column, ("Evaluations", "Nodes", "Seconds"))
    return Table("Methods", ["Method", *costs, *effort], rows)
