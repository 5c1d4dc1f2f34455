"""The generated module's comments: why each gene stays, what was eliminated, and source lines."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.stage_form import StageForm, fills_room
from mbpd_dsl.model.plant import Plant, Stage


def searched(plant: Plant, genes: list[Gene]) -> Iterator[str]:
    """Why each gene is needed."""
    return _by_stage(plant, ((gene.why, plant.stages[gene.stage]) for gene in genes))


def eliminated(plant: Plant) -> Iterator[str]:
    """Which variables need no gene, and why."""
    if not plant.hourly_cost:
        yield "Hours: the paces are scaled to fill the horizon, since a slower one is never dearer."
    if plant.counted:
        yield "Numbers of batches: the fewest that make each campaign's mass."
    least = (
        "the least that keeps the pace, "
        "raised where a neighbour, a tank's ratio or a batch limit calls for more."
    )
    if fills_room(plant):
        yield f"Batches: each starts as {least} Where that saves running cost, it fills the room."
    else:
        yield f"Batches: no cost falls as a batch grows, so each is {least}"
    if plant.has_least_fill:
        yield "A least fill raises batches too, and with them the sizes, until both are settled."
    items = ((s, item) for s in (*plant.stages, *plant.variants) for item in s.equipment)
    least = "the least that serves every product"
    if any(stage.larger_may_be_cheaper(item) for stage, item in items):
        yield f"Sizes: each is {least}, and no less than its gene asks for."
    else:
        yield f"Sizes: no cost falls as a size grows, so each is {least}."
    if plant.is_revamp:
        yield "Owned units: all that can serve do. Where they are enough, the size may be theirs."
    if plant.requirements:
        yield (
            "Requirements: a choice from a range is moved, or a size is raised, just far enough to "
            "meet each. What is then still broken counts as a violation."
        )
    pairs = ((stage, StageForm(plant, stage)) for stage in plant.variants)
    yield from _by_stage(plant, ((note, s) for s, form in pairs for note in _stage_notes(s, form)))


def _stage_notes(stage: Stage, form: StageForm) -> Iterator[str]:
    if stage.in_phase.free and not form.in_phase_gene:
        yield (
            "Units in phase at {}: the fewest that the size limits allow. No cost there has a "
            "power above 1, so splitting a batch never pays."
        )
    if stage.out_of_phase.free and form.time and not form.uses_rate and not form.named:
        yield "Spare units out of phase at {}: the count is cut to the fewest that keep the pace."
    if form.kind == "general":
        yield "The time at {} is not t0 + t1 * B / R, so its least batch is solved numerically."


def _by_stage(plant: Plant, notes: Iterable[tuple[str, Stage]]) -> Iterator[str]:
    """Each sentence once, with the stages that it applies to."""
    stages = defaultdict(list)
    for note, stage in notes:
        stages[note].append(stage.title)
    for note, names in stages.items():
        is_every = {*names} >= {stage.name for stage in plant.stages}
        yield note.format("every stage" if is_every else ", ".join(dict.fromkeys(names)))


def source_lines(plant: Plant, *numbers: int) -> Iterator[str]:
    """What starts on those lines of the plant's file, up to its closing brace, with its place."""
    lines, file = plant.origin.text.split("\n"), PurePath(plant.origin.file).name
    for number in dict.fromkeys(number for number in numbers if 0 < number <= len(lines)):
        text = ""
        for line in lines[number - 1 : number + 20]:
            if words := line.partition("#")[0].split():
                text += "; " + " ".join(words)
            if text.count("{") <= text.count("}"):
                break
        text = re.sub(r"^; |(?<=[{,]);|;(?= [;}])", "", text)
        yield f"{file}:{number}: {text if len(text) <= 160 else text[:157] + '...'}"
