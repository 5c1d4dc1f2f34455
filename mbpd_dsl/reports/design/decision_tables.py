"""What was decided beyond the equipment: choices, requirements, and the options not taken."""

from collections.abc import Sequence

from mbpd_dsl.analysis.performance import (
    RequirementCheck,
    chosen_values,
    limit_reached,
    requirement_checks,
)
from mbpd_dsl.model.decisions import Named, Requirement
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.formula_text import limits_text
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result, Sensitivity
from mbpd_dsl.reports.render.table import Cell, Column, Table

NO_SLOPE = "no slope"
_RELATIONS = {"<=": "at most", ">=": "at least", "==": "equal to"}
_CERTAINTY = {
    "optimal": "proven",
    "feasible": "at most that much more",
    "infeasible": "no design has it",
    "unknown": "none found in the time",
}


def choices_table(plant: Plant, design: Design) -> Table:
    rows: list[list[Cell]] = [
        [name, product, value, limits_text(limits), limit_reached(value, limits)]
        for name, product, value, limits in chosen_values(plant, design)
    ]
    note = "Where a choice is at a limit, a wider range may do better." * any(r[-1] for r in rows)
    columns = "Choice", "Product", Column("Value"), "Allowed", "At its limit"
    return Table("Choices", columns, rows, note).without_empty("Product")


def requirements_table(built: Plant, design: Design, slopes: Sequence[Sensitivity]) -> Table:
    """Show each requirement of a plant as built, and its price if there are `slopes`."""
    rows: list[list[Cell]] = []
    for rule in built.requirements:
        checks = requirement_checks(built, design, rule)
        tightest = min(checks, key=_room, default=None)
        for check in checks:
            price = _price(built, rule, check.binds, slopes) if check is tightest else None
            money = price * design.cost / 100 if isinstance(price, float) else None
            sides = check.left, _RELATIONS[rule.relation], check.right
            name = rule.title.removeprefix("require ")
            rows.append([name, check.product, *sides, _state(rule, check), price, money])
    sides_heads = Column("Left side"), "Must be", Column("Right side")
    prices = Column("Price", "change", "%"), Column("In money", "money", built.currency)
    columns = "Requirement", "Product", *sides_heads, "Binds", *prices
    table = Table("Requirements", columns, rows, _requirements_note(built, rows))
    return table.without_empty("Product", "Price", "In money")


def _state(rule: Requirement, check: RequirementCheck) -> str:
    holds = rule.relation == ("<=" if check.left < check.right else ">=")
    return "yes" if check.binds else "no" if holds else "broken"


def _room(check: RequirementCheck) -> float:
    return 0.0 if check.binds else abs(check.left - check.right) / max(check.left, check.right)


def _price(built: Plant, rule: Requirement, binds: bool, slopes: Sequence[Sensitivity]) -> Cell:
    """Find a requirement's price. `slopes` has none of 0, and may have one that does not bind."""
    if not slopes:
        return None
    if _moves_in_steps(built, rule):
        return NO_SLOPE if binds else None
    own = (each for each in slopes if (each.kind, each.name) == ("require", rule.title))
    if price := next(own, None):
        return float(price.elasticity)
    # More of the right side only loosens a `<=`. For the others it may take other equipment.
    return (0.0 if rule.relation == "<=" else NO_SLOPE) if binds else None


def _moves_in_steps(built: Plant, rule: Requirement) -> bool:
    """Whether it names nothing but counts, and listed or fixed values."""
    limits = {Named(choice.name): choice.limits for choice in built.choices}
    limits |= {Named(k.name, stage.name): (k.size,) for stage in built.stages for k in stage.items}
    named = (own for name in rule.names for own in limits.get(name, ()))
    return all(own.catalogue or own.low == own.high for own in named)


def _requirements_note(built: Plant, rows: Sequence[Sequence[Cell]]) -> str:
    notes = []
    if priced := [row for row in rows if row[-1] is not None]:
        together = ", for all products at once" * any(row[1] for row in priced)
        notes.append(f"A price is the change in the cost for 1% more of the right side{together}.")
    if any(row[-2] == NO_SLOPE for row in rows):
        notes.append(
            "One has no slope where all that could give way is at a limit, or moves in steps: "
            "`sweep` shows what it costs."
        )
    if any(row[-3] == "no" for row in priced):
        notes.append("One with a price would bind in the best design of this structure.")
    if any(row[-3] == "no" for row in rows):
        notes.append("One that does not bind may still rule out a cheaper structure.")
    if not all(rule.is_plain for rule in built.requirements):
        notes.append("Where figures have units, both sides are converted alike.")
    return " ".join(notes)


def other_options_table(result: Result) -> Table:
    rows: list[list[Cell]] = []
    if best := result.design:
        for other in result.other_options:
            share = other.more / best.cost if other.more is not None and best.cost else None
            names = other.stage, best.stages[other.stage].option, other.option
            rows.append([*names, other.cost, other.more, share, _CERTAINTY[other.status]])
    costs = [Column(title, "money", result.currency) for title in ("Cost", "More")]
    more = *costs, Column("More", "percent")
    note = "The cost is that of the best design with that option, where all else is free to change."
    return Table("Options not taken", ["Stage", "Built", "Not taken", *more, "Status"], rows, note)


def decisions_note(result: Result, most: int | None) -> str:
    """Say what else the sensitivities hold, and what a `require` among the strongest means."""
    design, note = result.design, ""
    if design and any(units.option for units in design.stages.values()):
        note += " The options are held as they are built."
    if design and design.choices:
        note += " A choice from a range moves to its new best; one from a list is held."
    if design and design.reused_tanks is not None:
        note += " The same owned units serve."
    if any(each.kind == "require" for each in result.sensitivities[:most]):
        note += " The figure of a `require` is its right side."
    return note
