"""A result in about one screen: the verdict, whether it fits, what to buy, and what matters."""

from collections.abc import Iterator
from dataclasses import replace

from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.performance import chosen_values
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.reports.design.decision_tables import other_options_table
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.render.table import Table, for_each, show
from mbpd_dsl.reports.result import result_tables
from mbpd_dsl.reports.schedule.schedule_tables import overrun_warning

_STRONGEST = 5  # sensitivities


def result_summary(plant: Plant, result: Result) -> Iterator[str | Table]:
    yield from result_tables.verdict(plant, result)
    if result.infeasibility:
        yield from result_tables.why_no_design(plant, result.infeasibility, _STRONGEST)
    if result.design is None:
        return
    tables = DesignTables(plant, result.design)
    (fits, *caution), (hours, *more) = _fit(tables.calendar), tables.model_hours()
    yield from (f"{fits} {hours}", *caution)
    yield tables.purchases()
    yield from (*decided(tables), *more)
    yield from result_tables.spare_hours(tables, result)
    yield from tables.cost_summary()
    yield other_options_table(result)
    yield strongest(result)
    yield result_tables.alternatives_table(plant, result)
    if result.polished:
        table = DesignTables(plant, result.polished).purchases()
        yield replace(table, title=f"{table.title}, polished")


def strongest(result: Result) -> Table:
    note = "The % change in the cost for 1% more of each figure, with the same counts and tanks."
    if result.design and any((k.batches or 100) < 100 for k in result.design.products.values()):
        note += " It holds the numbers of batches too; `sweep` shows the steps that they make."
    note += result_tables.unknown_slopes_note(result)
    return replace(result_tables.sensitivity_table(result, _STRONGEST), note=note)


def decided(tables: DesignTables) -> Iterator[str]:
    """Say what a revamp keeps, what is chosen, and which requirements bind."""
    yield from tables.revamp_summary()
    values: dict[str, dict[str, float]] = {}
    for name, product, value, _ in chosen_values(tables.built, tables.design):
        values.setdefault(name, {})[product or ""] = value
    for name, own in values.items():
        yield f"It chooses {name} = {for_each(own)}."
    binding = (each.text for each in tables.performance.requirements or () if each.binds)
    yield from (f"It is at the limit of `require {text}`." for text in dict.fromkeys(binding))


def _fit(calendar: Calendar) -> Iterator[str]:
    """Give the verdict of the schedule, which a `continuous` plant's model does not count."""
    if calendar.plant.counted or calendar.fits:
        yield "It fits."
    else:
        yield "It fits only in fractions of batches."
        yield from list(overrun_warning(calendar)) or [
            f"Batch by batch it needs {show(calendar.hours)} h, which cuts into the reserve for "
            "uncertain demand. To count those hours, optimize with `batches = whole`."
        ]
