"""Holds what was stored against the plant as it is now."""

from dataclasses import replace

from mbpd_dsl.analysis.reuse import with_reuse
from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import InputError
from mbpd_dsl.language.units import conversion
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design, Stages, Tanks
from mbpd_dsl.model.in_use import in_use, without_unmade_batches
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result, SizeUnits
from mbpd_dsl.program.designs import design_at, point_of
from mbpd_dsl.program.rules import formulate


def check_plant_name(plant: Plant, stored: str, name: str) -> None:
    if name_key(stored) != name_key(plant.name):
        raise InputError(
            f"{name}: this result is from another plant, {stored!r}, and "
            f"{plant.origin.file} describes {plant.name!r}"
        )


def in_plant_units(
    plant: Plant, stages: Stages, tanks: Tanks, stored: SizeUnits, name: str
) -> tuple[Stages, Tanks, list[str]]:
    """Convert sizes from their `stored` units, with a warning for each that changes."""
    now, warnings = SizeUnits.of(plant, {j: s.option for j, s in stages.items()}), []

    def converted(title: str, size: float, old: str | None, new: str | None) -> float:
        if old is None or new is None or old == new:
            return size
        if (factor := conversion(old, new)) is None:
            raise InputError(f"{name}: {title} is in {old!r}, which cannot be converted to {new}")
        warnings.append(
            f"{name}: warning: {title} is {size:.6g} {old}, which is {size * factor:.6g} {new}"
        )
        return size * factor

    def sizes(j: str) -> dict[str, float]:
        old, new = stored.stages.get(j, {}), now.stages.get(j, {})
        pairs = stages[j].sizes.items()
        return {k: converted(f"{j}.{k}", size, old.get(k), new.get(k)) for k, size in pairs}

    def tank(j: str) -> float:
        return converted(f"the tank after {j}", tanks[j], stored.tanks.get(j), now.tanks.get(j))

    sized = {j: replace(stage, sizes=sizes(j)) for j, stage in stages.items()}
    return sized, {j: tank(j) for j in tanks}, warnings


def result_for(plant: Plant, result: Result, name: str) -> Result:
    """Check a stored result's design anew. A proof does not outlive an edit."""
    assert result.design
    check_plant_name(plant, result.plant, name)
    stages, tanks, warnings = in_plant_units(
        plant, result.design.stages, result.design.tanks, result.units, name
    )
    old = replace(result.design, stages=stages, tanks=tanks)
    edited = result.fingerprint not in ("", plant.fingerprint) or warnings
    for design in [old] if edited else [old, result.polished, *result.alternatives]:
        if design and (faults := check_design(plant, design)):
            raise InputError(
                f"{name}: this design does not fit {plant.origin.file} as it is now: {faults[0]}\n"
                "  optimize again, or rate its equipment with `mbpd-dsl evaluate`"
            )
    if not edited:
        return _without_proof(result) if _serves_the_unmade(plant, old) else result
    program = formulate(in_use(plant, old.stages))
    design = design_at(program, point_of(program, old))  # the hours follow today's demand
    return Result(
        plant=result.plant,
        method=result.method,
        status="feasible",
        design=with_reuse(plant, without_unmade_batches(plant, design)),
        notes=("The plant has changed since this result. Its design still passes the check.",),
        warnings=tuple(warnings),
    )


def _serves_the_unmade(plant: Plant, design: Design) -> bool:
    """Whether a design builds a stage that nothing uses, or was held to a rule for a product that
    is not made. Earlier releases did both, and gave such a product a batch."""
    has_rules = any(rule.for_each for rule in plant.requirements)
    return any(design.stages[j].is_built for j in plant.unused_stages) or any(
        any(design.products[p.name].batch.values()) and (has_rules or i in plant.sized)
        for i, p in enumerate(plant.products)
        if not p.is_made
    )


def _without_proof(result: Result) -> Result:
    if result.lower_bound is None:
        return result
    note = (
        "This design provides for a product that is not made, or builds a stage that nothing "
        "uses. A cheaper one may do, so its proof does not stand: optimize again."
    )
    notes = (*result.notes, note)
    return replace(result, status="feasible", lower_bound=None, other_options=(), notes=notes)
