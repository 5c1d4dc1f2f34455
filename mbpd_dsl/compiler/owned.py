"""The code for an item of which the plant owns some units."""

from collections.abc import Callable, Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Assignments, Function
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.items import ItemCode

_WHY = "An owned size at {} that every batch is raised to fill, so that such a unit may serve."


def declare_owned(
    code: ItemCode, j: int, constant: Callable[[str], str], constants: Assignments
) -> list[Gene]:
    """Its constants; and under a least fill, its gene."""
    if not (owned := code.item.owned):
        return []
    sizes = map(python.number, owned)
    code.owned = constants.call(constant("owned"), "np.array([", sizes, "], dtype=float)[:, None]")
    if not code.item.fill.least:
        return []
    aims = [0.0, *sorted(set(owned))]
    gene = Gene(constant("aim"), "", j, 0, len(aims) - 1, True, _WHY)
    name = constants.call(constant("aims"), "np.array([", map(python.number, aims), "])")
    code.filled = f"np.maximum({code.size}, {name}[genes[{gene.name}].astype(int)])"
    return [gene]


def reuse(body: Function, code: ItemCode, count: str, need: str, grows: bool) -> None:
    """Follows the choice of a new size. With `grows`, a larger size costs nothing to run."""
    size, parts = code.size, [count, need, code.size, code.owned]
    parts += [f"fullest=1 / largest({code.least} * in_phase / batch)"] * bool(code.item.fill.least)
    supply = body.call(f"{size}_supply", "reuse(", parts + ["grows=False"] * (not grows))
    for k, name in enumerate((size, f"{size}_bought", f"{size}_is_new")):
        body.let(name, f"{supply}[{k}]")


def cost_terms(items: Sequence[ItemCode], count: str) -> tuple[str, list[str]]:
    """What goes before the sum that is their cost, and its terms."""
    if not any(code.owned for code in items):
        return f"{count} * ", [term for code in items for term in code.cost]
    counts = (f"{code.size}_bought" if code.owned else count for code in items)
    return "", [
        f"{n} * {term}" for n, code in zip(counts, items, strict=True) for term in code.cost
    ]
