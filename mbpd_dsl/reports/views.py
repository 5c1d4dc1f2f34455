"""The view of each kind of thing that Python callers get."""

from collections.abc import Iterator
from functools import partial
from warnings import warn

from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.rating import Rating
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.reports.design.decision_tables import other_options_table
from mbpd_dsl.reports.design.equipment_tables import EquipmentTables
from mbpd_dsl.reports.design.flowsheet import flowsheet
from mbpd_dsl.reports.plant.plant_tables import plant_report
from mbpd_dsl.reports.render.plotting import plotting
from mbpd_dsl.reports.render.table import Column, Table, money
from mbpd_dsl.reports.render.view import View
from mbpd_dsl.reports.result import result_tables
from mbpd_dsl.reports.result.rating_tables import rating_report
from mbpd_dsl.reports.result.summary import result_summary, strongest
from mbpd_dsl.reports.study import study_tables
from mbpd_dsl.reports.sweep import sweep_tables
from mbpd_dsl.study.comparison import Study
from mbpd_dsl.study.sweep import Sweep


def of_plant(plant: Plant) -> View:
    report = partial(plant_report, plant)
    return View(report, report, "Items", plant.warnings, unfolded=2)


def of_result(result: Result) -> View:
    if (plant := result.solved) is None:
        summary, parts = (partial(_stored, result, whole) for whole in (False, True))
        return View(summary, parts, "Equipment", result.warnings)
    return View(
        partial(result_summary, plant, result),
        partial(_tables, plant, result),
        "Equipment",
        result.warnings,
        lambda: flowsheet(EvaluatedDesign(plant, result.design)) if result.design else None,
    )


def of_rating(rating: Rating) -> View:
    plant, design = rating.plant, rating.design
    return View(
        partial(rating_report, rating),
        lambda: _tables(plant, rating.as_result()) if design else (),
        "Equipment",
        (*plant.warnings, *rating.warnings),
        lambda: flowsheet(EvaluatedDesign(plant, design)) if design else None,
    )


def of_sweep(sweep: Sweep) -> View:
    def picture() -> bytes:
        from mbpd_dsl.reports.sweep.sweep_files import sweep_png

        return sweep_png(sweep, warn)

    summary, parts = (partial(sweep_tables.sweep_report, sweep, full) for full in (False, True))
    return View(summary, parts, "Sweep", (*sweep.warnings, *sweep.failures), picture)


def of_study(study: Study) -> View:
    def picture() -> bytes | None:
        if not study.methods:
            return None
        with plotting(warn) as to_png:
            from mbpd_dsl.reports.study.study_plots import convergence

            return to_png(convergence(study))

    summary = partial(study_tables.study_report, study)
    parts = summary if study.refutation else partial(study_tables.study_tables, study)
    warnings = *study.plant.warnings, *study.failures
    return View(summary, parts, "Runs", warnings, picture, unfolded=3)


def _tables(plant: Plant, result: Result) -> Iterator[str | Table]:
    """List the tables of the terminal, and those of the workbook, which has every sensitivity."""
    if result.design is None:
        yield from result_tables.result_report(plant, result)
        return
    from mbpd_dsl.reports.result.document import Document

    document = Document(plant, result)
    yield document.tables.purchases()
    yield from document.sheets()
    yield from result_tables.polished_tables(plant, result)


def _stored(result: Result, whole: bool) -> Iterator[str | Table]:
    """Give what a result can say without its plant."""
    cost = "" if result.cost is None else f"{money(result.cost, result.currency)}, "
    yield f"{result.plant}: {cost}{result.status}"
    yield from result.notes
    if design := result.design:
        title = "Cost" if design.investment in (None, design.cost) else "Investment"
        price = Column(title, "money", result.currency)
        tables = EquipmentTables(design, result.units, result.performance, price)
        yield tables.purchases()
        yield from (tables.items(), tables.tanks()) if whole else ()
        yield other_options_table(result)
        yield result_tables.sensitivity_table(result) if whole else strongest(result)
        yield "This result is apart from its plant: `evaluate` and `report` give the rest."
    if whole:
        yield result_tables.methods_table(result)
