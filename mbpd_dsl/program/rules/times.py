"""Each stage keeps the pace of each product that uses it."""

from mbpd_dsl.model.formula_text import terms_text
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.variables import Model, by_term, one_by_one


def add(plant: Plant, m: Model) -> None:
    time, turn = m.shared(batch_time), m.out_of_phase * m.pace * m.batch
    text = "keeps_pace[ijo]: The time for a batch is at most the cycle of all units out of phase."
    m.require(text, time <= turn, use="time_use")
    m.quantity("hours_per_kg[i]: the pace", m.pace)
    m.quantity("time[ijo]: hours that one batch takes", time)
    m.quantity("cycle[ij]: hours from one batch to the next", m.pace * m.batch)
    m.quantity("turn[ij]: hours from one batch to the next in the same unit", turn)


def batch_time(m: Model) -> IndexedSum:
    """Declare the time for one batch, by product and stage."""
    times = {
        key._replace(product=product.name): one_by_one(time)
        for key, stage in m.variants.items()
        for product, time in zip(m.products.values(), stage.time, strict=True)
    }
    terms = by_term(times)

    def figure(key: Key) -> Figure:
        what = f"time of {key.product}, {terms_text([terms[key]], 'BR')}"
        return Figure("time", m.variant(key).title, what)

    text = "time_coefficient[ijot]: coefficient of each term of the time for one batch, in h"
    time = m.built * m.coefficients(text, terms, figure)
    batch_power = m.powers(
        "batch_power[ijot]: power of B, the batch of one unit in phase, in that term",
        {key: term.batch_power for key, term in terms.items()},
    )
    rate_power = m.powers(
        "rate_power[ijotk]: power of R, the size of the rate item, in that term",
        {
            key._replace(item=rate.name): term.rate_power
            for key, term in terms.items()
            if term.rate_power and (rate := m.variant(key).rate)
        },
    )
    return time * (m.batch / m.in_phase) ** batch_power * m.size**rate_power
