"""The calendar of the whole horizon: a row for each product, then the hours that are left."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter

from mbpd_dsl.analysis.calendar import Calendar, Slot
from mbpd_dsl.reports.render.drawing import LETTER, WIDTH, Drawing, ticks
from mbpd_dsl.reports.render.table import show

_LEFT, _RIGHT, _TOP = 150, WIDTH - 112, 20
_BAR, _ROW = 14, 17
_MOST_BARS, _MOST_IN_ALL = 120, 2_000  # campaigns; a row with more is drawn as a band
_WORTH_A_ROW = 1e-5  # of the horizon; less is the solver's rounding


class CalendarChart(Drawing):
    """Draws a calendar from the top down: each row starts at the height so far."""

    def __init__(self, calendar: Calendar) -> None:
        super().__init__("Calendar of the whole horizon", _TOP)
        self.calendar, horizon = calendar, calendar.plant.horizon
        self.until = max(horizon, calendar.hours)
        slots = defaultdict(list)
        for slot in calendar.slots():
            slots[slot.product].append(slot)
        most = _most_bars(map(len, slots.values()))
        for i in calendar.schedules:
            self.product(slots[i], is_dense=len(slots[i]) > most)
        for part, stops in groupby(calendar.stops, attrgetter("part")):
            own = list(stops)
            self.rest(part, own[0].start, own[-1].end - own[0].start, "changeover")
        self.rest("reserve for demand", calendar.hours, calendar.reserve, "reserve")
        self.rest("idle", horizon - calendar.idle, calendar.idle, "idle")
        if calendar.overrun:
            self.row("past the horizon", _hours(calendar.overrun), "warning")
            self.bars([(horizon, self.until)], "overrun")
            self.height += _ROW
            self.box(self.x(horizon), _TOP, _RIGHT - self.x(horizon), self.height - _TOP, "late")
        self.axis()
        self.legend()

    def x(self, time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * time / self.until

    def row(self, name: str, remark: str, style: str = "") -> None:
        self.label(_LEFT - 8, self.height + 11, name, f"end {style}".strip(), _LEFT - 10)
        self.box(_LEFT, self.height, _RIGHT - _LEFT, _BAR, "lane")
        self.label(_RIGHT + 6, self.height + 11, remark, style or "faint", WIDTH - _RIGHT)

    def bars(self, spans: Iterable[tuple[float, float]], style: str) -> None:
        edges = ((self.x(start), max(self.x(end), self.x(start) + 0.5)) for start, end in spans)
        top = f"{self.height:.0f}"
        self.path("".join(f"M{a:.1f} {top}H{b:.1f}v{_BAR}H{a:.1f}z" for a, b in edges), style)

    def product(self, slots: list[Slot], is_dense: bool) -> None:
        product = self.calendar.plant.products[slots[0].product]
        each = _hours(slots[0].end - slots[0].start)
        self.row(product.name, f"{len(slots):,} × {each}" if len(slots) > 1 else each)
        if is_dense:
            self.bars([(slots[0].changeover, slots[-1].end)], "campaigns")
            text = f"{len(slots):,} campaigns, too many to draw"
            left = min(self.x(slots[0].changeover) + 4, _RIGHT - LETTER * len(text))
            self.label(left, self.height + 11, text)
        else:
            self.bars(((slot.start, slot.end) for slot in slots), "campaign")
            if product.changeover:
                self.bars(((slot.changeover, slot.start) for slot in slots), "changeover")
        self.height += _ROW

    def rest(self, name: str, start: float, hours: float, style: str) -> None:
        if hours > _WORTH_A_ROW * self.calendar.plant.horizon:
            self.row(name, _hours(hours), "faint")
            self.bars([(start, start + hours)], style)
            self.height += _ROW

    def axis(self) -> None:
        for time in ticks(0, self.until, 10):
            self.line([(self.x(time), _TOP - 2), (self.x(time), self.height + 3)], "grid")
            self.label(self.x(time), self.height + 16, show(time), "middle faint")
        self.label(_LEFT - 12, self.height + 16, "hours", "end faint")
        horizon = self.calendar.plant.horizon
        self.line([(self.x(horizon), _TOP - 5), (self.x(horizon), self.height + 3)], "horizon")
        self.label(self.x(horizon), _TOP - 9, f"horizon, {show(horizon)} h", "middle strong")
        self.height += 22

    def legend(self) -> None:
        if self.calendar.plant.changeover_hours:
            for k, name in enumerate(("changeover", "campaign")):
                self.box(_LEFT + 110 * k, self.height + 3, 14, 10, name)
                self.label(_LEFT + 110 * k + 19, self.height + 12, name, "faint")
            self.height += 18


def _hours(hours: float) -> str:
    return show(round(hours) if hours >= 100 else float(f"{hours:.3g}")) + " h"


def _most_bars(counts: Iterable[int]) -> int:
    """Find the most campaigns that a row may have and be drawn, to keep the picture small."""
    room = _MOST_IN_ALL
    for count in sorted(counts):
        if (room := room - count) < 0:
            return max(1, min(count - 1, _MOST_BARS))
    return _MOST_BARS
