"""A Gantt chart of the first cycles of a product's schedule, with the level of each tank."""

from collections import defaultdict

from mbpd_dsl.analysis.schedule import Schedule, Subprocess
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.drawing import WIDTH, Drawing, ticks
from mbpd_dsl.reports.table import show

_LEFT, _RIGHT, _TANK_ROW = 150, WIDTH - 64, 24
_CYCLES = 2  # of the slowest section, after the first batch is out
_MOST_BARS = 700  # in a row; finer ones would be thinner than a dot, and are drawn as a band


class _Chart:
    def __init__(self, plant: Plant, design: Design, product: int, schedule: Schedule) -> None:
        self.plant, self.design, self.product, self.schedule = plant, design, product, schedule
        slowest = max(section.cycle for section in schedule.subprocesses)
        self.until = min(schedule.hours, schedule.subprocesses[-1].first_out + _CYCLES * slowest)
        self.drawing = Drawing(f"Schedule of {plant.products[product].name}")
        self.y = 4.0

    def x(self, time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * max(0.0, min(time / self.until, 1.0))

    def is_dense(self, section: Subprocess) -> bool:
        return section.count_before(section.start, self.until) > _MOST_BARS

    def section(self, section: Subprocess) -> None:
        bars = defaultdict(list)
        for task in () if self.is_dense(section) else self.schedule.tasks(section, self.until):
            if task.start < self.until:
                bars[task.stage].append(task)
        for j, time in zip(section.stages, section.times, strict=True):
            stage = self.plant.stages[j]
            units = self.design.stages[stage.name].out_of_phase
            height = min(34, max(15, 4.5 * units))
            self.drawing.label(_LEFT - 8, self.y + height / 2 + 4, stage.name, "end", _LEFT - 10)
            self.drawing.box(_LEFT, self.y, _RIGHT - _LEFT, height, "lane")
            remark = f"{show(float(f'{time:.3g}'))} h" if stage.used_by[self.product] else "skipped"
            self.drawing.label(_RIGHT + 6, self.y + height / 2 + 4, remark, "faint")
            if time and self.is_dense(section):
                left = self.x(section.start)
                self.drawing.box(left, self.y, _RIGHT - left, height, "band")
            lane = height / units
            outlines: dict[int, str] = defaultdict(str)
            for task in bars[j]:
                left, width = self.x(task.start), max(self.x(task.end) - self.x(task.start), 0.2)
                top = self.y + task.unit * lane
                outlines[(task.batch // units + task.unit) % 3] += (
                    f"M{left:.1f} {top:.1f}h{width:.1f}v{0.88 * lane:.1f}h{-width:.1f}z"
                )
            for shade, outline in outlines.items():
                self.drawing.path(outline, f"batch{shade}")
            self.y += height + 3

    def tank(self, index: int) -> None:
        before, after = self.schedule.subprocesses[index : index + 2]
        stage, bottom = self.plant.stages[before.stages[-1]], self.y + _TANK_ROW
        factor = stage.tank.factor[self.product] if stage.tank else 0.0
        self.drawing.label(_LEFT - 8, self.y + _TANK_ROW / 2 + 4, "tank level", "end faint")
        if not factor or self.is_dense(before) or self.is_dense(after):
            text = "too many batches to draw" if factor else "this product needs no room here"
            self.drawing.label(_LEFT + 4, self.y + _TANK_ROW / 2 + 4, text, "faint")
        else:
            full = self.design.tanks[stage.name] / factor
            levels = self.schedule.levels(index, self.until)
            peak = max((kg for _, kg in levels), default=0.0)
            scale = _TANK_ROW / max(full, peak)
            steps = "".join(f"H{self.x(time):.1f}V{bottom - kg * scale:.1f}" for time, kg in levels)
            self.drawing.path(f"M{_LEFT} {bottom:.1f}{steps}H{_RIGHT}V{bottom:.1f}z", "level")
            self.drawing.line([(x, bottom - full * scale) for x in (_LEFT, _RIGHT)], "full")
            style = "warning" if peak > full * (1 + 1e-6) else "faint"
            self.drawing.label(
                _RIGHT + 6, self.y + _TANK_ROW / 2 + 4, f"to {peak / full:.0%}", style
            )
        self.y = bottom + 4

    def axis(self) -> None:
        for time in ticks(0, self.until, 12):
            self.drawing.line([(self.x(time), 2), (self.x(time), self.y + 3)], "grid")
            self.drawing.label(self.x(time), self.y + 16, show(time), "middle faint")
        self.drawing.label(_LEFT - 12, self.y + 16, "hours", "end faint")
        self.drawing.height = self.y + 22


def gantt(plant: Plant, design: Design, product: int, schedule: Schedule) -> Drawing:
    chart = _Chart(plant, design, product, schedule)
    for index, section in enumerate(schedule.subprocesses):
        if index:
            chart.tank(index - 1)
        chart.section(section)
    chart.axis()
    return chart.drawing
