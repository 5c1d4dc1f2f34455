"""Two printers of a plant's program, as a MINLP for other people's solvers."""

from typing import Literal

from mbpd_dsl.errors import InputError
from mbpd_dsl.export.gams import write_gams
from mbpd_dsl.export.listing import Listing
from mbpd_dsl.export.pyomo import write_pyomo
from mbpd_dsl.model.plant import Plant

__all__ = ["export"]


def export(plant: Plant, format: Literal["pyomo", "gams"]) -> str:
    """The text of a file that stands alone, and whose optimum is the plant's."""
    writers = {"pyomo": write_pyomo, "gams": write_gams}
    if format not in writers:
        hint = "; a file's name goes in `path`" * ("." in str(format))
        raise InputError(f"the format must be 'pyomo' or 'gams', not {format!r}{hint}")
    return writers[format](Listing(plant))
