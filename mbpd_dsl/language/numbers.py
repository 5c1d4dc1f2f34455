"""Numbers that people write with commas, spaces or raised dots, which could be misread."""

import re
from collections.abc import Iterator

from mbpd_dsl.language.layout import BRACKETS, Layout
from mbpd_dsl.language.source import Fault, Span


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
        if token in BRACKETS:
            lists.append((token, [], []))
        elif token in BRACKETS.values():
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
                lists[-1][2].extend([True] if after not in BRACKETS.values() else [])
            elif lists[-1][0] in ("(", "["):
                lists[-1][1].append(span)
            else:
                yield split_number(span)
