"""What `evaluate` prints."""

import math
from collections.abc import Iterator

from mbpd_dsl.analysis.rating import Rating
from mbpd_dsl.reports.design_tables import DesignTables
from mbpd_dsl.reports.table import Table, money, show


def rating_report(rating: Rating) -> Iterator[str | Table]:
    plant, spare = rating.plant, rating.spare_capacity
    verdict = "meets the demand" if rating.feasible else "is not feasible"
    yield f"{plant.name}: this equipment costs {money(rating.cost, plant.currency)}, and {verdict}"
    yield from (f"- {problem}" for problem in rating.problems)
    if rating.design is None:
        return
    hours = round(plant.horizon - rating.hours_needed, 3)
    if spare < -1e-9:
        yield f"It has no spare capacity: it can make {100 * (1 + spare):.6g}% of each demand."
    elif math.isfinite(spare):
        yield f"Its spare capacity is {show(spare, 'percent')} of each demand, or {show(hours)} h."
    tables = DesignTables(plant, rating.design)
    yield from tables.hours_summary()
    yield from tables.main()
