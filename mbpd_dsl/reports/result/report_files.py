"""From a result, fresh or saved, to the document of its report."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from mbpd_dsl.analysis.stored import check_plant_name, result_for
from mbpd_dsl.common.files import PathLike
from mbpd_dsl.errors import InputError
from mbpd_dsl.language import check_unchanged, with_settings
from mbpd_dsl.language.build import PlantBuilder
from mbpd_dsl.language.settings.overrides import overlaid
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import with_sensitivities

if TYPE_CHECKING:
    from mbpd_dsl.reports.result.document import Document


def plant_of(result: Result, name: str, file: str, overrides: Mapping[str, str]) -> Plant:
    """The plant in `file`, with the overrides of the result saved as `name`. `overrides` win."""
    builder = PlantBuilder.of_file(Path(file), overlaid(result.overrides, overrides))
    check_plant_name(builder.outline, result.plant, name)  # another plant's overrides may not fit
    return builder.plant()


def as_it_was_solved(plant: Plant, result: Result, name: str) -> Plant:
    """Likewise, for a plant that is loaded already."""
    check_plant_name(plant, result.plant, name)
    own = dict(plant.origin.overrides)
    merged = overlaid(result.overrides, own)
    if result.fingerprint == plant.fingerprint or merged == own:
        return plant
    check_unchanged(plant)
    return with_settings(plant, merged)


def check_report_name(path: PathLike) -> PathLike:
    if Path(path).suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"{path}: a report's name ends in .html or .xlsx")
    return path


def document_of(plant: Plant, result: Result, name: str) -> "Document":
    from mbpd_dsl.reports.result.document import Document

    check_plant_name(plant, result.plant, name)
    if result.design is None or result.status == "infeasible":
        raise InputError(f"{name}: this result has no feasible design to report")
    return Document(plant, with_sensitivities(plant, result_for(plant, result, name)))
