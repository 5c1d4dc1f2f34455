"""A product that is not made, and a stage that only it uses."""

import math

from tests.seeded.spec import Choice, Item, Option, Product, Requirement, Stage, Term

GHOST, SPARE = "ghost", "spare"


def unmade(d):
    """The plant keeps the optimum that it has without this feature."""
    spec = d.spec
    _add_ghost_figures(d, spec)
    ghost = Product(GHOST, 0, batch=(1e5, math.inf), changeover=50)
    spec.products.insert(d.rng.randint(0, len(d.names)), ghost)
    spec.stages.insert(d.rng.randint(0, len(spec.stages)), _spare_stage(d))
    spec.choices.append(Choice("washes", d.one_of((1, 4), [1, 2, 4]), for_each_product=True))
    size, count = Term(1, {f"{SPARE}.pot": 1}), Term(1, {f"{SPARE}.out_of_phase": 1})
    first = Term(1, {f"{d.stage_names[0]}.out_of_phase": 1})
    spec.requirements += [
        Requirement([first.times(1e6)], "<=", [size]),  # it lapses
        Requirement([first], "==", [count.times(50)]),  # so does this
        Requirement([size, count.times(1e6), first], "<=", [Term(1000)]),  # only `first` is left
        Requirement([Term(1, {"washes": 1})], "<=", [Term(3)]),
    ]
    d.rng.shuffle(spec.requirements)


def _add_ghost_figures(d, part):
    """Every table gets an entry for it, far from the others'."""
    if isinstance(part, Term):
        if isinstance(part.scale, dict):
            part.scale.setdefault(GHOST, max(part.scale.values()) * d.one_of(0.01, 100))
    elif isinstance(part, list):
        for each in part:
            _add_ghost_figures(d, each)
    elif hasattr(part, "__dataclass_fields__"):
        _add_ghost_figures(d, list(vars(part).values()))


def _spare_stage(d):
    size = d.one_of((500, 5000), [500, 1000])
    pot = Item("vessel", "pot", [Term(900), Term(300, {"V": 0.6})], size, [Term(2, {"washes": -1})])
    pot.fill, pot.owned = d.one_of((0, 1), (0.5, 1)), d.one_of([], [800, 800])
    pump = Item("rate", "pump", [Term(400, {"R": 0.5})], (5, 50))
    time = [Term(3, {"washes": 1}), Term(0.1, {"B": 1, "R": -1})]
    options = [Option("steel"), Option("glass", time=[Term(9), *time])] if d.chance(0.4) else []
    return Stage(SPARE, [pot, pump], time, [Term(20)], (2, 3), (1, 2), list(d.names), options)
