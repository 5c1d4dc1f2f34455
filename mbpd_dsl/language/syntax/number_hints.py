"""Faults and hints for numbers as people write them: `1,5`, `1½`, `300k`, `500-6000 L`.

A hint is written from the user's own number, and so keeps its figure when it is followed.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from mbpd_dsl.language.source import Fault, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.token_stream import BRACKETS, TokenStream

SUFFIXES = {"k": 3, "K": 3, "M": 6, "MM": 6, "mn": 6, "mio": 6, "Mio": 6, "million": 6, "bn": 9}
_NAMES = {3: "thousands", 6: "millions", 9: "thousands of millions"}
_NUMBER = re.compile(r"(?<![\w.,'’])([0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+) *$")
_BINDS = re.compile(r"([0-9] |[0-9.][eE][-+−]|[\^/]\s*-?|\*\*\s*)$")  # the next number is a part
_END = r"([0-9._]+(?:\s*(?:[^\W\d][\w/^]*|[%％]))?)"
_DASHED = re.compile(rf"{_END}\s*[-–−]\s*{_END}")
_POWER_OF_TEN = re.compile(r"10[\^*⁰¹²³⁴-⁹⁻]")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([^0-9])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_MIXED = re.compile(
    r"(?<!\w)(?<![^.]\.)(?:([0-9]+) ?)?([¼-¾⅐-⅞]|(?<=[0-9] )[1-9][/⁄][1-9][0-9]?(?!\.?[0-9]))"
)
_MARKS = "a decimal has a point, and thousands have no mark or `_`"
_LISTS_SIZES = re.compile(r"\bowned\s*=[^\n;=]*$", re.I)
_TAKES_CATALOGUE = re.compile(r"(\bsize|\blet\s+\w+)\s*=\s*$", re.I)


def _before(span: Span) -> str:
    """The text that leads up to a place. That of a setting starts with its name."""
    name, text = span.source.name, span.source.text[max(0, span.start - 99) : span.start]
    return f"{name}={text}" if name.startswith("--set ") else text


def suffix_hint(span: Span, suffix: str) -> str:
    """The hint for the `k` of `300k`, which is at the start of `span`."""
    power, before = SUFFIXES[suffix], _before(span)
    mend = f"multiply each figure that it is for by 1e{power}, in brackets with that figure"
    if (number := _NUMBER.search(before)) and not _BINDS.search(before[: number.start()]):
        mend = f"write `{Decimal(number[1]).scaleb(power).normalize():,f}`".replace(",", "_")
    return f"if it means {_NAMES[power]}, {mend}"


def operand(node: s.Node) -> str:
    """A value's text, in brackets if a unit after it would not be for all of it."""
    whole = isinstance(node, s.Number | s.Group | s.List | s.PerProduct)
    return node.span.text if whole else f"({node.span.text})"


def range_hint(span: Span) -> str:
    """The hint for a range with a dash, such as `500-6000 L`; empty for any other text."""
    ends = _DASHED.fullmatch(span.text)
    return f"a range has two dots: write `{ends[1]}..{ends[2]}`" if ends else ""


def product_hint(second: Span, mend: str) -> str:
    """The hint for two factors with no `*`. In `B / 2 R`, a `*` takes R out of the divisor."""
    hint = f"there is no implied multiplication: write `{mend}`"
    if re.search(r"[/÷∕]\s*(\(.*\)|[\w.^]+)\s*$", _before(second)):
        return f"{hint}, and put brackets around the whole divisor"
    return hint


def lists_sizes(span: Span) -> bool:
    """Whether a place is in the value of `owned`."""
    return bool(_LISTS_SIZES.search(_before(span)))


def split_number(span: Span, listed: bool) -> Fault:
    """The fault for a number such as `1,5` or `40,000`. The hint has every likely reading.

    `listed` says that it stands in a call or a catalogue, where it may be several values.
    """
    text, listed = span.text, listed or lists_sizes(span)
    mends = []
    if grouped := _GROUPED.fullmatch(text):
        number = ".".join(filter(None, (grouped[1].replace(grouped[2], ""), grouped[3])))
        mends.append(f"`{number}` for thousands")
    decimal = r"[0-9]{1,3},[0-9]{1,3}|[0-9]+,[0-9]|0,[0-9]+" if listed else r"[0-9]+,[0-9]+"
    if re.fullmatch(decimal, text) and not text.endswith(",000"):
        mends.append(f"`{text.replace(',', '.')}` for a decimal")
    values = re.split("[, ]", text)
    several = len(values) > 1 and not any(re.match("0[0-9]", value) for value in values)
    in_range = re.match(r"[^\n;#]*\.\.", span.source.text[span.end : span.end + 20])
    if several and _TAKES_CATALOGUE.search(_before(span)) and not in_range:
        mends.append(f"`[{', '.join(values)}]` for a catalogue")
    hint = "write " + " or ".join(mends) if mends else _MARKS
    if several and listed:
        mend = "add a space after each comma" if "," in text else "put commas between them"
        hint = f"for separate values, {mend}: `{', '.join(values)}`; else {hint}"
    mark = "a comma" if "," in text else "a separator"
    if listed:
        return Fault(span, f"`{text}` has {mark} in it, and can be read in two ways", hint)
    return Fault(span, f"the number `{text}` has {mark} in it", hint)


def mixed_number(here: Span) -> Fault | None:
    """The fault for a number such as `1 1/2` or `1½`, if the parser stopped in one."""
    text = here.source.text
    for number in _MIXED.finditer(text, text.rfind("\n", 0, here.start) + 1, here.end + 9):
        if number.start() <= here.start < number.end():
            fraction = unicodedata.normalize("NFKC", number[2]).replace("⁄", "/")
            mend = " + ".join(filter(None, (number[1], fraction)))
            span = Span(here.source, *number.span())
            return Fault(span, f"`{span.text}` is not read as a number", f"write `({mend})`")
    return None


@dataclass
class _Bracket:
    """An open bracket: its runs of numbers with bare commas, and whether it has other commas."""

    is_list: bool
    tight: list[Span] = field(default_factory=list)
    loose: bool = False

    def faults(self) -> Iterator[Fault]:
        for run in self.tight:
            if not self.is_list or self.loose or re.search(",0[0-9]", run.text):
                yield split_number(run, self.is_list)


def ambiguous_numbers(stream: TokenStream) -> Iterator[Fault]:
    """Find numbers that parse, but may mean something else: `[1,5, 2,5]`, `40,000`, `0·6`.

    `[400,630]` is a list, unless other commas in it have spaces or an entry starts with 0.
    """
    seen, brackets = stream.seen, [_Bracket(is_list=False)]
    for before, token, after in zip([None, *seen], seen, [*seen[1:], None], strict=False):
        if token in BRACKETS:
            brackets.append(_Bracket(is_list=token != "{"))
        elif token in BRACKETS.values():
            yield from brackets.pop().faults()
        elif token in (",", "·") and before and after:
            span = stream.span(before).to(stream.span(after))
            joined = before.type == after.type == "NUMBER" and len(span.text.split()) == 1
            if token == "·":
                if joined and not _POWER_OF_TEN.match(stream.text, after.start_pos or 0):
                    hint = "write `.` for a decimal point, or `*` for a product"
                    yield Fault(span, f"`{span.text}` can be read in two ways", hint)
            elif not joined:
                brackets[-1].loose |= after not in BRACKETS.values()
            else:
                runs = brackets[-1].tight
                runs.append(runs.pop().to(span) if runs and runs[-1].overlaps(span) else span)
    for bracket in brackets:
        if not bracket.is_list:
            yield from bracket.faults()
