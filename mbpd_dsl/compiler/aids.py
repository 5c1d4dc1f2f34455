"""The search's aids for the whole line: from genes to paces, from paces to batches, and `refit`."""

import math
from collections.abc import Sequence
from itertools import starmap

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Block, Statement
from mbpd_dsl.compiler.downtime import available_hours
from mbpd_dsl.compiler.figures import array, by_product
from mbpd_dsl.compiler.genes import Gene, usual_cycle
from mbpd_dsl.compiler.hours import with_margin
from mbpd_dsl.compiler.items import ItemCode
from mbpd_dsl.compiler.least_batches import least_batch
from mbpd_dsl.compiler.stage_form import fills_room, gains_from_room, sized_products
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import LEAST_BATCH, Plant

ProductGenes = Sequence[dict[str, Gene]]
"""For each product, its genes by role."""

_IN_ROUNDS = "for _ in range(FILL_ROUNDS):\n    "


def gene_block(genes: Sequence[Gene]) -> Block:
    block = Block("Genes: the place of each in a row, and its range")
    for k, (name, _, _, low, high, *_) in enumerate(genes):
        block.definitions.append(Statement(name, f"{name} = {k}", remark=f"{low:g}..{high:g}"))
    block.let("LOWER", array(gene.low for gene in genes))
    block.let("UPPER", array(round(gene.high + 0.999 * gene.whole, 3) for gene in genes))
    note = "This gene and those after it are rounded down."
    block.let("FIRST_WHOLE", str(sum(not gene.whole for gene in genes)), note=note)
    note = "The stage that each gene belongs to, or -1 for a product's."
    block.let("GENE_STAGE", f"np.array({[gene.stage for gene in genes]})", note=note)
    return block


def pace_block(plant: Plant, nominal: Sequence[float]) -> Block:
    block = Block("From genes to paces", "paces")
    block.let("NOMINAL_PACE", by_product(nominal), "h/kg")
    body = block.function("choose_pace(genes)", "The genes' paces, scaled to fill the horizon.")
    body.let("pace", "NOMINAL_PACE * np.exp(genes[: len(PRODUCTS)])")
    if plant.counted:
        body.let("pace", "fit_horizon(genes, pace)")
    elif plant.made:
        body.let("pace", f"pace * ({available_hours(plant)} / np.add.reduce(paced_hours(pace)))")
    if plant.hourly_cost:
        body.let("pace", "pace * np.exp(-np.sinh(np.maximum(genes[SPEED], 0)))")
    body.returning("pace")
    summary = "The part of each product's hours that is in proportion to its pace."
    block.function("paced_hours(pace)", summary).returning(with_margin(plant, "DEMAND * pace"))
    return block


def batch_block(plant: Plant, stages: Sequence[StageCode], own: ProductGenes) -> Block:
    block = Block("From paces to batches", "batches")
    body = block.function("choose_batches(genes, pace)", "Each product's batch at each stage.")
    body.let("batches", python.joined(f"{least_batch(code)}(genes, pace)" for code in stages))
    solved = any(code.form.kind == "general" for code in stages)
    tiny = LEAST_BATCH * (plant.has_least_fill or solved or plant.has_decisions)
    floor = "MIN_BATCH" * any(product.batch.low for product in plant.products)
    if any(floors := [tiny if is_sized else 1.0 for is_sized in sized_products(plant)]):
        code = f"np.maximum(MIN_BATCH, {by_product(floors)})" if floor else by_product(floors)
        floor = block.let("BATCH_FLOOR", code, "kg", "It keeps each batch above 0.")
    if _has(own, "batch"):
        chosen = _gene_rows([genes.get("batch") for genes in own], "np.exp({})")
        note = "A product whose pace needs no least batch has a gene for it."
        floor = body.let("floor", f"np.maximum({floor}, {chosen})" if floor else chosen, note)
    if floor:
        body.let("batches", f"[np.maximum(batch, {floor}) for batch in batches]")
    body.let("batches", "within_ratios(genes, batches)")
    rounds = _rounds(plant)
    note = "Enough for a chain through each product or vessel, and for steps in a catalogue."
    block.let("FILL_ROUNDS", str(rounds), "rounds", note)
    fill = "raise_to_least_fill(genes, pace, batches)"
    if rounds > 1:  # a larger batch may enlarge another vessel
        fill = f"{_IN_ROUNDS}if not {fill}:\n        break"
    if plant.counted and rounds:  # so that the number that is rounded is that of real batches
        body.do(fill)
    if plant.counted:
        body.let("batches", "in_whole_batches(genes, batches)")
    if fills_room(plant):
        body.let("batches", "into_spare_room(genes, pace, batches)")
        _levels(block, plant, stages)
    if _has(own, "restraint"):
        _restraint(block, own, len(stages))
    if rounds:
        body.do(fill)
    body.returning("batches")
    if any(code.vessels for code in stages):
        body = block.function("stage_vessels(genes)", "The vessels of each stage.")
        rows = (python.joined(starmap(_vessel, code.vessels)) for code in stages)
        body.returning(python.joined(rows))
    return block


def refit_block(plant: Plant, stages: Sequence[StageCode]) -> Block:
    block = Block("Refitting the paces: a hint, on which no cost and no design depends", "refit")
    steps = {j: code.tank.steps for j, code in enumerate(stages) if code.tank}
    entries = [f"{j}: {own}" for j, own in steps.items() if own != "np.inf"]
    block.let("TANK_STEPS", python.joined(entries, "{}"), note="As the `steps` of a Vessel.")
    stepped = any(code.steps != "np.inf" for stage in stages for code, _ in stage.vessels)
    capped = stepped or entries or any(p.batch.high < math.inf for p in plant.products)
    summary = "The pace genes at which the products fill the equipment."
    body = block.function("filling_genes(line, resize, squeeze)", summary)
    body.let("fill", "fill_of(line, resize)")
    body.let("scale", "np.where(fill > 0, 1 / fill, 1.0)")
    body.let("ceiling", "ceiling_fill(line, squeeze)")
    if capped and plant.has_least_fill:
        body.do(_IN_ROUNDS * (_rounds(plant) > 1) + "limit_by_least_fill(line, ceiling)")
    if plant.counted:
        ceiling = "1 / ceiling" if capped else "np.inf"
        body.let("pace", f"whole_filling_pace(line, scale, {ceiling})")
    else:
        body.let("batches", "[batch * scale for batch in line.batches]")
        body.let("times", "batch_times(line.genes, line.units, batches)")
        body.let("pace", "fastest_pace(times, line.units, batches)")
        if capped:
            body.let("pace", f"share_hours({available_hours(plant)}, pace, pace * scale * ceiling)")
    body.let("genes", "np.log(np.where(pace > 0, pace, np.nan) / NOMINAL_PACE)")
    centred = "genes - (np.fmax.reduce(genes) + np.fmin.reduce(genes)) / 2"
    body.returning("genes" if plant.counted else centred)
    return block


def _rounds(plant: Plant) -> int:
    vessels = plant.least_fill_vessels
    return min(len(plant.products), len(vessels)) + 2 * any(v.size.catalogue for v in vessels)


def _vessel(code: ItemCode, built: str) -> str:
    name, least = python.string(code.item.name), code.least_load and code.least_load + built
    return f"Vessel({name}, {code.room}{built}, {code.steps}, {least or None})"


def _has(own: ProductGenes, role: str) -> bool:
    return any(role in genes for genes in own)


def _gene_rows(genes: Sequence[Gene | None], value: str = "{}") -> str:
    """An array with a row for each product: the `value` of its gene, or 0 where it has none."""
    rows = (value.format(f"genes[{gene.name}]") if gene else "0" for gene in genes)
    return f"np.array(np.broadcast_arrays({', '.join(rows)}))"


def _levels(block: Block, plant: Plant, stages: Sequence[StageCode]) -> None:
    """Write the levels, which owe little to the counts, so that a search can change either."""
    products = range(len(plant.products))
    rows = ([gains_from_room(plant, i, stage) for i in products] for stage in plant.stages)
    note = "By stage: the products whose running cost can fall as their batch grows."
    block.let("GAINS", python.joined(f"{by_product(row)} > 0" for row in rows), note=note)
    block.let("USUAL_CYCLE", by_product(usual_cycle(plant)), "h", "Half of the longest fixed time.")
    summary = "The batches that each stage is to have room for."
    body = block.function("stage_levels(genes, pace, batches)", summary)
    body.let("usual", "np.maximum(USUAL_CYCLE / pace, np.minimum.reduce(batches))")
    body.let("usual", "usual * np.exp(np.sinh(genes[LEVEL]))")
    body.let("levels", python.joined(code.gene.get("level", "0") for code in stages))
    body.returning("[np.maximum(b, usual * np.exp(levels[j])) for j, b in enumerate(batches)]")
    genes = (g for code in stages for g in code.genes if g.role == "tank_level")
    block.let("TANK_LEVELS", python.joined((f"{g.stage}: {g.name}" for g in genes), "{}"))


def _restraint(block: Block, own: ProductGenes, stages: int) -> None:
    summary = "The batches that the products take, between their least and all the room."
    body = block.function("restrained(genes, least, room)", summary)
    current, by_stage = body.let("restraint", _gene_rows([g.get("restraint") for g in own])), []
    for j in range(stages):
        by_stage.append(current)
        if _has(own, role := f"restraint {j}"):
            after = _gene_rows([genes.get(role, genes.get("restraint")) for genes in own])
            own_side = f"np.where(TANKS[{j}].ratio(genes) < 1, {after}, {current})"
            current = body.let(f"after_{j}", own_side)
    body.let("shares", f"1 - np.maximum({python.joined(by_stage)}, 0)")
    body.returning("[low * (room[j] / low) ** shares[j] for j, low in enumerate(least)]")
