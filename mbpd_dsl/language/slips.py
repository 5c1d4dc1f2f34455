"""Names the slip behind a syntax error, in place of the parser's own message."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from lark import UnexpectedInput

from mbpd_dsl.errors import suggest
from mbpd_dsl.language.layout import Layout
from mbpd_dsl.language.source import Fault, Span

_STATEMENTS = ("plant", "product", "stage", "tank", "let", "law")
_ITEMS = ("vessel", "rate")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERANDS = {"NUMBER", "WORD", "UNIT", "CLOSE", "RCURLY", "SUPERSCRIPT"}
_PIECE = re.compile(r"[\w.]+|.|$", re.S)
_SPLIT_NUMBER = re.compile(r"[0-9]+(?:[,.'’ \u00a0\u202f][0-9]+)+")
_EXPECTED = (
    ("NUMBER", "a value"),
    ("UNIT", "a unit"),
    ("WORD", "a name"),
    ("_AFTER", "`after`"),
    ("_IN", "`in` and a unit, as in `in m3`"),
    ("_EQUALS", "`=`"),
    ("_COLON", "`:`"),
    ("LCURLY", "`{`"),
    ("OPEN", "`(`"),
    ("CLOSE", "`)`"),
    ("_END", "the end of the line"),
)


def split_number(span: Span) -> Fault:
    """The fault for a number such as `1,5` or `40,000`."""
    text = span.text
    whole = re.sub(r"[^0-9]", "", text)
    mends = []
    if re.fullmatch(r"[1-9][0-9]{0,2}([^0-9][0-9]{3})+", text):
        mends.append(f"`{whole}` for thousands")
    if re.fullmatch(r"[0-9]+,[0-9]+", text) and not text.endswith(",000"):
        mends.append(f"`{text.replace(',', '.')}` for a decimal")
    hint = "write " + " or ".join(mends) if mends else "write it like `40000`, `40_000` or `1.5`"
    mark = "a comma" if "," in text else "a separator"
    return Fault(span, f"the number `{text}` has {mark} in it", hint)


def ambiguous_numbers(layout: Layout) -> Iterator[Fault]:
    """Numbers that parse, but may not mean what was parsed: `[1,5, 2,5]`, `40,000`, `0·6`."""
    seen, text = layout.seen, layout.text
    lists: list[tuple[str, list[Span], list[bool]]] = [("", [], [])]
    for before, token, after in zip([None, *seen], seen, [*seen[1:], None], strict=False):
        if token in _CLOSERS:
            lists.append((token, [], []))
        elif token in _CLOSERS.values():
            _, tight, loose = lists.pop()
            yield from (
                split_number(span) for span in tight if loose or re.search(",0[0-9]", span.text)
            )
        elif token in ",·" and before and after:
            span = layout.span(before).to(layout.span(after))
            joined = before.type == after.type == "NUMBER" and len(span.text.split()) == 1
            if token == "·":
                if joined and not re.match(r"10[\^*⁰¹²³⁴-⁹⁻]", text[after.start_pos :]):
                    hint = "write `.` for a decimal point, or `*` for a product"
                    yield Fault(span, f"`{span.text}` can be read in two ways", hint)
            elif not joined:
                lists[-1][2].extend([True] if after not in _CLOSERS.values() else [])
            elif lists[-1][0] in ("(", "["):
                lists[-1][1].append(span)
            else:
                yield split_number(span)


def explain(layout: Layout, error: UnexpectedInput, expected: set[str]) -> Fault:
    """The fault to report where the parser stopped."""
    size = len(layout.source.text)
    token = getattr(error, "token", None)
    at = size if token is not None and token.type == "$END" else min(error.pos_in_stream or 0, size)
    piece = _PIECE.match(layout.source.text, at)
    here = Span(layout.source, at, piece.end() if piece else at)
    return (
        _bad_character(layout, here)
        or _bad_statement(layout, here, expected)
        or _bad_formula(layout, here, expected)
        or _unexpected(here, expected)
    )


def _bad_character(layout: Layout, here: Span) -> Fault | None:
    text, first = layout.source.text, here.text[:1]
    last = layout.seen[-1] if layout.seen else None
    for number in _SPLIT_NUMBER.finditer(text, text.rfind("\n", 0, here.start) + 1):
        if number.start() >= here.start:
            break
        in_word = number.start() > 0 and text[number.start() - 1].isalpha()
        if here.start < number.end() and not in_word:
            return split_number(Span(layout.source, *number.span()))
    if last and last.type == "CURRENCY":
        here, first = layout.span(last), str(last)
    if not first:
        return None
    if unicodedata.category(first) == "Sc":
        hint = "write the plain number, and name the currency in the plant block: `currency = USD`"
        return Fault(here, f"a number takes no currency sign such as `{first}`", hint)
    if first == "%":
        return Fault(here, "there are no percentages", "write `0.95` for 95%")
    if first == "…" or text.startswith("...", here.start):
        return Fault(here, "a range has two dots", "write it like `1..5`")
    if first == "/" and text[here.start - 1 : here.start + 2].count("/") > 1:
        return Fault(here, "`//` does not start a comment", "write `#`")
    if first in "\"“”„'‘’" and not re.match(".[^\n]*[\"“”'‘’]", text[here.start :]):
        return Fault(here, "this quote is not closed", "end the name with a quote on the same line")
    if not first.isprintable() and first != "\n":
        return Fault(here, f"there is an invisible character here, U+{ord(first):04X}", "delete it")
    return None


def _bad_statement(layout: Layout, here: Span, expected: set[str]) -> Fault | None:
    seen, word = layout.seen, here.text
    if "PLANT" in expected:
        if word == "}":
            return Fault(
                here, "this `}` closes nothing", "delete it, or add the `{` that it closes"
            )
        if word.lower() in _ITEMS or re.match(r"\s*=", layout.text[here.end :]):
            hint = "move it into a block, or look for a `}` too many above; `let` names a value"
            return Fault(here, f"`{word}` stands outside any block", hint)
        return Fault(here, f"`{word}` does not start a statement", suggest(word, _STATEMENTS))
    last = seen[-1] if seen else None
    starts_line = len(seen) > 1 and last and last.type == "WORD" and seen[-2] in "\n;{}"
    if layout.open and (not word or (starts_line and str(last).lower() in _STATEMENTS)):
        return _unclosed(layout)
    if last and "_EQUALS" in expected:
        if starts_line and re.match(r"[^\n=]*\sin\s[^\n=]*[{\n]", layout.text[here.start :]):
            return Fault(layout.span(last), f"`{last}` is no kind of item", suggest(last, _ITEMS))
        return Fault(here, f"`=` is missing after `{last}`", f"write `{last} = ...`")
    if last and last.type in ("VESSEL", "RATE") and word == "=":
        hint = f"write `{last} NAME in UNIT {{ ... }}`"
        return Fault(layout.span(last), f"`{last}` starts an item, and is not a key", hint)
    if "LCURLY" in expected and "NUMBER" not in expected and "\n" in (word, last):
        return Fault(here, "`{` is missing", "a block's lines stand between `{` and `}`")
    if "UNIT" not in expected and "NUMBER" not in expected and word.strip():
        labelled = len(seen) > 1 and seen[-2].type in ("PLANT", "PRODUCT", "STAGE")
        if labelled or "STRING" in expected:
            hint = 'a name with spaces, signs or a leading digit goes in quotes: "Filter 1"'
            if re.match(r"\w+\s*=", layout.text[here.start :]):
                hint = "a block's lines stand between `{` and `}`"
            fault = _unexpected(here, expected)
            return Fault(here, fault.message, hint)
    return None


def _bad_formula(layout: Layout, here: Span, expected: set[str]) -> Fault | None:
    if not layout.seen:
        return None
    last, word = layout.seen[-1], here.text
    if layout.open and layout.open[-1] != "{":
        between = layout.text[layout.open[-1].start_pos : here.start]
        if "\n" in between or word in ("", ";", "}", ")", "]"):
            return _unclosed(layout)
    if word in ")]" and word:
        return Fault(here, f"this `{word}` closes nothing", "delete it, or add its opening bracket")
    if word == "=" and "_COLON" in expected:
        key_follows_line = any(a == "\n" and b is last for a, b in pairwise(layout.seen[-2:]))
        if key_follows_line and layout.seen[-3] != "{":
            return _unclosed(layout)
        return Fault(here, "a table puts `:` between product and value", f"write `{last}: ...`")
    if "_COLON" in expected and str(last).lower() in (*_STATEMENTS, *_ITEMS):
        return _unclosed(layout)
    if word == "=" and last.type in ("UNIT", "WORD"):
        return Fault(layout.span(last), f"`{last}` needs a line of its own", "put `;` before it")
    if word == ":" and last.type == "UNIT":
        return Fault(layout.span(last), f"a comma is missing before `{last}`", "add it")
    if last.type in _OPERANDS and "TIMES" in expected and re.match(r"[\w({.]", word):
        if key := re.match(r"\w+\s*([=:])", layout.text[here.start :]):
            mark = ";" if key[1] == "=" else ","
            return Fault(
                here, f"`{mark}` is missing before `{word}`", "add it, or start a new line"
            )
        hint = "there is no implied multiplication: write `*`"
        return Fault(here, f"an operator is missing before `{word}`", hint)
    return None


def _unclosed(layout: Layout) -> Fault:
    opener = layout.open[-1]
    return Fault(
        layout.span(opener),
        f"this `{opener}` is not closed",
        f"add the missing `{_CLOSERS[opener]}`",
    )


def _unexpected(here: Span, expected: set[str]) -> Fault:
    found = {"": "the end of the text", "\n": "the end of the line"}.get(here.text)
    if "TIMES" in expected:
        wanted = "an operator or the end of the value"
    else:
        wanted = next((words for kind, words in _EXPECTED if kind in expected), "something else")
    return Fault(
        here, f"expected {wanted}, and found {found or f'`{here.text}`'}", f"put {wanted} here"
    )
