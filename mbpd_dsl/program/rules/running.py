"""Each unit pays for each batch that it handles, and the plant for each hour that it is used."""

from mbpd_dsl.model.formula_text import terms_text
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.variables import Model, by_term, one_by_one

HOURLY_COST = Figure("cost", "", "hourly_cost")
BATCH_COSTS, HOURS_USED = "batch costs", "hours used"
"""Its two parts of the running cost."""


def charge_hours(plant: Plant, m: Model) -> None:
    if plant.hourly_cost:
        text = "hourly_cost: cost of each hour used"
        hourly = m.parameter(text, {Key(): plant.hourly_cost}, lambda _: HOURLY_COST)
        m.add("running", HOURS_USED, hourly * m.total("hours"))


def add(plant: Plant, m: Model) -> None:
    """Charge for the batches. Units handle `demand / load` of them, counted as a fraction."""
    if not any(stage.charges for stage in plant.variants):
        return
    charged = {
        key._replace(product=p.name): [
            (c, t) for c in stage.charges for t in one_by_one(c.terms[i])
        ]
        for key, stage in m.variants.items()
        for i, p in enumerate(plant.products)
        if p.demand
    }
    paid = by_term(charged)

    def figure(key: Key) -> Figure:
        charge, term = paid[key]
        owner, formula = charge.owner, terms_text([term], charge.variables)
        title = key._replace(item=owner.name).title if owner else m.variant(key).title
        return Figure("cost", title, f"batch cost of {key.product}, {formula}")

    coefficient = m.built * m.coefficients(
        "batch_cost[ijot]: coefficient of each term of the cost of one batch in one unit",
        {key: term for key, (_, term) in paid.items()},
        figure,
    )
    load_power = m.powers(
        "load_power[ijot]: power of B in that term, less 1 since larger batches are fewer",
        {key: term.batch_power - 1 for key, (_, term) in paid.items()},
    )
    size_power = m.powers(
        "size_power[ijotk]: power of an item's size in that term",
        {
            key._replace(item=charge.sized_by.name): term.size_power
            for key, (charge, term) in paid.items()
            if charge.sized_by and term.size_power
        },
    )
    cost = coefficient * m.demand * (m.batch / m.in_phase) ** load_power * m.size**size_power
    owners = {key: charge.owner.name for key, (charge, _) in paid.items() if charge.owner}
    m.add("running", BATCH_COSTS, cost, owners)
