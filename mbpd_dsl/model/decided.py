"""A plant once its options and choices are decided, when every figure is a plain number."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from mbpd_dsl.model.decisions import Named, Varying, value_of
from mbpd_dsl.model.design import Choices, Design
from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.plant import BatchCost, Item, Plant, Stage

AnyItem = TypeVar("AnyItem", bound=Item)
_Chosen = Mapping[Named, float]


def as_built(plant: Plant, design: Design) -> Plant:
    """Put in a design's stages, options and choices. A second call changes nothing."""
    return with_choices(with_options(in_use(plant, design.stages), design.options), design.choices)


def with_options(plant: Plant, picks: Mapping[str, str | None]) -> Plant:
    """Put the option that `picks` names in place of each stage. One with no pick stays."""
    if not plant.has_options:
        return plant
    stages = (
        replace(s.variant(picks[s.name]), tank=s.tank) if s.options and picks[s.name] else s
        for s in plant.stages
    )
    return replace(plant, stages=tuple(stages))


def with_choices(plant: Plant, choices: Choices) -> Plant:
    """Put values for the choices into every figure. The choices and requirements stay listed."""
    if not plant.choices:
        return plant
    values: list[_Chosen] = [chosen_for(product.name, choices) for product in plant.products]

    def figures(stage: Stage) -> Stage:
        time, batch_cost = (_each(_terms, own, values) for own in (stage.time, stage.batch_cost))
        return replace(stage, time=time, batch_cost=batch_cost)

    return with_all_items(plant, partial(_item, values=values), figures)


def without_owned(plant: Plant) -> Plant:
    """Take the owned units away, as if every unit had to be bought."""
    return with_all_items(plant, partial(replace, owned=())) if plant.is_revamp else plant


def middle_choices(plant: Plant) -> Choices:
    """Take the geometric middle of each range or list, for a rough idea of a plant's figures."""
    found: dict[str, Any] = {}
    for choice in plant.choices:
        middles = [own.low**0.5 * own.high**0.5 for own in choice.limits]
        names = (product.name for product in plant.products)
        found[choice.name] = (
            dict(zip(names, middles, strict=True)) if choice.for_each else middles[0]
        )
    return found


def chosen_for(product: str, choices: Choices) -> dict[Named, float]:
    """Give each choice's value in one product's figures; NaN for one that it never meets."""
    return {
        Named(name): value.get(product, math.nan) if isinstance(value, Mapping) else value
        for name, value in choices.items()
    }


def named_values(design: Design, product: str) -> dict[Named, float]:
    """Give the value of all that a requirement may name."""
    values = chosen_for(product, design.choices)
    for j, units in design.stages.items():
        own = {**units.sizes, "out_of_phase": units.out_of_phase, "in_phase": units.in_phase}
        values |= {Named(name, j): value for name, value in own.items()}
    return values


def _number(figure: float, values: _Chosen) -> float:
    return value_of(figure.terms, values) if isinstance(figure, Varying) else figure


def _terms(terms: tuple[Any, ...], values: _Chosen) -> tuple[Any, ...]:
    return tuple(term._replace(coefficient=_number(term.coefficient, values)) for term in terms)


def _each(put: Callable[[Any, _Chosen], Any], figures: Any, values: list[_Chosen]) -> Any:
    return tuple(map(put, figures, values))


def _item(item: AnyItem, values: list[_Chosen]) -> AnyItem:
    batch_cost: BatchCost = _each(_terms, item.batch_cost, values)
    factor = _each(_number, item.factor, values)
    return replace(item, cost=_terms(item.cost, values[0]), factor=factor, batch_cost=batch_cost)


def with_all_items(
    plant: Plant, item: Callable[[Any], Any], stage: Callable[[Stage], Stage] = replace
) -> Plant:
    """Make one change to every item and tank, and one to every stage and option."""

    def changed(old: Stage) -> Stage:
        return replace(stage(old).with_items(item), options=tuple(map(changed, old.options)))

    return replace(plant, stages=tuple(map(changed, plant.stages)))
