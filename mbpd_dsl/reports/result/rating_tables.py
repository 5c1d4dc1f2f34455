"""What `evaluate` prints."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mbpd_dsl.analysis.rating import Rating
from mbpd_dsl.common.text import rounded
from mbpd_dsl.reports.design.cost_tables import beside_cost
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.render.table import Table, money, show
from mbpd_dsl.reports.result import summary

_MOST_PRODUCTS = 6  # whose bottlenecks a summary has room for


def rating_report(rating: Rating, full: bool = False) -> Iterator[str | Table]:
    plant = rating.plant
    tables = DesignTables(plant, rating.design) if rating.design else None
    verdict = "meets the demand" if rating.feasible else "is not feasible"
    cost = f"costs {money(rating.cost, plant.currency)}"
    if tables:
        cost += beside_cost(plant, tables.design)
    elif not plant.cost_is_investment:
        cost = f"takes an investment of {money(rating.investment, plant.currency)}"
    yield f"{plant.name}: this equipment {cost}, and {verdict}"
    yield from (f"- {problem}" for problem in rating.problems)
    if tables is None:
        if plant.has_running_cost:
            yield "It cannot be run, so it has no running cost."
        return
    yield from _capacity(rating)
    yield from tables.hours_summary()
    yield from summary.decided(tables)
    yield from tables.cost_summary()
    found = tables.economics
    if not plant.cost_is_investment and found.revenue is not None and found.profit is None:
        yield "The demand is missed, so no revenue or profit is given."
    if full:
        yield from (*tables.main(), *tables.costs())
    else:
        yield replace(tables.purchases(), title="As rated")
        if len(plant.products) <= _MOST_PRODUCTS:
            yield tables.bottlenecks()


def unknown_capacity(least: float, most: float) -> str:
    """Say what is known of a spare capacity that could not be worked out, rounded outward."""
    ends = [f"at least {rounded(100 * (1 + least), 4, up=False):,g}%"] * (least > -1)
    if most < math.inf:
        ends.append(f"at most {rounded(100 * (1 + most), 4, up=True):,g}%")
    return "unknown" + f": it can make {' and '.join(ends)} of each demand" * bool(ends)


def _capacity(rating: Rating) -> Iterator[str]:
    """State the spare capacity: that of the fastest way to run, which may not be the one shown."""
    plant, spare = rating.plant, rating.spare_capacity
    hours = show(round(plant.horizon - rating.hours_needed, 3) + 0.0)
    cheapest = plant.has_running_cost and rating.feasible
    short = rating.hours_needed > plant.horizon * (1 + 1e-9)
    if rating.spare_capacity_range:
        yield f"Its spare capacity is {unknown_capacity(*rating.spare_capacity_range)}."
    elif spare < -1e-9:
        yield f"It has no spare capacity: it can make {100 * (1 + spare):.6g}% of each demand."
    elif math.isfinite(spare):
        rest = "at its fastest" if cheapest else f"or {hours} h"
        yield f"Its spare capacity is {show(spare, 'percent')} of each demand, {rest}."
    if cheapest:
        yield f"The figures here are for the cheapest way to run it, which leaves {hours} h spare."
    elif plant.has_running_cost:
        past = ", past the end of the horizon" * short
        yield f"The figures here are for making the whole demand as fast as it can{past}."
