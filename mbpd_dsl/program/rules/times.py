"""Each stage keeps the pace of each product that uses it."""

from mbpd_dsl.model.formulas import time_term
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    terms = {
        (product.name, stage.name, f"t{t}"): term
        for stage in plant.stages
        for product, time in zip(plant.products, stage.time, strict=True)
        for t, term in enumerate(time, 1)
    }
    rate = {stage.name: stage.rate.name for stage in plant.stages if stage.rate}
    time = m.table(
        "time_coefficient[ijt]: coefficient of each term of the time for one batch, in h",
        {key: term.coefficient for key, term in terms.items()},
        lambda i, j, t: Figure("time", j, f"time of {i}, {time_term(terms[i, j, t])}"),
    )
    batch_power = m.powers(
        "batch_power[ijt]: power of B, the batch of one unit in phase, in that term",
        {key: term.batch_power for key, term in terms.items()},
    )
    rate_power = m.powers(
        "rate_power[ijtk]: power of R, the size of the rate item, in that term",
        {(*key, rate[key[1]]): term.rate_power for key, term in terms.items() if term.rate_power},
    )
    m.time = time * (m.batch / m.in_phase) ** batch_power * m.size**rate_power
    m.require(
        "keeps_pace[ij]: The time for a batch is at most the cycle of all units out of phase.",
        m.time <= m.out_of_phase * m.pace * m.batch,
    )
