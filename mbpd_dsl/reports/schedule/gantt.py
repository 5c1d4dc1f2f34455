"""A Gantt chart of the first cycles of a product's schedule, with the level of each tank."""

from collections import defaultdict

from mbpd_dsl.analysis.schedule import Schedule, Section
from mbpd_dsl.reports.render.drawing import WIDTH, Drawing, ticks
from mbpd_dsl.reports.render.table import show

_LEFT, _RIGHT, _TANK_ROW = 150, WIDTH - 64, 24
_CYCLES = 2  # of the slowest section, after the first batch is out
_MOST_BARS = 700  # in a row; finer ones would be thinner than a dot, and are drawn as a band


class Gantt(Drawing):
    """The chart of one schedule, drawn from the top down: each row starts at the height so far."""

    def __init__(self, schedule: Schedule) -> None:
        super().__init__(f"Schedule of {schedule.plant.products[schedule.product].name}", 4.0)
        self.schedule, sections = schedule, schedule.sections
        slowest = max(section.cycle for section in sections)
        self.until = min(schedule.length, sections[-1].first_out + _CYCLES * slowest)
        for index, section in enumerate(sections):
            if index:
                self.tank(index - 1)
            self.section(section)
        self.axis()

    def x(self, time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * max(0.0, min(time / self.until, 1.0))

    def is_dense(self, section: Section) -> bool:
        return section.count_before(section.start, self.until) > _MOST_BARS

    def section(self, section: Section) -> None:
        bars = defaultdict(list)
        for task in () if self.is_dense(section) else self.schedule.tasks(section, self.until):
            if task.start < self.until:
                bars[task.stage].append(task)
        for j, time in zip(section.stages, section.times, strict=True):
            stage = self.schedule.plant.stages[j]
            units = self.schedule.design.stages[stage.name].out_of_phase
            if not units:
                continue
            height = min(34, max(15, 4.5 * units))
            y, baseline = self.height, self.height + height / 2 + 4
            self.label(_LEFT - 8, baseline, stage.name, "end", _LEFT - 10)
            self.box(_LEFT, y, _RIGHT - _LEFT, height, "lane")
            used = stage.used_by[self.schedule.product]
            remark = f"{show(float(f'{time:.3g}'))} h" if used else "skipped"
            self.label(_RIGHT + 6, baseline, remark, "faint")
            if time and self.is_dense(section):
                left = self.x(section.start)
                self.box(left, y, _RIGHT - left, height, "band")
            lane = height / units
            outlines: dict[int, str] = defaultdict(str)
            for task in bars[j]:
                left, width = self.x(task.start), max(self.x(task.end) - self.x(task.start), 0.2)
                top = y + task.unit * lane
                outlines[(task.batch // units + task.unit) % 3] += (
                    f"M{left:.1f} {top:.1f}h{width:.1f}v{0.88 * lane:.1f}h{-width:.1f}z"
                )
            for shade, outline in outlines.items():
                self.path(outline, f"batch{shade}")
            self.height += height + 3

    def tank(self, index: int) -> None:
        before, after = self.schedule.sections[index : index + 2]
        stage = self.schedule.plant.stages[before.stages[-1]]
        baseline, bottom = self.height + _TANK_ROW / 2 + 4, self.height + _TANK_ROW
        tank = stage.tank
        assert tank
        factor = tank.factor[self.schedule.product]
        self.label(_LEFT - 8, baseline, "tank level", "end faint")
        if not factor or self.is_dense(before) or self.is_dense(after):
            text = "too many batches to draw" if factor else "this product needs no room here"
            self.label(_LEFT + 4, baseline, text, "faint")
        else:
            brim = self.schedule.design.tanks[stage.name] / factor
            full = brim * tank.fill.greatest
            levels = self.schedule.levels(index, self.until)
            peak = max((kg for _, kg in levels), default=0.0)
            scale = _TANK_ROW / max(full, peak)
            steps = "".join(f"H{self.x(time):.1f}V{bottom - kg * scale:.1f}" for time, kg in levels)
            self.path(f"M{_LEFT} {bottom:.1f}{steps}H{_RIGHT}V{bottom:.1f}z", "level")
            self.line([(x, bottom - full * scale) for x in (_LEFT, _RIGHT)], "full")
            style = "warning" if peak > full * (1 + 1e-6) else "faint"
            self.label(_RIGHT + 6, baseline, f"to {peak / brim:.0%}", style)
        self.height = bottom + 4

    def axis(self) -> None:
        for time in ticks(0, self.until, 12):
            self.line([(self.x(time), 2), (self.x(time), self.height + 3)], "grid")
            self.label(self.x(time), self.height + 16, show(time), "middle faint")
        self.label(_LEFT - 12, self.height + 16, "hours", "end faint")
        self.height += 22
