"""A loaded plant as a `Spec`, so that the oracle can solve plants that were written by hand."""

from mbpd_dsl.model.decisions import monomials
from tests.seeded.spec import Choice, Item, Option, Product, Requirement, Spec, Stage, Tank, Term


def described(plant):
    names = [product.name for product in plant.products]
    return Spec(
        plant.name,
        [
            Product(p.name, p.demand, p.demand_sd, _values(p.batch), p.campaigns, p.changeover)
            for p in plant.products
        ],
        [_stage(stage, names) for stage in plant.stages],
        [
            Tank(s.name, _item("tank", tank, names), tank.max_ratio, tank.holds, tank.required)
            for s in plant.stages
            if (tank := s.tank)
        ],
        [_choice(choice, names) for choice in plant.choices],
        [_requirement(rule, names) for rule in plant.requirements],
        horizon=plant.horizon,
        service_level=plant.service_level,
        whole=plant.batches == "whole",
        capital_charge=plant.capital_charge,
        hourly_cost=plant.hourly_cost,
        max_tanks=plant.max_tanks,
    )


def _values(limits):
    return list(limits.catalogue) or (limits.low, limits.high)


def _terms(posynomial, product=None, **powers):
    """For one product, or for all."""
    return [
        Term(
            scale if product is None else {product: scale},
            {".".join(filter(None, (x.stage, x.name))): power for x, power in own}
            | {letter: power for letter, power in powers.items() if power},
        )
        for scale, own in posynomial
    ]


def _by_product(formulas, names, letter):
    """A time or a batch cost."""
    return [
        term
        for name, formula in zip(names, formulas, strict=False)
        for figure, batch, size in formula
        for term in _terms(monomials(figure), name, B=batch, **{letter: size})
    ]


def _item(kind, item, names):
    letter, factors = "R" if kind == "rate" else "V", zip(names, item.factor, strict=False)
    return Item(
        kind,
        item.name,
        [t for figure, power in item.cost for t in _terms(monomials(figure), **{letter: power})],
        _values(item.size),
        [term for name, figure in factors for term in _terms(monomials(figure), name)],
        tuple(item.fill),
        _by_product(item.batch_cost, names, letter),
        list(item.prices),
        _curve(item.curve.formula, letter) if item.curve else "",
        list(item.owned),
    )


def _curve(formula, letter):
    operation, parts = formula.operation, [_curve(part, letter) for part in formula.parts]
    if not parts:
        return letter if operation == "size" else f"({formula.value!r})"
    if operation in "+*^":
        return f"({f' {operation} '.join(parts)})"
    head = {"negative": "-", "reciprocal": "1 / "}.get(operation, operation)
    return f"({head}({', '.join(parts)}))"


def _contents(stage, names):
    items = [_item("rate" if x is stage.rate else "vessel", x, names) for x in stage.items]
    formulas = (_by_product(own, names, "R") for own in (stage.time, stage.batch_cost))
    return items, *formulas, tuple(stage.out_of_phase), tuple(stage.in_phase)


def _stage(stage, names):
    skip = [name for name, uses in zip(names, stage.used_by, strict=True) if not uses]
    options = [Option(option.option, *_contents(option, names)) for option in stage.options]
    return Stage(stage.name, *_contents(stage, names), skip, options)


def _choice(choice, names):
    values = list(map(_values, choice.limits))
    values = dict(zip(names, values, strict=True)) if choice.for_each else values[0]
    return Choice(choice.name, values, choice.for_each)


def _requirement(rule, names):
    pairs = zip(names if rule.for_each else [None], rule.sides, strict=True)
    pairs = [(name, sides) for name, sides in pairs if sides]
    left, right = ([t for name, sides in pairs for t in _terms(sides[k], name)] for k in (0, 1))
    return Requirement(left, rule.relation, right)
