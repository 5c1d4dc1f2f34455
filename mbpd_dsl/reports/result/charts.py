"""The report's bar charts and its convergence chart."""

from collections.abc import Iterable, Sequence

from mbpd_dsl.model.result import Result
from mbpd_dsl.reports.render.drawing import LETTER, WIDTH, Drawing, ticks
from mbpd_dsl.reports.render.table import show

Bar = tuple[str, float, str]
"""A name, a value, and the value as text."""

_ROW = 19
STRONGEST = 20
"""Sensitivities on the page. The workbook has all."""


def costs(title: str, parts: Iterable[tuple[str, float]]) -> Drawing | None:
    """Named sums, the largest first, each with its share of them all."""
    ranked = sorted(parts, key=lambda pair: -pair[1])
    if not (total := sum(cost for _, cost in ranked)):
        return None
    bars = [(n, c, f"{show(c, 'money')} ({c / total:.1%})") for n, c in ranked]
    return _bar_chart(title, bars, 200)


def sensitivities(result: Result) -> Drawing | None:
    strongest = result.sensitivities[:STRONGEST]
    bars = [(each.name, each.elasticity, f"{each.elasticity:+.3f}%") for each in strongest]
    return _bar_chart("Sensitivities", bars, 360) if bars else None


def _bar_chart(title: str, bars: Sequence[Bar], names: float) -> Drawing:
    """Horizontal bars, with `names` as the room for their names. Negative ones point left."""
    drawing = Drawing(title, _ROW * len(bars) + 4)
    low, high = min(0.0, *(bar[1] for bar in bars)), max(0.0, *(bar[1] for bar in bars))
    texts = max(160, 16 + LETTER * max(len(bar[2]) for bar in bars))
    scale = (WIDTH - names - texts) / (high - low or 1)
    zero = names + 8 - low * scale
    for k, (name, value, text) in enumerate(bars):
        y, end = _ROW * k + 2, zero + value * scale
        drawing.label(names, y + 12, name, "end", names)
        drawing.box(
            min(zero, end), y + 1, abs(end - zero), _ROW - 5, "bar" if value >= 0 else "saving"
        )
        drawing.label(max(zero, end) + 6, y + 12, text, "faint")
    return drawing


def convergence(result: Result) -> Drawing | None:
    """Each search's best cost by generation, in % above the reported design."""
    searches = [step for step in result.steps if step.history and step.history[-1]]
    if not searches or not result.cost:
        return None
    excess = [
        [None if c is None else 100 * (c / result.cost - 1) for c in s.history] for s in searches
    ]
    early = [v for run in excess for v in run[len(run) // 25 :] if v is not None]
    top, last = 1.15 * max(*early, 0.01), max(2, *map(len, excess))
    drawing, (left, right, bottom) = Drawing("Convergence", 250), (70, WIDTH - 30, 210)

    def place(generation: float, value: float) -> tuple[float, float]:
        return left + (right - left) * generation / last, bottom - 195 * max(0, min(value / top, 1))

    for value in ticks(0, top, 6):
        drawing.line([place(0, value), place(last, value)], "grid")
        drawing.label(left - 8, place(0, value)[1] + 4, f"+{value:.4g}%", "end faint")
    for generation in ticks(0, last, min(10, last)):
        drawing.label(place(generation, 0)[0], bottom + 17, f"{generation:,.0f}", "middle faint")
    drawing.label((left + right) / 2, bottom + 35, "generation", "middle faint")
    for k, (step, run) in enumerate(zip(searches, excess, strict=True)):
        found = [(g, value) for g, value in enumerate(run, 1) if value is not None]
        kept = [*found[:: 1 + len(found) // 1000], found[-1]]
        drawing.line([place(*point) for point in kept], f"curve{k % 2}")
        drawing.line([(right - 90, 30 + 18 * k), (right - 62, 30 + 18 * k)], f"curve{k % 2}")
        drawing.label(right - 55, 34 + 18 * k, step.method)
    return drawing
