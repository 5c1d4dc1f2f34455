"""A picture as SVG. `templates/report/style.css` gives it its colours."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from mbpd_dsl.common.resources import resource
from mbpd_dsl.common.text import printable

WIDTH = 900
LETTER = 6.6
"""The width of an average letter of a label."""


class Drawing:
    """An SVG picture, with a `title` for screen readers. Each `style` is a class of the page's."""

    def __init__(self, title: str, height: float = 0) -> None:
        self.height = height
        self._svg = Element("svg", {"role": "img", "aria-label": printable(title)})

    def __html__(self) -> str:
        """What jinja2 puts in a page. Every text in it is escaped."""
        self._svg.set("viewBox", f"0 0 {WIDTH} {round(self.height, 1)}")
        return tostring(self._svg, encoding="unicode")

    def alone(self) -> str:
        """The SVG as a file of its own, with the page's styles inside it."""
        style = resource("templates", "report", "style.css").read_text(encoding="utf-8")
        head, _, body = self.__html__().partition(">")
        font = "svg { font-family: system-ui, Helvetica, Arial, sans-serif; }"
        return f'{head} xmlns="http://www.w3.org/2000/svg"><style>{style}{font}</style>{body}'

    def _add(self, tag: str, style: str, **numbers: float) -> Element:
        attributes = {name: f"{value:.1f}" for name, value in numbers.items()}
        return SubElement(self._svg, tag, {"class": style, **attributes})

    def box(self, x: float, y: float, width: float, height: float, style: str) -> None:
        self._add("rect", style, x=x, y=y, width=max(width, 0.4), height=max(height, 0.4))

    def label(self, x: float, y: float, text: str, style: str = "", room: float = WIDTH) -> None:
        """Text that is cut to the `room` it has, with the whole of it as a tip."""
        letters = int(room / LETTER / (1 if text.isascii() else 1.3))
        label = self._add("text", style, x=x, y=y)
        label.text = printable(text if len(text) <= letters else text[: max(letters - 1, 1)] + "…")
        if len(text) > letters:
            SubElement(label, "title").text = printable(text)

    def path(self, commands: str, style: str) -> None:
        self._add("path", style).set("d", commands)

    def line(self, points: Iterable[tuple[float, float]], style: str) -> None:
        self.path("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points), style)


def ticks(low: float, high: float, most: int = 8) -> list[float]:
    """Round numbers from `low` to `high`."""
    if not high > low:
        return [low]
    power = 10 ** math.floor(math.log10((high - low) / most))
    step = next(power * k for k in (1, 2, 5, 10, 20) if (high - low) / (power * k) <= most)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
