"""Reads `owned`: the size of each unit of an item that the plant has already."""

from mbpd_dsl.language import limits
from mbpd_dsl.language.formulas.definitions import is_none
from mbpd_dsl.language.formulas.scope import Interval, formulas_of
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import Unit
from mbpd_dsl.language.values import Values

_EXAMPLE = "list the size of each unit, as in `owned = 4000, 4000, 2500`"


def read_owned(
    values: Values, node: s.Node, unit: Unit, what: str, product: None = None
) -> list[float]:
    node = values.scope.follow(node)
    sizes: list[float] = []
    for part in [] if is_none(node) else _parts(node, values):
        if isinstance(values.scope.value(part), Interval):
            raise Fault(part.span, f"{what} is one number, not a range", _EXAMPLE)
        own = values.listed(part, unit, what)
        if not all(own):
            raise Fault(part.span, f"{what} must be above 0", "write `none` if there is no unit")
        if _looks_counted(part):
            message = f"this is read as one unit of {own[0]:g} {unit.name}"
            values.scope.faults.warn(part.span, message, f"for several, {_EXAMPLE}")
        sizes += own
    if len(sizes) > limits.OWNED or len(set(sizes)) > limits.OWNED_SIZES:
        message = f"an item is limited to {limits.OWNED} owned units, of {limits.OWNED_SIZES} sizes"
        raise Fault(node.span, message)
    return sorted(sizes)


def _parts(node: s.Node, values: Values) -> list[s.Node]:
    """Split a list of sizes. A unit after the last is that of them all, if no other has one."""
    if not isinstance(node, s.List) or node.bracketed:
        return [node]
    *others, last = node.parts
    formulas = (each for part in others for each in formulas_of(values.scope.value(part)))
    if isinstance(last, s.Quantity) and not any(each.has_unit for each in formulas):
        others = [s.Quantity(part.span, part, last.unit) for part in others]
    return [*others, last]


def _looks_counted(part: s.Node) -> bool:
    """Whether a size looks like a count of units, as `2 * 4000` does."""
    first = part.parts[0] if isinstance(part, s.Multiplication) else None
    return isinstance(first, s.Number) and first.digits.isdigit() and len(first.digits) < 3
