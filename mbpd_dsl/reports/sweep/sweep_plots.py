"""The picture of a sweep: the cost against one setting, or a map over two."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mbpd_dsl.common.text import listed, printable
from mbpd_dsl.reports.render.axes import COLOURS, PLAIN, new_axes, with_legend
from mbpd_dsl.reports.render.table import Cell, Column, show
from mbpd_dsl.reports.sweep import sweep_maps
from mbpd_dsl.study.sweep import Sweep, SweepPoint, Variation

_PALE = [*colormaps["tab20"](range(1, 20, 2)), *colormaps["Set3"](range(12))]
_MOST_TICKS, _MOST_WRITTEN, _MOST_KEYS = 11, 24, 12  # along a side; and in the legend
_LONGEST_KEY = 110  # letters


def sweep_plot(sweep: Sweep) -> Figure:
    return _line(sweep) if len(sweep.variations) == 1 else _map(sweep)


def _heading(variation: Variation) -> str:
    return Column(variation.name, unit=variation.unit).heading


def _line(sweep: Sweep) -> Figure:
    (variation,) = sweep.variations
    title = f"{sweep.plant.name}: the least cost against {variation.name}, by structure"
    axes = new_axes(title, _heading(variation), Column("Cost", unit=sweep.plant.currency).heading)
    axes.xaxis.set_major_formatter(PLAIN)
    points = sorted(sweep.points, key=lambda point: point.values[variation.name])
    values = [point.values[variation.name] for point in points]
    costs = [np.nan if point.result.cost is None else point.result.cost for point in points]
    numbers = [point.structure for point in points]
    axes.plot(values, costs, color="grey", linewidth=1)
    for k, number in ((k, number) for k, number in enumerate(numbers) if number):
        colour, is_proven = COLOURS[(number - 1) % len(COLOURS)], not sweep_maps.mark(points[k])
        axes.scatter(values[k], costs[k], c=colour if is_proven else "white", ec=colour, zorder=3)
        if not k or numbers[k - 1] != number:
            axes.annotate(f"#{number}", (values[k], costs[k]), (5, 5), textcoords="offset points")
    changes = [k for k, (a, b) in enumerate(pairwise(numbers)) if a and b and a != b]
    for k in changes:
        label = "the structure changes somewhere in here" if k == changes[0] else None
        axes.axvspan(values[k], values[k + 1], fc="#eceff2", ec="white", zorder=0, label=label)
    if any(point.result.status == "feasible" for point in points):
        axes.scatter([], [], c="white", ec="grey", label="not proven least")
    if empty := [value for value, number in zip(values, numbers, strict=True) if not number]:
        along = axes.get_xaxis_transform()
        axes.plot(
            empty, [0.04] * len(empty), "x", color="#b3261e", transform=along, label="no design"
        )
        if len(empty) == len(points):
            axes.set_yticks([])
    return with_legend(axes)


def _map(sweep: Sweep) -> Figure:
    """A cell for each point, coloured by its options where those differ, or else its structure."""
    options, differences = sweep_maps.winning_options(sweep), sweep_maps.differences(sweep)
    keys = options or {k: _key(k, differences) for k in sweep_maps.wins(sweep)}
    colours = {
        key: to_rgb(_PALE[k % len(_PALE)]) for k, key in enumerate(dict.fromkeys(keys.values()))
    }
    is_keyed = len(colours) <= _MOST_KEYS and all(len(key) <= _LONGEST_KEY for key in colours)
    title = f"{sweep.plant.name}: which {'option' if options else 'structure'} wins"
    title += f" at {listed(stages)}" if len(stages := sweep_maps.contested(sweep)) in (1, 2) else ""
    across, down = sweep.variations
    axes = new_axes(title, _heading(across), _heading(down), 4.8 + 0.15 * len(colours) * is_keyed)
    axes.grid(False)
    columns, rows = _ranks(across, axes.set_xticks), _ranks(down, axes.set_yticks)
    image = np.ones((len(rows), len(columns), 3))
    for point in sweep.points:
        x, y = columns[point.place[0]], rows[point.place[1]]
        if point.structure:
            image[y, x] = colours[keys[point.structure]]
        _write(axes, x, y, point, max(len(rows), len(columns)))
    edges = (np.arange(len(side) + 1) - 0.5 for side in (columns, rows))
    axes.pcolormesh(*edges, image, edgecolors="white", linewidth=0.5)
    cost = Column("cost", unit=sweep.plant.currency).heading
    note = f"In each cell, the number of its structure and its {cost}"
    if any(point.result.status == "feasible" for point in sweep.points):
        note += f"; {sweep_maps.UNPROVEN} is not proven"
    if max(len(rows), len(columns)) <= _MOST_TICKS:
        under: Any = {"xycoords": axes.xaxis.label, "ha": "center", "va": "top", "fontsize": 8}
        axes.annotate(printable(note), (0.5, -0.3), color="dimgrey", parse_math=False, **under)
    patches = [Patch(color=own, label=printable(key)) for key, own in colours.items()]
    return with_legend(axes, patches if is_keyed else [])


def _key(number: int, differences: dict[Column, dict[int | None, Cell]]) -> str:
    """What sets a structure apart, less what is plain: one unit, and no tank."""
    parts = [
        column.title if own[number] == "yes" else f"{column.title}: {own[number]}"
        for column, own in differences.items()
        if own[number] not in ("no", 1)
    ]
    return f"#{number}  {'; '.join(parts) or 'the fewest units and tanks'}"


def _ranks(variation: Variation, set_ticks: Callable[..., object]) -> list[int]:
    """The place of each value along its axis, where they stand in order and evenly apart."""
    order = np.argsort(variation.values, kind="stable")
    ticks = range(0, len(order), math.ceil(len(order) / _MOST_TICKS))
    set_ticks(ticks, np.array(sweep_maps.labels(variation))[order[ticks]])
    return np.argsort(order).tolist()


def _write(axes: Axes, x: int, y: int, point: SweepPoint, side: int) -> None:
    text = f"#{point.structure}" * bool(point.structure) + sweep_maps.mark(point)
    if side <= _MOST_TICKS and (cost := point.result.cost) is not None:
        text += f"\n{show(float(f'{cost:.4g}'))}"
    if side <= _MOST_WRITTEN:
        axes.text(x, y, text, ha="center", va="center", fontsize=9 if side <= 7 else 6.5)
