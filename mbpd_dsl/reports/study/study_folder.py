"""The files that a study leaves in its folder. A table's file is named after its title."""

from functools import partial
from pathlib import Path

from mbpd_dsl.common.files import PathLike, Writer, check_target, make_folder
from mbpd_dsl.errors import InputError
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.render.plotting import plotting
from mbpd_dsl.reports.render.spreadsheets import csv_name, to_csv
from mbpd_dsl.reports.study.study_tables import TITLES, study_tables
from mbpd_dsl.study.comparison import Study

_JSON = "study.json"
_PLOTS = ("convergence.png", "final_costs.png", "time.png")
_TABLES = frozenset(map(csv_name, TITLES))


def claim_folder(name: PathLike, plant: Plant) -> Path:
    """Make the folder, unless it is no study's and has a file that a study would replace."""
    make_folder(name)
    folder = Path(name)
    taken = sorted(path for path in folder.glob("*") if path.name in {_JSON, *_PLOTS, *_TABLES})
    if taken and not (folder / "runs").is_dir():
        raise InputError(f"{taken[0]}: a study would replace this file; choose another folder")
    for path in (folder / _JSON, *taken):
        check_target(path, plant.origin.inputs)
    return folder


def write_study(study: Study, folder: Path, writer: Writer) -> None:
    """Write the files, the slow ones last, and remove an earlier study's other tables."""
    tables = {csv_name(table.title): table for table in study_tables(study)}
    writer.write(folder / _JSON, study.to_json)
    for name, table in tables.items():
        writer.write(folder / name, partial(to_csv, table))
    for name in sorted(_TABLES - tables.keys()):
        with writer.attempt(folder / name):
            (folder / name).unlink(missing_ok=True)
    # Starting matplotlib may fail: it needs a folder for its cache.
    with writer.attempt(folder), plotting(writer.warnings.append) as to_png:
        from mbpd_dsl.reports.study.study_plots import convergence, final_costs, time

        for name, plot in zip(_PLOTS, (convergence, final_costs, time), strict=True):
            writer.write(folder / name, partial(to_png, plot(study)))
