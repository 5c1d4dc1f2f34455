"""The code of one stage: its least batches, its least equipment, its pace, and its tank."""

from collections.abc import Callable, Iterator
from functools import partial

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.choices import ChoiceCode, wanted_larger
from mbpd_dsl.compiler.code import Assignments, Function, Section
from mbpd_dsl.compiler.cost_genes import level_genes
from mbpd_dsl.compiler.figures import Figures
from mbpd_dsl.compiler.genes import stage_genes
from mbpd_dsl.compiler.items import ItemCode, clipped, kg_at_least_fill, room_for_one_kg
from mbpd_dsl.compiler.notes import source_lines
from mbpd_dsl.compiler.owned import cost_terms, declare_owned, reuse
from mbpd_dsl.compiler.stage_costs import CostCode
from mbpd_dsl.compiler.stage_form import FIXED, PER_RATE, StageForm, sized_products
from mbpd_dsl.model.decisions import Named
from mbpd_dsl.model.plant import Item, Plant, Stage, Tank

# Names in the functions below, which an item's variable must not hide.
_RESERVED = """np genes pace batch before after allowed spare load share trial least installed late
out_of_phase in_phase cost excess sizes largest fewest over round_up least_root hours_per_kg
units per_kg listed_price int l o i reuse filled"""
_FUNCTIONS = ("_batch", "_equipment", "_pace", "_tank", "_tank_ratio", "_running")
_TIME_RULE = "time(batch / in_phase, R) <= out_of_phase * pace * batch"


class StageCode:
    """`name` starts the names of its functions and constants, which `names` hands out.

    `stage` is the one at the place `j`, or an option of it, whose genes have `shared` names.
    """

    def __init__(
        self,
        plant: Plant,
        j: int,
        stage: Stage,
        choices: ChoiceCode,
        names: Identifiers,
        shared: Callable[[str], str] | None = None,
    ) -> None:
        self.plant, self.stage, self.form = plant, stage, (form := StageForm(plant, stage))
        self.name = name = names.claim(stage.title, "stage", _FUNCTIONS)
        self.genes = stage_genes(plant, j, stage, form, shared or partial(names.constant, name))
        self.genes += [] if shared else level_genes(plant, j, partial(names.constant, name))
        self.gene = {gene.role: f"genes[{gene.name}]" for gene in self.genes}
        self.of_genes = "lambda genes: " * plant.has_decisions
        self._place, self._names, self._choices = j, names, choices
        self._locals = Identifiers([*_RESERVED.split(), *(name + f for f in _FUNCTIONS)])
        self._figures = figures = Figures(choices.values, names, self._locals)
        self._constants = figures.constants
        self.time = {}
        for k, (powers, row) in enumerate(form.time.items(), 1):
            label = {FIXED: "time", PER_RATE: "work"}.get(powers, f"time {k}")
            constant = names.constant(name, label)
            term = constant + python.raised("B", powers[0]) + python.raised("R", powers[1])
            note = "" if powers == FIXED else f"The time has the term {term}."
            self.time[powers] = figures.by_product(constant, row, note)
        cycle = [time or 1.0 for time in form.time.get(FIXED, [0.0] * len(plant.products))]
        self._reference = figures.by_product(names.constant(name, "reference time"), cycle)
        self._costs = CostCode(plant, j, stage, name, names, figures)
        self.vessels = [self._item(vessel, vessel.name) for vessel in stage.vessels]
        self.rate = self._item(stage.rate, stage.rate.name) if stage.rate else None
        self.tank = self._item(stage.tank, "tank") if stage.tank else None
        self.items = [*self.vessels, *([self.rate] if self.rate else [])]
        self.running = self._costs.running(self.items)
        self.stirred = [code for code in self.vessels if code.item.fill.least]
        linear_rate = [self.rate] if self.rate and form.kind == "linear" else []
        self._solved = self.vessels + linear_rate  # their needs come in closed form
        self._limiting = [code for code in self._solved if code.capped]
        may_miss_pace = form.kind == "general" or self.rate in self._limiting
        self.may_be_late = may_miss_pace and not plant.counted  # those have their real hours

    def _item(self, item: Item, label: str) -> ItemCode:
        size = self._locals.claim(label, "item", ("", "_need", "_supply", "_bought", "_is_new"))
        constant, figures = partial(self._names.constant, self.name, size), self._figures
        code = ItemCode(item, size, constant("factor"), constant("catalogue"), constant("least"))
        sized = sized_products(self.plant)
        factors = (room if i in sized else 0.0 for i, room in enumerate(room_for_one_kg(item)))
        note = f"The factor, over the greatest fill of {item.fill.greatest:g}."
        code.factor = figures.by_product(code.factor, factors, note * (item.fill.greatest < 1))
        if item.fill.least:
            note = f"The kg for each unit of size, at the least fill of {item.fill.least:g}."
            code.least = figures.by_product(code.least, kg_at_least_fill(item), note)
        listed = map(python.number, item.size.catalogue)
        self._constants.call(code.catalogue, "np.array([", listed, "], dtype=float)")
        self._costs.price(code, constant)
        self.genes += self._costs.floor(code, constant)
        self.genes += declare_owned(code, self._place, constant, self._constants)
        raised = self._choices.values.get(Named(item.name, self.stage.name))
        if raised and item is not self.stage.tank:
            code.at_least(raised)
        return code

    def sections(self) -> list[Section]:
        parts = {f"Stage {self.stage.title}": self._functions()}
        if self.stage.tank and self.tank:
            tank = self.tank.functions + self._tank(self.stage.tank, self.tank)
            parts[f"Tank after {self.stage.name}"] = tank
        sections, fills = [], " ".join(code.least for code in self.stirred)
        for title, own in parts.items():
            own = self._figures.with_those_called(own, fills)
            constants = self._constants.needed_by(fills, *(function.code for function in own))
            sections.append(Section(title, constants, own))
            fills = ""
        return sections

    def holders(self) -> Iterator[tuple[ItemCode, str]]:
        """The items that the line takes for its vessels, each with code that makes a figure of it
        0 where it is not built."""
        return ((code, "") for code in self.vessels)

    def size_of(self, item: str, units: str) -> str:
        return f"{units}.sizes[{[code.item.name for code in self.items].index(item)}]"

    def _functions(self) -> list[Function]:
        prices = [function for code in self.items for function in code.functions]
        return [*prices, self._batch(), self._equipment(), self._pace(), *self.running]

    def _count(self, role: str) -> str:
        """The count that the genes ask for, or else the least. An option's may have less range."""
        own, widest = getattr(self.stage, role), getattr(self.plant.stages[self._place], role)
        if role not in self.gene:
            return str(own.low)
        return self.gene[role] if own == widest else clipped(self.gene[role], *own)

    def _size(self, body: Function, code: ItemCode, need: str, count: str = "") -> None:
        """`need` is that of one unit."""
        body.let(code.size, code.chosen(need))
        if code.owned:
            is_free = code.item.name not in self.form.named and not any(
                power > 0 for power in self.stage.size_powers(code.item)
            )
            reuse(body, code, count or "out_of_phase * in_phase", code.wanted(need), is_free)

    def _batch(self) -> Function:
        origin = [*source_lines(self.plant, self.stage.time_line), _TIME_RULE]
        summary, kind, rate = "The least batches that keep the pace.", self.form.kind, self.rate
        body = Function(f"{self.name}_batch(genes, pace)", summary, origin)
        body.let("out_of_phase", self._count("out_of_phase"))
        body.let("in_phase", self._count("in_phase"))
        if kind == "general":
            body.let("allowed", "out_of_phase * in_phase * pace")
            if rate and "rate" in self.gene:
                note = "Try the size at which the terms in R take this share of a cycle."
                body.let("share", f"1 / (1 + np.exp({self.gene['rate']}))", note)
                body.let("load", f"{self._reference} / ((1 - share) * allowed)")
                body.call("trial", "least_root(", ["share * allowed", *self._terms("R", True)])
                body.let(rate.size, rate.tried("largest(trial)"))
            elif rate:
                body.let(rate.size, rate.low)
            body.call("load", "least_root(", ["allowed", *self._terms("B")])
            result = "in_phase * load"
        elif FIXED not in self.time:
            result = "np.zeros_like(pace)"
        elif kind == "linear" and rate:
            body.let("allowed", "out_of_phase * pace")
            self._trial(body, rate)
            body.let("spare", f"allowed - {self.time[PER_RATE]} / trial")
            if rate.capped:
                body.let("spare", "np.maximum(spare, 1e-9 * allowed)")
            result = f"{self.time[FIXED]} / spare"
        else:
            result = f"{self.time[FIXED]} / (out_of_phase * pace)"
        return body.returning(result)

    def _trial(self, body: Assignments, rate: ItemCode) -> None:
        """A size for the rate items of all the units in phase, held to what they can have."""
        if "rate" not in self.gene:
            body.let("trial", f"in_phase * {rate.low}")
            return
        note = "A trial size for the rate item: above the least that could ever keep the pace."
        body.let("least", f"largest({self.time[PER_RATE]} / allowed)", note)
        body.let("trial", f"least * (1 + np.exp({self.gene['rate']}))")
        size, units = rate.item.size, self.stage.in_phase
        if "in_phase" in self.gene or size.catalogue or rate.owned:
            body.let("trial", f"in_phase * {rate.tried('trial / in_phase')}")
        elif size.low or rate.capped:
            body.let("trial", clipped("trial", units.low * size.low, units.high * size.high))

    def _equipment(self) -> Function:
        stage, form, rate = self.stage, self.form, self.rate
        genes = "genes, " * self.plant.has_decisions
        origin = [*source_lines(self.plant, *(item.line for item in stage.items))]
        origin += ["factor * batch / in_phase <= V"] if self.vessels else []
        summary = "The least equipment that handles these batches at this pace."
        body = Function(f"{self.name}_equipment(genes, pace, batch)", summary, origin)
        low, high = stage.in_phase
        several = low > 1 or "in_phase" in self.gene or (high > 1 and self._limiting)
        split, shared = (" / in_phase", " * in_phase") if several else ("", "")
        fewest = f"fewest({{}}, {stage.out_of_phase.low}, {stage.out_of_phase.high})".format
        wanted = Named("out_of_phase", stage.name) in wanted_larger(self.plant)
        settled = wanted or (form.kind == "general" and any(code.owned for code in self.items))
        cut = "out_of_phase" in self.gene and not form.uses_rate and not settled
        for code in self.vessels:
            body.let(code.need, f"largest({code.factor} * batch)")
        body.let("out_of_phase", self._count("out_of_phase"))
        if cut and form.kind == "fixed":
            body.let("out_of_phase", fewest(f"largest({self.time[FIXED]} / (pace * batch))"))
        if rate and form.kind == "linear":
            note = "The hours for a kg that the fixed time leaves to the rate item, with rounding."
            fixed = f" - {self.time[FIXED]} / batch" if FIXED in self.time else ""
            body.let("spare", f"(out_of_phase * (1 + 1e-13)) * pace{fixed}", note)
            body.let(rate.need, f"largest({self.time[PER_RATE]} / spare)")
        oversize = f" * np.exp(np.maximum({g}, 0))" if (g := self.gene.get("oversize")) else ""
        if rate and form.kind == "linear" and oversize:
            body.let(rate.need, rate.need + oversize, "A larger one shortens the way through.")
        least = self._count("in_phase")
        body.let("in_phase", least)
        for code in self._limiting if low < high else ():
            least = body.let("in_phase", f"fewest({code.need} / {code.reach}, {least}, {high})")
        for code in self._solved:
            self._size(body, code, code.need + split)
        if rate and not form.uses_rate and rate.owned:
            self._size(body, rate, "0.0")
        elif rate and not form.uses_rate:
            size = rate.limited(rate.floor) if rate.floor else rate.low
            body.let(rate.size, size, "No time depends on it.")
        elif rate and form.kind == "general":
            body.let("load", f"batch{split}")
            body.let("allowed", f"out_of_phase{shared} * pace")
            body.call(rate.need, "least_root(", ["allowed", *self._terms("R")])
            self._size(body, rate, f"largest({rate.need}){oversize}")
        body.call("sizes", "(", (code.size for code in self.items))
        if form.kind == "general":
            body.let("share", f"largest({self.name}_pace({genes}1, in_phase, sizes, batch) / pace)")
            if cut:
                body.let("out_of_phase", fewest("share"))
            body.let("late", "over(share, out_of_phase)")
        elif rate:
            body.let("late", rate.over(rate.high + shared))
        body.total("cost", *cost_terms(self.items, f"out_of_phase{shared}"))
        overs = [code.over(code.high + shared) for code in self.vessels if code.capped]
        body.call("excess", "[", overs, "]")
        late = "late" if self.may_be_late else "0"
        body.call("filled", "(", (code.filled for code in self.items))
        filled = "sizes" if all(code.filled == code.size for code in self.items) else "filled"
        more = f", genes, {filled}" * self.plant.has_decisions
        return body.returning(f"Units(out_of_phase, in_phase, sizes, cost, excess, {late}{more})")

    def _pace(self) -> Function:
        genes = "genes, " * self.plant.has_decisions
        signature = f"{self.name}_pace({genes}out_of_phase, in_phase, sizes, batch)"
        summary = "The fastest pace that this equipment gives with these batches."
        body = Function(signature, summary, [_TIME_RULE])
        if self.form.kind == "untimed":
            return body.returning("np.zeros_like(batch)")
        if self.form.kind == "fixed":
            return body.returning(f"{self.time[FIXED]} / (out_of_phase * batch)")
        if self.rate:
            body.let(self.rate.size, "sizes[-1]")
        body.let("load", "batch / in_phase")
        body.total("hours_per_kg", "", self._terms())
        return body.returning("hours_per_kg / (out_of_phase * in_phase)")

    def _terms(self, unknown: str = "", with_rate_only: bool = False) -> list[str]:
        """Each term of the time over the load of one unit, which is `load` kg.

        With `unknown` "B" or "R", each is a pair: the rest of the term, and that power.
        """
        code = []
        for (batch_power, rate_power), name in self.time.items():
            load_power = round(batch_power - 1, 15)
            load = python.raised("load", load_power)
            size = python.raised(self.rate.size if self.rate else "", rate_power)
            forms = {
                "": f"{name}{load}{size}",
                "B": f"({name}{size}, {python.number(load_power)})",
                "R": f"({name}{load}, {python.number(rate_power)})",
            }
            code += [forms[unknown]] if rate_power or not with_rate_only else []
        return code

    def _tank(self, tank: Tank, code: ItemCode) -> list[Function]:
        origin = [*source_lines(self.plant, tank.line), "larger <= max_ratio**installed * smaller"]
        summary = "The least ratio of the smaller batch to the larger."
        ratio = Function(f"{self.name}_tank_ratio(genes)", summary, origin)
        least = f"1 / {python.number(tank.max_ratio)}"
        ratio.returning(least if tank.required else f"({least}) ** {self.gene['has_tank']}")
        held = "(before + after)" if tank.holds == "sum" else "np.maximum(before, after)"
        signature, rule = f"{self.name}_tank(genes, before, after)", f"factor * {held} <= V"
        body = Function(signature, "The least tank that holds the batches.", [rule])
        body.let("installed", self.gene.get("has_tank", "1"))
        body.let(code.need, f"largest({code.factor} * {held})")
        self._size(body, code, code.need, count="installed")
        body.total("cost", *cost_terms([code], "installed"))
        body.let("excess", f"[installed * {code.over(code.high)}]" if code.capped else "[]")
        return [ratio, body.returning(f"Storage(installed, {code.size}, cost, excess)")]
