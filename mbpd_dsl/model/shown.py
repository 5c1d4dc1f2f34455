"""What lets a plant, a result, a rating, a sweep or a study show itself."""

import importlib
from typing import Any, ClassVar

from mbpd_dsl.common.text import some

Record = dict[str, Any]
"""A row of a table, by the headings of its columns: text, numbers and None."""


class Shown:
    """Gives a class its summary and tables, from the function of `reports/views.py` that `_view`
    names. That module imports every such class, and so is looked up only when one is shown."""

    _view: ClassVar[str]

    def summary(self) -> str:
        """What its command prints by default, after any warnings."""
        return self._shown().text()

    def tables(self) -> dict[str, list[Record]]:
        """The rows of every table, by its title."""
        return self._shown().tables()

    def records(self, title: str | None = None) -> list[Record]:
        """The rows of one table, as `pandas.DataFrame` takes them; by default of the main one."""
        return self._shown().records(title)

    def _repr_html_(self) -> str:
        return self._shown().html()

    def _shown(self) -> Any:
        return getattr(importlib.import_module("mbpd_dsl.reports.views"), self._view)(self)

    def _labelled(self, name: str, *facts: str, warnings: int = 0) -> str:
        """A `repr` of one line."""
        told = [*filter(None, facts), *[some(warnings, "warning")] * bool(warnings)]
        return f"<{type(self).__name__} {name!r}: {', '.join(told)}>"
