"""The code of one stage: its least batches, its least equipment, its pace, and its tank."""

from functools import partial

from mbpd_dsl import python_text as python
from mbpd_dsl.compiler.code import Assignments, Function, Section
from mbpd_dsl.compiler.cost_genes import level_genes
from mbpd_dsl.compiler.forms import FIXED, PER_RATE, StageForm
from mbpd_dsl.compiler.genes import stage_genes
from mbpd_dsl.compiler.items import ItemCode, clipped, room_for_one_kg
from mbpd_dsl.compiler.notes import source_lines
from mbpd_dsl.compiler.stage_costs import StageCosts
from mbpd_dsl.model.plant import Item, Plant, Tank
from mbpd_dsl.text import Identifiers

# Names in the functions below, which an item's variable must not hide.
_RESERVED = """np genes pace batch before after allowed spare load share trial least installed late
out_of_phase in_phase cost excess sizes largest fewest over round_up least_root hours_per_kg
units per_kg listed_price int l o i"""
_FUNCTIONS = ("_batch", "_equipment", "_pace", "_tank", "_tank_ratio", "_running")
_TIME_RULE = "time(batch / in_phase, R) <= out_of_phase * pace * batch"


class StageCode:
    """`name` starts the names of its functions and constants, which `names` hands out."""

    def __init__(self, plant: Plant, j: int, form: StageForm, names: Identifiers) -> None:
        self.plant, self.stage, self.form = plant, (stage := plant.stages[j]), form
        self.name = name = names.claim(stage.name, "stage", _FUNCTIONS)
        self.genes = stage_genes(plant, j, form, partial(names.constant, name))
        self.genes += level_genes(plant, j, partial(names.constant, name))
        self.gene = {gene.role: f"genes[{gene.name}]" for gene in self.genes}
        self._names, self._constants = names, Assignments()
        self._locals = Identifiers([*_RESERVED.split(), *(name + f for f in _FUNCTIONS)])
        self.time = {}
        for k, (powers, row) in enumerate(form.time.items(), 1):
            label = {FIXED: "time", PER_RATE: "work"}.get(powers, f"time {k}")
            constant = self.time[powers] = names.constant(name, label)
            term = constant + python.raised("B", powers[0]) + python.raised("R", powers[1])
            note = "" if powers == FIXED else f"The time has the term {term}."
            self._constants.by_product(constant, row, note)
        cycle = [time or 1.0 for time in form.time.get(FIXED, [0.0] * len(plant.products))]
        self._reference = self._constants.by_product(names.constant(name, "reference time"), cycle)
        self._costs = StageCosts(plant, j, name, names, self._locals, self._constants)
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
        size = self._locals.claim(label, "item", ("", "_need"))
        constant = partial(self._names.constant, self.name, size)
        code = ItemCode(item, size, constant("factor"), constant("catalogue"), constant("least"))
        factors = (room * (i in self.plant.sized) for i, room in enumerate(room_for_one_kg(item)))
        note = f"The factor, over the greatest fill of {item.fill.greatest:g}."
        self._constants.by_product(code.factor, factors, note * (item.fill.greatest < 1))
        listed = map(python.number, item.size.catalogue)
        self._constants.call(code.catalogue, "np.array([", listed, "], dtype=float)")
        self._costs.price(code, constant)
        self.genes += self._costs.floor(code, constant)
        return code

    def sections(self) -> list[Section]:
        own = [function for code in self.items for function in code.functions]
        own += [self._batch(), self._equipment(), self._pace(), *self.running]
        parts = {f"Stage {self.stage.name}": own}
        if self.stage.tank and self.tank:
            parts[f"Tank after {self.stage.name}"] = self.tank.functions + self._tank(
                self.stage.tank, self.tank
            )
        constants = self._constants.needed_by
        return [Section(title, constants(*(f.code for f in fs)), fs) for title, fs in parts.items()]

    def _count(self, role: str) -> str:
        """The count that the genes ask for, or else the least."""
        return self.gene.get(role, str(getattr(self.stage, role).low))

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
                body.let(rate.size, rate.limited("largest(trial)"))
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
        if "in_phase" in self.gene or size.catalogue:
            body.let("trial", f"in_phase * {rate.limited('trial / in_phase')}")
        elif size.low or rate.capped:
            body.let("trial", clipped("trial", units.low * size.low, units.high * size.high))

    def _equipment(self) -> Function:
        stage, form, rate = self.stage, self.form, self.rate
        origin = [*source_lines(self.plant, *(item.line for item in stage.items))]
        origin += ["factor * batch / in_phase <= V"] if self.vessels else []
        summary = "The least equipment that handles these batches at this pace."
        body = Function(f"{self.name}_equipment(genes, pace, batch)", summary, origin)
        low, high = stage.in_phase
        several = low > 1 or "in_phase" in self.gene or (high > 1 and self._limiting)
        split, shared = (" / in_phase", " * in_phase") if several else ("", "")
        fewest = f"fewest({{}}, {stage.out_of_phase.low}, {stage.out_of_phase.high})".format
        cut = "out_of_phase" in self.gene and not form.uses_rate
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
            least = body.let("in_phase", f"fewest({code.need} / {code.high}, {least}, {high})")
        for code in self._solved:
            body.let(code.size, code.chosen(code.need + split))
        if rate and not form.uses_rate:
            size = rate.limited(rate.floor) if rate.floor else rate.low
            body.let(rate.size, size, "No time depends on it.")
        elif rate and form.kind == "general":
            body.let("load", f"batch{split}")
            body.let("allowed", f"out_of_phase{shared} * pace")
            body.call(rate.need, "least_root(", ["allowed", *self._terms("R")])
            body.let(rate.size, rate.chosen(f"largest({rate.need}){oversize}"))
        body.call("sizes", "(", (code.size for code in self.items))
        if form.kind == "general":
            body.let("share", f"largest({self.name}_pace(1, in_phase, sizes, batch) / pace)")
            if cut:
                body.let("out_of_phase", fewest("share"))
            body.let("late", "over(share, out_of_phase)")
        elif rate:
            body.let("late", f"over({rate.need}, {rate.high}{shared})")
        costs = [term for code in self.items for term in code.cost]
        body.total("cost", f"out_of_phase{shared} * ", costs)
        overs = [f"over({code.need}, {code.high}{shared})" for code in self.vessels if code.capped]
        body.call("excess", "[", overs, "]")
        late = "late" if self.may_be_late else "0"
        return body.returning(f"Units(out_of_phase, in_phase, sizes, cost, excess, {late})")

    def _pace(self) -> Function:
        signature = f"{self.name}_pace(out_of_phase, in_phase, sizes, batch)"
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
        body.let(code.size, code.chosen(code.need))
        body.total("cost", "installed * ", code.cost)
        body.let("excess", f"[installed * over({code.need}, {code.high})]" if code.capped else "[]")
        return [ratio, body.returning(f"Storage(installed, {code.size}, cost, excess)")]
