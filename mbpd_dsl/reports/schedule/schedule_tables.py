"""The schedule as sentences and tables: its hours, its campaigns and its batches."""

import heapq
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.schedule import Schedule, Section
from mbpd_dsl.common.text import listed
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.render.table import Cell, Column, Table, show

MOST_ROWS = 10_000
"""In a list of campaigns or of batches. A workbook takes a second or two to write so many."""


def section_name(plant: Plant, stages: range) -> str:
    first, last = plant.stages[stages[0]].name, plant.stages[stages[-1]].name
    return first if len(stages) == 1 else f"{first} to {last}"


def overrun_warning(calendar: Calendar) -> Iterator[str]:
    """Warn where fractions of batches hide that the demand takes more than the horizon."""
    plant = calendar.plant
    if plant.batches == "continuous" and calendar.overrun:
        share = show(calendar.overrun / plant.horizon, "percent")
        yield (
            f"Batch by batch it needs {show(calendar.hours)} h, {share} more than the horizon. "
            "To count those hours, optimize with `batches = whole`."
        )


def hours_table(calendar: Calendar) -> Table:
    plant, design = calendar.plant, calendar.design
    scheduled = {plant.products[i].name: own.hours for i, own in calendar.schedules.items()}
    for stop in calendar.stops:
        scheduled[stop.product] = scheduled.get(stop.product, 0.0) + stop.end - stop.start
    hours = [(name, design.products[name].hours, own) for name, own in scheduled.items()]
    hours.append(("all products", design.hours_used, calendar.hours))
    note = "Each campaign starts in an empty plant, after the last has ended. "
    lost = listed([*calendar.evaluated.downtime])
    note += f"Both figures include the {lost}." if lost else "No cleaning."
    titles, sign = ("Model", "Whole batches and start-up", "More"), 1
    if plant.counted:
        titles, sign = ("Model", "Schedule", "Less"), -1
        if design.tanks:
            note += " The model allows a cycle's wait after each tank; the schedule may need less."
    rows: list[list[Cell]] = [
        [name, model, real, round(sign * (real - model), 3)] for name, model, real in hours
    ]
    return Table("Hours", ["Product", *(Column(t, unit="h") for t in titles)], rows, note)


def omissions(calendar: Calendar) -> Iterator[str]:
    """Say what the two lists leave out."""
    yield from filter(None, (_campaigns_left_out(calendar), _batches_left_out(calendar)))


def calendar_table(calendar: Calendar) -> Table:
    """List the campaigns in running order, and then any stops."""
    rows: list[list[Cell]] = []
    for slot in islice(calendar.slots(), MOST_ROWS):
        product, schedule = calendar.plant.products[slot.product], calendar.schedules[slot.product]
        times = slot.changeover if product.changeover else None, slot.start, slot.end
        output = schedule.sections[-1].count, schedule.delivered
        rows.append([product.name, slot.campaign + 1, *times, *output])
    rows += [[s.product, s.part, None, s.start, s.end, None, None] for s in calendar.stops]
    hours = (Column(title, unit="h") for title in ("Changeover from", "Start", "End"))
    made = Column("Batches"), Column("Made", unit="kg")
    note = _campaigns_left_out(calendar) or "Hours count from the start of the horizon."
    table = Table("Calendar", ["Product", Column("Campaign"), *hours, *made], rows, note)
    return table.without_empty("Changeover from")


def batch_list(calendar: Calendar) -> Table:
    """List each batch's way through each section, in the order of their starts."""
    plant, share = calendar.plant, _share(calendar)
    listed: Counter[int] = Counter()
    rows: list[list[Cell]] = []
    for slot in calendar.slots():
        name, schedule = plant.products[slot.product].name, calendar.schedules[slot.product]
        if not (room := share - listed[slot.product]):
            continue
        for entry, k, section in islice(_entries(schedule), room):
            start = slot.start + entry
            which = name, slot.campaign + 1, section_name(plant, section.stages), k + 1
            times = start, start + sum(section.times)
            rows.append([*which, section.batch, *times, _units(schedule, section, k)])
            listed[slot.product] += 1
    figures = Column("Batch"), Column("Size", unit="kg")
    hours = Column("Start", unit="h"), Column("End", unit="h")
    note = _batches_left_out(calendar) or "Hours count from the start of the horizon."
    note += " A stage's units out of phase are numbered from 1; its units in phase work as one."
    columns = "Product", Column("Campaign"), "Stages", *figures, *hours, "Units"
    return Table("Batch list", columns, rows, note)


def _entries(schedule: Schedule) -> Iterator[tuple[float, int, Section]]:
    """List when each batch of a campaign enters each section, and its number there."""

    def into(section: Section) -> Iterator[tuple[float, int, Section]]:
        return ((section.start + k * section.cycle, k, section) for k in range(section.count))

    return heapq.merge(*map(into, schedule.sections), key=lambda entry: entry[0])


def _units(schedule: Schedule, section: Section, batch: int) -> str:
    stages = schedule.plant.stages
    used = (j for j in section.stages if stages[j].used_by[schedule.product])
    return ", ".join(f"{stages[j].name} #{schedule.unit(j, batch) + 1}" for j in used) or "skipped"


def _batch_rows(calendar: Calendar) -> list[int]:
    """Count the rows that each product would take in a full list."""
    return [
        calendar.plant.products[i].campaigns * sum(s.count for s in schedule.sections)
        for i, schedule in calendar.schedules.items()
    ]


def _share(calendar: Calendar) -> int:
    """Find the most rows for one product. What the short lists leave, the long ones share."""
    room, wanted = MOST_ROWS, sorted(_batch_rows(calendar))
    for k, rows in enumerate(wanted):
        if rows > (share := room // (len(wanted) - k)):
            return share
        room -= rows
    return MOST_ROWS


def _batches_left_out(calendar: Calendar) -> str:
    if (total := sum(_batch_rows(calendar))) <= MOST_ROWS:
        return ""
    return (
        f"The batch list is cut short: in full it would have {show(total)} rows. "
        f"It has no more than the first {_share(calendar):,} of each product."
    )


def _campaigns_left_out(calendar: Calendar) -> str:
    total = sum(calendar.plant.products[i].campaigns for i in calendar.schedules)
    if total <= MOST_ROWS:
        return ""
    return f"The calendar is cut short: it has the first {MOST_ROWS:,} of {total:,} campaigns."
