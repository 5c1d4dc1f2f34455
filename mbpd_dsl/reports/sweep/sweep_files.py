"""The two files that a sweep leaves: its table, and beside that its plot."""

from collections.abc import Callable
from pathlib import Path

from mbpd_dsl.common.files import PathLike, Writer, check_outputs, make_folder
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.render.plotting import plotting
from mbpd_dsl.reports.render.spreadsheets import to_csv
from mbpd_dsl.reports.sweep.sweep_tables import sweep_table
from mbpd_dsl.study.sweep import Sweep


def claim_table(output: PathLike, plant: Plant) -> Path:
    """Check the outputs, and give the table's path. `output` is NAME.csv, or a folder to make."""
    table = Path(output)
    if table.suffix.lower() != ".csv":
        make_folder(output)
        table /= "sweep.csv"
    check_outputs(plant.origin.inputs, table, table.with_suffix(".png"))
    return table


def write_sweep(sweep: Sweep, table: Path, writer: Writer) -> None:
    """Write the table and the plot: the quicker first, since a second Ctrl-C does not wait."""
    writer.write(table, lambda: to_csv(sweep_table(sweep)))
    writer.write(table.with_suffix(".png"), lambda: sweep_png(sweep, writer.warnings.append))


def sweep_png(sweep: Sweep, warn: Callable[[str], object]) -> bytes:
    """Draw the sweep's plot. `warn` hears of characters that no font has."""
    with plotting(warn) as to_png:
        from mbpd_dsl.reports.sweep.sweep_plots import sweep_plot

        return to_png(sweep_plot(sweep))
