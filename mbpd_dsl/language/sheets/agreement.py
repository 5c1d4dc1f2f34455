"""Warns of whatever a sheet says about a unit that is not shown to agree with the plant's."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from mbpd_dsl.language.sheets.figures import SheetFigure, as_number
from mbpd_dsl.language.sheets.measures import Measure, read_measure
from mbpd_dsl.language.sheets.stated_units import HEADING, StatedUnit, notes_in, stated_units
from mbpd_dsl.language.units import named

_ROUNDING = 0.005  # 0.454 converts pounds
_CONVERTED = read_measure("s min h d week mg g kg t lb mL L m3") or Measure()
_UNIT = re.compile(r" *([^\W\d][\w/^]*)")
_PERCENT = Measure(multiple=0.01)

_Reading = tuple[tuple[SheetFigure, StatedUnit, float], ...]
"""Each figure of a term, with one of the units that its sheet states, and its power."""


@dataclass(frozen=True)
class Term:
    """A term of a formula: powers of sheets' `figures`, in the unit `applied`, times `factors`.

    A figure that is `alone` has only numbers beside it, and may be a demand, a price or a factor,
    which go `by_mass`. `is_stated` says that the unit is written.
    """

    figures: list[tuple[SheetFigure, float]]
    applied: Measure
    factors: list[float]
    alone: bool
    is_stated: bool
    by_mass: bool

    @property
    def conversion(self) -> float:
        """The factors that are the ratio of an applied unit to another of its kind."""
        pairs = itertools.product(self.applied.parts, _CONVERTED.parts)
        sizes = [a.scale / b.scale for (a, _), (b, _) in pairs if a.dimension == b.dimension]
        ratios = [0.01] if self.applied == _PERCENT else sizes + [1 / size for size in sizes]
        return math.prod(x for x in self.factors if _is_among(x, ratios, 1e-3))


def _is_among(value: float, others: list[float], tolerance: float = _ROUNDING) -> bool:
    return any(math.isclose(value, other, rel_tol=tolerance) for other in others)


def disagreements(term: Term) -> Iterator[tuple[SheetFigure, str, str]]:
    """The figures whose sheets do not agree with a term, each with a message and a hint."""
    figures = sorted(term.figures, key=lambda pair: pair[0].node.span.start)
    stated = ([(figure, unit, p) for unit in figure.units(term.by_mass)] for figure, p in figures)
    options = list(filter(None, stated))
    for reading in itertools.islice(itertools.product(*options), 20 * bool(options)):
        comparison = _Comparison(reading, term)
        if not (comparison.agrees() or comparison.is_settled()):
            yield comparison.figure, comparison.message(), comparison.hint()


class _Comparison:
    """Holds the unit that is `stated` for a term's figures against the one that is applied."""

    def __init__(self, reading: _Reading, term: Term) -> None:
        self.reading, self.term = reading, term
        self.figure, self.unit, self.power = reading[0]
        self.stated = math.prod((unit.measure**p for _, unit, p in reading), start=Measure())
        self.read = term.applied ** (1 / self.power)
        self.is_alike = self.stated.dimension == term.applied.dimension
        self.is_certain = self.stated == self.stated.certain
        self.conversion = term.conversion if self.is_alike and self.is_certain else 1
        self.is_single = len(reading) == 1
        self.is_shown_scaled = self.unit.cell is self.figure.cell and self.figure.format.scale < 1

    def _fits(self, stated: Measure) -> bool:
        sizes = [self.conversion, *self.term.factors, math.prod(self.term.factors)]
        return _is_among(stated.size_in(self.term.applied), sizes)

    def agrees(self) -> bool:
        if self.is_single and not self.unit.concerns(self.read):
            return True
        is_odd = self.term.alone and self.unit.sure and self.stated.kinds and not self.is_alike
        return not is_odd and self._fits(self.stated)

    def is_settled(self) -> bool:
        """Whether the plant quotes the sheet and states a unit, which is not plainly wrong.

        What stands outside the label need not be quoted, if the formula scales the figure.
        """
        term, certain = self.term, self.stated.certain
        is_remote = any(unit.remote for _, unit, _ in self.reading)
        is_known = self.is_certain and not is_remote
        is_scaled = any(x >= 100 or x <= 0.01 for x in term.factors) and not is_known
        is_seen = all(
            _is_quoted(figure, unit) or (is_scaled and unit.cell is not figure.label.cell)
            for figure, unit, _ in self.reading
            if is_known or unit.remote or unit.measure != unit.measure.certain
        )
        is_unlike = bool(certain.kinds) and certain.dimension != term.applied.dimension
        is_open = is_remote or is_unlike or (bool(term.factors) and not is_known)
        may_be_right = is_open or self._fits(certain) or self._means_minimum()
        return term.is_stated and is_seen and may_be_right

    def _means_minimum(self) -> bool:
        """Whether `Time (min)` stands beside `Time (max)`."""
        twin = self.unit.cell.text.casefold().replace("(min", "(max")
        cells = self.figure.label.grid.cells if "(max" in twin else ()
        return any(c.text.casefold() == twin and c is not self.unit.cell for c in cells)

    def message(self) -> str:
        figure, unit, stated, term = self.figure, self.unit, self.stated, self.term
        places = (f"{f.label.grid.place(u.cell)} says `{u.text}`" for f, u, _ in self.reading)
        says, value = " and ".join(places), float(figure.text.replace(",", "."))
        shown, converts = figure.text, ""
        if (factor := self.conversion) != 1:
            shown = f"{value * factor ** (1 / self.power):g}"
            verb = "divides" if factor < 1 else "multiplies"
            converts = f": the formula {verb} by {max(factor, 1 / factor):g}"
        if not self.is_single:
            made = f"{stated.multiple:g} " * (stated.multiple != 1) + str(stated)
            return f"{says}, which makes {made}, but their term is read in {term.applied}{converts}"
        read = self.read
        shown += " %" if read == _PERCENT else f" × {read.multiple:g}" * (read.multiple != 1)
        shown += f" {read}" if read.parts and (unit.measure.parts or self.power == 1) else ""
        meant = f"{figure.text} {'× ' * unit.text[:1].isdigit()}{unit.text}"
        if self.is_shown_scaled:
            meant = f"{value * figure.format.scale:.12g} {unit.text}".strip()
            says = f"{figure.label.grid.place(unit.cell)} shows {meant} and holds {figure.text}"
        elif not unit.measure.parts and unit.measure.multiple >= 100:
            meant = f"{figure.text} × {unit.measure.multiple:.12g}"
        message = f"{says}, but {figure.cell.address} is read as {shown}"
        if term.factors and not self.is_certain:
            return f"{message}, times {math.prod(term.factors) ** (1 / self.power):.6g}"
        return f"{message}, not as {meant}{'; the row mixes units' * self._is_mixed()}{converts}"

    def hint(self) -> str:
        call, text = f"{self.figure.request.call.law.text}(...)", self.unit.text
        is_number = self.is_single and not self.stated.parts
        if not (self.is_certain and (self.is_alike or is_number)):
            return self._hint_to_quote(call)
        if self._is_mixed():
            return f"give all of these figures in one unit, and write that after `{call}`"
        size = self.stated.size_in(self.term.applied) ** (1 / self.power)
        hint = f"write `({size:.12g} * {call})` in place of `{call}`"
        is_writable = self.is_single and bool(named(text)) and not re.search("[ *×·]", text)
        span = self.figure.request.call.span
        old = _UNIT.match(span.source.text, span.end)
        if self.is_shown_scaled:
            hint = f"for what it shows, {hint}; for what it holds, format it as a plain number"
        elif old and is_writable:
            hint = f"write `{call} {text}` in place of `{call} {old[1]}`"
        elif (is_writable and not self.term.is_stated) or (is_number and text == "%" and not old):
            hint = f"write `{call} {text}` wherever these figures are read"
        if self.conversion != 1:
            return f"if that is to convert units, take it out; then {hint}"
        return "unless the formula converts it, " * bool(self.term.factors) + hint

    def _hint_to_quote(self, call: str) -> str:
        figure, unit, _ = min(self.reading, key=lambda x: x[1].measure == x[1].measure.certain)
        is_own = unit.cell is figure.label.cell and not figure.label.headings
        full = figure.label.text if is_own else f"{figure.request.text} ({unit.text})"
        check = "if the formula is right," if self.term.factors else "convert it if need be; then"
        quote = "" if _is_quoted(figure, unit) else f'write the label as `"{full}"`, and '
        return f"{check} {quote}state the unit after `{call}`"

    def _is_mixed(self) -> bool:
        """Whether this figure, or one beside it, is stated in another unit of this kind."""
        label, ours, own = self.figure.label, self.unit.measure, self.figure.request.own
        cells = ((k, cell) for k, cell in label.row.cells.items() if k in label.columns)
        units = (x for k, c in cells for x in stated_units(label, k, c, as_number(c)[1], own))
        sizes = (x.measure.size_in(ours) for x in units if x.measure.dimension == ours.dimension)
        return any(abs(size - 1) > _ROUNDING for size in sizes)


def _is_quoted(figure: SheetFigure, unit: StatedUnit) -> bool:
    request = figure.request
    readings = request.own, request.own._replace(by_mass=True)
    notes = (x for own in readings for _, x, _ in notes_in(request.text, HEADING, own))
    return repr(unit.measure) in map(repr, notes) or f"({unit.text})" in request.text
