"""Collects what a sheet says of a figure's unit, wherever it says it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from mbpd_dsl.language.sheets.cells import NUMBER, SheetCell
from mbpd_dsl.language.sheets.labels import Label
from mbpd_dsl.language.sheets.measures import MONEY, Measure, read_measure
from mbpd_dsl.language.sheets.names import is_set_apart, splits
from mbpd_dsl.text import name_key

_CAPTIONS = 100
_ALSO_WORDS = re.compile(r"(?i)(\b(min|[sdm]|second|day|week|month|year|shift)\b\W*)+")
_DATE = re.compile(r"(?i)(?<!per )(?<!in )(?<!: )\b(day|week|month|year|shift)( [0-9]+)?\.?$")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')


@dataclass(frozen=True)
class StatedUnit:
    """One that is not `sure` may be about other figures, so it counts only if its kind fits."""

    text: str
    measure: Measure
    cell: SheetCell
    sure: bool
    remote: bool = False

    def concerns(self, applied: Measure) -> bool:
        """A title's `€/t` is not about a figure in L/kg, but its `thousands` may be."""
        bare = not self.measure.parts and not MONEY.search(self.text.casefold())
        kinds = self.measure.kinds
        return not self.remote or bare or (kinds <= applied.kinds if kinds else not applied.kinds)


def stated_units(label: Label, column: int, cell: SheetCell) -> list[StatedUnit]:
    """For the figure in `cell`. A title or a corner counts only where nothing nearer does."""
    row, table = label.row, label.row.table
    near = [*_in_format(cell), *_in_text(label.cell)]
    for other in label.cells_about(column):
        near += _in_text(other, sure=bool(read_measure(other.text)))
    if name_key(table.header[column].text) != label.columns[column]:
        near += _in_text(table.header[column], len(label.columns[column]), sure=False)
    near += _nearest(row.unit_cells(column), [])
    if not any(unit.sure for unit in near):
        far = (*label.inherited, row.title, *table.captions[:_CAPTIONS])
        titles = [other for other in far if other and not _DATE.search(other.text)]
        near += [replace(unit, remote=True) for unit in _nearest(titles, near)]
    if shows_percent(cell):  # its value is a fraction already
        near = [unit for unit in near if unit.measure != read_measure("%")]
    return [unit for unit in near if unit.measure != Measure()]


def mixes_units(label: Label, unit: Measure) -> bool:
    """Whether some figure of the row is stated only in other units of this kind."""
    for k in label.columns.keys() & label.row.cells.keys():
        stated = (u.measure for u in stated_units(label, k, label.row.cells[k]))
        alike = [other for other in stated if other.dimension == unit.dimension]
        if alike and not any(x == unit or math.isclose(x.size_in(unit), 1) for x in alike):
            return True
    return False


def shows_percent(cell: SheetCell) -> bool:
    return "%" in _LITERAL.sub("", cell.number_format)


def _nearest(cells: list[SheetCell], nearer: list[StatedUnit]) -> list[StatedUnit]:
    """The first unit of each dimension that is not among the `nearer`."""
    found = {unit.measure.dimension: unit for unit in nearer}
    for unit in (unit for cell in cells for unit in _in_text(cell, sure=False)):
        found.setdefault(unit.measure.dimension, unit)
    return [unit for unit in found.values() if unit not in nearer]


def _in_text(cell: SheetCell, start: int = 0, sure: bool = True) -> Iterator[StatedUnit]:
    for text, unit, is_sure in _read(cell.text, start):
        yield StatedUnit(re.sub("^[Ii]n ", "", text), unit, cell, sure and is_sure)


@lru_cache(maxsize=4096)
def _read(text: str, start: int) -> tuple[tuple[str, Measure, bool], ...]:
    """The units in brackets after `start`, or else the longest that ends the text."""
    if not start and not NUMBER.fullmatch(text) and (unit := read_measure(text)):
        return ((re.sub(r"^[(\[](.*)[)\]]$", r"\1", text), unit, _is_sure(text)),)
    notes = re.findall(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|（(.*?)）", text[start:400])
    pieces = (piece.strip() for note in notes for piece in re.split("[;,] ", "".join(note)))
    if found := tuple((p, unit, _is_sure(p)) for p in pieces if (unit := read_measure(p))):
        return found
    for name, separator, rest in splits(re.sub(r" ?\([^()]*\)$", "", text)):
        unit = read_measure(rest) if len(name) >= start and not NUMBER.fullmatch(rest) else None
        amount = separator == " " and name[-1].isdigit()  # `drums of 25 kg`
        if unit and is_set_apart(separator, rest) and not amount:
            per = [(f"per {rest}", unit**-1, False)] if "/" in separator else []  # `Price/t`
            return ((rest, unit, False), *per)
    return ()


def _is_sure(text: str) -> bool:
    """`Demand (min)` is the least demand."""
    return not _ALSO_WORDS.fullmatch(text.strip("()[]"))


def _in_format(cell: SheetCell) -> Iterator[StatedUnit]:
    """`0.0 "min"`. A comma after the last digit shows thousands, so the unit is not the value's."""
    code = cell.number_format.partition(";")[0]
    text = "".join(a + b for a, b in _LITERAL.findall(code)).strip()
    if (unit := read_measure(text)) and not re.search("[0#],(?![0#?])", code):
        yield StatedUnit(text, unit, cell, _is_sure(text))
