"""Reads each `choose`."""

import math
from collections.abc import Iterable, Iterator

from mbpd_dsl.language import limits, units
from mbpd_dsl.language.formulas.definitions import reached
from mbpd_dsl.language.source import Fault, Faults
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.plant import Choice, Limits


def read_choices(values: Values, faults: Faults) -> Iterator[Choice]:
    for count, node in enumerate(_declared(values), 1):
        if count > limits.CHOICES:
            faults.add(Fault(node.span, f"a plant is limited to {limits.CHOICES} choices"))
            return
        products = values.scope.products.values() if node.for_each else [None]
        with faults.collect():
            found = tuple(_limits(node, values, product) for product in products)
            yield Choice(str(node.name), found, node.for_each, node.span.line)


def _declared(values: Values) -> Iterator[s.Choose]:
    nodes = (definition.value for definition in values.scope.definitions.values())
    return (node for node in nodes if isinstance(node, s.Choose))


def _limits(node: s.Choose, values: Values, product: str | None) -> Limits:
    what, hint = f"the choice {node.name}", "write a range such as `0.5..3`, or a list `[1, 2, 4]`"
    if isinstance(node.domain, s.List) and not node.domain.bracketed:
        raise Fault(node.domain.span, f"the list of {what} goes in square brackets", hint)
    try:
        found = values.limits(node.domain, units.SHARE, what, product)
    except Fault as fault:
        if fault.message.endswith("above 0"):
            fault.hint = hint
        elif fault.message.endswith("where one value belongs"):
            fault.hint = f"write `choose {node.name} for each product = ...`"
        raise
    if not (found.low > 0 and found.high < math.inf):
        raise Fault(node.domain.span, f"{what} needs both ends, each above 0", hint)
    return found


def warn_of_unused(values: Values, used: Iterable[s.Node], faults: Faults) -> None:
    """Warn of a choice in none of the `used` values: those of all keys and requirements."""
    if unused := {node.name: node for node in _declared(values)}:
        for node in used:
            for name in reached(node, values.scope.definitions):
                unused.pop(name, None)
    for name, node in unused.items():
        hint = "use it in a factor, a time, a cost or a `require`; as it is, any value will do"
        faults.warn(node.span, f"nothing depends on the choice {name}", hint)
