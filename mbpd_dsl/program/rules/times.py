"""Each stage keeps the pace of each product that uses it."""

from mbpd_dsl.model.formula_text import time_term
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.rules.variables import Model, one_by_one


def add(plant: Plant, m: Model) -> None:
    terms = {
        (product.name, *key, f"t{t}"): term
        for key, stage in m.variants.items()
        for product, time in zip(plant.products, stage.time, strict=True)
        for t, term in enumerate(one_by_one(time), 1)
    }
    rate = {key: stage.rate.name for key, stage in m.variants.items() if stage.rate}

    def figure(*key: str) -> Figure:
        what = f"time of {key[0]}, {time_term(terms[key])}"
        return Figure("time", m.variants[key[1:-1]].title, what)

    text = "time_coefficient[ijot]: coefficient of each term of the time for one batch, in h"
    time = m.built * m.coefficients(text, terms, figure)
    batch_power = m.powers(
        "batch_power[ijot]: power of B, the batch of one unit in phase, in that term",
        {key: term.batch_power for key, term in terms.items()},
    )
    rate_power = m.powers(
        "rate_power[ijotk]: power of R, the size of the rate item, in that term",
        {
            (*key, rate[key[1:-1]]): term.rate_power
            for key, term in terms.items()
            if term.rate_power
        },
    )
    m.time = time * (m.batch / m.in_phase) ** batch_power * m.size**rate_power
    m.require(
        "keeps_pace[ijo]: The time for a batch is at most the cycle of all units out of phase.",
        m.time <= m.out_of_phase * m.pace * m.batch,
    )
