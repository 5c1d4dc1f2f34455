"""What changeovers, least fills and whole batches add to the code of the line."""

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Assignments, Function, Section
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Plant


def campaign_section(plant: Plant, stages: list[StageCode]) -> Section:
    """Empty for a plant that has none of them."""
    data, products = Assignments(), plant.products
    if plant.changeover_hours:
        lost = (product.changeover_hours for product in products)
        data.by_product("CHANGEOVERS", lost, "The hours that each product loses in all.")
    if plant.has_least_fill:
        _least_fills(plant, stages, data)
    if not plant.counted:
        return Section("Campaigns", data.all)
    data.by_product("CAMPAIGNS", (p.campaigns * bool(p.demand) for p in products))
    data.by_product("CAMPAIGN_MASS", (p.demand / p.campaigns for p in products))
    return Section("Campaigns", data.all, [_waiting(stages)])


def _least_fills(plant: Plant, stages: list[StageCode], data: Assignments) -> None:
    vessels, entries = [vessel for code in stages for vessel in code.stirred], ""
    for j, code in enumerate(stages):
        holders = enumerate(code.holders())
        if pairs := [
            f"{k}: {own.least}{built}" for k, (own, built) in holders if own in code.stirred
        ]:
            entries += f"    {python.call(f'{j}: {code.of_genes}{{', pairs, '},', 4)}\n"
    data.let("STIRRED", "{\n" + entries + "}", "By the index of the stage, and of the vessel.")
    steps = 2 * any(vessel.item.size.catalogue for vessel in vessels)
    note = "Enough for a chain through every product or every such vessel"
    note += ", and for two steps in a catalogue." if steps else "."
    data.let("FILL_ROUNDS", str(min(len(plant.products), len(vessels)) + steps), note)


def _waiting(stages: list[StageCode]) -> Function:
    body = Function("waiting(genes, batches)", "The kg of one batch after each tank that stands.")
    terms = [
        f"{code.gene.get('has_tank', '1')} * batches[{j + 1}]".removeprefix("1 * ")
        for j, code in enumerate(stages)
        if code.tank
    ]
    body.total("mass", "", terms or ["0"])
    return body.returning("mass")


def hours_code(plant: Plant, line: str) -> str:
    """Each product's hours. `line` goes before the names of the genes, units and batches."""
    hours = f"campaign_hours(fastest_pace({line}units, {line}batches))"
    if plant.counted:
        hours = f"campaign_lengths({line}genes, {line}units, {line}batches)[1]"
    return hours + " + CHANGEOVERS" * bool(plant.changeover_hours)


def decode_slots(plant: Plant) -> dict[str, str]:
    """The code for a product's hours and its number of batches, in `decode`."""
    count = ""
    if plant.counted:
        own = "int(np.nan_to_num(batch_count(batches[-1, :, None])[i, 0]))"
        count = f'\n{" " * 16}"batches": {own}\n{" " * 16}if DEMAND[i, 0]\n{" " * 16}else None,'
    return {"stated_hours": hours_code(plant, "line."), "stated_count": count}
