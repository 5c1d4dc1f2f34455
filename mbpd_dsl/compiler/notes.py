"""Says, for the generated header and for `check`, what each gene is and what was eliminated."""

from collections import defaultdict
from collections.abc import Iterator

from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.sections import Section

_MEANINGS = {
    "pace": "{}: log of its pace over the nominal one",
    "rate": "{}: log of the rate item's margin over its least size",
    "out_of_phase": "{}: units out of phase",
    "in_phase": "{}: units in phase",
    "tank": "{}: 1 if a tank follows it",
}


def gene_table(genes: list[Gene]) -> Iterator[str]:
    for k, gene in enumerate(genes):
        bounds = f"{gene.low:g}..{gene.high:g}"
        yield f"{k:>4}  {bounds:<11}{_MEANINGS[gene.role].format(gene.owner)}"


def eliminated(sections: list[Section]) -> Iterator[str]:
    """One sentence for each kind of variable, with the stages that it applies to."""
    yield "Hours: the paces are scaled to fill the horizon, since a slower pace is never dearer."
    yield (
        "Batches: no cost falls as a batch grows, so each is the least that keeps the pace, "
        "raised where a neighbour, a tank's ratio or a batch limit calls for more."
    )
    yield "Sizes: no cost falls as a size grows, so each is the least that serves every product."
    stages = defaultdict(list)
    for section in sections:
        for note in _stage_notes(section):
            stages[note].append(section.stage.name)
    for note, names in stages.items():
        yield note.format("every stage" if len(names) == len(sections) else ", ".join(names))


def _stage_notes(section: Section) -> Iterator[str]:
    form = section.form
    if form.in_phase_gene:
        yield f"Not the units in phase at {{}}: more of them may pay, since {form.in_phase_gene}."
    elif section.stage.in_phase.free:
        yield (
            "Units in phase at {}: the fewest that the size limits allow. No cost there has a "
            "power above 1, so splitting a batch never pays."
        )
    if "out_of_phase" in section.gene and not form.uses_rate:
        yield "Spare units out of phase at {}: the count is cut to the fewest that keep the pace."
    if form.kind == "general":
        yield "The time at {} is not t0 + t1 * B / R, so its least batch is solved numerically."
