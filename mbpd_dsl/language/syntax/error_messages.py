"""Names the slip behind a syntax error, in place of the parser's own message."""

import re
import unicodedata
from itertools import pairwise

from lark import Token, UnexpectedInput

from mbpd_dsl.errors import suggest
from mbpd_dsl.language.keys import KEYS
from mbpd_dsl.language.source import Fault, Span
from mbpd_dsl.language.syntax import number_hints as numbers
from mbpd_dsl.language.syntax.token_stream import BRACKETS, TokenStream
from mbpd_dsl.language.units import PERCENT_SIGNS, is_unit
from mbpd_dsl.language.units.money import currency_in

STATEMENTS = ("plant", "product", "stage", "tank", "let", "law", "choose", "require")
_KEYS = {key for keys in KEYS.values() for key in keys}
_ITEMS = ("vessel", "rate", "option")
_OPERANDS = {"NUMBER", "WORD", "UNIT", "PERCENT", "CLOSE", "RCURLY", "SUPERSCRIPT"}
_RELATIONS = "it has `<=`, `>=` or `==` between two formulas"
_PIECE = re.compile(r"[\w.]+|.|$", re.S)
_SPLIT_NUMBER = re.compile(r"[0-9]+(?:[,.'’ \u00a0\u202f][0-9]+)+")
_EXPECTED = (
    ("TIMES", "an operator or the end of the value"),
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
    ("RSQB", "`]`"),
    ("_END", "the end of the line"),
)


def syntax_fault(stream: TokenStream, error: UnexpectedInput, expected: set[str]) -> Fault:
    """The fault to report where the parser stopped."""
    size = len(stream.source.text)
    token = getattr(error, "token", None)
    at = size if token is not None and token.type == "$END" else min(error.pos_in_stream or 0, size)
    piece = _PIECE.match(stream.source.text, at)
    here = Span(stream.source, at, piece.end() if piece else at)
    fault = (
        _bad_decision(stream, here, expected)
        or numbers.mixed_number(here)
        or _bad_character(stream, here)
        or _bad_percent(stream, here)
        or _bad_statement(stream, here, expected)
        or _bad_formula(stream, here, expected)
        or _unexpected(here, expected)
    )
    if _may_be_garbled(stream, here):
        fault.blame_code_page()
    return fault


def _may_be_garbled(stream: TokenStream, here: Span) -> bool:
    """Whether a wrong guess of the code page may have stopped the parser here."""
    source = stream.source
    start = (stream.seen[-2:][0].start_pos or 0) if stream.seen else 0
    if source.garbled:
        return not source.text[source.text.rfind("\n", 0, start) + 1 : here.end + 1].isascii()
    return source.guessed and bool(re.search("[×÷]", source.text[start : here.end]))


def _bad_decision(stream: TokenStream, here: Span, expected: set[str]) -> Fault | None:
    word, kinds = here.text, [token.type for token in stream.seen[-4:]]
    if stream.in_requirement and word in ("<", ">", "=", "≤", "≥"):
        if "RELATION" in expected:
            if stream.text.startswith(("=>", "=<", "<>"), here.start):
                here = Span(here.source, here.start, here.end + 1)
            hint = _RELATIONS if here.text == "<>" else f"write `{here.text[-1]}=`"
            return Fault(here, f"a requirement has no `{here.text}` of its own", hint)
        if "_END" in expected:
            return Fault(here, "a requirement has one comparison", "write a `require` for each")
    if "RELATION" in expected and word in ("", "\n", ";"):
        return Fault(here, "this requirement compares nothing", _RELATIONS)
    if expected & {"_FOR", "_EACH"} or kinds[-1:] == ["_EACH"]:
        hint = "write `choose NAME = 1..3`, or `choose NAME for each product = 1..3`"
        return Fault(here, f"`{word.strip()}` cannot stand here in a `choose`", hint)
    if kinds[-1:] == ["OPTION"] and word == "=":
        hint = "write `option NAME { ... }` for each technology; the optimizer picks one"
        return Fault(
            stream.span(stream.seen[-1]), "`option` starts a block, and is not a key", hint
        )
    starts_line = stream.open and len(kinds) > 1 and stream.seen[-2] in "\n;{}" and word not in "=:"
    if starts_line and (last := stream.seen[-1]).lower() in ("choose", "require"):
        hint = "move it out of the block, or look for a missing `}` above"
        return Fault(stream.span(last), f"`{last}` cannot stand inside a block", hint)
    return None


def _bad_character(stream: TokenStream, here: Span) -> Fault | None:
    text, first = stream.source.text, here.text[:1]
    last = stream.seen[-1] if stream.seen else None
    for number in _SPLIT_NUMBER.finditer(text, text.rfind("\n", 0, here.start) + 1):
        if number.start() >= here.start:
            break
        in_word = number.start() > 0 and text[number.start() - 1].isalpha()
        listed = stream.open and stream.open[-1] == "[" and "." not in here.text[:1]
        if here.start < number.end() and not in_word and not listed:
            return numbers.split_number(Span(stream.source, *number.span()), _in_list(stream))
    if last and last.type == "CURRENCY":
        here, first = stream.span(last), last[-1]
    if not first:
        return None
    if unicodedata.category(first) == "Sc":
        hint = f'put it after the number; a plant with no currency needs `currency = "{here.text}"`'
        return Fault(here, f"a currency sign such as `{here.text}` cannot stand here", hint)
    if first in "<>≤≥":
        hint = "a limit is a range: `= ..MOST` for an upper one, and `= LEAST..` for a lower one"
        return Fault(here, f"a comparison such as `{first}` belongs only in a `require`", hint)
    if first == "…" or text.startswith("...", here.start):
        return Fault(here, "a range has two dots", "write `..` between its ends")
    if first == "/" and text[here.start - 1 : here.start + 2].count("/") > 1:
        hint = "write `#` for a comment, or `/` to divide"
        return Fault(here, "`//` does not start a comment", hint)
    if first in "\"“”„'‘’" and not re.match(".[^\n]*[\"“”'‘’]", text[here.start :]):
        return Fault(here, "this quote is not closed", "end the name with a quote on the same line")
    if not first.isprintable() and first != "\n":
        return Fault(here, f"there is an invisible character here, U+{ord(first):04X}", "delete it")
    return None


def _bad_percent(stream: TokenStream, here: Span) -> Fault | None:
    last = stream.seen[-1].type if stream.seen else ""
    if here.text in PERCENT_SIGNS:
        if last == "_IN":
            hint = "give its unit, as in `in m3`; `fill = 85 %` limits how full a vessel gets"
            return Fault(here, "a size cannot be in `%`", hint)
        hint = "it follows a plain number, as in `8760 h * 90 %`; a comment starts with `#`"
        return Fault(here, "`%` cannot stand here", hint)
    is_key = re.match(r"\w+\s*[=:]", stream.text[here.start :])
    if last == "PERCENT" and re.match(r"\w", here.text) and not is_key and here.text != "to":
        hint = "`%` is a hundredth: write `*` to take that share; a comment starts with `#`"
        if is_unit(here.text):
            hint = f"put the unit on the figure, as in `100 {here.text} * 90 %`"
        return Fault(here, f"`{here.text}` cannot follow `%`", hint)
    return None


def _bad_statement(stream: TokenStream, here: Span, expected: set[str]) -> Fault | None:
    seen, word, rest = stream.seen, here.text, stream.text[here.start :]
    if "PLANT" in expected:
        if word == "}":
            hint = "delete it, or add the `{` that it closes"
            return Fault(here, "this `}` closes nothing", hint)
        if word.lower() in _ITEMS or re.match(r"\s*=", stream.text[here.end :]):
            hint = "move it into a block, or look for a `}` too many above; `let` names a value"
            return Fault(here, f"`{word}` stands outside any block", hint)
        return Fault(here, f"`{word}` does not start a statement", suggest(word, STATEMENTS))
    last = seen[-1] if seen else None
    starts_line = len(seen) > 1 and last and last.type == "WORD" and seen[-2] in "\n;{}"
    if stream.open and (not word or (starts_line and str(last).lower() in STATEMENTS)):
        return _unclosed(stream)
    if last and "_EQUALS" in expected:
        if starts_line and re.match(r"[^\n=]*\sin\s[^\n=]*[{\n]", rest):
            return Fault(stream.span(last), f"`{last}` is no kind of item", suggest(last, _ITEMS))
        words = rest.partition("=")[0].split()[:3]
        if (key := "_".join([last, *words]).lower()) in _KEYS:
            return Fault(stream.span(last).to(here), "a key has no spaces in it", f"write `{key}`")
        return Fault(here, f"`=` is missing after `{last}`", f"write `{last} = ...`")
    if last and last.type in ("VESSEL", "RATE") and word == "=":
        hint = f"write `{last} NAME in UNIT {{ ... }}`"
        return Fault(stream.span(last), f"`{last}` starts an item, and is not a key", hint)
    if "LCURLY" in expected and "NUMBER" not in expected and "\n" in (word, last):
        return Fault(here, "`{` is missing", "a block's lines stand between `{` and `}`")
    if "UNIT" not in expected and "NUMBER" not in expected and word.strip():
        labelled = len(seen) > 1 and seen[-2].type in ("PLANT", "PRODUCT", "STAGE", "OPTION")
        if labelled or "STRING" in expected:
            hint = 'a name with spaces, signs or a leading digit goes in quotes: "Filter 1"'
            if re.match(r"\w+\s*=", rest):
                hint = "a block's lines stand between `{` and `}`"
            return Fault(here, _unexpected(here, expected).message, hint)
    return None


def _bad_formula(stream: TokenStream, here: Span, expected: set[str]) -> Fault | None:
    if not stream.seen:
        return None
    last, word, rest = stream.seen[-1], here.text, stream.text[here.start :]
    if stream.open and stream.open[-1] != "{":
        closed_later = re.match(r"[^=\[]*\]", rest)
        if stream.open[-1] == "[" and closed_later and re.match(r"[;.\d]", word):
            hint = "put `, ` between two sizes; a decimal has a point, and thousands have no mark"
            return Fault(here, "the sizes of a catalogue have commas between them", hint)
        between = stream.text[stream.open[-1].start_pos : here.start]
        if "\n" in between or word in ("", ";", "}", ")", "]"):
            return _unclosed(stream)
    if word in ")]" and word:
        return Fault(here, f"this `{word}` closes nothing", "delete it, or add its opening bracket")
    if word == "=" and "_COLON" in expected:
        if stream.seen[-2] == "\n" and stream.seen[-3] != "{":  # a key starts the line
            return _unclosed(stream)
        return Fault(here, "a table puts `:` between product and value", f"write `{last}: ...`")
    if "_COLON" in expected and str(last).lower() in (*STATEMENTS, *_ITEMS):
        return _unclosed(stream)
    if word == "=" and last.type in ("UNIT", "WORD"):
        return Fault(stream.span(last), f"`{last}` needs a line of its own", "put `;` before it")
    if word == ":" and last.type == "UNIT":
        return Fault(stream.span(last), f"a comma is missing before `{last}`", "add it")
    if last.type in _OPERANDS and "TIMES" in expected and re.match(r"[\w({.]", word):
        if key := re.match(r"\w+\s*([=:])", rest):
            message = f"`{';' if key[1] == '=' else ','}` is missing before `{word}`"
            return Fault(here, message, "add it, or start a new line")
        hint = _operator_hint(stream, last, here)
        if _in_list(stream):
            hint += "; two values have a comma between them"
        return Fault(here, f"an operator is missing before `{word}`", hint)
    return None


def _operator_hint(stream: TokenStream, last: Token, here: Span) -> str:
    """What belongs between two operands. The parser takes any word after a number for a unit."""
    word, after_unit = here.text, last.type == "UNIT"
    is_number = word[0] in ".0123456789"
    if "to" in (last.lower(), word.lower()):
        return "a range has two dots: write `..` for `to`"
    if after_unit and word.lower() == "per":
        return "write `/` for `per`, with no space around it"
    if after_unit and last.lower() == "per":
        return "write `/` for `per`"
    if after_unit and last in ("x", "X"):
        several = "list the size of each unit that the plant has, with commas between them"
        return several if numbers.lists_sizes(here) else f"write `*` for `{last}`"
    if after_unit and last in numbers.SUFFIXES and not is_number:
        return numbers.suffix_hint(stream.span(last), last)
    if after_unit and is_number:
        return "write `+` for a sum, with a unit on each part as in `1 h + 30 min`, or else `*`"
    if after_unit and is_unit(last) and is_unit(word):
        return "a unit has no space inside, and `/` for a power below 0, as in `L/kg`"
    if is_number and currency_in(last):
        return f"a currency follows its number: put `{last}` after the whole of it"
    hint = numbers.product_hint(stream.span(last) if after_unit else here, "*")
    return hint + "; a power takes `^`" * is_number


def _in_list(stream: TokenStream) -> bool:
    """Whether the innermost open bracket is a catalogue's or a call's."""
    opener = stream.open[-1] if stream.open else None
    called = any(a.type == "WORD" and b is opener for a, b in pairwise(stream.seen))
    return opener == "[" or (opener == "(" and called)


def _unclosed(stream: TokenStream) -> Fault:
    """Blame the bracket that is open. A `}` indented less than its `{` was for an outer one."""
    opener = stream.open[-1]
    stack = []
    for token in stream.seen if opener == "{" else ():
        if token == "{":
            stack.append(token)
        elif token == "}":
            inner = stack.pop()
            is_within = (inner.start_pos or 0) > (opener.start_pos or 0)
            if is_within and _indent(stream, token) < _indent(stream, inner):
                opener = inner
                break
    hint = f"add the missing `{BRACKETS[opener]}`"
    return Fault(stream.span(opener), f"this `{opener}` is not closed", hint)


def _indent(stream: TokenStream, token: Token) -> int:
    line = stream.text[stream.text.rfind("\n", 0, token.start_pos) + 1 : token.start_pos]
    return len(line.expandtabs(4)) - len(line.expandtabs(4).lstrip())


def _unexpected(here: Span, expected: set[str]) -> Fault:
    ends = {"": "the end of the text", "\n": "the end of the line"}
    found = ends.get(here.text, f"`{here.text}`")
    wanted = next((words for kind, words in _EXPECTED if kind in expected), "something else")
    return Fault(here, f"expected {wanted}, and found {found}", f"put {wanted} here")
