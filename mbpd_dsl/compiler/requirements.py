"""The code of the requirements, each in the user's two sides."""

from collections.abc import Iterator
from typing import NamedTuple

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.equations import separated
from mbpd_dsl.compiler.figures import Figures, by_powers, by_product, per, product_of
from mbpd_dsl.model.decisions import Monomial, Named, Powers, Requirement, Sides
from mbpd_dsl.model.plant import Plant


class Rule(NamedTuple):
    """A generated function, whose terms may add up to 1 at most.

    `powers` has those of each decision in the terms. An equation makes two rules.
    """

    name: str
    powers: dict[Named, list[float]]
    requirement: Requirement


def write_rules(figures: Figures) -> Iterator[Rule]:
    for k, requirement in enumerate(separated(figures.plant), 1):
        for way in ("<=", ">=") if requirement.relation == "==" else (requirement.relation,):
            stem = f"requirement {k}" + " reversed" * (way == ">=" != requirement.relation)
            yield _rule(figures.of(stem), requirement, way)


def value_of(plant: Plant, named: Named) -> str:
    """The code for a count or a size, given the `units`."""
    j = [stage.name for stage in plant.stages].index(named.stage)
    field = named.name if named.is_count else f"sizes[{python.string(named.name)}]"
    return f"units[{j}].{field}"


def _rule(figures: Figures, requirement: Requirement, way: str) -> Rule:
    step, labels = (1, ("left", "right")) if way == "<=" else (-1, ("right", "left"))
    plant, one = figures.plant, (Monomial(1.0),)
    sides = [own and own[::step] for own in requirement.sides]
    if len({own[1][0].powers for own in sides if own}) > 1:  # no one formula suits every product
        sides = [own and (requirement.rules(own)[way], one) for own in requirement.sides]
    lesser = by_powers([own[0] if own else () for own in sides])
    ((divisor, row),) = by_powers([own[1] if own else () for own in sides]).items()

    name, local = figures.function_name(), figures.names.scope().variable
    summary = f"The terms of the {labels[0]} side over the {labels[1]}. Their sum is 1 at most."
    body = figures.block.function(f"{name}(genes, units)", summary, [requirement.title])
    code = {
        named: body.let(local(*named[::-1]), value_of(plant, named))
        if named.stage
        else body.let(local(named.name), figures.choices[named])
        for named in dict.fromkeys(named for own in (*lesser, divisor) for named, _ in own)
    }
    units = {Named(k.name, stage.name): k.unit for stage in plant.variants for k in stage.items}

    def term(label: str, row: list[float], powers: Powers) -> str:
        sizes = ((units.get(named, ""), power) for named, power in powers)
        unit = per("1" if requirement.is_plain else "SI", *sizes)
        value = python.number(row[0]) if len(set(row)) == 1 else by_product(row)
        return figures.let(label, value, unit) + product_of(powers, code)

    body.let(labels[0], python.joined(term(labels[0], own, p) for p, own in lesser.items()))
    body.let(labels[1], term(labels[1], [each or 1.0 for each in row], divisor))
    body.returning("[term / {1} for term in {0}]".format(*labels))

    shape = Sides(tuple(Monomial(1.0, own) for own in lesser), (Monomial(1.0, divisor),))
    terms = [dict(each.powers) for each in Requirement("<=", ()).rules(shape)["<="]]
    powers = {named: [own.get(named, 0.0) for own in terms] for each in terms for named in each}
    return Rule(name, powers, requirement)
