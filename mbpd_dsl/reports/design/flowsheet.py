"""The flowsheet: each stage with its parallel units and sizes, and the tanks between them."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.model.design import StageDesign
from mbpd_dsl.model.plant import Stage
from mbpd_dsl.reports.design.revamp_tables import Lot, Use, count, lots
from mbpd_dsl.reports.render.drawing import LETTER, WIDTH, Drawing
from mbpd_dsl.reports.render.table import show

_STAGE, _TANK, _PIPE, _MARGIN = 156, 78, 20, 18
_PIPE_LEVEL, _MOST_UNITS = 48, (8, 3)
_LINE = 15
_LEGEND: dict[Use, str] = {
    "kept": "kept: owned, and in use",
    "bought": "bought, in whole or in part",
    "idle": "idle: owned, and not in use",
}


class _Caption(NamedTuple):
    """A line of text under a stage's units. In a revamp, it has the mark of a `use`."""

    name: str
    size: str = ""
    use: Use | None = None


def flowsheet(evaluated: EvaluatedDesign) -> Drawing:
    """Draw the line from left to right, and on in the next row, like text."""
    plant, design, stages = evaluated.plant, evaluated.design, evaluated.built.stages
    drawing, found = Drawing("Flowsheet"), lots(evaluated)
    inside = {s.name: [k for k in found if k.stage == s.name and k.item] for s in stages}
    after = {s.name: [k for k in found if k.stage == s.name and not k.item] for s in stages}
    lines = {s.name: _lines(s, design.stages[s.name], inside[s.name]) for s in stages}
    height = 108 + _LINE * max(*map(len, lines.values()), *(2 * len(k) for k in after.values()))
    head = _LINE * plant.has_options
    x, y = _MARGIN + _PIPE, 4.0 + head
    drawing.line([(2, y + _PIPE_LEVEL), (x, y + _PIPE_LEVEL)], "pipe")
    for stage in stages:
        j = stage.name
        for width in (_STAGE, _TANK) if j in design.tanks or after[j] else (_STAGE,):
            if x + width > WIDTH - _MARGIN:
                level, gutter = y + _PIPE_LEVEL, y + height + 14
                y += height + 28 + head
                bend = [(x, level), (x, gutter), (_MARGIN, gutter), (_MARGIN, y + _PIPE_LEVEL)]
                x = _MARGIN + _PIPE
                drawing.line([*bend, (x, y + _PIPE_LEVEL)], "pipe")
            if width == _STAGE or j in design.tanks:
                _arrow(drawing, x, y + _PIPE_LEVEL)
            if width == _STAGE:
                _frame(drawing, x, y - head, height + head, stage)
                _units(drawing, x, y, stage, design.stages[j], inside[j])
                _write(drawing, x, y + 107, lines[j])
            elif after[j]:
                _revamped_tank(drawing, x, y, after[j])
            elif stage.tank:
                _tank(drawing, x, y, "tank", "tank")
                size = f"{show(design.tanks[j])} {stage.tank.unit}"
                drawing.label(x + _TANK / 2, y + 92, size, "middle")
            x += width + _PIPE
            drawing.line([(x - _PIPE, y + _PIPE_LEVEL), (x, y + _PIPE_LEVEL)], "pipe")
    _arrow(drawing, x, y + _PIPE_LEVEL)
    drawing.height = y + height + 4
    if found:
        _legend(drawing)
    return drawing


def _arrow(drawing: Drawing, x: float, y: float) -> None:
    drawing.path(f"M{x:.1f} {y:.1f}l-8 -4v8z", "arrow")


def _frame(drawing: Drawing, x: float, y: float, height: float, stage: Stage) -> None:
    drawing.box(x, y, _STAGE, height, "stage")
    drawing.label(x + _STAGE / 2, y + 18, stage.name, "middle strong", _STAGE - 16)
    if stage.option:
        drawing.label(x + _STAGE / 2, y + 18 + _LINE, stage.option, "middle option", _STAGE - 16)


def _units(
    drawing: Drawing, x: float, y: float, stage: Stage, units: StageDesign, found: Sequence[Lot]
) -> None:
    """Draw a stage's units. In a revamp, one is drawn as kept only if each of its items is."""
    middle = x + _STAGE / 2
    if not units.is_built:
        drawing.line([(x, y + _PIPE_LEVEL), (x + _STAGE, y + _PIPE_LEVEL)], "pipe")
        drawing.label(middle, y + 87, "not built", "middle faint")
        return
    across, down = min(units.out_of_phase, _MOST_UNITS[0]), min(units.in_phase, _MOST_UNITS[1])
    width, tall = min(30, (_STAGE - 16) / across), min(38, 46 / down)
    by_item = ([lot for lot in found if lot.item == item.name] for item in stage.items)
    bought = max((count(own, "bought") for own in by_item), default=0)
    kept = min(units.out_of_phase * units.in_phase - bought, across * down - bool(bought))
    for column in range(across):
        for row in range(down):
            left, top = middle + (column - across / 2) * width, y + 49 + (row - down / 2) * tall
            if column * down + row < kept:
                drawing.box(left + 2, top + 1, width - 4, tall - 2, "unit")
            else:
                _mark(drawing, left + 2, top + 1, width - 4, tall - 2, "bought")
    drawing.label(middle, y + 87, _counts(units), "middle faint")


def _counts(units: StageDesign) -> str:
    if units.in_phase == 1:
        return "1 unit" if units.out_of_phase == 1 else f"{units.out_of_phase} out of phase"
    return f"{units.out_of_phase} out × " * (units.out_of_phase > 1) + f"{units.in_phase} in phase"


def _lines(stage: Stage, units: StageDesign, found: Sequence[Lot]) -> list[_Caption]:
    """Each item with its size; or in a revamp, with a line under it for each of its lots."""
    if not found:
        items = stage.items if units.is_built else ()
        return [_Caption(k.name, f"{show(units.sizes[k.name])} {k.unit}") for k in items]
    lines = []
    for (option, item), own in groupby(found, lambda lot: (lot.option, lot.item)):
        lines.append(_Caption(f"{item}" + f" ({option})" * (option != stage.option)))
        lines += [_Caption(f"{lot.units} {lot.use}", lot.size_text, lot.use) for lot in own]
    return lines


def _write(drawing: Drawing, x: float, y: float, lines: Sequence[_Caption]) -> None:
    for k, (name, size, use) in enumerate(lines):
        level, indent = y + _LINE * k, 14 * bool(use)
        if use:
            _mark(drawing, x + 7, level - 9, 10, 10, use)
        drawing.label(x + 7 + indent, level, name, "", _STAGE - 10 - indent - 6.4 * len(size))
        if size:
            drawing.label(x + _STAGE - 7, level, size, "end")


def _mark(drawing: Drawing, x: float, y: float, width: float, height: float, use: Use) -> None:
    """Plain if kept, with a plus if bought, and dashed if idle: colour is not needed."""
    drawing.box(x, y, width, height, f"use-{use}")
    if use == "bought":
        arm, across, down = min(5, 0.3 * width, 0.3 * height), x + width / 2, y + height / 2
        drawing.line([(across - arm, down), (across + arm, down)], "plus")
        drawing.line([(across, down - arm), (across, down + arm)], "plus")


def _tank(drawing: Drawing, x: float, y: float, text: str, style: str) -> None:
    drawing.line([(x, y + _PIPE_LEVEL), (x + _TANK, y + _PIPE_LEVEL)], "pipe")
    y += 34 * (style == "use-idle")  # the pipe passes it by
    drawing.path(f"M{x + 14:.1f} {y + 28:.1f}a25 9 0 0 1 50 0v38a25 9 0 0 1 -50 0z", style)
    drawing.label(x + _TANK / 2, y + 52, text, "middle")


def _revamped_tank(drawing: Drawing, x: float, y: float, found: Sequence[Lot]) -> None:
    """Draw a revamp's tank: its first lot, which is the one that serves, if any does."""
    use = found[0].use
    _tank(drawing, x, y, "+ tank" if use == "bought" else "tank", f"use-{use}")
    top = y + 92 + 32 * (use == "idle")
    for k, lot in enumerate(found):
        drawing.label(x + _TANK / 2, top + 2 * _LINE * k, f"{lot.units} {lot.use}", "middle")
        drawing.label(x + _TANK / 2, top + _LINE * (2 * k + 1), lot.size_text, "middle")


def _legend(drawing: Drawing) -> None:
    x, y = float(_MARGIN + _PIPE), drawing.height + 8
    for use, text in _LEGEND.items():
        _mark(drawing, x, y, 14, 14, use)
        drawing.label(x + 20, y + 11, text, "faint")
        x += 36 + LETTER * len(text)
    drawing.height = y + 20
