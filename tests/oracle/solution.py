"""Reads a `Design` from the solved model."""

import math

from mbpd_dsl.model.design import Campaign, Design, StageDesign


def design_of(m):
    spec = m.spec
    products = {product.name: _campaign(m, product) for product in spec.products}
    return Design(
        cost=spec.capital_charge * m.total(m.investment) + m.total(m.running),
        hours_used=sum(campaign.hours for campaign in products.values()),
        stages={stage.name: _stage(m, stage) for stage in spec.stages},
        tanks={j: _figure(m, f"tank after {j}") for j, x in m.stands.items() if m.is_open(x)},
        products=products,
        choices={choice.name: _choice(m, choice) for choice in spec.choices},
    )


def _figure(m, name):
    return m.value(m.figures[name]) if name in m.figures else 0.0


def _choice(m, choice):
    if choice.for_each_product:
        return {p.name: m.value(m.choices[p.name][choice.name]) for p in m.made}
    return m.value(m.choices[None][choice.name])


def _stage(m, stage):
    if stage not in m.built:
        return StageDesign(0, 0, {})
    (build,) = (build for build, gate in m.builds[stage.name] if m.is_open(gate))
    counts = (round(_figure(m, f"{stage.name}.{key}")) for key in ("out_of_phase", "in_phase"))
    sizes = {item.name: _figure(m, f"{stage.name}.{item.name}") for item in build.items}
    return StageDesign(*counts, sizes, option=build.name)


def _campaign(m, product):
    if product not in m.made or not m.takes_room(product):
        return Campaign(0.0, {stage.name: 0.0 for stage in m.spec.stages})
    batch, n = {j: m.value(x) for j, x in m.batch[product.name].items()}, None
    if product.name in m.batch_counts:
        one, several, count = m.batch_counts[product.name]
        if m.is_open(one):
            n = 1
        elif m.is_open(several):
            n = 1 + round(m.scip.getVal(count))
        else:
            n = math.ceil(product.demand / product.campaigns / batch[m.spec.stages[-1].name])
    return Campaign(m.total(m.hours[product.name]), batch, n)
