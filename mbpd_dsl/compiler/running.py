"""What running costs and a capital charge add to the code of the line."""

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.campaigns import hours_code
from mbpd_dsl.compiler.code import Assignments, Function, Section
from mbpd_dsl.compiler.cost_genes import fills_room, gains_from_room
from mbpd_dsl.compiler.genes import Gene, usual_cycle
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Plant

ProductGenes = list[dict[str, Gene]]
"""For each product, its genes by role."""


def running_section(plant: Plant, stages: list[StageCode], own: ProductGenes) -> Section:
    """Empty for a plant whose cost is its investment."""
    data, functions = Assignments(), []
    if not plant.cost_is_investment:
        data.let("CAPITAL_CHARGE", python.number(plant.capital_charge))
    if plant.has_running_cost:
        functions.append(_running_cost(plant, stages, data))
    if fills_room(plant):
        rows = ([gains_from_room(plant, i, s) for i in range(len(own))] for s in plant.stages)
        masks = (
            f"    {python.call('by_product(', map(str, map(int, r)), ') > 0,', 4)}\n" for r in rows
        )
        note = "By stage: the products whose running cost can fall as their batch grows."
        data.let("GAINS", "(\n" + "".join(masks) + ")", note)
        functions.append(_levels(plant, stages, data))
    if _has(own, "restraint"):
        functions.append(_restraint(own, len(stages)))
    if _has(own, "batch"):
        body = Function("chosen_batches(genes)", "For the products whose pace needs no batch.")
        _gene_rows(body, "batches", [g.get("batch") for g in own], "np.exp({})")
        functions.append(body.returning("batches"))
    return Section("Running costs", data.all, functions)


def _has(own: ProductGenes, role: str) -> bool:
    return any(role in genes for genes in own)


def _gene_rows(body: Function, name: str, genes: list[Gene | None], value: str = "{}") -> str:
    """An array with a row for each product: the `value` of its gene, or 0 where it has none."""
    rows = (value.format(f"genes[{gene.name}]") if gene else "0" for gene in genes)
    return body.call(name, "np.array(np.broadcast_arrays(", rows, "))")


def room_slots(own: ProductGenes) -> dict[str, str]:
    line = "\n    room = restrained(genes, batches, room)"
    return {"restraint": line if _has(own, "restraint") else ""}


def _running_cost(plant: Plant, stages: list[StageCode], data: Assignments) -> Function:
    body = Function("running_cost(genes, units, batches)", "For the batches, and for the hours.")
    terms = [
        f"{code.name}_running(units[{j}], batches[{j}])"
        for j, code in enumerate(stages)
        if code.running
    ]
    if plant.hourly_cost:
        data.let("HOURLY_COST", python.number(plant.hourly_cost))
        body.let("hours", hours_code(plant, ""))
        terms.append("HOURLY_COST * np.add.reduce(hours)")
    body.total("cost", "", terms)
    return body.returning("cost")


def _levels(plant: Plant, stages: list[StageCode], data: Assignments) -> Function:
    """They owe little to the unit counts, so that a search can change the one without the other."""
    data.by_product("USUAL_CYCLE", usual_cycle(plant), "Half of the longest fixed time.")
    summary = "The batches that each stage, and each tank, is to have room for."
    body = Function("levels(genes, pace, batches)", summary)
    body.let("usual", "np.maximum(USUAL_CYCLE / pace, np.minimum.reduce(batches))")
    body.let("usual", "usual * np.exp(np.sinh(genes[LEVEL]))")
    body.call("own", "[", (code.gene.get("level", "0") for code in stages), "]")
    body.let("stages", "[np.maximum(b, usual * np.exp(g)) for b, g in zip(batches, own)]")
    tanks = (f"{j}: {code.gene['tank_level']}" for j, code in enumerate(stages) if code.tank)
    body.call("own", "{", tanks, "}")
    body.let("tanks", "{j: np.exp(g) * stages[j : j + 2] for j, g in own.items()}")
    return body.returning("stages, tanks")


def _restraint(own: ProductGenes, stages: int) -> Function:
    summary = "What the products take, between their least batches and all the room."
    body = Function("restrained(genes, least, room)", summary)
    current, by_stage = _gene_rows(body, "restraint", [g.get("restraint") for g in own]), []
    for j in range(stages):
        by_stage.append(current)
        if _has(own, role := f"restraint {j}"):
            after = _gene_rows(body, f"after_{j}", [g.get(role, g.get("restraint")) for g in own])
            current = body.let(after, f"np.where(TANKS[{j}].ratio(genes) < 1, {after}, {current})")
    body.call("shares", "1 - np.maximum([", by_stage, "], 0)")
    return body.returning("[low * (high / low) ** k for low, high, k in zip(least, room, shares)]")


def cost_slots(plant: Plant) -> dict[str, str]:
    """The code that turns the investment into the cost in `build`, and states both in `decode`."""
    if plant.cost_is_investment:
        return {"whole_cost": "", "stated_costs": ""}
    running = "running_cost({0}genes, {0}units, {0}batches)" if plant.has_running_cost else "0"
    parts = "(*line.units, *line.tanks.values())"
    return {
        "whole_cost": f"\n    cost = CAPITAL_CHARGE * cost + {running.format('')}".removesuffix(
            " + 0"
        ),
        "stated_costs": f'\n        "investment": sum(first(p.cost) for p in {parts}),'
        f'\n        "running_cost": first({running.format("line.")}),',
    }
