"""Pairs of seeded plants: one with a product that is not made, and its twin without that product.

The twin also lacks the stage that only this product uses, so it needs no rule for either.
"""

import random
from copy import deepcopy
from dataclasses import replace

from tests.support.decision_plants import decision_spec
from tests.support.decision_specs import (
    Choice,
    Item,
    Option,
    Product,
    Requirement,
    Stage,
    Term,
    text_of,
)

GHOST, SPARE = "ghost", "spare"


def unmade_pair(seed):
    """The texts of the plant and of its twin."""
    rng, twin = random.Random(f"unmade {seed}"), decision_spec(seed)
    spec = deepcopy(twin)
    made = [product.name for product in spec.products]
    _add_ghost_figures(spec, rng, {})
    spec.products.insert(rng.randint(0, len(made)), Product(GHOST, 0, changeover=50))
    spec.stages.insert(rng.randrange(len(spec.stages) + 1), _spare_stage(rng, made))
    spec.choices.append(Choice("washes", rng.choice([(1, 4), [1, 2, 4]]), for_each_product=True))
    size, count = Term(1, {f"{SPARE}.pot": 1}), Term(1, {f"{SPARE}.out_of_phase": 1})
    first = Term(1, {f"{twin.stages[0].name}.out_of_phase": 1})
    spec.requirements += [
        Requirement([first.times(1e6)], "<=", [size]),  # it lapses
        Requirement([first], "==", [count.times(50)]),  # so does this
        Requirement([size, count.times(1e6), first], "<=", [Term(1000)]),  # only `first` is left
        Requirement([Term(1, {"washes": 1})], "<=", [Term(3)]),
    ]
    rng.shuffle(spec.requirements)
    return text_of(spec).replace("demand = 0 kg", "demand = 0 kg; batch = 1e5.. kg"), text_of(twin)


def _add_ghost_figures(part, rng, done):
    """Every table gets an entry for it, far from the others'."""
    if isinstance(part, Term) and isinstance(part.scale, dict) and id(part.scale) not in done:
        done[id(part.scale)] = part.scale
        part.scale[GHOST] = max(part.scale.values()) * rng.choice([0.01, 100])
    elif isinstance(part, list):
        for each in part:
            _add_ghost_figures(each, rng, done)
    elif hasattr(part, "__dataclass_fields__"):
        _add_ghost_figures(list(vars(part).values()), rng, done)


def _spare_stage(rng, made):
    size = rng.choice([(500, 5000), [500, 1000]])
    pot = Item("vessel", "pot", [Term(900), Term(300, {"V": 0.6})], size, [Term(2, {"washes": -1})])
    pot.fill, pot.owned = rng.choice([(0, 1), (0.5, 1)]), rng.choice([[], [800, 800]])
    pump = Item("rate", "pump", [Term(400, {"R": 0.5})], (5, 50))
    time = [Term(3, {"washes": 1}), Term(0.1, {"B": 1, "R": -1})]
    stage = Stage(SPARE, [pot, pump], time, [Term(20)], (2, 3), (1, 2), skip=made)
    options = [Option("steel"), Option("glass", time=[Term(9), *time])]
    return replace(stage, options=options) if rng.random() < 0.4 else stage
