"""The textbook MINLP, written by hand in Pyomo. It shares nothing with `mbpd_dsl.program`."""

from pathlib import Path

import jinja2

from mbpd_dsl.version import __version__
from tests.oracle.pyomo import definitions
from tests.oracle.tables import tabulate

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def oracle(plant):
    """The text of a script with the same names as the Pyomo export."""
    tables = tabulate(plant)
    return TEMPLATES.get_template("pyomo.py.j2").render(
        version=__version__, plant=plant, tables=tables, define=definitions(plant, tables)
    )
