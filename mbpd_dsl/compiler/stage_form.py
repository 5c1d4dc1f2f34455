"""Decides which of a stage's variables the search needs, and which follow from the others."""

from mbpd_dsl.model.plant import Plant, Stage

TimePowers = tuple[float, float]
"""The powers of B and of R in a term of a time."""

FIXED: TimePowers = (0.0, 0.0)
PER_RATE: TimePowers = (1.0, -1.0)


def sized_products(plant: Plant) -> list[bool]:
    """Whether the evaluator sizes for each product's batch. With decisions, any may need it."""
    return [plant.has_decisions or i in plant.sized for i in range(len(plant.products))]


def if_sized(plant: Plant, mass: str) -> str:
    """The code for a mass of each product, which is 0 for those that bear on no size."""
    return mass if all(sized_products(plant)) else f"{mass} * SIZED"


def gains_from_room(plant: Plant, i: int, stage: Stage) -> bool:
    """Whether a larger batch there can lower the product's running cost."""
    return any(t.batch_power < 1 for v in stage.variants for t in plant.batch_cost_terms(i, v))


def fills_room(plant: Plant) -> bool:
    """Whether some product gains by batches above its least."""
    return any(gains_from_room(plant, i, stage) for i in plant.made for stage in plant.stages)


class StageForm:
    """The form of a stage's time, and what follows from it for the search.

    `time` has a coefficient for each product by the powers of B and R; 0 for one not made. `kind`
    is "untimed", "fixed" for a constant time, "linear" for `t0 + t1 B/R`, or "general".
    `in_phase_gene` is the reason why the search must choose that count, or empty. `named` has the
    counts and the items that a requirement names.
    """

    def __init__(self, plant: Plant, stage: Stage) -> None:
        time: dict[TimePowers, list[float]] = {}
        for i in plant.made:
            for coefficient, batch_power, rate_power in stage.time[i]:
                row = time.setdefault((batch_power, rate_power), [0.0] * len(plant.products))
                row[i] = coefficient
        self.time = dict(sorted(time.items(), key=lambda entry: (-entry[0][1], entry[0][0])))
        simple = "linear" if PER_RATE in time else "fixed" if time else "untimed"
        self.kind = kind = simple if time.keys() <= {FIXED, PER_RATE} else "general"
        self.uses_rate = any(rate_power for _, rate_power in time)
        names = (named for requirement in plant.requirements for named in requirement.names)
        self.named = {named.name for named in names if named.stage == stage.name}
        why = "a requirement bears on them" if self.named else _why_more_units_may_pay(stage, kind)
        self.in_phase_gene = why if stage.in_phase.free else ""


def _why_more_units_may_pay(stage: Stage, kind: str) -> str:
    """A reason, or none: G units of size W/G cost `c G^(1-a) W^a`, which rises with G if a <= 1."""
    if any(item.owned for item in stage.items):
        return "smaller units may be owned already"
    if any(term.power > 1 for item in stage.items for term in item.cost):
        return "a cost has a power above 1"
    if any(item.curve for item in stage.items):
        return "a cost follows a curve"
    terms = (term for charge in stage.charges for own in charge.terms for term in own)
    if any(term.size_power < 0 or term.batch_power + term.size_power > 1 for term in terms):
        return "smaller units may be cheaper to run"
    if any(item.size.catalogue for item in stage.items):
        return "sizes come from a catalogue"
    return "the time depends on the load of one unit" if kind == "general" else ""
