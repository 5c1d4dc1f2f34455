"""Each unit pays for each batch that it handles, and the plant for each hour that it is used."""

from mbpd_dsl.model.formula_text import batch_cost_term
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.rules.variables import Model, one_by_one

HOURLY_COST = Figure("cost", "", "hourly_cost")


def add(plant: Plant, m: Model) -> None:
    if any(stage.charges for stage in plant.variants):
        m.running += _batch_costs(plant, m)
    if plant.hourly_cost:
        text = "hourly_cost: cost of each hour used"
        m.running += m.parameter(text, {(): plant.hourly_cost}, lambda: HOURLY_COST) * m.hours
    m.cost += m.running


def _batch_costs(plant: Plant, m: Model) -> IndexedSum:
    """Units handle `demand / load` batches between them, which is counted as a fraction."""
    paid = {
        (product.name, *key, f"t{t}"): entry
        for key, stage in m.variants.items()
        for i, product in enumerate(plant.products)
        for t, entry in enumerate(
            ((c, term) for c in stage.charges for term in one_by_one(c.terms[i])), 1
        )
        if product.demand
    }

    def figure(*key: str) -> Figure:
        (owner, item, _), term = paid[key]
        title = m.title((*key[1:-1], owner.name)) if owner else m.variants[key[1:-1]].title
        return Figure("cost", title, f"batch cost of {key[0]}, {batch_cost_term(term, item)}")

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
            (*key, charge.sized_by.name): term.size_power
            for key, (charge, term) in paid.items()
            if charge.sized_by and term.size_power
        },
    )
    return coefficient * m.demand * (m.batch / m.in_phase) ** load_power * m.size**size_power
