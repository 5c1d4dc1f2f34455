"""The three pictures of a study."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from mbpd_dsl.reports.render.axes import COLOURS, PLAIN, new_axes, with_legend
from mbpd_dsl.reports.render.table import Column
from mbpd_dsl.study.comparison import Study


def _padded(series: Sequence[Sequence[float | None]]) -> np.ndarray:
    """A row for each run. One that a time limit cut short stays at its last value."""
    length = max(map(len, series))
    rows = [[*run, *run[-1:] * (length - len(run))] for run in map(list, series)]
    return np.array([[np.inf if v is None else v for v in row] for row in rows])


def convergence(study: Study) -> Figure:
    """Plot the excess cost by generation, on a log scale: the last 0.01% tells methods apart."""
    found = [cost for runs in study.methods.values() for cost in runs.feasible]
    base, name = min(found, default=1.0) or 1.0, "best run"
    if study.reference and 0 < study.reference.cost <= base * (1 + 1e-5):
        base, name = study.reference.cost, study.reference.kind.replace("given", "reference")
    title = f"{study.plant.name}: convergence (median, middle half and all runs)"
    axes = new_axes(title, "Generation", f"Best cost above the {name} (%)")
    axes.set_yscale("symlog", linthresh=1e-4, linscale=0.5)
    axes.yaxis.set_major_formatter(PLAIN)
    for (method, runs), colour in zip(study.methods.items(), COLOURS, strict=False):
        costs = _padded([run.history for run in runs.records])
        levels = np.quantile(costs, [0, 0.25, 0.5, 0.75, 1], axis=0, method="nearest")
        excess = np.where(np.isfinite(levels), np.maximum(100 * (levels / base - 1), 0), np.nan)
        x = np.arange(1, costs.shape[1] + 1)
        axes.fill_between(x, excess[0], excess[4], color=colour, alpha=0.12, linewidth=0)
        axes.fill_between(x, excess[1], excess[3], color=colour, alpha=0.25, linewidth=0)
        axes.plot(x, excess[2], color=colour, label=method)
    low, high = axes.get_ylim()
    if high < 30 * low:  # it would have a tick or two
        axes.set_yscale("linear")
    axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
    return with_legend(axes)


def final_costs(study: Study) -> Figure:
    plant = study.plant
    cost = Column("Cost", unit=plant.currency)
    axes = new_axes(f"{plant.name}: the final cost of each run", "", cost.heading)
    for k, (runs, colour) in enumerate(zip(study.methods.values(), COLOURS, strict=False)):
        if costs := runs.feasible:
            axes.boxplot(
                [costs], positions=[k], widths=0.5, showfliers=False, medianprops={"color": "black"}
            )
            axes.scatter(
                k + np.linspace(-0.18, 0.18, len(costs)), costs, s=16, color=colour, zorder=3
            )
    axes.set_xticks(range(len(study.methods)), list(study.methods))
    if reference := study.reference:
        axes.axhline(
            reference.cost, color="grey", linestyle="--", label=f"reference ({reference.kind})"
        )
    low, high = axes.get_ylim()
    if high - low < 1e-7 * high:  # costs that tie would get ticks that all read alike
        axes.set_ylim(low * (1 - 1e-6), high * (1 + 1e-6))
    return with_legend(axes)


def time(study: Study) -> Figure:
    title = f"{study.plant.name}: time (median and all runs)"
    axes = new_axes(title, "Generation", "CPU time (s)")
    for (method, runs), colour in zip(study.methods.items(), COLOURS, strict=False):
        times = _padded([run.cpu_seconds for run in runs.records])
        x = np.arange(1, times.shape[1] + 1)
        axes.fill_between(
            x, times.min(axis=0), times.max(axis=0), color=colour, alpha=0.15, linewidth=0
        )
        axes.plot(x, np.median(times, axis=0), color=colour, label=method)
    return with_legend(axes)
