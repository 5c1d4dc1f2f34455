"""The model of one stage: its time, its least equipment with its cost, and its batch costs."""

from collections.abc import Callable
from functools import partial

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.choices import wanted_larger
from mbpd_dsl.compiler.code import Block, Function
from mbpd_dsl.compiler.figures import Figures, money, per
from mbpd_dsl.compiler.genes import stage_genes
from mbpd_dsl.compiler.items import ItemCode, clipped, investment
from mbpd_dsl.compiler.notes import source_lines
from mbpd_dsl.compiler.stage_form import FIXED, PER_RATE, StageForm
from mbpd_dsl.compiler.tanks import TankCode
from mbpd_dsl.model.decisions import COUNTS, Monomial, Named, figure_of, monomials
from mbpd_dsl.model.plant import Stage


class StageCode:
    """Writes the stage at the place `j`, or an option of it, whose genes have `shared` names.

    `time`, `equipment` and `batch_cost` name the stage's functions, and are empty where it has
    none. `vessels` has each vessel with the code for a factor that is 0 where it is not built.
    """

    def __init__(
        self, module: Figures, j: int, stage: Stage, shared: Callable[[str], str] | None = None
    ) -> None:
        plant, self.block = module.plant, Block(f"Stage {stage.title}")
        self.plant, self.stage, self.form = plant, stage, (form := StageForm(plant, stage))
        owner = (stage.name, stage.option) if stage.option else (stage.name,)
        self.figures = figures = module.of(*owner, block=self.block)
        self.genes = stage_genes(plant, j, stage, form, shared or figures.name)
        self.gene = {gene.role: f"genes[{gene.name}]" for gene in self.genes}
        self._widest = plant.stages[j]
        self.limits = {role: self._declare_counts(role) for role in COUNTS}
        self.time_terms, rate_unit = {}, stage.rate.unit if stage.rate else ""
        for (b, r), row in form.time.items():
            label, unit = "work" if r else "time", per("h", ("kg", b), (rate_unit, r))
            self.time_terms[b, r] = figures.figure(label, row, unit)
        local = figures.names.scope().variable
        self.items = [
            ItemCode(figures.of(item.name), j, stage, item, partial(local, item.name))
            for item in stage.items
        ]
        self.vessels = [(code, "") for code in self.items if code.item.factor]
        self.rate = self.items[-1] if stage.rate else None
        self.blocks, self.tank = [self.block], None
        if stage.tank:
            self.blocks.append(block := Block(f"Tank after {stage.name}"))
            installed = self.gene.get("has_tank", "1")
            self.tank = TankCode(figures.of("tank", block=block), j, stage.tank, installed)
        self.genes += [gene for code in (*self.items, self.tank) if code for gene in code.genes]
        may_miss_pace = form.kind == "general" or (form.uses_rate and self.items[-1].high)
        self.may_be_late = bool(may_miss_pace) and not plant.counted  # those have their real hours
        self.time = self.equipment = self.batch_cost = ""
        if not stage.options:
            self.time = self._time() if form.time else ""
            self.equipment, self.batch_cost = self._equipment(), self._batch_cost()

    def _declare_counts(self, role: str) -> tuple[str, str]:
        """The code for the fewest and the most units. One unit needs no name."""
        ends = zip(("min", "max"), getattr(self.stage, role), strict=True)
        figure = self.figures.figure
        low, high = (figure(f"{end} {role}", n, "units") if n > 1 else str(n) for end, n in ends)
        return low, high

    def count(self, role: str) -> str:
        """The count that the genes ask for, or else the least. An option's may have less range."""
        if role not in self.gene:
            return self.limits[role][0]
        is_widest = getattr(self.stage, role) == getattr(self._widest, role)
        return self.gene[role] if is_widest else clipped(self.gene[role], *self.limits[role])

    def _time(self) -> str:
        name, rate = self.figures.function_name("time"), self.rate
        origin = source_lines(self.plant, self.stage.time_line)
        summary = "The hours that one batch takes."
        body = self.block.function(f"{name}(genes, in_phase, sizes, batch)", summary, origin)
        body.let("load", "batch / in_phase")
        size = body.let(rate.size, f"sizes[{python.string(rate.item.name)}]") if rate else ""
        terms = self.time_terms.items()
        parts = (term + python.raised("load", b) + python.raised(size, r) for (b, r), term in terms)
        body.returning(python.total(parts))
        return name

    def _equipment(self) -> str:
        stage, form, rate = self.stage, self.form, self.rate
        name, vessels = self.figures.function_name("equipment"), [code for code, _ in self.vessels]
        origin = [*source_lines(self.plant, *(item.line for item in stage.items))]
        origin += ["factor * batch / in_phase <= fill * V"] * bool(vessels)
        origin += ["time <= out_of_phase * pace * batch"] * bool(form.time)
        summary = "The least equipment that handles these batches at this pace, and its cost."
        body = self.block.function(f"{name}(genes, pace, batch)", summary, origin)
        solved = vessels + ([rate] if rate and form.kind == "linear" else [])  # in closed form
        limiting = [code for code in solved if code.high and stage.in_phase.free]
        several = stage.in_phase.low > 1 or "in_phase" in self.gene or limiting
        split, shared = (" / in_phase", " * in_phase") if several else ("", "")
        fewest = f"fewest({{}}, {', '.join(self.limits['out_of_phase'])})".format
        wanted = Named("out_of_phase", stage.name) in wanted_larger(self.plant)
        settled = wanted or (form.kind == "general" and any(code.owned for code in self.items))
        cut = "out_of_phase" in self.gene and not form.uses_rate and not settled
        oversize = " * oversize" * ("oversize" in self.gene)

        for code in vessels:
            code.hold(body, "batch")
        body.let("out_of_phase", self.count("out_of_phase"))
        if cut and form.kind == "fixed":
            body.let("out_of_phase", fewest(f"largest({self.time_terms[FIXED]} / (pace * batch))"))
        if oversize:
            note = "A larger rate item shortens the first batch's way through."
            body.let("oversize", f"np.exp(np.maximum({self.gene['oversize']}, 0))", note)
        if rate and form.kind == "linear":
            note = "The hours for a kg that the fixed time leaves to the rate item."
            fixed = f" - {self.time_terms[FIXED]} / batch" if FIXED in form.time else ""
            body.let("spare", f"out_of_phase * (1 + LAST_DIGITS) * pace{fixed}", note)
            body.let(rate.need, f"largest({self.time_terms[PER_RATE]} / spare){oversize}")
        least, most = self.count("in_phase"), self.limits["in_phase"][1]
        body.let("in_phase", least)
        for code in limiting:
            least = body.let("in_phase", f"fewest({code.need} / {code.reach}, {least}, {most})")
        needs = {code: code.need + split for code in solved}
        if rate and not form.uses_rate and rate.owned:
            needs[rate] = "0.0"
        elif rate and not form.uses_rate:
            size = rate.limited(rate.floor) if rate.floor else rate.low or "0.0"
            body.let(rate.size, size, "No time depends on it.")
        elif rate and form.kind == "general":
            body.let("load", f"batch{split}")
            body.let("allowed", f"out_of_phase{shared} * pace")
            body.let(rate.need, f"least_root(allowed, {self.terms_per_kg('R')})")
            needs[rate] = f"largest({rate.need}){oversize}"
        for code, need in needs.items():
            code.choose(body, need, f"out_of_phase{shared}", code.item.name in form.named)
        body.let("sizes", _by_item(self.items, lambda code: code.size))
        if form.kind == "general":
            time = f"{self.time}(genes, in_phase, sizes, batch)"
            body.let("busy", f"largest({time} / (pace * batch))", "The units that the pace needs.")
            if cut:
                body.let("out_of_phase", fewest("busy"))
            body.let("late", "over(busy, out_of_phase)")
        elif rate:
            body.let("late", rate.over(rate.high + shared))
        body.let("cost", investment(self.items, f"out_of_phase{shared}"))
        self._return_units(body, [code.over(code.high + shared) for code in vessels if code.high])
        return name

    def _return_units(self, body: Function, excess: list[str]) -> None:
        """End the function of the equipment with the fields that this stage has."""
        fields = ["out_of_phase", "in_phase", "sizes", "cost"]
        fields += [body.let("excess", python.joined(excess))] * bool(excess)
        fields += ["late=late"] * self.may_be_late
        if loads := [f"{c.least_load} * {c.filled}" for c in self.items if c.least_load]:
            load = f"largest({python.joined(loads)})" if loads[1:] else f"({loads[0]})"
            note = "min_fill * V <= factor * batch / in_phase"
            fields.append("least_batch=" + body.let("least_batch", f"in_phase * {load}", note))
        if owned := [code for code in self.items if code.owned]:
            fields.append("owned=" + body.let("owned", _by_item(owned, lambda code: code.supply)))
        body.returning("Units" + python.joined(fields, "()"))

    def terms_per_kg(self, unknown: str, with_rate_only: bool = False) -> str:
        """The terms of the time over the `load`, as pairs for `least_root`.

        Each has the power of the `unknown`, "B" or "R", after the rest of the term.
        """
        pairs, size = [], self.rate.size if self.rate else ""
        for (b, r), term in self.time_terms.items():
            powers = {"B": ("load", round(b - 1, 15)), "R": (size, r)}
            power, (rest,) = python.number(powers.pop(unknown)[1]), powers.values()
            pairs += [f"({term}{python.raised(*rest)}, {power})"] if r or not with_rate_only else []
        return ", ".join(pairs)

    def _batch_cost(self) -> str:
        stage, plant = self.stage, self.plant
        rows: dict[tuple[str, str], list[list[Monomial]]] = {}
        for _, item, terms in stage.charges:
            size = next((code.size for code in self.items if code.item is item), "")
            for i in (i for i, product in enumerate(plant.products) if product.demand):
                for coefficient, b, r in terms[i]:
                    powers = python.raised("load", b) + python.raised(size, r)
                    unit = per(money(plant), ("kg", b), (item.unit if item else "", r))
                    row = rows.setdefault((powers, unit), [[] for _ in terms])
                    row[i] += monomials(coefficient)
        if not rows:
            return ""
        name, summary = self.figures.function_name("batch cost"), "The cost of all its batches."
        lines = stage.batch_cost_line, *(item.line for item in stage.items if item.batch_cost)
        origin = source_lines(plant, *lines)
        body = self.block.function(f"{name}(genes, units, batch)", summary, origin)
        body.let("load", "batch / units.in_phase")
        for code in self.items:
            body.let(code.size, f"units.sizes[{python.string(code.item.name)}]")
        parts = (
            self.figures.figure("batch cost", [*map(figure_of, row)], unit) + powers
            for (powers, unit), row in rows.items()
        )
        body.let("each_batch", python.total(parts))
        body.returning("np.add.reduce(each_batch * DEMAND / load)")
        return name


def _by_item(items: list[ItemCode], value: Callable[[ItemCode], str]) -> str:
    return "{" + ", ".join(f"{python.string(k.item.name)}: {value(k)}" for k in items) + "}"
