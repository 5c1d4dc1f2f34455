"""From a result, fresh or saved, to the document of its report."""

from pathlib import Path

from mbpd_dsl.analysis.stored import check_plant_name, result_for
from mbpd_dsl.common.files import PathLike
from mbpd_dsl.errors import InputError
from mbpd_dsl.language import check_unchanged, with_settings
from mbpd_dsl.language.settings.overrides import overlaid
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import with_sensitivities
from mbpd_dsl.reports.result.document import Document


def with_stored_overrides(plant: Plant, result: Result, name: str) -> Plant:
    """The plant with the overrides of the result saved as `name`. The plant's own win."""
    check_plant_name(plant, result.plant, name)
    own = dict(plant.origin.overrides)
    merged = overlaid(result.overrides, own)
    if result.fingerprint == plant.fingerprint or merged == own:
        return plant
    check_unchanged(plant)
    return with_settings(plant, merged)


def document_of(plant: Plant, result: Result, name: str) -> Document:
    """Check the result's design against the plant, and make its report."""
    check_plant_name(plant, result.plant, name)
    if result.design is None or result.status == "infeasible":
        raise InputError(f"{name}: this result has no feasible design to report")
    return Document(plant, with_sensitivities(plant, result_for(plant, result, name)))


def file_content(document: Document, path: PathLike) -> str | bytes:
    """The workbook for NAME.xlsx, and else the page."""
    return document.workbook() if Path(path).suffix.lower() == ".xlsx" else document.page()
