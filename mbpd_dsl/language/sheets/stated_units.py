"""Collects what a sheet says of a figure's unit, wherever it says it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from mbpd_dsl.language.sheets.cells import SheetCell
from mbpd_dsl.language.sheets.formats import NumberFormat
from mbpd_dsl.language.sheets.labels import Label
from mbpd_dsl.language.sheets.measures import Measure, is_measure, read_measure, spelt_out
from mbpd_dsl.language.sheets.vocabulary import ALSO_WORDS, AMOUNT, OwnWords

_CAPTIONS = 100
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|（(.*?)）|\{(.*?)\}")
_TAIL = re.compile(r"(?:[,;:] ?| / | in | (?=per ))((?:per )?[^\s,;]+) *$")
REMARK, HEADING, UNIT = range(3)
"""What counts in a text: evident units; also any note that is set apart; or all of it."""


@dataclass(frozen=True)
class StatedUnit:
    """One that is not `sure` may be about other figures, so it counts only if its kind fits."""

    text: str
    measure: Measure
    cell: SheetCell
    sure: bool
    remote: bool = False

    @property
    def is_scale(self) -> bool:
        return not self.measure.kinds and self.measure.is_evident and not self._is_share_or_money

    @property
    def _is_share_or_money(self) -> bool:
        return bool(re.search("(?i)[%‰$£¥€₹₩]|cent|pct|ppm|eur|usd|gbp|chf", self.text))

    def concerns(self, applied: Measure) -> bool:
        """A title's `€/t` is not about a figure in L/kg, but its `thousands` may be."""
        ours, theirs = ({k for k, above in x.kinds if above} for x in (self.measure, applied))
        is_any = not self.measure.kinds and not re.search("[$£¥€₹₩]|EUR|USD", self.text)
        return not self.remote or is_any or (ours <= theirs if ours else not theirs)


def stated_units(
    label: Label, column: int, cell: SheetCell, shown: NumberFormat, own: OwnWords
) -> list[StatedUnit]:
    """For the figure in `cell`. A title counts where nothing nearer does, or as a scale."""

    def read(cells: Iterable[SheetCell], role: int, sure: bool = True) -> list[StatedUnit]:
        found = ((c, note) for c in cells for note in notes_in(c.shown or c.text, role, own))
        return [StatedUnit(text, unit, c, sure and is_sure) for c, (text, unit, is_sure) in found]

    row, (headings, unit_cells, remarks) = label.row, label.cells_about(column)
    near = read(headings, HEADING) + read(unit_cells, UNIT) + read(remarks, REMARK, False)
    note, is_shared = label.row.table.product_note(column)
    near += read([note], HEADING if is_shared else REMARK, row.is_only)
    near += _nearest(read(row.unit_cells(column), UNIT, row.is_only), [])
    near += read(label.corner, HEADING) if row.is_only and not near else []
    near = [replace(x, sure=True) if row.has_unit_in(x.cell) else x for x in near]
    titles = [*label.inherited, *label.titles(column), *row.table.captions[:_CAPTIONS]]
    titles = [c for c in titles if not any(c is x.cell for x in near)]
    far = [x for c in titles for x in read([c], HEADING if c in label.corner else REMARK, False)]
    is_stated = any(x.sure and x.measure.is_evident for x in near) or shown.words
    far = [replace(x, remote=True) for x in _nearest(far, near) if x.is_scale or not is_stated]
    found = near + far + _in_format(cell, shown, own)
    if shown.kind == "percent":  # its value is a fraction already
        found = [x for x in found if x.measure != read_measure("%")]
    return _scaled([x for x in found if x.measure != Measure()])


def _in_format(cell: SheetCell, shown: NumberFormat, own: OwnWords) -> list[StatedUnit]:
    """`0.0 "min"`; or `0,`, which shows thousands."""
    scale = Measure(multiple=1 if shown.kind == "elapsed" else shown.scale)
    unit = read_measure(shown.words, own) or Measure()
    return [StatedUnit(shown.words, scale * unit, cell, True)]


def _nearest(found: list[StatedUnit], nearer: list[StatedUnit]) -> list[StatedUnit]:
    """The first unit of each dimension that is not among the `nearer`."""
    first: dict[object, StatedUnit] = {}
    for unit in nearer + found:
        first.setdefault((unit.measure.dimension, unit.measure.is_evident), unit)
    return [unit for unit in first.values() if unit not in nearer]


def _scaled(found: list[StatedUnit]) -> list[StatedUnit]:
    """`thousands` in one place and `t` in another are thousands of t."""
    scale = next((x for x in found if x.is_scale), None)
    plain = [x for x in found if x.measure.kinds and x.measure.multiple == 1]
    if not (scale and plain):
        return found
    both = [
        replace(
            x,
            text=f"{scale.text} {x.text}".strip(),
            measure=scale.measure * x.measure,
            cell=scale.cell,
            remote=scale.remote or x.remote,
        )
        for x in plain
    ]
    return both + [x for x in found if x not in plain and x is not scale]


@lru_cache(maxsize=4096)
def notes_in(text: str, role: int, own: OwnWords) -> tuple[tuple[str, Measure, bool], ...]:
    """Each text that could be a unit, with its measure, and whether it is no ordinary word too."""
    text = text[:400]
    rest = _BRACKETS.sub(" ", text).strip()
    pieces = [p for note in _BRACKETS.findall(text) for p in re.split("[;,] ", "".join(note))]
    if role == UNIT or (is_measure(rest) and (role == REMARK or len(rest) > 1)):
        pieces, rest = [rest, *pieces], ""
    elif role == HEADING and (tail := _TAIL.search(rest)) and not is_measure(tail[1]):
        pieces.append(tail[1])
    found = []
    for piece in (re.sub("^[Ii]n ", "", piece.strip()) for piece in pieces):
        if (unit := read_measure(piece, own)) and (role != REMARK or unit.is_evident):
            found.append((piece, unit, not ALSO_WORDS.fullmatch(piece)))
        elif unit:
            rest += f", {piece}"
    bare = [(x, unit) for x in _bare_units(spelt_out(rest)) if (unit := read_measure(x, own))]
    if any(unit.kinds for _, unit, _ in found):  # `Time for 1 t (h)`
        bare = [(x, unit) for x, unit in bare if not unit.kinds]
    return (*found, *((x, unit, unit.dimension[1] < 0) for x, unit in bare))


def _bare_units(text: str) -> Iterator[str]:
    """The runs of words in a sentence that are evidently a unit."""

    def belongs(word: re.Match[str]) -> bool:
        return word[0] in ("/", "per", "x") or bool((x := read_measure(word[0])) and x.is_evident)

    for is_run, group in groupby(re.finditer(r"[^\s,;:_/]+|/", text), belongs):
        words = list(group)
        before, run = text[: words[0].start()], text[words[0].start() : words[-1].end()]
        run = re.sub("(/|per|x| )+$", "", run)
        is_announced = re.search(r"(\bin |[,:_] ?)$", before) or re.match("/|per ", run)
        is_amount = AMOUNT.fullmatch(before.strip().rpartition(" ")[2])  # `drums of 25 kg`
        is_name = ALSO_WORDS.fullmatch(run) or re.fullmatch(r"1[0-9]*|[^ht%\W]", run)
        ends_as_minutes = run == "min" and before and words[-1].end() == len(text)
        if is_run and not is_amount and (is_announced or not is_name or ends_as_minutes):
            if run.startswith("/"):  # `Time / min`, or `Price/t`
                yield run[1:].strip()
            if not re.fullmatch("/ ?(s|sec|min|h|hr|hours|minutes)", run):
                yield re.sub("^/ ?", "per ", run)
