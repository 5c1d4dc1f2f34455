"""A picture as a list of shapes. `templates/report/` writes it as SVG, and gives it its colours."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from mbpd_dsl.text import printable

WIDTH = 900
LETTER = 6.6
"""The width of an average letter of a label."""


@dataclass(frozen=True)
class Shape:
    tag: str
    attributes: dict[str, str | float]
    text: str = ""
    tip: str = ""


@dataclass
class Drawing:
    """`title` describes it to a screen reader. `style` is always a class of the page's."""

    title: str
    height: float = 0
    shapes: list[Shape] = field(default_factory=list)

    def _add(self, tag: str, style: str, text: str = "", tip: str = "", **numbers: float) -> None:
        attributes = {name: f"{value:.1f}" for name, value in numbers.items()}
        self.shapes.append(
            Shape(tag, {"class": style, **attributes}, printable(text), printable(tip))
        )

    def box(self, x: float, y: float, width: float, height: float, style: str) -> None:
        self._add("rect", style, x=x, y=y, width=max(width, 0.4), height=max(height, 0.4))

    def label(self, x: float, y: float, text: str, style: str = "", room: float = WIDTH) -> None:
        """Text that is cut to the `room` it has, with the whole of it as a tip."""
        letters = int(room / LETTER / (1 if text.isascii() else 1.3))
        short = text if len(text) <= letters else text[: max(letters - 1, 1)] + "…"
        self._add("text", style, short, "" if short == text else text, x=x, y=y)

    def path(self, commands: str, style: str) -> None:
        self.shapes.append(Shape("path", {"class": style, "d": commands}))

    def line(self, points: Iterable[tuple[float, float]], style: str) -> None:
        self.path("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points), style)


def ticks(low: float, high: float, most: int = 8) -> list[float]:
    """Round numbers from `low` to `high`."""
    if not high > low:
        return [low]
    power = 10 ** math.floor(math.log10((high - low) / most))
    step = next(power * k for k in (1, 2, 5, 10, 20) if (high - low) / (power * k) <= most)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
