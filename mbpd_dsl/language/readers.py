"""The reader of each key that holds more than a word or a plain number."""

import math

from mbpd_dsl.language import units
from mbpd_dsl.language.blocks import BlockReader, KeyReader, read_plain
from mbpd_dsl.language.costs import read_batch_cost, read_capital_charge, read_cost, read_cost_curve
from mbpd_dsl.language.fill import read_fill
from mbpd_dsl.language.formulas.scope import Interval
from mbpd_dsl.language.owned import read_owned
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.formula_text import limits_text
from mbpd_dsl.model.plant import MOST_CAMPAIGNS, Limits


def _horizon(block: BlockReader, node: s.Node) -> float:
    if hours := read_plain(block, node, "horizon"):
        return hours
    raise Fault(node.span, "the horizon must be above 0", "give the time available")


def _service_level(block: BlockReader, node: s.Node) -> float:
    if 0.5 <= (level := block.values.ratio(node, "the service level")) < 1:
        return level
    message = "the service level must be at least 50 %, and below 100 %"
    hint = "it is the chance of meeting the demand, as in `95 %` or `0.95`"
    if 50 <= level < 100:
        hint = f"write `{level:.12g} %` for that chance of meeting the demand"
    raise Fault(node.span, message, hint)


def _max_tanks(block: BlockReader, node: s.Node) -> int:
    if (most := block.values.number(node, units.PLAIN, "`max_tanks`")).is_integer():
        return int(most)
    raise Fault(node.span, "`max_tanks` must be a whole number", "write `0` for no tanks")


def _batches(block: BlockReader, node: s.Node) -> str:
    hint = "write `whole` for a whole number of batches in a campaign; the optimizer finds how many"
    return block.values.word(node, "`batches`", block.keys["batches"].words, hint)


def _campaigns(block: BlockReader, node: s.Node) -> int:
    values, product, what = block.values, block.title, block.what("campaigns")
    if isinstance(values.scope.value(node, product), Interval | tuple):
        found = values.limits(node, units.PLAIN, what, product)
        low = max(1, math.ceil(found.low))
        high = int(found.high) if found.high < math.inf else low + 3
        vary = f'{limits_text(found)}"' if found.catalogue else f'{low}..{high}"'
        steps = "" if found.catalogue else f" --steps {high - low + 1}"
        hint = f'to compare several, use `sweep --vary "{product}.campaigns={vary}{steps}`'
        raise Fault(node.span, f"{what} must be one number", hint)
    count = values.number(node, units.PLAIN, what, product)
    if count < 1 or not count.is_integer():
        hint = f"write `{int(count)}` or `{int(count) + 1}`"
        if count < 1:
            hint = "write `1`; a product with `demand = 0` has none"
        raise Fault(node.span, f"{what} must be a whole number, 1 or more", hint)
    if count > MOST_CAMPAIGNS:
        hint = "a campaign is a run of batches of one product, between two changeovers"
        raise Fault(node.span, f"{what} are above the limit of {MOST_CAMPAIGNS:,}", hint)
    return int(count)


def _batch(block: BlockReader, node: s.Node) -> Limits:
    if (found := block.measure(node, Values.limits, units.KG, block.what("batch"))).catalogue:
        hint = f"to allow any batch between, write `{found.low:.12g}..{found.high:.12g} kg`"
        raise Fault(node.span, "a batch has a range, not a catalogue", hint)
    return found


def _time(block: BlockReader, node: s.Node) -> tuple | None:
    if block.variables and not block.unit:  # its rate item's could not be read
        return None
    return block.measure_each(node, Values.time, block.unit, block.what("time"), block.users)


def _size(block: BlockReader, node: s.Node) -> object:
    return block.unit and block.measure(node, Values.limits, block.unit, block.what("size"))


def _factor(block: BlockReader, node: s.Node) -> object:
    what = block.what("factor")
    return block.unit and block.measure_each(node, Values.factor, block.unit, what, block.users)


def _owned(block: BlockReader, node: s.Node) -> object:
    what = f"an owned size of {block.title}"
    return block.unit and tuple(block.measure(node, read_owned, block.unit, what))


def _max_ratio(block: BlockReader, node: s.Node) -> float:
    if (ratio := block.values.ratio(node, "`max_ratio`")) >= 1:
        return ratio
    hint = "it is the larger batch over the smaller"
    raise Fault(node.span, "`max_ratio` must be 1 or more", hint)


READERS: dict[str, KeyReader] = {
    "horizon": _horizon,
    "currency": lambda block, node: block.values.word(node, "the currency"),
    "service_level": _service_level,
    "batches": _batches,
    "capital_charge": read_capital_charge,
    "max_tanks": _max_tanks,
    "batch": _batch,
    "campaigns": _campaigns,
    "out_of_phase": lambda block, node: block.values.count(node, f"{block.title}.out_of_phase"),
    "in_phase": lambda block, node: block.values.count(node, f"{block.title}.in_phase"),
    "skip": lambda block, node: block.values.products(node),
    "time": _time,
    "batch_cost": read_batch_cost,
    "cost": read_cost,
    "cost_curve": read_cost_curve,
    "size": _size,
    "factor": _factor,
    "owned": _owned,
    "fill": read_fill,
    "max_ratio": _max_ratio,
}
