"""The plant's own requirements. Each is divided by its greater side; an equation gives two."""

from mbpd_dsl.model.decisions import COUNTS, Monomial, Requirement
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import ONE, Figure, IndexedSum, Key
from mbpd_dsl.program.form import Variable
from mbpd_dsl.program.rules.variables import Model

TIMES_RIGHT_SIDE = "times its right side"


def add(plant: Plant, m: Model) -> None:
    if not plant.requirements:
        return
    terms: dict[Key, tuple[str, Monomial]] = {}
    figures: dict[str, dict[str, Figure]] = {"<=": {}, ">=": {}}
    for k, requirement in enumerate(plant.requirements, 1):
        for product, sides in zip(plant.products, requirement.sides, strict=False):
            for way, own in requirement.rules(sides).items() if sides else ():
                label = f"r{k}" + f" for {product.name}" * requirement.for_each
                label += " reversed" * (way != requirement.relation and way == ">=")
                figures[way][label] = requirement_figure(requirement)
                terms |= {(label, f"t{t}"): (product.name, term) for t, term in enumerate(own, 1)}
    left = m.parameter(
        "required[rt]: coefficient of each term of a requirement, over its greater side",
        {key: term.coefficient for key, (_, term) in terms.items()},
        lambda r, _: figures[">="].get(r),
    )
    right = m.parameter(
        "allowance[r]: most that those terms may add up to",
        {key[:1]: 1 for key in terms},
        figures["<="].get,
    )
    powers = [(key, i, name, p) for key, (i, term) in terms.items() for name, p in term.powers]
    for name, count in zip(COUNTS, (m.out_of_phase, m.in_phase), strict=True):
        entries = {(*key, n.stage): p for key, _, n, p in powers if n.is_count and n.name == name}
        left *= _raised(m, count, f"required_{name}[rtj]: power of that count", entries)
    sizes = {(*key, name.stage, name.name): p for key, _, name, p in powers if name.is_size}
    size = _size_as_built(m, {key[2:] for key in sizes}) if sizes and plant.has_options else m.size
    left *= _raised(m, size, "required_size[rtjk]: power of an item's size", sizes)
    common = {(*key, n.name): p for key, _, n, p in powers if not n.stage and n.name in m.common}
    left *= _raised(m, m.choice, "required_choice[rtc]: power of a choice", common)
    own_choices = {
        (*key, i, n.name): p for key, i, n, p in powers if not n.stage and n.name not in m.common
    }
    text = "required_own_choice[rtic]: power of a product's own choice"
    left *= _raised(m, m.own_choice, text, own_choices)
    m.require("keeps_requirement[r]: A requirement holds.", left <= right)


def requirement_figure(requirement: Requirement) -> Figure:
    """Its right side. That of an equation has no value, since it could move either way."""
    first, *others = {sides.right for sides in requirement.sides if sides}
    value, unit = 1.0, TIMES_RIGHT_SIDE
    if not others and len(first) == 1 and not first[0].powers and requirement.is_plain:
        value, unit = first[0].coefficient, ""
    is_equation = requirement.relation == "=="
    return Figure("require", "", requirement.title, None if is_equation else value, unit)


def _raised(m: Model, base: IndexedSum, text: str, entries: dict) -> IndexedSum:
    return base ** m.powers(f"{text} in that term", entries) if entries else ONE


def _size_as_built(m: Model, named: set[Key]) -> IndexedSum:
    """Each option has sizes of its own, and a requirement means those of the one that is built."""
    keys = [key for key in m.items if (key[0], key[-1]) in named]
    text = "named_size[jk]: size of an item that a requirement names, in the option that is built"
    size = m.unknowns(text, {(key[0], key[-1]): Variable() for key in keys})
    mark = m.built * m.parameter("is_named[jok]: mark of such an item", dict.fromkeys(keys, 1))
    m.require("named_at_least[jok]: A named size is no smaller.", mark * m.size <= size)
    m.require("named_at_most[jok]: A named size is no larger.", mark * size <= m.size)
    return size
