"""Numbers that people write with commas, spaces or raised dots, which could be misread."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mbpd_dsl.language.layout import BRACKETS, Layout
from mbpd_dsl.language.source import Fault, Span

_POWER_OF_TEN = re.compile(r"10[\^*⁰¹²³⁴-⁹⁻]")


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


@dataclass
class _Bracket:
    """An open bracket: its commas with a digit on each side, and whether any other has a space."""

    is_list: bool
    tight: list[Span] = field(default_factory=list)
    loose: bool = False


def ambiguous_numbers(layout: Layout) -> Iterator[Fault]:
    """Numbers that parse, but may not mean what was parsed: `[1,5, 2,5]`, `40,000`, `0·6`.

    `[400,630]` is a list, unless other commas in it have spaces or an entry starts with 0.
    """
    seen, brackets = layout.seen, [_Bracket(is_list=False)]
    for before, token, after in zip([None, *seen], seen, [*seen[1:], None], strict=False):
        if token in BRACKETS:
            brackets.append(_Bracket(is_list=token != "{"))
        elif token in BRACKETS.values():
            closed = brackets.pop()
            doubtful = (s for s in closed.tight if closed.loose or re.search(",0[0-9]", s.text))
            yield from map(split_number, doubtful)
        elif token in (",", "·") and before and after:
            span = layout.span(before).to(layout.span(after))
            joined = before.type == after.type == "NUMBER" and len(span.text.split()) == 1
            if token == "·":
                if joined and not _POWER_OF_TEN.match(layout.text, after.start_pos or 0):
                    hint = "write `.` for a decimal point, or `*` for a product"
                    yield Fault(span, f"`{span.text}` can be read in two ways", hint)
            elif not joined:
                brackets[-1].loose |= after not in BRACKETS.values()
            elif brackets[-1].is_list:
                brackets[-1].tight.append(span)
            else:
                yield split_number(span)
