"""The jinja2 set-up for every file that we generate, and filters that keep users' text inert."""

import functools
from typing import Any

import jinja2

from mbpd_dsl.common.resources import resource
from mbpd_dsl.common.text import printable
from mbpd_dsl.version import __version__


def render(template: str, **context: Any) -> str:
    """Fill a template from `templates/`. Those named `*.html.j2` are escaped."""
    return _environment().get_template(template).render(version=__version__, **context)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("templates")),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["printable"] = printable
    return environment
