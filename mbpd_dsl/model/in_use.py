"""A plant without its products that are not made, and its stages that are not built.

Both keep their names and their places, since a tank may follow such a stage and a result lists
them. They lose every figure, so that no rule and no cost comes of them.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from mbpd_dsl.model.decisions import Named, Posynomial, Requirement, Sides, monomials
from mbpd_dsl.model.design import Choices, Design, StageDesign
from mbpd_dsl.model.plant import NOT_BUILT, Choice, Item, Limits, Plant, Stage


def in_use(plant: Plant, stages: Mapping[str, StageDesign] | None = None) -> Plant:
    """Leave out what is not made, and the stages that nothing uses then; but not one that is built
    among the `stages` of a design. Call it before any option or choice is put in."""
    unbuilt = {j for j in plant.unused_stages if not (stages and stages[j].is_built)}
    made = [product.is_made for product in plant.products]
    if unbuilt or not all(made):
        line = (_unbuilt(s) if s.name in unbuilt else s for s in plant.stages)
        rules = (_standing(rule, made, unbuilt) for rule in plant.requirements)
        plant = replace(
            plant,
            products=tuple(p if p.is_made else replace(p, batch=Limits()) for p in plant.products),
            stages=tuple(_for_made(stage, made) for stage in line),
            requirements=tuple(rule for rule in rules if any(rule.sides)),
        )
    is_open = any(choice.for_each and choice.met_by is None for choice in plant.choices)
    return _with_choices_met(plant) if is_open else plant


def only_met(plant: Plant, choices: Choices) -> Choices:
    """Leave out the values of products that never meet a choice. The plant must be `in_use`."""
    found: dict[str, Any] = {}
    for choice in (choice for choice in plant.choices if choice.name in choices):
        own = found[choice.name] = choices[choice.name]
        if isinstance(own, Mapping):
            found[choice.name] = {i: own[i] for i in choice.met_by or () if i in own}
    return found


def without_unmade_batches(plant: Plant, design: Design) -> Design:
    """Give each product that is not made batches of 0. A solver leaves any value there."""
    none = dict.fromkeys(design.stages, 0.0)
    unmade = (product.name for product in plant.products if not product.is_made)
    idle = {name: replace(design.products[name], batch=none) for name in unmade}
    return replace(design, products={**design.products, **idle})


def _unbuilt(stage: Stage) -> Stage:
    def blank(item: Item) -> Item:
        return Item(item.name, item.unit, (), Limits(), (0.0,) * len(item.factor), item.line)

    vessels, rate = tuple(map(blank, stage.vessels)), stage.rate and blank(stage.rate)
    unused, untimed = (False,) * len(stage.used_by), ((),) * len(stage.used_by)
    counts = NOT_BUILT, NOT_BUILT
    return Stage(stage.name, *counts, unused, vessels, rate, untimed, stage.tank, stage.line)


def _for_made(stage: Stage, made: list[bool]) -> Stage:
    """The stage as if every product that is not made skipped it, and needed no room in its tank."""

    def kept(figures: tuple[Any, ...], nothing: Any) -> tuple[Any, ...]:
        return tuple(own if made[i] else nothing for i, own in enumerate(figures))

    def charged(costs: tuple[Any, ...]) -> tuple[Any, ...]:
        return kept(costs, ()) if any(kept(costs, ())) else ()

    def item(old: Any) -> Any:
        return replace(old, factor=kept(old.factor, 0.0), batch_cost=charged(old.batch_cost))

    if all(made):
        return stage
    stage = stage.with_items(item)
    tank = stage.tank and replace(stage.tank, required=stage.tank.required and any(made))
    return replace(
        stage,
        used_by=kept(stage.used_by, False),
        time=kept(stage.time, ()),
        tank=tank,
        batch_cost=charged(stage.batch_cost),
        options=tuple(_for_made(option, made) for option in stage.options),
    )


def _standing(rule: Requirement, made: list[bool], unbuilt: Collection[str]) -> Requirement:
    """The rule where it still holds, without the terms that name a stage that is not built.

    A greater side has one term. So a side that is left with none is 0, or makes the rule lapse.
    """

    def standing(terms: Posynomial) -> Posynomial:
        return tuple(t for t in terms if not any(name.stage in unbuilt for name, _ in t.powers))

    def still(sides: Sides | None, is_made: bool) -> Sides | None:
        own = Sides(*map(standing, sides)) if sides and (is_made or not rule.for_each) else None
        return own if own and all(own) else None

    return replace(rule, sides=tuple(map(still, rule.sides, made)))


def _with_choices_met(plant: Plant) -> Plant:
    """Say which products meet each of their own choices, and drop a choice that none meets."""
    unmet = [_unmet(plant, i) for i in range(len(plant.products))]

    def where_met(rule: Requirement) -> Requirement:
        pairs = zip(rule.sides, unmet, strict=False)
        sides = (None if own and _names(*own) <= names else own for own, names in pairs)
        return replace(rule, sides=tuple(sides)) if rule.for_each else rule

    def with_products(choice: Choice) -> Choice:
        pairs = zip(plant.products, unmet, strict=True)
        met_by = tuple(product.name for product, names in pairs if Named(choice.name) not in names)
        return replace(choice, met_by=met_by)

    choices = tuple(choice for choice in map(with_products, plant.choices) if choice.met_by)
    rules = tuple(rule for rule in map(where_met, plant.requirements) if any(rule.sides))
    return replace(plant, choices=choices, requirements=rules)


def _unmet(plant: Plant, i: int) -> set[Named]:
    """A product's own choices that are in none of its figures, and tied to nothing else."""
    figures = _figures((*plant.stages, *plant.variants), i)
    found = {Named(c.name) for c in plant.choices if c.for_each} - _names(*map(monomials, figures))
    tied = [_names(*sides) for r in plant.requirements if r.for_each and (sides := r.sides[i])]
    while met := [names for names in tied if names & found and not names <= found]:
        found = found.difference(*met)
    return found


def _names(*sides: Posynomial) -> set[Named]:
    return {name for terms in sides for term in terms for name, _ in term.powers}


def _figures(stages: Iterable[Stage], i: int) -> Iterator[float]:
    """Each of a product's factors, and each coefficient of its times and batch costs."""
    for stage in stages:
        yield from (item.factor[i] for item in stage.equipment if item.factor)
        for terms in (stage.time[i], *(charge.terms[i] for charge in stage.charges)):
            yield from (coefficient for coefficient, _, _ in terms)
