"""What choices, requirements, options and owned units add to the code of the line."""

from collections.abc import Sequence

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.choices import ChoiceCode
from mbpd_dsl.compiler.code import Function, Section
from mbpd_dsl.compiler.options import OptionsCode
from mbpd_dsl.compiler.requirements import RequirementCode
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Plant


def decision_sections(
    plant: Plant, stages: Sequence[StageCode], choices: ChoiceCode, names: Identifiers
) -> list[Section]:
    """All are empty for a plant that has none of them."""
    rules, functions = RequirementCode(plant, stages, choices, names), list[Function]()
    if choices.steps:
        body = Function("decide(genes)", "Turn the genes of the decisions into their values.")
        for row, value in choices.steps:
            body.let(row, value)
        rules.moves(body)
        functions.append(body)
    if plant.choices:
        functions.append(_stated_choices(plant, choices))
    data = rules.tables()
    data.all = data.needed_by(
        "REQUIREMENTS" * bool(plant.requirements), *(f.code for f in functions)
    )
    if plant.has_options:
        entries = (code.entry for code in stages if isinstance(code, OptionsCode))
        note = "By stage: its gene, and each option with the place of its sizes."
        data.let("OPTIONS", "{\n" + "".join(entries) + "}", note)
    return [
        Section("Requirements", rules.constants.all, rules.functions),
        Section("Decisions", choices.constants.all + data.all, functions),
    ]


def _stated_choices(plant: Plant, choices: ChoiceCode) -> Function:
    body, lines = Function("stated_choices(genes)", "The first design's."), ""
    for choice, row in zip(plant.choices, choices.values.values(), strict=False):
        each = f"dict(zip(PRODUCTS, map(first, {row}), strict=True))"
        if choice.met_by and len(choice.met_by) < len(plant.products):
            met_by = ", ".join(map(python.string, choice.met_by))
            each = f"{{i: first({row}[PRODUCTS.index(i)]) for i in [{met_by}]}}"
        value = each if choice.for_each else f"first({row})"
        lines += f"        {python.string(choice.name)}: {value},\n"
    return body.returning("{\n" + lines + "    }")


def decision_slots(plant: Plant, choices: ChoiceCode) -> dict[str, str]:
    """In a plant with decisions, a stage's figures are functions of the genes."""
    sizes = '"sizes": dict(zip(stage.items, map(first, units.sizes), strict=True))'
    plain = {"stated_sizes": sizes, "filled": "sizes"}
    plain |= {"vessel_step": "(greatest or units.sizes[k])", "tank_step": "(tank.greatest or size)"}
    own = {
        "more_fields": " genes filled",
        "filled": "filled",
        "of_genes": "(genes)",
        "of_line": "(line.genes)",
        "of_units": "(units.genes)",
        "part_genes": "part.genes, ",
        "stage_genes": "units[j].genes, ",
        "vessel_step": "next_step(greatest, units.sizes[k])",
        "tank_step": "next_step(tank.greatest, size)",
        "decide": "\n    decide(genes)" * bool(choices.steps),
        "stated_sizes": "**stated_option(stage, units)" if plant.has_options else sizes,
        "stated_choices": '\n        "choices": stated_choices(line.genes),' * bool(plant.choices),
    }
    return own if plant.has_decisions else dict.fromkeys(own, "") | plain
