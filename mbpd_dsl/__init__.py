"""Describe a multiproduct batch plant; get its cheapest design, checked and proven.

    plant = mbpd_dsl.load("protein.plant")
    result = mbpd_dsl.optimize(plant)
    print(result.status, result.cost)

The names in `__all__` are the public API. Each is imported when it is first used.
"""

import sys

from mbpd_dsl.version import __version__

TYPE_CHECKING = False  # not even `typing` is imported: the command cannot yet catch Ctrl-C
if TYPE_CHECKING:
    from mbpd_dsl.analysis.rating import Rating
    from mbpd_dsl.api import compare, evaluate, export, report, sweep
    from mbpd_dsl.compiler import Evaluator, compile
    from mbpd_dsl.errors import InputError, PlantError
    from mbpd_dsl.language import load, loads
    from mbpd_dsl.model.checker import check_design
    from mbpd_dsl.model.design import Design
    from mbpd_dsl.model.plant import Plant
    from mbpd_dsl.model.result import Result
    from mbpd_dsl.optimizer import optimize
    from mbpd_dsl.search.settings import SearchSettings
    from mbpd_dsl.study.comparison import Study
    from mbpd_dsl.study.sweep import Sweep

__all__ = [
    "Design",
    "Evaluator",
    "InputError",
    "Plant",
    "PlantError",
    "Rating",
    "Result",
    "SearchSettings",
    "Study",
    "Sweep",
    "__version__",
    "check_design",
    "compare",
    "compile",
    "evaluate",
    "export",
    "load",
    "loads",
    "optimize",
    "report",
    "sweep",
]

_HOMES = {
    "Design": "model.design",
    "Evaluator": "compiler",
    "InputError": "errors",
    "Plant": "model.plant",
    "PlantError": "errors",
    "Rating": "analysis.rating",
    "Result": "model.result",
    "SearchSettings": "search.settings",
    "Study": "study.comparison",
    "Sweep": "study.sweep",
    "check_design": "model.checker",
    "compile": "compiler",
    "load": "language",
    "loads": "language",
    "optimize": "optimizer",
    **dict.fromkeys(("compare", "evaluate", "export", "report", "sweep"), "api"),
}


class _Package(type(sys)):  # type: ignore[misc]
    def __setattr__(self, name: str, value: object) -> None:
        """Importing the subpackage `export` must not put it in the place of the function."""
        if name not in _HOMES or not isinstance(value, type(sys)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package


if not TYPE_CHECKING:  # or a type checker would take any name for one of ours

    def __getattr__(name: str) -> object:
        import importlib

        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
