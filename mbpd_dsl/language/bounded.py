"""Refuses a plant that has no optimum, because a size or a batch would shrink or grow without end.

The program says which variables nothing holds. This module puts that in the user's words.
"""

import math
from collections.abc import Callable, Iterator

from mbpd_dsl.language.source import Fault, Faults, Span
from mbpd_dsl.model.decided import with_options, without_owned
from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.plant import Item, Plant, Stage
from mbpd_dsl.program.form import Program
from mbpd_dsl.program.idle import bounded
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules import formulate


def check_bounded(plant: Plant, place: Callable[[object], Span], faults: Faults) -> None:
    """Report whatever nothing bounds. `place` gives the header of a product, stage or item."""
    for each in _with_options_in_turn(plant):
        for part, message, hint in _loose(each):
            faults.add(Fault(place(part), message, hint))
    for stage in (stage for stage in plant.stages if not any(stage.used_by)):
        hint = "it is not built, and costs nothing"
        faults.warn(place(stage), f"no product uses {stage.name}", hint)


def _with_options_in_turn(plant: Plant) -> Iterator[Plant]:
    """Try each option at least once, and each combination that seems not to hold a product."""
    stages = plant.stages
    turns = [
        [stage.variants[k % len(stage.variants)] for stage in stages]
        for k in range(max(len(stage.variants) for stage in stages))
    ]
    for i in plant.made if plant.has_options else ():
        turns += _least_holding(plant, i)
    for names in dict.fromkeys(tuple(variant.option for variant in turn) for turn in turns):
        yield with_options(plant, {s.name: name for s, name in zip(stages, names, strict=True)})


def _least_holding(plant: Plant, i: int) -> Iterator[list[Stage]]:
    """Pick options that give the product no time, no greatest batch, or no least batch."""
    limits = plant.products[i].batch

    def powers(stage: Stage) -> list[float]:
        return [power for _, power, _ in (*stage.time[i], *plant.batch_cost_terms(i, stage))]

    def takes_time(stage: Stage) -> bool:
        return bool(stage.time[i])

    def caps(stage: Stage) -> bool:
        used = (vessel for vessel in stage.vessels if vessel.factor[i])
        held = (v.size.high < math.inf or any(term.power for term in v.cost) for v in used)
        return limits.high < math.inf or any(held) or max(powers(stage), default=1) > 1

    def floors(stage: Stage) -> bool:
        return bool(limits.low) or min(powers(stage), default=1) < 1

    for holds, pushes in ((takes_time, caps), (caps, floors), (floors, caps)):
        loose = [[v for v in stage.variants if not holds(v)] for stage in plant.stages]
        if all(loose):
            yield [max(own, key=pushes) for own in loose]


def _sizes(program: Program) -> dict[Key, int]:
    return {**program.numbers("size"), **program.numbers("tank_size")}


def _unneeded(program: Program, floored: set[int]) -> set[Key]:
    """Find the items and the tanks that nothing keeps above a size of 0."""
    return {key for key, n in _sizes(program).items() if not (program.sides[0][n] or n in floored)}


def _loose(plant: Plant) -> Iterator[tuple[object, str, str]]:
    """Describe what has no bound. An item that only an unmade product needs just has size 0."""
    program = formulate(used := in_use(new := without_owned(plant)), links=False)
    (floored, capped), (up, down) = bounded(program), program.sides
    sizes, unneeded = _sizes(program), _unneeded(program, floored)
    if unneeded and used is not new:
        whole = formulate(new, links=False)
        unneeded &= _unneeded(whole, bounded(whole)[0])
    for stage, kept in zip(plant.stages, used.stages, strict=True):
        j = stage.name
        items: list[tuple[Item, str, Key]] = [
            (item, f"{j}.{item.name}", Key(stage=j, item=item.name))
            for item in stage.items
            if kept.is_built
        ]
        if stage.tank:
            items.append((stage.tank, f"the tank after {j}", Key(stage=j)))
        for item, title, key in items:
            n = sizes[key]
            if key in unneeded and item.factor:
                hint = "give it a factor above 0, or a least size such as `size = 100..`"
                yield item, f"{title} shrinks without end, since no product needs room in it", hint
            elif key in unneeded:
                hint = "use R in the time, or give a least size such as `size = 1..`"
                message = f"{title} shrinks without end, since the time does not depend on R"
                yield item, message, hint
            elif up[n] and n not in capped and not program.variables[n].follows:
                gain = "cheaper to run" if stage.larger_may_be_cheaper(item) else "faster"
                message = f"{title} grows without end, since a larger one is {gain} and no dearer"
                hint = f"use {item.variable} in its cost, or give a greatest size "
                hint += "such as `size = ..100`"
                yield item, message, hint
    for product in plant.products:
        key, batch = Key(product=product.name), f"the batch of {product.name}"
        pace, line = program.numbers("pace")[key], program.lines[key]
        if pace not in capped:  # it takes none of the horizon
            continue
        if not up[pace]:
            hint = "give it a time above 0 in a stage that it does not skip, or a demand of 0"
            yield product, f"{product.name} takes no time in any stage", hint
        elif any(up[n] for n in line) and line[0] not in capped:
            hint = "add a vessel whose cost rises with V, or a limit such as `batch = ..1000 kg`"
            yield product, f"{batch} grows without end, since a larger one costs no more", hint
        elif line[0] not in floored and not any(r in up[pace] for n in line for r in up[n]):
            # Any small batch will do, unless the hours, the cost or a size would follow it down.
            terms = (term for n in line for rule in down[n] for term in rule.terms)
            gains = {n for term in terms for n, slope in term.slopes.items() if slope < 0}
            if gains & {pace, program.objective} or plant.batches == "whole" or gains - floored:
                hint = "add a fixed part to a time, or give a least batch such as `batch = 10.. kg`"
                message = f"{batch} shrinks without end, since a smaller one is no slower"
                yield product, message, hint
