"""The least number of tanks or of units with which a plant has a design.

These are found by trial, since such a limit decides which rules the program has.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.model.decisions import COUNTS
from mbpd_dsl.model.plant import MOST_UNITS, Plant, Stage
from mbpd_dsl.model.result import Remedy
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules import program_of


def enough_tanks(plant: Plant, clock: Clock) -> Iterator[Remedy]:
    places = sum(1 for stage in plant.stages if stage.tank)
    if (most := plant.max_tanks) is not None:
        for n in _least(lambda n: replace(plant, max_tanks=n), most, places, clock):
            yield Remedy(f"max_tanks: at most {most}", n, "")


def enough_units(plant: Plant, limit: Figure, clock: Clock) -> Iterator[Remedy]:
    """Find a count that would do for `limit`, that of an option or of its stage's widest ones."""
    for j, stage in enumerate(plant.stages):
        for key, other in (COUNTS, COUNTS[::-1]):
            own = [
                variant
                for variant in stage.variants
                for name in (variant.option or "", "")
                if Key(stage=stage.name, option=name, item=key).title == limit.owner
                if getattr(variant, key).high == limit.value
            ]

            def widened(n: int, j: int = j, key: str = key, own: list[Stage] = own) -> Plant:
                stages = list(plant.stages)
                stages[j] = _with_units(stages[j], own, key, n)
                return replace(plant, stages=tuple(stages))

            most = MOST_UNITS // getattr(stage, other).high
            for n in _least(widened, int(limit.value or 0), most, clock) if own else ():
                yield Remedy(limit.name, n, "")


def _with_units(stage: Stage, variants: list[Stage], key: str, most: int) -> Stage:
    def wider(old: Stage) -> Stage:
        count = getattr(old, key)
        change: dict[str, Any] = {key: count._replace(high=max(count.high, most))}
        return replace(old, **change)

    options = tuple(wider(each) if each in variants else each for each in stage.options)
    return replace(wider(stage), options=options)


def _least(widened: Callable[[int], Plant], fails: int, most: int, clock: Clock) -> list[int]:
    """Find the least count, by doubling and halving; none, if even the `most` is not seen to do."""
    works = most + 1
    with clock.share(0.5, most=5):
        while works - fails > 1 and not clock.expired:
            plant = widened(n := min(2 * fails + 1, most) if works > most else (fails + works) // 2)
            has_design = cheapest(plant, program_of(plant), clock, gap=0.99).designs
            fails, works = (fails, n) if has_design else (n, works)
    return [works] if works <= most else []
