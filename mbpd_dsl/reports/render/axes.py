"""The axes and legend of every plot, for use in `plotting()`. Users' text is never read as TeX."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from mbpd_dsl.common.text import printable

COLOURS = ("#0b6aa2", "#d9730d", "#2f8f5b", "#8a4fa8", "#a3762a", "#4a5560")
PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


def new_axes(title: str, x: str, y: str, height: float = 4.8) -> Axes:
    axes = Figure(figsize=(8, height), layout="constrained").add_subplot()
    axes.set_title(printable(title), parse_math=False, loc="left")
    axes.set_xlabel(printable(x), parse_math=False)
    axes.set_ylabel(printable(y), parse_math=False)
    axes.yaxis.set_major_formatter(PLAIN)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def with_legend(axes: Axes, keys: Sequence[Artist] = ()) -> Figure:
    """Finish the figure with a legend of the `keys`, or else of whatever has a label."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    if handles := keys or axes.get_legend_handles_labels()[0]:
        labels = [str(handle.get_label()) for handle in handles]
        columns = max(1, min(3, 80 // max(map(len, labels))))
        place: Any = {"loc": "outside lower center", "ncols": columns, "fontsize": 9}
        for text in figure.legend(handles, labels, frameon=False, **place).get_texts():
            text.set_parse_math(False)
    return figure
