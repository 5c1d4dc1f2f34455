"""Warns where `--set` seems to drop the `%` of the value that it replaces, or to add one.

`0.9` may well replace `85 %`. So the test is one of size: `90` is nearer to 85 than to 0.85.
"""

from collections.abc import Iterable
from contextlib import suppress

from mbpd_dsl.language.formulas.algebra import Formula
from mbpd_dsl.language.formulas.definitions import walk_through
from mbpd_dsl.language.formulas.scope import Scope, formulas_of
from mbpd_dsl.language.formulas.shares import in_percent, is_percentage
from mbpd_dsl.language.settings.overrides import Replacement
from mbpd_dsl.language.source import Fault, Faults
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import operand


def report_lost_percent(setting: Replacement, before: Scope, now: Scope, faults: Faults) -> None:
    for product in (None, *now.products.values()):
        old, new = _largest(before, setting.old, product), _largest(now, setting.new, product)
        if not (old and new):
            continue
        was, value = float(old.plain), float(new.plain)
        if old.is_share and not new.is_share and (value > 10 * was or value > 1 >= was):
            message = f"the file gives {setting.name} in %, but {value:.12g} is {in_percent(value)}"
            mend = f"`{operand(setting.new)} %`"
            if any(map(is_percentage, walk_through(setting.new, now.definitions))):
                mend = f"`{value:.12g} %` for `{value:.12g}`"
            hint = f"write {mend} if that is meant"
        elif new.is_share and not old.is_share and was > max(1, 10 * value):
            message = (
                f"the file gives {setting.name} as {was:.12g}, without %, "
                f"but {in_percent(value)} is {value:.12g}"
            )
            mend = f"`{100 * value:.12g}` for `{in_percent(value)}`"
            if isinstance(setting.new, s.Quantity):
                mend = f"`{setting.new.inner.span.one_line}`"
            hint = f"write {mend} if the file's formulas divide it by 100"
        elif product:
            continue
        else:
            return
        faults.warn(setting.new.span, message, hint)
        return


def is_share(scope: Scope, node: s.Node, products: Iterable[str | None]) -> bool:
    return any((found := _largest(scope, node, p)) and found.is_share for p in products)


def _largest(scope: Scope, node: s.Node, product: str | None) -> Formula | None:
    """Of the plain numbers in a value, such as the ends of a range."""
    with suppress(Fault):
        parts = formulas_of(scope.value(node, product))
        numbers = [part for part in parts if part.is_number and not part.absent]
        return max(numbers, key=lambda part: part.plain, default=None)
    return None
