"""From a result, fresh or saved, to the files of its report."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from mbpd_dsl.analysis.stored import check_plant_name
from mbpd_dsl.errors import InputError
from mbpd_dsl.language.build import PlantBuilder
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import with_sensitivities
from mbpd_dsl.text import name_key


def plant_of(result: Result, name: str, file: str, overrides: Mapping[str, str]) -> Plant:
    """The plant in `file`, with the overrides of the result saved as `name`. `overrides` win."""
    given = set(map(name_key, overrides))
    stored = {key: value for key, value in result.overrides.items() if name_key(key) not in given}
    builder = PlantBuilder.of_file(Path(file), {**stored, **overrides})
    check_plant_name(builder.outline, result.plant, name)  # another plant's overrides may not fit
    return builder.plant()


def check_report_name(path: str) -> str:
    if Path(path).suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"{path}: a report's name ends in .html or .xlsx")
    return path


def report_files(
    plant: Plant, result: Result, *paths: str
) -> Iterator[tuple[str, Callable[[], str | bytes]]]:
    """Each path, and what makes its content: a workbook or a page."""
    from mbpd_dsl.reports.document import Document

    document = Document(plant, with_sensitivities(plant, result))
    for path in paths:
        yield path, document.workbook if path.lower().endswith(".xlsx") else document.page
