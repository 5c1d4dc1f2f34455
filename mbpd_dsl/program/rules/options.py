"""One option of each stage is built, within its own counts; and no more tanks than are allowed.

Each term of an option has the gate `built`, so the other rule files need no case for options.
"""

from mbpd_dsl.model.decisions import COUNTS
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    if plant.has_options:
        m.tally("one_option[j]: One option of each stage is built.", m.built)
        for name, count in zip(COUNTS, (m.out_of_phase, m.in_phase), strict=True):
            _own_limits(plant, m, name, count)
    if plant.max_tanks is not None and plant.max_tanks < len(m.tanks):
        m.tally(
            "max_tanks: No more tanks stand than are allowed.", m.has_tank, most=plant.max_tanks
        )


def _own_limits(plant: Plant, m: Model, name: str, count: IndexedSum) -> None:
    """Hold each option to its own counts, where they are narrower than the stage's."""
    widest = {stage.name: getattr(stage, name) for stage in plant.stages}
    own = {key: getattr(variant, name) for key, variant in m.variants.items()}
    units = f"units {name.replace('_', ' ')}"
    most = m.parameter(
        f"most_{name}[jo]: greatest number of {units} in an option",
        {key: each.high for key, each in own.items() if each.high < widest[key.stage].high},
        lambda key: Figure("count", key._replace(item=name).title, "at most", own[key].high),
    )
    fewest = m.parameter(
        f"fewest_{name}[jo]: least number of {units} in an option",
        {key: each.low for key, each in own.items() if each.low > widest[key.stage].low},
    )
    m.require(f"{name}_at_most[jo]: An option has no more {units}.", m.built * count <= most)
    m.require(f"{name}_at_least[jo]: An option has no fewer {units}.", m.built * fewest <= count)
