"""Requirements on sizes, counts and choices, with limits near the rough design."""

from tests.seeded.draft import USUAL
from tests.seeded.spec import Requirement, Term, rounded


def requirements(d):
    """One or two, of kinds that suit the plant. A kind that does not suit it offers nothing."""
    kinds = [_floor_area, _floor_area, _least_size, _size_by_product, _equal_sizes, _equal_counts]
    kinds += [_few_units, _limit_on_choices, _limit_on_choices, _choice_with_size]
    d.rng.shuffle(kinds)
    offers = [offer for kind in dict.fromkeys(kinds) if (offer := kind(d))]
    d.spec.requirements = offers[: d.one_of(1, 1, 2)]


def _vessels(d):
    """The stage, the name in a requirement and the item, for vessels that every option has."""
    return [
        (stage, f"{stage.name}.{item.name}", item)
        for stage in d.spec.stages
        for item in stage.builds[0].items
        if item.kind == "vessel"
        and all(item.name in [x.name for x in build.items] for build in stage.builds)
    ]


def _named(*names):
    return Term(1, dict.fromkeys(names, 1))


def _units(stage):
    return _named(f"{stage.name}.out_of_phase", f"{stage.name}.in_phase")


def _usual_units(d, stage):
    return d.usual_count(stage) * stage.in_phase[0]


def _floor_area(d):
    vessels = _vessels(d)
    terms = [_units(stage).times(0.1, **{name: 0.4}) for stage, name, _ in vessels]
    usual = sum(0.1 * _usual_units(d, s) * d.usual_size(item) ** 0.4 for s, _, item in vessels)
    return terms and Requirement(terms, "<=", [Term(usual).times(d.between(0.85, 1.2))])


def _least_size(d):
    if not (vessels := _vessels(d)):
        return None
    _, name, item = d.one_of(*vessels)
    size = min(d.usual_size(item) * d.between(1, 1.8), max(item.size))
    return Requirement([_named(name)], ">=", [Term(rounded(size))])


def _size_by_product(d):
    """A vessel with room for a table's figure and a fixed heel."""
    if not (vessels := _vessels(d)):
        return None
    _, name, item = d.one_of(*vessels)
    size = min(d.usual_size(item), 0.6 * max(item.size))
    return Requirement([_named(name)], ">=", [Term(d.table(0.8, 1.5)).times(size), Term(50)])


def _equal(d, names):
    if len(names) < 2:
        return None
    one, other = d.rng.sample(names, 2)
    return Requirement([_named(one)], "==", [_named(other)])


def _equal_sizes(d):
    return _equal(d, [name for _, name, _ in _vessels(d)])


def _equal_counts(d):
    return _equal(d, [f"{name}.out_of_phase" for name in d.stage_names])


def _few_units(d):
    stages = d.spec.stages
    fewest = sum(stage.out_of_phase[0] * stage.in_phase[0] for stage in stages)
    limit = sum(_usual_units(d, stage) for stage in stages) - d.rng.randint(0, 2)
    return Requirement(list(map(_units, stages)), "<=", [Term(max(limit, fewest))])


def _limit_on_choices(d):
    if not (choices := d.spec.choices):
        return None
    left = [Term(1, {c.name: power for c, power in zip(choices, (1, 0.5, 0.5), strict=False)})]
    relation = d.one_of("<=", "<=", ">=", "<=" if isinstance(choices[0].values, list) else "==")
    low, high = {"<=": (0.65, 1), ">=": (1, 1.4), "==": (0.8, 1.2)}[relation]
    by_product = choices[0].for_each_product and d.chance(0.5)
    limit = Term(d.table(low, high) if by_product else d.between(low, high))
    return Requirement(left, relation, [limit.times(d.usual(left))])


def _choice_with_size(d):
    """The larger a vessel, the lower a choice must stay."""
    if not (vessels := _vessels(d)) or not d.spec.choices:
        return None
    (_, name, item), choice = d.one_of(*vessels), d.one_of(*d.spec.choices)
    limit = Term(d.table(0.7, 1.1)).times(USUAL[choice.name] * d.usual_size(item) ** 0.3)
    return Requirement([Term(1, {choice.name: 1, name: 0.3})], "<=", [limit])
