"""The code of the whole line: its products and genes, and what joins the stages."""

import math

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Assignments, Function, Section
from mbpd_dsl.compiler.cost_genes import fills_room
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.items import ItemCode, room_for_one_kg
from mbpd_dsl.compiler.stage_form import sized_products
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import LEAST_BATCH, Plant


def gene_section(genes: list[Gene]) -> Section:
    found = Assignments()
    for k, gene in enumerate(genes):
        found.let(gene.name, f"{k}  # {gene.low:g}..{gene.high:g}")
    upper = [round(gene.high + 0.999 * gene.whole, 3) for gene in genes]
    for name, ends in (("LOWER", [gene.low for gene in genes]), ("UPPER", upper)):
        found.call(name, "np.array([", map(python.number, ends), "], dtype=float)")
    whole = sum(not gene.whole for gene in genes)
    found.let("FIRST_WHOLE", str(whole), "This gene and those after it are rounded down.")
    note = "The stage that each gene belongs to, or -1 for a product's."
    found.call("GENE_STAGE", "np.array([", (str(gene.stage) for gene in genes), "])", note)
    return Section("Genes: the place of each in a row, and its range", found.all)


def line_section(
    plant: Plant, stages: list[StageCode], nominal: list[float], chosen: bool
) -> Section:
    """`chosen` says that some product has a gene for its batch."""
    data, products = Assignments(), plant.products
    if lost := plant.changeover_hours:
        note = f"What the changeovers leave of {plant.horizon:g} h."
        data.let("HORIZON", f"{python.number(plant.horizon)} - {python.number(lost)}", note)
    else:
        data.let("HORIZON", python.number(plant.horizon))
    data.call("PRODUCTS", "(", (python.string(product.name) for product in products))
    data.by_product("DEMAND", (product.demand for product in products))
    data.by_product("NOMINAL_PACE", nominal)
    data.let("STAGES", "(\n" + "".join(map(_stage_entry, stages)) + ")")
    tanks = "".join(_tank_entry(j, code) for j, code in enumerate(stages))
    data.let("TANKS", "{\n" + tanks + "}", "By the index of the stage that each follows.")
    functions = [*_paces(plant, data), *_batches(plant, stages, data, chosen), _stated(plant, data)]
    return Section("The whole line", data.all, functions)


def _paces(plant: Plant, data: Assignments) -> list[Function]:
    rule = "sum(demand * pace) + z * sqrt(sum((demand_sd * pace)**2)) <= horizon"
    hours = Function("hours_by_product(pace)", "Each product's part of that rule.", [rule])
    hours.let("hours", "campaign_hours(pace)")
    if plant.z and any(product.demand_sd for product in plant.products):
        data.by_product("DEMAND_SD", (product.demand_sd for product in plant.products))
        data.let("Z", python.number(plant.z), f"For a service level of {plant.service_level:g}.")
        hours.let("variance", "(DEMAND_SD * pace) ** 2")
        hours.let("hours", "hours + Z * variance / np.sqrt(np.add.reduce(variance))")
    paces = Function("choose_pace(genes)", "The genes' paces, scaled to fill the horizon.")
    paces.let("pace", "NOMINAL_PACE * np.exp(genes[: len(PRODUCTS)])")
    if plant.counted:
        paces.let("pace", "fit_horizon(genes, pace)")
    elif plant.made:
        paces.let("pace", "pace * (HORIZON / np.add.reduce(hours_by_product(pace)))")
    if plant.hourly_cost:
        paces.let("pace", "pace * np.exp(-np.sinh(np.maximum(genes[SPEED], 0)))")
    campaign = Function("campaign_hours(pace)", "The hours at a steady pace.")
    shared = [hours.returning("hours")] * any(product.is_made for product in plant.products)
    return [campaign.returning("DEMAND * pace"), *shared, paces.returning("pace")]


def _batches(
    plant: Plant, stages: list[StageCode], data: Assignments, chosen: bool
) -> list[Function]:
    sized, stirred = sized_products(plant), plant.has_least_fill
    limits = [p.batch if i in sized else None for i, p in enumerate(plant.products)]
    solved = any(code.form.kind == "general" for code in stages)
    floor = LEAST_BATCH * (stirred or solved or plant.has_decisions)
    tanks = " + ".join(code.gene.get("has_tank", "1") for code in stages if code.tank)
    data.by_product("GREATEST_BATCH", most := [own.high if own else math.inf for own in limits])
    batches = Function("choose_batches(genes, pace)", "The least batches at each stage.")
    batches.let("batches", "[stage.batch(genes, pace) for stage in STAGES]")
    if any(least := [max(own.low, floor) if own else 1.0 for own in limits]):
        data.by_product("LEAST_BATCH", least)
        batches.let("batches", "[np.maximum(batch, LEAST_BATCH) for batch in batches]")
    if chosen:
        batches.let("chosen", "chosen_batches(genes)")
        batches.let("batches", "[np.maximum(batch, chosen) for batch in batches]")
    batches.let("batches", "within_ratios(genes, batches)")
    if plant.counted and stirred:  # the number that is rounded is that of batches which stir
        batches.let("batches", "up_to_least_fill(genes, pace, batches)")
    if plant.counted:
        batches.let("batches", "in_whole_batches(genes, batches)")
    if fills_room(plant):
        batches.let("batches", "into_spare_room(genes, pace, batches)")
    if stirred:
        batches.let("batches", "up_to_least_fill(genes, pace, batches)")
    breaks = {
        "np.add.reduce(over(np.maximum.reduce(batches), GREATEST_BATCH))": min(most) < math.inf,
        "lateness(units, batches)": any(code.may_be_late for code in stages),
        "overrun(genes, units, batches)": bool(plant.counted),
        "underfill(units, batches)": stirred,
        "unmet(genes, units)": bool(plant.requirements),
        f"np.maximum({tanks} - {plant.max_tanks}, 0)": bool(tanks) and plant.max_tanks is not None,
        "np.inf": plant.changeover_hours >= plant.horizon,
    }
    excess = Function("line_excess(genes, units, batches)", "How far it breaks limits.")
    excess.call("excess", "[", (code for code, possible in breaks.items() if possible), "]")
    return [batches.returning("batches"), excess.returning("excess")]


def _stated(plant: Plant, data: Assignments) -> Function:
    stated = Function("stated_batches(line)", "The first design's, by stage and product.")
    stated.let("batches", "np.array(line.batches)[:, :, 0]")
    if unsized := [i for i in range(len(plant.products)) if i not in sized_products(plant)]:
        note = (
            "Any batch that fits will do for these products. Until `decode`, each has 1 kg and "
            "factors of 0. Each has its greatest batch, and (stage, vessel or None, factor)."
        )
        data.let("UNSIZED", "{\n" + "".join(_unsized_entry(plant, i) for i in unsized) + "}", note)
        stated.let("batches", "with_fitting_batches(line, batches)")
    return stated.returning("batches")


def refit_section(plant: Plant, stages: list[StageCode]) -> Section:
    body = Function("filling_genes(line, stretch, squeeze)", "For paces that fill the equipment.")
    body.let("fill", "fill_of(line, stretch)")
    body.let("scale", "np.where(fill > 0, 1 / fill, 1.0)")
    capped = any(
        code and (code.capped or code.owned)
        for each in stages
        for code in (*each.vessels, each.tank)
    )
    capped = capped or any(product.batch.high < math.inf for product in plant.products)
    ceiling = "ceiling_fill(line, squeeze)"
    if plant.has_least_fill:
        ceiling = body.let("ceiling", f"within_least_fill(line, {ceiling})")
    if plant.counted:
        ceiling = f"1 / {ceiling}" if capped else "np.inf"
        body.let("pace", f"whole_filling_pace(line, scale, {ceiling})")
    else:
        body.let("pace", "fastest_pace(line.units, [batch * scale for batch in line.batches])")
        if capped:
            body.let("pace", f"fill_horizon(pace, pace * scale * {ceiling})")
    body.let("genes", "np.log(np.where(pace > 0, pace, np.nan) / NOMINAL_PACE)")
    centred = "genes - (np.fmax.reduce(genes) + np.fmin.reduce(genes)) / 2"
    title = "A hint for the search. No cost and no design depends on it."
    return Section(title, (), [body.returning("genes" if plant.counted else centred)])


def _stage_entry(code: StageCode) -> str:
    lines = [
        python.string(code.stage.name) + ",",
        python.call("[", (python.string(each.item.name) for each in code.items), "],", 8),
        python.call(code.of_genes + "[", (_holder(*pair) for pair in code.holders()), "],", 8),
        *(f"{code.name}_{job}," for job in ("batch", "equipment", "pace")),
    ]
    return "    Stage(\n" + "".join(f"        {line}\n" for line in lines) + "    ),\n"


def _holder(code: ItemCode, built: str) -> str:
    return f"({code.factor}{built}, {code.step})" if code.item.factor else "(0.0, np.inf)"


def _tank_entry(j: int, code: StageCode) -> str:
    if not (code.tank and code.stage.tank):
        return ""
    holds = "np.add" if code.stage.tank.holds == "sum" else "np.maximum"
    parts = (
        code.of_genes + code.tank.factor,
        code.tank.step,
        holds,
        f"{code.name}_tank_ratio",
        f"{code.name}_tank",
    )
    return f"    {python.call(f'{j}: Tank(', parts, '),', 4)}\n"


def _unsized_entry(plant: Plant, i: int) -> str:
    holders = [
        f"({j}, {k}, {python.number(room_for_one_kg(item)[i])})"
        for j, stage in enumerate(plant.stages)
        for k, item in (*enumerate(stage.vessels), (None, stage.tank))
        if item and item.factor[i]
    ]
    head = f"{i}: ({python.number(plant.products[i].batch.high)}, ["
    return f"    {python.call(head, holders, ']),', 4)}\n"
