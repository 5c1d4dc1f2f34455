"""A product's hours: its campaigns, each after a changeover, at its pace or in whole batches."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.curves import Excess
from mbpd_dsl.program.form import Variable
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.times import batch_time
from mbpd_dsl.program.rules.variables import Model

CHANGEOVERS, PRODUCTION = "changeovers", "production"
"""Its two parts of the hours."""
_NEXT_TO_NONE = Variable(1e-12, follows=True)  # a count that may be 0, which has no logarithm


def add(plant: Plant, m: Model) -> None:
    made = {key: product for key, product in m.products.items() if product.demand}
    changeover = m.parameter(
        "changeover[i]: hours lost before each campaign",
        {key: product.changeover for key, product in made.items()},
        lambda key: Figure("time", key.product, "changeover", made[key].changeover, "h"),
    )
    counts = {key: product.campaigns for key, product in made.items()}
    campaigns = m.parameter("campaigns[i]: number of equal campaigns", counts)
    m.add("hours", CHANGEOVERS, campaigns * changeover)
    if plant.counted:
        m.add("hours", PRODUCTION, campaigns * _length(plant, m, [*made], m.demand / campaigns))
    else:
        m.add("hours", PRODUCTION, m.demand * m.pace)
    m.quantity("batch_count[ij]: batches that make the demand, as a fraction", m.demand / m.batch)


def _length(plant: Plant, m: Model, keys: list[Key], mass: IndexedSum) -> IndexedSum:
    """Add up the first batch's way through, a cycle's wait after each tank, and the others."""

    def mark(text: str, stages: list[str]) -> IndexedSum:
        return m.parameter(text, {key._replace(stage=j): 1 for key in keys for j in stages})

    count = Variable(1, follows=True, whole=True)
    batches = m.unknowns("batches[i]: number of batches in a campaign", dict.fromkeys(keys, count))
    last_batch = mark("is_last[ij]: mark of the last stage", [plant.stages[-1].name]) * m.batch
    m.require("delivers[ij]: The batches make the demand.", mass <= batches * last_batch)

    ahead = _tanks_ahead(plant, m) if m.tanks else None
    less = {k: _NEXT_TO_NONE._replace(curve=Excess(n, 1)) for k, n in m.numbers(batches).items()}
    cycles = m.unknowns("cycles[i]: number of the last stage's cycles in a campaign", less)
    parts = m.shared(batch_time) + cycles * m.pace * last_batch
    if ahead:
        # The wait after the last tank is a cycle of the last stage. Counted among `cycles`, it
        # turns n - 1 into n, which is convex: with a tank open, the relaxation loses nothing.
        any_tank = mark("is_first[ij]: mark of the first stage", [plant.stages[0].name]) * ahead
        m.require("last_wait[ij]: The last tank adds a cycle.", any_tank * batches <= cycles)
        earlier = [key.stage for key in m.tanks][:-1]
        waits = mark("waits[ij]: mark of a tank that need not be the last", earlier)
        parts += waits * m.has_tank * m.onward(ahead) * m.pace * m.next_batch

    hours = dict.fromkeys(keys, Variable(follows=True))
    length = m.unknowns("length[i]: hours of a campaign, without its changeover", hours)
    is_made = m.parameter("is_made[i]: mark of a product with a demand", dict.fromkeys(keys, 1))
    m.require("lasts[i]: A campaign lasts for all of its parts.", is_made * parts <= length)
    # The rule above implies this one, but its relaxation does not.
    m.require("flows[i]: Whole batches are no faster than a steady flow.", mass * m.pace <= length)
    return length


def _tanks_ahead(plant: Plant, m: Model) -> IndexedSum:
    """Flag the stages that have a tank ahead. Each follows from the next, so the last is first."""
    text = "ahead[j]: 1 where a tank follows this stage or a later one, and else next to 0"
    ahead = m.unknowns(
        text, {Key(stage=stage.name): _NEXT_TO_NONE for stage in reversed(plant.stages)}
    )
    site = m.parameter(
        "tank_site[j]: mark of a stage that a tank may follow", dict.fromkeys(m.tanks, 1)
    )
    m.require("tank_here[j]: A tank is ahead of its stage.", site * m.has_tank <= ahead)
    inner = {Key(stage=stage.name): 1 for stage in plant.stages[:-1]}
    onward = m.parameter("has_next[j]: mark of each stage but the last", inner) * m.onward(ahead)
    m.require("tank_later[j]: What is ahead of the next stage is ahead of this.", onward <= ahead)
    return ahead
