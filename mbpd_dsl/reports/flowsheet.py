"""The flowsheet: each stage with its parallel units and sizes, and the tanks between them."""

from mbpd_dsl.model.design import Design, StageDesign
from mbpd_dsl.model.plant import Plant, Stage
from mbpd_dsl.reports.drawing import WIDTH, Drawing
from mbpd_dsl.reports.table import show

_STAGE, _TANK, _PIPE, _MARGIN = 156, 78, 20, 18
_PIPE_LEVEL, _MOST_UNITS = 48, (8, 3)


def flowsheet(plant: Plant, design: Design) -> Drawing:
    """It runs from left to right, and on in the next row, like text."""
    drawing = Drawing("Flowsheet")
    height = 108 + 15 * max(len(stage.items) for stage in plant.stages)
    x, y = _MARGIN + _PIPE, 4.0
    drawing.line([(2, y + _PIPE_LEVEL), (x, y + _PIPE_LEVEL)], "pipe")
    for stage in plant.stages:
        for width in (_STAGE, _TANK) if stage.name in design.tanks else (_STAGE,):
            if x + width > WIDTH - _MARGIN:
                level, gutter = y + _PIPE_LEVEL, y + height + 14
                y += height + 28
                bend = [(x, level), (x, gutter), (_MARGIN, gutter), (_MARGIN, y + _PIPE_LEVEL)]
                x = _MARGIN + _PIPE
                drawing.line([*bend, (x, y + _PIPE_LEVEL)], "pipe")
            _arrow(drawing, x, y + _PIPE_LEVEL)
            if width == _STAGE:
                _stage(drawing, x, y, height, stage, design.stages[stage.name])
            elif stage.tank:
                _tank(drawing, x, y, f"{show(design.tanks[stage.name])} {stage.tank.unit}")
            x += width + _PIPE
            drawing.line([(x - _PIPE, y + _PIPE_LEVEL), (x, y + _PIPE_LEVEL)], "pipe")
    _arrow(drawing, x, y + _PIPE_LEVEL)
    drawing.height = y + height + 4
    return drawing


def _arrow(drawing: Drawing, x: float, y: float) -> None:
    drawing.path(f"M{x:.1f} {y:.1f}l-8 -4v8z", "arrow")


def _stage(
    drawing: Drawing, x: float, y: float, height: float, stage: Stage, units: StageDesign
) -> None:
    middle = x + _STAGE / 2
    drawing.box(x, y, _STAGE, height, "stage")
    drawing.label(middle, y + 18, stage.name, "middle strong", _STAGE - 16)
    across, down = min(units.out_of_phase, _MOST_UNITS[0]), min(units.in_phase, _MOST_UNITS[1])
    width, tall = min(30, (_STAGE - 16) / across), min(38, 46 / down)
    for column in range(across):
        for row in range(down):
            left, top = middle + (column - across / 2) * width, y + 49 + (row - down / 2) * tall
            drawing.box(left + 2, top + 1, width - 4, tall - 2, "unit")
    drawing.label(middle, y + 87, _counts(units), "middle faint")
    for k, item in enumerate(stage.items):
        size = f"{show(units.sizes[item.name])} {item.unit}"
        drawing.label(x + 7, y + 107 + 15 * k, item.name, "", _STAGE - 10 - 6.4 * len(size))
        drawing.label(x + _STAGE - 7, y + 107 + 15 * k, size, "end")


def _counts(units: StageDesign) -> str:
    if units.in_phase == 1:
        return "1 unit" if units.out_of_phase == 1 else f"{units.out_of_phase} out of phase"
    return f"{units.out_of_phase} out × " * (units.out_of_phase > 1) + f"{units.in_phase} in phase"


def _tank(drawing: Drawing, x: float, y: float, size: str) -> None:
    drawing.line([(x, y + _PIPE_LEVEL), (x + _TANK, y + _PIPE_LEVEL)], "pipe")
    drawing.path(f"M{x + 14:.1f} {y + 28:.1f}a25 9 0 0 1 50 0v38a25 9 0 0 1 -50 0z", "tank")
    drawing.label(x + _TANK / 2, y + 52, "tank", "middle")
    drawing.label(x + _TANK / 2, y + 92, size, "middle")
