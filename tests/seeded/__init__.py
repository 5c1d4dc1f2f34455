"""Seeded plants, with any mix of the language's features. Some are infeasible.

    seeded(7)                                    the text of a plant with none of them
    seeded(7, 3, 4, whole=True, options=0.5)     3 products and 4 stages; options in half the seeds
    seeded(7, **DECISIONS)                       a mix that has a name
    draw(7, **DECISIONS)                         the same plant as a `Spec`, for the oracle

To add a feature, give `Spec` its key and `text.py` its spelling, write a function that changes a
`Draft`, and list it in `FEATURES`. `EVERYTHING` then has it. Each feature has its own random
numbers, so the plants without it stay as they are.
"""

import random

from mbpd_dsl import PlantError, loads
from tests.seeded import campaigns, costs, decisions, edges, lines, requirements, unmade
from tests.seeded.draft import Draft
from tests.seeded.text import text_of

FEATURES = {
    feature.__name__: feature
    for feature in (
        lines.long,
        campaigns.uncertain,
        campaigns.no_demand,
        campaigns.whole,
        campaigns.changeovers,
        campaigns.few_batches,
        campaigns.fills,
        costs.running,
        decisions.choices,
        decisions.options,
        decisions.clear_options,
        decisions.close_options,
        decisions.owned,
        decisions.max_tanks,
        requirements.requirements,
        costs.lists,
        costs.curves,
        campaigns.strained,
        edges.edges,
        unmade.unmade,
    )
}
"""They are applied in this order, and each may build on those before it."""

_SMALL = {"most": (3, 4)}
CAMPAIGNS = {"whole": 0.65, "changeovers": 0.9, "few_batches": 0.45, "fills": 0.65}
CAMPAIGNS |= {"uncertain": 0.2, "no_demand": 0.15, "strained": 0.25}
COSTS = {"running": 0.8, "lists": 0.5, "curves": 0.7}
COSTS |= {name: chance / 4 for name, chance in CAMPAIGNS.items()}
DECISIONS = dict.fromkeys(("choices", "options", "owned", "requirements"), 0.7) | _SMALL
DECISIONS |= {"max_tanks": 0.55, "running": 0.6, "lists": 0.35, "fills": 0.35, "strained": 0.1}
DECISIONS |= {"whole": 0.15, "few_batches": 0.2, "changeovers": 0.35}
EDGES = {"edges": True} | _SMALL
EVERYTHING = dict.fromkeys(FEATURES, 0.3) | {"clear_options": 0.05, "close_options": 0.05} | _SMALL
MIXES = {"plain": {}, "campaigns": CAMPAIGNS, "costs": COSTS, "decisions": DECISIONS}
MIXES |= {"edges": EDGES, "everything": EVERYTHING}


def seeded(seed, products=None, stages=None, **features):
    """The text of the plant that `draw` gives."""
    return text_of(draw(seed, products, stages, **features))


def draw(seed, products=None, stages=None, *, most=(6, 8), **features):
    """The `Spec` of a plant. Each feature is True, False, or the chance that the seed takes it.

    A number of products or stages that is not given is drawn, up to the `most`.
    """
    if unknown := features.keys() - FEATURES.keys():
        raise TypeError(f"unknown features: {', '.join(sorted(unknown))}")
    rng = random.Random(f"{seed} size")
    drawn = [rng.randint(1, high) for high in most]
    for attempt in range(100):
        rng = random.Random(f"{seed} {attempt}")
        draft = Draft(f"seeded_{seed}", rng, products or drawn[0], stages or drawn[1])
        lines.varied_line(draft)
        for name, feature in FEATURES.items():
            if random.Random(f"{seed} has {name}").random() < features.get(name, 0):
                draft.rng = random.Random(f"{seed} {attempt} {name}")
                feature(draft)
                if feature is edges.edges and not _has_an_optimum(draft.spec):
                    break
        else:
            return draft.spec
    raise RuntimeError(f"no plant of seed {seed} has an optimum")


def _has_an_optimum(spec):
    """At the edges a size or a batch may have none, and the language refuses such a plant."""
    try:
        loads(text_of(spec))
    except PlantError as error:
        if all("without end" in each.message for each in error.diagnostics):
            return False
        raise
    return True
