"""A plant with decisions as plain data, and its text. It shares nothing with `mbpd_dsl`.

A formula is a list of terms. A range is a tuple of its two ends; a catalogue is a list.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Term:
    """A number or a table by product, times powers of `B`, `V`, `R`, choices and `STAGE.NAME`s."""

    scale: float | dict[str, float]
    powers: dict[str, float] = field(default_factory=dict)

    def scale_for(self, product):
        return self.scale[product] if isinstance(self.scale, dict) else self.scale

    def times(self, number=1, **powers):
        """The product, to three figures. The term must not have these names yet."""
        if isinstance(self.scale, dict):
            scale = {name: rounded(value * number) for name, value in self.scale.items()}
        else:
            scale = rounded(self.scale * number)
        return Term(scale, self.powers | powers)


@dataclass
class Product:
    name: str
    demand: float
    campaigns: int = 1
    changeover: float | None = None


@dataclass
class Choice:
    name: str
    values: tuple | list
    for_each_product: bool = False


@dataclass
class Item:
    """A "vessel", a "rate" item or a "tank". `prices`, for a catalogue, replace `cost`."""

    kind: str
    name: str
    cost: list[Term]
    size: tuple | list
    factor: list[Term] = field(default_factory=list)
    fill: tuple = (0, 1)
    batch_cost: list[Term] = field(default_factory=list)
    prices: list[float] = field(default_factory=list)
    owned: list[float] = field(default_factory=list)


@dataclass
class Option:
    """A key that is None is left to the stage."""

    name: str
    items: list[Item] = field(default_factory=list)
    time: list[Term] | None = None
    batch_cost: list[Term] | None = None
    out_of_phase: tuple | None = None
    in_phase: tuple | None = None


@dataclass
class Stage:
    """Its own items and keys are those that stand outside its options."""

    name: str
    items: list[Item] = field(default_factory=list)
    time: list[Term] | None = None
    batch_cost: list[Term] | None = None
    out_of_phase: tuple = (1, 1)
    in_phase: tuple = (1, 1)
    skip: list[str] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)


@dataclass
class Tank:
    after: str
    item: Item
    max_ratio: float = 10
    holds: str = "sum"
    required: bool = False


@dataclass
class Requirement:
    left: list[Term]
    relation: str
    right: list[Term]


@dataclass
class Spec:
    name: str
    products: list[Product]
    stages: list[Stage] = field(default_factory=list)
    tanks: list[Tank] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    horizon: float = 6000
    whole: bool = False
    changeover: float = 0
    capital_charge: float = 1
    hourly_cost: float = 0
    max_tanks: int | None = None


def rounded(number, figures=3):
    return float(f"{number:.{figures}g}")


def text_of(spec):
    """The `.plant` file."""
    plant = _keys(
        horizon=f"{_number(spec.horizon)} h",
        batches="whole" if spec.whole else None,
        changeover=_number(spec.changeover) if spec.changeover else None,
        capital_charge=_number(spec.capital_charge) if spec.capital_charge != 1 else None,
        hourly_cost=_number(spec.hourly_cost) if spec.hourly_cost else None,
        max_tanks=spec.max_tanks,
    )
    parts = [
        _block(f"plant {spec.name}", plant),
        [_product(product) for product in spec.products],
        [_choice(choice) for choice in spec.choices],
        *(_stage(stage) for stage in spec.stages),
        *(_tank(tank) for tank in spec.tanks),
        [f"require {_formula(r.left)} {r.relation} {_formula(r.right)}" for r in spec.requirements],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"


def _block(head, lines):
    return [f"{head} {{", *(f"  {line}" for line in lines), "}"]


def _keys(**values):
    return [f"{key} = {value}" for key, value in values.items() if value not in (None, "")]


def _number(number):
    return f"{number:.12g}"


def _numbers(numbers):
    return ", ".join(map(_number, numbers))


def _values(values):
    if values is None:
        return None
    if isinstance(values, list):
        return f"[{_numbers(values)}]"
    low, high = map(_number, values)
    return low if low == high else f"{low}..{high}"


def _formula(terms):
    return " + ".join(map(_term, terms or []))


def _term(term):
    if isinstance(term.scale, dict):
        cells = ", ".join(f"{name}: {_number(value)}" for name, value in term.scale.items())
        text = f"{{ {cells} }}"
    else:
        text = _number(term.scale)
    for name, power in term.powers.items():
        text += {1: f" * {name}", -1: f" / {name}"}.get(power, f" * {name}^{_number(power)}")
    return text.removeprefix("1 * ")


def _product(product):
    keys = _keys(
        demand=f"{_number(product.demand)} kg",
        campaigns=product.campaigns if product.campaigns > 1 else None,
        changeover=product.changeover,
    )
    return f"product {product.name} {{ {'; '.join(keys)} }}"


def _choice(choice):
    scope = " for each product" * choice.for_each_product
    return f"choose {choice.name}{scope} = {_values(choice.values)}"


def _item_keys(item):
    least, greatest = (_number(100 * share) for share in item.fill)
    fill = f"{least}..{greatest} %" if item.fill[0] else f"{greatest} %"
    return _keys(
        cost=_values(item.prices) if item.prices else _formula(item.cost),
        size=_values(item.size),
        factor=_formula(item.factor),
        fill=fill if item.fill != (0, 1) else None,
        batch_cost=_formula(item.batch_cost),
        owned=_numbers(item.owned),
    )


def _contents(part):
    """The lines that a stage and an option have in common."""
    lines = _keys(out_of_phase=_values(part.out_of_phase), in_phase=_values(part.in_phase))
    for item in part.items:
        unit = "m2" if item.kind == "rate" else "L"
        lines += _block(f"{item.kind} {item.name} in {unit}", _item_keys(item))
    return lines + _keys(time=_formula(part.time), batch_cost=_formula(part.batch_cost))


def _stage(stage):
    lines = _keys(skip=", ".join(stage.skip)) + _contents(stage)
    for option in stage.options:
        lines += _block(f"option {option.name}", _contents(option))
    return _block(f"stage {stage.name}", lines)


def _tank(tank):
    keys = _keys(
        max_ratio=_number(tank.max_ratio),
        holds=tank.holds if tank.holds != "sum" else None,
        required="yes" if tank.required else None,
    )
    return _block(f"tank after {tank.after} in L", _item_keys(tank.item) + keys)
