"""Warns of whatever a sheet says about a unit that is not shown to agree with the plant's."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from mbpd_dsl.language.sheets.figures import SheetFigure
from mbpd_dsl.language.sheets.formats import read_format
from mbpd_dsl.language.sheets.measures import Measure, multiplied, read_measure
from mbpd_dsl.language.sheets.stated_units import HEADING, StatedUnit, notes_in, stated_units
from mbpd_dsl.language.units import named

_ROUNDING = 0.005  # 0.454 converts pounds
_CONVERTED = read_measure("s min h d week mg g kg t lb mL L m3") or Measure()
_UNIT = re.compile(r" *([^\W\d][\w/^]*)")
_PERCENT = Measure(multiple=0.01)

_Reading = tuple[tuple[SheetFigure, StatedUnit, float], ...]
"""Each figure of a term, with one of the units that its sheet states, and its power."""


@dataclass(frozen=True)
class Use:
    """A term takes powers of `figures` in the unit `applied`, and multiplies by `factors`.

    A figure that is `alone` has only numbers beside it. `is_stated` says that the unit is written.
    """

    figures: list[tuple[SheetFigure, float]]
    applied: Measure
    factors: list[float]
    alone: bool
    is_stated: bool

    @property
    def conversion(self) -> float:
        """The factors that are the ratio of an applied unit to another of its kind."""
        pairs = itertools.product(self.applied.parts, _CONVERTED.parts)
        sizes = [a.scale / b.scale for (a, _), (b, _) in pairs if a.dimension == b.dimension]
        ratios = [0.01] if self.applied == _PERCENT else sizes + [1 / size for size in sizes]
        return math.prod(x for x in self.factors if _is_among(x, ratios, 1e-3))


def _is_among(value: float, others: list[float], tolerance: float = _ROUNDING) -> bool:
    return any(math.isclose(value, other, rel_tol=tolerance) for other in others)


def disagreements(use: Use) -> Iterator[tuple[SheetFigure, str, str]]:
    """Each with a message and a hint."""
    figures = sorted((f for f in use.figures if f[0].units), key=lambda f: f[0].node.span.start)
    options = ([(figure, unit, p) for unit in figure.units] for figure, p in figures)
    for reading in itertools.islice(itertools.product(*options), 20 * bool(figures)):
        figure, first, power = reading[0]
        if len(reading) == 1 and not first.concerns(use.applied ** (1 / power)):
            continue
        stated = multiplied((unit.measure, p) for _, unit, p in reading)
        is_odd = use.alone and first.sure and stated.kinds and not _are_alike(stated, use)
        if (is_odd or not _fits(stated, use)) and not _is_settled(reading, stated, use):
            yield figure, _message(reading, stated, use), _hint(reading, stated, use)


def _are_alike(stated: Measure, use: Use) -> bool:
    return stated.dimension == use.applied.dimension


def _conversion(stated: Measure, use: Use) -> float:
    return use.conversion if _are_alike(stated, use) and stated == stated.certain else 1


def _fits(stated: Measure, use: Use) -> bool:
    sizes = [_conversion(stated, use), *use.factors, math.prod(use.factors)]
    return _is_among(stated.size_in(use.applied), sizes)


def _is_quoted(figure: SheetFigure, unit: StatedUnit) -> bool:
    request = figure.request
    notes = (measure for _, measure, _ in notes_in(request.text, HEADING, request.own))
    return repr(unit.measure) in map(repr, notes) or f"({unit.text})" in request.text


def _is_settled(reading: _Reading, stated: Measure, use: Use) -> bool:
    """Whether the plant quotes the sheet and states a unit, which is not plainly wrong.

    What stands outside the label need not be quoted, if the formula scales the figure.
    """
    is_known = stated == stated.certain and not any(unit.remote for _, unit, _ in reading)
    is_scaled = any(x >= 100 or x <= 0.01 for x in use.factors) and not is_known
    for figure, unit, _ in reading:
        is_in_doubt = is_known or unit.remote or unit.measure != unit.measure.certain
        is_seen = _is_quoted(figure, unit) or (is_scaled and unit.cell is not figure.label.cell)
        if not use.is_stated or (is_in_doubt and not is_seen):
            return False
    if any(unit.remote for _, unit, _ in reading) or (use.factors and not is_known):
        return True
    is_unlike = stated.certain.kinds and not _are_alike(stated.certain, use)
    return bool(is_unlike) or _fits(stated.certain, use)


def _message(reading: _Reading, stated: Measure, use: Use) -> str:
    figure, unit, power = reading[0]
    conversion, value = _conversion(stated, use), float(figure.text.replace(",", "."))
    says = " and ".join(f"{f.label.grid.place(u.cell)} says `{u.text}`" for f, u, _ in reading)
    if len(reading) > 1:
        made = f"{stated.multiple:g} " * (stated.multiple != 1) + str(stated)
        message = f"{says}, which makes {made}, but their term is read in {use.applied}"
    else:
        read = use.applied ** (1 / power)
        shown = figure.text if conversion == 1 else f"{value * conversion ** (1 / power):g}"
        shown += " %" if read == _PERCENT else f" × {read.multiple:g}" * (read.multiple != 1)
        shown += f" {read}" if read.parts and (unit.measure.parts or power == 1) else ""
        meant = f"{figure.text} {'× ' * unit.text[:1].isdigit()}{unit.text}"
        if not unit.measure.parts and unit.measure.multiple >= 100:
            meant = f"{figure.text} × {unit.measure.multiple:.12g}"
        if _is_scaled_by_format(figure, unit):
            meant = f"{value * figure.format.scale:.12g} {unit.text}".strip()
            says = f"{figure.label.grid.place(unit.cell)} shows {meant} and holds {figure.text}"
        message = f"{says}, but {figure.cell.address} is read as {shown}"
        if use.factors and stated != stated.certain:
            message += f", times {math.prod(use.factors) ** (1 / power):.6g}"
        else:
            message += f", not as {meant}" + "; the row mixes units" * _mixes_units(figure, unit)
    if conversion != 1:
        verb = "divides" if conversion < 1 else "multiplies"
        message += f": the formula {verb} by {max(conversion, 1 / conversion):g}"
    return message


def _hint(reading: _Reading, stated: Measure, use: Use) -> str:
    figure, unit, power = reading[0]
    call, size = f"{figure.request.call.law.text}(...)", stated.size_in(use.applied) ** (1 / power)
    is_known = stated == stated.certain and (_are_alike(stated, use) or not stated.parts)
    if not is_known or (len(reading) > 1 and not _are_alike(stated, use)):
        figure, unit, _ = next(
            (x for x in reading if x[1].measure != x[1].measure.certain), reading[0]
        )
        is_own = unit.cell is figure.label.cell and not figure.label.headings
        full = figure.label.text if is_own else f"{figure.request.text} ({unit.text})"
        check = "if the formula is right" if use.factors else "convert it if need be; then"
        quote = "" if _is_quoted(figure, unit) else f'write the label as `"{full}"`, and '
        return f"{check}{',' * bool(use.factors)} {quote}state the unit after `{call}`"
    if _mixes_units(figure, unit):
        return f"give all of these figures in one unit, and write that after `{call}`"
    hint = f"write `({size:.12g} * {call})` in place of `{call}`"
    is_writable = (
        len(reading) == 1 and bool(named(unit.text)) and not re.search("[ *×·]", unit.text)
    )
    span = figure.request.call.span
    old = _UNIT.match(span.source.text, span.end)
    if _is_scaled_by_format(figure, unit):
        hint = f"for what it shows, {hint}; for what it holds, format it as a plain number"
    elif old and is_writable:
        hint = f"write `{call} {unit.text}` in place of `{call} {old[1]}`"
    elif (is_writable and not use.is_stated) or (
        unit.text == "%" and len(reading) == 1 and not old
    ):
        hint = f"write `{call} {unit.text}` wherever these figures are read"
    if _conversion(stated, use) != 1:
        return f"if that is to convert units, take it out; then {hint}"
    return "unless the formula converts it, " * bool(use.factors) + hint


def _is_scaled_by_format(figure: SheetFigure, unit: StatedUnit) -> bool:
    return unit.cell is figure.cell and figure.format.scale < 1


def _mixes_units(figure: SheetFigure, unit: StatedUnit) -> bool:
    """Whether some figure beside this one is stated only in other units of this kind."""
    label, ours = figure.label, unit.measure
    for k in label.columns.keys() & label.row.cells.keys() if ours == ours.certain else ():
        cell = label.row.cells[k]
        stated = stated_units(label, k, cell, read_format(cell.number_format), figure.request.own)
        alike = [x.measure.size_in(ours) for x in stated if x.measure.dimension == ours.dimension]
        if alike and not _is_among(1, alike):
            return True
    return False
