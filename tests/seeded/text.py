"""Writes a `Spec` as a `.plant` file."""

import math
import random

from tests.seeded.spec import ANY


def text_of(spec):
    """Where the language has several spellings, the plant's name decides which is used."""
    return _Writer(spec).text()


class _Writer:
    def __init__(self, spec):
        self.spec, self.any_of = spec, random.Random(spec.name).choice

    def text(self):
        spec = self.spec
        blocks = [
            self.plant(),
            *map(self.product, spec.products),
            *map(self.choice, spec.choices),
            *map(self.stage, spec.stages),
            *map(self.tank, spec.tanks),
            *map(self.requirement, spec.requirements),
        ]
        return "".join(f"{line}\n" for block in blocks for line in block)

    def block(self, head, lines):
        """A block that holds no other may stand on one line."""
        if not any(line.endswith("{") for line in lines) and self.any_of([True, True, False]):
            return [f"{head} {{ {'; '.join(lines)} }}"]
        return [f"{head} {{", *(f"  {line}" for line in lines), "}"]

    def plant(self):
        spec = self.spec
        keys = _keys(
            horizon=f"{_number(spec.horizon)} h",
            service_level=spec.service_level if spec.service_level != 0.5 else None,
            batches="whole" if spec.whole else self.any_of([None, None, None, "continuous"]),
            changeover=f"{_number(spec.changeover)} h" if spec.changeover else None,
            capital_charge=spec.capital_charge if spec.capital_charge != 1 else None,
            hourly_cost=spec.hourly_cost or None,
            max_tanks=spec.max_tanks,
        )
        return self.block(f"plant {spec.name}", keys)

    def product(self, product):
        keys = _keys(
            demand=f"{_number(product.demand)} kg",
            demand_sd=f"{_number(product.demand_sd)} kg" if product.demand_sd else None,
            batch=_values(product.batch),
            campaigns=product.campaigns if product.campaigns > 1 else None,
            changeover=product.changeover,
        )
        return self.block(f"product {product.name}", keys)

    def choice(self, choice):
        scope = " for each product" * choice.for_each_product
        return [f"choose {choice.name}{scope} = {_values(choice.values)}"]

    def stage(self, stage):
        lines = _keys(skip=", ".join(stage.skip)) + self.contents(stage)
        for option in stage.options:
            lines += self.block(f"option {option.name}", self.contents(option))
        return self.block(f"stage {stage.name}", lines)

    def contents(self, part):
        """The lines that a stage and an option have in common."""
        lines = _keys(out_of_phase=_values(part.out_of_phase), in_phase=_values(part.in_phase))
        for item in part.items:
            unit = "m2" if item.kind == "rate" else "L"
            lines += self.block(f"{item.kind} {item.name} in {unit}", self.item_keys(item))
        return lines + _keys(time=self.formula(part.time), batch_cost=self.formula(part.batch_cost))

    def tank(self, tank):
        keys = _keys(
            max_ratio=tank.max_ratio,
            holds=tank.holds,
            required="yes" if tank.required else "no",
        )
        return self.block(f"tank after {tank.after} in L", self.item_keys(tank.item) + keys)

    def requirement(self, rule):
        return [f"require {self.formula(rule.left)} {rule.relation} {self.formula(rule.right)}"]

    def item_keys(self, item):
        return _keys(
            cost=_values(item.prices) if item.prices else self.formula(item.cost),
            cost_curve=item.curve,
            size=_values(item.size),
            factor=self.formula(item.factor, zero=self.any_of(["none", "0"])),
            fill=self.fill(*item.fill),
            batch_cost=self.formula(item.batch_cost),
            owned=", ".join(map(_number, item.owned)),
        )

    def fill(self, least, greatest):
        low, high = (f"{100 * share:.12g}" for share in (least, greatest))
        if least:
            return self.any_of([f"{low}..{high} %", f"{low}..{high} %", f"{least}..{greatest}"])
        return self.any_of([f"..{high} %", f"{high} %", greatest]) if greatest < 1 else None

    def formula(self, terms, zero="0"):
        return " + ".join(self.term(term, zero) for term in terms or [])

    def term(self, term, zero):
        """The powers stand after a table, or now and then in each of its cells."""
        powers = "".join(
            {1: f" * {name}", -1: f" / {name}"}.get(power, f" * {name}^{_number(power)}")
            for name, power in term.powers.items()
        )
        if not isinstance(term.scale, dict):
            return f"{_number(term.scale)}{powers}".removeprefix("1 * ")
        inside, after = self.any_of([("", powers)] * 3 + [(powers, "")])
        cells = (f"{p}: {_number(x) + inside if x else zero}" for p, x in term.scale.items())
        return f"{{ {', '.join(cells)} }}{after}"


def _keys(**values):
    given = {key: value for key, value in values.items() if value not in (None, "")}
    return [f"{key} = {x if isinstance(x, str) else _number(x)}" for key, x in given.items()]


def _number(number):
    return repr(number).removesuffix(".0")


def _values(values):
    if values in (None, ANY):
        return None
    if isinstance(values, list):
        return f"[{', '.join(map(_number, values))}]"
    low, high = (_number(end) if 0 < end < math.inf else "" for end in values)
    return low if low == high else f"{low}..{high}"
