"""The PNG plots of a comparison and of a sweep, by matplotlib, with no global state touched."""

import io
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from mbpd_dsl.reports.table import Column
from mbpd_dsl.study.sweep import Sweep
from mbpd_dsl.text import printable

if TYPE_CHECKING:  # a sweep need not wait for scipy
    from mbpd_dsl.study.comparison import Comparison

_COLOURS = ("#0b6aa2", "#d9730d", "#2f8f5b", "#8a4fa8", "#a3762a", "#4a5560")
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


def _axes(title: str, x: str, y: str) -> Axes:
    axes = Figure(figsize=(8, 4.8), layout="constrained").add_subplot()
    axes.set_title(printable(title), parse_math=False, loc="left")
    axes.set_xlabel(printable(x), parse_math=False)
    axes.set_ylabel(printable(y), parse_math=False)
    axes.yaxis.set_major_formatter(_PLAIN)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def _png(axes: Axes) -> bytes:
    stream, figure = io.BytesIO(), axes.figure
    assert isinstance(figure, Figure)
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # fonts lack some scripts
        figure.savefig(stream, format="png", dpi=130)
    return stream.getvalue()


def _padded(series: Sequence[Sequence[float | None]]) -> np.ndarray:
    """A row for each run. One that a time limit cut short stays at its last value."""
    length = max(map(len, series))
    rows = [[*run, *run[-1:] * (length - len(run))] for run in map(list, series)]
    return np.array([[np.inf if v is None else v for v in row] for row in rows])


def comparison_plots(study: "Comparison") -> list[Callable[[], bytes]]:
    return [partial(plot, study) for plot in (_convergence, _final_costs, _time)]


def _convergence(study: "Comparison") -> bytes:
    """On a logarithmic scale of the excess, since the last 0.01% is what tells methods apart."""
    found = [cost for runs in study.methods.values() for cost in runs.feasible]
    base, name = min(found, default=1.0) or 1.0, "best run"
    if study.reference and 0 < study.reference.cost <= base * (1 + 1e-5):
        base, name = study.reference.cost, study.reference.kind.replace("given", "reference")
    title = f"{study.protocol.plant.name}: convergence (median, middle half and all runs)"
    axes = _axes(title, "Generation", f"Best cost above the {name} (%)")
    axes.set_yscale("symlog", linthresh=1e-4, linscale=0.5)
    axes.yaxis.set_major_formatter(_PLAIN)
    for (method, runs), colour in zip(study.methods.items(), _COLOURS, strict=False):
        costs = _padded([run.history for run in runs.records])
        levels = np.quantile(costs, [0, 0.25, 0.5, 0.75, 1], axis=0, method="nearest")
        excess = np.where(np.isfinite(levels), np.maximum(100 * (levels / base - 1), 0), np.nan)
        x = np.arange(1, costs.shape[1] + 1)
        axes.fill_between(x, excess[0], excess[4], color=colour, alpha=0.12, linewidth=0)
        axes.fill_between(x, excess[1], excess[3], color=colour, alpha=0.25, linewidth=0)
        axes.plot(x, excess[2], color=colour, label=method)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
    return _png(axes)


def _final_costs(study: "Comparison") -> bytes:
    plant = study.protocol.plant
    cost = Column("Cost", unit=plant.currency)
    axes = _axes(f"{plant.name}: the final cost of each run", "", cost.heading)
    for k, (runs, colour) in enumerate(zip(study.methods.values(), _COLOURS, strict=False)):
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
    return _png(axes)


def _time(study: "Comparison") -> bytes:
    title = f"{study.protocol.plant.name}: time (median and all runs)"
    axes = _axes(title, "Generation", "CPU time (s)")
    for (method, runs), colour in zip(study.methods.items(), _COLOURS, strict=False):
        times = _padded([run.cpu_seconds for run in runs.records])
        x = np.arange(1, times.shape[1] + 1)
        axes.fill_between(
            x, times.min(axis=0), times.max(axis=0), color=colour, alpha=0.15, linewidth=0
        )
        axes.plot(x, np.median(times, axis=0), color=colour, label=method)
    return _png(axes)


def sweep_plot(sweep: Sweep) -> bytes:
    name, unit = sweep.variation.name, sweep.variation.unit
    title = f"{sweep.base.name}: the least cost against {name}, by structure"
    x, y = Column(name, unit=unit), Column("Cost", unit=sweep.base.currency)
    axes = _axes(title, x.heading, y.heading)
    axes.xaxis.set_major_formatter(_PLAIN)
    costs = [np.nan if p.result.cost is None else p.result.cost for p in sweep.points]
    axes.plot([point.value for point in sweep.points], costs, color="grey", linewidth=1)
    label: str | None = "the structure changes"
    for before, point, cost in zip([None, *sweep.points], sweep.points, costs, strict=False):
        if point.structure is None:
            continue
        axes.scatter(
            point.value, cost, color=_COLOURS[(point.structure - 1) % len(_COLOURS)], zorder=3
        )
        if before is None or before.structure != point.structure:
            axes.annotate(
                str(point.structure), (point.value, cost), (5, 5), textcoords="offset points"
            )
            if before and before.structure:
                middle = (before.value + point.value) / 2
                axes.axvline(middle, color="grey", linestyle=":", label=label)
                label = None
    if empty := [point.value for point in sweep.points if point.structure is None]:
        along = axes.get_xaxis_transform()
        axes.plot(
            empty, [0.04] * len(empty), "x", color="#b3261e", transform=along, label="no design"
        )
        if len(empty) == len(sweep.points):
            axes.set_yticks([])
    return _png(axes)
