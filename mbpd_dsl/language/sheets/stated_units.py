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
from mbpd_dsl.language.sheets.vocabulary import AMOUNT, HOMONYMS, UNIT_LABEL, OwnWords
from mbpd_dsl.language.units import KG

_CAPTIONS = 100
_NOTES = re.compile(
    r"(?i)[(（]((?:[^()（）]|\([^()]*\))*)[)）]|[\[［【{<]([^\[\]<>]*?)[\]］】}>]"
    rf"|(?:^{UNIT_LABEL.pattern}(?<=[:：])|\b(?:figures|values) in )([^(\[]+)$"
)
_TAIL = re.compile(r"(?:[,;:] ?| [-–/] | in | (?=per ))((?:per )?[^\s,;]+) *$")
_QUANTITY = r"(?i)\b(demand|sales|output|price)[ _]"
_ANNOUNCES = re.compile(rf"{_QUANTITY}$|(\bin |[,:_] ?)$")
_TAG = re.compile(r"1[0-9]*|0\.[0-9]+|[a-gi-su-zA-Z]")
_SYMBOL = re.compile(r"(?<=[ _])(?![aeiouyAEIOUY])[A-Za-z][b-df-hj-np-tv-xz]{1,4}(?=[\W\d]*$)")
"""A last word without a vowel, such as `Ztr` or `pcs`: an abbreviation, which may be a unit."""
_CLOCK = re.compile(r"(?i)\b(?:(h)+:m\w*(?::s\w*)?|m+(?:in)?:s\w*)")
_MONEY = "[$£¥€₹₩]|EUR|USD|GBP|CHF"
REMARK, TITLE, HEADING, UNIT = range(4)
"""A cell's role, by what counts in it: evident units; a word in brackets; any note; all of it."""


@dataclass(frozen=True)
class StatedUnit:
    """A unit in a cell. Unless it is `sure`, it counts only if its kind fits the figure's.

    A `remote` one stands outside the figure's own headings, as in a title.
    """

    text: str
    measure: Measure
    cell: SheetCell
    sure: bool
    remote: bool = False

    @property
    def is_scale(self) -> bool:
        is_share_or_money = re.search(f"(?i)[%‰]|cent|pct|ppm|{_MONEY}", self.text)
        return not self.measure.kinds and self.measure.is_evident and not is_share_or_money

    @property
    def is_attribute(self) -> bool:
        """Whether it describes the word after it, as in `100 L reactor` and `Mg addition`."""
        head = re.match(r"([0-9][0-9.,]* ?)?[^\W\d]\w*", self.text)
        if not (head and self.measure.kinds) or re.search(r"/|\bper\b", self.text):
            return False
        start = "" if head[1] else "^"
        noun = re.search(rf"{start}{re.escape(head[0])} (\w{{3,}})", self.cell.text)
        return noun is not None and not is_measure(noun[1])

    def concerns(self, applied: Measure) -> bool:
        """Whether it may be about such a figure: a title's `€/t` is not about one in L/kg."""
        ours, theirs = ({k for k, above in x.kinds if above} for x in (self.measure, applied))
        if self.is_attribute and not (self.remote or theirs <= {KG.dimension}):
            is_alike = self.measure.dimension == applied.dimension
            return is_alike if self.text[0].isdigit() else ours <= theirs
        if not self.remote or not (self.measure.kinds or re.search(_MONEY, self.text)):
            return True
        return ours <= theirs if ours else theirs <= ({KG.dimension} if self.sure else set())


def stated_units(
    label: Label, column: int, cell: SheetCell, shown: NumberFormat, own: OwnWords
) -> list[StatedUnit]:
    """The units of the figure in `cell`. A title counts if nothing nearer does, or as a scale."""

    def read(cells: Iterable[SheetCell], role: int, sure: bool = True) -> list[StatedUnit]:
        found = ((c, note) for c in cells for note in notes_in(_words(c, shown), role, own))
        return [
            StatedUnit(text, unit, c, (sure and is_sure) or row.has_unit_in(c))
            for c, (text, unit, is_sure) in found
        ]

    row, (headings, unit_cells, remarks) = label.row, label.cells_about(column)
    near = read(headings, HEADING) + read(unit_cells, UNIT) + read(remarks, REMARK, False)
    note, is_shared = row.table.product_notes[column]
    near += read([note], HEADING if is_shared else REMARK, row.is_only)
    near += _nearest(read(row.unit_cells(column), UNIT, row.is_only), [])
    near += read(label.corner, HEADING) if row.is_only and not near else []
    roles = dict.fromkeys([*label.inherited, *label.unit_notes(column)], REMARK)
    titles = *label.titles(column), *label.titles(column, with_notes=False)  # either may be meant
    for title in (*titles, *row.table.captions[:_CAPTIONS]):
        roles[title] = HEADING if title in label.corner else TITLE * (title.row < cell.row)
    far = [x for c in roles if all(c is not y.cell for y in near) for x in read([c], roles[c])]
    is_stated = any(x.sure and x.measure.is_evident and not x.is_attribute for x in near)
    found = near + [
        replace(x, remote=True, sure=x.measure.dimension[1] < 0)
        for x in _nearest(far, near)
        if x.is_scale or not (is_stated or shown.words)
    ]
    if not (shown.kind == "clock" and any(x.measure == read_measure("min") for x in found)):
        scale = Measure(multiple=1 if shown.is_elapsed else shown.scale)
        unit = scale * (read_measure(shown.words, own) or Measure())
        found.append(StatedUnit(shown.words, unit, cell, True))
    applied = Measure(multiple=0.01 if shown.kind == "percent" else 1)  # it is a fraction already
    once: dict[Measure, StatedUnit] = {}
    for x in sorted(found, key=lambda x: not x.sure):
        once.setdefault(x.measure, x)
    return _scaled([x for x in once.values() if x.measure not in (Measure(), applied)])


def _words(cell: SheetCell, shown: NumberFormat) -> str:
    """What a cell says of a figure. Over an elapsed time, `h:mm` is h and `mm:ss` is min."""
    text = "" if UNIT_LABEL.fullmatch(cell.text) else cell.shown or cell.text
    return _CLOCK.sub(lambda m: "h" if m[1] else "min", text) if shown.is_elapsed else text


def _nearest(found: list[StatedUnit], nearer: list[StatedUnit]) -> list[StatedUnit]:
    """The first unit of each dimension that is not among the `nearer`."""
    first: dict[object, StatedUnit] = {}
    for unit in nearer + found:
        first.setdefault((unit.measure.dimension, unit.measure.is_evident), unit)
    return [unit for unit in first.values() if unit not in nearer]


def _scaled(found: list[StatedUnit]) -> list[StatedUnit]:
    """Join `thousands` in one place and `t` in another into thousands of t."""
    scale = next((x for x in found if x.is_scale), None)
    plain = [x for x in found if x.measure.kinds and x.measure.multiple == 1]
    if not (scale and plain):
        return found
    rest = [x for x in found if x not in plain and x is not scale]
    for x in reversed(plain):
        text, unit = f"{scale.text} {x.text}".strip(), scale.measure * x.measure
        rest.insert(0, StatedUnit(text, unit, scale.cell, x.sure, scale.remote or x.remote))
    return rest


@lru_cache(maxsize=4096)
def notes_in(text: str, role: int, own: OwnWords) -> tuple[tuple[str, Measure, bool], ...]:
    """Each text that could be a unit, with its measure, and whether it is no ordinary word too."""
    text = text[:400]
    rest = _NOTES.sub(" ", text).strip()
    pieces = [p for note in _NOTES.findall(text) for p in re.split("[;,] ", "".join(note))]
    if role == UNIT or (is_measure(rest) and (role < HEADING or len(rest) > 1)):
        pieces, rest = [rest, *pieces], ""
    elif role == HEADING and (tail := _TAIL.search(rest)) and not is_measure(tail[1]):
        pieces.append(tail[1])
    elif role == HEADING and (symbol := _SYMBOL.search(rest)) and not is_measure(symbol[0]):
        pieces.append(symbol[0])
    found = []
    for piece in (re.sub("^[Ii]n ", "", piece.strip()) for piece in pieces):
        if not (unit := read_measure(piece, own)):
            continue
        if role > TITLE or unit.is_evident or (role == TITLE and (unit.kinds or " " not in piece)):
            found.append((piece, unit, not HOMONYMS.fullmatch(piece)))
        else:
            rest += f", {piece}"
    bare = [(x, unit) for x in _bare_units(spelt_out(rest)) if (unit := read_measure(x, own))]
    if any(unit.kinds for _, unit, _ in found):  # `Time for 1 t (h)`
        bare = [(x, unit) for x, unit in bare if not unit.kinds]
    for x, unit in bare:
        # A heading's last word is its unit; but not in `Reactor 100 L`, nor the symbol in `Time t`.
        lead = _QUANTITY if role != HEADING or x == "t" or x[0].isdigit() else r"\w[ _]"
        is_told = re.search(f"{lead}{re.escape(x)}$", rest) and not HOMONYMS.fullmatch(x)
        found.append((x, unit, bool(is_told) or unit.dimension[1] < 0))
    return tuple(found)


def _bare_units(text: str) -> Iterator[str]:
    """The runs of words in a sentence that are evidently a unit."""

    def belongs(word: re.Match[str]) -> bool:
        above = re.search(r"[ _]([^\s_/]{2,}|[ghtL]) ?(?:/|per ) ?$", text[: word.start()])
        if above and is_measure(above[1]):  # `kg/batch`, but not `w/o`
            return True
        return word[0] in ("/", "per", "x") or bool((x := read_measure(word[0])) and x.is_evident)

    for is_run, group in groupby(re.finditer(r"[^\s,;:_/]+|/", text), belongs):
        words = list(group)
        before, after = text[: words[0].start()], text[words[-1].end() :]
        run = re.sub("(/|per|x| )+$", "", text[words[0].start() : words[-1].end()])
        is_name = HOMONYMS.fullmatch(run) or _TAG.fullmatch(run)
        is_last = before and not after and re.fullmatch("[a-z]|(?i:min)", run)  # `Time s`
        is_announced = _ANNOUNCES.search(before) or re.match("/|per ", run)
        is_amount = AMOUNT.fullmatch(before.strip().rpartition(" ")[2])  # `drums of 25 kg`
        if is_run and not is_amount and (is_announced or is_last or not is_name):
            if run.startswith("/"):  # `Time / min`, or `Price/t`
                yield run[1:].strip()
            if not (run.startswith("/") and str(read_measure(run[1:])) in ("s", "min", "h", "1")):
                yield re.sub("^/ ?", "per ", run)
