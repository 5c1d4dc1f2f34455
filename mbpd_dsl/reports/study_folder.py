"""The files that a comparison leaves in its folder. A table's file is named after its title."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from mbpd_dsl.errors import InputError
from mbpd_dsl.files import check_target, make_folder
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.spreadsheets import csv_name, to_csv
from mbpd_dsl.reports.study_tables import TITLES, study_tables
from mbpd_dsl.study.comparison import Comparison

_JSON = "study.json"
_PLOTS = ("convergence.png", "final_costs.png", "time.png")
_TABLES = frozenset(map(csv_name, TITLES))


def claim_folder(name: str, plant: Plant) -> Path:
    """Make the folder, unless it is no study's and has a file that a study would replace."""
    make_folder(name)
    folder = Path(name)
    taken = sorted(path for path in folder.glob("*") if path.name in {_JSON, *_PLOTS, *_TABLES})
    if taken and not (folder / "runs").is_dir():
        raise InputError(f"{taken[0]}: a study would replace this file; choose another folder")
    for path in (folder / _JSON, *taken):
        check_target(path, plant.origin.inputs)
    return folder


def study_files(study: Comparison) -> Iterator[tuple[str, Callable[[], str | bytes]]]:
    """Each file's name, and what makes its content. The slow ones come last."""
    yield _JSON, study.to_json
    yield from ((csv_name(table.title), partial(to_csv, table)) for table in study_tables(study))
    from mbpd_dsl.reports.plots import comparison_plots

    yield from zip(_PLOTS, comparison_plots(study), strict=True)


def stale_tables(study: Comparison, folder: Path) -> list[Path]:
    """Those that an earlier study left, and this one does not replace."""
    stale = _TABLES - {csv_name(table.title) for table in study_tables(study)}
    return sorted(path for path in folder.glob("*") if path.name in stale)
