"""Reads what things cost: an item's price, a `batch_cost`, and the plant's `capital_charge`."""

from mbpd_dsl.language.blocks import BlockReader
from mbpd_dsl.language.formulas.shares import in_percent
from mbpd_dsl.language.source import Fault, NotPosynomial
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import MONEY, Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.plant import BatchCost, CostTerm, Limits


def read_cost(block: BlockReader, node: s.Node) -> object:
    """Read a posynomial, or a price for each size of a catalogue."""
    try:
        if isinstance(block.values.scope.value(node), tuple):
            return _listed(block, node, block.unit) if block.unit and _sizes(block) else None
        return block.measure(node, Values.cost, block.variables, block.what("cost"))
    except NotPosynomial as fault:
        fault.hint += "; for any formula that rises with the size, write `cost_curve`"
        raise


def _sizes(block: BlockReader) -> Limits | None:
    """Give an item's sizes, unless they could not be read."""
    return block["size"] if "size" in block.nodes else Limits()


def _listed(block: BlockReader, node: s.Node, unit: Unit) -> object:
    prices = block.measure(node, Values.listed, MONEY, what := block.what("cost"))
    given = block.nodes.get("size")
    sizes = block.values.listed(given, unit, "a size") if given else []
    if not sizes:
        hint = "give the size of each price, in the same order, as in `size = [400, 630]`"
        raise Fault(node.span, f"{what} is a list, and its `size` is no catalogue", hint)
    if len(prices) != len(sizes):
        message = f"{what} has {len(prices)} price(s) for {len(sizes)} size(s)"
        hint = "give one for each size, in the same order; write 21_000, not 21,000"
        raise Fault(node.span, message, hint)
    by_size: dict[float, float] = {}
    for size, price in zip(sizes, prices, strict=True):
        if not price:
            message = f"{what} must be above 0, and is 0 at {size:g} {unit.name}"
            raise Fault(node.span, message, "leave out a size that has no price")
        if by_size.setdefault(size, price) != price:
            raise Fault(node.span, f"{what} has two prices for {size:g} {unit.name}", "keep one")
    if len(by_size) == 1:
        return (CostTerm(prices[0], 0.0),)
    return {"prices": tuple(by_size[size] for size in block["size"].catalogue)}


def read_cost_curve(block: BlockReader, node: s.Node) -> object:
    from mbpd_dsl.language.cost_curves import check_curve, read_curve  # it needs numpy

    if "cost" in block.nodes:
        hint = "keep one; a curve may be a sum, so it can take in the other"
        raise Fault(node.span, f"{block.title} has both a `cost` and a `cost_curve`", hint)
    curve = block.measure(node, read_curve, block.variables, what := block.what("cost curve"))
    if block.unit and (sizes := _sizes(block)):
        check_curve(node, curve, sizes, block.unit.name, what)
    return {"curve": curve}


def read_batch_cost(block: BlockReader, node: s.Node) -> BatchCost:
    """Read what each user pays for a batch. One that needs no room in a vessel is none of its."""
    users, what = block.users, block.what("batch cost")
    if factor := block.block.kind == "vessel" and block["factor"]:
        users = [name for name, own in zip(block.reading.products, factor, strict=True) if own]
    terms = block.measure_each(node, Values.batch_cost, block.variables, what, users)
    return terms if any(terms) else ()


def read_capital_charge(block: BlockReader, node: s.Node) -> float:
    charge = block.values.ratio(node, "the capital charge")
    if not charge:
        hint = "it is the share of the investment that counts in one horizon, as in `20 %`"
        raise Fault(node.span, "the capital charge must be above 0", hint)
    if charge > 1:
        hint = f"that counts the investment more than once; if `{charge:.12g} %` is meant, write it"
        block.faults.warn(node.span, f"the capital charge is read as {in_percent(charge)}", hint)
    return charge
