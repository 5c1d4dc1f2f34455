"""Refuses a plant that has no optimum, because a size would shrink or grow without end."""

from collections.abc import Callable, Iterator

from mbpd_dsl.language.source import Fault, Faults, Span
from mbpd_dsl.model.plant import Item, Plant, Tank

Place = Callable[[object], Span]


def check_bounded(plant: Plant, place: Place, faults: Faults) -> None:
    """`place` gives the header of a product, stage or item."""
    for fault in (*_items(plant, place), *_batches(plant, place)):
        faults.add(fault)
    for stage in plant.stages:
        if not any(stage.used_by):
            hint = "it gets its fewest units and its least sizes, or 0 where no size is given"
            faults.warn(place(stage), f"no product uses {stage.name}", hint)


def _priced(item: Item) -> bool:
    return any(term.power > 0 for term in item.cost)


def _capped(item: Item) -> bool:
    """Whether a larger size is either dearer or forbidden."""
    return _priced(item) or item.size.high < float("inf")


def _items(plant: Plant, place: Place) -> Iterator[Fault]:
    for stage in plant.stages:
        holders = [(f"{stage.name}.{v.name}", v) for v in stage.vessels if any(stage.used_by)]
        if stage.tank:
            holders.append((f"the tank after {stage.name}", stage.tank))
        for title, item in holders:
            if not any(item.factor) and not item.size.low:
                message = f"{title} shrinks without end, since no product needs room in it"
                hint = "give it a factor above 0, or a least size such as `size = 100..`"
                yield Fault(place(item), message, hint)
        if not stage.rate or not any(stage.used_by):
            continue
        title = f"{stage.name}.{stage.rate.name}"
        if not any(term.rate_power for terms in stage.time for term in terms):
            if not stage.rate.size.low:
                message = f"{title} shrinks without end, since the time does not depend on R"
                hint = "use R in the time, or give a least size such as `size = 1..`"
                yield Fault(place(stage.rate), message, hint)
        elif not _capped(stage.rate):
            message = f"{title} grows without end, since a larger one is faster and no dearer"
            hint = "use R in its cost, or give a greatest size such as `size = ..100`"
            yield Fault(place(stage.rate), message, hint)


def _batches(plant: Plant, place: Place) -> Iterator[Fault]:
    """Tanks limit the ratio of batches, so one bound anywhere along the line holds them all."""
    for i in plant.made:
        product = plant.products[i]
        name, batch = product.name, product.batch
        powers = {term.batch_power for stage in plant.stages for term in stage.time[i]}
        holders = [vessel for stage in plant.stages for vessel in stage.vessels]
        holders += [stage.tank for stage in plant.stages if stage.tank]
        holders = [item for item in holders if item.factor[i]]
        certain = [item for item in holders if not isinstance(item, Tank) or item.required]
        if not powers:
            hint = "give it a time above 0 in a stage that it does not skip, or a demand of 0"
            yield Fault(place(product), f"{name} takes no time in any stage", hint)
        elif min(powers) < 1:
            if max(powers) <= 1 and batch.high == float("inf") and not any(map(_capped, certain)):
                message = f"the batch of {name} grows without end, since a larger one costs no more"
                hint = (
                    "add a vessel whose cost rises with V, or a limit such as `batch = ..1000 kg`"
                )
                yield Fault(place(product), message, hint)
        elif not batch.low and (max(powers) > 1 or not all(_floored(plant, v) for v in holders)):
            message = f"the batch of {name} shrinks without end, since a smaller one is no slower"
            hint = "add a fixed part to a time, or give a least batch such as `batch = 10.. kg`"
            yield Fault(place(product), message, hint)


def _floored(plant: Plant, item: Item) -> bool:
    """Whether a limit, or the batch of some product, keeps an item's size above 0."""
    return item.size.low > 0 or any(item.factor[i] for i in plant.sized)
