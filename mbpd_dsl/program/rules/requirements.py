"""The plant's own requirements. Each is divided by its greater side; an equation gives two."""

from collections import defaultdict

from mbpd_dsl.model.decisions import Monomial, Requirement
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.form import Variable
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.variables import Model, by_term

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
                terms |= by_term({Key(requirement=label): [(product.name, term) for term in own]})
    left = m.parameter(
        "required[rt]: coefficient of each term of a requirement, over its greater side",
        {key: term.coefficient for key, (_, term) in terms.items()},
        lambda key: figures[">="].get(key.requirement),
    )
    right = m.parameter(
        "allowance[r]: most that those terms may add up to",
        {key.only("r"): 1 for key in terms},
        lambda key: figures["<="].get(key.requirement),
    )
    powers: dict[str, dict[Key, float]] = defaultdict(dict)
    for key, (i, term) in terms.items():
        for named, power in term.powers:
            if named.is_count:
                powers[named.name][key._replace(stage=named.stage)] = power
            elif named.is_size:
                powers["size"][key._replace(stage=named.stage, item=named.name)] = power
            elif named.name in m.common:
                powers["choice"][key._replace(choice=named.name)] = power
            else:
                powers["own_choice"][key._replace(product=i, choice=named.name)] = power
    sizes = {key.only("jk") for key in powers["size"]}
    size = _size_as_built(m, sizes) if sizes and plant.has_options else m.size
    for name, letters, base, what in (
        ("out_of_phase", "j", m.out_of_phase, "that count"),
        ("in_phase", "j", m.in_phase, "that count"),
        ("size", "jk", size, "an item's size"),
        ("choice", "c", m.choice, "a choice"),
        ("own_choice", "ic", m.own_choice, "a product's own choice"),
    ):
        if powers[name]:
            text = f"required_{name}[rt{letters}]: power of {what} in that term"
            left *= base ** m.powers(text, powers[name])
    m.require("keeps_requirement[r]: A requirement holds.", left <= right)


def requirement_figure(requirement: Requirement) -> Figure:
    """Name its right side. That of an equation has no value, since it could move either way."""
    first, *others = {sides.right for sides in requirement.sides if sides}
    value, unit = 1.0, TIMES_RIGHT_SIDE
    if not others and len(first) == 1 and not first[0].powers and requirement.is_plain:
        value, unit = first[0].coefficient, ""
    is_equation = requirement.relation == "=="
    return Figure("require", "", requirement.title, None if is_equation else value, unit)


def _size_as_built(m: Model, named: set[Key]) -> IndexedSum:
    """Declare the sizes that requirements name, as those of the option that is built."""
    keys = [key for key in m.items if key.only("jk") in named]
    text = "named_size[jk]: size of an item that a requirement names, in the option that is built"
    size = m.unknowns(text, {key.only("jk"): Variable() for key in keys})
    mark = m.built * m.parameter("is_named[jok]: mark of such an item", dict.fromkeys(keys, 1))
    m.require("named_at_least[jok]: A named size is no smaller.", mark * m.size <= size)
    m.require("named_at_most[jok]: A named size is no larger.", mark * size <= m.size)
    return size
