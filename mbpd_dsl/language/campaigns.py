"""Reads how the products are made: `batches` and `campaigns`."""

import math

from mbpd_dsl.language.blocks import BlockReader
from mbpd_dsl.language.formulas.scope import Interval
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import PLAIN
from mbpd_dsl.model.formula_text import limits_text
from mbpd_dsl.model.plant import MOST_CAMPAIGNS


def read_batches(block: BlockReader, node: s.Node) -> str:
    hint = "write `whole` for a whole number of batches in a campaign; the optimizer finds how many"
    return block.values.word(node, "`batches`", block.keys["batches"].words, hint)


def read_campaigns(block: BlockReader, node: s.Node) -> int:
    values, product, what = block.values, block.title, block.what("campaigns")
    if isinstance(values.scope.value(node, product), Interval | tuple):
        found = values.limits(node, PLAIN, what, product)
        low = max(1, math.ceil(found.low))
        high = int(found.high) if found.high < math.inf else low + 3
        vary = f'{limits_text(found)}"' if found.catalogue else f'{low}..{high}"'
        steps = "" if found.catalogue else f" --steps {high - low + 1}"
        hint = f'to compare several, use `sweep --vary "{product}.campaigns={vary}{steps}`'
        raise Fault(node.span, f"{what} must be one number", hint)
    count = values.number(node, PLAIN, what, product)
    if count < 1 or not count.is_integer():
        hint = f"write `{int(count)}` or `{int(count) + 1}`"
        if count < 1:
            hint = "write `1`; a product with `demand = 0` has none"
        raise Fault(node.span, f"{what} must be a whole number, 1 or more", hint)
    if count > MOST_CAMPAIGNS:
        hint = "a campaign is a run of batches of one product, between two changeovers"
        raise Fault(node.span, f"{what} are above the limit of {MOST_CAMPAIGNS:,}", hint)
    return int(count)
